//! `entente sat`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indexmap::IndexSet;

use super::supervisor::{Limits, Stage, Worker, supervise};
use super::{Exit, files, input, output, refuse_if};
use crate::check::Failure;
use crate::report::satisfiability::SatReport;
use crate::sat::{self, Logic, Question};
use crate::syntax::{Diagnostic, Diagnostics};

/// The arguments of `sat`.
#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// The formula, the name of a file that holds it, or - for standard input
    formula: String,
    /// How the formula is written
    #[arg(long, default_value = "entente")]
    syntax: input::Spelling,
    /// Ask whether the formula holds in every state of every model
    #[arg(long)]
    valid: bool,
    /// The class of models [default: the one that the operators suggest]
    #[arg(long, value_parser = logics())]
    logic: Option<Logic>,
    /// All agents of a game, with commas between them [default: those in the formula]
    #[arg(long, value_name = "NAMES", value_parser = agents)]
    agents: Option<Agents>,
    /// Write a model, or with --valid a countermodel, if there is one
    #[arg(long, value_name = "FILE.json", value_hint = clap::ValueHint::FilePath)]
    model: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone)]
struct Agents(Vec<String>);

fn logics() -> impl TypedValueParser<Value = Logic> {
    PossibleValuesParser::new(Logic::ALL.map(Logic::name))
        .map(|name| Logic::ALL.into_iter().find(|one| one.name() == name).unwrap_or(Logic::K))
}

fn agents(text: &str) -> Result<Agents, String> {
    let mut names = IndexSet::new();
    for name in text.split(',').map(str::trim) {
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return Err("expected names or numbers with commas between them, as in a,b".to_owned());
        }
        if !names.insert(name.to_owned()) {
            return Err(format!("`{name}` is listed twice"));
        }
    }
    Ok(Agents(names.into_iter().collect()))
}

/// What the job tells as it goes.
enum Told {
    Warning(Diagnostic),
    Answer(SatReport),
}

impl Arguments {
    fn read(&self) -> Result<Question, Diagnostics> {
        let is_game = self.logic.is_none_or(|logic| logic == Logic::Atl);
        refuse_if(self.agents.is_some() && !is_game, "`--agents` is only for the logic `atl`")?;
        let file = input::formula_file(&self.formula).unwrap_or(Path::new(""));
        files::admit(self.model.as_deref().as_slice(), file)?;
        let source = input::formula(&self.formula)?;
        Question::read(
            &source,
            self.syntax.into(),
            self.logic,
            self.agents.as_ref().map(|agents| &*agents.0),
        )
    }

    fn decide(&self, worker: &Worker<Told>) -> Result<(), Failure> {
        let (start, question) = (Instant::now(), self.read()?);
        question.warnings.iter().for_each(|warning| worker.tell(Told::Warning(warning.clone())));
        worker.begin(Stage::Solving);
        let answer = sat::decide(&question, !self.valid, self.model.is_some(), &worker.budget)?;
        let model = self.model.as_ref().zip(answer.model.as_ref());
        let written = model.map(|(path, model)| files::write(path, &model.text)).transpose();
        let model = model.filter(|_| written.is_ok());
        worker.tell(Told::Answer(SatReport {
            formula: question.formula.to_string(),
            logic: question.logic,
            agents: question.agents,
            asks_validity: self.valid,
            holds: answer.exists != self.valid,
            model: model.map(|(path, model)| (path.display().to_string(), model.states)),
            time: start.elapsed(),
        }));
        Ok(written.map(drop)?)
    }
}

/// Prints whether the formula is satisfiable, or valid.
pub fn run(arguments: &Arguments) -> Exit {
    let (job, mut warnings, mut answer) = (arguments.clone(), Vec::new(), None);
    let show = |told| match told {
        Told::Warning(warning) => {
            output::diagnostic(&warning);
            warnings.push(warning);
        }
        Told::Answer(report) => answer = Some(report),
    };
    let outcome = supervise(&arguments.limits, move |worker| job.decide(worker), show);
    if arguments.json {
        outcome
            .print_json(answer.as_ref().map(|report| report.json(&warnings)).unwrap_or_default());
    } else if let Some(report) = &answer {
        output::result(&report.text());
    }
    let holds = answer.is_some_and(|report| report.holds);
    outcome.conclude(arguments.json, if holds { Exit::Holds } else { Exit::Fails })
}
