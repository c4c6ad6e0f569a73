//! Every construction against the definition of its logic, on random formulas and words.

use super::semantics::Word;
use crate::automata::size_limit::{SizeLimit, if_it_fits};
use crate::automata::translate::{Built, guessing, reduce_parity, safra_piterman};
use crate::automata::{Combination, Decision, Objective, Part, Reading};
use crate::limits::{Budget, Limited};
use crate::logic::Ltl;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const ATOMS: u32 = 3;
const DEPTH: u32 = 5;

fn formulas(depth: u32) -> BoxedStrategy<Ltl> {
    let leaf = prop_oneof![
        8 => (0..ATOMS).prop_map(Ltl::Atom),
        4 => (0..ATOMS).prop_map(|atom| Ltl::Not(Ltl::Atom(atom).into())),
        1 => any::<bool>().prop_map(Ltl::Const),
    ];
    if depth == 0 {
        return leaf.boxed();
    }
    let inner = formulas(depth - 1);
    let unary = (0..7, inner.clone().prop_map(Box::new)).prop_map(|(operator, a)| match operator {
        0 => Ltl::Not(a),
        1 => Ltl::Next(a),
        2 => Ltl::WeakNext(a),
        3 => Ltl::Finally(a),
        4 => Ltl::Globally(a),
        5 => Ltl::Globally(Ltl::Finally(a).into()),
        _ => Ltl::Finally(Ltl::Globally(a).into()),
    });
    let binary = (0..8, inner.clone(), inner.clone()).prop_map(|(operator, a, b)| match operator {
        0 | 1 => Ltl::And(vec![a, b]),
        2 | 3 => Ltl::Or(vec![a, b]),
        4 => Ltl::Iff(a.into(), b.into()),
        5 => Ltl::Until(a.into(), b.into()),
        6 => Ltl::WeakUntil(a.into(), b.into()),
        _ => Ltl::Release(a.into(), b.into()),
    });
    let wide = (any::<bool>(), vec(inner, 0..4))
        .prop_map(|(all, operands)| if all { Ltl::And(operands) } else { Ltl::Or(operands) });
    prop_oneof![3 => leaf, 7 => unary, 9 => binary, 1 => wide].boxed()
}

fn words(finite: bool) -> impl Strategy<Value = Word> {
    (vec(0..1u8 << ATOMS, 1..9), any::<usize>()).prop_map(move |(letters, back)| Word {
        back: (!finite).then_some(back % letters.len()),
        letters,
    })
}

/// Checks the objectives that `translate` gives. `PROPTEST_CASES` sets how many.
fn check(reading: Reading, translate: impl Fn(&Ltl, &Budget) -> Limited<Objective>) {
    let config = Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: Config::default().cases / 50,
        ..Config::default()
    };
    let cases = (formulas(DEPTH), vec(words(reading == Reading::Finite), 40));
    let outcome = TestRunner::new(config).run(&cases, |(formula, words)| {
        // Only a few formulas may be too large: proptest fails a run that rejects many.
        let Some(objective) = if_it_fits(translate(&formula, &Budget::default()))? else {
            return Err(TestCaseError::reject("too large"));
        };
        for decision in objective.parts.iter().flat_map(|part| &part.automaton.decisions) {
            if let Decision::Take(step) = decision {
                let most = if reading == Reading::SomePath { usize::MAX } else { 1 };
                prop_assert!((1..=most).contains(&step.targets.len()));
            }
        }
        for word in words {
            prop_assert_eq!(word.meets(&objective), word.values(&formula)[0], "on {:?}", word);
        }
        Ok(())
    });
    assert_eq!(outcome.map_err(|failure| failure.to_string()), Ok(()));
}

fn check_reading(reading: Reading) {
    check(reading, |formula, budget| Objective::translate(formula, reading, budget));
}

#[test]
fn finite_words() {
    check_reading(Reading::Finite);
}

#[test]
fn infinite_words() {
    check_reading(Reading::Infinite);
}

#[test]
fn some_path() {
    check_reading(Reading::SomePath);
}

#[test]
fn one_automaton_for_the_whole_formula() {
    for reading in [Reading::Finite, Reading::Infinite] {
        check(reading, |formula, budget| {
            let objective = Objective::translate(formula, reading, budget)?;
            let automaton = objective.whole(reading == Reading::Finite, budget)?;
            let parts = vec![Part { automaton, delay: Vec::new(), weak: false }];
            Ok(Objective { parts, accept: Combination::Part(0) })
        });
    }
}

#[test]
fn safra_piterman_on_every_formula() {
    check(Reading::Infinite, |formula, budget| {
        // Splitting for `SomePath` leaves `G F` and `F G` nested inside the pieces.
        Objective::assemble(formula, Reading::SomePath, budget, |source| {
            // Forced on a formula that needs none of it, the construction can take minutes.
            let limit = SizeLimit::small(budget, 2000);
            Built::new(&reduce_parity(safra_piterman(source, limit)?)?, source)
        })
    });
}

#[test]
fn buchi_on_every_formula() {
    check(Reading::SomePath, |formula, budget| {
        Objective::assemble(formula, Reading::SomePath, budget, |source| {
            Built::new(&guessing(source, SizeLimit::full(budget))?, source)
        })
    });
}
