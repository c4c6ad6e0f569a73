//! The step of an interleaved model, as a disjunction of events that each change a few bits.
//!
//! Where one choice decides who moves, the relation is the union of its cofactors by that choice,
//! and a cofactor need not mention the bits that it leaves alone (Burch, Clarke and Long 1991).
//! The states that some path reaches are the least set that is closed under each event, in
//! whatever order they are applied. Applying each to the result of the last is *chaining* (Roig,
//! Cortadella and Pastor 1995); its sets tend to be far smaller than those of a given distance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encode::unchanged;
use super::layout::Layout;
use super::plan::Conjuncts;
use super::sweep::Sweep;
use super::transitions::Transitions;
use super::tuning::Tuning;
use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::limits::Limited;

struct Event {
    relation: Bdd,
    changing: BitSet,
    primed: BitSet,
}

impl Event {
    fn successors(&self, states: &Bdd) -> Limited<Bdd> {
        states.and_exists(&self.relation, &self.changing)?.to_current(&self.primed)
    }

    fn predecessors(&self, states: &Bdd) -> Limited<Bdd> {
        states.to_next(&self.changing)?.and_exists(&self.relation, &self.primed)
    }
}

/// All the events of a model, those lowest in the order first.
pub struct Events {
    events: Vec<Event>,
    /// The states that are no deadlock.
    alive: Bdd,
}

/// The bits of the choice that most updates read, and the number of its values.
fn scheduler(transitions: &Transitions, layout: &Layout) -> Option<(Vec<Bit>, u64)> {
    if !transitions.selector.is_empty() {
        return Some((transitions.selector.clone(), 1 << transitions.selector.len()));
    }
    let supports: Vec<FxHashSet<Bit>> =
        transitions.updates.iter().map(|update| update.support().into_iter().collect()).collect();
    let readers = |bits: &Vec<Bit>| {
        supports.iter().filter(|read| bits.iter().any(|bit| read.contains(bit))).count()
    };
    let (readers, bits) = layout.actions().iter().map(|bits| (readers(bits), bits)).max()?;
    (!bits.is_empty() && 2 * readers > supports.len()).then(|| (bits.clone(), 1 << bits.len()))
}

impl Events {
    /// The events, if the model has small ones.
    pub fn new(
        manager: &Manager,
        transitions: &Transitions,
        layout: &Layout,
        tuning: &Tuning,
    ) -> Limited<Option<Events>> {
        let Some((choice, values)) = scheduler(transitions, layout) else { return Ok(None) };
        let hidden = transitions.hidden(layout);
        let written: FxHashSet<Bit> = transitions.changing.iter().copied().collect();
        let next: FxHashMap<Bit, Bit> = written.iter().map(|&bit| (bit.next(), bit)).collect();
        let mut events = Vec::new();
        for value in 0..values {
            let chosen = manager.spells(choice.iter().copied(), value)?;
            let (mut effects, mut changing) = (Vec::new(), written.clone());
            for update in &transitions.updates {
                let effect = update.restrict(&chosen)?;
                let bits = Vec::from_iter(
                    effect.support().iter().filter_map(|bit| next.get(bit).copied()),
                );
                if effect == unchanged(manager, &bits)? {
                    bits.iter().for_each(|bit| _ = changing.remove(bit));
                } else {
                    effects.push(effect);
                }
            }
            let mut guards = Vec::new();
            let read: FxHashSet<Bit> =
                effects.iter().flat_map(Bdd::support).chain(choice.iter().copied()).collect();
            for (bits, protocol) in layout.actions().iter().zip(&transitions.protocols) {
                if bits.iter().any(|bit| read.contains(bit)) {
                    guards.push(protocol.restrict(&chosen)?);
                }
            }
            if guards.iter().chain(&effects).any(Bdd::is_false) {
                continue;
            } else if changing.len() * 100 > written.len() * tuning.event_percent {
                return Ok(None);
            }
            let mut sweep = Sweep::new(manager, &Conjuncts { guards, effects }, &hidden)?;
            sweep.advance(manager, tuning.event_effort, 0)?;
            let Some(relation) = sweep.whole() else { return Ok(None) };
            let primed = manager.set(changing.iter().map(|bit| bit.next()));
            events.push(Event { relation, changing: manager.set(changing), primed });
        }
        events.sort_by_cached_key(|event| {
            std::cmp::Reverse(event.changing.bits().iter().map(|&bit| manager.level(bit)).max())
        });
        log::info!("the step is a choice among {} events", events.len());
        Ok(Some(Events { events, alive: manager.all(transitions.alive.clone())? }))
    }

    /// The successors of states that are no deadlock.
    pub fn successors(&self, states: &Bdd) -> Limited<Bdd> {
        let images = self.events.iter().map(|event| event.successors(states));
        states.manager().any(images.collect::<Limited<_>>()?)
    }

    /// The predecessors. Deadlocks get any answer.
    pub fn predecessors(&self, states: &Bdd) -> Limited<Bdd> {
        let images = self.events.iter().map(|event| event.predecessors(states));
        states.manager().any(images.collect::<Limited<_>>()?)
    }

    /// The states on the paths from `start`.
    pub fn descendants(&self, start: &Bdd) -> Limited<Bdd> {
        self.close(start, None, |event, states| event.successors(&states.and(&self.alive)?))
    }

    /// The states with a path within `through` to `goal`. With `focus`, only those must be right.
    pub fn ancestors(&self, goal: &Bdd, through: &Bdd, focus: Option<&Bdd>) -> Limited<Bdd> {
        let through = through.and(&self.alive)?;
        let wanted = focus.unwrap_or(&through).and(&through)?;
        self.close(goal, Some(&wanted), |event, states| event.predecessors(states)?.and(&through))
    }

    /// Adds what `step` gives until no event adds anything, or all that is `wanted` is there.
    fn close(
        &self,
        start: &Bdd,
        wanted: Option<&Bdd>,
        step: impl Fn(&Event, &Bdd) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        let (mut states, mut idle, mut index) = (start.clone(), 0, 0);
        while idle < self.events.len() && wanted.map_or(Ok(true), |all| all.meets(&!&states))? {
            start.manager().iterate()?;
            let more = states.or(&step(&self.events[index % self.events.len()], &states)?)?;
            (idle, index) = (idle + 1, index + 1);
            if more != states {
                (states, idle) = (more, 0);
            }
        }
        Ok(states)
    }
}
