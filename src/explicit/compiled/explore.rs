//! Breadth-first search in batches: the menus of many states at once, and then their steps.

use super::circuit::{Circuit, Literal};
use super::idle::idle;
use super::lanes::{LANES, Plane, WORDS, each_lane, gather, has, slice};
use super::program::Program;
use super::protocols::Protocols;
use super::wiring::{Successor, Wiring};
use crate::explicit::packing::Packing;
use crate::explicit::space::Space;
use crate::explicit::states::States;
use crate::limits::Limited;
use crate::model::{ConditionId, System};
use crate::stop::Oversize;

/// Finds the successors of a batch of steps.
struct Steps {
    program: Program,
    successor: Successor,
    /// The lanes in which some update has no outcome or several.
    unusual: Literal,
    /// For each lane in use: the state and the joint action, packed.
    states: Vec<u64>,
    actions: Vec<u64>,
    /// For each state whose last step is in the batch: the lane after that step.
    ends: Vec<usize>,
    planes: Vec<Plane>,
    next: Vec<u64>,
    /// The successors of all lanes, and with unusual lanes how many each has.
    keys: Vec<u64>,
    counts: Vec<usize>,
    numbers: Vec<u32>,
}

impl Steps {
    fn new(circuit: &Circuit, successor: Successor) -> Steps {
        let Successor { bits, choices, overflows } = &successor;
        let unusual = circuit.any(choices.iter().map(|choice| choice.unusual));
        let effects = choices.iter().flat_map(|choice| &choice.effects);
        let effects = effects.flat_map(|one| one.bits.iter().map(|bit| bit.1).chain([one.enabled]));
        let flags = choices.iter().map(|one| one.unusual).chain(overflows.iter().map(|one| one.1));
        let outputs = bits.iter().copied().chain(effects).chain(flags).chain([unusual]);
        let (program, planes) = (Program::new(circuit, outputs), vec![[0; WORDS]; bits.len()]);
        let (states, actions, ends, next, keys, counts, numbers) = Default::default();
        Steps {
            program,
            successor,
            unusual,
            states,
            actions,
            ends,
            planes,
            next,
            keys,
            counts,
            numbers,
        }
    }

    /// Appends to `keys` the successors of an unusual lane: each way to pick one effect from every
    /// update that has a choice.
    fn branch(&mut self, lane: usize, space: &Space) -> Limited<()> {
        let (words, start, program) = (space.packing.words, self.keys.len(), &self.program);
        self.keys.extend_from_slice(&self.next[lane * words..][..words]);
        for choice in self.successor.choices.iter().filter(|one| program.holds(one.unusual, lane)) {
            let before = start..self.keys.len();
            for effect in choice.effects.iter().filter(|one| program.holds(one.enabled, lane)) {
                let copy = self.keys.len();
                self.keys.extend_from_within(before.clone());
                for key in self.keys[copy..].chunks_exact_mut(words) {
                    for field in &choice.fields {
                        key[field.word] ^= (key[field.word]
                            ^ self.states[lane * words + field.word])
                            & field.mask();
                    }
                    for &(bit, value) in &effect.bits {
                        key[bit / 64] &= !(1 << (bit % 64));
                        key[bit / 64] |= u64::from(program.holds(value, lane)) << (bit % 64);
                    }
                }
                if self.keys.len() / words > space.capacity.transitions / 16 {
                    return Err(Oversize::ListedTransitions.into());
                }
            }
            self.keys.drain(before);
        }
        Ok(())
    }

    /// Takes the steps of the batch, and adds them to `space`.
    fn flush(&mut self, actions: &Packing, space: &mut Space) -> Limited<()> {
        let (words, first) = (space.packing.words, space.joint.size());
        let lanes = self.states.len() / words;
        slice(&self.states, self.program.inputs(0..64 * words));
        slice(&self.actions, self.program.inputs(64 * words..64 * (words + actions.words)));
        self.program.run();
        let outputs = self.planes.iter_mut().zip(&self.successor.bits);
        outputs.for_each(|(plane, &bit)| *plane = self.program.plane(bit));
        gather(&mut self.planes, lanes, &mut self.next);
        let unusual = self.program.plane(self.unusual);
        let is_plain = each_lane(unusual, lanes).next().is_none();
        for lane in (0..lanes).filter(|_| !is_plain) {
            let start = self.keys.len();
            match has(&unusual, lane) {
                true => self.branch(lane, space)?,
                false => self.keys.extend(self.next[lane * words..][..words].iter().copied()),
            }
            self.counts.push((self.keys.len() - start) / words);
        }
        space.states.intern(if is_plain { &self.next } else { &self.keys }, &mut self.numbers);
        let (mut lane, mut numbers) = (0, self.numbers.iter());
        for (index, &end) in self.ends.iter().chain([&lanes]).enumerate() {
            if is_plain {
                space.joint.add_single_moves(&self.numbers[lane..end]);
            } else {
                for &count in &self.counts[lane..end] {
                    numbers.by_ref().take(count).for_each(|&next| space.joint.add_successor(next));
                    space.joint.end_move();
                }
            }
            lane = end;
            if index < self.ends.len() {
                space.end_state();
            }
        }
        for &(kind, overflow) in &self.successor.overflows {
            for lane in each_lane(self.program.plane(overflow), lanes) {
                space.overflow(kind, first + self.ends.partition_point(|&end| end <= lane));
            }
        }
        [&mut self.states, &mut self.actions, &mut self.keys].into_iter().for_each(Vec::clear);
        [&mut self.ends, &mut self.counts].into_iter().for_each(Vec::clear);
        self.numbers.clear();
        space.poll()
    }

    /// Adds the steps of the next state, which has these joint actions.
    #[inline]
    fn add(&mut self, mut joints: &[u64], actions: &Packing, space: &mut Space) -> Limited<()> {
        let state = space.joint.size() + self.ends.len();
        while !joints.is_empty() {
            if self.actions.len() == LANES * actions.words {
                self.flush(actions, space)?;
            }
            let room = LANES * actions.words - self.actions.len();
            let (now, later) = joints.split_at(room.min(joints.len()));
            self.actions.extend_from_slice(now);
            match space.states.key(state) {
                &[word] if actions.words == 1 => self.states.resize(self.actions.len(), word),
                key => now.chunks(actions.words).for_each(|_| self.states.extend_from_slice(key)),
            }
            joints = later;
        }
        // A division takes longer than the rest of this.
        let words = self.actions.len();
        self.ends.push(if actions.words == 1 { words } else { words / actions.words });
        Ok(())
    }
}

/// Finds and ends all reachable states.
pub fn explore(system: &System, space: &mut Space) -> Limited<()> {
    let (states, budget) = (&Packing::of_states(system), &space.joint.budget().clone());
    let actions = &Packing::new(system.agents.iter().map(|agent| agent.actions.len() as u64));
    let circuit = &Circuit::new(64 * (states.words + actions.words));
    let mut wiring = Wiring::new(circuit, system, [states, actions], budget);
    let enabled = system.agents.iter().map(|agent| wiring.protocol(agent));
    let mut bits = enabled.collect::<Limited<Vec<_>>>()?.concat();
    bits.extend(idle(circuit, system, &mut wiring)?);
    let mut protocols = Protocols::new(circuit, bits, &space.menus);
    // A model with too many joint actions fails here, before its updates are compiled.
    protocols.advance(space)?;
    let mut steps = Steps::new(circuit, wiring.successor()?);
    log::info!("compiled {} and {} gates", protocols.program.size(), steps.program.size());
    while space.joint.size() < space.states.count() {
        let state = space.joint.size() + steps.ends.len();
        if let Some(&menu) = space.menu_of.get(state) {
            steps.add(protocols.joints(menu, &space.menus, actions), actions, space)?;
        } else if state < space.states.count() {
            protocols.advance(space)?;
        } else {
            steps.flush(actions, space)?;
        }
    }
    Ok(())
}

/// The states that satisfy a condition without actions.
pub fn satisfying(system: &System, space: &Space, condition: ConditionId) -> Limited<States> {
    let (packing, size, budget) = (&space.packing, space.states.count(), space.joint.budget());
    let circuit = &Circuit::new(64 * packing.words);
    let output = Wiring::new(circuit, system, [packing, packing], budget).condition(condition)?;
    let (mut program, mut found) =
        (Program::new(circuit, [output]), fixedbitset::FixedBitSet::with_capacity(size));
    for first in (0..size).step_by(LANES) {
        budget.check()?;
        let states = first..size.min(first + LANES);
        slice(space.states.keys(states.clone()), program.inputs(0..64 * packing.words));
        program.run();
        each_lane(program.plane(output), states.len()).for_each(|lane| found.insert(first + lane));
    }
    Ok(found.into())
}
