//! A sample of known answers from each generated suite, and the files that the first release wrote.
//!
//! A line of a `cases.jsonl` has the arguments, and what `--json` must then print. It may also give
//! the exit codes allowed, warning codes, and words that the error must or must not have.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// Whether `found` has all that `expected` has.
fn covers(found: &Value, expected: &Value) -> bool {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            expected.iter().all(|(key, value)| found.get(key).is_some_and(|own| covers(own, value)))
        }
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| covers(a, b))
        }
        _ => found == expected,
    }
}

fn words<'a>(case: &'a Value, field: &str) -> impl Iterator<Item = &'a str> {
    case[field].as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn passes(folder: &Path, case: &Value, extra: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_entente"));
    command.current_dir(folder).args(words(case, "args")).arg("--json").args(extra);
    let output = command.output().unwrap();
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    let context = format!("{} {extra:?}: {case}\n{found}", folder.display());
    let exits = case.get("exit").cloned().unwrap_or(json!([0, 1]));
    assert!(exits.as_array().unwrap().contains(&json!(output.status.code())), "{context}");
    assert!(case.get("expect").is_none_or(|expected| covers(&found, expected)), "{context}");
    let warnings = found["warnings"].as_array().cloned().unwrap_or_default();
    let is_given = |code| warnings.iter().any(|warning| warning["code"] == code);
    assert!(words(case, "warns").all(is_given), "{context}");
    let error = found["error"].to_string();
    assert!(words(case, "says").all(|words| error.contains(words)), "{context}");
    assert!(!words(case, "never_says").any(|words| error.contains(words)), "{context}");
}

#[test]
fn every_sample_has_its_known_answer_on_each_engine() {
    let mut cases = 0;
    for folder in fs::read_dir("tests/known").unwrap().map(|entry| entry.unwrap().path()) {
        for line in fs::read_to_string(folder.join("cases.jsonl")).unwrap().lines() {
            let case: Value = serde_json::from_str(line).unwrap();
            passes(&folder, &case, &[]);
            if case["args"][0] == "check" && !words(&case, "args").any(|word| word == "--engine") {
                passes(&folder, &case, &["--engine", "explicit"]);
                passes(&folder, &case, &["--engine", "symbolic"]);
            }
            cases += 1;
        }
    }
    assert!(cases > 100);
}
