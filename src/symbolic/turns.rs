//! Games in which the players never have a say in the same state.
//!
//! There a coalition's step needs no moves: it is "some successor" in its own states, and "every
//! successor" in the others.

use super::encoding::Encoding;
use crate::bdd::{Bdd, Bit};
use crate::games::Player;
use crate::limits::Limited;
use crate::logic::AgentId;

/// With more nodes than this, a set costs more to apply than it saves.
const SIMPLE: usize = 16;

/// Who picks the successor, in the reachable states that are no deadlock.
pub struct Turns {
    even: Bdd,
    /// By player: a set that holds all successors of their states.
    after: [Bdd; 2],
}

/// Where the relation allows `bits` more than one value.
fn ambiguous(relation: &Bdd, bits: &[Bit]) -> Limited<Bdd> {
    let (manager, mut cases) = (relation.manager(), Vec::new());
    let all = manager.set(bits.iter().copied());
    for &bit in bits {
        let [set, clear] =
            [true, false].map(|value| relation.and_exists(&manager.cube([(bit, value)])?, &all));
        cases.push(set?.and(&clear?)?);
    }
    manager.any(cases)
}

/// Whether each enabled joint action in one of the states has exactly one successor.
fn is_determined(model: &Encoding, states: &Bdd) -> Limited<bool> {
    let transitions = &model.transitions;
    if model.can_overflow()? || !transitions.selector.is_empty() {
        return Ok(false);
    }
    for writer in transitions.writers.iter().filter(|writer| writer.overlapping) {
        let next: Vec<Bit> = writer.bits.iter().map(|bit| bit.next()).collect();
        let choice = ambiguous(&transitions.updates[writer.pieces.start], &next)?;
        if model.enabling(&choice)?.meets(states)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Turns {
    /// The turns of a coalition and of the others, if they take turns.
    pub fn of(model: &Encoding, members: &[AgentId]) -> Limited<Option<Turns>> {
        let (manager, moving) = (&model.manager, model.reachable.and_not(&model.deadlocks)?);
        let choosing = |agent: &AgentId| {
            ambiguous(&model.transitions.protocols[agent.0 as usize], model.layout.action(*agent))
        };
        let own = manager.any(members.iter().map(choosing).collect::<Limited<_>>()?)?;
        let exact = own.and(&moving)?;
        if exact.is_false() {
            return Ok(Some(Turns { after: [exact.clone(), !&exact], even: exact }));
        }
        let mut theirs = Vec::new();
        let agents = (0..model.system.agents.len() as u32).map(AgentId);
        for other in agents.filter(|agent| members.binary_search(agent).is_err()) {
            let choice = choosing(&other)?;
            if exact.meets(&choice)? {
                return Ok(None);
            }
            theirs.push(choice);
        }
        // A state in which nobody has a choice may go to either player.
        let even = exact.restrict(&exact.or(&manager.any(theirs)?.and(&moving)?)?)?;
        if !is_determined(model, &even.and(&moving)?)? {
            return Ok(None);
        }
        let after = |states: Bdd| -> Limited<Bdd> {
            let next = model.image(&states)?.restrict(&model.reachable)?;
            Ok(if next.size() <= SIMPLE { next } else { manager.constant(true) })
        };
        let after = [after(moving.and(&even)?)?, after(moving.and_not(&even)?)?];
        Ok(Some(Turns { even, after }))
    }

    /// The states in which the player picks the successor.
    pub fn of_player(&self, player: Player) -> Bdd {
        if player == Player::Even { self.even.clone() } else { !&self.even }
    }

    /// A set that holds all successors of the player's states.
    pub fn after(&self, player: Player) -> &Bdd {
        &self.after[player as usize]
    }
}
