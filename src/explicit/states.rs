//! Sets of numbered states.

use std::collections::BTreeMap;
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use crate::games::{Colouring, Set};
use crate::limits::Limited;

/// A set of the states `0..n`. Clones share their bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct States(Rc<FixedBitSet>);

impl From<FixedBitSet> for States {
    fn from(bits: FixedBitSet) -> States {
        States(Rc::new(bits))
    }
}

impl States {
    /// All of `size` states.
    pub fn all(size: usize) -> States {
        let mut bits = FixedBitSet::with_capacity(size);
        bits.insert_range(..);
        bits.into()
    }

    pub(super) fn bits(&self) -> &FixedBitSet {
        &self.0
    }

    /// The set of these `members`, out of `size` states.
    pub fn of(size: usize, members: impl IntoIterator<Item = usize>) -> States {
        let mut bits = FixedBitSet::with_capacity(size);
        members.into_iter().for_each(|state| bits.insert(state));
        States(Rc::new(bits))
    }

    /// Those of `size` states that pass the test.
    pub fn such_that(size: usize, mut test: impl FnMut(usize) -> bool) -> States {
        const BITS: usize = usize::BITS as usize;
        let block = |first: usize| {
            let states = first..size.min(first + BITS);
            states.fold(0, |block, state| block | usize::from(test(state)) << (state % BITS))
        };
        FixedBitSet::with_capacity_and_blocks(size, (0..size).step_by(BITS).map(block)).into()
    }

    /// The partition of states with these priorities.
    pub fn by_priority(priorities: impl ExactSizeIterator<Item = u32>) -> Colouring<States> {
        let (size, mut classes) = (priorities.len(), BTreeMap::new());
        for (state, priority) in priorities.enumerate() {
            classes
                .entry(priority)
                .or_insert_with(|| FixedBitSet::with_capacity(size))
                .insert(state);
        }
        classes
            .into_iter()
            .rev()
            .map(|(priority, bits)| (priority, States(Rc::new(bits))))
            .collect()
    }

    #[inline]
    pub fn contains(&self, state: usize) -> bool {
        self.0.contains(state)
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.ones()
    }

    pub fn count(&self) -> usize {
        self.0.count_ones(..)
    }

    fn combined(
        &self,
        other: &States,
        combine: fn(&mut FixedBitSet, &FixedBitSet),
    ) -> Limited<States> {
        let mut bits = FixedBitSet::clone(&self.0);
        combine(&mut bits, &other.0);
        Ok(States(Rc::new(bits)))
    }
}

impl Set for States {
    fn and(&self, other: &States) -> Limited<States> {
        self.combined(other, FixedBitSet::intersect_with)
    }

    fn or(&self, other: &States) -> Limited<States> {
        self.combined(other, FixedBitSet::union_with)
    }

    fn minus(&self, other: &States) -> Limited<States> {
        self.combined(other, FixedBitSet::difference_with)
    }

    fn emptied(&self) -> States {
        States::of(self.0.len(), [])
    }

    fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    fn meets(&self, other: &States) -> Limited<bool> {
        Ok(!self.0.is_disjoint(&other.0))
    }

    fn within(&self, other: &States) -> Limited<bool> {
        Ok(self.0.is_subset(&other.0))
    }
}
