//! A model state by state. It shares no code with the BDD encoding, so each checks the other.

mod continuations;
mod engine;
mod evaluate;
mod graph;
mod initial;
mod local;
mod product;
mod semantics;
mod states;

pub use engine::Explicit;
pub use graph::{Graph, next_number};
pub use local::{atoms, initial_states, is_final, successors};
pub use product::ExplicitProduct;
pub use semantics::{cost, each_choice, enabled};
pub use states::States;
