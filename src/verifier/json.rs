//! A JSON model on one engine. Every listed state counts as reachable.

use super::count::Count;
use super::session::{Call, Session};
use super::verdict::Verdict;
use crate::coalgebra::{Evaluator, JsonEngine, JsonModel};
use crate::evidence::{Body, Evidence};
use crate::failure::Failure;
use crate::limits::{Budget, Limited, Phase};
use crate::options::Options;
use crate::parity::Game;
use crate::query::Specification;

pub struct JsonSession<'a> {
    pub model: &'a JsonModel,
    pub engine: JsonEngine,
    pub budget: &'a Budget,
}

impl JsonSession<'_> {
    fn evaluate<T>(&self, call: &Call, work: impl FnOnce(Evaluator) -> T) -> T {
        self.budget.enter(Phase::Solving);
        let options = &Options { budget: self.budget.clone(), ..call.options.clone() };
        work(Evaluator {
            model: self.model,
            engine: &self.engine,
            options,
            translations: &call.translations,
        })
    }
}

impl Session for JsonSession<'_> {
    fn reachable(&self) -> Limited<Count> {
        Ok(Count(self.model.size().into()))
    }

    fn decide(&self, specification: &Specification, call: &Call) -> Limited<Verdict> {
        let (holds, count) =
            self.evaluate(call, |on| on.decide(&specification.query, call.options.count))?;
        let mut verdict =
            Verdict::new(specification, holds, count.map(|count| Count(count.into())));
        if call.options.explain {
            let body =
                Body::None("traces and strategies are shown only for ISPL models".to_owned());
            let formula = verdict.formula.clone();
            verdict.evidence = Some(Evidence { formula, holds, body, more: Vec::new() }.into());
        }
        Ok(verdict)
    }

    fn parity_game(&self, specification: &Specification, call: &Call) -> Result<Game, Failure> {
        Ok(self.evaluate(call, |on| on.parity_game(&specification.query))?)
    }
}
