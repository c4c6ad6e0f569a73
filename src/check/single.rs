//! Path formulas with at most one temporal operator, which need no automata.
//!
//! Under fairness, Odd must both spoil the formula and keep the play fair. Once the formula is
//! spoilt, that is a generalised Büchi game; and so it is for putting off a `U` for ever.

use super::checker::Checker;
use crate::games::{Arena, Control, Engine, Player, Set, recurring};
use crate::limits::Limited;
use crate::logic::{Ltl, Temporal};
use crate::query::Linear;

/// The formula's outermost operator, on infinite paths.
fn outermost(formula: &Ltl) -> Temporal<Ltl> {
    let of = |operand: &Ltl| operand.clone();
    match formula {
        Ltl::Not(operand) => outermost(operand).dual(|operand| !operand),
        Ltl::Next(target) | Ltl::WeakNext(target) => Temporal::Next(of(target)),
        Ltl::Finally(goal) => Temporal::Until { through: Ltl::Const(true), goal: of(goal) },
        Ltl::Globally(safe) => Temporal::Release { ends: Ltl::Const(false), safe: of(safe) },
        Ltl::Until(through, goal) => Temporal::Until { through: of(through), goal: of(goal) },
        Ltl::Release(ends, safe) => Temporal::Release { ends: of(ends), safe: of(safe) },
        _ => Temporal::Until { through: Ltl::Const(false), goal: of(formula) },
    }
}

impl<E: Engine> Checker<'_, E> {
    /// On infinite traces: the formula as one operator on sets, if it is no more than that.
    pub(super) fn single(&self, linear: &Linear<E::Set>) -> Limited<Option<Temporal<E::Set>>> {
        let literal = |operand: &Ltl| {
            let (operand, positive) = match operand {
                Ltl::Not(operand) => (&**operand, false),
                _ => (operand, true),
            };
            match operand {
                Ltl::Const(value) => Ok((&self.frame.states, *value == positive)),
                Ltl::Atom(atom) => Ok((&linear.atoms[*atom as usize], positive)),
                _ => Err(()),
            }
        };
        let states = |&(states, positive): &(&E::Set, bool)| match positive {
            true => Ok(states.clone()),
            false => self.not(states),
        };
        let literals = outermost(&linear.formula).try_map(literal).ok();
        literals.map(|literals| literals.try_map(states)).transpose()
    }

    /// The states from which a coalition can make all its fair outcomes satisfy the objective.
    pub(super) fn enforced_fairly(
        &self,
        control: &Control,
        objective: &Temporal<E::Set>,
    ) -> Limited<E::Set> {
        let arena = &self.engine.arena(control)?;
        let (all, nothing) = (arena.states(), self.frame.states.emptied());
        // Where Odd can reach `spoilt`, or else keep the play fair, without leaving `within`.
        let fair = |within: &E::Set, spoilt: &E::Set| {
            let even = all.minus(within)?.minus(spoilt)?;
            recurring(arena, Player::Odd, &self.frame.fairness, [&even, spoilt])
        };
        // Those of the states in which the formula is lost, from which Odd can keep the play fair.
        let spoilt = |lost: E::Set| match lost.is_empty() {
            true => Ok(lost),
            false => lost.and(&fair(&self.frame.states, &nothing)?),
        };
        match objective {
            Temporal::Next(target) => Temporal::Next(all.minus(&spoilt(self.not(target)?)?)?)
                .solve(arena, None)?
                .or(&all.minus(&self.frame.states)?),
            Temporal::Until { through, goal } => {
                let waiting = self.not(goal)?;
                all.minus(&fair(&waiting.and(through)?, &spoilt(waiting.minus(through)?)?)?)
            }
            Temporal::Release { ends, safe } => {
                let ends = all.minus(&safe.minus(ends)?)?;
                Temporal::Release { ends, safe: all.minus(&spoilt(self.not(safe)?)?)? }
                    .solve(arena, None)
            }
        }
    }
}
