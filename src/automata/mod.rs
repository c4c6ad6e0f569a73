//! From path formulas to automata. `docs/automata.md` describes the constructions.

mod automaton;
mod buchi;
mod cases;
mod determinise;
mod deterministic;
mod diagram;
mod external;
pub mod formats;
mod interner;
mod machine;
mod minimise;
mod nnf;
mod objective;
mod paritise;
mod priorities;
mod product;
mod progression;
pub mod safra;
mod simulation;
mod size_limit;
mod split;
#[cfg(test)]
mod tests;
mod translate;
mod whole;
mod zielonka;

pub use automaton::*;
pub use external::{Translations, Translator, locate};
pub use objective::*;
