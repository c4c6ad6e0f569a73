//! A deterministic watch over all traces: does one put off a least fixpoint for ever?
//!
//! Such a trace ends up in one component of the closure, so each component that alternates is
//! watched by itself. One tree for all would also record in which order they last made progress.

use super::resolve::Link;
use super::shape::Shape;
use crate::automata::safra::SafraTree;
use crate::query::closure::MemberId;

/// What is remembered about the traces so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tracker {
    /// For the components without alternation, Miyano and Hayashi's breakpoint: the formulas that
    /// have been put off since the last time that there were none.
    waiting: Vec<MemberId>,
    /// For each of the others.
    watches: Vec<Watch>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Watch {
    /// While no step leads to two formulas of the component, there is one trace, and its own
    /// priorities will do. This is where it is.
    Thread(Option<MemberId>),
    /// Safra and Piterman's tree. Its states pair a formula with an odd priority that the trace has
    /// met and not exceeded since; state 0 is the trace that has yet to begin. On aconjunctive
    /// formulas such traces do not branch, and the tree is a permutation.
    Tree(SafraTree),
}

/// A priority for each alternating component, and then one for the breakpoint. No trace is bad just
/// if, for each, the highest that recurs is even.
pub type Priorities = Vec<u32>;

/// The alternating component, by position, that has turned out to need a tree.
pub struct Branches(pub usize);

/// The priority of a step at which a thread ends: even, and above all others.
const BROKEN: u32 = u32::MAX - 1;

/// More than the nodes that a tree can have.
const TREE_BOUND: u32 = 1 << 30;

fn step_tree(tree: &SafraTree, formulas: u32, steps: &[Link]) -> (SafraTree, u32) {
    let state = |id: MemberId, odd: u32| 1 + odd / 2 * formulas + id.0;
    let (tree, priority) = tree.step(TREE_BOUND, |at| {
        let Some(at) = at.checked_sub(1) else {
            let begun = steps.iter().filter(|step| step.2 % 2 == 1);
            return begun
                .map(|&(_, to, odd)| (state(to, odd), false))
                .chain([(0, false)])
                .collect();
        };
        let (id, odd) = (MemberId(at % formulas), at / formulas * 2 + 1);
        let kept = steps.iter().filter(|&&(from, _, priority)| from == id && priority <= odd);
        kept.map(|&(_, to, priority)| (state(to, odd), priority == odd)).collect::<Vec<_>>()
    });
    (tree, priority + 1)
}

impl Watch {
    /// `None` if a thread is not enough.
    fn step(&self, shape: &Shape, steps: &[Link]) -> Option<(Watch, u32)> {
        let at = match self {
            Watch::Thread(at) => *at,
            Watch::Tree(tree) => {
                let (tree, priority) = step_tree(tree, shape.closure.members.len() as u32, steps);
                return Some((Watch::Tree(tree), priority));
            }
        };
        let to = steps.first().map(|step| step.1);
        let own = steps.iter().filter(|step| Some(step.0) == at).map(|step| step.2);
        // Of several ways to the same formula, a bad trace takes the worst.
        let harm = |&priority: &u32| {
            if priority % 2 == 1 { i64::from(priority) } else { -i64::from(priority) }
        };
        let priority = own.max_by_key(harm).unwrap_or(BROKEN);
        steps.iter().all(|step| Some(step.1) == to).then_some((Watch::Thread(to), priority))
    }
}

impl Tracker {
    /// `branching` tells for each alternating component whether it needs a tree.
    pub fn new(branching: &[bool]) -> Tracker {
        let watch = |&branches| {
            if branches { Watch::Tree(SafraTree::new([0])) } else { Watch::Thread(None) }
        };
        Tracker { waiting: Vec::new(), watches: branching.iter().map(watch).collect() }
    }

    /// The tracker at a successor that serves the modal formulas `kind`, and the step's priorities.
    pub fn step(
        &self,
        shape: &Shape,
        links: &[Link],
        kind: &[MemberId],
    ) -> Result<(Tracker, Priorities), Branches> {
        let (mut plain, mut by_watch) = (Vec::new(), vec![Vec::new(); self.watches.len()]);
        for &(from, modal, priority) in
            links.iter().filter(|link| kind.binary_search(&link.1).is_ok())
        {
            let steps = shape.alternation(from).map_or(&mut plain, |at| &mut by_watch[at]);
            steps.push((from, shape.operand(modal), priority));
        }
        let stepped = (0..by_watch.len())
            .map(|at| self.watches[at].step(shape, &by_watch[at]).ok_or(Branches(at)));
        let (watches, mut priorities): (Vec<_>, Priorities) = stepped.collect::<Result<_, _>>()?;

        let is_waiting = |step: &Link| self.waiting.binary_search(&step.0).is_ok();
        let done = !plain.iter().any(is_waiting);
        let mut waiting: Vec<MemberId> =
            plain.iter().filter(|step| done || is_waiting(step)).map(|step| step.1).collect();
        waiting.sort_unstable();
        waiting.dedup();
        priorities.push(1 + u32::from(done));
        Ok((Tracker { waiting, watches }, priorities))
    }
}
