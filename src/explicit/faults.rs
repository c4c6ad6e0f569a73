//! Reachable deadlocks and overflows, each with the least of the shortest traces to it.

use super::evaluate::Situation;
use super::semantics::{each_choice, each_successor};
use super::space::Space;
use crate::games::{Fault, FaultKind, Joint, Trace};
use crate::limits::Limited;
use crate::logic::AgentId;
use crate::model::System;

/// The trace to `state`, going back by the least predecessor and action. `last` is a final action.
fn trace(space: &Space, mut state: usize, last: Option<Joint>) -> Limited<Trace> {
    let (mut states, mut actions) = (vec![space.state(state)], Vec::from_iter(last));
    for distance in (0..space.distance(state)).rev() {
        let leads = |before: &usize| space.joint.successors(*before).contains(&(state as u32));
        let before = space.ring(distance).filter(leads).min_by_key(|&one| space.states.key(one));
        let (before, mut taken) =
            (before.expect("a state has been found from the ring before"), None);
        space.each_joint(before, |joint, successors| {
            if taken.is_none() && successors.contains(&(state as u32)) {
                taken = Some(joint.to_vec());
            }
        })?;
        actions.extend(taken);
        states.push(space.state(before));
        state = before;
    }
    states.reverse();
    actions.reverse();
    Ok(Trace { states, actions })
}

/// The least joint action under which the state has this overflow.
fn overflowing(
    system: &System,
    space: &Space,
    kind: FaultKind,
    index: usize,
) -> Limited<Option<Joint>> {
    let (state, mut found) = (&space.state(index), None);
    each_choice(&space.enabled(index), |actions| {
        if found.is_none() {
            let note = |other| found = found.take().or((other == kind).then(|| actions.to_vec()));
            each_successor(Situation { system, state, actions }, note, |_| Ok(()))?;
        }
        space.joint.budget().check()
    })?;
    Ok(found)
}

/// [`crate::games::Engine::faults`].
pub fn faults(system: &System, space: &Space, most: usize) -> Limited<Vec<Fault>> {
    let is_stuck = |shape, agent| space.menus.options(shape, agent).enabled == 0;
    let gets_stuck = |&agent: &usize| space.menus.shapes().any(|shape| is_stuck(shape, agent));
    let mut faults = Vec::new();
    for agent in (0..system.agents.len()).filter(gets_stuck).take(most) {
        let stuck = (0..space.states.count()).filter(|&state| is_stuck(space.shape(state), agent));
        if let Some(state) = stuck.min_by_key(|&state| space.rank(state)) {
            let kind = FaultKind::Deadlock(AgentId(agent as u32));
            faults.push(Fault { kind, trace: trace(space, state, None)? });
        }
    }
    let mut overflows = space.overflows.clone();
    overflows.sort_by_key(|(kind, _)| kind.position());
    for (kind, state) in overflows.into_iter().take(most) {
        let last = overflowing(system, space, kind, state)?;
        faults.push(Fault { kind, trace: trace(space, state, last)? });
    }
    Ok(faults)
}
