//! Skips the long stretches in which needs in one resource creep towards a far larger cost.
//!
//! The step f is monotone, and adding c to all needs adds at most c to its result. Say x is below
//! a fixpoint m, y is x raised on some states, and k steps from y raise all of those further. Then
//! y is below m too: where y exceeded m most, the steps could not have raised it. The same holds
//! upside down. So a guessed leap is checked by the step alone.

use super::credits::{Credits, UNLIMITED};
use super::stepper::Stepper;
use crate::games::{Priced, Set};
use crate::limits::Limited;

/// The steps after which a leap is first tried. It doubles until it spans the creeping cycles.
const FIRST_WINDOW: i128 = 8;

/// Watches an iteration on one resource.
pub struct Leaper<'a, S> {
    /// The arguments of [`Stepper::before`].
    among: &'a S,
    given: &'a Credits<S>,
    /// Whether needs rise towards the least fixpoint, or else fall towards the greatest.
    rising: bool,
    /// The credits when the window began.
    earlier: Credits<S>,
    window: i128,
    steps: i128,
}

impl<'a, S: Set> Leaper<'a, S> {
    pub fn new(
        among: &'a S,
        given: &'a Credits<S>,
        rising: bool,
        start: &Credits<S>,
    ) -> Leaper<'a, S> {
        Leaper { among, given, rising, earlier: start.clone(), window: FIRST_WINDOW, steps: 0 }
    }

    /// Takes each iterate, and now and then moves it closer to the fixpoint.
    pub fn advance<A: Priced<Set = S>>(
        &mut self,
        stepper: &mut Stepper<A>,
        credits: &mut Credits<S>,
    ) -> Limited<()> {
        self.steps += 1;
        if self.steps < self.window {
            return Ok(());
        }
        // Where costs are of one size, plain steps are as quick.
        let leapt = stepper.largest_cost > 4 * self.window * stepper.unit
            && self.gallop(stepper, credits)?;
        self.window = if leapt { FIRST_WINDOW } else { 2 * self.window };
        (self.earlier, self.steps) = (credits.clone(), 0);
        Ok(())
    }

    /// The states whose need has gone the iteration's way.
    fn moved(&self, from: &Credits<S>, to: &Credits<S>) -> Limited<S> {
        if self.rising { to.exceeding(from) } else { from.exceeding(to) }
    }

    /// Doubles the leap until it fails, and then halves it. Tells whether any was made.
    fn gallop<A: Priced<Set = S>>(
        &self,
        stepper: &mut Stepper<A>,
        credits: &mut Credits<S>,
    ) -> Limited<bool> {
        let creeping = self.moved(&self.earlier, credits)?.and(&credits.covered(&[UNLIMITED])?)?;
        let shortest = self.window * stepper.unit;
        let (mut distance, mut growing, mut leapt) = (shortest, true, false);
        while !creeping.is_empty() && (shortest..=2 * stepper.largest_cost).contains(&distance) {
            let guess =
                credits.shifted(&creeping, if self.rising { distance } else { -distance })?;
            let mut landing = guess.clone();
            for _ in 0..self.window {
                landing = stepper.before(&landing, self.among, self.given)?;
            }
            if creeping.within(&self.moved(&guess, &landing)?)? {
                (*credits, leapt) = (landing, true);
            } else {
                growing = false;
            }
            distance = if growing { distance * 2 } else { distance / 2 };
        }
        Ok(leapt)
    }
}
