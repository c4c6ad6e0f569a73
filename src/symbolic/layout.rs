//! Which bits hold which variable or action.

use super::item::Item;
use super::order;
use super::tuning::OrderHeuristic;
use crate::bdd::{Bit, Manager};
use crate::logic::AgentId;
use crate::model::{System, VarId};

/// The bits of each variable and of each agent's action, least significant first.
pub struct Layout {
    variables: Vec<Vec<Bit>>,
    actions: Vec<Vec<Bit>>,
}

impl Layout {
    /// Allocates the bits, in an order taken from the model's structure.
    pub fn new(manager: &Manager, system: &System, heuristic: OrderHeuristic) -> Layout {
        let mut layout = Layout {
            variables: vec![Vec::new(); system.variables.len()],
            actions: vec![Vec::new(); system.agents.len()],
        };
        for block in order::blocks(system, heuristic) {
            // The members of a block are interleaved, with bits of equal weight together.
            let widest = block.iter().map(|item| item.width(system)).max().unwrap_or(0);
            let having = |weight| block.iter().filter(move |item| item.width(system) > weight);
            let owners: Vec<&Item> = (0..widest).rev().flat_map(having).collect();
            let bits =
                manager.add_block(owners.iter().map(|item| matches!(item, Item::Variable(_))));
            for (item, bit) in owners.into_iter().zip(bits).rev() {
                match *item {
                    Item::Variable(id) => layout.variables[id.0 as usize].push(bit),
                    Item::Action(id) => layout.actions[id.0 as usize].push(bit),
                }
            }
        }
        layout
    }

    /// The bits of a variable's present value.
    pub fn current(&self, variable: VarId) -> &[Bit] {
        &self.variables[variable.0 as usize]
    }

    /// The bits of a variable's next value.
    pub fn next(&self, variable: VarId) -> Vec<Bit> {
        self.current(variable).iter().map(|bit| bit.next()).collect()
    }

    /// The bits of an agent's action.
    pub fn action(&self, agent: AgentId) -> &[Bit] {
        &self.actions[agent.0 as usize]
    }

    /// The bits of every variable's present value, by variable.
    pub fn variables(&self) -> &[Vec<Bit>] {
        &self.variables
    }

    /// The bits of every action, by agent.
    pub fn actions(&self) -> &[Vec<Bit>] {
        &self.actions
    }
}
