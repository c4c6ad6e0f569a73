//! Integers that depend on bits, as `offset + Σ 2^i · digit_i` with a BDD for each digit.
//!
//! Sums are those of a ripple-carry adder, products are by shifting and adding, and the highest
//! digit that differs decides a comparison. Each result gets the digits that its largest value
//! needs, so nothing wraps. Bryant (1986) represents the outputs of adders and multipliers in this
//! way, and shows that a multiplier's are large in every order.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use super::bits::Bit;
use super::function::Bdd;
use super::manager::Manager;
use crate::limits::Limited;

/// A constant plus an unsigned vector of BDDs. Keeping the constant apart makes adding one free.
#[derive(Clone)]
pub struct Integer {
    manager: Manager,
    offset: BigInt,
    /// Least significant first.
    digits: Vec<Bdd>,
    /// No input that matters makes the digits exceed this.
    most: BigUint,
}

impl Integer {
    /// A constant.
    pub fn constant(manager: &Manager, value: impl Into<BigInt>) -> Integer {
        let (offset, most) = (value.into(), BigUint::zero());
        Integer { manager: manager.clone(), offset, digits: Vec::new(), most }
    }

    /// `low` plus the number that `bits` spell, least significant first. Results are
    /// meaningless where that number exceeds `most`.
    pub fn of_bits(manager: &Manager, bits: &[Bit], low: i64, most: u64) -> Limited<Integer> {
        let digits = bits.iter().map(|&bit| manager.bit(bit)).collect::<Limited<_>>()?;
        Ok(Integer { manager: manager.clone(), offset: low.into(), digits, most: most.into() })
    }

    /// The natural number with these digits, least significant first.
    pub fn of_digits(manager: &Manager, digits: Vec<Bdd>) -> Integer {
        let most = (BigUint::one() << digits.len()) - 1u8;
        Integer { manager: manager.clone(), offset: BigInt::zero(), digits, most }
    }

    /// The condition that `bits`, least significant first, spell less than `size`.
    pub fn below(manager: &Manager, bits: &[Bit], size: u64) -> Limited<Bdd> {
        let number = Integer::of_bits(manager, bits, 0, size.next_power_of_two() - 1)?;
        number.less(&Integer::constant(manager, size))
    }

    fn digit(&self, index: usize) -> Bdd {
        self.digits.get(index).cloned().unwrap_or_else(|| self.manager.constant(false))
    }

    fn with(&self, offset: BigInt, digits: Vec<Bdd>, most: BigUint) -> Integer {
        Integer { manager: self.manager.clone(), offset, digits, most }
    }

    /// A natural number, held in the digits.
    fn spelt(&self, number: &BigUint) -> Integer {
        let digits = (0..number.bits()).map(|i| self.manager.constant(number.bit(i))).collect();
        self.with(BigInt::zero(), digits, number.clone())
    }

    /// The sum.
    pub fn add(&self, other: &Integer) -> Limited<Integer> {
        let most = &self.most + &other.most;
        let mut carry = self.manager.constant(false);
        let mut digits = Vec::new();
        for i in 0..most.bits() as usize {
            let (a, b) = (self.digit(i), other.digit(i));
            let differ = a.xor(&b)?;
            digits.push(differ.xor(&carry)?);
            carry = differ.ite(&carry, &a)?;
        }
        Ok(self.with(&self.offset + &other.offset, digits, most))
    }

    /// The negation.
    pub fn negate(&self) -> Integer {
        let ones = (BigUint::one() << self.digits.len()) - 1u8;
        let digits = self.digits.iter().map(|digit| !digit).collect();
        self.with(-&self.offset - BigInt::from(ones.clone()), digits, ones)
    }

    /// The product of the digits alone.
    fn multiply_digits(&self, other: &Integer) -> Limited<Integer> {
        let mut product = Integer::constant(&self.manager, 0);
        for (i, factor) in other.digits.iter().enumerate().filter(|(_, digit)| !digit.is_false()) {
            let mut digits = vec![self.manager.constant(false); i];
            for digit in &self.digits {
                digits.push(digit.and(factor)?);
            }
            product = product.add(&self.with(BigInt::zero(), digits, &self.most << i))?;
        }
        Ok(product)
    }

    fn scale_digits(&self, factor: &BigInt) -> Limited<Integer> {
        let scaled = self.multiply_digits(&self.spelt(factor.magnitude()))?;
        Ok(if factor.sign() == Sign::Minus { scaled.negate() } else { scaled })
    }

    /// The product.
    pub fn multiply(&self, other: &Integer) -> Limited<Integer> {
        let offsets = Integer::constant(&self.manager, &self.offset * &other.offset);
        let mixed = self.scale_digits(&other.offset)?.add(&other.scale_digits(&self.offset)?)?;
        self.multiply_digits(other)?.add(&mixed)?.add(&offsets)
    }

    /// Folds the pairs of digits, from the least significant, after evening out the offsets.
    fn compare(
        &self,
        other: &Integer,
        tie: bool,
        on_difference: impl Fn(Bdd) -> Bdd,
    ) -> Limited<Bdd> {
        let gap = &self.offset - &other.offset;
        let extra = self.spelt(gap.magnitude());
        let (left, right) = match gap.sign() {
            Sign::Minus => (self.clone(), other.add(&extra)?),
            _ => (self.add(&extra)?, other.clone()),
        };
        let mut result = self.manager.constant(tie);
        for i in 0..left.digits.len().max(right.digits.len()) {
            let differ = left.digit(i).xor(&right.digit(i))?;
            result = differ.ite(&on_difference(right.digit(i)), &result)?;
        }
        Ok(result)
    }

    /// Where the two are equal.
    pub fn equals(&self, other: &Integer) -> Limited<Bdd> {
        self.compare(other, true, |_| self.manager.constant(false))
    }

    /// Where this is the smaller.
    pub fn less(&self, other: &Integer) -> Limited<Bdd> {
        self.compare(other, false, |right| right)
    }
}
