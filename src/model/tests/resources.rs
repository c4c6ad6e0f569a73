//! What parameters, costs and bounds become.

use super::{MODEL, edited, messages, read, read_formula, warning_codes};
use crate::model::{ActionId, Condition, Domain, Ispl, Overrides};
use crate::syntax::{Diagnostics, Source};

fn priced() -> String {
    edited(&[
        (
            "Agent",
            "Resources = { money, fuel }; Parameters N = 2; Top = 2 * N + 1; end Parameters Agent",
        ),
        ("x : -2 .. 5", "x : -N .. Top"),
        ("x < 5", "Top > x"),
        (
            "Evolution:",
            "Costs: walk : (Top, -1) if x > N; walk : ((1), N - 2); end Costs Evolution:",
        ),
        ("EF arrived", "<<Ann>>[Top -- all of it\n - N, inf] F <team>[N,0] X arrived"),
    ])
}

fn read_with(settings: &[(&str, i64)]) -> Result<Ispl, Diagnostics> {
    let set = |all: Overrides, &(name, value): &(&str, i64)| all.parameter(name, value);
    Ispl::read(
        Source::new("model.ispl", &priced()),
        &settings.iter().fold(Overrides::default(), set),
    )
}

#[test]
fn a_setting_reaches_later_parameters_ranges_costs_and_bounds() {
    for (settings, n, top) in
        [(&[][..], 2, 5), (&[("N", 9), ("N", 3)], 3, 7), (&[("Top", 6)], 2, 6)]
    {
        let Ispl { system, formulas, warnings, .. } = read_with(settings).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        assert!(
            matches!(system.variables[2].domain, Domain::Range { low, high } if (low, high) == (-n, top))
        );
        let [first, second] = &system.agents[1].costs[..] else { panic!("expected two lines") };
        assert_eq!((system.resources, first.action), (2, ActionId(1)));
        assert_eq!([&first.amounts[..], &second.amounts[..]], [[top, -1], [1, n - 2]]);
        assert!(matches!(system.expressions[first.guard], Condition::Compare(..)));
        assert_eq!(system.expressions[second.guard], Condition::Const(true));
        let expected = format!("<<Ann>>[{}, inf] F <team>[{n}, 0] X arrived", top - n);
        assert_eq!(formulas[0].property.to_string(), expected);
    }
}

#[test]
fn bounds_can_be_printed_with_their_parameters() {
    let ispl = read_with(&[]).unwrap();
    let text = ispl.properties()[0].with_spellings(&ispl.formulas[0].bound_spellings).to_string();
    assert_eq!(text, "<<Ann>>[Top - N, inf] F <team>[N,0] X arrived");
}

#[test]
fn only_declared_parameters_can_be_set() {
    let errors = read_with(&[("top", 1)]).unwrap_err().to_string();
    assert!(errors.contains("no parameter `top`") && errors.contains("mean `Top`?"), "{errors}");
}

#[test]
fn arithmetic_in_bounds() {
    for (written, value) in [
        ("10 - 3 - 2", "5"),
        ("1 + 2 * 3", "7"),
        ("-(1 - 13) / 2 / 3", "2"),
        ("∞", "inf"),
        ("?", "?"),
    ] {
        let ispl = read_formula(MODEL, &format!("<team>[{written}]F p")).unwrap();
        assert_eq!(ispl.properties()[0].to_string(), format!("<team>[{value}] F p"));
    }
    let least = "(-9223372036854775807 - 1)";
    for written in ["1 / 0", "9223372036854775808", &format!("-{least}"), &format!("{least} / -1")]
    {
        let errors = messages(read_formula(MODEL, &format!("<team>[{written}] F p")));
        assert_eq!(errors, ["expected a whole constant of at most 64 bits"], "{written}");
    }
}

#[test]
fn the_least_bound_is_asked_only_at_the_top() {
    for text in ["(<team>[?] F p)", "CTL* <team>[?] F p", "<team>[?] F <team>[1] X p"] {
        assert!(read_formula(MODEL, text).is_ok(), "{text}");
    }
    for text in [
        "LTL <team>[?] F p",
        "<team>[?] F p or q",
        "<team> X <team>[?] F p",
        "K(Ann, <team>[?] F p)",
    ] {
        let expected = ["`[?]` can be only on the outermost operator of a formula"];
        assert_eq!(messages(read_formula(MODEL, text)), expected, "{text}");
    }
}

#[test]
fn an_agents_variable_hides_a_parameter() {
    let hiding = read(&edited(&[("Agent", "Parameters x = 1; end Parameters Agent")])).unwrap();
    assert_eq!(warning_codes(&hiding), ["ambiguous"]);
    let plain = read(MODEL).unwrap();
    let guard = |ispl: &Ispl| ispl.system.agents[1].protocol[0].guard;
    assert_eq!(guard(&hiding), guard(&plain));
    assert!(matches!(hiding.system.expressions[guard(&hiding)], Condition::Compare(..)));
}

#[test]
fn the_new_words_are_still_names() {
    for word in ["Parameters", "Resources", "Costs", "FinalStates", "inf"] {
        let text = "Resources = { @ }; Agent @ Costs: @ : 1 if @; @ : 2; end Costs
              Vars: v : { @, w }; @ : boolean; end Vars Actions = { @, b };
              Protocol: @ : { @ }; @ : { b }; end Protocol
              Evolution: @ = true if @.Action = @; @ = false if v = @; end Evolution end Agent
            Evaluation @ if @.@; end Evaluation InitStates @.@; end InitStates
            Groups @ = { @ }; end Groups Formulae @; <<@>>[inf] F @; end Formulae";
        let ispl = read(&text.replace('@', word)).unwrap();
        assert_eq!(ispl.properties()[1].to_string(), format!("<<{word}>>[inf] F {word}"));
    }
    let declared = "Parameters Costs = 1; Parameters = Costs; F = 2; end Parameters Agent";
    let ispl = read_formula(&edited(&[("Agent", declared)]), "<team>[Parameters + F] F p").unwrap();
    assert_eq!(ispl.properties()[0].to_string(), "<team>[3] F p");
}

#[test]
fn a_damaged_priced_model_gets_errors_or_loads() {
    let text = priced();
    let damaged = (0..text.len()).map(|at| read(&[&text[..at], &text[at + 1..]].concat()));
    for errors in damaged.filter_map(Result::err) {
        assert!(errors.to_string().starts_with("error"), "{errors}");
    }
}

#[test]
fn an_empty_file_says_so() {
    assert_eq!(messages(read(" \n")), ["`model.ispl` is empty"]);
    assert_eq!(messages(read("-- soon\n")), ["`model.ispl` is empty but for comments"]);
}
