//! A path formula by itself, with no model: its atoms are whatever names it uses.

use indexmap::IndexSet;

use super::Ltl;
use crate::syntax::formula::{Infix, Logic, Prefix, Shape, SubformulaId, Tree};
use crate::syntax::{Diagnostic, Source, limits, parse_formula};

/// A formula of LTL or LTLf with the names of its atoms.
pub struct FreeFormula {
    /// The formula.
    pub formula: Ltl,
    /// The atoms, numbered in the order in which they first occur.
    pub atoms: Vec<String>,
}

impl FreeFormula {
    /// Reads the whole of `source`.
    pub fn parse(source: &Source) -> Result<FreeFormula, Diagnostic> {
        let whole = source.span()?;
        let tree = parse_formula(source, whole)?;
        if tree.logic != Logic::Plain {
            let error = Diagnostic::error("a path formula takes no `LTL` or `CTL*`");
            return Err(error.at(source, whole));
        }
        let mut reader = Reader { source, tree: &tree, atoms: IndexSet::new() };
        let formula = reader.formula(tree.root, 0)?;
        Ok(FreeFormula { formula, atoms: reader.atoms.into_iter().map(str::to_owned).collect() })
    }
}

struct Reader<'a> {
    source: &'a Source,
    tree: &'a Tree,
    atoms: IndexSet<&'a str>,
}

impl Reader<'_> {
    fn formula(&mut self, id: SubformulaId, depth: usize) -> Result<Ltl, Diagnostic> {
        let (source, tree) = (self.source, self.tree);
        let error = |message: &str| Diagnostic::error(message).at(source, tree[id].span);
        if depth > limits::FORMULA_DEPTH {
            let limit = limits::FORMULA_DEPTH;
            return Err(error(&format!("operators nest deeper than the limit of {limit}")));
        }
        let mut operand = |id| self.formula(id, depth + 1).map(Box::new);
        Ok(match tree[id].shape {
            Shape::Truth(value) => Ltl::Const(value),
            Shape::Atom => Ltl::Atom(self.atoms.insert_full(source.slice(tree[id].span)).0 as u32),
            Shape::Prefix(Prefix::Not, a) => Ltl::Not(operand(a)?),
            Shape::Prefix(Prefix::Next, a) => Ltl::Next(operand(a)?),
            Shape::Prefix(Prefix::WeakNext, a) => Ltl::WeakNext(operand(a)?),
            Shape::Prefix(Prefix::Finally, a) => Ltl::Finally(operand(a)?),
            Shape::Prefix(Prefix::Globally, a) => Ltl::Globally(operand(a)?),
            Shape::Infix(infix @ (Infix::And | Infix::Or), ..) => {
                let operands = tree.operands(infix, id).map(|id| self.formula(id, depth + 1));
                let operands = operands.collect::<Result<_, _>>()?;
                if infix == Infix::And { Ltl::And(operands) } else { Ltl::Or(operands) }
            }
            Shape::Infix(Infix::Implies, a, b) => {
                Ltl::Or(vec![Ltl::Not(operand(a)?), *operand(b)?])
            }
            Shape::Infix(Infix::Iff, a, b) => Ltl::Iff(operand(a)?, operand(b)?),
            Shape::Infix(Infix::Until, a, b) => Ltl::Until(operand(a)?, operand(b)?),
            Shape::Infix(Infix::WeakUntil, a, b) => Ltl::WeakUntil(operand(a)?, operand(b)?),
            Shape::Infix(Infix::Release, a, b) => Ltl::Release(operand(a)?, operand(b)?),
            _ => {
                return Err(error("only a path formula has an automaton, and this needs a model")
                    .help(
                        "use names, Boolean connectives and `X WX F G U W R`, with no quantifier",
                    ));
            }
        })
    }
}
