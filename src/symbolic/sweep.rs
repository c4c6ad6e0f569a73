//! Joins the conjuncts of a relation in one pass up the order, quantifying hidden bits on the way.
//!
//! Conjuncts that share no hidden bit, directly or through others, form separate *parts*, and a
//! quantifier distributes over those. Within a part, a bit goes with the last conjunct that
//! mentions it (Burch, Clarke and Long 1991). Going upwards, each conjunct only adds to the top of
//! the product, so agents that meet only their neighbours cost linear time in all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Cluster, Conjuncts, clusters, mentions};
use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::limits::Limited;

/// A bit that more conjuncts mention, and over a third of them, does not say where one belongs.
const FEW_READERS: usize = 4;

/// The steps that may go into finding which joint actions can occur at all.
const FEASIBILITY_EFFORT: u64 = 20_000;

/// The last quarter of a chain may take so many times the steps of the rest.
const HOME_STRETCH: u64 = 4;

/// A chain waits while, at its present pace, it needs so many times the steps that it is offered.
const HOPELESS: u64 = 6;

/// A conjunction under way.
#[derive(Clone)]
struct Chain {
    product: Bdd,
    /// The next conjunct is the last; each with the bits that end there.
    pending: Vec<(Bdd, BitSet)>,
    /// How many are in the product, and the steps that they took.
    taken: usize,
    spent: u64,
    /// The steps of the last attempt to add one.
    latest: u64,
}

/// The values of hidden bits that the guards allow together. Where agents take turns, this spares
/// the effects all joint actions in which two of them move.
fn feasible(manager: &Manager, guards: &[&Cluster], hidden: &FxHashSet<Bit>) -> Limited<Bdd> {
    let (mut all, deadline) = (manager.constant(true), manager.steps() + FEASIBILITY_EFFORT);
    let read = guards.iter().flat_map(|guard| &guard.support).filter(|bit| !hidden.contains(bit));
    let (read, none) = (manager.set(read.copied()), manager.set([]));
    for (index, guard) in guards.iter().enumerate() {
        let bits = if index + 1 == guards.len() { &read } else { &none };
        match all.try_and_exists(&guard.bdd, bits, deadline.saturating_sub(manager.steps()))? {
            Some(more) if manager.steps() <= deadline => all = more,
            _ => return Ok(manager.constant(true)),
        }
    }
    Ok(all)
}

impl Chain {
    fn new(manager: &Manager, part: &Conjuncts, hidden: &FxHashSet<Bit>) -> Limited<Chain> {
        let (guards, effects) = (clusters(&part.guards), clusters(&part.effects));
        let mut mentions = mentions(guards.iter().chain(&effects));
        let many = FEW_READERS.max((guards.len() + effects.len()) / 3);
        let steers = |bit: &Bit| hidden.contains(bit) && mentions[bit] > many;
        let steering = Vec::from_iter(guards.iter().filter(|one| one.support.iter().any(steers)));
        let product = feasible(manager, &steering, hidden)?;
        let mut all: Vec<Cluster> = guards.into_iter().chain(effects).collect();
        all.sort_by_cached_key(|cluster| {
            let own = cluster.support.iter().find(|bit| mentions[bit] <= many);
            own.map(|&bit| manager.level(bit))
        });
        let mut pending = Vec::new();
        for Cluster { bdd, support } in all {
            let ending = support
                .into_iter()
                .filter(|bit| mentions.remove(bit).is_some() && hidden.contains(bit));
            pending.push((bdd, manager.set(ending)));
        }
        Ok(Chain { product, pending, taken: 0, spent: 0, latest: 0 })
    }

    /// Goes on until the steps reach `deadline`, which each conjunct puts off by `allowance` for
    /// each of its nodes. Tells whether the product is complete.
    fn advance(&mut self, deadline: &mut u64, allowance: u64) -> Limited<bool> {
        let (began, mut is_extended) = (self.product.manager().steps(), false);
        while let Some((conjunct, ending)) = self.pending.last() {
            *deadline = deadline.saturating_add(allowance * conjunct.size() as u64);
            // So near the end, to stop would waste more than to go on.
            if self.taken >= 3 * self.pending.len() && !std::mem::replace(&mut is_extended, true) {
                *deadline = deadline.saturating_add(self.spent.saturating_mul(HOME_STRETCH));
            }
            let start = conjunct.manager().steps();
            let Some(left) = deadline.checked_sub(start) else { break };
            let forecast = self.latest.saturating_mul(self.pending.len() as u64);
            if forecast / HOPELESS > *deadline - began {
                break;
            }
            let product = self.product.try_and_exists(conjunct, ending, left)?;
            self.latest = conjunct.manager().steps() - start;
            let Some(product) = product else { break };
            (self.taken, self.spent) = (self.taken + 1, self.spent + self.latest);
            self.product = product;
            self.pending.pop();
        }
        Ok(self.pending.is_empty())
    }
}

/// The conjuncts, grouped by the hidden bits that connect them.
fn connected(conjuncts: &Conjuncts, hidden: &FxHashSet<Bit>) -> Vec<Conjuncts> {
    let all: Vec<&Bdd> = conjuncts.guards.iter().chain(&conjuncts.effects).collect();
    let own = |bdd: &&Bdd| bdd.support().into_iter().filter(|bit| hidden.contains(bit)).collect();
    let bits: Vec<Vec<Bit>> = all.iter().map(own).collect();
    let mut readers: FxHashMap<Bit, Vec<usize>> = FxHashMap::default();
    for (index, bits) in bits.iter().enumerate() {
        bits.iter().for_each(|&bit| readers.entry(bit).or_default().push(index));
    }
    let (mut parts, mut seen) = (Vec::new(), vec![false; all.len()]);
    for first in 0..all.len() {
        let (mut part, mut pending) = (Conjuncts::default(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                let is_guard = index < conjuncts.guards.len();
                if is_guard { &mut part.guards } else { &mut part.effects }
                    .push(all[index].clone());
                pending.extend(bits[index].iter().filter_map(|bit| readers.remove(bit)).flatten());
            }
        }
        parts.extend((part.len() > 0).then_some(part));
    }
    parts
}

/// A pass that can be broken off and taken up again.
#[derive(Clone)]
pub struct Sweep {
    unfinished: Vec<Chain>,
    parts: Vec<Bdd>,
    /// The conjunction of the parts, once they are all there.
    whole: Option<Chain>,
}

impl Sweep {
    pub fn new(manager: &Manager, conjuncts: &Conjuncts, hidden: &[Bit]) -> Limited<Sweep> {
        let hidden = hidden.iter().copied().collect();
        let parts = connected(conjuncts, &hidden);
        let chains = parts.iter().map(|part| Chain::new(manager, part, &hidden));
        Ok(Sweep { unfinished: chains.collect::<Limited<_>>()?, parts: Vec::new(), whole: None })
    }

    /// Goes on for `effort` steps, and `allowance` more for each node that it takes in. So it
    /// finishes if the product stays in proportion to the conjuncts, and else soon stops.
    pub fn advance(&mut self, manager: &Manager, effort: u64, allowance: u64) -> Limited<()> {
        let deadline = &mut manager.steps().saturating_add(effort);
        while let Some(chain) = self.unfinished.last_mut() {
            if !chain.advance(deadline, allowance)? {
                return Ok(());
            }
            let part = self.unfinished.pop().map(|chain| chain.product);
            self.parts.extend(part.filter(|part| !part.is_true()));
        }
        let whole = match &mut self.whole {
            Some(whole) => whole,
            None => {
                let parts = Conjuncts { guards: Vec::new(), effects: self.parts.clone() };
                self.whole.insert(Chain::new(manager, &parts, &FxHashSet::default())?)
            }
        };
        whole.advance(deadline, allowance).map(drop)
    }

    /// Conjuncts without hidden bits, if the pass has come so far.
    pub fn parts(&self) -> Option<Conjuncts> {
        let parts = || Conjuncts { guards: Vec::new(), effects: self.parts.clone() };
        self.unfinished.is_empty().then(parts)
    }

    /// The relation in one piece, if the pass is over.
    pub fn whole(&self) -> Option<Bdd> {
        let whole = self.whole.as_ref().filter(|whole| whole.pending.is_empty());
        whole.map(|whole| whole.product.clone())
    }
}
