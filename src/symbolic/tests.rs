//! Models that are large enough for cones, events and long sums, against the listed engine.

use crate::random::{self, Dice, Shape};
use crate::{EngineKind, Model, Options, Verifier};

/// An agent with the actions `a` and `b`, of which `b` needs `guard`.
fn agent(name: &str, variables: &str, guard: &str, other: bool, lines: &str) -> String {
    let other = if other { "Other : { a };" } else { "" };
    format!(
        "Agent {name} Vars: {variables} end Vars Actions = {{ a, b }};
        Protocol: {guard} : {{ a, b }}; {other} end Protocol Evolution: {lines} end Evolution end Agent\n"
    )
}

/// One agent, any one of whose many lines may fire. Gives the agents and the variables.
fn network(dice: &mut Dice, faults: bool) -> (String, Vec<String>) {
    let names: Vec<String> = (0..9).map(|i| format!("x{i}")).collect();
    let mut lines = String::new();
    for x in &names {
        let [u, v, w] = [(); 3].map(|_| dice.pick(&names));
        let value = if faults && dice.one_in(5) { format!("{x} + 1") } else { format!("1 - {x}") };
        let how = dice.pick(&["=", "<", "<>", ">="]);
        lines +=
            &format!("{x} = {value} if {u} + 2 * {v} - {w} {how} 1 or Action = b and {v} = 0;");
    }
    let variables: String = names.iter().map(|x| format!("{x} : 0..1;")).collect();
    let ann = agent("Ann", &variables, "x0 + x1 + x2 < 3", !faults, &lines);
    let bob = agent("Bob", "y : 0..1;", "y = 0", true, "");
    (ann + &bob, names.iter().map(|x| format!("Ann.{x}")).chain(["Bob.y".into()]).collect())
}

/// Processes in a ring, which move all at once or when the Environment lets them.
fn processes(dice: &mut Dice, faults: bool, scheduled: bool) -> (String, Vec<String>) {
    let names = ["Ann", "Bob", "C", "D", "H"];
    let mut text = "Agent Environment Actions = { Ann, Bob, C, D, H }; end Agent\n".to_owned();
    for (index, name) in names.iter().enumerate() {
        let turn = if scheduled { format!("Environment.Action = {name} and") } else { "".into() };
        let value = if faults && dice.one_in(4) { "x + 1" } else { "1 - x" };
        let (left, action) = (names[(index + 1) % names.len()], dice.pick(&["a", "b"]));
        let lines = format!(
            "x = {value} if {turn} Action = b; y = x if {turn} {left}.Action = {action};
            y = 0 if {turn} x = 1 and y = {};",
            dice.below(2)
        );
        let guard = dice.pick(&["x + y < 2", "y = 0 or x = 1", "x <= y"]);
        text += &agent(name, "x : 0..1; y : 0..1;", guard, !(faults && dice.one_in(4)), &lines);
    }
    (text, names.iter().flat_map(|name| [format!("{name}.x"), format!("{name}.y")]).collect())
}

fn large_model(dice: &mut Dice) -> String {
    let faults = dice.one_in(2);
    let (semantics, (agents, variables)) = match dice.below(3) {
        0 => ("MA", network(dice, faults)),
        kind => ("SA", processes(dice, faults, kind == 1)),
    };
    let atoms = ["p", "q", "r"]
        .map(|atom| format!("{atom} if {} = {};", dice.pick(&variables), dice.below(2)));
    let start: Vec<String> = variables.iter().map(|name| format!("{name} = 0")).collect();
    let initial = if dice.one_in(5) { "true".to_owned() } else { start.join(" and ") };
    let fairness = if dice.one_in(3) { "Fairness p; !q; r; !p; end Fairness" } else { "" };
    format!(
        "Semantics = {semantics};\n{agents}Evaluation {} end Evaluation
        InitStates {initial}; end InitStates Groups g = {{ Ann, Bob }}; end Groups {fairness}",
        atoms.concat()
    )
}

#[test]
fn shortcuts_agree_with_the_listed_engine() {
    let formulas = [
        "EF (p and q)",
        "E (p U q and !r)",
        "AG EF r",
        "EG p",
        "AX AX q",
        "<<Ann>> F p",
        "<<Bob>> G (q or r)",
        "<g> (p U q)",
        "<<Ann>> X <<>> X r",
        "<<Ann>> (G F p and F q)",
        "GCK(g, p or q)",
    ];
    for seed in 0..24 {
        let text = large_model(&mut Dice(seed));
        let model = Model::from_bytes("large", text.as_bytes()).unwrap();
        let [symbolic, listed] = [EngineKind::Symbolic, EngineKind::Explicit].map(|engine| {
            let options = &Options { engine, count: true, ..Options::default() };
            let mut verifier = Verifier::new(&model, options).unwrap();
            let warnings = verifier.warnings(options).unwrap();
            let faults = Vec::from_iter(
                warnings.iter().map(|one| format!("{:?}", (one.code(), one.notes()))),
            );
            let verdicts = formulas.map(|formula| verifier.ask(formula, options).unwrap());
            (faults, verdicts.map(|verdict| (verdict.holds, verdict.satisfying_states)))
        });
        assert_eq!(symbolic, listed, "{text}");
    }
}

#[test]
fn one_operator_under_fairness_needs_no_automaton() {
    let forms = [
        ["F p", "F F p"],
        ["G q", "G G q"],
        ["(p U r)", "(p U (p U r))"],
        ["(q R r)", "(q R (q R r))"],
        ["X p", "X (p U p)"],
    ];
    for seed in 0..60 {
        let dice = &mut Dice(seed);
        let text =
            random::model(dice, Shape { faults: seed % 2 == 0, fairness: true, finals: false });
        let model = Model::from_bytes("random", text.as_bytes()).unwrap();
        let options = &Options { count: true, ..Options::default() };
        let mut verifier = Verifier::new(&model, options).unwrap();
        for (form, who) in forms.iter().flat_map(|form| [(form, "Ann"), (form, "Bob, Environment")])
        {
            let [direct, product] = form.map(|path| {
                let verdict = verifier.ask(&format!("<<{who}>> {path}"), options).unwrap();
                (verdict.holds, verdict.satisfying_states, verdict.warnings.len())
            });
            assert_eq!(direct, product, "{who} {form:?}\n{text}");
        }
    }
}
