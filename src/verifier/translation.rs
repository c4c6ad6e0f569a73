//! A path formula by itself, as one automaton.

use crate::automata::{Automaton, Reading, Translations, Translator};
use crate::failure::Failure;
use crate::limits::Phase;
use crate::logic::Ltl;
use crate::options::Options;
use crate::query::Semantics;
use crate::syntax::Diagnostic;

/// Refuses a tool for the other kind of traces. Without this test, the built-in translator stands
/// in wherever the tool does not fit.
pub fn require_fit(translator: Translator, semantics: Semantics) -> Result<(), Diagnostic> {
    let misfit = translator.misfit(semantics.is_finite());
    misfit.map_or(Ok(()), |(problem, help)| Err(Diagnostic::error(problem).help(help)))
}

/// The deterministic automaton of a formula; by default on infinite traces.
pub fn translate(formula: &Ltl, options: &Options) -> Result<Automaton, Failure> {
    let (semantics, budget) = (options.semantics.unwrap_or(Semantics::Infinite), &options.budget);
    require_fit(options.translator, semantics)?;
    budget.enter(Phase::Translating);
    let reading = if semantics.is_finite() { Reading::Finite } else { Reading::Infinite };
    let translations = Translations::new(options.translator, options.translator_timeout, budget)?;
    let objective = translations.objective(formula, reading, budget)?;
    log::info!("translated the formula into {} parts", objective.parts.len());
    let automaton = objective.whole(semantics.is_finite(), budget)?;
    log::info!("joined the parts");
    Ok(automaton)
}
