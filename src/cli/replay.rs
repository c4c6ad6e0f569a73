//! `entente replay`.

use std::path::{Path, PathBuf};

use super::model::Changes;
use super::supervisor::{Limits, Stage, Worker, supervise};
use super::{Exit, input, output};
use crate::evidence::{Judgement, Standing};
use crate::failure::Failure;
use crate::options::Options;
use crate::report::audit;
use crate::syntax::Diagnostic;
use crate::verifier::{Model, Verifier};

/// The arguments of `replay`.
#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// The ISPL file, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    model: PathBuf,
    /// What `check --explain --json` printed, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    results: PathBuf,
    #[command(flatten)]
    changes: Changes,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    fn replay(&self, worker: &Worker<Judgement>) -> Result<(), Failure> {
        if self.model == Path::new("-") && self.results == self.model {
            let error =
                Diagnostic::error("standard input cannot be both the model and the results");
            return Err(error.into());
        }
        let (source, saved) = (input::source(&self.model)?, input::source(&self.results)?);
        // The file's own formulas play no part, and need not be sound.
        let overrides = self.changes.overrides().formulas(None::<&str>);
        let model = Model::read(source, &overrides, &worker.budget)?;
        let (options, mut number) =
            (Options { budget: worker.budget.clone(), ..Options::default() }, 1);
        worker.begin(Stage::Building);
        Verifier::replay(&model, &saved, &options, |judgement, of| {
            worker.tell(judgement);
            number = of.min(number + 1);
            worker.begin(Stage::Formula { number, of });
        })
    }
}

/// Checks saved evidence, and prints each judgement as it comes.
pub fn run(arguments: &Arguments) -> Exit {
    let (job, mut judgements) = (arguments.clone(), Vec::new());
    let show = |judgement: Judgement| {
        if !arguments.json {
            output::result(&judgement.line(judgements.len() + 1));
        }
        judgements.push(judgement);
    };
    let outcome = supervise(&arguments.limits, move |worker| job.replay(worker), show);
    if arguments.json {
        outcome.print_json(audit::json(&judgements));
    } else if outcome.failure.is_none() {
        output::result(&audit::summary(&judgements));
    }
    let sound = judgements.iter().all(|judgement| judgement.standing <= Standing::Accepted);
    outcome.conclude(arguments.json, if sound { Exit::Holds } else { Exit::Fails })
}
