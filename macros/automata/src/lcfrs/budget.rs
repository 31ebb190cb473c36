//! Bounds the work of the passes whose output can be exponential in the size of the grammar.

/// The number of steps that a pass may still take.
pub struct Budget(pub usize);

impl Budget {
    /// Deducts `steps`, or returns `None` if too few remain.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}
