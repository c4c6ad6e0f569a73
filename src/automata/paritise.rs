//! From a combination of parity conditions to one, by the alternating cycle decomposition (Casares,
//! Colcombet and Fijalkow 2021).
//!
//! This is the Zielonka tree of the combination, cut down to the cycles that the automaton has. A
//! run takes the children of a cycle in turn, so the outermost cycle that it uses infinitely often
//! has the run's own verdict, and gives the highest priority that recurs. A state is copied once
//! for each branch that it lies on, so a parity automaton does not grow.

use super::Combination;
use super::diagram::Id;
use super::machine::Machine;
use super::zielonka::Caps;
use crate::digraph::Graph;
use crate::limits::Limited;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;
use std::cmp::Reverse;
use std::ops::Range;

/// A strongly connected set of decision nodes, ascending. A leaf leads to its target's root.
type Nodes = Vec<Id>;

struct Cycle {
    nodes: Nodes,
    accepts: bool,
    parent: Option<usize>,
    depth: u32,
    /// The largest cycles inside it that have the other verdict.
    children: Range<usize>,
}

struct Decomposition<'m, 'a> {
    machine: &'m Machine<'a>,
    colours: &'m [Vec<u32>],
    accept: &'m Combination,
    /// Parents come before their children.
    cycles: Vec<Cycle>,
    /// For each node, the cycle without a parent that it lies on.
    outermost: Vec<Option<usize>>,
}

/// The parity automaton of a deterministic `machine` whose priorities are indices into `colours`.
/// A colour has a priority for each part of `accept`.
pub fn paritise<'a>(
    machine: &Machine<'a>,
    colours: &[Vec<u32>],
    accept: &Combination,
) -> Limited<Machine<'a>> {
    let outermost = vec![None; machine.diagrams.nodes().len()];
    let mut tree = Decomposition { machine, colours, accept, cycles: Vec::new(), outermost };
    tree.grow()?;
    let mut memos: FxHashMap<Option<usize>, FxHashMap<_, _>> = FxHashMap::default();
    Machine::explore(tree.enter(0), machine.limit, |&(state, branch), out, found| {
        let root = smallvec![machine.roots[state as usize]];
        out.zip(&machine.diagrams, root, memos.entry(branch).or_default(), &mut |leaf| {
            found.leaf([tree.step(branch, leaf[0])])
        })
    })
}

impl Decomposition<'_, '_> {
    fn grow(&mut self) -> Limited<()> {
        let all: Nodes = (0..self.outermost.len() as Id).collect();
        for nodes in self.components(&all)? {
            nodes.iter().for_each(|&id| self.outermost[id as usize] = Some(self.cycles.len()));
            let accepts = self.judge(&nodes).0;
            self.cycles.push(Cycle { nodes, accepts, parent: None, depth: 0, children: 0..0 });
        }
        let (mut index, mut held) = (0, 0);
        while let Some(cycle) = self.cycles.get(index) {
            let (accepts, depth, first) = (!cycle.accepts, cycle.depth + 1, self.cycles.len());
            for nodes in self.children(cycle)? {
                held += nodes.len();
                self.machine.limit.admit_nodes(held)?;
                let parent = Some(index);
                self.cycles.push(Cycle { nodes, accepts, parent, depth, children: 0..0 });
            }
            self.cycles[index].children = first..self.cycles.len();
            index += 1;
        }
        Ok(())
    }

    fn colour(&self, id: Id) -> Option<&[u32]> {
        self.machine.edges(id).first().map(|edge| &self.colours[edge.priority as usize][..])
    }

    /// The verdict on a run that visits all of `nodes` for ever, and the ways to change it.
    fn judge(&self, nodes: &[Id]) -> (bool, Vec<Caps>) {
        let mut occurring = vec![Vec::new(); self.colours.first().map_or(0, Vec::len)];
        for colour in nodes.iter().filter_map(|&id| self.colour(id)) {
            for (seen, priority) in occurring.iter_mut().zip(colour) {
                if let Err(place) = seen.binary_search_by(|other| priority.cmp(other)) {
                    seen.insert(place, *priority);
                }
            }
        }
        self.accept.zielonka_node(&occurring)
    }

    /// The largest cycles among `nodes`.
    fn components(&self, nodes: &[Id]) -> Limited<Vec<Nodes>> {
        let machine = self.machine;
        let mut arcs = Vec::new();
        for (from, &id) in (0..).zip(nodes) {
            let node = machine.diagrams.node(id);
            let next = match machine.edges(id) {
                [edge, ..] => [Some(machine.roots[edge.target as usize]), None],
                [] => [Some(node.low), Some(node.high)],
            };
            let inside = next.into_iter().flatten().filter_map(|to| nodes.binary_search(&to).ok());
            arcs.extend(inside.map(|to| (from, to as u32)));
        }
        let graph = Graph::new(nodes.len(), arcs.iter().copied());
        let component = graph.components(machine.limit.budget)?;
        let mut cycles = vec![Nodes::new(); nodes.len()];
        for (place, (&id, &own)) in (0..).zip(nodes.iter().zip(&component)) {
            if graph.successors(place).iter().any(|&next| component[next as usize] == own) {
                cycles[own as usize].push(id);
            }
        }
        cycles.retain(|cycle| !cycle.is_empty());
        Ok(cycles)
    }

    fn children(&self, cycle: &Cycle) -> Limited<Vec<Nodes>> {
        let (mut pending, mut found) = (vec![cycle.nodes.clone()], Vec::new());
        let (mut seen, mut held) = (FxHashSet::default(), 0);
        while let Some(nodes) = pending.pop() {
            let (accepts, turns) = self.judge(&nodes);
            if accepts != cycle.accepts {
                found.push(nodes);
                continue;
            }
            for caps in turns {
                let within = |colour: &[u32]| caps.iter().all(|&(part, cap)| colour[part] <= cap);
                let mut rest = nodes.clone();
                rest.retain(|&id| self.colour(id).is_none_or(within));
                for inner in self.components(&rest)? {
                    if seen.insert(inner.clone()) {
                        held += inner.len();
                        self.machine.limit.admit_nodes(held)?;
                        pending.push(inner);
                    }
                }
            }
        }
        found.sort_by_key(|nodes| Reverse(nodes.len()));
        let mut largest: Vec<Nodes> = Vec::new();
        for nodes in found {
            self.machine.limit.budget.check()?;
            let covers = |other: &Nodes| nodes.iter().all(|id| other.binary_search(id).is_ok());
            if !largest.iter().any(covers) {
                largest.push(nodes);
            }
        }
        Ok(largest)
    }

    fn contains(&self, cycle: usize, id: Id) -> bool {
        self.cycles[cycle].nodes.binary_search(&id).is_ok()
    }

    /// The end of the first branch below `cycle` that holds `root`, taking the children of `cycle`
    /// in turn from the one after `last`.
    fn descend(&self, mut cycle: usize, mut last: Option<usize>, root: Id) -> usize {
        loop {
            let Range { start, end } = self.cycles[cycle].children;
            let next = last.take().map_or(start, |last| last + 1);
            match (next..end).chain(start..next).find(|&child| self.contains(child, root)) {
                Some(child) => cycle = child,
                None => return cycle,
            }
        }
    }

    /// `state` on its first branch, if it lies on a cycle.
    fn enter(&self, state: u32) -> (u32, Option<usize>) {
        let root = self.machine.roots[state as usize];
        (state, self.outermost[root as usize].map(|cycle| self.descend(cycle, None, root)))
    }

    /// The target and the priority of `leaf`, which the innermost cycle of the branch that holds
    /// it decides.
    fn step(&self, branch: Option<usize>, leaf: Id) -> ((u32, Option<usize>), u32) {
        let target = self.machine.edges(leaf)[0].target;
        let height = self.cycles.last().map_or(0, |deepest| deepest.depth);
        let (mut place, mut last) = (branch, None);
        while let Some(index) = place {
            let Cycle { accepts, parent, depth, .. } = self.cycles[index];
            if self.contains(index, leaf) {
                let branch = self.descend(index, last, self.machine.roots[target as usize]);
                return ((target, Some(branch)), 2 * (height - depth) + u32::from(!accepts));
            }
            (place, last) = (parent, place);
        }
        (self.enter(target), 0)
    }
}
