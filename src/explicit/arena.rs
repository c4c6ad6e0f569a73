//! The steps of a game, for anything that holds a [`Graph`].

use super::attractor::attractor;
use super::graph::Graph;
use super::states::States;
use crate::games::{Arena, Cooperation, Cost, Listing, Player, Priced};
use crate::limits::Limited;

/// A graph, or something with more to say about the states of one.
pub trait Graphed {
    fn graph(&self) -> &Graph;
}

impl Graphed for Graph {
    fn graph(&self) -> &Graph {
        self
    }
}

impl Graphed for std::rc::Rc<Graph> {
    fn graph(&self) -> &Graph {
        self
    }
}

impl<G: Graphed> Arena for G {
    type Set = States;

    fn states(&self) -> States {
        States::all(self.graph().size())
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &States,
        fresh: Option<&States>,
        among: &States,
    ) -> Limited<States> {
        let graph = self.graph();
        graph.budget().iterate()?;
        let forces = |&state: &usize| graph.forces(player, state, |next| target.contains(next));
        Ok(States::of(graph.size(), graph.candidates(fresh, among).iter().filter(forces)))
    }

    fn attractor(
        &self,
        player: Player,
        sets: [&States; 2],
        focus: Option<&States>,
    ) -> Limited<Option<States>> {
        attractor(self.graph(), player, sets, focus).map(Some)
    }
}

/// Whether a move has all its successors in `keep`, and one in `meeting` if that is given.
fn fits(successors: &[u32], keep: &States, meeting: Option<&States>) -> bool {
    successors.iter().all(|&next| keep.contains(next as usize))
        && meeting.is_none_or(|set| successors.iter().any(|&next| set.contains(next as usize)))
}

impl<G: Graphed> Cooperation for G {
    fn allow(&self, keep: &States, target: &States) -> Limited<States> {
        let graph = self.graph();
        graph.budget().iterate()?;
        let allows = |successors| fits(successors, keep, Some(target));
        Ok(States::such_that(graph.size(), |state| graph.moves(state).any(allows)))
    }
}

impl<G: Graphed> Priced for G {
    fn offers(&self, target: &States, meeting: Option<&States>) -> Limited<Vec<(Cost, States)>> {
        let graph = self.graph();
        graph.budget().iterate()?;
        let mut offers =
            vec![fixedbitset::FixedBitSet::with_capacity(graph.size()); graph.costs.len()];
        for state in 0..graph.size() {
            let prices = graph.prices.get(graph.move_numbers(state)).unwrap_or_default();
            for (&price, successors) in prices.iter().zip(graph.moves(state)) {
                if fits(successors, target, meeting) {
                    offers[price as usize].insert(state);
                }
            }
        }
        Ok(graph.costs.iter().cloned().zip(offers.into_iter().map(States::from)).collect())
    }

    fn listing(&self) -> Option<&dyn Listing<States>> {
        Some(self.graph())
    }
}

impl Listing<States> for Graph {
    fn size(&self) -> usize {
        Graph::size(self)
    }

    fn priced_moves(&self, state: usize) -> Vec<(&[i64], &[u32])> {
        let cost = |number: usize| {
            self.prices.get(number).map_or(&[][..], |&price| &self.costs[price as usize])
        };
        self.move_numbers(state).map(cost).zip(self.moves(state)).collect()
    }

    fn members(&self, states: &States) -> Vec<usize> {
        states.iter().collect()
    }

    fn set_of(&self, states: &[usize]) -> States {
        States::of(self.size(), states.iter().copied())
    }
}
