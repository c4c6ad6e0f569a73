//! One temporal operator, over state formulas or over the sets that satisfy them.

/// A path formula that one fixpoint decides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal<T> {
    /// `X`.
    Next(T),
    /// `through U goal`.
    Until {
        /// What holds until then.
        through: T,
        /// What must come to hold.
        goal: T,
    },
    /// `ends R safe`. `G` is the case in which `ends` is false.
    Release {
        /// Where the duty is over, once `safe` holds there too.
        ends: T,
        /// What must hold for ever, or up to the end.
        safe: T,
    },
}

impl<T> Temporal<T> {
    /// The operands, from left to right.
    pub fn operands(&self) -> Vec<&T> {
        match self {
            Temporal::Next(target) => vec![target],
            Temporal::Until { through: a, goal: b } | Temporal::Release { ends: a, safe: b } => {
                vec![a, b]
            }
        }
    }

    /// The same operator on other operands.
    pub fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Temporal<U> {
        let Ok::<_, std::convert::Infallible>(mapped) = self.try_map(|operand| Ok(change(operand)));
        mapped
    }

    /// [`Temporal::map`] with a change that may fail.
    pub fn try_map<U, E>(
        &self,
        mut change: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Temporal<U>, E> {
        Ok(match self {
            Temporal::Next(target) => Temporal::Next(change(target)?),
            Temporal::Until { through, goal } => {
                Temporal::Until { through: change(through)?, goal: change(goal)? }
            }
            Temporal::Release { ends, safe } => {
                Temporal::Release { ends: change(ends)?, safe: change(safe)? }
            }
        })
    }

    /// The negation on infinite paths, given that of an operand.
    pub fn dual(self, not: impl Fn(T) -> T) -> Temporal<T> {
        match self {
            Temporal::Next(target) => Temporal::Next(not(target)),
            Temporal::Until { through, goal } => {
                Temporal::Release { ends: not(through), safe: not(goal) }
            }
            Temporal::Release { ends, safe } => {
                Temporal::Until { through: not(ends), goal: not(safe) }
            }
        }
    }
}
