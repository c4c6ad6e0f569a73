//! What a caller puts in place of parts of a model's text.

use crate::syntax::{Source, Syntax};

/// Formulas and parameter values that replace those in a model. The default replaces nothing.
///
/// ```
/// let overrides = entente::Overrides::default().formulas(["EF top"]).parameter("Top", 9);
/// let text = "
///     Parameters Top = 3; end Parameters
///     Agent Clock Vars: time : 0 .. 5; end Vars Evolution: time = time + 1 if time < 5;
///     end Evolution end Agent
///     Evaluation top if Clock.time - Top = 0; end Evaluation
///     InitStates Clock.time = 0; end InitStates";
/// let model = entente::Model::with_overrides("clock.ispl", text.as_bytes(), &overrides)?;
/// assert!(!model.check(&entente::Options::default()).verdicts[0].holds);
/// # Ok::<(), entente::Diagnostics>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub(crate) formulas: Option<Vec<Source>>,
    pub(crate) syntax: Syntax,
    pub(crate) finals: Option<Source>,
    pub(crate) parameters: Vec<(String, i64)>,
}

impl Overrides {
    /// Uses these formulas. The model's own are then not read at all.
    #[must_use]
    pub fn formulas(mut self, formulas: impl IntoIterator<Item = impl AsRef<str>>) -> Overrides {
        let numbered = (1..).zip(formulas);
        let sources = numbered.map(|(i, text)| Source::new(&format!("formula {i}"), text.as_ref()));
        self.formulas = Some(sources.collect());
        self
    }

    /// Reads the [`formulas`](Overrides::formulas) given here in this syntax. In Spot's, one
    /// without a quantifier is about all paths, as after `LTL`.
    #[must_use]
    pub fn syntax(mut self, syntax: Syntax) -> Overrides {
        self.syntax = syntax;
        self
    }

    /// Uses this condition in place of the model's `FinalStates`. It may name propositions.
    #[must_use]
    pub fn finals(mut self, condition: &str) -> Overrides {
        self.finals = Some(Source::new("the final states", condition));
        self
    }

    /// Sets a parameter, which the model must declare. The last value given for a name counts.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: i64) -> Overrides {
        self.parameters.retain(|(earlier, _)| earlier != name);
        self.parameters.push((name.to_owned(), value));
        self
    }
}
