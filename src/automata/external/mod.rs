//! Other people's translators, run as subprocesses. `docs/translators.md` describes them.

mod group;
mod lisa;
mod locate;
mod ltlf2dfa;
mod lydia;
mod notation;
mod process;
mod rabinizer;
mod spot;
#[cfg(test)]
mod tests;
mod tool;
mod translations;
mod translator;

pub use process::Program;
pub use translations::{Translations, locate};
pub use translator::Translator;

use notation::Notation;
use process::Workspace;
use tool::{FORMULA, Tool};
