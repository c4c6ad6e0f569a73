//! And-inverter graphs, in which equal gates are one (Kuehlmann, Paruthi, Krohm and Ganai 2002).

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::arithmetic::Boolean;
use crate::limits::Limited;

/// Twice the number of an input or a gate, plus one for its negation. Number 0 is `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(pub u32);

impl Literal {
    pub const FALSE: Literal = Literal(0);
    pub const TRUE: Literal = Literal(1);

    /// The input at this position.
    pub fn input(position: usize) -> Literal {
        Literal(2 * (position as u32 + 1))
    }

    /// The number of its input or gate.
    pub fn number(self) -> usize {
        self.0 as usize / 2
    }

    /// Itself if `positive`, and else its negation.
    pub fn signed(self, positive: bool) -> Literal {
        Literal(self.0 ^ u32::from(!positive))
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.signed(false)
    }
}

/// Inputs, and after them gates. A gate's operands come before it.
pub struct Circuit {
    /// The number of the first gate.
    pub first_gate: usize,
    pub gates: RefCell<Vec<[Literal; 2]>>,
    known: RefCell<FxHashMap<[Literal; 2], Literal>>,
}

impl Circuit {
    pub fn new(inputs: usize) -> Circuit {
        Circuit { first_gate: inputs + 1, gates: RefCell::default(), known: RefCell::default() }
    }

    pub fn and(&self, a: Literal, b: Literal) -> Literal {
        let (a, b) = (a.min(b), a.max(b));
        if a == Literal::FALSE || a == !b {
            return Literal::FALSE;
        } else if a == Literal::TRUE || a == b {
            return b;
        }
        *self.known.borrow_mut().entry([a, b]).or_insert_with(|| {
            let gates = &mut *self.gates.borrow_mut();
            gates.push([a, b]);
            Literal(2 * (self.first_gate + gates.len() - 1) as u32)
        })
    }

    pub fn or(&self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }

    /// As a chain, so that conjunctions that begin alike share their gates.
    pub fn all(&self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        operands.into_iter().fold(Literal::TRUE, |all, operand| self.and(all, operand))
    }

    pub fn any(&self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(operands.into_iter().map(|operand| !operand))
    }

    pub fn ite(&self, test: Literal, then: Literal, otherwise: Literal) -> Literal {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Literal::TRUE, _) => self.or(test, otherwise),
            (_, Literal::TRUE) => self.or(!test, then),
            _ => self.or(self.and(test, then), self.and(!test, otherwise)),
        }
    }

    pub fn xor(&self, a: Literal, b: Literal) -> Literal {
        self.ite(a.max(b), !a.min(b), a.min(b))
    }
}

/// A literal with its circuit, for arithmetic.
#[derive(Clone, Copy)]
pub struct Wire<'c>(pub &'c Circuit, pub Literal);

impl std::ops::Not for Wire<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Wire(self.0, !self.1)
    }
}

impl Boolean for Wire<'_> {
    fn constant(&self, value: bool) -> Self {
        Wire(self.0, Literal::TRUE.signed(value))
    }

    fn is_false(&self) -> bool {
        self.1 == Literal::FALSE
    }

    fn and(&self, other: &Self) -> Limited<Self> {
        Ok(Wire(self.0, self.0.and(self.1, other.1)))
    }

    fn xor(&self, other: &Self) -> Limited<Self> {
        Ok(Wire(self.0, self.0.xor(self.1, other.1)))
    }

    fn ite(&self, then: &Self, otherwise: &Self) -> Limited<Self> {
        Ok(Wire(self.0, self.0.ite(self.1, then.1, otherwise.1)))
    }
}
