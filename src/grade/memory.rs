//! Work that is done once for all who hand in the same clauses. It gives nothing that doing it again would not.

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// Past about so many symbols, everything is forgotten.
const MOST_SYMBOLS: usize = 1_000_000;

/// With the symbols that it holds.
pub struct Memory<K, V>(Mutex<(FxHashMap<K, V>, usize)>);

impl<K, V> Default for Memory<K, V> {
    fn default() -> Self {
        Memory(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memory<K, V> {
    fn lock(&self) -> MutexGuard<'_, (FxHashMap<K, V>, usize)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn recall(&self, key: &K) -> Option<V> {
        self.lock().0.get(key).cloned()
    }

    pub fn keep(&self, key: K, value: &V, symbols: usize) {
        let (known, held) = &mut *self.lock();
        if symbols <= MOST_SYMBOLS / 20 {
            if *held + symbols > MOST_SYMBOLS {
                (*known, *held) = Default::default();
            }
            known.insert(key, value.clone());
            *held += symbols;
        }
    }
}
