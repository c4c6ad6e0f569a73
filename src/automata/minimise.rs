//! The quotient of a machine by its coarsest bisimulation, by partition refinement on the decision
//! diagrams (Moore 1956).
//!
//! Classes are split until, on every letter, their members have the same priorities into the same
//! classes. Such states give the same priorities on every word, so merging them keeps the language.
//!
//! A node's *signature* names the diagram it would be if targets were replaced by their classes.
//! Each round recomputes only the signatures above states that changed class, so a long chain of
//! states does not cost a pass over the whole machine for each of its links.

use super::diagram::Id;
use super::machine::{Machine, renamed};
use crate::digraph::Graph;
use crate::limits::Limited;
use rustc_hash::FxHashMap;

/// Merges the states that give the same priorities on all words; with choices, the bisimilar ones.
pub fn minimise(machine: Machine) -> Limited<Machine> {
    let states = machine.roots.len();
    if states == 1 {
        return Ok(machine);
    }
    let classes = Refinement::new(&machine).run()?;
    let mut first = FxHashMap::default();
    let leaders: Vec<u32> =
        (0..).zip(classes).map(|(state, class)| *first.entry(class).or_insert(state)).collect();
    if first.len() == states {
        return Ok(machine);
    }
    machine.rewrite(|leaf| renamed(machine.edges(leaf), &leaders))
}

struct Refinement<'a> {
    machine: &'a Machine<'a>,
    classes: Vec<u32>,
    class_sizes: Vec<usize>,
    signatures: Vec<u64>,
    last_signature: u64,
}

impl<'a> Refinement<'a> {
    fn new(machine: &'a Machine<'a>) -> Self {
        Refinement {
            machine,
            classes: vec![0; machine.roots.len()],
            class_sizes: vec![machine.roots.len()],
            signatures: vec![0; machine.diagrams.nodes().len()],
            last_signature: 0,
        }
    }

    fn run(mut self) -> Limited<Vec<u32>> {
        let machine = self.machine;
        let nodes = machine.diagrams.nodes();
        let tests = (0..).zip(nodes).filter(|(_, node)| node.leaf().is_none());
        let parents =
            Graph::new(nodes.len(), tests.flat_map(|(id, node)| [(node.low, id), (node.high, id)]));
        let owners = Graph::new(nodes.len(), machine.roots.iter().copied().zip(0..));
        let entries = (0..nodes.len() as Id)
            .flat_map(|id| machine.edges(id).iter().map(move |edge| (edge.target, id)));
        let entries = Graph::new(machine.roots.len(), entries);

        let mut stale: Vec<Id> = (0..nodes.len() as Id).collect();
        let mut is_stale = vec![false; nodes.len()];
        while !stale.is_empty() {
            self.sign(&stale)?;
            let touched = stale.drain(..).flat_map(|id| owners.successors(id));
            let moved = self.split(touched.copied());
            let mut pending: Vec<Id> =
                moved.into_iter().flat_map(|state| entries.successors(state)).copied().collect();
            while let Some(id) = pending.pop() {
                if !std::mem::replace(&mut is_stale[id as usize], true) {
                    stale.push(id);
                    pending.extend(parents.successors(id));
                }
            }
            stale.sort_unstable();
            stale.iter().for_each(|&id| is_stale[id as usize] = false);
        }
        Ok(self.classes)
    }

    /// Renews the signatures of `stale`, children first. Each of these nodes leads to a new class,
    /// so it differs from all other nodes, and the tables of earlier rounds are not needed.
    fn sign(&mut self, stale: &[Id]) -> Limited<()> {
        let (mut leaves, mut tests) = (FxHashMap::default(), FxHashMap::default());
        for &id in stale {
            self.machine.limit.budget.check()?;
            self.last_signature += 1;
            let node = self.machine.diagrams.node(id);
            self.signatures[id as usize] = if node.leaf().is_some() {
                let edges = renamed(self.machine.edges(id), &self.classes);
                *leaves.entry(edges).or_insert(self.last_signature)
            } else {
                match [node.low, node.high].map(|branch| self.signatures[branch as usize]) {
                    [low, high] if low == high => low,
                    branches => *tests.entry((node.level, branches)).or_insert(self.last_signature),
                }
            };
        }
        Ok(())
    }

    /// Splits classes by the new signatures of the `touched` states, and returns those that moved.
    fn split(&mut self, touched: impl Iterator<Item = u32>) -> Vec<u32> {
        let signature = |state: u32| self.signatures[self.machine.roots[state as usize] as usize];
        let mut touched: Vec<_> =
            touched.map(|state| (self.classes[state as usize], signature(state), state)).collect();
        touched.sort_unstable();
        let mut moved = Vec::new();
        for members in touched.chunk_by(|a, b| a.0 == b.0) {
            let class = members[0].0 as usize;
            let groups = members.chunk_by(|a, b| a.1 == b.1);
            // The untouched states keep the class; if there are none, the largest group does.
            let all_touched = members.len() == self.class_sizes[class];
            let stays = groups.clone().max_by_key(|group| group.len()).filter(|_| all_touched);
            for group in groups.filter(|group| stays.is_none_or(|stays| stays[0] != group[0])) {
                for &(_, _, state) in group {
                    self.classes[state as usize] = self.class_sizes.len() as u32;
                    moved.push(state);
                }
                self.class_sizes[class] -= group.len();
                self.class_sizes.push(group.len());
            }
        }
        moved
    }
}
