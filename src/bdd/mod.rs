//! Binary decision diagrams, and integers made of them.

mod apply;
mod cache;
mod footprint;
mod function;
mod inspect;
mod integer;
mod kernel;
mod manager;
mod sift;
mod sketch;
mod store;
#[cfg(test)]
mod tests;
mod thresholds;

pub use function::Bdd;
pub use integer::Integer;
pub use manager::{Bit, BitSet, Manager};
pub use store::set_manager_stack;
#[cfg_attr(not(test), allow(unused_imports))]
pub use thresholds::Thresholds;
