//! Shrinks a Büchi automaton by direct simulation (Etessami and Holzmann 2000; Somenzi and Bloem
//! 2000).
//!
//! `q` simulates `p` if it can answer each edge of `p` by one on the same letter, with no lower a
//! priority, into a state that simulates the target. The greatest such relation is found by
//! removing pairs. `q` then accepts all that `p` does, so an edge to `p` beside as good a one to
//! `q` adds nothing. Each choice saved here can halve the result of determinising.

use super::diagram::Id;
use super::machine::{Edge, Machine, renamed};
use crate::limits::Limited;

/// The relation takes quadratic space, so larger automata are left as they are.
const MAX_NODES: usize = 2048;
const MAX_STATES: usize = 512;

/// Merges states that simulate each other, and drops each edge that another one can stand in for.
pub fn prune(machine: Machine) -> Limited<Machine> {
    let (states, nodes) = (machine.roots.len(), machine.diagrams.nodes().len());
    if states > MAX_STATES || nodes > MAX_NODES || machine.leaves.iter().all(|e| e.len() < 2) {
        return Ok(machine);
    }
    let mut simulation =
        Simulation { machine: &machine, below: vec![vec![true; states]; states], memo: Vec::new() };
    while simulation.refine()? {}
    let below = &simulation.below;
    let leaders: Vec<u32> = (0..states)
        .map(|p| (0..p).find(|&q| below[p][q] && below[q][p]).unwrap_or(p) as u32)
        .collect();
    machine.rewrite(|leaf| {
        let edges = renamed(machine.edges(leaf), &leaders);
        let beaten =
            |edge| edges.iter().any(|&other| other != edge && simulation.covers(other, edge));
        edges.iter().copied().filter(|&edge| !beaten(edge)).collect()
    })
}

struct Simulation<'a> {
    machine: &'a Machine<'a>,
    /// `below[p][q]`: nothing has yet shown that `q` cannot match every move of `p`.
    below: Vec<Vec<bool>>,
    /// The results of `matches` in this round.
    memo: Vec<Option<bool>>,
}

impl Simulation<'_> {
    /// Removes the pairs that fail in one step, and says whether there were any.
    fn refine(&mut self) -> Limited<bool> {
        self.memo = vec![None; self.machine.diagrams.nodes().len().pow(2)];
        let mut changed = false;
        // Later states tend to be successors, so what they show is used in the same round.
        for (p, &weaker) in self.machine.roots.iter().enumerate().rev() {
            for (q, &stronger) in self.machine.roots.iter().enumerate().rev() {
                self.machine.limit.budget.check()?;
                if self.below[p][q] && !self.matches(stronger, weaker) {
                    self.below[p][q] = false;
                    changed = true;
                }
            }
        }
        Ok(changed)
    }

    fn covers(&self, stronger: Edge, weaker: Edge) -> bool {
        stronger.priority >= weaker.priority
            && self.below[weaker.target as usize][stronger.target as usize]
    }

    /// Whether, on every letter, each edge of `weaker` is covered by one of `stronger`.
    fn matches(&mut self, stronger: Id, weaker: Id) -> bool {
        let Machine { diagrams, .. } = self.machine;
        let key = stronger as usize * diagrams.nodes().len() + weaker as usize;
        if let Some(known) = self.memo[key] {
            return known;
        }
        let (a, b) = (diagrams.node(stronger), diagrams.node(weaker));
        let result = if a.leaf().is_some() && b.leaf().is_some() {
            let answers = self.machine.edges(stronger);
            let covered = |&edge| answers.iter().any(|&answer| self.covers(answer, edge));
            self.machine.edges(weaker).iter().all(covered)
        } else {
            let level = a.level.min(b.level);
            let (a, b) = (diagrams.branches(stronger, level), diagrams.branches(weaker, level));
            self.matches(a.0, b.0) && self.matches(a.1, b.1)
        };
        self.memo[key] = Some(result);
        result
    }
}
