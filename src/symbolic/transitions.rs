//! The conjuncts of the transition relation: a protocol per agent, a relation per update.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::encode::Encoder;
use super::item::width;
use super::layout::Layout;
use super::tuning::Tuning;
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

/// An update that can change something.
pub struct Writer {
    /// Its places in [`Transitions::updates`].
    pub pieces: Range<usize>,
    /// The bits of its variables.
    pub bits: Vec<Bit>,
    pub may_overflow: bool,
    /// Whether two lines can be enabled at once, in some state and under some actions.
    pub overlapping: bool,
}

/// For each set of variables that lines of an update write, the steps that those lines allow.
type Branches = BTreeMap<BTreeSet<VarId>, Vec<Bdd>>;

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
    pub writers: Vec<Writer>,
    /// Hidden bits that say which lines fire, if one update is too large to be one piece.
    pub selector: Vec<Bit>,
    /// The bits that a step can change. The others need no primed copy in any relation.
    pub changing: Vec<Bit>,
    pub overflows: Vec<Overflow>,
}

impl Transitions {
    pub fn new(encoder: &mut Encoder, tuning: &Tuning) -> Limited<Transitions> {
        let mut transitions = Transitions::default();
        for (id, agent) in (0..).map(AgentId).zip(&encoder.system.agents) {
            let protocol = protocol(encoder, id, agent)?;
            let alive =
                protocol.exists(&encoder.manager.set(encoder.layout.action(id).to_vec()))?;
            transitions.protocols.push(simplified(&protocol, &alive, u64::MAX)?);
            transitions.alive.push(alive);
            for update in &agent.updates {
                transitions.add(encoder, update, tuning)?;
            }
        }
        Ok(transitions)
    }

    /// The bits that the pieces mention and no state has.
    pub fn hidden(&self, layout: &Layout) -> Vec<Bit> {
        [layout.actions().concat(), self.selector.clone()].concat()
    }

    /// Makes the pieces smaller, and keeps them right only in `states`.
    pub fn simplify(&mut self, states: &Bdd) -> Limited<()> {
        for piece in self.protocols.iter_mut().chain(&mut self.updates) {
            *piece = simplified(piece, states, 8 * piece.size() as u64 + 1000)?;
        }
        Ok(())
    }

    fn add(&mut self, encoder: &mut Encoder, update: &Update, tuning: &Tuning) -> Limited<()> {
        let manager = encoder.manager;
        let frames = update.variables.iter().map(|&id| Ok((id, encoder.unchanged(id)?)));
        let frames: FxHashMap<VarId, Bdd> = frames.collect::<Limited<_>>()?;
        let (mut guards, mut branches) = (Vec::new(), Branches::new());
        let (first_piece, first_overflow) = (self.updates.len(), self.overflows.len());
        for line in &update.lines {
            let (guard, mut effects) = (encoder.condition(line.guard)?, Vec::new());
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
                effects.push(effect);
            }
            let written = line.assignments.iter().map(|(variable, _)| *variable).collect();
            branches.entry(written).or_default().push(guard.and(&manager.all(effects)?)?);
            guards.push(guard);
        }
        let mut overlapping = false;
        let idle = !union(manager, &guards, &mut overlapping)?;
        branches.entry(BTreeSet::new()).or_default().push(idle);
        let bits = update.variables.iter().flat_map(|&id| encoder.layout.current(id));
        let bits: Vec<Bit> = bits.copied().collect();
        // A free choice among many small lines, for most of the model, is an interleaving.
        let writes: usize = branches.keys().map(BTreeSet::len).sum();
        let interleaves = overlapping
            && branches.len() > tuning.least_branches
            && writes * tuning.least_branches <= 2 * branches.len() * update.variables.len()
            && 2 * bits.len() > encoder.layout.variables().iter().map(Vec::len).sum();
        if interleaves {
            self.select(manager, update, branches, &frames)?;
        } else {
            let frame = |written: &BTreeSet<VarId>| {
                let kept = update.variables.iter().filter(|id| !written.contains(id));
                manager.all(kept.map(|id| frames[id].clone()).collect())
            };
            let cases = branches
                .into_iter()
                .map(|(written, lines)| manager.any(lines)?.and(&frame(&written)?));
            let relation = manager.any(cases.collect::<Limited<_>>()?)?;
            if relation == frame(&BTreeSet::new())? {
                return Ok(());
            }
            self.updates.push(relation);
        }
        self.changing.extend(&bits);
        let may_overflow = self.overflows.len() > first_overflow;
        self.writers.push(Writer {
            pieces: first_piece..self.updates.len(),
            bits,
            may_overflow,
            overlapping,
        });
        Ok(())
    }

    /// Adds an update as small conjuncts, with a selector that picks the branch.
    fn select(
        &mut self,
        manager: &Manager,
        update: &Update,
        branches: Branches,
        frames: &FxHashMap<VarId, Bdd>,
    ) -> Limited<()> {
        self.selector = manager.insert_bits(&vec![None; width(branches.len() as u64)]);
        let (mut cases, mut writing) = (Vec::new(), FxHashMap::<VarId, Vec<Bdd>>::default());
        for (number, (written, lines)) in (0..).zip(branches) {
            let chosen = manager.spells(self.selector.clone(), number)?;
            written.into_iter().for_each(|id| writing.entry(id).or_default().push(chosen.clone()));
            cases.push(chosen.and(&manager.any(lines)?)?);
        }
        self.updates.push(manager.any(cases)?);
        for id in &update.variables {
            self.updates
                .push(manager.any(writing.remove(id).unwrap_or_default())?.or(&frames[id])?);
        }
        Ok(())
    }
}

/// The disjunction of an update's guards, noting whether they overlap.
fn union(manager: &Manager, guards: &[Bdd], overlap: &mut bool) -> Limited<Bdd> {
    if guards.len() < 2 {
        return manager.any(guards.to_vec());
    }
    let (front, back) = guards.split_at(guards.len() / 2);
    let (front, back) = (union(manager, front, overlap)?, union(manager, back, overlap)?);
    *overlap = *overlap || front.meets(&back)?;
    front.or(&back)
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
