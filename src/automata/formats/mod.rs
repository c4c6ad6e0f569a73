//! Automata as text: MONA's and HOA are read, HOA and DOT are written.

pub mod dot;
mod flaw;
pub mod hoa;
mod labels;
mod listing;
pub mod mona;
mod table;

use flaw::levels;
pub use flaw::{Flaw, excerpt, invalid};
pub use listing::{Convention, Listing, Marks};
