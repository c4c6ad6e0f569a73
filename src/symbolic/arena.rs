//! One step of the model backwards, for either player.
//!
//! The sets may mention further bits, such as those of automata, which a step leaves alone.

use std::rc::Rc;

use super::encoding::Encoding;
use super::prices;
use super::relation::{Care, Definition, Relation};
use crate::bdd::{Bdd, BitSet};
use crate::games::{Arena, Control, Cost, Player, Priced, Set};
use crate::limits::Limited;
use crate::logic::AgentId;

impl Set for Bdd {
    fn and(&self, other: &Bdd) -> Limited<Bdd> {
        Bdd::and(self, other)
    }

    fn or(&self, other: &Bdd) -> Limited<Bdd> {
        Bdd::or(self, other)
    }

    fn minus(&self, other: &Bdd) -> Limited<Bdd> {
        self.and_not(other)
    }

    fn emptied(&self) -> Bdd {
        self.manager().constant(false)
    }

    fn is_empty(&self) -> bool {
        self.is_false()
    }

    fn meets(&self, other: &Bdd) -> Limited<bool> {
        Bdd::meets(self, other)
    }

    fn within(&self, other: &Bdd) -> Limited<bool> {
        Ok(!Bdd::meets(self, &!other)?)
    }
}

/// Who decides a step.
enum Turn {
    /// Even picks the successor.
    Even,
    /// Even picks the successor in these states, and Odd in the others. Such a coalition's game
    /// needs no moves, and shares its relation with every other of its kind.
    Alternating(Bdd),
    /// Both may have a say in one state. The relation picks out the enabled moves, and quantifies them.
    Concurrent(Box<Relation>),
}

/// The model as a game.
pub struct SymbolicArena {
    reachable: Bdd,
    /// Among the reachable states, those that are no deadlock.
    alive: Bdd,
    changing: BitSet,
    /// From next states to the states, and for a concurrent game the moves, that can lead there.
    backward: Rc<Relation>,
    turn: Turn,
    /// The states and moves of each cost.
    prices: Vec<(Cost, Bdd)>,
}

/// The reachable states in which one of the agents has two enabled actions.
fn choosing(model: &Encoding, agents: impl Iterator<Item = usize>) -> Limited<Bdd> {
    let (manager, mut cases) = (&model.manager, Vec::new());
    let moving = model.reachable.and_not(&model.deadlocks)?;
    for agent in agents {
        let (protocol, bits) =
            (&model.transitions.protocols[agent], &model.layout.actions()[agent]);
        let action = manager.set(bits.iter().copied());
        for &bit in bits {
            let [set, clear] = [true, false]
                .map(|value| protocol.and_exists(&manager.cube([(bit, value)])?, &action));
            cases.push(set?.and(&clear?)?.and(&moving)?);
        }
    }
    manager.any(cases)
}

/// If the players never have a say in the same state: where the coalition has.
fn own_turns(model: &Encoding, members: &[AgentId]) -> Limited<Option<Bdd>> {
    let is_member = |agent: &usize| members.binary_search(&AgentId(*agent as u32)).is_ok();
    let agents = 0..model.system.agents.len();
    let own = choosing(model, agents.clone().filter(is_member))?;
    let determined = !model.transitions.overlapping && model.transitions.overflows.is_empty();
    let alternating = own.is_false()
        || determined && !own.meets(&choosing(model, agents.filter(|a| !is_member(a)))?)?;
    Ok(alternating.then_some(own))
}

impl SymbolicArena {
    /// `other` gives the step under another control, whose relation may be shared.
    pub fn new(
        model: &Encoding,
        control: &Control,
        other: &dyn Fn(&Control) -> Limited<Rc<SymbolicArena>>,
    ) -> Limited<SymbolicArena> {
        let (manager, transitions) = (&model.manager, &model.transitions);
        let changing = manager.set(transitions.changing.iter().copied());
        let step = |backward, turn| {
            let alive = (!&model.deadlocks).restrict(&model.reachable)?;
            Ok(SymbolicArena {
                reachable: model.reachable.clone(),
                alive,
                changing: changing.clone(),
                backward,
                turn,
                prices: match control {
                    Control::Paying(agents) => prices::classes(model, agents)?,
                    _ => Vec::new(),
                },
            })
        };
        let members = control.members();
        if matches!(control, Control::Coalition(_))
            && let Some(own) = own_turns(model, members)?
        {
            return step(
                other(&Control::Path)?.backward.clone(),
                Turn::Alternating(own.restrict(&model.reachable)?),
            );
        }
        let (mut own, mut backward) = (Definition::default(), Definition::default());
        for (agent, protocol) in (0..).map(AgentId).zip(&transitions.protocols) {
            let action = model.layout.action(agent);
            if members.binary_search(&agent).is_ok() {
                own.conjuncts.guards.push(protocol.clone());
                own.inputs.extend(action);
            } else {
                backward.conjuncts.guards.push(protocol.clone());
                backward.hidden.extend(action);
            }
        }
        backward.conjuncts.effects = transitions.updates.clone();
        backward.inputs = changing.bits().iter().map(|bit| bit.next()).collect();
        backward.care =
            Some(Care { states: model.reachable.clone(), moves: own.conjuncts.guards.clone() });
        let turn = if *control == Control::Path {
            backward.conjuncts = model.forward.whole().unwrap_or(backward.conjuncts);
            Turn::Even
        } else {
            Turn::Concurrent(Box::new(Relation::new(manager, own, model.tuning.reviews)?))
        };
        // Paying changes nothing about where moves lead, so the tuned relation is shared.
        if let Control::Paying(agents) = control {
            let free = other(&Control::Coalition(agents.clone()))?;
            if matches!(free.turn, Turn::Concurrent(_)) {
                return step(free.backward.clone(), turn);
            }
        }
        step(Rc::new(Relation::new(manager, backward, model.tuning.reviews)?), turn)
    }

    /// The states, or in a concurrent game the states and moves, with a successor in `target`.
    fn hits(&self, target: &Bdd) -> Limited<Bdd> {
        if !target.meets(&self.reachable)? {
            return Ok(target.emptied());
        }
        self.backward.apply(&target.to_next(&self.changing)?)
    }

    /// The states in which `player` picks the successor, if no state is concurrent.
    fn turns_of(&self, player: Player) -> Option<Bdd> {
        let even = match &self.turn {
            Turn::Even => self.alive.manager().constant(true),
            Turn::Alternating(own) => own.clone(),
            Turn::Concurrent(_) => return None,
        };
        Some(if player == Player::Even { even } else { !even })
    }

    /// [`Arena::controllable_predecessors`] among all states. Unreachable ones get any answer.
    pub fn forced(&self, player: Player, target: &Bdd, fresh: Option<&Bdd>) -> Limited<Bdd> {
        target.manager().iterate()?;
        let forced = if let Turn::Concurrent(moves) = &self.turn {
            match player {
                Player::Even => moves.apply(&!self.hits(&!target)?)?,
                Player::Odd => !moves.apply(&!self.hits(target)?)?,
            }
        } else {
            // Where one successor is enough, the fresh states are all that matters.
            match self.turns_of(player) {
                Some(turns) if turns.is_true() => self.hits(fresh.unwrap_or(target))?,
                Some(turns) if !turns.is_false() => {
                    turns.ite(&self.hits(fresh.unwrap_or(target))?, &!self.hits(&!target)?)?
                }
                _ => !self.hits(&!target)?,
            }
        };
        if player == Player::Even { forced.and(&self.alive) } else { forced.or(&!&self.alive) }
    }

    /// The states and moves of this cost.
    pub fn costing(&self, cost: &Cost) -> Bdd {
        let class = self.prices.iter().find(|(other, _)| other == cost);
        class.map_or_else(|| self.alive.emptied(), |(_, moves)| moves.clone())
    }

    /// [`Priced::offers`]. Unreachable states get any answer.
    pub fn offered(
        &self,
        target: &Bdd,
        meeting: Option<&Bdd>,
        finish: impl Fn(Bdd) -> Limited<Bdd>,
    ) -> Limited<Vec<(Cost, Bdd)>> {
        target.manager().iterate()?;
        let Turn::Concurrent(moves) = &self.turn else { return Ok(Vec::new()) };
        let mut good = self.alive.and_not(&self.hits(&!target)?)?;
        if let Some(meeting) = meeting {
            good = good.and(&self.hits(meeting)?)?;
        }
        let offer = |(cost, class): &(Cost, Bdd)| {
            Ok((cost.clone(), finish(moves.apply(&good.and(class)?)?)?))
        };
        self.prices.iter().map(offer).collect()
    }

    /// [`crate::games::Cooperation::allow`]. Unreachable states get any answer.
    pub fn allowed(&self, keep: &Bdd, target: &Bdd) -> Limited<Bdd> {
        let kept = self.hits(&target.and(keep)?)?.and(&self.alive)?;
        match &self.turn {
            Turn::Even => Ok(kept),
            Turn::Alternating(own) => kept.and_not(&self.hits(&!keep)?.and_not(own)?),
            Turn::Concurrent(moves) => moves.apply(&kept.and_not(&self.hits(&!keep)?)?),
        }
    }
}

impl Arena for Rc<SymbolicArena> {
    type Set = Bdd;

    fn states(&self) -> Bdd {
        self.reachable.clone()
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &Bdd,
        fresh: Option<&Bdd>,
        among: &Bdd,
    ) -> Limited<Bdd> {
        self.forced(player, target, fresh)?.and(among)
    }
}

impl Priced for Rc<SymbolicArena> {
    fn offers(&self, target: &Bdd, meeting: Option<&Bdd>) -> Limited<Vec<(Cost, Bdd)>> {
        self.offered(target, meeting, |states| states.and(&self.reachable))
    }
}
