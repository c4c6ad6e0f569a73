//! What is left of an arena once some states have been decided.
//!
//! Moves are not states here, so a subgame cannot simply drop them. It is given by what each
//! player has been granted: a step into that counts as a success for the player, which is the
//! same as removing the moves that the attractors would have taken.

use super::{Arena, Attractor, Colouring, Piece, Player, Set};
use crate::limits::Limited;

/// The states that are still open, and for each player those already theirs.
#[derive(Clone)]
pub struct Subgame<S> {
    pub open: S,
    granted: [S; 2],
}

/// For each player, the pieces of a strategy, if they are wanted.
pub type Record<S> = Option<[Vec<Piece<S>>; 2]>;

impl<S: Set> Subgame<S> {
    /// The arena without `conceded`, and without dead ends: every open state has a way on.
    pub fn new(
        arena: &impl Arena<Set = S>,
        conceded: [&S; 2],
        record: &mut Record<S>,
    ) -> Limited<Subgame<S>> {
        let open = arena.states().minus(conceded[0])?.minus(conceded[1])?;
        let mut game = Subgame { open, granted: conceded.map(Clone::clone) };
        for player in Player::BOTH {
            game.grant(arena, player, &conceded[0].emptied(), record)?;
        }
        Ok(game)
    }

    pub fn granted(&self, player: Player) -> &S {
        &self.granted[player as usize]
    }

    /// Grants `player` the `states`, and all from which they can force a visit to what is theirs.
    pub fn grant(
        &mut self,
        arena: &impl Arena<Set = S>,
        player: Player,
        states: &S,
        record: &mut Record<S>,
    ) -> Limited<()> {
        let goal = &self.granted(player).or(states)?;
        let pieces = record.as_mut().map(|record| &mut record[player as usize]);
        let won =
            Attractor { player, goal, through: &self.open, focus: None }.record(arena, pieces)?;
        self.open = self.open.minus(&won)?;
        self.granted[player as usize] = won;
        Ok(())
    }

    /// Grants `player` all that is open.
    pub fn close(&mut self, player: Player) -> Limited<()> {
        self.granted[player as usize] = self.granted(player).or(&self.open)?;
        self.open = self.open.emptied();
        Ok(())
    }

    /// The states of `among` from which `player` can force `target`, within the subgame.
    pub fn controllable_predecessors(
        &self,
        arena: &impl Arena<Set = S>,
        player: Player,
        target: &S,
        among: &S,
    ) -> Limited<S> {
        arena.controllable_predecessors(player, &target.or(self.granted(player))?, None, among)
    }

    /// The open states by priority, highest first, with neighbours of one parity merged.
    pub fn layers(&self, colouring: &Colouring<S>) -> Limited<Vec<(Player, S)>> {
        let mut layers: Vec<(Player, S)> = Vec::new();
        for (priority, states) in colouring {
            let (favoured, states) = (Player::of_priority(*priority), states.and(&self.open)?);
            match layers.last_mut() {
                _ if states.is_empty() => {}
                Some((last, all)) if *last == favoured => *all = all.or(&states)?,
                _ => layers.push((favoured, states)),
            }
        }
        Ok(layers)
    }
}
