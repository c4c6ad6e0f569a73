//! LTLf2DFA: LTLf to a MONA program, and MONA from there to a DFA.
//!
//! Its own command is not used. That writes every program to one file inside the package, so two
//! runs at once can get each other's automata; it also hides MONA's failures.

use super::locate::{optional, python, required};
use super::{FORMULA, Notation, Program, Tool, Workspace};
use crate::automata::formats::mona::{self, Start};
use crate::automata::formats::{Flaw, invalid};
use crate::limits::Budget;

/// LTLf2DFA.
pub const TOOL: Tool = Tool {
    name: "ltlf2dfa",
    finite: true,
    install: "install it with `pip install ltlf2dfa`, and MONA with `apt install mona`",
    notation: Notation { next: "X", weak_next: "WX", ..Notation::LTLF },
    locate,
    run,
    read: |text, atoms, limit| {
        let atoms: Vec<_> = atoms.iter().map(|atom| atom.to_ascii_uppercase()).collect();
        mona::read(text, Start::AfterDummy, &atoms, limit)
    },
};

const PROBE: &str = "import importlib.util as u; assert u.find_spec('ltlf2dfa')";

/// Prints the MONA program of the formula on standard input. Loading SymPy, which only draws
/// automata, and the parser, which a fully bracketed formula can do without, would take most of
/// the time of a small run.
const ENCODE: &str = r#"
import sys, types
sys.setrecursionlimit(20000)
sys.modules["sympy"] = types.ModuleType("sympy")
sys.modules["sympy"].__getattr__ = lambda name: None
from ltlf2dfa import base, ltlf as l
words = {
    "true": l.LTLfTrue(), "false": l.LTLfFalse(), "!": l.LTLfNot, "X": l.LTLfNext,
    "WX": l.LTLfWeakNext, "F": l.LTLfEventually, "G": l.LTLfAlways, "&": l.LTLfAnd,
    "|": l.LTLfOr, "<->": l.LTLfEquivalence, "U": l.LTLfUntil, "R": l.LTLfRelease,
}
stack = [[]]
for word in sys.stdin.read().replace("(", " ( ").replace(")", " ) ").split():
    if word == "(":
        stack.append([])
    elif word == ")":
        items = stack.pop()
        stack[-1].append(items[0](items[1]) if len(items) == 2 else items[1](items[::2]))
    else:
        stack[-1].append(words[word] if word in words else l.LTLfAtomic(word))
print(base.MonaProgram(stack[0][0]).mona_program())
"#;

fn locate(budget: &Budget) -> Result<Vec<Program>, Flaw> {
    let mona = required("mona")?;
    match python(PROBE, optional("ltlf2dfa")?, budget)? {
        Some(python) => Ok(vec![python, mona]),
        None => invalid("Python has no module `ltlf2dfa` (ENTENTE_PYTHON chooses the Python)"),
    }
}

fn run(programs: &[Program], workspace: &Workspace) -> Result<String, Flaw> {
    let program = workspace.run(&programs[0], &["-c", ENCODE], Some(FORMULA))?;
    workspace.write("formula.mona", &program)?;
    workspace.run(&programs[1], &["-q", "-u", "-w", "formula.mona"], None)
}
