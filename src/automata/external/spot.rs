//! Spot: LTL to a parity automaton in HOA, by `ltl2tgba` or else by the Python module.

use super::locate::{optional, python};
use super::{FORMULA, Notation, Program, Tool, Workspace};
use crate::automata::formats::{Flaw, hoa, invalid};
use crate::limits::Budget;

/// Spot.
pub const TOOL: Tool = Tool {
    name: "spot",
    finite: false,
    install: "install it from https://spot.lre.epita.fr, or its module with `pip install spottl`",
    notation: Notation::LTL,
    locate,
    run,
    read: hoa::read,
};

/// Without `-P`, Spot takes `-D` as a mere preference. Without `-H`, it prints in whatever format
/// `SPOT_DEFAULT_FORMAT` names.
pub const DETERMINISTIC_PARITY: [&str; 3] = ["-D", "-P", "-H"];

const PROGRAM: &str = "ltl2tgba";
/// An unrelated package is also called `spot`.
const PROBE: &str = "from spot import translate";
const TRANSLATE: &str =
    "import spot; print(spot.translate(input(), 'deterministic', 'parity').to_str('hoa'))";

fn locate(budget: &Budget) -> Result<Vec<Program>, Flaw> {
    if let Some(program) = optional(PROGRAM)? {
        return Ok(vec![program]);
    }
    match python(PROBE, None, budget)? {
        Some(python) => Ok(vec![python]),
        None => invalid(
            "`ltl2tgba` is not on PATH, ENTENTE_LTL2TGBA is not set, and Python has no module `spot`",
        ),
    }
}

fn run(programs: &[Program], workspace: &Workspace) -> Result<String, Flaw> {
    let program = &programs[0];
    if program.name == PROGRAM {
        workspace.run(program, &[&DETERMINISTIC_PARITY[..], &["-F", FORMULA]].concat(), None)
    } else {
        workspace.run(program, &["-c", TRANSLATE], Some(FORMULA))
    }
}
