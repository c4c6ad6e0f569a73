//! A graph in step with automata, built as far as it is reachable from their start.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::continuations;
use super::graph::{Graph, next_number};
use super::semantics::each_choice;
use super::states::States;
use crate::automata::Objective;
use crate::games::{Arena, Colouring, Cooperation, Cost, Listing, Player, Priced, Product, Solver};
use crate::limits::Limited;

/// The states of a model, in the order of their numbers.
pub type Valuations = IndexSet<Box<[u64]>, FxBuildHasher>;

pub struct ExplicitProduct<'a> {
    objective: &'a Objective,
    valuations: &'a Valuations,
    atoms: Vec<States>,
    base_size: usize,
    /// Each holds the state of every part, and then the time until the last delay is over.
    memories: IndexSet<Vec<u32>, FxBuildHasher>,
    /// Pairs of a base state and a memory. The first `base_size` are the starts.
    nodes: IndexSet<(u32, u32), FxBuildHasher>,
    graph: Graph,
}

impl<'a> ExplicitProduct<'a> {
    pub fn new(
        base: &Graph,
        valuations: &'a Valuations,
        objective: &'a Objective,
        atoms: &[States],
    ) -> Limited<Self> {
        let mut product = ExplicitProduct {
            objective,
            valuations,
            atoms: atoms.to_vec(),
            base_size: base.size(),
            memories: IndexSet::from_iter([vec![0; objective.parts.len() + 1]]),
            nodes: (0..base.size() as u32).map(|state| (state, 0)).collect(),
            graph: Graph::new(base.budget()),
        };
        while let Some(&(state, memory)) = product.nodes.get_index(product.graph.size()) {
            let holds = |atom: u32| atoms[atom as usize].contains(state as usize);
            let targets = objective.successors(&product.memories[memory as usize], holds);
            each_choice(&targets, |next| {
                let next = product.memories.insert_full(next.to_vec()).0 as u32;
                for (cost, successors) in base.priced_moves(state as usize) {
                    next_number(product.nodes.len() + successors.len())?;
                    let nodes = successors
                        .iter()
                        .map(|&state| product.nodes.insert_full((state, next)).0 as u32);
                    product.graph.add_priced_move(cost, nodes)?;
                }
                Ok(())
            })?;
            product.graph.end_state();
            base.budget().hold(product.nodes.len());
        }
        Ok(product)
    }

    fn node(&self, state: usize, memory: &[u32]) -> Option<usize> {
        self.nodes.get_index_of(&(state as u32, self.memories.get_index_of(memory)? as u32))
    }
}

impl Arena for ExplicitProduct<'_> {
    type Set = States;

    fn states(&self) -> States {
        self.graph.states()
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &States,
        fresh: Option<&States>,
        among: &States,
    ) -> Limited<States> {
        self.graph.controllable_predecessors(player, target, fresh, among)
    }
}

impl Cooperation for ExplicitProduct<'_> {
    fn allow(&self, keep: &States, target: &States) -> Limited<States> {
        self.graph.allow(keep, target)
    }
}

impl Priced for ExplicitProduct<'_> {
    fn offers(&self, target: &States, meeting: Option<&States>) -> Limited<Vec<(Cost, States)>> {
        self.graph.offers(target, meeting)
    }

    fn listing(&self) -> Option<&dyn Listing<States>> {
        Some(&self.graph)
    }
}

impl Product for ExplicitProduct<'_> {
    type Base = States;

    fn lift(&self, states: &States) -> Limited<States> {
        Ok(States::such_that(self.nodes.len(), |node| states.contains(self.nodes[node].0 as usize)))
    }

    fn starts(&self, states: &States) -> Limited<States> {
        Ok(States::of(self.nodes.len(), states.iter()))
    }

    fn started(&self, states: &States) -> Limited<States> {
        Ok(States::such_that(self.base_size, |state| states.contains(state)))
    }

    fn contains(&self, states: &States, state: &[u64], memory: &[u32]) -> bool {
        let node = self.valuations.get_index_of(state).and_then(|state| self.node(state, memory));
        node.is_some_and(|node| states.contains(node))
    }

    fn slice(&self, states: &States, memory: &[u32]) -> Limited<States> {
        Ok(States::such_that(self.base_size, |state| {
            self.node(state, memory).is_some_and(|node| states.contains(node))
        }))
    }

    fn colouring(&self, part: usize) -> Limited<Colouring<States>> {
        Ok(States::by_priority(self.nodes.iter().map(|&(state, memory)| {
            let holds = |atom: u32| self.atoms[atom as usize].contains(state as usize);
            self.objective.step(part, &self.memories[memory as usize], holds).priority
        })))
    }

    fn accepts_freely(&self, chooser: Player, solver: Solver) -> Limited<States> {
        let (objective, budget) = (self.objective, self.graph.budget());
        let accepts = continuations::accepted(objective, &self.memories, chooser, solver, budget)?;
        Ok(States::such_that(self.nodes.len(), |node| {
            let (state, memory) = self.nodes[node];
            let holds = |atom: u32| self.atoms[atom as usize].contains(state as usize);
            let next = objective.successors(&self.memories[memory as usize], holds);
            let next: Vec<u32> = next.iter().map(|targets| targets[0]).collect();
            self.memories.get_index_of(&next).is_some_and(|next| accepts[next])
        }))
    }
}
