//! The graded μ-calculus: `<n> f` holds if more than `n` successors satisfy `f`.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Logic, Names};
use crate::coalgebra::json::{Json, Read};
use crate::coalgebra::step::Lifting;
use crate::logic::Grade;
use crate::query::Modality;

/// By state, its successors with their multiplicities.
#[derive(Default)]
pub struct Graded(Vec<Vec<(u32, BigUint)>>);

impl Logic for Graded {
    fn add(&mut self, next: &Json, names: &Names) -> Read<()> {
        const WHAT: &str = "a multiplicity: a natural number of at most 64 bits";
        let mut weighted = Vec::new();
        for (key, value) in next.entries("a multiplicity for each successor")? {
            let count = value.whole().ok_or_else(|| value.error(format!("expected {WHAT}")))?;
            weighted.push((names.key(next, key)?, count.into()));
        }
        self.0.push(weighted);
        Ok(())
    }

    fn admits(&self, modality: &Modality) -> bool {
        matches!(modality, Modality::Graded(Grade::None | Grade::Count(_)))
    }

    fn spelling(&self) -> &'static str {
        "`<n> f` and `[n] f` for a whole number n, and those of `kripke` models"
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn step(&self, state: usize, modality: &Modality) -> Lifting {
        let Modality::Graded(Grade::Count(count)) = modality else {
            let present = self.0[state].iter().filter(|(_, weight)| !weight.is_zero());
            return Lifting::any(present.map(|(next, _)| *next).collect());
        };
        Lifting::outweighs(&self.0[state], (*count).into())
    }
}
