//! Lydia: LTLf to a DFA in MONA's text, without MONA's dummy state.

use super::locate::required;
use super::{FORMULA, Notation, Tool};
use crate::automata::formats::mona::{self, Start};

/// Lydia.
pub const TOOL: Tool = Tool {
    name: "lydia",
    finite: true,
    install: "build it from https://github.com/whitemech/lydia",
    // Before version 0.1.3, it mistranslates `R`.
    notation: Notation { release: false, ..Notation::LTLF },
    locate: |_| Ok(vec![required("lydia")?]),
    run: |programs, workspace| {
        workspace.run(&programs[0], &["-l", "ltlf", "-q", "-p", "-f", FORMULA], None)
    },
    read: |text, atoms, limit| mona::read(text, Start::Initial, atoms, limit),
};
