//! A player's attractor: `mu Z. goal or (through and Pre(Z))`.
//!
//! A state that enters in round n can force one of an earlier round, so the goal comes within n
//! steps; from any other, the opponent can keep out for ever (Zielonka 1998).

use super::{Arena, Piece, Player, Set};
use crate::limits::Limited;

/// The question from where a player can force a visit to `goal`, staying in `through` until then.
pub struct Attractor<'a, S> {
    /// Who wants to get there.
    pub player: Player,
    /// The states to reach.
    pub goal: &'a S,
    /// The states that the play may pass.
    pub through: &'a S,
    /// If given, only these states need the right answer, which may end the search early.
    pub focus: Option<&'a S>,
}

impl<S: Set> Attractor<'_, S> {
    /// The answer, `goal` included.
    pub fn solve(&self, arena: &impl Arena<Set = S>) -> Limited<S> {
        self.record(arena, None)
    }

    /// The same, adding the player's strategy to `pieces`.
    pub fn record(
        &self,
        arena: &impl Arena<Set = S>,
        mut pieces: Option<&mut Vec<Piece<S>>>,
    ) -> Limited<S> {
        // A strategy is read from the rounds.
        if pieces.is_none()
            && let Some(won) =
                arena.attractor(self.player, [self.goal, self.through], self.focus)?
        {
            return Ok(won);
        }
        let mut won = self.goal.clone();
        let mut open = self.through.minus(&won)?;
        let mut fresh = None;
        while self.focus.map_or(Ok(!open.is_empty()), |focus| focus.meets(&open))? {
            let gained =
                arena.controllable_predecessors(self.player, &won, fresh.as_ref(), &open)?;
            if gained.is_empty() {
                break;
            }
            if let Some(pieces) = &mut pieces {
                pieces.push(Piece::Force { from: gained.clone(), into: won.clone() });
            }
            won = won.or(&gained)?;
            open = open.minus(&gained)?;
            fresh = Some(gained);
        }
        Ok(won)
    }
}
