//! What sifting needs of the store, and of its copy.

/// Nodes whose levels can be exchanged.
pub trait Reorderable {
    /// The number of nodes at a level.
    fn width(&self, level: u32) -> usize;

    /// Exchanges the variable at `level` with the one below it.
    fn swap(&mut self, level: u32);
}
