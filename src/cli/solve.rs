//! `entente solve`.

use std::path::PathBuf;

use super::options::Algorithm;
use super::supervisor::{Limits, Stage, Worker, supervise};
use super::{Exit, input, output};
use crate::failure::Failure;
use crate::options::Options;
use crate::report::parity;
use crate::verifier::{ParityGame, ParitySolution};

/// The arguments of `solve`.
#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// The game in PGSolver's format, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    game: PathBuf,
    /// The algorithm
    #[arg(long, default_value = "auto")]
    solver: Algorithm,
    /// Also give a winning strategy for each player, checked by an independent verifier
    #[arg(long, visible_alias = "explain")]
    strategy: bool,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    fn solve(&self, worker: &Worker<ParitySolution>) -> Result<(), Failure> {
        let game = ParityGame::read(&input::source(&self.game)?)?;
        worker.begin(Stage::Solving);
        let (solver, budget) = (self.solver.into(), worker.budget.clone());
        worker.tell(game.solve(&Options {
            solver,
            explain: self.strategy,
            budget,
            ..Options::default()
        })?);
        Ok(())
    }
}

/// Solves the game, and prints who wins where.
pub fn run(arguments: &Arguments) -> Exit {
    let (job, mut solved) = (arguments.clone(), None);
    let outcome = supervise(
        &arguments.limits,
        move |worker| job.solve(worker),
        |result| solved = Some(result),
    );
    if arguments.json {
        outcome.print_json(solved.map(|solution| parity::json(&solution)).unwrap_or_default());
    } else if let Some(solution) = solved {
        output::result(&parity::text(&solution));
    }
    outcome.conclude(arguments.json, Exit::Holds)
}
