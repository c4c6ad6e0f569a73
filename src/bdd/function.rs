//! A Boolean function that keeps its nodes alive.

use super::bits::BitSet;
use super::edge::Edge;
use super::kernel::{Kernel, Made};
use super::manager::Manager;
use crate::arithmetic::Boolean;
use crate::limits::Limited;
use crate::stop::Exhausted;

/// A Boolean function. Equal functions of one manager compare equal, in constant time.
pub struct Bdd {
    pub(super) manager: Manager,
    pub(super) edge: Edge,
}

impl Manager {
    pub(super) fn wrap(&self, edge: Edge) -> Bdd {
        self.kernel().store.retain(edge);
        Bdd { manager: self.clone(), edge }
    }

    fn attempt(
        &self,
        effort: u64,
        operation: impl Fn(&mut Kernel) -> Made,
    ) -> Limited<Option<Bdd>> {
        let edge = self.0.kernel.borrow_mut().run(effort, operation)?;
        Ok(edge.map(|edge| self.wrap(edge)))
    }

    pub(super) fn make(&self, operation: impl Fn(&mut Kernel) -> Made) -> Limited<Bdd> {
        self.attempt(u64::MAX, operation)?.ok_or(Exhausted::Time.into())
    }
}

impl Bdd {
    /// Whether this is the constant `true`.
    pub fn is_true(&self) -> bool {
        self.edge == Edge::TRUE
    }

    /// Whether this is the constant `false`.
    pub fn is_false(&self) -> bool {
        self.edge == Edge::FALSE
    }

    /// The manager that holds the nodes.
    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    /// Conjunction.
    pub fn and(&self, other: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.and(self.edge, other.edge))
    }

    /// Conjunction with the negation of `other`.
    pub fn and_not(&self, other: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.and(self.edge, !other.edge))
    }

    /// Disjunction.
    pub fn or(&self, other: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.or(self.edge, other.edge))
    }

    /// Exclusive or.
    pub fn xor(&self, other: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.xor(self.edge, other.edge))
    }

    /// Equivalence.
    pub fn iff(&self, other: &Bdd) -> Limited<Bdd> {
        Ok(!self.xor(other)?)
    }

    /// `then` where this holds, and `otherwise` elsewhere.
    pub fn ite(&self, then: &Bdd, otherwise: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.ite(self.edge, then.edge, otherwise.edge))
    }

    /// Whether the two have a common solution.
    pub fn meets(&self, other: &Bdd) -> Limited<bool> {
        Ok(self.manager.make(|kernel| kernel.meets(self.edge, other.edge))?.is_true())
    }

    /// Existential quantification.
    pub fn exists(&self, bits: &BitSet) -> Limited<Bdd> {
        self.and_exists(self, bits)
    }

    /// Conjunction and existential quantification in one pass.
    pub fn and_exists(&self, other: &Bdd, bits: &BitSet) -> Limited<Bdd> {
        self.try_and_exists(other, bits, u64::MAX)?.ok_or(Exhausted::Time.into())
    }

    /// [`Bdd::and_exists`], or `None` if that takes more than about `effort` steps.
    pub fn try_and_exists(&self, other: &Bdd, bits: &BitSet, effort: u64) -> Limited<Option<Bdd>> {
        self.manager.attempt(effort, |kernel| {
            bits.with_levels(kernel, |k, levels| k.and_exists(self.edge, other.edge, levels))
        })
    }

    /// Replaces each of `bits` by its primed copy, which must not occur.
    pub fn to_next(&self, bits: &BitSet) -> Limited<Bdd> {
        self.shifted(bits, 1)
    }

    /// Replaces each of `primed` by its unprimed bit, which must not occur.
    pub fn to_current(&self, primed: &BitSet) -> Limited<Bdd> {
        self.shifted(primed, -1)
    }

    fn shifted(&self, bits: &BitSet, offset: i32) -> Limited<Bdd> {
        let manager = &self.manager;
        manager.make(|k| bits.with_levels(k, |k, levels| k.shift(self.edge, levels, offset)))
    }

    /// A function that agrees with this one on `care`, has no other bits, and is usually smaller.
    pub fn restrict(&self, care: &Bdd) -> Limited<Bdd> {
        self.manager.make(|kernel| kernel.restrict(self.edge, care.edge))
    }

    /// [`Bdd::restrict`], or `None` if that takes more than about `effort` steps.
    pub fn try_restrict(&self, care: &Bdd, effort: u64) -> Limited<Option<Bdd>> {
        self.manager.attempt(effort, |kernel| kernel.restrict(self.edge, care.edge))
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(mut self) -> Bdd {
        self.edge = !self.edge;
        self
    }
}

impl std::ops::Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        !self.clone()
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Bdd {
        self.manager.wrap(self.edge)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        self.manager.kernel().store.release(self.edge);
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Bdd) -> bool {
        self.edge == other.edge
    }
}

impl Eq for Bdd {}

impl std::hash::Hash for Bdd {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.edge.hash(state);
    }
}

impl Boolean for Bdd {
    fn constant(&self, value: bool) -> Bdd {
        self.manager.constant(value)
    }

    fn is_false(&self) -> bool {
        Bdd::is_false(self)
    }

    fn and(&self, other: &Bdd) -> Limited<Bdd> {
        Bdd::and(self, other)
    }

    fn xor(&self, other: &Bdd) -> Limited<Bdd> {
        Bdd::xor(self, other)
    }

    fn ite(&self, then: &Bdd, otherwise: &Bdd) -> Limited<Bdd> {
        Bdd::ite(self, then, otherwise)
    }
}
