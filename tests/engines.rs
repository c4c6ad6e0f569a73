//! The symbolic and the explicit engine, and all solvers, agree on random models and formulas.

mod common;

use common::{Dice, Shape};
use entente::{EngineKind, Model, Options, Report, Solver};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn check(model: &Model, engine: EngineKind, count: bool) -> Report {
    let mut options = Options::default();
    (options.engine, options.count) = (engine, count);
    let report = model.check(&options);
    assert!(report.failure.is_none(), "{:?}", report.failure);
    report
}

/// All that must not depend on the engine. Of a trace, that is its length.
fn findings(report: &Report) -> Vec<String> {
    let verdicts = report
        .verdicts
        .iter()
        .map(|v| format!("{} {} {:?}", v.formula, v.holds, v.satisfying_states));
    let warnings = report.warnings.iter().map(|warning| {
        let first_lines: Vec<_> = warning.notes().iter().map(|note| note.lines().next()).collect();
        format!("{} {first_lines:?}", warning.message())
    });
    verdicts.chain(warnings).chain(report.reachable_states.clone()).collect()
}

fn agree(seed: u64, shape: Shape) {
    let dice = &mut Dice(seed);
    let formulas: String = (0..6)
        .map(|i| {
            format!(
                "  {}{};\n",
                if i == 0 { "CTL* " } else { "" },
                common::formula(dice, 1 + i % 2)
            )
        })
        .collect();
    let text = format!("{}Formulae\n{formulas}end Formulae\n", common::model(dice, shape));
    let model =
        Model::from_bytes("random", text.as_bytes()).unwrap_or_else(|e| panic!("{e}\n{text}"));
    let counted = check(&model, EngineKind::Symbolic, true);
    assert_eq!(findings(&counted), findings(&check(&model, EngineKind::Explicit, true)), "{text}");
    for solver in [Solver::ProgressMeasure, Solver::Fixpoint] {
        let mut options = Options::default();
        (options.solver, options.count) = (solver, true);
        assert_eq!(findings(&counted), findings(&model.check(&options)), "{solver:?}\n{text}");
    }
    // Without counting, the checker takes short cuts and stops early.
    let verdicts = |report: &Report| report.verdicts.iter().map(|v| v.holds).collect::<Vec<_>>();
    for engine in [EngineKind::Symbolic, EngineKind::Explicit] {
        assert_eq!(verdicts(&counted), verdicts(&check(&model, engine, false)), "{text}");
    }
}

proptest! {
    // PROPTEST_CASES sets the number of cases.
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 0, ..Config::default()
    })]

    #[test]
    fn on_infinite_traces(seed: u64, faults: bool) {
        agree(seed, Shape { faults, fairness: false, finals: false });
    }

    #[test]
    fn under_fairness(seed: u64, faults: bool) {
        agree(seed, Shape { faults, fairness: true, finals: false });
    }

    #[test]
    fn on_finite_traces(seed: u64, faults: bool) {
        agree(seed, Shape { faults, fairness: false, finals: true });
    }
}

/// Only the player in turn has an effect, but both pay for what they do.
const TURNS: &str = "Semantics = SingleAssignment;
    Agent Environment Obsvars: first : boolean; score : 0..3; end Obsvars
      Actions = { none }; Protocol: Other : { none }; end Protocol
      Evolution: first = false if first = true; first = true if first = false;
        score = score + 1 if score < 3 and first = true and Ann.Action = push;
        score = score - 1 if score > 0 and first = false and Bob.Action = pull;
      end Evolution end Agent
    Agent Ann Actions = { push, rest }; Protocol: Other : { push, rest }; end Protocol
      Costs: push : 2; end Costs end Agent
    Agent Bob Actions = { pull, rest }; Protocol: Other : { pull, rest }; end Protocol end Agent
    Evaluation top if Environment.score = 3; end Evaluation
    InitStates Environment.first = true and Environment.score = 0; end InitStates
    Formulae
      <<Ann>> F top; <<Ann, Bob>> F top; <<Bob>> G !top;
      <<Ann, Bob>>[5] F top; <<Ann, Bob>>[6] F top;
    end Formulae";

#[test]
fn an_idle_agent_keeps_its_cheapest_action() {
    let model = Model::from_bytes("turns", TURNS.as_bytes()).unwrap_or_else(|e| panic!("{e}"));
    for engine in [EngineKind::Auto, EngineKind::Symbolic, EngineKind::Explicit] {
        let report = check(&model, engine, true);
        let verdicts: Vec<_> = report.verdicts.iter().map(|verdict| verdict.holds).collect();
        assert_eq!(verdicts, [false, true, true, false, true], "{engine:?}");
        assert_eq!(report.reachable_states.as_deref(), Some("8"));
    }
}
