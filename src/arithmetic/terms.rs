//! The terms of a model as fractions.

use rustc_hash::FxHashMap;

use super::boolean::Boolean;
use super::fraction::Fraction;
use super::integer::Integer;
use crate::limits::Limited;
use crate::model::{Domain, System, Term, TermId, VarId};

/// Gives the bits of a variable's index, least significant first.
type Digits<'a, B> = Box<dyn Fn(VarId) -> Limited<Vec<B>> + 'a>;

/// Encodes terms, and remembers them until it is dropped.
pub struct Terms<'a, B> {
    system: &'a System,
    truth: B,
    digits: Digits<'a, B>,
    known: FxHashMap<TermId, Fraction<B>>,
}

impl<'a, B: Boolean> Terms<'a, B> {
    /// `truth` is the constant `true`.
    pub fn new(system: &'a System, truth: B, digits: Digits<'a, B>) -> Terms<'a, B> {
        Terms { system, truth, digits, known: FxHashMap::default() }
    }

    /// The value of a variable of this type whose index has these digits.
    pub fn number(&self, domain: &Domain, digits: Vec<B>) -> Fraction<B> {
        Integer::of_index(&self.truth, digits, domain.least(), domain.size() - 1).into()
    }

    fn sum(&mut self, terms: &[TermId]) -> Limited<Fraction<B>> {
        if let [term] = terms {
            return self.term(*term);
        }
        let (front, back) = terms.split_at(terms.len() / 2);
        self.sum(front)?.add(&self.sum(back)?)
    }

    /// The term's value. It is arbitrary for bits that spell no value.
    pub fn term(&mut self, id: TermId) -> Limited<Fraction<B>> {
        if let Some(known) = self.known.get(&id) {
            return Ok(known.clone());
        }
        let fraction = match &self.system.expressions[id] {
            Term::Const(value) => Integer::constant(&self.truth, *value).into(),
            Term::Var(variable) => {
                let domain = &self.system.variables[variable.0 as usize].domain;
                self.number(domain, (self.digits)(*variable)?)
            }
            Term::Negation(operand) => self.term(*operand)?.negate(),
            Term::Sum(terms) => self.sum(terms)?,
            Term::Product(a, b) => self.term(*a)?.multiply(&self.term(*b)?)?,
            Term::Quotient(a, b) => self.term(*a)?.divide(&self.term(*b)?)?,
        };
        self.known.insert(id, fraction.clone());
        Ok(fraction)
    }
}
