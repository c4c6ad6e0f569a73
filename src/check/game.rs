//! The route for each kind of game, once its operands are sets of states.

use super::checker::Checker;
use crate::automata::Objective;
use crate::games::{Arena, Control, Engine, Priced, Product, Progressing, Set};
use crate::limits::Limited;
use crate::logic::{AgentId, Temporal};
use crate::query::{Game, Limits, Paths};
use crate::resource::{Visit, affordable, least_bound, needs};
use crate::stop::{Oversize, Stop};

/// What Even decides in a step of the game.
pub fn control<T>(game: &Game<T>) -> Control {
    let members = game.coalition().unwrap_or_default().to_vec();
    match game {
        Game::Path(..) | Game::LinearPath(_) => Control::Path,
        _ if game.limits().is_some() => Control::Paying(members),
        _ => Control::Coalition(members),
    }
}

/// The same objective, with safety narrowed to where it can be kept without a bound.
pub(super) fn narrowed<A: Arena>(
    arena: &A,
    objective: &Temporal<A::Set>,
) -> Limited<Temporal<A::Set>> {
    let Temporal::Release { ends, .. } = objective else { return Ok(objective.clone()) };
    let safe = objective.solve(arena, None)?;
    Ok(Temporal::Release { ends: ends.and(&safe)?, safe })
}

impl<E: Engine> Checker<'_, E> {
    /// A coalition's objective among all reachable states. Odd gains nothing from a state that
    /// fairness has dropped.
    pub fn on_arena(&self, objective: &Temporal<E::Set>) -> Limited<Temporal<E::Set>> {
        let Temporal::Release { ends, safe } = objective else { return Ok(objective.clone()) };
        let dropped = self.engine.reachable().minus(&self.frame.states)?;
        Ok(Temporal::Release { ends: ends.or(&dropped)?, safe: safe.or(&dropped)? })
    }

    fn enforced<A: Priced>(
        &self,
        arena: &A,
        objective: &Temporal<A::Set>,
        limits: Option<&Limits>,
        focus: Option<&A::Set>,
    ) -> Limited<A::Set> {
        match limits {
            Some(limits) => {
                affordable(arena, &narrowed(arena, objective)?, limits, focus, self.budget)
            }
            None => objective.solve(arena, focus),
        }
    }

    /// The states from which Even wins. With `focus`, only those need the right answer.
    pub fn won(&self, game: &Game<E::Set>, focus: Option<&E::Set>) -> Limited<E::Set> {
        let (control, fair) = (control(game), !self.frame.fairness.is_empty());
        match (game, game.objective()) {
            (Game::LinearPath(linear), _) if let Some(objective) = self.single(linear)? => {
                let paths = if fair { Paths::Fair } else { Paths::Infinite };
                self.won(&Game::Path(paths, objective), focus)
            }
            (Game::Parity { objective, .. }, _)
                if fair && let Some(objective) = self.single(objective)? =>
            {
                self.enforced_fairly(&control, &objective)
            }
            (Game::Path(paths, objective), _) => {
                let (ways, nothing) =
                    (self.witnesses(*paths, objective)?, self.frame.states.emptied());
                ways.iter()
                    .try_fold(nothing, |all, way| all.or(&self.witnessed(*paths, way, focus)?))
            }
            (_, Ok(objective)) => {
                let arena = self.engine.arena(&control)?;
                self.enforced(&arena, &self.on_arena(objective)?, game.limits(), focus)
            }
            (_, Err(linear)) => {
                let objective = self.translate(&control, &linear.formula)?;
                let product = self.engine.product(&control, &objective, &linear.atoms, focus)?;
                let starts = product.starts(focus.unwrap_or(&self.frame.states))?;
                product.started(&self.won_in_product(game, &product, &objective, Some(&starts))?)
            }
        }
    }

    /// The same in the product with the game's automata.
    pub(super) fn won_in_product<P: Product<Base = E::Set>>(
        &self,
        game: &Game<E::Set>,
        product: &P,
        objective: &Objective,
        focus: Option<&P::Set>,
    ) -> Limited<P::Set> {
        if !game.is_finite() {
            let (acceptance, conceded) = self.condition(&control(game), product, objective)?;
            return self.solver.solve(product, &acceptance, conceded.each_ref());
        }
        let safety = self.safety(product, objective)?;
        if !game.must_terminate() {
            return self.enforced(product, &safety, game.limits(), focus);
        }
        let finals = self.lifted_finals(product)?;
        if let Some(limits) = game.limits() {
            let safety = &narrowed(product, &safety)?;
            let won = self.visit(product, safety, &finals);
            let won = won.affordable(limits, focus.unwrap_or(&product.states()))?;
            return won.ok_or(Stop::TooLarge(Oversize::FinalCredit));
        }
        // Once a final state has come, staying safe is all that is left.
        let through = safety.solve(product, None)?;
        let ending = Temporal::Until { goal: finals.and(&through)?, through };
        match self.overflows()? {
            true => ending.solve(&Progressing(product), focus),
            false => ending.solve(product, focus),
        }
    }

    /// The duty to keep to `safety`, and to reach one of `finals` on every play.
    pub fn visit<'v, P: Priced>(
        &'v self,
        arena: &'v P,
        safety: &'v Temporal<P::Set>,
        finals: &'v P::Set,
    ) -> Visit<'v, P> {
        Visit { arena, safety, goal: finals, every_play: true, budget: self.budget }
    }

    /// The least bound on the one resource under which Even wins from all of `states`.
    pub fn least_bound(&self, game: &Game<E::Set>, states: &E::Set) -> Limited<Option<u64>> {
        let control = Control::Paying(game.coalition().unwrap_or_default().to_vec());
        let linear = match game.objective() {
            Err(linear) => linear,
            Ok(objective) => {
                let arena = self.engine.arena(&control)?;
                let needs = needs(&arena, &narrowed(&arena, objective)?, 0, self.budget)?;
                return least_bound(&needs, states);
            }
        };
        let objective = self.translate(&control, &linear.formula)?;
        let product = &self.engine.product(&control, &objective, &linear.atoms, Some(states))?;
        let safety = &narrowed(product, &self.safety(product, &objective)?)?;
        let needs = match game.must_terminate() {
            true => self.visit(product, safety, &self.lifted_finals(product)?).needs()?,
            false => needs(product, safety, 0, self.budget)?,
        };
        least_bound(&needs, &product.starts(states)?)
    }

    /// Whether the agent has, in every state with a move, an action that consumes nothing.
    pub(super) fn can_idle(&self, agent: AgentId) -> Limited<bool> {
        let control = Control::Paying(vec![agent]);
        let arena = self.engine.arena(&control)?;
        let offers = arena.offers(&arena.states(), None)?;
        let mut free = offers.iter().filter(|(cost, _)| cost.iter().all(|&amount| amount <= 0));
        let idling = free.try_fold(self.engine.deadlocks(), |all, (_, states)| all.or(states))?;
        arena.states().within(&idling)
    }
}
