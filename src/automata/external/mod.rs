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
mod translations;
mod translator;

pub use locate::Program;
pub use translations::{Translations, locate};
pub use translator::Translator;

use super::formats::Flaw;
use super::machine::Machine;
use super::size_limit::SizeLimit;
use crate::limits::Budget;
use notation::Notation;
use process::Workspace;

/// How to find one tool and talk to it.
struct Tool {
    name: &'static str,
    /// Whether it reads LTLf, and not LTL.
    finite: bool,
    /// How to get it, as a clause.
    install: &'static str,
    notation: Notation,
    /// The programs that `run` needs, or what is missing.
    locate: fn(&Budget) -> Result<Vec<Program>, Flaw>,
    /// The output for the formula in the workspace's [`FORMULA`] file.
    run: fn(&[Program], &Workspace) -> Result<String, Flaw>,
    /// The automaton in that output, where level `i` tests the `i`th of the atoms named.
    read: for<'a> fn(&str, &[String], SizeLimit<'a>) -> Result<Machine<'a>, Flaw>,
}

/// The file that holds the formula, with no line break after it: Lydia would refuse one.
const FORMULA: &str = "formula";
