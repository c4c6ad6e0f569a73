//! The step of every resource fixpoint: from what the successors need to what a state needs.
//!
//! A state needs the least, over its moves, of the move's cost plus the most that one of its
//! successors needs, and never less than nothing. So the step takes each credit at which the
//! covered successors change, and asks the arena from where each cost can force them.

use std::collections::BTreeMap;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::credits::{Credit, Credits, allow};
use crate::games::{Cost, Priced, Set};
use crate::limits::{Budget, Limited};

/// The arguments of [`Priced::offers`].
type Target<S> = (S, Option<S>);

/// Its result.
type Offers<S> = Vec<(Cost, S)>;

/// The step on one arena.
pub struct Stepper<'a, A: Priced> {
    pub arena: &'a A,
    pub budget: &'a Budget,
    /// The resources that count, as positions in a [`Cost`].
    pub resources: &'a [usize],
    /// If given, every successor must have these needs met, and the step asks for just one
    /// successor to meet its own.
    pub keeping: Option<&'a Credits<A::Set>>,
    /// The largest amount that a move has been seen to consume or produce.
    pub largest_cost: i128,
    /// The greatest common divisor of those amounts.
    pub unit: i128,
    /// Most levels stay as they are from one step to the next.
    known: FxHashMap<Target<A::Set>, Offers<A::Set>>,
}

impl<'a, A: Priced> Stepper<'a, A> {
    pub fn new(arena: &'a A, resources: &'a [usize], budget: &'a Budget) -> Stepper<'a, A> {
        let known = FxHashMap::default();
        Stepper { arena, budget, resources, keeping: None, largest_cost: 0, unit: 0, known }
    }

    /// The arena's offers for a target, with their amounts noted.
    fn offers(&mut self, (target, meeting): &Target<A::Set>) -> Limited<Offers<A::Set>> {
        let offers = self.arena.offers(target, meeting.as_ref())?;
        for (cost, _) in &offers {
            for amount in self.resources.iter().map(|&resource| i128::from(cost[resource])) {
                self.largest_cost = self.largest_cost.max(amount.abs());
                self.unit = self.unit.gcd(&amount);
            }
        }
        Ok(offers)
    }

    /// The credits that a move may leave, each with where it must then lead.
    fn targets(&self, after: &Credits<A::Set>) -> Limited<Vec<(Credit, Target<A::Set>)>> {
        let corners = after.corners(self.resources.len(), self.budget)?;
        let Some(keeping) = self.keeping else {
            return Ok(corners.into_iter().map(|(left, target)| (left, (target, None))).collect());
        };
        let mut joins = std::collections::BTreeSet::new();
        for (kept, _) in keeping.corners(self.resources.len(), self.budget)? {
            let join =
                |(met, _): &(Credit, _)| kept.iter().zip(met).map(|(a, b)| *a.max(b)).collect();
            joins.extend(corners.iter().map::<Credit, _>(join));
        }
        let target = |left: Credit| {
            let target = (keeping.covered(&left)?, Some(after.covered(&left)?));
            Ok((left, target))
        };
        joins.into_iter().map(target).collect()
    }

    /// What the states need: as `given`, or if they are `among`, enough to pay for a move after
    /// which `after` is met.
    pub fn before(
        &mut self,
        after: &Credits<A::Set>,
        among: &A::Set,
        given: &Credits<A::Set>,
    ) -> Limited<Credits<A::Set>> {
        let mut enough: BTreeMap<_, _> = given.levels.iter().cloned().collect();
        let mut old = std::mem::take(&mut self.known);
        for (corner, target) in self.targets(after)? {
            if !self.known.contains_key(&target) {
                let offers = old.remove(&target).map_or_else(|| self.offers(&target), Ok)?;
                self.known.insert(target.clone(), offers);
            }
            for (cost, states) in &self.known[&target] {
                let cost = self.resources.iter().map(|&resource| i128::from(cost[resource]));
                let credit = cost.zip(&corner).map(|(cost, left)| (cost + left).max(0)).collect();
                allow(&mut enough, credit, states.and(among)?)?;
            }
        }
        Credits::least(enough, after.nothing.clone())
    }
}
