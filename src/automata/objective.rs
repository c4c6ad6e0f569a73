//! A path formula as a Boolean combination of small automata that run side by side.
//!
//! n conjuncts then cost n automata, where one automaton could need 2^n states.

use smallvec::{SmallVec, smallvec};

use super::{Automaton, Transition};

/// The kind of automata wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// Deterministic automata on non-empty finite words.
    Finite,
    /// Deterministic parity automata on infinite words.
    Infinite,
    /// Automata on infinite words that may guess, which is enough for finding one path.
    SomePath,
}

/// One automaton of an [`Objective`].
#[derive(Clone, Debug)]
pub struct Part {
    /// The automaton. It skips the first `delay.len()` letters.
    pub automaton: Automaton,
    /// One entry for each leading `X` or `WX`: whether the part holds on a finite word that ends
    /// at that position. All parts can thus share one clock.
    pub delay: Vec<bool>,
    /// On infinite words: the priorities of every run are, from some point on, all of one parity.
    pub weak: bool,
}

/// A combination of the parts' verdicts, without negation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Combination {
    /// The part with this index accepts.
    Part(usize),
    /// All hold; `true` if there are none.
    All(Vec<Combination>),
    /// One holds; `false` if there are none.
    Any(Vec<Combination>),
}

/// The automata of a path formula.
#[derive(Clone, Debug)]
pub struct Objective {
    /// The automata.
    pub parts: Vec<Part>,
    /// When the formula holds.
    pub accept: Combination,
}

impl Combination {
    /// The verdict, given that of each part.
    pub fn holds(&self, part: &impl Fn(usize) -> bool) -> bool {
        match self {
            Combination::Part(index) => part(*index),
            Combination::All(operands) => operands.iter().all(|operand| operand.holds(part)),
            Combination::Any(operands) => operands.iter().any(|operand| operand.holds(part)),
        }
    }
}

impl Objective {
    /// A part's step on a letter. `memory` has each part's state, and then the clock.
    pub fn step(&self, index: usize, memory: &[u32], holds: impl Fn(u32) -> bool) -> Transition {
        let part = &self.parts[index];
        match part.delay.get(memory[self.parts.len()] as usize) {
            Some(&accepts) => Transition { targets: smallvec![0], priority: u32::from(!accepts) },
            None => part.automaton.step(memory[index], holds).clone(),
        }
    }

    /// For each entry of `memory`, the values that it can have after a letter.
    pub fn successors(
        &self,
        memory: &[u32],
        holds: impl Fn(u32) -> bool,
    ) -> Vec<SmallVec<[u32; 2]>> {
        let horizon = self.parts.iter().map(|part| part.delay.len() as u32).max().unwrap_or(0);
        let steps = (0..self.parts.len()).map(|part| self.step(part, memory, &holds).targets);
        steps.chain([smallvec![horizon.min(memory[self.parts.len()] + 1)]]).collect()
    }
}
