//! The monotone μ-calculus: `<> f` holds if all of some neighbourhood satisfies `f`.

use super::{Logic, Names};
use crate::coalgebra::json::{Json, Read};
use crate::coalgebra::step::Lifting;
use crate::logic::Grade;
use crate::query::Modality;

/// By state, its neighbourhoods.
#[derive(Default)]
pub struct Monotone(Vec<Vec<Vec<u32>>>);

impl Logic for Monotone {
    fn add(&mut self, next: &Json, names: &Names) -> Read<()> {
        let sets = next.list("neighbourhoods")?.iter().map(|set| names.states(set));
        self.0.push(sets.collect::<Read<_>>()?);
        Ok(())
    }

    fn admits(&self, modality: &Modality) -> bool {
        *modality == Modality::Graded(Grade::None)
    }

    fn spelling(&self) -> &'static str {
        "`<> f` and `[] f`"
    }

    fn step(&self, state: usize, _: &Modality) -> Lifting {
        Lifting::covers(self.0[state].clone())
    }
}
