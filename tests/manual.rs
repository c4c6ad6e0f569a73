//! The examples in the README, the manual and `models/` do what they say.

use std::fs;

use entente::{Model, Options, Report};

fn files(folder: &str) -> impl Iterator<Item = (String, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter_map(|path| Some((path.display().to_string(), fs::read_to_string(path).ok()?)))
}

fn check(name: &str, text: &str) -> Report {
    let model =
        Model::from_bytes(name, text.as_bytes()).unwrap_or_else(|errors| panic!("{errors}"));
    let report = model.check(&Options::default());
    assert!(report.failure.is_none(), "{name}: {:?}", report.failure);
    report
}

#[test]
fn commands_print_what_is_shown() {
    trycmd::TestCases::new().case("README.md").case("docs/*.md");
}

/// The verdicts and the warning codes that the comments on a model's formulas begin with, as in
/// `-- true` or `-- false: why`, and `-- true, with the warning vacuous`.
fn stated(text: &str) -> (Vec<bool>, Vec<&str>) {
    let formulas = text.split("\nFormulae").nth(1).unwrap_or_default();
    let comments = formulas.split("-- ").skip(1);
    let verdicts =
        comments.filter_map(|comment| comment.split([':', ',', '\n']).next()?.parse().ok());
    let warnings = text.split("with the warning ").skip(1);
    let codes = warnings.filter_map(|rest| rest.split([':', ' ', '\n']).next());
    (verdicts.collect(), codes.collect())
}

fn has_what_it_states(name: &str, text: &str) {
    let report = check(name, text);
    let verdicts = report.verdicts.iter().map(|verdict| verdict.holds).collect();
    let codes = report.warnings.iter().filter_map(|warning| warning.code()).collect();
    assert_eq!((verdicts, codes), stated(text), "{name}\n{text}");
}

#[test]
fn models_in_the_manual_have_the_verdicts_in_their_comments() {
    let mut models = 0;
    // The tutorial's model is run by its commands.
    for (name, page) in files("docs").filter(|(name, _)| !name.ends_with("tutorial.md")) {
        for block in page.split("```ispl\n").skip(1) {
            has_what_it_states(&name, block.split("```").next().unwrap());
            models += 1;
        }
    }
    assert!(models > 0);
}

#[test]
fn example_models_have_the_verdicts_in_their_comments() {
    for (name, text) in files("models").filter(|(name, _)| name.ends_with(".ispl")) {
        has_what_it_states(&name, &text);
    }
}

#[test]
fn the_tutorial_shows_the_models_that_it_runs() {
    let page = include_str!("../docs/tutorial.md");
    let first = include_str!("../docs/tutorial.in/bridge.ispl");
    assert!(page.contains(first));
    let fixed = include_str!("../docs/tutorial.in/bridge-fixed.ispl");
    for line in fixed.lines().filter(|line| !first.lines().any(|old| old == *line)) {
        assert!(page.contains(&format!("\n+{line}\n")), "{line}");
    }
}
