//! Attractors on a graph, in time linear in its size.
//!
//! A state that can force the states won so far is won, in whatever order the states are looked at.
//! Sweeps from the last state to the first need no predecessors, and settle most of a game that
//! only moves forward. When they stop paying, counters of what each move and state still lacks find
//! the rest (Beeri and Bernstein 1979; Liu and Smolka 1998).

use fixedbitset::FixedBitSet;

use super::graph::Graph;
use super::states::States;
use crate::games::{Player, Set};
use crate::limits::Limited;

/// Sweeps go on while each wins one in so many of the open states.
const LEAST_GAIN: usize = 8;

/// So many sweeps are tried whatever they gain, before a graph gets its predecessors.
const FIRST_SWEEPS: usize = 3;

/// [`crate::games::Arena::attractor`].
pub fn attractor(
    graph: &Graph,
    player: Player,
    [goal, through]: [&States; 2],
    focus: Option<&States>,
) -> Limited<States> {
    let (mut won, open) = (goal.bits().clone(), through.minus(goal)?);
    let wanted = focus.map(|focus| focus.and(&open)).transpose()?;
    let mut open: Vec<u32> = open.bits().ones().rev().map(|state| state as u32).collect();
    for sweep in 1.. {
        if wanted.as_ref().is_some_and(|wanted| wanted.bits().is_subset(&won)) {
            break;
        }
        graph.budget().iterate()?;
        let before = open.len();
        open.retain(|&state| {
            let forces = graph.forces(player, state as usize, |next| won.contains(next));
            if forces {
                won.insert(state as usize);
            }
            !forces
        });
        let gained = before - open.len();
        if gained == 0 || open.is_empty() {
            break;
        } else if gained * LEAST_GAIN < before && (sweep >= FIRST_SWEEPS || graph.has_backward()) {
            count_down(graph, player, &open, &mut won)?;
            break;
        }
    }
    Ok(won.into())
}

/// Adds to `won` those of `open` that are attracted to it.
fn count_down(graph: &Graph, player: Player, open: &[u32], won: &mut FixedBitSet) -> Limited<()> {
    // By move: the successors that must still be won. By state: the moves that must still be complete.
    let (mut lacking, mut left) = (vec![0u32; graph.move_count()], vec![0u32; graph.size()]);
    let (backward, mut fresh) = (graph.backward(), Vec::new());
    for &state in open {
        let (numbers, mut complete) = (graph.move_numbers(state as usize), 0);
        let needed = if player == Player::Even { 1 } else { numbers.len() };
        for (number, successors) in numbers.zip(graph.moves(state as usize)) {
            let hits = successors.iter().filter(|&&next| won.contains(next as usize)).count();
            let needed = if player == Player::Even { successors.len() } else { 1 };
            lacking[number] = needed.saturating_sub(hits) as u32;
            complete += usize::from(hits >= needed);
        }
        left[state as usize] = needed.saturating_sub(complete) as u32;
        fresh.extend((complete >= needed).then_some(state));
    }
    let mut done = 0;
    while let Some(&state) = fresh.get(done) {
        won.insert(state as usize);
        for &number in backward.moves_into(state as usize) {
            let count = &mut lacking[number as usize];
            let completes = *count == 1;
            *count = count.saturating_sub(1);
            if completes {
                let owner = backward.owners[number as usize];
                let count = &mut left[owner as usize];
                fresh.extend((*count == 1).then_some(owner));
                *count = count.saturating_sub(1);
            }
        }
        done += 1;
        if done % 4096 == 0 {
            graph.budget().check()?;
        }
    }
    Ok(())
}
