//! Whether automata can still accept, or must, when a player picks all further letters.
//!
//! This is a game on the automata alone. A position is their state with the priorities of the step
//! that led there. Letters that no automaton tells apart are tried once.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::Graph;
use super::states::States;
use crate::automata::Objective;
use crate::games::{Acceptance, Arena, Player, Set, Solver};
use crate::limits::{Budget, Limited};
use crate::stop::{Oversize, Stop};

/// The most letters to try, over all positions.
const MOST_LETTERS: usize = 1 << 24;

/// The state of each part and the clock, and the priority of each part's last step.
type Position = (Vec<u32>, Vec<u32>);

/// Calls `found` with the position after each letter that extends `letter`, a partial one.
fn each_letter(
    objective: &Objective,
    memory: &[u32],
    letter: &mut Vec<(u32, bool)>,
    found: &mut impl FnMut(Position) -> Limited<()>,
) -> Limited<()> {
    let open = std::cell::Cell::new(None);
    let holds = |atom: u32| {
        let known = letter.iter().find(|(other, _)| *other == atom);
        open.set(open.get().or(known.is_none().then_some(atom)));
        known.is_some_and(|(_, value)| *value)
    };
    let next = objective.successors(memory, holds).iter().map(|targets| targets[0]).collect();
    let Some(atom) = open.get() else {
        let steps = (0..objective.parts.len()).map(|part| objective.step(part, memory, holds));
        return found((next, steps.map(|step| step.priority).collect()));
    };
    for value in [false, true] {
        letter.push((atom, value));
        each_letter(objective, memory, letter, found)?;
        letter.pop();
    }
    Ok(())
}

/// For each of `memories`, whether the deterministic automata accept from there if `chooser`
/// picks the letters.
pub fn accepted(
    objective: &Objective,
    memories: &IndexSet<Vec<u32>, FxBuildHasher>,
    chooser: Player,
    solver: Solver,
    budget: &Budget,
) -> Limited<Vec<bool>> {
    let parts = objective.parts.len();
    let mut positions: IndexSet<Position, FxBuildHasher> =
        memories.iter().map(|memory| (memory.clone(), vec![0; parts])).collect();
    let (mut graph, mut letters) = (Graph::new(budget), 0);
    while let Some((memory, _)) = positions.get_index(graph.size()).cloned() {
        let mut next = Vec::new();
        each_letter(objective, &memory, &mut Vec::new(), &mut |position| {
            next.push(positions.insert_full(position).0 as u32);
            letters += 1;
            if letters > MOST_LETTERS {
                return Err(Stop::TooLarge(Oversize::FreeLetters));
            }
            budget.check()
        })?;
        next.sort_unstable();
        next.dedup();
        match chooser {
            Player::Even => next.into_iter().try_for_each(|one| graph.add_move([one]))?,
            Player::Odd => graph.add_move(next)?,
        }
        graph.end_state();
    }
    let colours = |part| Ok(States::by_priority(positions.iter().map(|(_, last)| last[part])));
    let (all, colours): (_, &dyn Fn(usize) -> _) = (graph.states(), &colours);
    let won =
        solver.solve(&graph, &Acceptance::of(objective, &all, colours)?, [&all.emptied(); 2])?;
    Ok((0..memories.len()).map(|memory| won.contains(memory)).collect())
}
