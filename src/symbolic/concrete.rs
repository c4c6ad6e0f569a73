//! Single states and joint actions: reading them out of BDDs, and the step from one state.

use rustc_hash::FxHashSet;

use super::encoding::Encoding;
use crate::bdd::{Bdd, Bit};
use crate::games::{Joint, State};
use crate::limits::Limited;
use crate::logic::AgentId;
use crate::model::ActionId;

/// The bits that hold in a solution.
pub type Solution = FxHashSet<Bit>;

fn number(bits: &[Bit], solution: &Solution) -> u64 {
    bits.iter().rev().fold(0, |number, bit| number << 1 | u64::from(solution.contains(bit)))
}

/// The values of the bits that spell these numbers.
pub fn spelling<'a>(
    registers: &'a [Vec<Bit>],
    numbers: impl Iterator<Item = u64> + 'a,
) -> impl Iterator<Item = (Bit, bool)> + 'a {
    registers.iter().zip(numbers).flat_map(|(bits, number)| {
        (0..).zip(bits).map(move |(i, &bit)| (bit, number >> i & 1 != 0))
    })
}

/// The bits of these numbers, from the most significant of the first.
pub fn by_significance<'a>(registers: impl IntoIterator<Item = &'a Vec<Bit>>) -> Vec<Bit> {
    registers.into_iter().flat_map(|bits| bits.iter().rev().copied()).collect()
}

impl Encoding<'_> {
    pub(super) fn state_of(&self, solution: &Solution) -> State {
        self.layout.variables().iter().map(|bits| number(bits, solution)).collect()
    }

    /// The actions of the agents that `acts` accepts.
    pub(super) fn joint_of(&self, solution: &Solution, acts: impl Fn(AgentId) -> bool) -> Joint {
        let agents = (0..).map(AgentId).zip(&self.system.agents);
        let action = |id| ActionId(number(self.layout.action(id), solution) as u32);
        agents
            .map(|(id, agent)| (acts(id) && !agent.actions.is_empty()).then(|| action(id)))
            .collect()
    }

    /// The first states of a set, up to `most`.
    pub(super) fn list(&self, states: &Bdd, most: usize) -> Limited<Vec<State>> {
        let solutions = states.solutions(&by_significance(self.layout.variables()), most)?;
        Ok(solutions.iter().map(|solution| self.state_of(solution)).collect())
    }

    pub(super) fn cube_of(&self, state: &[u64]) -> Limited<Bdd> {
        self.manager.cube(spelling(self.layout.variables(), state.iter().copied()))
    }

    /// Relates the joint actions that are enabled in the state to their successors, which are
    /// in present bits. Also gives those actions alone. The state is no deadlock.
    fn step_from(&self, state: &[u64]) -> Limited<(Bdd, Bdd)> {
        let (manager, cube) = (&self.manager, self.cube_of(state)?);
        let at = |pieces: &[Bdd]| {
            manager.all(pieces.iter().map(|piece| piece.restrict(&cube)).collect::<Limited<_>>()?)
        };
        let enabled = at(&self.transitions.protocols)?;
        let fixed = cube.exists(&manager.set(self.transitions.changing.iter().copied()))?;
        let selector = manager.set(self.transitions.selector.iter().copied());
        let step = at(&self.transitions.updates)?.and_exists(&enabled, &selector)?;
        let step = step.to_current(&self.primed)?;
        Ok((step.and(&fixed)?, enabled))
    }

    /// [`crate::games::Engine::moves`]. `aim` has the states and moves of the cost, and the set.
    pub(super) fn find_moves(
        &self,
        state: &[u64],
        members: &[AgentId],
        aim: Option<(Option<Bdd>, Bdd)>,
        most: usize,
    ) -> Limited<Vec<Joint>> {
        let cube = self.cube_of(state)?;
        if cube.meets(&self.deadlocks)? {
            return Ok(Vec::new());
        }
        let others = (0..self.system.agents.len() as u32)
            .map(AgentId)
            .filter(|agent| !members.contains(agent));
        let hidden = self.manager.set(
            others.flat_map(|agent| self.layout.action(agent).to_vec()).chain(self.state_bits()),
        );
        let (step, enabled) = self.step_from(state)?;
        let mut moves = enabled.exists(&hidden)?;
        if let Some((priced, into)) = aim {
            moves = moves.and_not(&step.and_exists(&!into, &hidden)?)?;
            if let Some(priced) = priced {
                moves = moves.and(&priced.restrict(&cube)?)?;
            }
        }
        let bits =
            by_significance(members.iter().map(|agent| &self.layout.actions()[agent.0 as usize]));
        let solutions = moves.solutions(&bits, most)?;
        Ok(solutions
            .iter()
            .map(|solution| self.joint_of(solution, |agent| members.contains(&agent)))
            .collect())
    }

    /// [`crate::games::Engine::replies`].
    pub(super) fn find_replies(
        &self,
        state: &[u64],
        choice: &Joint,
        into: Option<&Bdd>,
        most: usize,
    ) -> Limited<Vec<(Joint, State)>> {
        let (mut step, actions) = (self.step_from(state)?.0, self.layout.actions());
        let chosen = (0..actions.len()).filter_map(|i| Some((i, u64::from(choice[i]?.0))));
        let chosen = chosen.flat_map(|(i, action)| spelling(&actions[i..=i], [action].into_iter()));
        step = step.and(&self.manager.cube(chosen)?)?;
        if let Some(into) = into {
            step = step.and(into)?;
        }
        let (action_bits, mut replies) = (by_significance(actions), Vec::new());
        let successors = step.exists(&self.manager.set(action_bits.clone()))?;
        for solution in successors.solutions(&by_significance(self.layout.variables()), most)? {
            let next = self.state_of(&solution);
            let joints = step.restrict(&self.cube_of(&next)?)?.solutions(&action_bits, 1)?;
            replies.extend(joints.first().map(|joint| (self.joint_of(joint, |_| true), next)));
        }
        Ok(replies)
    }
}
