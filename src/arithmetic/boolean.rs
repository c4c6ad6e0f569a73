//! What arithmetic asks of a Boolean function.

use crate::limits::Limited;

/// A Boolean function of some inputs: a BDD, or a wire of a circuit.
pub trait Boolean: Clone + std::ops::Not<Output = Self> {
    /// `true` or `false`, as a function of the same inputs.
    fn constant(&self, value: bool) -> Self;

    /// Whether it is known to be `false`.
    fn is_false(&self) -> bool;

    /// Conjunction.
    fn and(&self, other: &Self) -> Limited<Self>;

    /// Exclusive or.
    fn xor(&self, other: &Self) -> Limited<Self>;

    /// `then` where this holds, and `otherwise` elsewhere.
    fn ite(&self, then: &Self, otherwise: &Self) -> Limited<Self>;
}
