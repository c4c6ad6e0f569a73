//! Exploring state by state, straight from the definition of a step.
//!
//! It is slow, and shares nothing with the circuits or the BDDs. So `replay` and the tests use it.

use super::evaluate::Situation;
use super::semantics::{each_choice, each_successor, enabled};
use super::space::Space;
use super::states::States;
use crate::limits::Limited;
use crate::model::{ConditionId, System};

/// Finds and ends all reachable states.
pub fn explore(system: &System, space: &mut Space) -> Limited<()> {
    let (mut keys, mut successors) = (Vec::new(), Vec::new());
    while space.joint.size() < space.states.count() {
        let (index, state) = (space.joint.size(), &space.state(space.joint.size()));
        let enabled = enabled(system, state);
        space.menus.intern(&space.menus.mask(&enabled), &mut space.menu_of)?;
        each_choice(&enabled, |actions| {
            let mut overflows = Vec::new();
            each_successor(
                Situation { system, state, actions },
                |kind| overflows.push(kind),
                |next| {
                    space.packing.pack(next.iter().copied(), &mut keys);
                    space.states.intern(&keys, &mut successors);
                    keys.clear();
                    space.poll()
                },
            )?;
            overflows.into_iter().for_each(|kind| space.overflow(kind, index));
            space.joint.add_move(successors.drain(..))
        })?;
        space.end_state();
    }
    Ok(())
}

/// The states that satisfy a condition without actions.
pub fn satisfying(system: &System, space: &Space, condition: ConditionId) -> States {
    States::such_that(space.states.count(), |state| {
        Situation { system, state: &space.state(state), actions: &[] }.holds(condition)
    })
}
