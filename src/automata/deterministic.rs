//! Deterministic automata straight from progression: all of LTLf, and the recurrence formulas.
//!
//! The state after a prefix `u` is a formula that holds on `w` just if the original holds on `uw`.
//! On finite words it remains to ask whether the word may end there (De Giacomo and Vardi 2013
//! define the logic). On infinite words a breakpoint checks that no guarantee is put off for ever
//! (Miyano and Hayashi 1984; on formulas, Esparza, Křetínský and Sickert 2018).

use super::diagram::{Diagrams, FALSE, Id, Memo, TRUE};
use super::machine::{ACCEPT, Machine, REJECT};
use super::progression::{END, Progression, Source, Style, Variable};
use super::size_limit::SizeLimit;
use crate::limits::Limited;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

/// The automaton of a formula on non-empty finite words. A last step of priority 0 accepts.
pub fn finite<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    let mut progression = Progression::new(source, Style::Whole, limit)?;
    let mut memo = Memo::default();
    Machine::explore(progression.obligation(source.formula)?, limit, |&state, out, found| {
        let expansion = progression.advance(state)?;
        let diagrams = &progression.diagrams;
        out.map(diagrams, expansion, &mut memo, &mut |terminal| {
            let (rest, at_end) = diagrams.branches(terminal, END);
            found.leaf([(rest, u32::from(at_end != TRUE))])
        })
    })
}

/// The deterministic Büchi automaton of a recurrence formula, by a breakpoint construction.
///
/// Such a formula is a safety formula over guarantees. So it holds just if, again and again, what
/// is left of it comes true when all but its guarantees are granted. A state is what is left, and
/// the *debt*: what is left of those guarantees since the last breakpoint. For a safety formula
/// there is no debt, and for a guarantee it is all that is left, so both get plain progression.
pub fn recurrence<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    let mut progression = Progression::new(source, Style::Whole, limit)?;
    let safety = source.formulas.traits(source.formula).safety;
    let (mut debts, mut memo) = (Memo::default(), FxHashMap::default());
    // `None` is the debt at a breakpoint, which is worked out when the state is explored.
    let initial = (progression.obligation(source.formula)?, None);
    Machine::explore(initial, limit, |&(left, debt), out, found| {
        let debt = match debt {
            Some(debt) => debt,
            None if safety => TRUE,
            None => guarantees(source, &mut progression.diagrams, left, &mut debts)?,
        };
        let roots = smallvec![progression.advance(left)?, progression.advance(debt)?];
        out.zip(&progression.diagrams, roots, &mut memo, &mut |terminals| {
            found.leaf([match (terminals[0], terminals[1]) {
                (FALSE, _) | (_, FALSE) => ((FALSE, None), REJECT),
                (left, TRUE) => ((left, None), ACCEPT),
                (left, debt) => ((left, Some(debt)), REJECT),
            }])
        })
    })
}

/// `obligation` with every formula that is not a guarantee taken to be true.
fn guarantees(
    source: Source,
    diagrams: &mut Diagrams,
    obligation: Id,
    memo: &mut Memo,
) -> Limited<Id> {
    let node = diagrams.node(obligation);
    if let Some(known) = node.leaf().map(|_| obligation).or(memo.get(obligation)) {
        return Ok(known);
    }
    let mut result = guarantees(source, diagrams, node.high, memo)?;
    if let Variable::Holds(formula) = source.order.variable(node.level)
        && source.formulas.traits(!formula).safety
    {
        let low = guarantees(source, diagrams, node.low, memo)?;
        result = diagrams.test(node.level, low, result)?;
    }
    Ok(memo.set(obligation, result))
}
