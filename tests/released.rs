//! A program written against release 3bebeeb. It must compile and pass with every later release.

use entente::{
    Budget, Diagnostics, EngineKind, Exhausted, Failure, Model, Options, Overrides, Report,
    Semantics, Solver, Translator, Verdict,
};

const LAMP: &[u8] = b"Parameters Price = 1; end Parameters
Agent Lamp Vars: on : boolean; end Vars Actions = { press, wait };
  Costs: press : Price; end Costs Evolution: on = ~on if Action = press; end Evolution end Agent
Evaluation lit if Lamp.on; end Evaluation InitStates !Lamp.on; end InitStates";

fn main() -> Result<(), Diagnostics> {
    let overrides = Overrides::default().formulas(["<<Lamp>>[?] F lit", "AF lit"]);
    let model =
        Model::with_overrides("lamp", LAMP, &overrides.parameter("Price", 3).finals("Lamp.on"))?;
    for engine in [EngineKind::Symbolic, EngineKind::Explicit] {
        let mut options = Options::default();
        (options.count, options.engine, options.semantics) =
            (true, engine, Some(Semantics::Infinite));
        (options.solver, options.translator) = (Solver::Zielonka, Translator::Builtin);
        options.translator_timeout = None;
        let report: Report = model.check(&options);
        let [bound, eventually]: &[Verdict; 2] = report.verdicts[..].try_into().unwrap();
        assert_eq!((bound.holds, bound.least_bound), (true, Some(Some(3u64))));
        assert_eq!((eventually.formula.as_str(), eventually.holds), ("AF lit", false));
        assert_eq!(eventually.satisfying_states, Some("1".to_string()));
        assert_eq!(report.reachable_states, Some("2".to_string()));
        assert!(
            report.failure.is_none()
                && report.warnings.is_empty()
                && eventually.time.as_secs() < 600
        );
    }

    let mut options = Options::default();
    options.budget = Budget::default();
    options.budget.stop(Exhausted::Interrupted);
    assert!(matches!(
        model.check(&options).failure,
        Some(Failure::Exhausted(Exhausted::Interrupted))
    ));
    assert_eq!(Exhausted::Capacity("full".into()).to_string(), "full");
    assert_ne!(EngineKind::Local, EngineKind::Game);

    let errors = Model::from_bytes("bad", b"Agent").err().unwrap();
    let first = errors.iter().next().unwrap();
    assert_eq!((first.line(), first.code()), (Some(1), None));
    assert!(first.column().is_some() && first.render(false).contains(first.message()));
    println!("the client passed");
    Ok(())
}
