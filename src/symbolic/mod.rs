//! A model as BDDs.

mod affinity;
mod arena;
mod concrete;
mod encode;
mod encoding;
mod engine;
mod faults;
mod item;
mod layout;
mod monitor;
mod order;
mod plan;
mod prices;
mod product;
mod relation;
mod transitions;
mod tuning;

pub use engine::Symbolic;
pub use tuning::{OrderHeuristic, Tuning};
