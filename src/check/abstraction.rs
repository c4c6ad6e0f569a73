//! Fewer atoms for a path formula: each largest part without a temporal operator becomes one.
//!
//! Parts that hold in the same states become the same atom, and a negation stays a negation. The
//! formula keeps its value on every path of the model, though not on other words.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::games::Set;
use crate::limits::Limited;
use crate::logic::Ltl;
use crate::query::Linear;

enum Part<S> {
    /// The states, and whether the part holds in them or in all others.
    States(S, bool),
    Path(Ltl),
}

struct Merger<'a, S> {
    old: &'a [S],
    all: &'a S,
    new: IndexSet<S, FxBuildHasher>,
}

impl<S: Set> Merger<'_, S> {
    fn formula(&mut self, part: Part<S>) -> Ltl {
        let (states, positive) = match part {
            Part::Path(formula) => return formula,
            Part::States(states, positive) => (states, positive),
        };
        if states.is_empty() || states == *self.all {
            return Ltl::Const(states.is_empty() != positive);
        }
        let atom = Ltl::Atom(self.new.insert_full(states).0 as u32);
        if positive { atom } else { !atom }
    }

    fn holding(&self, states: S, positive: bool) -> Limited<S> {
        if positive { Ok(states) } else { self.all.minus(&states) }
    }

    fn junction(&mut self, formula: &Ltl, operands: &[Ltl]) -> Limited<Part<S>> {
        let join = if matches!(formula, Ltl::And(_)) { S::and } else { S::or };
        let (mut paths, mut joined) = (Vec::new(), None);
        for operand in operands {
            joined = match (self.merge(operand)?, joined) {
                (Part::Path(path), joined) => {
                    paths.push(path);
                    joined
                }
                (Part::States(states, positive), None) => Some((states, positive)),
                (Part::States(a, x), Some((b, y))) => {
                    Some((join(&self.holding(a, x)?, &self.holding(b, y)?)?, true))
                }
            };
        }
        Ok(match joined.map(|(states, positive)| Part::States(states, positive)) {
            Some(states) if paths.is_empty() => states,
            states => {
                paths.extend(states.map(|states| self.formula(states)));
                Part::Path(formula.with_operands(paths))
            }
        })
    }

    fn merge(&mut self, formula: &Ltl) -> Limited<Part<S>> {
        let operands = match formula {
            Ltl::Const(value) => return Ok(Part::States(self.all.clone(), *value)),
            Ltl::Atom(atom) => return Ok(Part::States(self.old[*atom as usize].clone(), true)),
            Ltl::And(all) | Ltl::Or(all) => return self.junction(formula, all),
            _ => formula.operands().into_iter().map(|operand| self.merge(operand)),
        };
        let operands: Vec<_> = operands.collect::<Limited<_>>()?;
        Ok(match (formula, &operands[..]) {
            (Ltl::Not(_), [Part::States(states, positive)]) => {
                Part::States(states.clone(), !positive)
            }
            (Ltl::Iff(..), [Part::States(a, x), Part::States(b, y)]) => {
                Part::States(a.minus(b)?.or(&b.minus(a)?)?, x != y)
            }
            _ => {
                let operands = operands.into_iter().map(|part| self.formula(part)).collect();
                Part::Path(formula.with_operands(operands))
            }
        })
    }
}

impl<S: Set> Linear<S> {
    /// The formula over fewer atoms. Its own lie within `all`.
    pub fn merged(&self, all: &S) -> Limited<Linear<S>> {
        let mut merger = Merger { old: &self.atoms, all, new: IndexSet::default() };
        let whole = merger.merge(&self.formula)?;
        Ok(Linear { formula: merger.formula(whole), atoms: merger.new.into_iter().collect() })
    }
}
