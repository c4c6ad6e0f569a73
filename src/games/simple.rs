//! The objectives that attractors solve: one step, reachability and safety.
//!
//! `X T` is `Pre(T)`, and `A U B` is `mu Z. B or (A and Pre(Z))`, Even's attractor. `A R B` is
//! `nu Z. B and (A or Pre(Z))`, which by determinacy is what Odd cannot attract out of `B`
//! (Alur, Henzinger and Kupferman 2002).

use super::arena::{Arena, Cooperation, Cost, Player, Priced, Set};
use super::attractor::Attractor;
use crate::limits::Limited;
use crate::logic::Temporal;

impl<S: Set> Temporal<S> {
    /// The states from which Even can enforce it. With `focus`, only those need the right answer.
    pub fn solve(&self, arena: &impl Arena<Set = S>, focus: Option<&S>) -> Limited<S> {
        match self {
            Temporal::Next(target) => {
                arena.controllable_predecessors(Player::Even, target, None, &arena.states())
            }
            Temporal::Until { through, goal } => {
                Attractor { player: Player::Even, goal, through, focus }.solve(arena)
            }
            Temporal::Release { ends, safe } => {
                let (goal, through) = (&arena.states().minus(safe)?, &safe.minus(ends)?);
                safe.minus(&Attractor { player: Player::Odd, goal, through, focus }.solve(arena)?)
            }
        }
    }
}

/// An arena without the moves that have no successor, since those reach nothing.
pub struct Progressing<'a, A>(pub &'a A);

impl<A: Cooperation> Arena for Progressing<'_, A> {
    type Set = A::Set;

    fn states(&self) -> A::Set {
        self.0.states()
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &A::Set,
        _: Option<&A::Set>,
        among: &A::Set,
    ) -> Limited<A::Set> {
        let even = |target: &A::Set| self.0.allow(target, target);
        match player {
            Player::Even => among.and(&even(target)?),
            Player::Odd => among.minus(&even(&self.states().minus(target)?)?),
        }
    }
}

impl<A: Cooperation + Priced> Priced for Progressing<'_, A> {
    fn offers(&self, target: &A::Set, meeting: Option<&A::Set>) -> Limited<Vec<(Cost, A::Set)>> {
        self.0.offers(target, meeting.or(Some(target)))
    }
}
