//! The iterates of a resource fixpoint, from which strategies are read.
//!
//! A player who must get somewhere steps down through them. One who must only stay in the fixpoint,
//! or out of it, needs just that.

use super::credits::{Credit, Credits};
use super::iteration::{Equation, bounded};
use super::stepper::Stepper;
use super::visit::Visit;
use crate::games::{Cooperation, Player, Priced, Progressing, Set};
use crate::limits::{Budget, Limited};
use crate::logic::Temporal;

/// A strategy that needs more moves than this to use up a bound is not extracted.
const MOST_ITERATES: usize = 20_000;

/// What a strategy under a bound is read from.
pub struct Iterates<S> {
    /// The bounded resources, as positions in a cost.
    pub resources: Vec<usize>,
    /// Their limits.
    pub bound: Credit,
    /// The iterates to step down through, from the first; none for a player who need not.
    pub descent: Vec<Credits<S>>,
    /// The fixpoint that counts wherever those do not apply.
    pub fixpoint: Option<Credits<S>>,
}

/// A question about an iterate.
type Test<'a, S> = &'a dyn Fn(&Credits<S>) -> Limited<bool>;

/// The iterates until one is `last`; or without that test, until the fixpoint.
fn descent<A: Priced>(
    mut stepper: Stepper<A>,
    equation: &Equation<A::Set>,
    last: Option<Test<A::Set>>,
) -> Limited<Option<Vec<Credits<A::Set>>>> {
    let mut all = vec![equation.start.clone()];
    while all.len() < MOST_ITERATES {
        let latest = &all[all.len() - 1];
        if last.map_or(Ok(false), |last| last(latest))? {
            return Ok(Some(all));
        }
        let next = stepper.before(latest, &equation.among, &equation.given)?;
        if next == *latest {
            return Ok(last.is_none().then_some(all));
        }
        all.push(next);
    }
    Ok(None)
}

/// What `player`, who wins from `starts`, needs for a strategy; `None` if it is too long.
pub fn iterates<A: Priced>(
    arena: &A,
    objective: &Temporal<A::Set>,
    limits: &[Option<u64>],
    (player, starts): (Player, &A::Set),
    budget: &Budget,
) -> Limited<Option<Iterates<A::Set>>> {
    let (resources, bound) = bounded(limits);
    let mut stepper = Stepper::new(arena, &resources, budget);
    let equation = Equation::of(objective, arena.states(), bound.len())?;
    let decides = |credits: &Credits<A::Set>| match player {
        Player::Even => starts.within(&credits.covered(&bound)?),
        Player::Odd => Ok(!starts.meets(&credits.covered(&bound)?)?),
    };
    let (descent, fixpoint) = match (objective, player) {
        (Temporal::Until { .. }, Player::Even) | (Temporal::Release { .. }, Player::Odd) => {
            (descent(stepper, &equation, Some(&decides))?, None)
        }
        (Temporal::Release { .. }, _) => {
            (Some(Vec::new()), Some(equation.sufficient(&mut stepper, &bound, starts)?))
        }
        _ => (Some(Vec::new()), Some(equation.solve(&mut stepper)?)),
    };
    Ok(descent.map(|descent| Iterates { resources, bound, descent, fixpoint }))
}

impl<A: Priced + Cooperation> Visit<'_, A> {
    /// As [`iterates`], for a visit on every play. Even steps down to the goal and then stays
    /// safe. Odd steps down out of safety once it can, and until then keeps the goal out of reach.
    pub fn iterates(
        &self,
        limits: &[Option<u64>],
        (player, starts): (Player, &A::Set),
    ) -> Limited<Option<Iterates<A::Set>>> {
        let (resources, bound) = bounded(limits);
        let Some((safe, _)) = self.stages((&resources, &bound), starts)? else { return Ok(None) };
        let (descent, fixpoint) = if player == Player::Even {
            let arena = Progressing(self.arena);
            let covers = |credits: &Credits<A::Set>| starts.within(&credits.covered(&bound)?);
            let stepper = Stepper::new(&arena, &resources, self.budget);
            (descent(stepper, &self.equation(&safe)?, Some(&covers))?, Some(safe))
        } else {
            let equation = Equation::of(self.safety, self.arena.states(), bound.len())?;
            let stepper = &mut Stepper::new(self.arena, &resources, self.budget);
            if !starts.meets(&equation.sufficient(stepper, &bound, starts)?.covered(&bound)?)? {
                return iterates(self.arena, self.safety, limits, (player, starts), self.budget);
            }
            let all = descent(Stepper::new(self.arena, &resources, self.budget), &equation, None)?;
            let exact = all.as_ref().and_then(|all| all.last());
            let fixpoint = exact.map(|safe| self.after(safe, &resources)).transpose()?;
            (all, fixpoint)
        };
        Ok(descent.map(|descent| Iterates { resources, bound, descent, fixpoint }))
    }
}
