//! Chooses the cheapest construction for each piece of a formula, and assembles the objective.
//!
//! The choice follows the hierarchy of Manna and Pnueli (1990), read off the syntax: a recurrence
//! formula has a deterministic Büchi automaton, and a persistence formula the complement of one.
//! Only the others need determinising.

use super::buchi::{buchi, complete};
use super::determinise::determinise;
use super::deterministic::{finite, recurrence};
use super::interner::Interner;
use super::machine::Machine;
use super::minimise::minimise;
use super::nnf::{Formula, Formulas};
use super::priorities::{is_weak, normalise_buchi, normalise_parity};
use super::progression::{Order, Source};
use super::simulation::prune;
use super::size_limit::{SizeLimit, if_it_fits};
use super::split::split;
use super::{Automaton, Combination, Decision, Objective, Part, Reading};
use crate::limits::{Budget, Limited};
use crate::logic::Ltl;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// Where guessing is allowed, a deterministic automaton is kept only up to this many states.
const SMALL_DETERMINISTIC: usize = 64;
/// The cap on the first attempt at a Büchi automaton.
const SMALL_BUCHI: usize = 1 << 12;
/// The state caps under which a formula and its negation are both tried, before the full limit.
const DETERMINISATION_CAPS: [usize; 3] = [1 << 8, 1 << 12, 1 << 16];

impl Objective {
    /// The automata of `formula`. Every part occurs in the combination.
    pub(crate) fn translate(
        formula: &Ltl,
        reading: Reading,
        budget: &Budget,
    ) -> Limited<Objective> {
        Objective::assemble(formula, reading, budget, |source| construct(source, reading, budget))
    }

    /// Splits `formula`, and has `build` translate each distinct piece.
    pub(super) fn assemble(
        formula: &Ltl,
        reading: Reading,
        budget: &Budget,
        build: impl Fn(Source) -> Limited<Built>,
    ) -> Limited<Objective> {
        let mut formulas = Formulas::new(reading == Reading::Finite);
        let formula = formulas.add(formula, budget)?;
        let (pieces, accept) = split(&mut formulas, formula, reading, budget)?;
        let mut built: FxHashMap<Formula, Built> = FxHashMap::default();
        for formula in pieces.iter().map(|piece| piece.formula) {
            if let Entry::Vacant(entry) = built.entry(formula) {
                let order = Order::of(&formulas, formula);
                let piece = build(Source { formulas: &formulas, order: &order, formula })?;
                entry.insert(piece.with_atoms(&order.atoms));
            }
        }
        let mut accept = settle(accept, &|index| {
            let piece = &pieces[index];
            let survives_delay =
                |verdict: &bool| !formulas.finite || piece.delay.iter().all(|end| end == verdict);
            built[&piece.formula].verdict.filter(survives_delay)
        });
        let mut used = Interner::default();
        renumber(&mut accept, &mut used);
        let parts = used.values.into_iter().map(|index| {
            let Built { automaton, weak, .. } = &built[&pieces[index].formula];
            Part { automaton: automaton.clone(), delay: pieces[index].delay.clone(), weak: *weak }
        });
        Ok(Objective { parts: parts.collect(), accept })
    }
}

/// The finished automaton of a piece. Its atoms are the levels of the piece's order.
#[derive(Clone)]
pub(super) struct Built {
    automaton: Automaton,
    weak: bool,
    verdict: Option<bool>,
}

impl Built {
    /// Finishes `machine`, which was made from `source`.
    pub(super) fn new(machine: &Machine, source: Source) -> Limited<Self> {
        Ok(Built {
            automaton: machine.export(),
            weak: !source.formulas.finite && is_weak(machine)?,
            verdict: machine.verdict(),
        })
    }

    /// The same automaton, testing `atoms[i]` at level `i`.
    fn with_atoms(mut self, atoms: &[u32]) -> Self {
        for decision in &mut self.automaton.decisions {
            if let Decision::Test { atom, .. } = decision {
                *atom = atoms[*atom as usize];
            }
        }
        self
    }
}

/// The built-in automaton of a piece.
pub(super) fn construct(source: Source, reading: Reading, budget: &Budget) -> Limited<Built> {
    let machine = match reading {
        Reading::Finite => minimise(finite(source, SizeLimit::full(budget))?),
        Reading::Infinite => match easy(source, SizeLimit::full(budget))? {
            Some(machine) => Ok(machine),
            None => parity(source, budget),
        },
        Reading::SomePath => some_path(source, budget),
    };
    Built::new(&machine?, source)
}

/// The deterministic automaton of a recurrence or persistence formula.
fn easy<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Option<Machine<'a>>> {
    let (this, negation) =
        (source.formulas.traits(source.formula), source.formulas.traits(!source.formula));
    let machine = if this.recurrence && !negation.safety {
        recurrence(source, limit)?
    } else if negation.recurrence {
        recurrence(source.negated(), limit)?.complement()
    } else {
        return Ok(None);
    };
    reduce_parity(machine).map(Some)
}

/// The deterministic automaton of any formula. That of its negation serves as well, and one of
/// the two is often far smaller, so both are tried under growing caps.
fn parity<'a>(source: Source<'a>, budget: &'a Budget) -> Limited<Machine<'a>> {
    let direct = |limit| reduce_parity(safra_piterman(source, limit)?);
    let dual = |limit| reduce_parity(safra_piterman(source.negated(), limit)?.complement());
    for limit in DETERMINISATION_CAPS.map(|cap| SizeLimit::small(budget, cap)) {
        let both = if_it_fits(direct(limit))?.into_iter().chain(if_it_fits(dual(limit))?);
        if let Some(best) = both.min_by_key(|machine| machine.roots.len()) {
            return Ok(best);
        }
    }
    if_it_fits(direct(SizeLimit::full(budget)))?.map_or_else(|| dual(SizeLimit::full(budget)), Ok)
}

/// A small deterministic automaton if there is one, else one that guesses. Listing the guesses can
/// be the larger job, as for a long chain of untils, so the deterministic one gets further tries.
fn some_path<'a>(source: Source<'a>, budget: &'a Budget) -> Limited<Machine<'a>> {
    let (small, full) = (SizeLimit::small(budget, SMALL_BUCHI), SizeLimit::full(budget));
    let deterministic = |limit| if_it_fits(easy(source, limit)).map(Option::flatten);
    if let Some(machine) = deterministic(SizeLimit::small(budget, SMALL_DETERMINISTIC))? {
        return Ok(machine);
    }
    if let Some(machine) = if_it_fits(guessing(source, small))? {
        return Ok(machine);
    }
    if let Some(machine) = deterministic(small)? {
        return Ok(machine);
    }
    guessing(source, full).or_else(|reason| deterministic(full)?.ok_or(reason))
}

/// The determinised Büchi automaton of any formula.
pub(super) fn safra_piterman<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    determinise(&reduced_buchi(source, limit)?)
}

/// The Büchi automaton of any formula, in the shape that a [`Part`] needs.
pub(super) fn guessing<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    minimise(complete(&reduced_buchi(source, limit)?)?)
}

fn reduced_buchi<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    let useful = minimise(normalise_buchi(&minimise(buchi(source, limit)?)?)?)?;
    minimise(normalise_buchi(&prune(useful)?)?)
}

/// Reduces a deterministic machine on `finite` words, or else on infinite ones.
pub(super) fn reduce(machine: Machine, finite: bool) -> Limited<Machine> {
    if finite { minimise(machine) } else { reduce_parity(machine) }
}

/// Merging states can free priorities and the other way round, so both run until nothing merges.
pub(super) fn reduce_parity(machine: Machine) -> Limited<Machine> {
    let mut machine = minimise(machine)?;
    loop {
        let states = machine.roots.len();
        machine = minimise(normalise_parity(&machine)?)?;
        if machine.roots.len() == states {
            return Ok(machine);
        }
    }
}

/// Flattens `combination`, and replaces the parts that have a `verdict` by constants.
fn settle(combination: Combination, verdict: &impl Fn(usize) -> Option<bool>) -> Combination {
    let junction = |all| if all { Combination::All } else { Combination::Any };
    let (all, operands) = match combination {
        Combination::Part(index) => {
            return verdict(index).map_or(combination, |holds| junction(holds)(Vec::new()));
        }
        Combination::All(operands) => (true, operands),
        Combination::Any(operands) => (false, operands),
    };
    let mut flat = Vec::new();
    for operand in operands {
        match (all, settle(operand, verdict)) {
            (true, Combination::All(inner)) | (false, Combination::Any(inner)) => {
                flat.extend(inner);
            }
            (_, Combination::All(inner) | Combination::Any(inner)) if inner.is_empty() => {
                return junction(!all)(inner);
            }
            (_, other) => flat.push(other),
        }
    }
    if flat.len() == 1 { flat.swap_remove(0) } else { junction(all)(flat) }
}

/// Numbers the parts in `combination` in the order of their old numbers' first use.
fn renumber(combination: &mut Combination, used: &mut Interner<usize>) {
    match combination {
        Combination::Part(index) => *index = used.number(*index) as usize,
        Combination::All(operands) | Combination::Any(operands) => {
            operands.iter_mut().for_each(|operand| renumber(operand, used));
        }
    }
}
