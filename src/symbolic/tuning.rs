//! The choices of a symbolic runner that may change its speed, but never its answers.

use crate::bdd::Thresholds;

/// A way to order the variables. Each is far better than the other on some kinds of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderHeuristic {
    /// What steers much of the model goes to the top. Suits games with one board.
    Steered,
    /// Everything lies by its neighbours, and is sifted as the states grow. Suits protocols.
    Local,
}

impl OrderHeuristic {
    /// The heuristics, the likelier first.
    pub const ALL: [OrderHeuristic; 2] = [OrderHeuristic::Steered, OrderHeuristic::Local];
}

/// When a relation looks for a better plan, in recursive steps.
#[derive(Clone, Copy, Debug)]
pub struct Reviews {
    /// What one cluster of the first plan may cost.
    pub first_cluster: u64,
    /// The steps before the first review.
    pub first_review: u64,
    /// What a first sweep may spend for each node of the conjuncts, beyond `first_review`.
    pub sweep_allowance: u64,
}

/// A variable order, and the thresholds at which the runner reconsiders its choices.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The first order.
    pub order: OrderHeuristic,
    /// With [`OrderHeuristic::Local`], a frontier of this many nodes has the order sifted.
    pub first_sifting: usize,
    /// The largest share of the updates for which a step builds a relation of its own.
    pub cone_percent: usize,
    /// The largest share of the changing bits that an event of an interleaved model may change.
    pub event_percent: usize,
    /// The steps that the relation of one event may cost.
    pub event_effort: u64,
    /// An update whose lines write so many different sets of variables may be split into events.
    pub least_branches: usize,
    /// For relations.
    pub reviews: Reviews,
    /// For the kernel.
    pub kernel: Thresholds,
}

impl From<OrderHeuristic> for Tuning {
    fn from(order: OrderHeuristic) -> Tuning {
        let reviews = Reviews { first_cluster: 2_000, first_review: 40_000, sweep_allowance: 30 };
        Tuning {
            order,
            first_sifting: 3_000,
            cone_percent: 25,
            event_percent: 60,
            event_effort: 100_000,
            least_branches: 8,
            reviews,
            kernel: Thresholds::default(),
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Thresholds that even the smallest model passes all the time.
    pub fn tiny(order: OrderHeuristic) -> Tuning {
        let reviews = Reviews { first_cluster: 2, first_review: 3, sweep_allowance: 0 };
        // Events take the place of relations, so one order is left to try those.
        let event_percent = if order == OrderHeuristic::Steered { 100 } else { 0 };
        Tuning {
            order,
            first_sifting: 1,
            cone_percent: 100,
            event_percent,
            event_effort: 100_000,
            least_branches: 2,
            reviews,
            kernel: Thresholds::TINY,
        }
    }
}
