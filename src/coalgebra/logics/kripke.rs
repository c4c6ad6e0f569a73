//! The standard μ-calculus: `<> f` holds if some successor satisfies `f`.

use super::{Logic, Names};
use crate::coalgebra::json::{Json, Read};
use crate::coalgebra::step::Lifting;
use crate::logic::Grade;
use crate::query::Modality;

/// By state, its successors.
#[derive(Default)]
pub struct Kripke(Vec<Vec<u32>>);

impl Logic for Kripke {
    fn add(&mut self, next: &Json, names: &Names) -> Read<()> {
        self.0.push(names.states(next)?);
        Ok(())
    }

    fn admits(&self, modality: &Modality) -> bool {
        *modality == Modality::Graded(Grade::None)
    }

    fn spelling(&self) -> &'static str {
        "`<> f`, `[] f`, and the quantifiers `A` and `E`"
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn step(&self, state: usize, _: &Modality) -> Lifting {
        Lifting::any(self.0[state].clone())
    }
}
