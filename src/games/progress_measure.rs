//! The set-based progress measure algorithm of Chatterjee, Dvořák, Henzinger and Svozil (2018).
//!
//! It keeps, for each rank, the set of states whose rank is at least that, and lifts whole sets
//! with one step of the arena. It works for any totally ordered measure. Ours is Jurdziński and
//! Lazić's succinct one, with quasi-polynomially many ranks. Only ranks at which the sets differ
//! are stored.
//!
//! A measure with `bits` bits finds all of a player's dominions of up to 2^`bits` states. The
//! players take turns with growing measures, since the largest one is seldom needed.

use std::collections::{BTreeMap, BTreeSet};

use super::subgame::Subgame;
use super::{Arena, Colouring, Player, Set};
use crate::limits::Limited;

/// A bit string for each of the opponent's priorities, from the highest, with `bits` bits in all.
///
/// Strings of up to k bits are ordered as the nodes of a binary tree of depth k, from left to
/// right. A string is held as its position in that order, from 1; the position's trailing zeros
/// then count the bits that are left for the next string.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Leaf(Vec<u128>),
    /// The opponent wins, or the measure is too small to tell.
    Top,
}

impl Rank {
    /// The least rank that a state may have if its successor has this one. Its priority can tell
    /// the first `depth` strings, and if `strictly`, is the opponent's and must make them grow.
    fn lift(&self, depth: usize, strictly: bool, bits: u32) -> Rank {
        let Rank::Leaf(strings) = self else { return Rank::Top };
        let mut lifted = strings[..depth].to_vec();
        if strictly {
            loop {
                let Some(last) = lifted.pop() else { return Rank::Top };
                let room = lifted.last().map_or(bits, |previous| previous.trailing_zeros());
                if last + 1 < 2 << room {
                    lifted.push(last + 1);
                    break;
                }
            }
        }
        lifted.resize(strings.len(), 1);
        Rank::Leaf(lifted)
    }
}

/// The sets of states with at least each rank, and the ranks whose set has grown.
struct Measure<S> {
    at_least: BTreeMap<Rank, S>,
    active: BTreeSet<Rank>,
}

impl<S: Set> Measure<S> {
    fn raise(&mut self, rank: Rank, states: &S) -> Limited<()> {
        let known =
            self.at_least.range(&rank..).next().map_or(states.emptied(), |(_, set)| set.clone());
        if states.within(&known)? {
            return Ok(());
        }
        let mut above = known.or(states)?;
        let mut changes = vec![(rank.clone(), Some(above.clone()))];
        for (lower, set) in self.at_least.range(..&rank).rev() {
            let grown = set.or(states)?;
            let (is_new, is_distinct) = (grown != *set, grown != above);
            if is_new || !is_distinct {
                changes.push((lower.clone(), is_distinct.then(|| grown.clone())));
            }
            if !is_new {
                break;
            }
            above = grown;
        }
        for (rank, set) in changes {
            // The higher rank with the same set is active, and lifts at least as far.
            if let Some(set) = set {
                self.at_least.insert(rank.clone(), set);
                self.active.insert(rank);
            } else {
                self.at_least.remove(&rank);
                self.active.remove(&rank);
            }
        }
        Ok(())
    }
}

/// The open states that a measure of `bits` bits shows `player` to win.
fn dominion<A: Arena>(
    arena: &A,
    game: &Subgame<A::Set>,
    layers: &[(Player, A::Set)],
    player: Player,
    bits: u32,
) -> Limited<A::Set> {
    let least =
        Rank::Leaf(vec![1; layers.iter().filter(|(favoured, _)| *favoured != player).count()]);
    let mut measure = Measure { at_least: BTreeMap::new(), active: BTreeSet::new() };
    measure.raise(least, &game.open)?;
    // The highest rank first: lower ones then have less left to lift.
    while let Some(rank) = measure.active.pop_last() {
        let top = measure.at_least.get(&Rank::Top);
        let below_top = top.map_or(Ok(game.open.clone()), |top| game.open.minus(top))?;
        let forced = game.controllable_predecessors(
            arena,
            player.opponent(),
            &measure.at_least[&rank],
            &below_top,
        )?;
        let mut depth = 0;
        for (favoured, states) in layers {
            depth += usize::from(*favoured != player);
            if forced.meets(states)? {
                measure.raise(rank.lift(depth, *favoured != player, bits), &forced.and(states)?)?;
            }
        }
    }
    measure.at_least.get(&Rank::Top).map_or(Ok(game.open.clone()), |top| game.open.minus(top))
}

/// Grants every open state to its winner.
pub fn solve<A: Arena>(
    arena: &A,
    colouring: &Colouring<A::Set>,
    game: &mut Subgame<A::Set>,
) -> Limited<()> {
    let mut bits = 0;
    while !game.open.is_empty() {
        let before = game.open.clone();
        for player in Player::BOTH {
            let won = dominion(arena, game, &game.layers(colouring)?, player, bits)?;
            game.grant(arena, player, &won, &mut None)?;
        }
        bits += u32::from(game.open == before);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Rank;

    #[test]
    fn ranks_are_the_leaves_of_the_universal_tree() {
        // With k bits and h strings there are sum over j <= k of 2^j * C(j + h - 1, j) leaves.
        for (bits, strings, leaves) in [(0, 3, 1), (3, 1, 15), (2, 2, 17), (3, 3, 111)] {
            let next = |rank: &Rank| {
                Some(rank.lift(strings, true, bits)).filter(|next| *next != Rank::Top)
            };
            let ranks: Vec<Rank> =
                std::iter::successors(Some(Rank::Leaf(vec![1; strings])), next).collect();
            assert!(ranks.is_sorted_by(|a, b| a < b));
            assert_eq!(ranks.len(), leaves);
        }
    }
}
