//! The graded step: how many successors of each kind, as a problem in integers.
//!
//! Tableau rules that only add up inequalities miss cases with a fractional solution but no whole
//! one, so the problem is solved exactly.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::integers::{Constraint, solve};
use super::shape::Shape;
use crate::bdd::Bdd;
use crate::limits::{Budget, Limited};
use crate::logic::Grade;
use crate::query::Modality;
use crate::query::closure::{Member, MemberId};
use crate::stop::{Oversize, Stop};

/// The most kinds of successor that one state may have.
const MOST_KINDS: usize = 1 << 16;

/// The number in a modal formula; 0 for a plain one.
pub fn grade(shape: &Shape, id: MemberId) -> u64 {
    match &shape.closure[id] {
        Member::Diamond(Modality::Graded(Grade::Count(n)), _)
        | Member::Box(Modality::Graded(Grade::Count(n)), _) => *n,
        _ => 0,
    }
}

/// How many successors of each kind, by position; only the kinds that are used.
pub type Multiplicities = Vec<(usize, u128)>;

/// The inequalities of some graded formulas.
pub struct Counting {
    /// The grades of the diamonds, and then of the boxes that allow exceptions.
    grades: Vec<u64>,
    diamonds: usize,
    /// By kind: which of those formulas it serves.
    serves: Vec<FixedBitSet>,
    known: RefCell<FxHashMap<Vec<usize>, Option<Multiplicities>>>,
    met: RefCell<FxHashMap<Mask, bool>>,
}

/// A set of kinds.
type Mask = SmallVec<[u64; 2]>;

impl Counting {
    /// The kinds of successor and how to count them. None if no box allows exceptions, so that
    /// nothing need be counted.
    pub fn demands(
        shape: &Shape,
        diamonds: &[MemberId],
        boxes: &[MemberId],
        budget: &Budget,
    ) -> Limited<Option<(Vec<Vec<MemberId>>, Counting)>> {
        let (strict, lenient): (Vec<MemberId>, Vec<MemberId>) =
            boxes.iter().partition(|&&id| grade(shape, id) == 0);
        if lenient.is_empty() {
            return Ok(None);
        }
        let (counted, implied) =
            ([diamonds, &lenient].concat(), |id| shape.implied(shape.operand(id)));
        let base = shape.manager.all(strict.iter().map(|&id| implied(id)).collect())?;
        let mut subsets: Vec<(FixedBitSet, Bdd)> =
            vec![(FixedBitSet::with_capacity(counted.len()), base)];
        for (index, &id) in counted.iter().enumerate() {
            // A successor that serves no diamond is of no use.
            for smaller in usize::from(index >= diamonds.len())..subsets.len() {
                budget.check()?;
                let (mut serves, atoms) =
                    (subsets[smaller].0.clone(), subsets[smaller].1.and(&implied(id))?);
                serves.insert(index);
                subsets.extend((!atoms.is_false()).then_some((serves, atoms)));
            }
            if subsets.len() > MOST_KINDS {
                return Err(Stop::TooLarge(Oversize::SuccessorKinds(MOST_KINDS)));
            }
        }
        let serves: Vec<FixedBitSet> =
            subsets.into_iter().skip(1).map(|(serves, _)| serves).collect();
        let kind = |serves: &FixedBitSet| {
            let mut kind: Vec<MemberId> =
                serves.ones().map(|i| counted[i]).chain(strict.iter().copied()).collect();
            kind.sort_unstable();
            kind
        };
        let (kinds, grades) = (
            serves.iter().map(kind).collect(),
            counted.iter().map(|&id| grade(shape, id)).collect(),
        );
        Ok(Some((
            kinds,
            Counting {
                grades,
                diamonds: diamonds.len(),
                serves,
                known: RefCell::default(),
                met: RefCell::default(),
            },
        )))
    }

    /// Whether there are [multiplicities](Self::multiplicities). The solvers ask this very often.
    pub fn is_met(&self, available: impl Fn(usize) -> bool, budget: &Budget) -> Limited<bool> {
        let mut key: Mask = smallvec![0; self.serves.len().div_ceil(64)];
        (0..self.serves.len())
            .for_each(|kind| key[kind / 64] |= u64::from(available(kind)) << (kind % 64));
        if let Some(&known) = self.met.borrow().get(&key) {
            return Ok(known);
        }
        let met = self.multiplicities(available, budget)?.is_some();
        self.met.borrow_mut().insert(key, met);
        Ok(met)
    }

    /// Numbers of successors that satisfy all the formulas, using only the kinds that are `available`.
    pub fn multiplicities(
        &self,
        available: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Limited<Option<Multiplicities>> {
        // A kind that serves less than another is never needed. Larger ones come later.
        let mut best: Vec<usize> = Vec::new();
        for kind in (0..self.serves.len()).rev().filter(|&kind| available(kind)) {
            if !best.iter().any(|&other| self.serves[kind].is_subset(&self.serves[other])) {
                best.push(kind);
            }
        }
        if let Some(known) = self.known.borrow().get(&best) {
            return Ok(known.clone());
        }
        let constraint = |(formula, &grade): (usize, &u64)| {
            let serving = best.iter().map(|&kind| i64::from(self.serves[kind].contains(formula)));
            match formula < self.diamonds {
                true => Constraint { factors: serving.collect(), at_least: i128::from(grade) + 1 },
                false => Constraint {
                    factors: serving.map(|serves| serves - 1).collect(),
                    at_least: -i128::from(grade),
                },
            }
        };
        let amounts = solve(
            best.len(),
            &self.grades.iter().enumerate().map(constraint).collect::<Vec<_>>(),
            budget,
        )?;
        let found = amounts.map(|amounts| {
            best.iter().copied().zip(amounts).filter(|&(_, amount)| amount > 0).collect()
        });
        self.known.borrow_mut().insert(best, found.clone());
        Ok(found)
    }
}
