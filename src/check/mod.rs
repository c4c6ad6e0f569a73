//! Labels queries bottom-up, by the cheapest route for each game.
//!
//! Only `label.rs` and what lies above it see queries. The rest work on sets of states.

mod abstraction;
mod checker;
mod game;
mod knowledge;
mod label;
mod paths;
mod product;
mod single;
mod vacuity;
pub mod warnings;

pub use checker::{Checker, Frame};
pub use game::control;
