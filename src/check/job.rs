//! Verifying all the formulas of a model, and telling the caller as results come.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bounded::unsupported;
use super::context::Context;
use super::label::Checker;
use super::race::{Lane, race};
use super::{mu, warnings};
use crate::automata::{Translations, Translator};
use crate::bdd::Manager;
use crate::evidence::{Evidence, explain};
use crate::explicit::Explicit;
use crate::games::{Engine, Set, Solver};
use crate::limits::{Budget, Exhausted, Limited, Phase};
use crate::logic::Property;
use crate::model::Ispl;
use crate::symbolic::{Symbolic, Tactic};
use crate::syntax::{Diagnostic, Diagnostics};

/// More deadlocks, or overflows, than this would bury the verdicts.
const MOST_FAULTS: usize = 5;

/// What the outcomes of a strategy are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Infinite paths.
    Infinite,
    /// Finite paths that end in a final state.
    Finite,
}

impl std::fmt::Display for Semantics {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(if *self == Semantics::Finite { "finite" } else { "infinite" })
    }
}

/// How sets of states are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// As BDDs.
    #[default]
    Symbolic,
    /// State by state. Far slower on large models, and an independent check on small ones.
    Explicit,
    /// Only for JSON models: exploring from the initial states, no further than needed.
    Local,
    /// Only for JSON models: by a reduction to a parity game.
    Game,
}

/// How to check a model. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default, finite if the model has `FinalStates`, and else infinite.
    pub semantics: Option<Semantics>,
    /// Whether to count the reachable and the satisfying states, which rules out stopping early.
    pub count: bool,
    /// Whether to count the reachable states even without `count`.
    pub(crate) count_reachable: bool,
    /// Whether to give each formula two verdicts: on finite traces, and then on infinite ones.
    pub(crate) both: bool,
    /// Whether to find the evidence for each verdict.
    pub(crate) explain: bool,
    /// The most edges of a strategy to list. By default, all in a small model and few in a large one.
    pub(crate) evidence_size: Option<usize>,
    /// Whether the evidence comes with automata and figures for a report.
    pub(crate) illustrate: bool,
    /// The representation of states.
    pub engine: EngineKind,
    /// The algorithm for games on infinite plays.
    pub solver: Solver,
    /// What turns path formulas into automata. A tool must fit the semantics, and be installed.
    pub translator: Translator,
    /// The time limit on each run of an external translator; by default, ten minutes.
    pub translator_timeout: Option<Duration>,
    /// Lets another thread stop the check.
    pub budget: Budget,
}

impl Options {
    /// The semantics under which each formula of `model` is checked.
    pub(crate) fn semantics_for(&self, model: &Ispl) -> Vec<Semantics> {
        if self.both {
            return vec![Semantics::Finite, Semantics::Infinite];
        }
        let default =
            if model.system.finals.is_some() { Semantics::Finite } else { Semantics::Infinite };
        vec![self.semantics.unwrap_or(default)]
    }
}

/// The answer for one formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The formula as it was understood. It parses back to itself.
    pub formula: String,
    /// Whether it holds in every initial state.
    pub holds: bool,
    /// With [`Options::count`], the number of states that satisfy it, in decimal.
    pub satisfying_states: Option<String>,
    /// For a formula with `[?]`: the least bound under which it holds, if any is enough.
    pub least_bound: Option<Option<u64>>,
    pub(crate) evidence: Option<Arc<Evidence>>,
    pub(crate) context: Option<Arc<Context>>,
    /// The time that this formula took.
    pub time: Duration,
}

/// Why a check did not reach every verdict.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The input is at fault.
    #[error(transparent)]
    Input(#[from] Diagnostics),
    /// The check was stopped, or outgrew a limit.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

/// A result of a running check.
pub enum Event {
    /// The check has begun, under this semantics.
    Began(Semantics),
    /// The model is built; with [`Options::count`], it has this many reachable states.
    Built(Option<String>),
    /// Something that the user should know.
    Warning(Diagnostic),
    /// The next formula's answer.
    Verdict(Verdict),
    /// The check has ended early.
    Failed(Failure),
}

/// Refuses a tool for the other kind of traces. Without this test, the built-in translator stands
/// in wherever the tool does not fit.
pub fn require_fit(translator: Translator, semantics: Semantics) -> Result<(), Failure> {
    let misfit = translator.misfit(semantics == Semantics::Finite);
    misfit.map_or(Ok(()), |(problem, help)| {
        Err(Failure::Input(Diagnostic::error(problem).help(help).into()))
    })
}

/// Refuses the formulas and options that do not go together, and gets the translators ready.
pub fn prepare(model: &Ispl, options: &Options) -> Result<Translations, Failure> {
    let all_semantics = options.semantics_for(model);
    model.admit_traces(all_semantics.contains(&Semantics::Finite))?;
    let errors = all_semantics.iter().flat_map(|&semantics| unsupported(model, semantics));
    Diagnostics::check(errors.chain(mu::on_finite_traces(model, &all_semantics)).collect())?;
    if let [only] = all_semantics[..] {
        require_fit(options.translator, only)?;
    }
    if matches!(options.engine, EngineKind::Local | EngineKind::Game) {
        let error = Diagnostic::error("the engines `local` and `game` are only for JSON models");
        return Err(Failure::Input(error.help("use `symbolic` or `explicit`").into()));
    }
    Ok(Translations::new(options.translator, options.translator_timeout, &options.budget)?)
}

/// Checks the model's formulas in order.
pub fn run(model: &Ispl, options: &Options, tell: &mut (dyn FnMut(Event) + Send)) {
    model.warnings.iter().for_each(|warning| tell(Event::Warning(warning.clone())));
    tell(Event::Began(options.semantics_for(model)[0]));
    if let Err(failure) = race_engines(model, options, tell) {
        tell(Event::Failed(failure));
    }
}

fn race_engines(
    model: &Ispl,
    options: &Options,
    tell: &mut (dyn FnMut(Event) + Send),
) -> Result<(), Failure> {
    let (system, translations) = (&model.system, &prepare(model, options)?);
    let runners: &[Option<Tactic>] =
        if options.engine == EngineKind::Symbolic { &Tactic::ALL.map(Some) } else { &[None] };
    race(runners, &options.budget, tell, |tactic, lane| {
        // The explicit engine needs no manager, but its recursion needs the scope's large stack.
        Manager::scope(&lane.budget.clone(), |manager| match tactic {
            Some(tactic) => verify(
                &Symbolic::new(manager, system, *tactic)?,
                model,
                options,
                translations,
                lane,
            ),
            None => {
                verify(&Explicit::new(system, &lane.budget)?, model, options, translations, lane)
            }
        })
    })
}

fn verify(
    engine: &impl Engine,
    model: &Ispl,
    options: &Options,
    translations: &Translations,
    mut lane: Lane<Event>,
) -> Result<(), Failure> {
    let (system, budget) = (&model.system, lane.budget.clone());
    if engine.initial().is_empty() {
        let error = Diagnostic::error("no initial state: no state satisfies `InitStates`");
        return Err(Failure::Input(error.at(&model.source, system.initial_span).into()));
    }
    lane.piece(|| -> Limited<_> {
        let counted = options.count || options.count_reachable;
        Ok(vec![Event::Built(counted.then(|| engine.count(&engine.reachable()).to_string()))])
    })?;
    lane.piece(|| -> Limited<_> {
        let faults = engine.faults(MOST_FAULTS)?;
        Ok(faults.iter().map(|fault| Event::Warning(warnings::fault(model, fault))).collect())
    })?;
    budget.enter(Phase::Solving);
    let mut checkers = Vec::new();
    for semantics in options.semantics_for(model) {
        checkers.push(Checker::new(engine, system, semantics, options, translations, &budget)?);
    }
    lane.piece(|| {
        warnings::about_plays(&checkers, model)
            .map(|all| all.into_iter().map(Event::Warning).collect())
    })?;
    let shared = options.explain.then(|| Arc::new(model.clone()));
    for property in &model.properties {
        for checker in &checkers {
            lane.piece(|| decide(checker, property, options, shared.as_ref()))?;
        }
    }
    Ok(())
}

/// The verdict on one formula, and any warning about it.
fn decide<'a>(
    checker: &Checker<'a, impl Engine>,
    property: &'a Property,
    options: &Options,
    model: Option<&Arc<Ispl>>,
) -> Limited<Vec<Event>> {
    let start = Instant::now();
    let least_bound = checker.least_bound(property)?;
    let (holds, satisfying_states) = if let Some(least) = least_bound {
        (least.is_some(), None)
    } else if options.count {
        let states = checker.satisfying(property)?;
        (checker.initial()?.within(&states)?, Some(checker.engine.count(&states).to_string()))
    } else {
        (checker.holds(&property.formula, property.starred)?, None)
    };
    let vacuous = holds && checker.is_vacuous(property)?;
    let evidence = options
        .explain
        .then(|| explain(checker, property, holds, least_bound, options.evidence_size));
    let evidence = evidence.transpose()?.map(Arc::new);
    let (formula, time) = (property.to_string(), start.elapsed());
    let context = model.map(|model| checker.context(model, property, least_bound));
    let context = context.transpose()?.map(Arc::new);
    let warning = vacuous.then(|| warnings::vacuous(property, checker.finals.is_some()));
    let verdict = Event::Verdict(Verdict {
        formula,
        holds,
        satisfying_states,
        least_bound,
        evidence,
        context,
        time,
    });
    Ok([verdict].into_iter().chain(warning.map(Event::Warning)).collect())
}
