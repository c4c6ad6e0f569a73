//! The part of the relation that decides whether a step ends in a given set.
//!
//! That is the updates of the variables that the set reads, and the protocols of the agents whose
//! actions those read: one step of the cone of influence (Clarke, Grumberg and Peled 1999). In a
//! state that is no deadlock every other agent has an action, and every other update a result
//! unless it overflows. So a cone that also holds those that can overflow loses nothing.

use rustc_hash::FxHashSet;

use super::transitions::Transitions;
use crate::bdd::{Bdd, Bit};

/// Some of a model's updates.
pub struct Cone {
    /// Ascending positions in [`Transitions::writers`].
    pub writers: Vec<usize>,
}

impl Cone {
    /// All updates.
    pub fn whole(transitions: &Transitions) -> Cone {
        Cone { writers: (0..transitions.writers.len()).collect() }
    }

    /// The cone of `target`, in a model in which some line `overflows` or none does.
    pub fn of(transitions: &Transitions, target: &Bdd, overflows: bool) -> Cone {
        let read: FxHashSet<Bit> = target.support().into_iter().collect();
        let writers = transitions.writers.iter().enumerate().filter(|(_, writer)| {
            overflows && writer.may_overflow || writer.bits.iter().any(|bit| read.contains(bit))
        });
        Cone { writers: writers.map(|(index, _)| index).collect() }
    }

    pub fn contains(&self, other: &Cone) -> bool {
        other.writers.iter().all(|writer| self.writers.binary_search(writer).is_ok())
    }

    /// The conjuncts of the updates.
    pub fn effects(&self, transitions: &Transitions) -> Vec<Bdd> {
        let ranges = self.writers.iter().map(|&writer| transitions.writers[writer].pieces.clone());
        ranges.flat_map(|range| &transitions.updates[range]).cloned().collect()
    }

    /// The bits that the updates write.
    pub fn changing(&self, transitions: &Transitions) -> Vec<Bit> {
        self.writers.iter().flat_map(|&writer| &transitions.writers[writer].bits).copied().collect()
    }
}
