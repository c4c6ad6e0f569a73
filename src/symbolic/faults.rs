//! Reachable deadlocks and overflows, and shortest traces to them.

use rustc_hash::FxHashSet;

use super::concrete::by_significance;
use super::encoding::Encoding;
use super::transitions::Overflow;
use crate::bdd::{Bdd, Bit};
use crate::games::{Fault, FaultKind, Trace};
use crate::limits::Limited;
use crate::logic::AgentId;

/// The states at each distance from the initial ones, found as far as they are needed.
struct Rings {
    rings: Vec<Bdd>,
    seen: Bdd,
}

impl Rings {
    /// The distance of the nearest state of `goal`, which has a reachable one.
    fn distance(&mut self, model: &Encoding, goal: &Bdd) -> Limited<usize> {
        let mut depth = 0;
        while !self.rings[depth].meets(goal)? {
            if depth + 1 == self.rings.len() {
                let ring = model.image(&self.rings[depth])?.and_not(&self.seen)?;
                self.seen = self.seen.or(&ring)?;
                self.rings.push(ring);
            }
            depth += 1;
        }
        Ok(depth)
    }
}

impl Encoding<'_> {
    pub(super) fn find_faults(&self, most: usize) -> Limited<Vec<Fault>> {
        let rings = &mut Rings { seen: self.initial.clone(), rings: vec![self.initial.clone()] };
        let mut faults = Vec::new();
        for agent in 0..self.system.agents.len() {
            if faults.len() == most || self.deadlocks.is_false() {
                break;
            }
            if let Some(trace) = self.trace(rings, &self.stuck(agent)?, None)? {
                faults.push(Fault { kind: FaultKind::Deadlock(AgentId(agent as u32)), trace });
            }
        }
        let most = most + faults.len();
        let mut overflows: Vec<_> = self.transitions.overflows.iter().collect();
        overflows.sort_by_key(|overflow| overflow.kind.position());
        for overflow in overflows {
            if faults.len() == most || !self.can_overflow()? {
                break;
            }
            let states = self.enabling(&overflow.when)?.and_not(&self.deadlocks)?;
            if let Some(trace) = self.trace(rings, &states, Some(&overflow.when))? {
                faults.push(Fault { kind: overflow.kind, trace });
            }
        }
        Ok(faults)
    }

    pub(super) fn can_overflow(&self) -> Limited<bool> {
        if let Some(known) = self.overflows.get() {
            return Ok(*known);
        }
        let mut found = false;
        for Overflow { when, .. } in &self.transitions.overflows {
            found =
                found || self.enabling(when)?.and_not(&self.deadlocks)?.meets(&self.reachable)?;
        }
        Ok(*self.overflows.get_or_init(|| found))
    }

    /// Of the states that are no deadlock, those with an enabled joint action that meets `when`.
    pub(super) fn enabling(&self, when: &Bdd) -> Limited<Bdd> {
        let mut states = when.restrict(&self.reachable)?;
        let support: FxHashSet<Bit> = states.support().into_iter().collect();
        for (bits, protocol) in self.layout.actions().iter().zip(&self.transitions.protocols) {
            if bits.iter().any(|bit| support.contains(bit)) {
                states = states.and_exists(protocol, &self.manager.set(bits.iter().copied()))?;
            }
        }
        Ok(states)
    }

    /// A shortest trace into `goal`, which ends with an action that meets `last` if that is given.
    fn trace(&self, rings: &mut Rings, goal: &Bdd, last: Option<&Bdd>) -> Limited<Option<Trace>> {
        if !goal.meets(&self.reachable)? {
            return Ok(None);
        }
        let mut depth = rings.distance(self, goal)?;
        let rings = &rings.rings;
        let bits = by_significance(self.layout.variables().iter().chain(self.layout.actions()));
        let mut trace = Trace { states: Vec::new(), actions: Vec::new() };
        let mut choices = rings[depth].and(goal)?;
        let mut acts = last.is_some();
        if let Some(when) = last {
            let state = self.list(&choices, 1)?.pop().unwrap_or_default();
            choices = self.with_actions(self.cube_of(&state)?, std::slice::from_ref(when))?;
        }
        while let Some(solution) = choices.solutions(&bits, 1)?.pop() {
            trace.states.push(self.state_of(&solution));
            if std::mem::replace(&mut acts, true) {
                trace.actions.push(self.joint_of(&solution, |_| true));
            }
            let Some(before) = depth.checked_sub(1) else { break };
            depth = before;
            choices = self.steps_into(&solution, &rings[depth].and_not(&self.deadlocks)?)?;
        }
        trace.states.reverse();
        trace.actions.reverse();
        Ok(Some(trace))
    }

    fn with_actions(&self, states: Bdd, constraints: &[Bdd]) -> Limited<Bdd> {
        let mut all = constraints.iter().chain(&self.transitions.protocols);
        all.try_fold(states, |so_far, constraint| so_far.and(constraint))
    }

    /// The states of `ring`, with their joint actions, that lead to the state `after`.
    fn steps_into(&self, after: &FxHashSet<Bit>, ring: &Bdd) -> Limited<Bdd> {
        let changing: FxHashSet<Bit> = self.transitions.changing.iter().copied().collect();
        let (moved, fixed): (Vec<Bit>, Vec<Bit>) =
            self.state_bits().into_iter().partition(|bit| changing.contains(bit));
        let next = self.manager.cube(moved.iter().map(|bit| (bit.next(), after.contains(bit))))?;
        let same = self.manager.cube(fixed.iter().map(|&bit| (bit, after.contains(&bit))))?;
        let updates = self.transitions.updates.iter().map(|update| update.restrict(&next));
        let steps = self.with_actions(ring.and(&same)?, &updates.collect::<Limited<Vec<_>>>()?)?;
        steps.exists(&self.manager.set(self.transitions.selector.iter().copied()))
    }
}
