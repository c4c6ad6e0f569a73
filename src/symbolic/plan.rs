//! One way to apply a relation: clusters in an order, with each bit quantified as early as it can be.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::limits::Limited;

/// A conjunct, and its bits from the top down.
pub struct Cluster {
    pub bdd: Bdd,
    pub support: Vec<Bit>,
}

pub fn clusters(conjuncts: &[Bdd]) -> Vec<Cluster> {
    let proper = conjuncts.iter().filter(|bdd| !bdd.is_true());
    proper.map(|bdd| Cluster { support: bdd.support(), bdd: bdd.clone() }).collect()
}

/// For each bit, how many clusters mention it.
pub fn mentions<'a>(clusters: impl IntoIterator<Item = &'a Cluster>) -> FxHashMap<Bit, usize> {
    let mut mentions = FxHashMap::default();
    for &bit in clusters.into_iter().flat_map(|cluster| &cluster.support) {
        *mentions.entry(bit).or_default() += 1;
    }
    mentions
}

/// Conjuncts that are being merged.
struct Merger<'a> {
    manager: &'a Manager,
    hidden: FxHashSet<Bit>,
    mentions: FxHashMap<Bit, usize>,
    effort: u64,
}

impl Merger<'_> {
    /// Adds `other` to `cluster` if the steps `spent` on that stay within the effort.
    fn absorb(&mut self, cluster: &mut Cluster, spent: &mut u64, other: &Cluster) -> Limited<bool> {
        let old: FxHashSet<Bit> = cluster.support.iter().copied().collect();
        let (shared, new): (Vec<Bit>, Vec<Bit>) =
            other.support.iter().partition(|bit| old.contains(bit));
        shared.iter().for_each(|bit| *self.mentions.entry(*bit).or_default() -= 1);
        let closed = old
            .iter()
            .chain(&new)
            .filter(|bit| self.hidden.contains(bit) && self.mentions[bit] == 1);
        let (closed, start) = (self.manager.set(closed.copied()), self.manager.steps());
        let merged =
            cluster.bdd.try_and_exists(&other.bdd, &closed, self.effort.saturating_sub(*spent))?;
        let Some(merged) = merged else {
            shared.iter().for_each(|bit| *self.mentions.entry(*bit).or_default() += 1);
            return Ok(false);
        };
        *spent += self.manager.steps() - start;
        cluster.bdd = merged;
        cluster.support.extend(new);
        Ok(true)
    }

    /// Merges neighbours in the order, from the bottom up, where each only adds to the top.
    fn chain(&mut self, mut clusters: Vec<Cluster>) -> Limited<Vec<Cluster>> {
        clusters.sort_by_key(|cluster| cluster.support.last().map(|&bit| self.manager.level(bit)));
        let (mut done, mut spent): (Vec<Cluster>, u64) = (Vec::new(), 0);
        for cluster in clusters.into_iter().rev() {
            if let Some(last) = done.last_mut()
                && self.absorb(last, &mut spent, &cluster)?
            {
                continue;
            }
            spent = 0;
            done.push(cluster);
        }
        Ok(done)
    }
}

/// The conjuncts of a relation.
#[derive(Clone, Default)]
pub struct Conjuncts {
    /// Those without next bits.
    pub guards: Vec<Bdd>,
    /// The others.
    pub effects: Vec<Bdd>,
}

impl From<Bdd> for Conjuncts {
    fn from(whole: Bdd) -> Conjuncts {
        Conjuncts { guards: Vec::new(), effects: vec![whole] }
    }
}

impl Conjuncts {
    pub fn len(&self) -> usize {
        self.guards.len() + self.effects.len()
    }

    /// The same relation in fewer pieces, each of which took about `effort` steps at most. The
    /// `hidden` bits, which nothing else mentions, are quantified once they belong to one piece.
    pub fn merged(&self, manager: &Manager, hidden: &[Bit], effort: u64) -> Limited<Conjuncts> {
        let (guards, effects) = (clusters(&self.guards), clusters(&self.effects));
        let mentions = mentions(guards.iter().chain(&effects));
        let mut merger =
            Merger { manager, hidden: hidden.iter().copied().collect(), mentions, effort };
        let mut effects = merger.chain(effects)?;
        // A guard joins the effects only where that gets rid of its bits.
        let (mut apart, mut spent) = (Vec::new(), vec![0; effects.len()]);
        for mut guard in guards.into_iter().rev() {
            let own: Vec<Bit> =
                guard.support.iter().copied().filter(|bit| merger.hidden.contains(bit)).collect();
            let reads = |cluster: &Cluster| cluster.support.iter().any(|bit| own.contains(bit));
            let readers: Vec<usize> = (0..effects.len()).filter(|&i| reads(&effects[i])).collect();
            if let [only] = readers[..]
                && merger.absorb(&mut effects[only], &mut spent[only], &guard)?
            {
                continue;
            }
            let unread = own.iter().copied().filter(|bit| merger.mentions[bit] == 1);
            guard.bdd = guard.bdd.exists(&manager.set(unread))?;
            apart.push(guard);
        }
        if let [whole] = &mut effects[..] {
            let mut kept = Vec::new();
            for guard in apart {
                if !merger.absorb(whole, &mut spent[0], &guard)? {
                    kept.push(guard);
                }
            }
            apart = kept;
        } else if hidden.is_empty() {
            apart = merger.chain(apart)?;
        }
        let bdds = |clusters: Vec<Cluster>| {
            clusters.into_iter().map(|c| c.bdd).filter(|bdd| !bdd.is_true()).collect()
        };
        Ok(Conjuncts { guards: bdds(apart), effects: bdds(effects) })
    }
}

/// The map from a set to its conjunction with some clusters, with some bits quantified.
#[derive(Clone, PartialEq)]
pub struct Plan {
    /// The clusters in the order to apply them, each with the bits that no later one mentions.
    stages: Vec<(Bdd, BitSet)>,
}

impl Plan {
    /// Applies all of one group before the next. Within a group, that cluster goes first which
    /// ends the most bits and brings in the fewest.
    pub fn new(manager: &Manager, groups: &[&[Bdd]], quantified: &[Bit]) -> Plan {
        let groups: Vec<Vec<Cluster>> = groups.iter().map(|group| clusters(group)).collect();
        let mut mentions = mentions(groups.iter().flatten());
        let mut unused: Vec<Bit> =
            quantified.iter().copied().filter(|bit| !mentions.contains_key(bit)).collect();
        let quantified: FxHashSet<Bit> = quantified.iter().copied().collect();
        let (mut present, mut stages) = (FxHashSet::default(), Vec::new());
        for mut group in groups {
            loop {
                let ends = |bit: &Bit| quantified.contains(bit) && mentions[bit] == 1;
                let gain = |cluster: &Cluster| {
                    let leaving = cluster.support.iter().filter(|bit| ends(bit)).count();
                    let entering =
                        cluster.support.iter().filter(|bit| !present.contains(*bit)).count();
                    2 * leaving as isize - entering as isize
                };
                let Some(best) = (0..group.len()).rev().max_by_key(|&i| gain(&group[i])) else {
                    break;
                };
                let cluster = group.remove(best);
                let leaving = cluster.support.iter().copied().filter(ends).chain(unused.drain(..));
                stages.push((cluster.bdd, manager.set(leaving)));
                for bit in cluster.support {
                    *mentions.entry(bit).or_default() -= 1;
                    present.insert(bit);
                }
            }
        }
        if !unused.is_empty() {
            stages.push((manager.constant(true), manager.set(unused)));
        }
        Plan { stages }
    }

    /// The set's image, or `None` if that takes more than about `effort` steps.
    pub fn apply(&self, set: &Bdd, effort: u64) -> Limited<Option<Bdd>> {
        let deadline = set.manager().steps().saturating_add(effort);
        let mut image = set.clone();
        for (cluster, bits) in &self.stages {
            let Some(left) = deadline.checked_sub(set.manager().steps()) else { return Ok(None) };
            let Some(next) = image.try_and_exists(cluster, bits, left)? else { return Ok(None) };
            image = next;
        }
        Ok(Some(image))
    }

    /// The number of nodes in each cluster.
    pub fn sizes(&self) -> Vec<usize> {
        self.stages.iter().map(|(cluster, _)| cluster.size()).collect()
    }
}
