//! Builds the satisfiability game in rounds, and solves what there is of it after each.
//!
//! A set of formulas starts with one resolution. Once nothing else is left to explore, the
//! undecided sets get twice as many. Whether a set is satisfiable does not depend on the traces
//! that led to it, so a verdict holds for all its positions at once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::partial_game::{PartialGame, Target};
use super::resolve::{Conflicts, Resolver};
use super::shape::Shape;
use super::step::{Choice, Rule};
use super::tracker::{Branches, Priorities, Tracker};
use super::witness::{Witness, unfold};
use crate::games::Player;
use crate::limits::{Budget, Limited, Phase};
use crate::query::closure::MemberId;

type Numbering<T> = IndexSet<T, FxBuildHasher>;

/// The positions of the first round. Each round that fills its quota doubles it.
const FIRST_QUOTA: usize = 32;

/// Stands for the position of a successor whose set was decided when it was met.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Open,
    Unsatisfiable,
    Satisfiable,
}

struct SetState {
    verdict: Verdict,
    resolver: Resolver,
    choices: Vec<Choice>,
    /// How many choices that are not refuted it should have.
    width: usize,
}

impl SetState {
    fn live(&self) -> usize {
        self.choices.iter().filter(|choice| !choice.refuted).count()
    }
}

/// By choice and kind: the next position, and the number of the step's priorities.
type Steps = Vec<Vec<(u32, u32)>>;

/// The game so far. A position is a set of formulas with a tracker; number 0 of each is the start.
pub struct Game<'a> {
    pub shape: &'a Shape<'a>,
    pub rule: Rule,
    pub budget: &'a Budget,
    /// Even's strategy where she has won, if a model is wanted.
    pub witness: Option<Witness>,
    conflicts: Conflicts,
    sets: Numbering<Vec<MemberId>>,
    states: Vec<SetState>,
    keys: Numbering<(u32, Tracker)>,
    positions: Vec<Steps>,
    priorities: Numbering<Priorities>,
    /// By alternating component: whether a step has led to two of its formulas.
    branching: Vec<bool>,
}

impl<'a> Game<'a> {
    pub fn new(
        shape: &'a Shape<'a>,
        rule: Rule,
        wants_model: bool,
        budget: &'a Budget,
    ) -> Game<'a> {
        let (conflicts, sets, states, keys, positions, priorities) = Default::default();
        let witness = wants_model.then(Witness::default);
        let mut game = Game {
            shape,
            rule,
            budget,
            witness,
            conflicts,
            sets,
            states,
            keys,
            positions,
            priorities,
            branching: vec![false; shape.alternating.len()],
        };
        game.set(vec![shape.closure.root]);
        game.restart();
        game
    }

    /// One of a set's choices.
    pub fn choice(&self, set: u32, index: usize) -> &Choice {
        &self.states[set as usize].choices[index]
    }

    fn set(&mut self, mut formulas: Vec<MemberId>) -> u32 {
        formulas.sort_unstable();
        formulas.dedup();
        let (index, is_new) = self.sets.insert_full(formulas);
        if is_new {
            let resolver = Resolver::new(self.shape, &self.sets[index]);
            self.states.push(SetState {
                verdict: Verdict::Open,
                resolver,
                choices: Vec::new(),
                width: 1,
            });
        }
        index as u32
    }

    fn position(&mut self, set: u32, tracker: Tracker) -> u32 {
        let index = self.keys.insert_full((set, tracker)).0;
        self.positions.resize_with(self.keys.len(), Steps::new);
        index as u32
    }

    fn state(&self, position: u32) -> &SetState {
        &self.states[self.keys[position as usize].0 as usize]
    }

    /// Marks the choice as refuted if the sets known to be unsatisfiable show that, and learns why.
    fn review(&mut self, set: usize, index: usize) -> Limited<()> {
        let choice = &self.states[set].choices[index];
        let is_possible =
            |kind: usize| self.states[choice.sets[kind] as usize].verdict != Verdict::Unsatisfiable;
        let conflict = match &choice.demands.counting {
            Some(counting) => {
                (!counting.is_met(is_possible, self.budget)?).then_some(&choice.resolution.modal)
            }
            None => (0..choice.sets.len())
                .find(|&kind| !is_possible(kind))
                .map(|kind| &choice.demands.kinds[kind]),
        };
        if let Some(conflict) = conflict {
            self.conflicts.add(conflict);
            self.states[set].choices[index].refuted = true;
        }
        Ok(())
    }

    /// Gives the set as many live choices as its width asks for, if it has them.
    fn widen(&mut self, set: usize) -> Limited<()> {
        for index in 0..self.states[set].choices.len() {
            if !self.states[set].choices[index].refuted {
                self.review(set, index)?;
            }
        }
        while self.states[set].live() < self.states[set].width {
            let state = &mut self.states[set];
            let Some(resolution) =
                state.resolver.next(self.shape, &self.sets[set], &self.conflicts, self.budget)?
            else {
                if state.live() == 0 {
                    state.verdict = Verdict::Unsatisfiable;
                }
                break;
            };
            if state.choices.iter().any(|choice| choice.resolution.is_as_good_as(&resolution)) {
                continue;
            }
            let (shape, index) = (self.shape, state.choices.len());
            let demands = self.rule.demands(shape, &resolution.modal, self.budget)?;
            let sets = demands
                .kinds
                .iter()
                .map(|kind| self.set(kind.iter().map(|&id| shape.operand(id)).collect()))
                .collect();
            self.states[set].choices.push(Choice { resolution, demands, sets, refuted: false });
            self.review(set, index)?;
        }
        Ok(())
    }

    /// Gives the position the steps of its set's new choices.
    fn expand(&mut self, position: usize) -> Result<(), Branches> {
        let (set, tracker) = self.keys[position].clone();
        for index in self.positions[position].len()..self.states[set as usize].choices.len() {
            let (choice, mut steps) = (self.choice(set, index), Vec::new());
            for kind in 0..if choice.refuted { 0 } else { choice.sets.len() } {
                let Choice { resolution, demands, sets, .. } = self.choice(set, index);
                let next = sets[kind];
                steps.push(if self.states[next as usize].verdict == Verdict::Open {
                    let (tracker, priorities) =
                        tracker.step(self.shape, &resolution.links, &demands.kinds[kind])?;
                    (self.position(next, tracker), self.priorities.insert_full(priorities).0 as u32)
                } else {
                    (NONE, 0)
                });
            }
            self.positions[position].push(steps);
        }
        Ok(())
    }

    /// Forgets the positions, though not what is known about sets, and makes the first one.
    fn restart(&mut self) {
        (self.keys, self.positions) = Default::default();
        self.position(0, Tracker::new(&self.branching));
    }

    /// Expands undecided positions, breadth first and up to `quota`. Tells whether that was all.
    fn explore(&mut self, quota: usize) -> Limited<(Numbering<u32>, bool)> {
        self.budget.enter(Phase::Exploring);
        let (mut met, mut widened) = (Numbering::<u32>::from_iter([0]), FxHashSet::default());
        let mut done = 0;
        while let Some(&position) = met.get_index(done).filter(|_| done < quota) {
            self.budget.hold(self.positions.len());
            self.budget.iterate()?;
            done += 1;
            let set = self.keys[position as usize].0 as usize;
            if widened.insert(set) {
                self.widen(set)?;
            }
            if let Err(Branches(component)) = self.expand(position as usize) {
                self.branching[component] = true;
                self.restart();
                met.truncate(1);
                done = 0;
                continue;
            }
            let choices = self.positions[position as usize].iter().zip(&self.states[set].choices);
            let next = choices
                .filter(|(_, choice)| !choice.refuted)
                .flat_map(|(steps, _)| steps)
                .map(|&(next, _)| next);
            met.extend(
                next.filter(|&next| next != NONE && self.state(next).verdict == Verdict::Open),
            );
        }
        let is_all = done == met.len();
        met.truncate(done);
        Ok((met, is_all))
    }

    fn board(&self, explored: &Numbering<u32>) -> Limited<PartialGame<'_>> {
        let mut board = PartialGame::new(explored.len(), self.budget);
        for &position in explored {
            let state = self.state(position);
            for (choice, steps) in state.choices.iter().zip(&self.positions[position as usize]) {
                let target = |(&set, &(next, priorities)): (&u32, &(u32, u32))| match self.states
                    [set as usize]
                    .verdict
                {
                    Verdict::Satisfiable => Target::Won,
                    Verdict::Unsatisfiable => Target::Lost,
                    Verdict::Open => explored
                        .get_index_of(&next)
                        .map_or(Target::Unknown, |next| Target::Step(next, priorities)),
                };
                match choice.refuted {
                    true => board.add_move([Target::Lost], None)?,
                    false => board.add_move(
                        choice.sets.iter().zip(steps).map(target),
                        choice.demands.counting.as_ref(),
                    )?,
                }
            }
            if !state.resolver.is_done() {
                board.add_move([Target::Unknown], None)?;
            }
            board.end_position();
        }
        board.finish(|number| &self.priorities[number as usize])?;
        Ok(board)
    }

    /// Decides the sets whose winner does not depend on what is unknown.
    fn settle(&mut self, explored: &Numbering<u32>) -> Limited<()> {
        self.budget.enter(Phase::Solving);
        let sets: Vec<u32> = explored.iter().map(|&at| self.keys[at as usize].0).collect();
        let (mut witness, board) = (self.witness.take(), self.board(explored)?);
        let (winners, strategy) = board.solve(witness.is_some())?;
        if let Some(witness) = &mut witness {
            let won = (0..sets.len()).filter(|&at| winners[at] == Some(Player::Even));
            unfold(
                witness,
                |set, index| self.choice(set, index),
                (&board, &strategy),
                &sets,
                won,
                self.budget,
            )?;
        }
        self.witness = witness;
        for (set, winner) in sets.into_iter().zip(winners) {
            match winner {
                Some(Player::Even) => self.states[set as usize].verdict = Verdict::Satisfiable,
                Some(Player::Odd) => self.states[set as usize].verdict = Verdict::Unsatisfiable,
                None => {}
            }
        }
        Ok(())
    }

    /// Whether the formula is satisfiable.
    pub fn solve(&mut self) -> Limited<bool> {
        let mut quota = FIRST_QUOTA;
        while self.states[0].verdict == Verdict::Open {
            let (explored, is_all) = self.explore(quota)?;
            self.settle(&explored)?;
            let (sets, positions) = (self.sets.len(), self.positions.len());
            log::info!("solved {} of {positions} positions, with {sets} sets", explored.len());
            if is_all {
                self.states
                    .iter_mut()
                    .for_each(|state| state.width = state.width.max(2 * state.live()));
            } else {
                quota *= 2;
            }
        }
        Ok(self.states[0].verdict == Verdict::Satisfiable)
    }
}
