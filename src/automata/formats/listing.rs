//! A deterministic automaton in the shape in which it is written out.

use crate::automata::Automaton;
use crate::automata::diagram::Memo;
use crate::automata::machine::Machine;
use crate::automata::product::import;
use crate::automata::size_limit::SizeLimit;
use crate::limits::{Budget, Limited};

/// Which colour decides a run, and which parity accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Convention {
    /// The highest colour that recurs decides, and not the lowest.
    pub max: bool,
    /// Even colours accept, and not odd ones.
    pub even: bool,
}

impl std::fmt::Display for Convention {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (end, parity) =
            (if self.max { "max" } else { "min" }, if self.even { "even" } else { "odd" });
        write!(out, "{end} {parity}")
    }
}

/// What says which words are accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marks {
    /// The accepting states of a DFA, which rejects the empty word.
    Final,
    /// A colour on each state.
    States(Convention),
    /// A colour on each edge.
    Edges(Convention),
}

/// An automaton with its names, ready to be written.
pub struct Listing<'a> {
    /// What the automaton is of.
    pub(super) title: &'a str,
    pub(super) atoms: &'a [String],
    pub(super) marks: Marks,
    pub(super) machine: Machine<'a>,
    /// The priority of each state, unless they lie on the edges.
    priorities: Vec<u32>,
    /// The lowest and the highest priority.
    range: (u32, u32),
}

impl<'a> Listing<'a> {
    /// Prepares a deterministic `automaton` whose atom `i` is called `atoms[i]`.
    pub fn new(
        automaton: &Automaton,
        (title, atoms): (&'a str, &'a [String]),
        marks: Marks,
        budget: &'a Budget,
    ) -> Limited<Self> {
        let source = import(automaton, SizeLimit::full(budget))?;
        let edges = || source.leaves.iter().flatten();
        let all = || edges().map(|edge| edge.priority);
        let range = (all().min().unwrap_or(0), all().max().unwrap_or(0));
        let mut priorities = Vec::new();
        let first = match marks {
            Marks::Edges(_) => {
                return Ok(Listing { title, atoms, marks, machine: source, priorities, range });
            }
            Marks::Final => 1,
            // Any priority will do at the start, and that of an edge into it saves a state.
            Marks::States(_) => edges().find(|e| e.target == 0).map_or(range.0, |e| e.priority),
        };
        // A state takes the priority of the edge that enters it.
        let mut memo = Memo::default();
        let machine =
            Machine::explore((0, first), source.limit, |&(state, priority), out, found| {
                priorities.push(priority);
                out.map(&source.diagrams, source.roots[state as usize], &mut memo, &mut |leaf| {
                    found.leaf(source.edges(leaf).iter().map(|e| ((e.target, e.priority), 0)))
                })
            })?;
        Ok(Listing { title, atoms, marks, machine, priorities, range })
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.machine.roots.len()
    }

    /// The number of colours of a parity automaton.
    pub fn colours(&self) -> Option<u32> {
        let (Marks::States(convention) | Marks::Edges(convention)) = self.marks else {
            return None;
        };
        Some(self.colour(self.range.0, convention).max(self.colour(self.range.1, convention)) + 1)
    }

    fn colour(&self, priority: u32, convention: Convention) -> u32 {
        let zero = if convention.max { self.range.0 } else { self.range.1 };
        priority.abs_diff(zero) + (zero + u32::from(!convention.even)) % 2
    }

    /// The colour of a state. An accepting state of a DFA has colour 0.
    pub(super) fn state_colour(&self, state: usize) -> Option<u32> {
        match self.marks {
            Marks::Final => self.priorities[state].is_multiple_of(2).then_some(0),
            Marks::States(convention) => Some(self.colour(self.priorities[state], convention)),
            Marks::Edges(_) => None,
        }
    }

    /// The colour of an edge with this priority.
    pub(super) fn edge_colour(&self, priority: u32) -> Option<u32> {
        let Marks::Edges(convention) = self.marks else { return None };
        Some(self.colour(priority, convention))
    }
}
