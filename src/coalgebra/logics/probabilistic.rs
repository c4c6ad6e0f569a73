//! The probabilistic μ-calculus: `<p> f` holds if `f` is next with a probability above `p`.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::{Logic, Names};
use crate::coalgebra::json::{Json, Read};
use crate::coalgebra::step::Lifting;
use crate::logic::Grade;
use crate::model::fraction;
use crate::query::Modality;

/// Arithmetic on a longer common denominator would stall, and cannot be interrupted.
const MOST_BITS: u64 = 1 << 14;

/// By state, a common denominator and its successors with their numerators.
#[derive(Default)]
pub struct Probabilistic(Vec<(BigUint, Vec<(u32, BigUint)>)>);

impl Logic for Probabilistic {
    fn add(&mut self, next: &Json, names: &Names) -> Read<()> {
        const WHAT: &str = "a probability, such as \"1/3\" or \"0.25\"";
        let (mut shares, mut whole) = (Vec::new(), BigUint::one());
        for (key, value) in next.entries("a probability for each successor")? {
            let share = fraction(value.word(WHAT)?);
            let share = share.ok_or_else(|| value.error(format!("expected {WHAT}")))?;
            whole = whole.lcm(share.denom().magnitude());
            if whole.bits() > MOST_BITS {
                return Err(
                    next.error(format!("the common denominator needs over {MOST_BITS} bits"))
                );
            }
            shares.push((names.key(next, key)?, share));
        }
        let scaled =
            |share: BigRational| &whole / share.denom().magnitude() * share.numer().magnitude();
        let weighted: Vec<_> = shares.into_iter().map(|(to, share)| (to, scaled(share))).collect();
        let sum: BigUint = weighted.iter().map(|(_, weight)| weight).sum();
        if sum != whole {
            let sum = BigRational::new(BigInt::from(sum), BigInt::from(whole));
            return Err(next.error(format!("the probabilities add up to {sum}, not 1")));
        }
        self.0.push((whole, weighted));
        Ok(())
    }

    fn admits(&self, modality: &Modality) -> bool {
        matches!(modality, Modality::Graded(Grade::Probability(_) | Grade::Count(0 | 1)))
    }

    fn spelling(&self) -> &'static str {
        "`<p> f` and `[p] f` for a probability p, such as `1/2` or `0.25`"
    }

    fn step(&self, state: usize, modality: &Modality) -> Lifting {
        let (whole, weighted) = &self.0[state];
        // A whole number exceeds a fraction exactly if it exceeds the fraction rounded down.
        let bound = match modality {
            Modality::Graded(Grade::Probability(p)) => {
                whole * p.numer().magnitude() / p.denom().magnitude()
            }
            Modality::Graded(Grade::Count(p)) => whole * p,
            _ => unreachable!("no other modality is admitted"),
        };
        Lifting::outweighs(weighted, bound)
    }
}
