//! Splits a formula into a Boolean combination of pieces that get an automaton each.
//!
//! Each rule is an equivalence, such as `G (f and g) = G f and G g` or `X (f or g) = X f or X g`,
//! so the combination of the pieces' verdicts on a word is the verdict of the formula.

use super::cases::timeless_cases;
use super::interner::Interner;
use super::nnf::{Formula, Formulas, Operator};
use super::{Combination, Reading};
use crate::limits::{Budget, Limited};

/// A split into two cases, as of `<->`, doubles what lies below it, so only this many are nested.
const MAX_DOUBLINGS: u32 = 5;
/// How many operators deep a conjunction is looked for.
const MAX_DISTRIBUTION_DEPTH: u32 = 6;
/// The largest formula that distribution may copy into every conjunct.
const MAX_COPIED_SIZE: u32 = 32;

/// A formula under leading `X` and `WX`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Piece {
    /// What must hold after the delay.
    pub formula: Formula,
    /// As in [`Part::delay`](super::Part::delay).
    pub delay: Vec<bool>,
}

/// The distinct pieces of `formula`, and the combination of them that it is equivalent to.
pub fn split(
    formulas: &mut Formulas,
    formula: Formula,
    reading: Reading,
    budget: &Budget,
) -> Limited<(Vec<Piece>, Combination)> {
    let mut splitter =
        Splitter { formulas, reading, budget, pieces: Interner::default(), delay: Vec::new() };
    let combination = splitter.split(formula, 0)?;
    Ok((splitter.pieces.values, combination))
}

struct Splitter<'a> {
    formulas: &'a mut Formulas,
    reading: Reading,
    budget: &'a Budget,
    pieces: Interner<Piece>,
    delay: Vec<bool>,
}

impl Splitter<'_> {
    fn split(&mut self, formula: Formula, doublings: u32) -> Limited<Combination> {
        self.budget.check()?;
        if self.formulas.traits(formula).propositional {
            return Ok(self.piece(formula));
        }
        match *self.formulas.node(formula) {
            Operator::Next { strong, operand } => {
                self.delay.push(!strong);
                let inner = self.split(operand, doublings);
                self.delay.pop();
                inner
            }
            Operator::And(_) => {
                let operands = self.grouped_operands(formula);
                self.split_each(operands, doublings).map(Combination::All)
            }
            Operator::Or(_) => {
                let operands = self.grouped_operands(!formula);
                self.split_each(operands.into_iter().map(|f| !f), doublings).map(Combination::Any)
            }
            Operator::Iff(a, b) if doublings < MAX_DOUBLINGS => {
                self.split_cases([[a, b], [!a, !b]], doublings)
            }
            _ => {
                let conjuncts = self.conjuncts(formula, MAX_DISTRIBUTION_DEPTH)?;
                if conjuncts.len() > 1 {
                    return self.split_each(conjuncts, doublings).map(Combination::All);
                }
                let negated = self.conjuncts(!formula, MAX_DISTRIBUTION_DEPTH)?;
                if negated.len() > 1 {
                    let disjuncts = negated.into_iter().map(|f| !f);
                    return self.split_each(disjuncts, doublings).map(Combination::Any);
                }
                if doublings < MAX_DOUBLINGS
                    && self.needs_determinising(formula)
                    && let Some(cases) = timeless_cases(self.formulas, formula)
                {
                    return self.split_cases(cases, doublings);
                }
                Ok(self.piece(formula))
            }
        }
    }

    fn needs_determinising(&self, formula: Formula) -> bool {
        let easy = [formula, !formula].iter().any(|&f| self.formulas.traits(f).recurrence);
        self.reading == Reading::Infinite && !easy
    }

    /// Splits a disjunction of two conjunctions.
    fn split_cases(&mut self, cases: [[Formula; 2]; 2], doublings: u32) -> Limited<Combination> {
        let cases = cases.into_iter().map(|case| self.split_each(case, doublings + 1));
        cases.map(|case| case.map(Combination::All)).collect::<Limited<_>>().map(Combination::Any)
    }

    fn split_each(
        &mut self,
        operands: impl IntoIterator<Item = Formula>,
        doublings: u32,
    ) -> Limited<Vec<Combination>> {
        operands.into_iter().map(|operand| self.split(operand, doublings)).collect()
    }

    fn piece(&mut self, formula: Formula) -> Combination {
        let needs_delay = self.formulas.finite || !self.formulas.is_timeless(formula);
        let delay = if needs_delay { self.delay.clone() } else { Vec::new() };
        Combination::Part(self.pieces.number(Piece { formula, delay }) as usize)
    }

    /// The operands of a conjunction, the propositional ones as one: together they cost no more
    /// states than one of them.
    fn grouped_operands(&mut self, conjunction: Formula) -> Vec<Formula> {
        let operands = self.formulas.node(conjunction).operands();
        let (plain, mut grouped): (Vec<_>, Vec<_>) =
            operands.partition(|&operand| self.formulas.traits(operand).propositional);
        if !plain.is_empty() {
            grouped.insert(0, self.formulas.and(plain));
        }
        grouped
    }

    fn is_cheap_to_copy(&self, formula: Formula) -> bool {
        let traits = self.formulas.traits(formula);
        traits.propositional && traits.size <= MAX_COPIED_SIZE
    }

    /// Formulas whose conjunction is `formula`, found by distributing operators over `and`.
    fn conjuncts(&mut self, formula: Formula, depth: u32) -> Limited<Vec<Formula>> {
        self.budget.check()?;
        if depth == 0 || self.formulas.traits(formula).propositional {
            return Ok(vec![formula]);
        }
        let depth = depth - 1;
        let conjuncts = match *self.formulas.node(formula) {
            Operator::And(_) => {
                let mut conjuncts = Vec::new();
                for operand in self.grouped_operands(formula) {
                    conjuncts.extend(self.conjuncts(operand, depth)?);
                }
                conjuncts
            }
            Operator::Or(_) => match self.grouped_operands(!formula)[..] {
                [guard, rest] if self.is_cheap_to_copy(guard) => {
                    self.distribute(!rest, depth, |store, f| store.or([!guard, f]))?
                }
                _ => Vec::new(),
            },
            Operator::Next { strong, operand } => {
                self.distribute(operand, depth, |store, f| store.next(strong, f))?
            }
            Operator::Release { strong, trigger, hold } if self.is_cheap_to_copy(trigger) => {
                self.distribute(hold, depth, |store, f| store.release(strong, trigger, f))?
            }
            Operator::Until { hold: Formula::TRUE, goal, .. } => {
                self.finally_conjuncts(goal, depth)?
            }
            Operator::Until { strong, hold, goal } if self.is_cheap_to_copy(goal) => {
                self.distribute(hold, depth, |store, f| store.until(strong, f, goal))?
            }
            _ => Vec::new(),
        };
        Ok(if conjuncts.len() > 1 { conjuncts } else { vec![formula] })
    }

    fn distribute(
        &mut self,
        operand: Formula,
        depth: u32,
        wrap: impl Fn(&mut Formulas, Formula) -> Formula,
    ) -> Limited<Vec<Formula>> {
        let conjuncts = self.conjuncts(operand, depth)?;
        Ok(conjuncts.into_iter().map(|conjunct| wrap(self.formulas, conjunct)).collect())
    }

    /// `F` lets go of timeless conjuncts, and distributes if all others stay true once they are.
    fn finally_conjuncts(&mut self, goal: Formula, depth: u32) -> Limited<Vec<Formula>> {
        let conjuncts = self.conjuncts(goal, depth)?.into_iter();
        let (mut free, mut bound): (Vec<_>, Vec<_>) =
            conjuncts.partition(|&conjunct| self.formulas.is_timeless(conjunct));
        if !bound.iter().all(|&conjunct| self.formulas.traits(!conjunct).eventual) {
            bound = vec![self.formulas.and(bound)];
        }
        free.extend(bound.into_iter().map(|conjunct| self.formulas.finally(conjunct)));
        Ok(free)
    }
}
