//! The one form of automaton that leaves this module.

use smallvec::SmallVec;

/// What an automaton does on one letter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The next states: never none, and exactly one in a deterministic automaton.
    pub targets: SmallVec<[u32; 2]>,
    /// An infinite run accepts if the highest priority that it meets infinitely often is even.
    /// A finite run accepts if the priority of its last step is even.
    pub priority: u32,
}

/// A node of the decision diagram that maps letters to steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    /// The letter is known well enough.
    Take(Transition),
    /// A test of one atom. Both branches come before this node in [`Automaton::decisions`].
    Test {
        /// The atom's number.
        atom: u32,
        /// The node for letters without the atom.
        low: u32,
        /// The node for letters with the atom.
        high: u32,
    },
}

/// A complete automaton over sets of atoms, with priorities on its steps. It starts in state 0.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// For each state, its root in `decisions`.
    pub states: Vec<u32>,
    /// The decision nodes of all states, shared.
    pub decisions: Vec<Decision>,
}

impl Automaton {
    /// The step from `state` on the letter whose atoms are those that `holds` accepts.
    pub fn step(&self, state: u32, holds: impl Fn(u32) -> bool) -> &Transition {
        let mut node = self.states[state as usize];
        loop {
            match &self.decisions[node as usize] {
                Decision::Take(step) => return step,
                Decision::Test { atom, low, high } => {
                    node = if holds(*atom) { *high } else { *low }
                }
            }
        }
    }
}
