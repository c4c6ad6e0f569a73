//! An ISPL file, read and checked.

use super::System;
use crate::logic::Property;
use crate::syntax::{Diagnostic, Diagnostics, Source, Span, limits};

/// A model and the formulas to verify on it.
#[derive(Clone, Debug)]
pub struct Ispl {
    /// The model.
    pub system: System,
    /// The formulas, in the order given.
    pub properties: Vec<Property>,
    /// Where each of `properties` is written.
    pub places: Vec<(Source, Span)>,
    /// For each of `properties`, its bounds as they are written, parameters and all.
    pub bound_spellings: Vec<Vec<String>>,
    /// For each of `properties`, the error that it is on finite traces, if any.
    pub(super) finite_errors: Vec<Option<Diagnostic>>,
    /// What looks suspicious in the text.
    pub warnings: Vec<Diagnostic>,
    /// The text that the spans in `system` refer to.
    pub source: Source,
}

impl Ispl {
    /// Fails if traces are `finite` and a formula has both `X` and `X[!]`, which is ambiguous there.
    pub fn admit_traces(&self, finite: bool) -> Result<(), Diagnostics> {
        Diagnostics::check(
            self.finite_errors
                .iter()
                .flatten()
                .filter(|_| finite)
                .take(limits::ERRORS)
                .cloned()
                .collect(),
        )
    }

    /// Keeps only the formulas at these positions.
    pub fn select(&mut self, positions: &[usize]) {
        fn pick<T: Clone>(all: &mut Vec<T>, positions: &[usize]) {
            *all = positions.iter().map(|&at| all[at].clone()).collect();
        }
        pick(&mut self.properties, positions);
        pick(&mut self.places, positions);
        pick(&mut self.finite_errors, positions);
        pick(&mut self.bound_spellings, positions);
    }
}
