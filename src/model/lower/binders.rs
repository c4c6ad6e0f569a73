//! The fixpoint variables in scope, and the places where they may stand.

use crate::logic::{Formula, Unary};
use crate::syntax::{Diagnostic, Source, Span};

/// The fixpoints around the subformula at hand.
#[derive(Default)]
pub struct Binders<'r> {
    /// From the outside in: the variable, and whether the fixpoint stands negated.
    open: Vec<(&'r str, bool)>,
    /// The occurrences so far of the variables of `open`, with the position there.
    uses: Vec<(usize, Span)>,
}

impl<'r> Binders<'r> {
    /// Enters a fixpoint.
    pub fn open(&mut self, name: &'r str, negated: bool) {
        self.open.push((name, negated));
    }

    /// Leaves the innermost fixpoint.
    pub fn close(&mut self) {
        self.open.pop();
        self.uses.retain(|&(binder, _)| binder < self.open.len());
    }

    /// The variable with the name at `span`, if there is one.
    pub fn variable(
        &mut self,
        source: &Source,
        span: Span,
        negated: bool,
    ) -> Option<Result<Formula, Diagnostic>> {
        let name = source.slice(span);
        let binder = self.open.iter().rposition(|binder| binder.0 == name)?;
        if self.open[binder].1 != negated {
            let message = format!("the variable `{name}` is under an odd number of negations");
            let error = Diagnostic::error(message).at(source, span);
            return Some(Err(error.note(
                "the fixpoint need not exist; `xor` and the left of `->` count as negations",
            )));
        }
        self.uses.push((binder, span));
        Some(Ok(Formula::Variable(name.into())))
    }

    /// A mark to take before a subformula is read, for [`Binders::admit`].
    pub fn mark(&self) -> usize {
        self.uses.len()
    }

    /// Fails if the formula has a free variable, and its operator allows none.
    pub fn admit(&self, formula: &Formula, mark: usize, source: &Source) -> Result<(), Diagnostic> {
        let Some(&(_, span)) = self.uses.get(mark) else { return Ok(()) };
        let single = |path: &Formula| matches!(path, Formula::Unary(Unary::Next | Unary::WeakNext, next) if next.is_state_formula());
        let (place, note) = match formula {
            Formula::Iff(..) => {
                ("`<->` or `xor`", "that negates it too, so the fixpoint need not exist")
            }
            Formula::Strategic(_, who, _) if who.bound.is_some() => (
                "a resource bound",
                "a bound starts afresh, so it cannot span the steps of a fixpoint",
            ),
            Formula::Paths(_, path) | Formula::Strategic(_, _, path) if !single(path) => (
                "a path formula that is not a single step",
                "a variable can be only under Boolean and knowledge operators, and single steps such as `EX` and `<<a>> X`",
            ),
            _ => return Ok(()),
        };
        let message = format!("the variable `{}` is under {place}", source.slice(span));
        Err(Diagnostic::error(message).at(source, span).note(note))
    }
}
