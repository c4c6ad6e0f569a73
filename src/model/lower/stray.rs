//! The error for a temporal operator that no quantifier governs.

use crate::syntax::formula::{Shape, SubformulaId, Tree};
use crate::syntax::{Diagnostic, Source};

/// Longer formulas are not repeated in a hint.
const LONGEST_QUOTED: usize = 80;

/// The error for `operator`, which is part of the state formula `around`.
pub fn error(
    source: &Source,
    tree: &Tree,
    operator: SubformulaId,
    around: SubformulaId,
) -> Diagnostic {
    let (stray, whole) = (tree[operator].span, tree[around].span);
    let error =
        Diagnostic::error("this temporal operator is outside every quantifier").at(source, stray);
    let follows_quantifier = tree.subformulas().any(|part| {
        part.shape.is_quantifier() && (whole.start..=stray.start).contains(&part.span.start)
    });
    if follows_quantifier {
        return error
            .note("a quantifier takes only the next operand: `A p U q` is `(A p) U q`")
            .help("bracket the whole path formula, as in `<<a>> (F p and G q)`");
    }
    let text = source.slice(whole);
    let path = match tree[around].shape {
        _ if text.len() > LONGEST_QUOTED || text.contains('\n') => "(...)".to_owned(),
        Shape::Infix(..) => format!("({text})"),
        _ => text.to_owned(),
    };
    error
        .note(format!("say which paths are meant: `A {path}` is about all of them"))
        .help("`E` is about some path, and `<<a>>` about those that an agent can enforce")
}
