//! States, joint actions and traces in the model's own words.

use std::fmt::Write;

use super::{ActionId, System, VarId};
use crate::logic::AgentId;

/// A state of a trace, and the joint action taken there, if any.
type TraceEntry<'a> = (&'a [u64], Option<&'a [Option<ActionId>]>);

impl System {
    /// Each `name = value` of `state`, but for those that `before` shares.
    pub fn values(&self, state: &[u64], before: Option<&[u64]>) -> Vec<String> {
        let changed = (0..state.len()).filter(|&i| before.is_none_or(|old| old[i] != state[i]));
        let show = |i: usize| {
            let value = self.variables[i].domain.show(state[i]);
            format!("{} = {value}", self.qualified(VarId(i as u32)))
        };
        changed.map(show).collect()
    }

    /// [`System::values`] on one line.
    pub fn changes(&self, state: &[u64], before: Option<&[u64]>) -> String {
        let values = self.values(state, before);
        if values.is_empty() { "no change".to_owned() } else { values.join(", ") }
    }

    /// The name of each agent that acts, and of its action.
    pub fn acting(&self, joint: &[Option<ActionId>]) -> impl Iterator<Item = (&str, &str)> {
        self.agents.iter().zip(joint).filter_map(|(agent, action)| {
            Some((&*agent.name, &*agent.actions[action.as_ref()?.0 as usize]))
        })
    }

    /// A joint action, or a part of one, as in `Ann: add, Bob: wait`.
    pub fn joint(&self, joint: &[Option<ActionId>]) -> String {
        let named: Vec<_> =
            self.acting(joint).map(|(who, what)| format!("{who}: {what}")).collect();
        if named.is_empty() { "no action".to_owned() } else { named.join(", ") }
    }

    /// The agents' names, with commas between them.
    pub fn names(&self, agents: &[AgentId]) -> String {
        let names: Vec<_> = agents.iter().map(|id| &*self.agents[id.0 as usize].name).collect();
        names.join(", ")
    }

    /// Indented lines, each after a line break, for the states and the action taken in each. Of
    /// more than `most` states, the two ends are shown.
    pub fn trace(&self, steps: &[TraceEntry], most: usize) -> String {
        let (mut text, hidden) = (String::new(), most / 2..steps.len().saturating_sub(most / 2));
        for (i, (state, joint)) in steps.iter().enumerate() {
            if hidden.contains(&i) {
                if i == hidden.start {
                    let _ = write!(text, "\n  ... {} states left out ...", hidden.len());
                }
                continue;
            }
            let before = i.checked_sub(1).filter(|i| !hidden.contains(i)).map(|i| steps[i].0);
            let _ = write!(text, "\n  state {i}: {}", self.changes(state, before));
            if let Some(joint) = joint {
                let _ = write!(text, "\n    then {}", self.joint(joint));
            }
        }
        text
    }
}
