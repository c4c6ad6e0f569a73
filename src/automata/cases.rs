//! Takes timeless subformulas such as `G F p` out of a formula: `f = t and f[true/t] or !t and
//! f[false/t]`.
//!
//! Such a `t` has the same value at every position, so the formula can be read once for each value.
//! What remains often needs no determinisation. Babiak, Křetínský, Řehák and Strejček (2012) call
//! these formulas alternating.

use super::nnf::{Formula, Formulas, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

/// A formula as `a and b or c and d`, where `a` is an innermost timeless proper subformula and
/// the others are free of it.
pub fn timeless_cases(formulas: &mut Formulas, formula: Formula) -> Option<[[Formula; 2]; 2]> {
    let mut inside = FxHashSet::default();
    collect_subformulas(formulas, formula, &mut inside);
    let candidates = inside.iter().copied().filter(|&f| f.unsigned() != Formula::TRUE);
    // A formula is stored after its operands, so the least is innermost.
    let pivot = candidates.filter(|&f| formulas.is_timeless(f)).min()?;
    let [with, without] = [pivot, !pivot].map(|assumed| {
        let mut known = FxHashMap::default();
        known.extend([(assumed, Formula::TRUE), (!assumed, Formula::FALSE)]);
        substitute(formulas, formula, &mut known)
    });
    // If the pivot occurs with one sign only, `without` implies `with` and needs no condition.
    let otherwise = if inside.contains(&!pivot) { !pivot } else { Formula::TRUE };
    Some([[pivot, with], [otherwise, without]])
}

fn collect_subformulas(formulas: &Formulas, formula: Formula, found: &mut FxHashSet<Formula>) {
    let node = formulas.node(formula);
    let negated = node.operands().filter(|_| matches!(node, Operator::Iff(..))).map(|f| !f);
    for operand in node.operands().chain(negated) {
        if found.insert(operand) {
            collect_subformulas(formulas, operand, found);
        }
    }
}

fn substitute(
    formulas: &mut Formulas,
    formula: Formula,
    known: &mut FxHashMap<Formula, Formula>,
) -> Formula {
    if let Some(&result) = known.get(&formula) {
        return result;
    }
    let node = formulas.node(formula).clone();
    let operands: Vec<_> = node.operands().map(|f| substitute(formulas, f, known)).collect();
    let result = match node {
        Operator::Const(_) | Operator::Literal { .. } => formula,
        Operator::And(_) => formulas.and(operands),
        Operator::Or(_) => formulas.or(operands),
        Operator::Iff(..) => formulas.iff(operands[0], operands[1]),
        Operator::Next { strong, .. } => formulas.next(strong, operands[0]),
        Operator::Until { strong, .. } => formulas.until(strong, operands[0], operands[1]),
        Operator::Release { strong, .. } => formulas.release(strong, operands[0], operands[1]),
    };
    known.insert(formula, result);
    result
}
