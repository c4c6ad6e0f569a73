//! `E` of one temporal operator, by the fixpoints of CTL (Clarke, Emerson and Sistla 1986).
//!
//! A finite witness counts if its last state has a path of the kind asked for. An infinite one
//! under fairness is a one-player game with a generalised Büchi condition (Emerson and Lei 1986).

use super::checker::Checker;
use crate::games::{Arena, Control, Engine, Player, Set, recurring};
use crate::limits::Limited;
use crate::logic::Temporal;
use crate::query::Paths;

impl<E: Engine> Checker<'_, E> {
    /// The states from which one of `paths` goes on.
    pub fn lasting(&self, paths: Paths) -> Limited<E::Set> {
        let states = &self.frame.states;
        if paths != Paths::Infinite || self.engine.deadlocks().is_empty() && !self.overflows()? {
            return Ok(states.clone());
        }
        if let Some(known) = self.frame.endless.get() {
            return Ok(known.clone());
        }
        let always = Temporal::Release { ends: states.emptied(), safe: states.clone() };
        let endless = self.witnessed(Paths::Any, &always, None)?;
        Ok(self.frame.endless.get_or_init(|| endless).clone())
    }

    /// The states with a fair path that stays in `safe`.
    pub(super) fn fair_paths(&self, safe: &E::Set) -> Limited<E::Set> {
        let arena = self.engine.arena(&Control::Path)?;
        let conceded = [&safe.emptied(), &arena.states().minus(safe)?];
        recurring(&arena, Player::Even, &self.frame.fairness, conceded)
    }

    /// The ways in which one of `paths` can satisfy the objective: each is an `X`, a `U` or a `G`.
    pub fn witnesses(
        &self,
        paths: Paths,
        objective: &Temporal<E::Set>,
    ) -> Limited<Vec<Temporal<E::Set>>> {
        let lasting = |states: &E::Set| states.and(&self.lasting(paths)?);
        Ok(match objective {
            Temporal::Next(target) => vec![Temporal::Next(lasting(target)?)],
            Temporal::Until { through, goal } => {
                vec![Temporal::Until { through: through.clone(), goal: lasting(goal)? }]
            }
            Temporal::Release { ends, .. } if ends.is_empty() => vec![objective.clone()],
            Temporal::Release { ends, safe } => vec![
                Temporal::Until { through: safe.clone(), goal: lasting(&ends.and(safe)?)? },
                Temporal::Release { ends: ends.emptied(), safe: safe.clone() },
            ],
        })
    }

    /// The states with a path that is this one of [`Checker::witnesses`].
    pub fn witnessed(
        &self,
        paths: Paths,
        way: &Temporal<E::Set>,
        focus: Option<&E::Set>,
    ) -> Limited<E::Set> {
        match way {
            Temporal::Release { safe, .. } if paths == Paths::Fair => self.fair_paths(safe),
            _ => way.solve(&self.engine.arena(&Control::Path)?, focus),
        }
    }
}
