//! From a Büchi automaton to a deterministic parity automaton with its language (Safra 1988;
//! Piterman 2006).
//!
//! The states are the trees of `safra.rs`. A tree's step depends only on the edges that its Büchi
//! states take, so one step serves all the letters on which their diagrams reach the same leaves.

use super::machine::{ACCEPT, Machine};
use super::safra::SafraTree;
use crate::limits::Limited;
use rustc_hash::FxHashMap;

/// A deterministic parity automaton with the language of `buchi`.
pub fn determinise<'a>(buchi: &Machine<'a>) -> Limited<Machine<'a>> {
    let bound = buchi.roots.len() as u32;
    Machine::explore(SafraTree::new([0]), buchi.limit, |tree, out, found| {
        let roots = tree.states().map(|state| buchi.roots[state as usize]).collect();
        out.zip(&buchi.diagrams, roots, &mut FxHashMap::default(), &mut |leaves| {
            let mut edges = leaves.iter().map(|&leaf| buchi.edges(leaf));
            found.leaf([tree.step(bound, |_| {
                let edges = edges.next().unwrap_or_default();
                edges.iter().map(|edge| (edge.target, edge.priority == ACCEPT))
            })])
        })
    })
}
