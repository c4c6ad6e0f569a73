//! Zielonka's recursive algorithm, along the Zielonka tree of the acceptance condition.
//!
//! A play that meets all the priorities of a subgame has one winner. The opponent can hope only to
//! stay for ever below one of the node's children, so each child's subgame is solved without the
//! winner's attractor to the priorities above it. What the opponent wins there is a dominion, and
//! is removed; if there is none, the winner wins all by visiting the children in turn (Zielonka
//! 1998; Dziembowski, Jurdziński and Walukiewicz 1997).

use super::subgame::{Record, Subgame};
use super::{Acceptance, Arena, Phase, Piece, Set};
use crate::limits::Limited;

/// Grants every open state to its winner.
pub fn solve<A: Arena>(
    arena: &A,
    acceptance: &Acceptance<A::Set>,
    game: &mut Subgame<A::Set>,
    record: &mut Record<A::Set>,
) -> Limited<()> {
    let mut next_child = 0;
    'shrunk: while !game.open.is_empty() {
        let (winner, children) = acceptance.node(&acceptance.occurring(&game.open)?);
        let (loser, mut phases) = (winner.opponent(), Vec::new());
        // Going round spares the children that have just found nothing.
        for _ in 0..children.len() {
            let goal = acceptance.above(&children[next_child % children.len()], &game.open)?;
            next_child += 1;
            let (mut inner, mut inner_record) =
                (game.clone(), record.as_ref().map(|_| Default::default()));
            inner.grant(arena, winner, &goal, &mut inner_record)?;
            solve(arena, acceptance, &mut inner, &mut inner_record)?;
            let lost = game.open.and(inner.granted(loser))?;
            let mut pieces = inner_record.unwrap_or_default();
            if !lost.is_empty() {
                if let Some(record) = record {
                    record[loser as usize].append(&mut pieces[loser as usize]);
                }
                game.grant(arena, loser, &lost, record)?;
                continue 'shrunk;
            }
            if record.is_some() {
                phases.push(Phase { goal, pieces: std::mem::take(&mut pieces[winner as usize]) });
            }
        }
        let region = game.open.clone();
        game.close(winner)?;
        if let Some(record) = record {
            let stay = game.granted(winner).clone();
            record[winner as usize].push(match phases.is_empty() {
                true => Piece::Force { from: region, into: stay },
                false => Piece::Rounds { region, stay, phases },
            });
        }
    }
    Ok(())
}
