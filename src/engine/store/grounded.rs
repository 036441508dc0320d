//! Remembers which live terms have no unbound variable, for as long as that holds.

#[derive(Clone, Default)]
pub struct GroundCache {
    /// Each ground term is logged after all that it depends on: its parts, and the variables bound to them.
    log: Vec<u32>,
    /// Each heap index maps to its position in the log plus one, or to 0.
    entries: Vec<u32>,
}

impl GroundCache {
    #[inline(always)]
    pub fn has(&self, at: usize) -> bool {
        self.entries.get(at).is_some_and(|entry| *entry != 0)
    }

    pub fn note(&mut self, at: usize) {
        self.entries.resize(self.entries.len().max(at + 1), 0);
        if self.entries[at] == 0 {
            self.log.push(at as u32);
            self.entries[at] = self.log.len() as u32;
        }
    }

    #[inline(always)]
    pub fn may_rest_on(&self, place: u32) -> bool {
        (place as usize) < self.entries.len()
    }

    /// Forgets the terms that may depend on these bindings, or on a heap longer than `heap`.
    #[inline(never)]
    pub fn undo(&mut self, heap: u32, bindings: &[u32]) {
        self.entries.truncate(heap as usize);
        let entries = bindings.iter().filter_map(|at| self.entries.get(*at as usize)?.checked_sub(1));
        if let Some(first) = entries.min() {
            self.forget_from(first as usize);
        }
        while self.log.pop_if(|at| *at >= heap).is_some() {}
        // Entries for freed terms can be buried in the log, so an overgrown log is cleared.
        if self.log.len() > 2 * heap as usize {
            self.forget_from(0);
        }
        if self.log.is_empty() {
            self.entries.clear();
        }
    }

    fn forget_from(&mut self, first: usize) {
        for at in self.log.drain(first..) {
            self.entries.get_mut(at as usize).into_iter().for_each(|entry| *entry = 0);
        }
    }
}
