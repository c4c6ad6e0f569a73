//! Automata under construction, and the one loop that explores their states.

use super::diagram::{Diagrams, Id, Memo};
use super::interner::Interner;
use super::size_limit::SizeLimit;
use super::{Automaton, Decision, Transition};
use crate::limits::Limited;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::hash::Hash;

/// The priority of an accepting edge of a Büchi automaton.
pub const ACCEPT: u32 = 2;
/// The priority of its other edges.
pub const REJECT: u32 = 1;

/// A move to one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The next state.
    pub target: u32,
    /// As in [`Transition::priority`].
    pub priority: u32,
}

/// The choices on one letter. Only Büchi automata have none, or more than one.
pub type Edges = SmallVec<[Edge; 2]>;

/// Sorts `edges`, and keeps the best edge to each target.
fn canonical(mut edges: Edges) -> Edges {
    edges.sort_unstable_by_key(|edge| (edge.target, Reverse(edge.priority)));
    edges.dedup_by_key(|edge| edge.target);
    edges
}

/// `edges` in canonical form, with each target `t` replaced by `names[t]`.
pub fn renamed(edges: &[Edge], names: &[u32]) -> Edges {
    canonical(edges.iter().map(|e| Edge { target: names[e.target as usize], ..*e }).collect())
}

/// An automaton with priorities on its edges. It starts in state 0, and all states are reachable.
pub struct Machine<'a> {
    /// The caps it was built under, which also hold for what is made from it.
    pub limit: SizeLimit<'a>,
    /// The diagrams of the states, and no other nodes.
    pub diagrams: Diagrams<'a>,
    /// For each state, its diagram.
    pub roots: Vec<Id>,
    /// For each leaf number, its edges.
    pub leaves: Vec<Edges>,
}

/// The states and leaves that an exploration has met.
pub struct Found<'a, S> {
    limit: SizeLimit<'a>,
    states: Interner<S>,
    leaves: Interner<Edges>,
}

impl<S: Clone + Eq + Hash> Found<'_, S> {
    /// The number of the leaf with these targets and priorities. New targets will be explored.
    pub fn leaf(&mut self, edges: impl IntoIterator<Item = (S, u32)>) -> Limited<u32> {
        let edges = edges.into_iter();
        let edges = edges.map(|(to, priority)| Edge { target: self.states.number(to), priority });
        let edges = canonical(edges.collect());
        self.limit.admit_states(self.states.values.len())?;
        Ok(self.leaves.number(edges))
    }
}

impl<'a> Machine<'a> {
    /// Builds the states reachable from `initial`; `diagram` gives the moves of one of them.
    pub fn explore<S: Clone + Eq + Hash>(
        initial: S,
        limit: SizeLimit<'a>,
        mut diagram: impl FnMut(&S, &mut Diagrams<'a>, &mut Found<'a, S>) -> Limited<Id>,
    ) -> Limited<Self> {
        let mut found = Found { limit, states: Interner::default(), leaves: Interner::default() };
        found.states.number(initial);
        let mut diagrams = Diagrams::new(limit);
        let mut roots = Vec::new();
        while let Some(state) = found.states.values.get(roots.len()).cloned() {
            limit.budget.check()?;
            roots.push(diagram(&state, &mut diagrams, &mut found)?);
        }
        Ok(Machine { limit, diagrams, roots, leaves: found.leaves.values })
    }

    /// The edges at the node `id`: none unless it is a leaf.
    pub fn edges(&self, id: Id) -> &[Edge] {
        self.diagrams.node(id).leaf().map_or(&[], |leaf| &self.leaves[leaf])
    }

    /// This machine with other edges at each leaf node, less the states that this cuts off.
    pub fn rewrite(&self, mut edges: impl FnMut(Id) -> Edges) -> Limited<Self> {
        let mut memo = Memo::default();
        Machine::explore(0, self.limit, |&state: &u32, out, found| {
            out.map(&self.diagrams, self.roots[state as usize], &mut memo, &mut |leaf| {
                found.leaf(edges(leaf).iter().map(|edge| (edge.target, edge.priority)))
            })
        })
    }

    /// The deterministic automaton of the other words.
    pub fn complement(mut self) -> Self {
        self.leaves.iter_mut().flatten().for_each(|edge| edge.priority += 1);
        self
    }

    /// Whether all words are accepted or all are rejected, if one loop shows it.
    pub fn verdict(&self) -> Option<bool> {
        match self.edges(self.roots[0]) {
            [Edge { target: 0, priority }] => Some(priority % 2 == 0),
            _ => None,
        }
    }

    /// The public form, where level `i` tests atom `i`. Each leaf must have edges, all of one
    /// priority.
    pub fn export(&self) -> Automaton {
        let decisions = self.diagrams.nodes().iter().map(|node| match node.leaf() {
            Some(leaf) => Decision::Take(Transition {
                targets: self.leaves[leaf].iter().map(|edge| edge.target).collect(),
                priority: self.leaves[leaf].first().map_or(REJECT, |edge| edge.priority),
            }),
            None => Decision::Test { atom: node.level, low: node.low, high: node.high },
        });
        Automaton { states: self.roots.clone(), decisions: decisions.collect() }
    }
}
