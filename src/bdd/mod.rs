//! Binary decision diagrams.

mod apply;
mod bits;
mod cache;
mod constructors;
mod edge;
mod footprint;
mod function;
mod inspect;
mod kernel;
mod manager;
mod marks;
mod node;
mod pages;
mod prefetch;
mod reorderable;
mod sift;
mod sifting_copy;
mod store;
#[cfg(test)]
mod tests;
mod thresholds;

pub use bits::{Bit, BitSet};
pub use function::Bdd;
pub use manager::Manager;
pub use store::set_manager_stack;
#[cfg_attr(not(test), allow(unused_imports))]
pub use thresholds::Thresholds;
