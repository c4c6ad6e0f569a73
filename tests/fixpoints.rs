//! `mu` and `nu` on ISPL models: laws on random models, and the errors.

mod common;

use common::{Dice, Shape};
use entente::{EngineKind, Model, Options, Overrides};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const STEPS: [&str; 11] = [
    "EX",
    "AX",
    "<<Ann>> X",
    "[[g]] X",
    "<g>X",
    "<<>> WX",
    "K(Ann,",
    "GK(g,",
    "GCK(g,",
    "DK(g,",
    "O(Bob,",
];

fn read(text: &str, formulas: &[String]) -> Result<Model, String> {
    let overrides = Overrides::default().formulas(formulas);
    Model::with_overrides("random", text.as_bytes(), &overrides)
        .map_err(|errors| errors.to_string())
}

fn step(operator: &str, operand: &str) -> String {
    format!("{operator} ({operand}){}", if operator.contains('(') { ")" } else { "" })
}

/// Pairs of formulas that hold in the same states.
fn laws(dice: &mut Dice, shape: Shape) -> Vec<(String, String)> {
    let (one, other, closed) = (dice.pick(&STEPS), dice.pick(&STEPS), common::formula(dice, 1));
    let body =
        |y: &str, z: &str| format!("{closed} and {} or q and {}", step(one, y), step(other, z));
    let nested = format!("nu Z. mu Y. {}", body("Y", "Z"));
    let mut laws = vec![
        // An operator means the same above a variable as above a closed formula.
        (format!("mu Z. {}", step(one, "p or false and Z")), step(one, "p")),
        (nested.clone(), format!("mu Y. {}", body("Y", &nested))),
        (nested.clone(), format!("!mu Z. nu Y. !({})", body("!Y", "!Z"))),
        (format!("mu Z. mu Y. r or {}", body("Y", "Z")), format!("mu Z. r or {}", body("Z", "Z"))),
        ("nu Z. GK(g, p and Z)".into(), "GCK(g, p)".into()),
        ("mu p. q or EX p and nu q. r and (q or EX q)".into(), "E(r U q)".into()),
    ];
    if !shape.fairness {
        laws.push(("nu Z. p and <<g>> X Z".into(), "<<g>> G p".into()));
        laws.push(("nu Z. mu Y. EX (Y or p and Z)".into(), "E G F p".into()));
    }
    if !shape.fairness && !shape.faults {
        laws.push(("mu Z. nu Y. <<g>> X (Z or p and Y)".into(), "<<g>> F G p".into()));
    }
    laws
}

proptest! {
    #![proptest_config(Config {
        cases: 100, rng_seed: RngSeed::Fixed(8), failure_persistence: None, max_shrink_iters: 0,
        ..Config::default()
    })]

    #[test]
    fn laws_hold_on_both_engines(seed: u64, faults: bool, fairness: bool) {
        let (dice, shape) = (&mut Dice(seed), Shape { faults, fairness, finals: false });
        let text = common::model(dice, shape);
        let differences = laws(dice, shape).into_iter().map(|(a, b)| format!("!(({a}) <-> ({b}))"));
        let model = read(&text, &differences.collect::<Vec<_>>()).unwrap();
        for engine in [EngineKind::Symbolic, EngineKind::Explicit] {
            let mut options = Options::default();
            (options.engine, options.count) = (engine, true);
            let report = model.check(&options);
            prop_assert!(report.failure.is_none(), "{:?}", report.failure);
            for verdict in report.verdicts {
                prop_assert_eq!(verdict.satisfying_states.as_deref(), Some("0"), "{}\n{}", verdict.formula, text);
            }
        }
    }
}

fn some_model(finals: bool) -> String {
    common::model(&mut Dice(1), Shape { faults: false, fairness: false, finals })
}

#[test]
fn misplaced_variables_are_errors() {
    let cases = [
        ("mu Z. !Z", "under an odd number of negations"),
        ("!nu Z. Z -> p", "under an odd number of negations"),
        ("mu Z. !nu Y. Y and Z", "under an odd number of negations"),
        ("mu Z. p <-> EX Z", "under `<->` or `xor`"),
        ("nu Z. EF Z", "not a single step"),
        ("nu Z. E X X Z", "not a single step"),
        ("nu Z. <<g>> X (Z and F p)", "not a single step"),
        ("nu Z. AG mu Y. Y or Z", "not a single step"),
        ("nu Z. <<g>>[1] X Z", "under a resource bound"),
        ("E mu Z. X Z", "outside every quantifier"),
        ("(mu Z. p) or Z", "unknown proposition `Z`"),
        ("[1/2] p", "a modality of explicit models"),
    ];
    for (formula, expected) in cases {
        let error = read(&some_model(false), &[formula.to_owned()]).err().unwrap();
        assert!(error.lines().next().unwrap().ends_with(expected), "{error}");
    }
}

#[test]
fn fixpoints_extend_to_the_right_and_print_so() {
    let cases = [
        ("p and mu Z. q or EX Z", "p and (mu Z. q or EX Z)"),
        ("K(Ann, νX. p ∧ AX X) or q", "K(Ann, nu X. p and AX X) or q"),
        ("mu mu. nu nu. mu or nu", "mu mu. nu nu. mu or nu"),
    ];
    for (written, printed) in cases {
        let model = read(&some_model(false), &[written.to_owned()]);
        let shown = model.map(|model| model.check(&Options::default()).verdicts.remove(0).formula);
        assert_eq!(shown.as_deref(), Ok(printed));
    }
}

#[test]
fn finite_traces_have_no_fixpoints() {
    let model = read(&some_model(true), &["EF mu Z. p or EX Z".to_owned()]).unwrap();
    let failure = model.check(&Options::default()).failure.unwrap();
    assert!(failure.to_string().contains("no meaning on finite traces"), "{failure}");
}
