//! The logics: how each writes a state's successors, and what its modality asks of them.

mod alternating;
mod graded;
mod kripke;
mod logic;
mod monotone;
mod probabilistic;

pub use logic::{Logic, Names};

/// The values of `kind`.
pub const KINDS: &str = "`kripke`, `monotone`, `graded`, `probabilistic` and `game`";

/// A model of this kind with no states yet.
pub fn of_kind(kind: &str) -> Option<Box<dyn Logic>> {
    Some(match kind {
        "kripke" => Box::<kripke::Kripke>::default(),
        "monotone" => Box::<monotone::Monotone>::default(),
        "graded" => Box::<graded::Graded>::default(),
        "probabilistic" => Box::<probabilistic::Probabilistic>::default(),
        "game" => Box::<alternating::Alternating>::default(),
        _ => return None,
    })
}
