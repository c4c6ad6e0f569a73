//! Gathers errors and warnings, and suggests what a misspelt name should be.

use crate::syntax::{self, Diagnostic, Diagnostics, Source, Span, limits};

/// Longer names get no suggestion, since comparing them takes quadratic time.
const LONGEST_SUGGESTED: usize = 100;

/// Stands for an error that is already in the [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// A value, unless an error has been reported.
pub type Checked<T> = Result<T, Reported>;

/// The diagnostics so far.
#[derive(Default)]
pub struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Report {
    pub fn with_errors(errors: Vec<Diagnostic>) -> Report {
        Report { errors, warnings: Vec::new() }
    }

    /// Adds an error, unless there are enough already.
    pub fn error(&mut self, error: Diagnostic) -> Reported {
        if !self.is_full() {
            self.errors.push(error);
            if self.is_full() {
                let last = self.errors.pop();
                self.errors.extend(last.map(|last| last.note("further errors are not shown")));
            }
        }
        Reported
    }

    /// Adds a warning, unless there are enough with its code already.
    pub fn warn(&mut self, warning: Diagnostic) {
        let alike = self.warnings.iter().filter(|earlier| earlier.code() == warning.code());
        if alike.count() < limits::WARNINGS {
            self.warnings.push(warning);
        }
    }

    /// The number of warnings.
    pub fn warnings(&self) -> usize {
        self.warnings.len()
    }

    /// Whether further errors would be dropped, so that describing them is wasted work.
    pub fn is_full(&self) -> bool {
        self.errors.len() >= limits::ERRORS
    }

    /// The error for an unknown name, with the closest candidate if one is close.
    pub fn unknown<'c>(
        &self,
        source: &Source,
        span: Span,
        message: String,
        candidates: impl Iterator<Item = &'c str>,
    ) -> Diagnostic {
        let error = Diagnostic::error(message).at(source, span);
        if self.is_full() {
            return error;
        }
        match closest(source.slice(span), candidates) {
            Some(name) => error.help(format!("did you mean `{name}`?")),
            None => syntax::wrong_case(source, span).unwrap_or(error),
        }
    }

    /// Fails if there are errors.
    pub fn check(&mut self) -> Result<(), Diagnostics> {
        Diagnostics::check(std::mem::take(&mut self.errors))
    }

    pub fn into_warnings(self) -> Vec<Diagnostic> {
        self.warnings
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    if name.len() > LONGEST_SUGGESTED {
        return None;
    }
    let (lower, tolerance) = (name.to_ascii_lowercase(), (name.len() + 1) / 3);
    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Collects all results, so that every error among them gets reported.
#[inline]
pub fn all<T, C: Default + Extend<T>>(results: impl Iterator<Item = Checked<T>>) -> Checked<C> {
    let (mut values, mut failed) = (C::default(), false);
    values.extend(results.filter_map(|result| result.inspect_err(|_| failed = true).ok()));
    if failed { Err(Reported) } else { Ok(values) }
}
