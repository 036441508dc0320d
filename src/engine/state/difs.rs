//! Checks the pairs of terms that `dif/2` has said must never become identical.

use crate::engine::Engine;
use crate::engine::store::{Cell, Step};

impl Engine {
    #[inline(always)]
    pub(in crate::engine) fn difs_hold(&mut self) -> Step<bool> {
        if self.difs.is_empty() { Ok(true) } else { self.each_dif_holds() }
    }

    #[cold]
    fn each_dif_holds(&mut self) -> Step<bool> {
        for &(left, right) in &self.difs {
            self.store.spend(2)?;
            if self.store.identical(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Freezes a term to copy it. A variable under `dif/2` is unsupported, as SWI-Prolog copies the constraint too.
    #[inline(always)]
    pub(in crate::engine) fn freeze_unconstrained(&mut self, term: Cell) -> Step<Cell> {
        let frozen = self.store.freeze(term)?;
        if !self.difs.is_empty() && !frozen.is_closed() && self.is_constrained(term)? {
            return Err(self.not_supported("a way to copy a variable together with its `dif/2`"));
        }
        Ok(frozen)
    }

    #[cold]
    fn is_constrained(&mut self, term: Cell) -> Step<bool> {
        let variables: rustc_hash::FxHashSet<Cell> = self.store.occurrences(term)?.into_iter().collect();
        for &(left, right) in &self.difs {
            self.store.spend(2)?;
            let constrained = [self.store.occurrences(left)?, self.store.occurrences(right)?].concat();
            if constrained.iter().any(|var| variables.contains(var)) && self.store.unifiable(left, right)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
