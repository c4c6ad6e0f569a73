//! Reads a DFA as `mona -w` and Lydia print it.

use super::table::Table;
use super::{Flaw, excerpt, invalid, levels};
use crate::automata::machine::{Edge, Machine};
use crate::automata::size_limit::SizeLimit;
use rustc_hash::FxHashMap;

/// Where the word begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// In the initial state.
    Initial,
    /// In its only successor: MONA itself first reads a letter that is not part of the word.
    AfterDummy,
}

/// The automaton on non-empty finite words. Level `i` tests the atom `known[i]`.
pub fn read<'a>(
    text: &str,
    start: Start,
    known: &[String],
    limit: SizeLimit<'a>,
) -> Result<Machine<'a>, Flaw> {
    let mut lines = text.lines();
    let mut field = |name: &str| match lines.find_map(|line| line.strip_prefix(name)) {
        Some(rest) => Ok(rest.trim()),
        None => invalid(format!("expected `{name}` in {}", excerpt(text.trim()))),
    };
    let columns = levels(field("DFA for formula with free variables:")?.split_whitespace(), known)?;
    let initial = number(field("Initial state:")?)?;
    let mut priorities = FxHashMap::default();
    for (name, priority) in [("Accepting states:", 0), ("Rejecting states:", 1)] {
        for state in field(name)?.split_whitespace() {
            if priorities.insert(number(state)?, priority).is_some() {
                return invalid(format!("state {state} is listed twice"));
            }
        }
    }
    field("Transitions:")?;

    let mut table = Table::new(limit)?;
    let mut first = initial;
    for line in lines.map_while(|line| line.strip_prefix("State ")) {
        limit.budget.check()?;
        let (state, guard, target) = transition(line, columns.len())?;
        let Some(&priority) = priorities.get(&target) else {
            return invalid(format!("state {target} neither accepts nor rejects"));
        };
        if start == Start::AfterDummy && state == initial {
            if guard.contains(['0', '1']) {
                return invalid("the initial state reads a letter, but should be a dummy");
            }
            first = target;
        }
        let literals = columns.iter().zip(guard.bytes()).filter(|&(_, value)| value != b'X');
        let guard = table.cube(literals.map(|(&level, value)| (level, value == b'1')))?;
        table.add(state, guard, Edge { target, priority })?;
    }
    table.machine(Some(first), None)
}

/// The pieces of `0: 1X -> state 2`.
fn transition(line: &str, columns: usize) -> Result<(u32, &str, u32), Flaw> {
    if let Some((state, rest)) = line.split_once(':')
        && let Some((guard, target)) = rest.split_once("-> state")
        && let guard = guard.trim()
        && guard.len() == columns
        && guard.bytes().all(|value| b"01X".contains(&value))
    {
        return Ok((number(state)?, guard, number(target)?));
    }
    invalid(format!("malformed transition {}", excerpt(line)))
}

fn number(text: &str) -> Result<u32, Flaw> {
    text.trim().parse().or_else(|_| invalid(format!("{} is not a state", excerpt(text))))
}
