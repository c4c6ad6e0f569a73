//! What Entente must know of an external translator.

use super::notation::Notation;
use super::process::{Program, Workspace};
use crate::automata::formats::Flaw;
use crate::automata::machine::Machine;
use crate::automata::size_limit::SizeLimit;
use crate::limits::Budget;

/// How to find one tool and talk to it.
pub struct Tool {
    pub name: &'static str,
    /// Whether it reads LTLf, and not LTL.
    pub finite: bool,
    /// How to get it, as a clause.
    pub install: &'static str,
    pub notation: Notation,
    /// The programs that `run` needs, or what is missing.
    pub locate: fn(&Budget) -> Result<Vec<Program>, Flaw>,
    /// The output for the formula in the workspace's [`FORMULA`] file.
    pub run: fn(&[Program], &Workspace) -> Result<String, Flaw>,
    /// The automaton in that output, where level `i` tests the `i`th of the atoms named.
    pub read: for<'a> fn(&str, &[String], SizeLimit<'a>) -> Result<Machine<'a>, Flaw>,
}

/// The file that holds the formula, with no line break after it: Lydia would refuse one.
pub const FORMULA: &str = "formula";
