//! An arena as lists: each state has moves, and each move has successors.

use std::cell::OnceCell;
use std::ops::Range;

use indexmap::IndexSet;

use super::states::States;
use crate::games::{Arena, Cooperation, Cost, Listing, Player, Priced};
use crate::limits::{Budget, Limited};
use crate::stop::{Oversize, Stop};

/// The number that the next of `count` states gets, if it fits.
pub fn next_number(count: usize) -> Limited<u32> {
    let too_many = |_| Stop::TooLarge(Oversize::ListedStates);
    u32::try_from(count).map_err(too_many)
}

/// Built state by state: add a state's moves, and then end the state.
pub struct Graph {
    budget: Budget,
    /// Where each state's moves begin, and where the last one's end.
    move_starts: Vec<usize>,
    /// The same for each move's successors.
    successor_starts: Vec<usize>,
    successors: Vec<u32>,
    /// By move, if moves have costs: the position of its cost in `costs`.
    prices: Vec<u32>,
    costs: IndexSet<Cost>,
    predecessors: OnceCell<Vec<Vec<u32>>>,
}

impl Graph {
    pub fn new(budget: &Budget) -> Graph {
        Graph {
            budget: budget.clone(),
            move_starts: vec![0],
            successor_starts: vec![0],
            successors: Vec::new(),
            prices: Vec::new(),
            costs: IndexSet::new(),
            predecessors: OnceCell::new(),
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn add_move(&mut self, successors: impl IntoIterator<Item = u32>) -> Limited<()> {
        self.successors.extend(successors);
        self.successor_starts.push(self.successors.len());
        self.budget.check()
    }

    /// Adds a move with a cost, or with an empty one if no move has any.
    pub fn add_priced_move(
        &mut self,
        cost: &[i64],
        successors: impl IntoIterator<Item = u32>,
    ) -> Limited<()> {
        if !cost.is_empty() {
            let known = self.costs.get_index_of(cost);
            self.prices
                .push(known.unwrap_or_else(|| self.costs.insert_full(cost.to_vec()).0) as u32);
        }
        self.add_move(successors)
    }

    pub fn end_state(&mut self) {
        self.move_starts.push(self.successor_starts.len() - 1);
    }

    /// The number of states ended so far.
    pub fn size(&self) -> usize {
        self.move_starts.len() - 1
    }

    fn successors_of(&self, moves: Range<usize>) -> &[u32] {
        &self.successors[self.successor_starts[moves.start]..self.successor_starts[moves.end]]
    }

    /// The successors of each of the state's moves.
    pub fn moves(&self, state: usize) -> impl Iterator<Item = &[u32]> {
        (self.move_starts[state]..self.move_starts[state + 1]).map(|m| self.successors_of(m..m + 1))
    }

    /// The successors of all the state's moves, possibly with repeats.
    pub fn successors(&self, state: usize) -> &[u32] {
        self.successors_of(self.move_starts[state]..self.move_starts[state + 1])
    }

    /// The states of `among` that a step must look at: with `fresh`, only its predecessors.
    pub fn candidates(&self, fresh: Option<&States>, among: &States) -> States {
        let Some(fresh) = fresh else { return among.clone() };
        let before = fresh.iter().flat_map(|state| self.predecessors(state));
        States::of(self.size(), before.map(|&state| state as usize).filter(|&s| among.contains(s)))
    }

    fn predecessors(&self, state: usize) -> &[u32] {
        let all = self.predecessors.get_or_init(|| {
            let mut all = vec![Vec::new(); self.size()];
            for state in 0..self.size() {
                for &successor in self.successors(state) {
                    let list: &mut Vec<u32> = &mut all[successor as usize];
                    if list.last() != Some(&(state as u32)) {
                        list.push(state as u32);
                    }
                }
            }
            all
        });
        &all[state]
    }
}

impl Arena for Graph {
    type Set = States;

    fn states(&self) -> States {
        States::such_that(self.size(), |_| true)
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &States,
        fresh: Option<&States>,
        among: &States,
    ) -> Limited<States> {
        self.budget.iterate()?;
        let hits = |successor: &u32| target.contains(*successor as usize);
        let forces = |&state: &usize| match player {
            Player::Even => self.moves(state).any(|successors| successors.iter().all(hits)),
            Player::Odd => self.moves(state).all(|successors| successors.iter().any(hits)),
        };
        Ok(States::of(self.size(), self.candidates(fresh, among).iter().filter(forces)))
    }
}

impl Cooperation for Graph {
    fn allow(&self, keep: &States, target: &States) -> Limited<States> {
        self.budget.iterate()?;
        let allows = |successors: &[u32]| {
            successors.iter().all(|&state| keep.contains(state as usize))
                && successors.iter().any(|&state| target.contains(state as usize))
        };
        Ok(States::such_that(self.size(), |state| self.moves(state).any(allows)))
    }
}

impl Priced for Graph {
    fn offers(&self, target: &States, meeting: Option<&States>) -> Limited<Vec<(Cost, States)>> {
        self.budget.iterate()?;
        let mut offers = vec![Vec::new(); self.costs.len()];
        for state in 0..self.size() {
            for (&price, successors) in
                self.prices.iter().skip(self.move_starts[state]).zip(self.moves(state))
            {
                let meets =
                    |set: &States| successors.iter().any(|&next| set.contains(next as usize));
                if successors.iter().all(|&next| target.contains(next as usize))
                    && meeting.is_none_or(meets)
                {
                    offers[price as usize].push(state);
                }
            }
        }
        Ok(self
            .costs
            .iter()
            .cloned()
            .zip(offers.iter().map(|states| self.set_of(states)))
            .collect())
    }

    fn listing(&self) -> Option<&dyn Listing<States>> {
        Some(self)
    }
}

impl Listing<States> for Graph {
    fn size(&self) -> usize {
        Graph::size(self)
    }

    fn priced_moves(&self, state: usize) -> Vec<(&[i64], &[u32])> {
        let cost = |index: usize| {
            self.prices.get(index).map_or(&[][..], |&price| &self.costs[price as usize])
        };
        (self.move_starts[state]..).map(cost).zip(self.moves(state)).collect()
    }

    fn members(&self, states: &States) -> Vec<usize> {
        states.iter().collect()
    }

    fn set_of(&self, states: &[usize]) -> States {
        States::of(self.size(), states.iter().copied())
    }
}
