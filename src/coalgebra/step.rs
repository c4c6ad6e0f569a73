//! What a modality asks of the successors of one state.

use num_bigint::BigUint;
use num_traits::Zero;

/// A monotone condition on which successors satisfy the operand. It knows them by position.
pub enum Test {
    /// One of them does.
    Any,
    /// All in one of these sets do.
    Covers(Vec<Vec<u32>>),
    /// Their weights add up to more than `bound`.
    Outweighs { weights: Vec<BigUint>, bound: BigUint },
}

impl Test {
    /// Whether the test passes, if `hit` tells which of `successors` satisfy the operand.
    pub fn passes(&self, successors: &[u32], hit: impl Fn(usize) -> bool) -> bool {
        let hit = |successor: &u32| hit(*successor as usize);
        match self {
            Test::Any => successors.iter().any(hit),
            Test::Covers(sets) => {
                sets.iter().any(|set| set.iter().all(|&at| hit(&successors[at as usize])))
            }
            Test::Outweighs { weights, bound } => {
                let mut sum = BigUint::zero();
                successors.iter().zip(weights).filter(|(next, _)| hit(next)).any(|(_, weight)| {
                    sum += weight;
                    sum > *bound
                })
            }
        }
    }
}

/// A modality at a state.
pub struct Lifting {
    /// The states that matter; distinct.
    pub successors: Vec<u32>,
    /// What is asked of them.
    pub test: Test,
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

impl Lifting {
    /// One of these states satisfies the operand.
    pub fn any(successors: Vec<u32>) -> Lifting {
        Lifting { successors: distinct(successors), test: Test::Any }
    }

    /// All states of one of these sets satisfy the operand.
    pub fn covers(sets: Vec<Vec<u32>>) -> Lifting {
        let mut sets = distinct(sets.into_iter().map(distinct).collect());
        let successors = distinct(sets.concat());
        for member in sets.iter_mut().flatten() {
            *member = successors.partition_point(|other| other < member) as u32;
        }
        Lifting { successors, test: Test::Covers(sets) }
    }

    /// The weights of those of these distinct states that satisfy the operand exceed `bound`.
    pub fn outweighs(weighted: &[(u32, BigUint)], bound: BigUint) -> Lifting {
        let mut weighted: Vec<_> =
            weighted.iter().filter(|(_, weight)| !weight.is_zero()).cloned().collect();
        // The heavy ones decide soonest.
        weighted.sort_by(|a, b| b.1.cmp(&a.1));
        let (successors, weights) = weighted.into_iter().unzip();
        Lifting { successors, test: Test::Outweighs { weights, bound } }
    }

    /// The sets of states of which one must satisfy the operand. Weights give none.
    pub fn choices(&self) -> Vec<Vec<u32>> {
        let states = |set: &Vec<u32>| set.iter().map(|&at| self.successors[at as usize]).collect();
        match &self.test {
            Test::Any => self.successors.iter().map(|&next| vec![next]).collect(),
            Test::Covers(sets) => sets.iter().map(states).collect(),
            Test::Outweighs { .. } => Vec::new(),
        }
    }
}
