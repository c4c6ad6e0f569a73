//! The BDDs that a manager makes from nothing, or from a list.

use super::bits::Bit;
use super::edge::Edge;
use super::function::Bdd;
use super::manager::Manager;
use crate::arithmetic::Integer;
use crate::limits::Limited;

impl Manager {
    /// `true` or `false`.
    pub fn constant(&self, value: bool) -> Bdd {
        self.wrap(if value { Edge::TRUE } else { Edge::FALSE })
    }

    /// The function that is this bit.
    pub fn bit(&self, bit: Bit) -> Limited<Bdd> {
        self.cube([(bit, true)])
    }

    /// The conjunction that gives each of these distinct bits its value.
    pub fn cube(&self, values: impl IntoIterator<Item = (Bit, bool)>) -> Limited<Bdd> {
        let values: Vec<_> = values.into_iter().collect();
        self.make(|kernel| {
            let mut literals: Vec<_> =
                values.iter().map(|(bit, value)| (kernel.store.level_of(bit.0), *value)).collect();
            literals.sort_unstable();
            literals.iter().rev().try_fold(Edge::TRUE, |rest, &(level, value)| match value {
                true => kernel.node(level, rest, Edge::FALSE),
                false => kernel.node(level, Edge::FALSE, rest),
            })
        })
    }

    /// The condition that `bits`, least significant first, spell `number`.
    pub fn spells(&self, bits: impl IntoIterator<Item = Bit>, number: u64) -> Limited<Bdd> {
        self.cube(bits.into_iter().enumerate().map(|(i, bit)| (bit, number >> i & 1 != 0)))
    }

    /// The function of each of these bits.
    pub fn digits(&self, bits: &[Bit]) -> Limited<Vec<Bdd>> {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }

    /// The condition that `bits`, least significant first, spell less than `size`.
    pub fn below(&self, bits: &[Bit], size: u64) -> Limited<Bdd> {
        let sample = &self.constant(true);
        Integer::of_digits(sample, self.digits(bits)?).less(&Integer::constant(sample, size))
    }

    /// The conjunction, as a balanced tree: a long chain would walk its result once per operand.
    pub fn all(&self, mut operands: Vec<Bdd>) -> Limited<Bdd> {
        while operands.len() > 1 {
            let pairs = operands.len() / 2;
            for i in 0..pairs {
                operands[i] = operands[2 * i].and(&operands[2 * i + 1])?;
            }
            operands.drain(pairs..2 * pairs);
        }
        Ok(operands.pop().unwrap_or_else(|| self.constant(true)))
    }

    /// The disjunction.
    pub fn any(&self, operands: Vec<Bdd>) -> Limited<Bdd> {
        Ok(!self.all(operands.into_iter().map(|operand| !operand).collect())?)
    }
}
