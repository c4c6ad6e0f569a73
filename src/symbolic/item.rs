//! The things that need bits, and how many.

use crate::logic::AgentId;
use crate::model::{System, VarId};

/// The bits needed to number `size` things.
pub fn width(size: u64) -> usize {
    (u64::BITS - size.saturating_sub(1).leading_zeros()) as usize
}

/// Something that needs bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Variable(VarId),
    Action(AgentId),
}

impl Item {
    pub fn width(self, system: &System) -> usize {
        width(match self {
            Item::Variable(id) => system.variables[id.0 as usize].domain.size(),
            Item::Action(id) => system.agents[id.0 as usize].actions.len() as u64,
        })
    }
}
