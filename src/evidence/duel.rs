//! Solves the game behind a quantifier once more, this time keeping the winner's strategy.

use smallvec::smallvec;

use super::policy::{Ledger, Policy};
use crate::automata::{Automaton, Combination, Decision, Objective, Part, Transition};
use crate::check::{Checker, Simple};
use crate::games::{
    Attractor, Control, Engine, Piece, Player, Product, Set, solve_with_strategies,
};
use crate::limits::Limited;
use crate::resource::{Aim, iterates};

/// A game, and the side whose strategy is wanted.
pub struct Duel<S> {
    pub control: Control,
    pub player: Player,
    /// The objective, if it needs no automata.
    pub simple: Option<Simple<S>>,
    pub objective: Objective,
    pub atoms: Vec<S>,
    pub limits: Option<Vec<Option<u64>>>,
}

/// A strategy, and the states in which it has done its work.
type Plan<S> = (Policy<S>, S);

/// For one temporal operator: no automata, but for `X` a clock that shows the step to be taken.
pub fn bare<S>(simple: &Simple<S>) -> Objective {
    let decisions = vec![Decision::Take(Transition { targets: smallvec![0], priority: 1 })];
    let clock =
        Part { automaton: Automaton { states: vec![0], decisions }, delay: vec![true], weak: true };
    let parts = Vec::from_iter(matches!(simple, Simple::Next(_)).then_some(clock));
    Objective { parts, accept: Combination::All(Vec::new()) }
}

impl<S: Set> Duel<S> {
    /// The objective as reachability or safety, if it is one of these.
    fn aim<E: Engine<Set = S>, P: Product<Base = S>>(
        &self,
        checker: &Checker<E>,
        product: &P,
    ) -> Limited<Option<Aim<P::Set>>> {
        let states = product.states();
        Ok(Some(match &self.simple {
            Some(Simple::Next(target)) => {
                let through = product.starts(&checker.engine.reachable())?;
                Aim::Until { goal: product.lift(target)?.minus(&through)?, through }
            }
            Some(Simple::Until(through, goal)) => {
                Aim::Until { through: product.lift(through)?, goal: product.lift(goal)? }
            }
            Some(Simple::Globally(safe)) => {
                let ends = states.minus(&product.lift(&checker.states)?)?;
                Aim::Always { safe: product.lift(safe)?.or(&ends)?, ends }
            }
            None => {
                let Some(rejected) = checker.rejected(product, &self.objective)? else {
                    return Ok(None);
                };
                let safe = states.minus(&rejected)?;
                Aim::Always { ends: product.lift(&checker.engine.deadlocks())?.and(&safe)?, safe }
            }
        }))
    }

    /// The player's plan from `starts`; `None` if it takes too many moves to show.
    pub fn solve<E: Engine<Set = S>, P: Product<Base = S>>(
        &self,
        checker: &Checker<E>,
        product: &P,
        starts: &P::Set,
    ) -> Limited<Option<Plan<P::Set>>> {
        let (states, even) = (product.states(), self.player == Player::Even);
        let Some(aim) = self.aim(checker, product)? else {
            let (winning, conceded) = checker.condition(&self.control, product, &self.objective)?;
            let mut solution =
                solve_with_strategies(product, &winning, [&conceded, &states.emptied()])?;
            let pieces = std::mem::take(&mut solution.strategies[self.player as usize]);
            return Ok(Some((Policy::Pieces(pieces), conceded)));
        };
        // The hunter must reach the goal; the other side must keep out of the hunter's attractor.
        let (hunter, through, goal) = match &aim {
            Aim::Until { through, goal } => (Player::Even, through.clone(), goal.clone()),
            Aim::Always { safe, ends } => (Player::Odd, safe.minus(ends)?, states.minus(safe)?),
            Aim::Next(target) => (Player::Even, states.emptied(), target.clone()),
        };
        let ends = states.minus(&through)?.or(&goal)?;
        if let Some(limits) = &self.limits {
            let Some((resources, bound, iterates)) =
                iterates(product, &aim, limits, self.player, starts, checker.budget)?
            else {
                return Ok(None);
            };
            return Ok(Some((
                Policy::Ledger(Ledger { paying: even, resources, bound, iterates, states }),
                ends,
            )));
        }
        let (hunts, mut pieces) = (hunter == self.player, Vec::new());
        let attractor = Attractor {
            player: hunter,
            goal: &goal,
            through: &through,
            focus: hunts.then_some(starts),
        };
        let caught = attractor.record(product, hunts.then_some(&mut pieces))?;
        if !hunts {
            let free = states.minus(&caught)?;
            pieces.push(Piece::Force { from: free.clone(), into: free });
        }
        Ok(Some((Policy::Pieces(pieces), ends)))
    }
}
