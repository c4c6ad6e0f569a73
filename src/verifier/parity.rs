//! Who wins a parity game.

use std::sync::Arc;

use super::watch::Watch;
use crate::failure::Failure;
use crate::games::Player;
use crate::limits::{Budget, Limited, Phase};
use crate::memory;
use crate::options::Options;
use crate::parity::{Game, Outcome, verify};
use crate::syntax::{Diagnostics, Source};

/// A parity game. Even wins a play if the highest priority that recurs is even.
///
/// ```
/// let game = entente::ParityGame::from_bytes("loops.pg", b"0 2 0 0,1; 1 1 1 1;")?;
/// let mut options = entente::Options::default();
/// options.explain = true;
/// let solution = game.solve(&options)?;
/// assert_eq!((solution.won_by_even(), solution.won_by_odd()), (vec![0], vec![1]));
/// assert_eq!(solution.strategy(), [(0, 0), (1, 1)]);
/// # Ok::<(), entente::Failure>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParityGame(Arc<Game>);

/// Who wins each vertex of a [`ParityGame`]. Vertices have the numbers that the file gives them.
#[derive(Clone, Debug)]
pub struct ParitySolution {
    pub(crate) game: Arc<Game>,
    pub(crate) outcome: Outcome,
}

impl ParityGame {
    /// Reads a file in PGSolver's format. `name` is used only in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<ParityGame, Diagnostics> {
        ParityGame::read(&Source::decode(name, bytes)?)
    }

    pub(crate) fn read(source: &Source) -> Result<ParityGame, Diagnostics> {
        Ok(ParityGame(Arc::new(Game::read(source)?)))
    }

    /// Finds the winners. With [`Options::explain`] it finds strategies too, and has an
    /// independent verifier confirm them.
    pub fn solve(&self, options: &Options) -> Result<ParitySolution, Failure> {
        let solve = |budget: &Budget| -> Limited<_> {
            budget.enter(Phase::Solving);
            let outcome = self.0.solve(options.solver, options.explain, budget)?;
            if let Some(strategy) = &outcome.strategy {
                let flaw = verify(&self.0, &outcome.winners, strategy, budget)?;
                assert_eq!(flaw, None, "the verifier rejects the solution");
            }
            Ok(outcome)
        };
        let outcome =
            Watch::start(options).keep(|budget| memory::on_large_stack(|| solve(budget))?)?;
        Ok(ParitySolution { game: self.0.clone(), outcome })
    }
}

impl ParitySolution {
    pub(crate) fn won_by(&self, player: Player) -> Vec<u64> {
        let all = self.game.vertices.iter().zip(&self.outcome.winners);
        all.filter(|(_, winner)| **winner == player).map(|(vertex, _)| vertex.id).collect()
    }

    /// Even's vertices, ascending.
    pub fn won_by_even(&self) -> Vec<u64> {
        self.won_by(Player::Even)
    }

    /// Odd's vertices, ascending.
    pub fn won_by_odd(&self) -> Vec<u64> {
        self.won_by(Player::Odd)
    }

    /// With [`Options::explain`]: each vertex that its owner wins, with the successor to take.
    pub fn strategy(&self) -> Vec<(u64, u64)> {
        let (vertices, choices) = (&self.game.vertices, self.outcome.strategy.iter().flatten());
        let moves = vertices.iter().zip(choices);
        moves.filter_map(|(from, to)| Some((from.id, vertices[(*to)? as usize].id))).collect()
    }
}
