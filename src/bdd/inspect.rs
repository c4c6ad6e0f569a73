//! Questions about a BDD: its size, its support, the number of its solutions, and the first of
//! them.
//!
//! The solutions of a node are those of its two cofactors, which are disjoint. Each level that an
//! edge skips doubles them, and a complement edge has all the others (Bryant 1986).

use fixedbitset::FixedBitSet;
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::{Bit, BitSet};
use super::edge::Edge;
use super::function::Bdd;
use super::store::Store;
use crate::limits::Limited;

/// Counts solutions over some levels.
struct Counter<'a> {
    store: &'a Store,
    /// The levels, ascending.
    levels: Vec<u32>,
    known: FxHashMap<Edge, BigUint>,
}

impl Counter<'_> {
    /// The solutions of `edge` over the levels from position `from` on.
    fn count(&mut self, edge: Edge, from: usize) -> BigUint {
        let (level, high, low) = self.store.expand(edge.regular());
        let position = self.levels.partition_point(|&other| other < level);
        let regular = if edge.is_constant() {
            BigUint::from(1u8)
        } else if let Some(known) = self.known.get(&edge.regular()) {
            known.clone()
        } else {
            let sum = self.count(high, position + 1) + self.count(low, position + 1);
            self.known.insert(edge.regular(), sum.clone());
            sum
        };
        let all = || BigUint::from(1u8) << (self.levels.len() - position);
        (if edge.is_complemented() { all() - regular } else { regular }) << (position - from)
    }
}

impl Bdd {
    fn nodes(&self) -> Vec<Edge> {
        let kernel = self.manager.kernel();
        kernel.marks.borrow_mut().reached(&kernel.store, self.edge)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes().len()
    }

    /// The bits that the function depends on, from the top down.
    pub fn support(&self) -> Vec<Bit> {
        let store = &self.manager.kernel().store;
        let mut levels = FixedBitSet::with_capacity(store.variables() as usize);
        levels.extend(self.nodes().into_iter().map(|edge| store.expand(edge).0 as usize));
        levels.ones().map(|level| Bit(store.variable_at(level as u32))).collect()
    }

    /// The exact number of solutions over `bits`, which must include the support.
    pub fn count(&self, bits: &BitSet) -> BigUint {
        let store = &self.manager.kernel().store;
        let mut levels: Vec<u32> = bits.bits().iter().map(|bit| store.level_of(bit.0)).collect();
        levels.sort_unstable();
        Counter { store, levels, known: FxHashMap::default() }.count(self.edge, 0)
    }

    /// The first solutions, up to `most`, with `bits` from the most significant; each as the set of
    /// the bits that hold. `bits` must include the support. The levels do not affect the answer.
    pub fn solutions(&self, bits: &[Bit], most: usize) -> Limited<Vec<FxHashSet<Bit>>> {
        let (mut found, mut holding) = (Vec::new(), Vec::new());
        // Each entry sets the bit at an index, after keeping so many of those that hold.
        let mut pending = Vec::new();
        let (mut rest, mut index) = (self.clone(), 0);
        while found.len() < most {
            if let Some(&bit) = bits.get(index).filter(|_| !rest.is_false()) {
                pending.push((rest.clone(), index, holding.len()));
                (rest, index) = (rest.cofactor(bit, false)?, index + 1);
                continue;
            }
            found.extend(rest.is_true().then(|| holding.iter().copied().collect()));
            let Some((before, at, kept)) = pending.pop() else { break };
            holding.truncate(kept);
            holding.push(bits[at]);
            (rest, index) = (before.cofactor(bits[at], true)?, at + 1);
        }
        Ok(found)
    }

    fn cofactor(&self, bit: Bit, value: bool) -> Limited<Bdd> {
        self.manager.make(|kernel| {
            let literal = kernel.node(kernel.store.level_of(bit.0), Edge::TRUE, Edge::FALSE)?;
            kernel.restrict(self.edge, if value { literal } else { !literal })
        })
    }

    /// The value where the bits have these values, and the others are false.
    pub fn evaluate(&self, values: impl Iterator<Item = (Bit, bool)>) -> bool {
        let (store, mut edge) = (&self.manager.kernel().store, self.edge);
        let mut holds = vec![false; store.variables() as usize];
        values.for_each(|(bit, value)| holds[bit.0 as usize] = value);
        while !edge.is_constant() {
            let (level, high, low) = store.expand(edge);
            edge = if holds[store.variable_at(level) as usize] { high } else { low };
        }
        edge == Edge::TRUE
    }
}
