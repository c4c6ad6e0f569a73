//! The syntax tree of a formula, in a flat arena.

use super::Span;
use super::bound::{BoundId, Bounds};
use super::file::{List, Names};

/// A position in a [`Tree`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SubformulaId(u32);

/// The word before a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Logic {
    #[default]
    Plain,
    Ltl,
    CtlStar,
}

/// An operator before its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Not,
    Next,
    WeakNext,
    Finally,
    Globally,
    All,
    Exists,
    Group(List, Option<BoundId>),
    Enforce(List, Option<BoundId>),
    CannotAvoid(List, Option<BoundId>),
}

impl Prefix {
    /// Whether its operand is a path formula wherever it stands.
    pub fn is_quantifier(self) -> bool {
        self != Prefix::Not && !self.is_temporal()
    }

    /// Whether it is `X`, `WX`, `F` or `G`.
    pub fn is_temporal(self) -> bool {
        matches!(self, Prefix::Next | Prefix::WeakNext | Prefix::Finally | Prefix::Globally)
    }
}

/// An operator between its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Until,
    WeakUntil,
    Release,
    And,
    Or,
    Implies,
    Iff,
}

/// An operator of the form `K(name, f)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attitude {
    Knows,
    EveryoneKnows,
    CommonKnowledge,
    DistributedKnowledge,
    Obliged,
}

/// The outermost operator of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Truth(bool),
    Atom,
    Red(Span),
    Green(Span),
    Prefix(Prefix, SubformulaId),
    Infix(Infix, SubformulaId, SubformulaId),
    Attitude(Attitude, Span, SubformulaId),
    /// With the operator's text, brackets and all.
    Diamond(Span, SubformulaId),
    Box(Span, SubformulaId),
    /// `mu`, with its variable.
    Least(Span, SubformulaId),
    /// `nu`.
    Greatest(Span, SubformulaId),
}

impl Shape {
    /// Whether the operator speaks of a path.
    pub fn is_temporal(self) -> bool {
        match self {
            Shape::Prefix(prefix, _) => prefix.is_temporal(),
            Shape::Infix(Infix::Until | Infix::WeakUntil | Infix::Release, ..) => true,
            _ => false,
        }
    }
}

/// A subformula.
#[derive(Clone, Copy, Debug)]
pub struct Subformula {
    pub shape: Shape,
    /// Where it is written, without the brackets around it.
    pub span: Span,
    pub bracketed: bool,
}

/// A formula as it is written.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub logic: Logic,
    pub root: SubformulaId,
    pub names: Names,
    pub bounds: Bounds,
    nodes: Vec<Subformula>,
}

impl Tree {
    pub(super) fn add(&mut self, start: u32, shape: Shape, end: u32) -> SubformulaId {
        self.nodes.push(Subformula { shape, span: Span { start, end }, bracketed: false });
        SubformulaId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn bracket(&mut self, id: SubformulaId) -> SubformulaId {
        self.nodes[id.0 as usize].bracketed = true;
        id
    }

    pub(super) fn replace(&mut self, id: SubformulaId, shape: Shape) {
        self.nodes[id.0 as usize].shape = shape;
    }

    /// Every subformula, each after its operands.
    pub fn ids(&self) -> impl Iterator<Item = SubformulaId> + use<> {
        (0..self.nodes.len() as u32).map(SubformulaId)
    }

    /// The operands of a run of one operator, from left to right, whatever the brackets.
    pub fn operands(
        &self,
        operator: Infix,
        id: SubformulaId,
    ) -> impl Iterator<Item = SubformulaId> {
        super::flatten(id, move |id| match self[id].shape {
            Shape::Infix(found, left, right) if found == operator => Some((left, right)),
            _ => None,
        })
    }
}

impl std::ops::Index<SubformulaId> for Tree {
    type Output = Subformula;

    fn index(&self, id: SubformulaId) -> &Subformula {
        &self.nodes[id.0 as usize]
    }
}
