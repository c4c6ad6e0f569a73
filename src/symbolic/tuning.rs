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
}

/// A variable order, and the thresholds at which the runner reconsiders its choices.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The first order.
    pub order: OrderHeuristic,
    /// With [`OrderHeuristic::Local`], a frontier of this many nodes has the order sifted.
    pub first_sifting: usize,
    /// For relations.
    pub reviews: Reviews,
    /// For the kernel.
    pub kernel: Thresholds,
}

impl From<OrderHeuristic> for Tuning {
    fn from(order: OrderHeuristic) -> Tuning {
        let reviews = Reviews { first_cluster: 2_000, first_review: 40_000 };
        Tuning { order, first_sifting: 3_000, reviews, kernel: Thresholds::default() }
    }
}

#[cfg(test)]
impl Tuning {
    /// Thresholds that even the smallest model passes all the time.
    pub fn tiny(order: OrderHeuristic) -> Tuning {
        let reviews = Reviews { first_cluster: 2, first_review: 3 };
        Tuning { order, first_sifting: 1, reviews, kernel: Thresholds::TINY }
    }
}
