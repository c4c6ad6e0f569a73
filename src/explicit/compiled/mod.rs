//! The model's expressions as circuits, evaluated on hundreds of states or steps at once.
//!
//! Each bit of the input has a word of its own, in which every lane is another state. One machine
//! instruction then works a gate for all lanes: the bit slicing of Biham (1997).

mod circuit;
mod explore;
mod idle;
mod lanes;
mod program;
mod protocols;
mod wiring;

pub use explore::{explore, satisfying};
