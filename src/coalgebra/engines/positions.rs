//! The model-checking game, built as far as it is asked for. A position is a state and a node of
//! the closure, and Even wins it if the state satisfies the node.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Instance;
use crate::coalgebra::step::Test;
use crate::games::Player;
use crate::limits::Limited;
use crate::query::closure::{Member, MemberId};
use crate::stop::{Oversize, Stop};

/// How many Boolean operators deep labels are looked at before an operand gets a position.
const GLANCE: usize = 2;

/// How a position is played: `claimant` must win enough successors to pass the test.
pub struct Rule<'a> {
    pub claimant: Player,
    pub test: &'a Test,
    /// Positions.
    pub successors: Vec<u32>,
}

/// The positions found so far.
pub struct Positions<'a> {
    instance: &'a Instance<'a>,
    found: IndexSet<(u32, MemberId), FxBuildHasher>,
}

impl<'a> Positions<'a> {
    /// The game with the formula's position at each of `states`, and those positions.
    pub fn new(instance: &'a Instance<'a>, states: &[u32]) -> (Positions<'a>, Vec<u32>) {
        let mut positions = Positions { instance, found: IndexSet::default() };
        let roots =
            states.iter().map(|&state| positions.number(state, instance.closure.root)).collect();
        (positions, roots)
    }

    /// How many have been found.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    /// That of its fixpoint, or else 0.
    pub fn priority(&self, position: usize) -> u32 {
        match self.instance.closure[self.found[position].1] {
            Member::Fixpoint(priority, _) => priority,
            _ => 0,
        }
    }

    fn number(&mut self, state: u32, node: MemberId) -> u32 {
        self.found.insert_full((state, node)).0 as u32
    }

    /// The node's truth, if the state's labels settle it within `depth` operators.
    fn glance(&self, state: u32, node: MemberId, depth: usize) -> Option<bool> {
        let (operands, decisive) = match &self.instance.closure[node] {
            Member::Literal(atom, positive) => {
                return Some(
                    self.instance.atoms[atom.0 as usize].contains(state as usize) == *positive,
                );
            }
            Member::All(operands) if depth > 0 => (operands, false),
            Member::Any(operands) if depth > 0 => (operands, true),
            _ => return None,
        };
        let mut value = Some(!decisive);
        for &operand in operands {
            match self.glance(state, operand, depth - 1) {
                Some(found) if found == decisive => return Some(decisive),
                Some(_) => {}
                None => value = None,
            }
        }
        value
    }

    /// The position's rule. Its successors are found by this.
    pub fn expand(&mut self, position: usize) -> Limited<Rule<'a>> {
        let (instance, (state, id)) = (self.instance, self.found[position]);
        instance.budget.hold(self.count());
        instance.budget.check()?;
        if self.count() > i32::MAX as usize {
            return Err(Stop::TooLarge(Oversize::Positions));
        }
        if let Some(holds) = self.glance(state, id, GLANCE + 1) {
            let claimant = if holds { Player::Odd } else { Player::Even };
            return Ok(Rule { claimant, test: &Test::Any, successors: Vec::new() });
        }
        let node = &instance.closure[id];
        let claimant = if matches!(node, Member::All(_) | Member::Box(..)) {
            Player::Odd
        } else {
            Player::Even
        };
        if let Member::Diamond(modality, operand) | Member::Box(modality, operand) = node {
            let step = instance.steps(modality)(state as usize);
            let successors = step.successors.iter().map(|&next| self.number(next, *operand));
            return Ok(Rule { claimant, test: &step.test, successors: successors.collect() });
        }
        // An operand that the labels settle is of no use to the claimant, or the node were settled.
        let mut successors = Vec::new();
        for &operand in node.operands() {
            if matches!(node, Member::Fixpoint(..)) || self.glance(state, operand, GLANCE).is_none()
            {
                successors.push(self.number(state, operand));
            }
        }
        Ok(Rule { claimant, test: &Test::Any, successors })
    }
}
