//! The automata of an objective as BDDs: a few bits each, and one clock for all their delays.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::concrete::spelling;
use super::encoding::Encoding;
use super::item::width;
use super::plan::Conjuncts;
use super::relation::{Definition, Relation};
use super::tuning::Reviews;
use crate::automata::{Automaton, Decision, Objective, Part, Transition};
use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::games::Colouring;
use crate::limits::Limited;

/// Bits for automata, by the model bit that they lie below. Each product uses them afresh.
#[derive(Default)]
pub struct Spares(RefCell<FxHashMap<Option<Bit>, Vec<Bit>>>);

impl Spares {
    /// Distinct bits for each request of an anchor and a width.
    fn take(&self, manager: &Manager, requests: &[(Option<Bit>, usize)]) -> Vec<Vec<Bit>> {
        let mut pools = self.0.borrow_mut();
        let mut used: FxHashMap<Option<Bit>, usize> = FxHashMap::default();
        let (mut ranges, mut missing, mut below) = (Vec::new(), Vec::new(), Vec::new());
        for &(anchor, width) in requests {
            let (pool, used) = (pools.entry(anchor).or_default(), used.entry(anchor).or_default());
            for _ in pool.len().max(*used)..*used + width {
                missing.push(anchor);
                below.push(pool.last().copied().or(anchor));
            }
            ranges.push((anchor, *used..*used + width));
            *used += width;
        }
        for (anchor, bit) in missing.into_iter().zip(manager.insert_bits(&below)) {
            pools.entry(anchor).or_default().push(bit);
        }
        let bits = |(anchor, range): (_, std::ops::Range<usize>)| {
            pools[&anchor][range].iter().rev().copied().collect()
        };
        ranges.into_iter().map(bits).collect()
    }
}

/// The atoms that an automaton tests.
fn read(automaton: &Automaton) -> impl Iterator<Item = usize> {
    automaton.decisions.iter().filter_map(|decision| match decision {
        Decision::Test { atom, .. } => Some(*atom as usize),
        Decision::Take(_) => None,
    })
}

/// The bits of the clock and of each part, least significant first.
#[derive(Clone)]
pub struct Registers {
    clock: Vec<Bit>,
    /// The clock stops at this value, the longest delay.
    pub horizon: u64,
    parts: Vec<Vec<Bit>>,
}

impl Registers {
    /// Places each part's bits just below the last bit that its atoms read.
    pub fn new(manager: &Manager, spares: &Spares, objective: &Objective, atoms: &[Bdd]) -> Self {
        let ends: Vec<Option<Bit>> = atoms.iter().map(|a| a.support().last().copied()).collect();
        let horizon = objective.parts.iter().map(|part| part.delay.len() as u64).max().unwrap_or(0);
        let mut requests = vec![(None, width(horizon + 1))];
        for Part { automaton, .. } in &objective.parts {
            let anchor =
                read(automaton).filter_map(|atom| ends[atom]).max_by_key(|&bit| manager.level(bit));
            requests.push((anchor, width(automaton.states.len() as u64)));
        }
        let mut parts = spares.take(manager, &requests);
        Registers { clock: parts.remove(0), horizon, parts }
    }

    /// For each of the `atoms`, a bit of some part that reads it.
    pub fn readers(&self, objective: &Objective, atoms: usize) -> Vec<Option<Bit>> {
        let mut readers = vec![None; atoms];
        for (part, bits) in objective.parts.iter().zip(&self.parts) {
            for atom in read(&part.automaton) {
                readers[atom] = readers[atom].or(bits.first().copied());
            }
        }
        readers
    }

    /// The pairs of a time and a model state that plays from `focus` can come to. Knowing the
    /// time says much about the state in a model that counts its steps.
    pub fn timeline(&self, model: &Encoding, focus: &Bdd) -> Limited<Bdd> {
        let (manager, mut states, mut layers) = (&model.manager, focus.clone(), Vec::new());
        for time in 0..self.horizon {
            layers.push(manager.spells(self.clock.clone(), time)?.and(&states)?);
            states = model.image(&states)?;
        }
        let mut frontier = states.clone();
        while !frontier.is_false() {
            frontier = model.image(&frontier)?.and_not(&states)?;
            states = states.or(&frontier)?;
        }
        layers.push(manager.spells(self.clock.clone(), self.horizon)?.and(&states)?);
        manager.any(layers)
    }

    /// The values of the bits for each part's state, followed by the clock.
    pub fn spelling(&self, memory: &[u32]) -> Vec<(Bit, bool)> {
        let registers = [self.parts.as_slice(), std::slice::from_ref(&self.clock)].concat();
        spelling(&registers, memory.iter().map(|&number| number.into())).collect()
    }

    fn bits(&self) -> Vec<Bit> {
        [self.clock.clone(), self.parts.concat()].concat()
    }
}

/// The automata, reading given sets as their atoms.
pub struct Monitor {
    /// All bits, and their values at the start.
    pub bits: BitSet,
    pub start: Bdd,
    /// The values that the bits can have.
    pub valid: Bdd,
    pub colourings: Vec<Colouring<Bdd>>,
    advance: Relation,
}

fn primed(bits: &[Bit]) -> impl Iterator<Item = Bit> {
    bits.iter().map(|bit| bit.next())
}

/// Where the automaton, in the state that `bits` spell, takes a step that `leaf` accepts.
fn steps(
    manager: &Manager,
    automaton: &Automaton,
    bits: &[Bit],
    atoms: &[Bdd],
    leaf: impl Fn(&Transition) -> Limited<Bdd>,
) -> Limited<Bdd> {
    let mut nodes: Vec<Bdd> = Vec::with_capacity(automaton.decisions.len());
    for decision in &automaton.decisions {
        nodes.push(match decision {
            Decision::Take(step) => leaf(step)?,
            Decision::Test { atom, low, high } => {
                atoms[*atom as usize].ite(&nodes[*high as usize], &nodes[*low as usize])?
            }
        });
    }
    let states = (0..).zip(&automaton.states);
    let cases =
        states.map(|(i, &root)| manager.spells(bits.to_vec(), i)?.and(&nodes[root as usize]));
    manager.any(cases.collect::<Limited<_>>()?)
}

impl Monitor {
    pub fn new(
        manager: &Manager,
        registers: &Registers,
        objective: &Objective,
        atoms: &[Bdd],
        reviews: Reviews,
    ) -> Limited<Monitor> {
        let Registers { clock, horizon, parts } = registers;
        let at = |time: u64| manager.spells(clock.clone(), time);
        let tick = |time| at(time)?.and(&manager.spells(primed(clock), (time + 1).min(*horizon))?);
        let mut relations = vec![manager.any((0..=*horizon).map(tick).collect::<Limited<_>>()?)?];
        let mut valid = vec![manager.below(clock, horizon + 1)?];
        let mut colourings = Vec::new();
        for (Part { automaton, delay, .. }, bits) in objective.parts.iter().zip(parts) {
            let waiting = manager.below(clock, delay.len() as u64)?;
            let goes = |state: u32| manager.spells(primed(bits), state.into());
            let moves = steps(manager, automaton, bits, atoms, |step| {
                manager.any(step.targets.iter().map(|&state| goes(state)).collect::<Limited<_>>()?)
            })?;
            relations.push(waiting.ite(&goes(0)?, &moves)?);
            valid.push(manager.below(bits, automaton.states.len() as u64)?);

            let mut priorities: BTreeMap<u32, Vec<Bdd>> = BTreeMap::new();
            for decision in &automaton.decisions {
                if let Decision::Take(step) = decision {
                    priorities.entry(step.priority).or_default();
                }
            }
            for (&priority, cases) in &mut priorities {
                let has = |step: &Transition| Ok(manager.constant(step.priority == priority));
                cases.push(steps(manager, automaton, bits, atoms, has)?.and_not(&waiting)?);
            }
            for (time, &holds) in (0..).zip(delay) {
                priorities.entry(u32::from(!holds)).or_default().push(at(time)?);
            }
            let classes =
                priorities.into_iter().rev().map(|(p, cases)| Ok((p, manager.any(cases)?)));
            colourings.push(classes.collect::<Limited<_>>()?);
        }
        let bits = registers.bits();
        let next: Vec<Bit> = primed(&bits).collect();
        Ok(Monitor {
            start: manager.cube(bits.iter().map(|&bit| (bit, false)))?,
            bits: manager.set(bits),
            valid: manager.all(valid)?,
            colourings,
            advance: Relation::new(
                Definition {
                    conjuncts: Conjuncts { guards: Vec::new(), effects: relations },
                    inputs: next,
                    ..Definition::default()
                },
                reviews,
            ),
        })
    }

    /// The states from which the automata can step into `after`, while the model stands still.
    pub fn before(&self, after: &Bdd) -> Limited<Bdd> {
        self.advance.apply(&after.to_next(&self.bits)?)
    }
}
