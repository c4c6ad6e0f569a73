//! The conjuncts of the transition relation: a protocol per agent, a relation per update.

use rustc_hash::FxHashMap;

use super::encode::Encoder;
use crate::bdd::{Bdd, Bit, Manager};
use crate::games::FaultKind;
use crate::limits::Limited;
use crate::logic::AgentId;
use crate::model::{ActionId, Agent, Update, Value, VarId};

/// An assignment that may leave its variable's type.
pub struct Overflow {
    pub kind: FaultKind,
    /// The states and joint actions in which it does.
    pub when: Bdd,
}

/// The model's step, in pieces.
#[derive(Default)]
pub struct Transitions {
    /// By agent: the states in which it has an action.
    pub alive: Vec<Bdd>,
    /// By agent: its enabled actions in each of those states. Elsewhere this is whatever makes it
    /// small, which keeps conditions such as "the game is over" out of the transition relation.
    pub protocols: Vec<Bdd>,
    /// Each relates a state and a joint action to the next values of some variables.
    pub updates: Vec<Bdd>,
    /// The bits that a step can change. The others need no primed in any relation.
    pub changing: Vec<Bit>,
    pub overflows: Vec<Overflow>,
    /// Whether two lines of one update can be enabled at once.
    pub overlapping: bool,
}

impl Transitions {
    pub fn new(encoder: &mut Encoder) -> Limited<Transitions> {
        let mut transitions = Transitions::default();
        for (id, agent) in (0..).map(AgentId).zip(&encoder.system.agents) {
            let protocol = protocol(encoder, id, agent)?;
            let alive =
                protocol.exists(&encoder.manager.set(encoder.layout.action(id).to_vec()))?;
            transitions.protocols.push(simplified(&protocol, &alive, u64::MAX)?);
            transitions.alive.push(alive);
            for update in &agent.updates {
                transitions.add(encoder, update)?;
            }
        }
        Ok(transitions)
    }

    /// Makes the pieces smaller, and keeps them right only in `states`.
    pub fn simplify(&mut self, states: &Bdd) -> Limited<()> {
        for piece in self.protocols.iter_mut().chain(&mut self.updates) {
            *piece = simplified(piece, states, 8 * piece.size() as u64 + 1000)?;
        }
        Ok(())
    }

    /// The disjunction of an update's guards, noting whether they overlap.
    fn union(&mut self, manager: &Manager, guards: &[Bdd]) -> Limited<Bdd> {
        if guards.len() < 2 {
            return manager.any(guards.to_vec());
        }
        let (front, back) = guards.split_at(guards.len() / 2);
        let (front, back) = (self.union(manager, front)?, self.union(manager, back)?);
        self.overlapping = self.overlapping || front.meets(&back)?;
        front.or(&back)
    }

    fn add(&mut self, encoder: &mut Encoder, update: &Update) -> Limited<()> {
        let manager = encoder.manager;
        let frames = update.variables.iter().map(|&variable| encoder.unchanged(variable));
        let frames: Vec<Bdd> = frames.collect::<Limited<_>>()?;
        let place: FxHashMap<VarId, usize> = update.variables.iter().copied().zip(0..).collect();
        let (mut guards, mut cases) = (Vec::new(), Vec::new());
        for line in &update.lines {
            let guard = encoder.condition(line.guard)?;
            let mut effects = frames.clone();
            for &(variable, value) in &line.assignments {
                let effect = encoder.assignment(variable, value)?;
                if matches!(value, Value::Number(_) | Value::SameAs(_)) {
                    let fits = effect.exists(&manager.set(encoder.layout.next(variable)))?;
                    let when = guard.and_not(&fits)?;
                    if !when.is_false() {
                        let kind = FaultKind::Overflow(line.span, variable);
                        self.overflows.push(Overflow { kind, when });
                    }
                }
                effects[place[&variable]] = effect;
            }
            cases.push(guard.and(&manager.all(effects)?)?);
            guards.push(guard);
        }
        let frame = manager.all(frames)?;
        cases.push(frame.and_not(&self.union(manager, &guards)?)?);
        let relation = manager.any(cases)?;
        if relation != frame {
            self.updates.push(relation);
            let bits = update.variables.iter().flat_map(|&v| encoder.layout.current(v));
            self.changing.extend(bits);
        }
        Ok(())
    }
}

/// The smaller of `function` and its restriction to `care`, if that can be had with `effort`.
fn simplified(function: &Bdd, care: &Bdd, effort: u64) -> Limited<Bdd> {
    let simpler = function.try_restrict(care, effort)?;
    Ok(simpler
        .filter(|new| new != function && new.size() < function.size())
        .unwrap_or_else(|| function.clone()))
}

fn protocol(encoder: &mut Encoder, id: AgentId, agent: &Agent) -> Limited<Bdd> {
    let (manager, bits) = (encoder.manager, encoder.layout.action(id));
    if agent.actions.is_empty() {
        return Ok(manager.constant(true));
    }
    let one_of = |actions: &[ActionId]| {
        let cubes = actions.iter().map(|action| manager.spells(bits.to_vec(), action.0.into()));
        manager.any(cubes.collect::<Limited<_>>()?)
    };
    let (mut guards, mut cases) = (Vec::new(), Vec::new());
    for line in &agent.protocol {
        let guard = encoder.condition(line.guard)?;
        cases.push(guard.and(&one_of(&line.actions)?)?);
        guards.push(guard);
    }
    if !agent.otherwise.is_empty() {
        cases.push(one_of(&agent.otherwise)?.and_not(&manager.any(guards)?)?);
    }
    manager.any(cases)
}
