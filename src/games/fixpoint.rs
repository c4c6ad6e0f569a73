//! The nested fixpoint formula of a parity game, evaluated by distraction fixpoint iteration
//! (van Dijk and Rubbens 2019).
//!
//! Each state is first taken to be won by the player that its priority favours. A state that one
//! step shows to be otherwise is a *distraction*, and restarts the lower priorities. Those of
//! their states that the distraction cannot change are frozen instead of restarted.

use super::subgame::Subgame;
use super::{Arena, Colouring, Player, Set};
use crate::limits::Limited;

/// Grants every open state to its winner.
pub fn solve<A: Arena>(
    arena: &A,
    colouring: &Colouring<A::Set>,
    game: &mut Subgame<A::Set>,
) -> Limited<()> {
    let mut layers = game.layers(colouring)?;
    layers.reverse();
    let nothing = game.open.emptied();
    // By layer: the states below it, and those that it has frozen.
    let (mut below, mut frozen_by) = (Vec::new(), vec![nothing.clone(); layers.len()]);
    let (mut seen, mut favouring_even) = (nothing.clone(), nothing.clone());
    for (favoured, states) in &layers {
        below.push(seen.clone());
        seen = seen.or(states)?;
        if *favoured == Player::Even {
            favouring_even = favouring_even.or(states)?;
        }
    }
    let (mut even, mut frozen, mut layer) = (favouring_even.clone(), nothing.clone(), 0);
    while let Some((favoured, states)) = layers.get(layer) {
        let odd = game.open.minus(&even)?;
        let (own, theirs) = if *favoured == Player::Even { (&even, &odd) } else { (&odd, &even) };
        let doubtful = states.and(own)?.minus(&frozen)?;
        let distractions = match doubtful.is_empty() {
            true => doubtful,
            false => {
                game.controllable_predecessors(arena, favoured.opponent(), theirs, &doubtful)?
            }
        };
        if distractions.is_empty() {
            frozen = frozen.minus(&std::mem::replace(&mut frozen_by[layer], nothing.clone()))?;
            layer += 1;
            continue;
        }
        let lower = below[layer].minus(&frozen)?;
        let (kept, restarted) = (lower.and(theirs)?, lower.and(own)?);
        frozen_by[layer] = frozen_by[layer].or(&kept)?;
        frozen = frozen.or(&kept)?;
        even = even.minus(&restarted)?.or(&restarted.and(&favouring_even)?)?;
        even = if *favoured == Player::Even {
            even.minus(&distractions)?
        } else {
            even.or(&distractions)?
        };
        layer = 0;
    }
    game.grant(arena, Player::Even, &even, &mut None)?;
    game.close(Player::Odd)
}
