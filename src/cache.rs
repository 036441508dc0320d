//! Keeps results for everyone who hands in the same clauses. A cached result is just what the work would give again.

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// A cache is emptied when it holds about this many symbols.
const MOST_SYMBOLS: usize = 1_000_000;

/// A cache counts the symbols that it holds beside its entries.
pub struct Cache<K, V>(Mutex<(FxHashMap<K, V>, usize)>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    fn lock(&self) -> MutexGuard<'_, (FxHashMap<K, V>, usize)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.lock().0.get(key).cloned()
    }

    pub fn insert(&self, key: K, value: &V, symbols: usize) {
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
