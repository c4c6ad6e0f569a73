//! Generalised Büchi games: a player must meet each of some sets again and again.
//!
//! Where the player cannot force a visit to one of the sets, the opponent wins, and also in the
//! attractor of that. Once no set yields such a state, the player wins all that is left by visiting
//! the sets in turn (Emerson and Lei 1986; Chatterjee, Dvořák, Henzinger and Loitzenbauer 2016).
//! The order of the sets is free, and whoever can force an intersection can force each of its sets.

use super::subgame::Subgame;
use super::{Arena, Player, Set};
use crate::limits::Limited;

/// The numbers below `count`, by their distance round a circle from `centre`, which is last.
fn around(centre: usize, upwards: bool, count: usize) -> Vec<usize> {
    let neighbour = |rank: usize| match rank.is_multiple_of(2) == upwards {
        true => (centre + rank / 2 + 1) % count,
        false => (centre + count - rank / 2 - 1) % count,
    };
    (0..count - 1).map(neighbour).chain([centre]).collect()
}

/// The states from which `player` wins: by reaching their own of the `conceded` sets first, by
/// leaving the opponent without a choice, or by meeting each of `often` infinitely often.
pub fn recurring<A: Arena>(
    arena: &A,
    player: Player,
    often: &[A::Set],
    conceded: [&A::Set; 2],
) -> Limited<A::Set> {
    let mut game = Subgame::new(arena, conceded, &mut None)?;
    let mut unchecked: Vec<usize> = (0..often.len()).collect();
    // Sets are tried together, in batches that double for as long as that works.
    let (mut batch, mut passed, mut last) = (often.len(), 0, 0);
    while !unchecked.is_empty() && !game.open.is_empty() {
        let sets = &unchecked[..batch.min(unchecked.len())];
        let goal = sets.iter().try_fold(game.open.clone(), |goal, &set| goal.and(&often[set]))?;
        let mut attempt = game.clone();
        if !goal.is_empty() {
            attempt.grant(arena, player, &goal, &mut None)?;
        }
        if attempt.open.is_empty() {
            passed += unchecked.drain(..sets.len()).len();
        } else if let [set] = *sets {
            game.grant(arena, player.opponent(), &attempt.open, &mut None)?;
            // A loss tends to spread from one agent to the next, and their sets are neighbours.
            let upwards = (set + often.len() - last) % often.len() <= often.len() / 2;
            (unchecked, passed, last) = (around(set, upwards, often.len()), 0, set);
        } else {
            passed = 0;
        }
        batch = passed.max(1);
    }
    game.granted(player).or(&game.open)
}
