//! From a list of guarded edges to a machine, if they are deterministic and complete.
//!
//! An edge is its guard and the number of its move, in binary on inner variables. The union of a
//! state's edges then ends in one number just where it has exactly one move.

use super::{Flaw, invalid};
use crate::automata::diagram::{Diagrams, FALSE, INNER, Id, Memo, TRUE};
use crate::automata::machine::{Edge, Machine};
use crate::automata::size_limit::SizeLimit;
use crate::limits::Limited;
use rustc_hash::FxHashMap;

/// The edges read so far.
pub struct Table<'a> {
    /// Where the guards live.
    pub guards: Diagrams<'a>,
    limit: SizeLimit<'a>,
    rows: FxHashMap<u32, Vec<Id>>,
    codes: FxHashMap<Edge, Id>,
}

impl<'a> Table<'a> {
    /// A table without states.
    pub fn new(limit: SizeLimit<'a>) -> Limited<Self> {
        let (rows, codes) = Default::default();
        Ok(Table { guards: Diagrams::boolean(limit)?, limit, rows, codes })
    }

    /// The conjunction of literals at distinct levels.
    pub fn cube(&mut self, literals: impl Iterator<Item = (u32, bool)>) -> Limited<Id> {
        let mut literals: Vec<_> = literals.collect();
        literals.sort_unstable();
        literals.into_iter().rev().try_fold(TRUE, |rest, (level, value)| {
            let (low, high) = if value { (FALSE, rest) } else { (rest, FALSE) };
            self.guards.test(level, low, high)
        })
    }

    /// Adds a state without edges, and says whether it is new.
    pub fn declare(&mut self, state: u32) -> bool {
        let before = self.rows.len();
        self.rows.entry(state).or_default();
        self.rows.len() > before
    }

    /// Adds an edge from `state`.
    pub fn add(&mut self, state: u32, guard: Id, edge: Edge) -> Limited<()> {
        let code = match self.codes.get(&edge) {
            Some(&code) => code,
            None => {
                let number = self.codes.len();
                let code = self.cube((0..u32::BITS).map(|i| (INNER + i, number >> i & 1 == 1)))?;
                *self.codes.entry(edge).or_insert(code)
            }
        };
        self.rows.entry(state).or_default().push(self.guards.and(guard, code)?);
        Ok(())
    }

    /// The machine that runs from `start`. With a `sink`, a letter without an edge leads to a loop
    /// of that priority, as does every letter if there is no start; without one, it is a flaw.
    pub fn machine(mut self, start: Option<u32>, sink: Option<u32>) -> Result<Machine<'a>, Flaw> {
        let edges: FxHashMap<Id, Edge> = self.codes.iter().map(|(&e, &code)| (code, e)).collect();
        let (mut memo, mut flaw) = (Memo::default(), None);
        let machine = Machine::explore(start, self.limit, |&state, out, found| {
            let mut complain = |what: &str| {
                flaw.get_or_insert_with(|| format!("state {} {what}", state.unwrap_or_default()));
            };
            let row = state.map_or(Some(&[][..]), |state| self.rows.get(&state).map(Vec::as_slice));
            if row.is_none() {
                complain("is not listed");
            }
            let union = self.guards.any(row.unwrap_or_default())?;
            out.map(&self.guards, union, &mut memo, &mut |code| {
                match (edges.get(&code), code, sink) {
                    (Some(edge), ..) => return found.leaf([(Some(edge.target), edge.priority)]),
                    (None, FALSE, Some(_)) => {}
                    (None, FALSE, None) => complain("has no edge for some letter"),
                    (None, ..) => complain("is not deterministic"),
                }
                found.leaf([(None, sink.unwrap_or_default())])
            })
        })?;
        flaw.map_or(Ok(machine), invalid)
    }
}
