//! The reachable states of a model, listed.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::evaluate::Situation;
use super::graph::{Graph, next_number};
use super::initial;
use super::product::{ExplicitProduct, Valuations};
use super::semantics::{cost, each_choice, each_successor, enabled};
use super::states::States;
use crate::automata::Objective;
use crate::games::{
    Arena, Control, Cost, Engine, Fault, FaultKind, Joint, Priced, Product, State, Trace,
};
use crate::limits::{Budget, Limited, Phase};
use crate::logic::AgentId;
use crate::model::{ActionId, ConditionId, System, VarId};

/// A model state by state.
pub struct Explicit<'a> {
    system: &'a System,
    /// In breadth-first order, so the initial states come first.
    valuations: Valuations,
    /// By state: the one that it was first reached from, or itself if it is initial.
    parents: Vec<u32>,
    /// One move for each enabled joint action, in the order of [`each_choice`].
    joint: Graph,
    /// Each fault's first state, with the joint action of an overflow.
    faults: Vec<(FaultKind, usize, Option<Joint>)>,
}

impl<'a> Explicit<'a> {
    /// Finds the reachable states.
    pub fn new(system: &'a System, budget: &Budget) -> Limited<Explicit<'a>> {
        budget.enter(Phase::Exploring);
        let (mut valuations, mut parents) = (Valuations::default(), Vec::new());
        let mut number = |valuations: &mut Valuations, state: &[u64], parent: Option<usize>| {
            if let Some(known) = valuations.get_index_of(state) {
                return Ok(known as u32);
            }
            let number = next_number(valuations.len())?;
            valuations.insert(state.into());
            parents.push(parent.map_or(number, |parent| parent as u32));
            budget.hold(valuations.len());
            budget.check().map(|()| number)
        };
        initial::each(system, budget, |state| number(&mut valuations, state, None).map(drop))?;
        let mut joint = Graph::new(budget);
        let mut faults: Vec<(FaultKind, usize, Option<Joint>)> = Vec::new();
        while let Some(state) = valuations.get_index(joint.size()).cloned() {
            let (index, enabled) = (joint.size(), enabled(system, &state));
            let mut fault = |kind, actions: Option<&[_]>| {
                if faults.iter().all(|(known, ..)| *known != kind) {
                    faults.push((kind, index, actions.map(<[_]>::to_vec)));
                }
            };
            for (agent, _) in (0..).zip(&enabled).filter(|(_, actions)| actions.is_empty()) {
                fault(FaultKind::Deadlock(AgentId(agent)), None);
            }
            each_choice(&enabled, |actions| {
                let mut successors = Vec::new();
                let situation = Situation { system, state: &state, actions };
                each_successor(
                    situation,
                    |kind| fault(kind, Some(actions)),
                    |next| {
                        successors.push(number(&mut valuations, next, Some(index))?);
                        Ok(())
                    },
                )?;
                joint.add_move(successors)
            })?;
            joint.end_state();
        }
        log::info!("found {} reachable states", joint.size());
        Ok(Explicit { system, valuations, parents, joint, faults })
    }

    /// Calls `visit` with each enabled joint action and its successors.
    fn each_joint(
        &self,
        state: usize,
        mut visit: impl FnMut(&[Option<ActionId>], &[u32]),
    ) -> Limited<()> {
        let mut moves = self.joint.moves(state);
        each_choice(&enabled(self.system, &self.valuations[state]), |actions| {
            visit(actions, moves.next().unwrap_or_default());
            self.joint.budget().check()
        })
    }

    fn trace(&self, mut state: usize, last: Option<Joint>) -> Limited<Trace> {
        let (mut states, mut actions) =
            (vec![self.valuations[state].to_vec()], Vec::from_iter(last));
        while self.parents[state] as usize != state {
            let (parent, mut taken) = (self.parents[state] as usize, None);
            self.each_joint(parent, |joint, successors| {
                if successors.contains(&(state as u32)) {
                    taken.get_or_insert_with(|| joint.to_vec());
                }
            })?;
            actions.extend(taken);
            states.push(self.valuations[parent].to_vec());
            state = parent;
        }
        states.reverse();
        actions.reverse();
        Ok(Trace { states, actions })
    }

    /// The successors of each move of the members, whose actions are the keys.
    fn grouped(&self, state: usize, members: &[AgentId]) -> Limited<BTreeMap<Joint, Vec<u32>>> {
        let mut moves: BTreeMap<Joint, Vec<u32>> = BTreeMap::new();
        self.each_joint(state, |actions, successors| {
            let own = members.iter().map(|agent| actions[agent.0 as usize]).collect();
            moves.entry(own).or_default().extend(successors);
        })?;
        Ok(moves)
    }

    fn graph(&self, control: &Control) -> Limited<Graph> {
        let mut graph = Graph::new(self.joint.budget());
        for state in 0..self.joint.size() {
            for (own, mut successors) in self.grouped(state, control.members())? {
                successors.sort_unstable();
                successors.dedup();
                match control {
                    Control::Path => {
                        successors.into_iter().try_for_each(|one| graph.add_move([one]))?
                    }
                    Control::Coalition(_) => graph.add_move(successors)?,
                    Control::Paying(agents) => {
                        let cost = cost(self.system, &self.valuations[state], agents, &own);
                        graph.add_priced_move(&cost, successors)?;
                    }
                }
            }
            graph.end_state();
        }
        Ok(graph)
    }

    fn such_that(&self, test: impl FnMut(usize) -> bool) -> States {
        States::such_that(self.joint.size(), test)
    }
}

impl Engine for Explicit<'_> {
    type Set = States;

    fn reachable(&self) -> States {
        self.joint.states()
    }

    fn initial(&self) -> States {
        self.such_that(|state| self.parents[state] as usize == state)
    }

    fn deadlocks(&self) -> States {
        self.such_that(|state| self.joint.moves(state).next().is_none())
    }

    fn overflows(&self) -> Limited<bool> {
        Ok(self.faults.iter().any(|(kind, ..)| matches!(kind, FaultKind::Overflow(..))))
    }

    fn faults(&self, most: usize) -> Limited<Vec<Fault>> {
        let mut faults = self.faults.clone();
        faults.sort_by_key(|(kind, ..)| kind.position());
        let (deadlocks, overflows) =
            faults.split_at(faults.partition_point(|fault| fault.2.is_none()));
        let shown = deadlocks.iter().take(most).chain(overflows.iter().take(most)).cloned();
        shown
            .map(|(kind, state, last)| Ok(Fault { kind, trace: self.trace(state, last)? }))
            .collect()
    }

    fn satisfying(&self, condition: ConditionId) -> Limited<States> {
        let situation = |state| Situation { system: self.system, state, actions: &[] };
        Ok(self.such_that(|state| situation(&self.valuations[state]).holds(condition)))
    }

    fn count(&self, states: &States) -> BigUint {
        states.count().into()
    }

    fn indistinguishable(&self, visible: &[VarId], states: &States) -> Limited<States> {
        let view = |state: usize| -> Vec<u64> {
            visible.iter().map(|variable| self.valuations[state][variable.0 as usize]).collect()
        };
        let views: FxHashSet<_> = states.iter().map(view).collect();
        self.joint.budget().iterate()?;
        Ok(self.such_that(|state| views.contains(&view(state))))
    }

    fn contains(&self, states: &States, state: &[u64]) -> bool {
        self.valuations.get_index_of(state).is_some_and(|index| states.contains(index))
    }

    fn singleton(&self, state: &[u64]) -> Limited<States> {
        Ok(States::of(self.joint.size(), self.valuations.get_index_of(state)))
    }

    fn list(&self, states: &States, most: usize) -> Limited<Vec<State>> {
        Ok(states.iter().take(most).map(|index| self.valuations[index].to_vec()).collect())
    }

    fn moves(
        &self,
        state: &[u64],
        control: &Control,
        aim: Option<(&Cost, &States)>,
        most: usize,
    ) -> Limited<Vec<Joint>> {
        let Some(index) = self.valuations.get_index_of(state) else { return Ok(Vec::new()) };
        let (members, mut moves) = (control.members(), self.grouped(index, control.members())?);
        if let Some((price, into)) = aim {
            let fits = |own: &Joint| {
                !matches!(control, Control::Paying(_))
                    || cost(self.system, state, members, own) == *price
            };
            moves.retain(|own, successors| {
                fits(own) && successors.iter().all(|&next| into.contains(next as usize))
            });
        }
        let spread = |own: Joint| {
            let mut joint = vec![None; self.system.agents.len()];
            members.iter().zip(own).for_each(|(agent, action)| joint[agent.0 as usize] = action);
            joint
        };
        Ok(moves.into_keys().take(most).map(spread).collect())
    }

    fn replies(
        &self,
        state: &[u64],
        choice: &Joint,
        into: Option<&States>,
        most: usize,
    ) -> Limited<Vec<(Joint, State)>> {
        let Some(index) = self.valuations.get_index_of(state) else { return Ok(Vec::new()) };
        let mut replies = BTreeMap::new();
        self.each_joint(index, |actions, successors| {
            if choice
                .iter()
                .zip(actions)
                .all(|(chosen, action)| chosen.is_none() || chosen == action)
            {
                for &next in successors
                    .iter()
                    .filter(|&&next| into.is_none_or(|into| into.contains(next as usize)))
                {
                    replies.entry(next as usize).or_insert_with(|| actions.to_vec());
                }
            }
        })?;
        Ok(replies
            .into_iter()
            .take(most)
            .map(|(next, joint)| (joint, self.valuations[next].to_vec()))
            .collect())
    }

    fn arena(&self, control: &Control) -> Limited<impl Priced<Set = States>> {
        self.graph(control)
    }

    fn product<'a>(
        &'a self,
        control: &Control,
        objective: &'a Objective,
        atoms: &[States],
        _focus: Option<&States>,
    ) -> Limited<impl Product<Base = States>> {
        ExplicitProduct::new(&self.graph(control)?, &self.valuations, objective, atoms)
    }
}
