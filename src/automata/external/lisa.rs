//! Lisa: LTLf to a Büchi automaton in HOA, in which an extra atom is false past the word's end.

use super::locate::{on_path, required};
use super::{FORMULA, Notation, Tool};
use crate::automata::formats::{Flaw, hoa, invalid};
use crate::automata::machine::Machine;
use crate::automata::product::import;
use crate::automata::size_limit::SizeLimit;
use crate::automata::{Decision, Transition};

/// Lisa.
pub const TOOL: Tool = Tool {
    name: "lisa",
    finite: true,
    install: "build it from https://github.com/vardigroup/lisa, and put `mona` on PATH",
    notation: Notation::LTLF,
    locate: |_| match (required("lisa")?, on_path("mona")) {
        (lisa, Some(_)) => Ok(vec![lisa]),
        // It calls MONA on large formulas, and carries on if that fails.
        (_, None) => invalid("`mona` is not on PATH"),
    },
    run: |programs, workspace| {
        workspace.run(&programs[0], &["-ltlf", FORMULA, "-exp", "-out"], None)?;
        workspace.read("output.hoa")
    },
    read,
};

fn read<'a>(text: &str, atoms: &[String], limit: SizeLimit<'a>) -> Result<Machine<'a>, Flaw> {
    let (alive, names) = (atoms.len() as u32, [atoms, &["alive".into()]].concat());
    let buchi = hoa::read(text, &names, limit)?.export();
    // Ending the word must lead to a sink, which says whether the state accepts.
    let end = |state| buchi.step(state, |_| false);
    let mut verdicts = Vec::new();
    for state in 0..buchi.states.len() as u32 {
        let sink = end(state).targets[0];
        if end(sink).targets[0] != sink {
            return invalid("the end of a word does not lead to a sink");
        }
        verdicts.push(end(sink).priority % 2);
    }
    let mut dfa = buchi.clone();
    for index in 0..dfa.decisions.len() {
        dfa.decisions[index] = match dfa.decisions[index].clone() {
            Decision::Test { atom, high, .. } if atom == alive => {
                dfa.decisions[high as usize].clone()
            }
            Decision::Take(Transition { targets, .. }) => {
                Decision::Take(Transition { priority: verdicts[targets[0] as usize], targets })
            }
            test => test,
        };
    }
    Ok(import(&dfa, limit)?)
}
