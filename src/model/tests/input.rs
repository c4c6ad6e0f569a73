//! Files as editors save them, damaged files, and input at and past the limits.

use std::hash::{BuildHasher, RandomState};

use super::{MODEL, edited, messages, read, read_formula};
use crate::logic::Formula;
use crate::model::{Condition, Ispl, Overrides};
use crate::syntax::{Diagnostics, Source, limits};

fn read_bytes(bytes: &[u8]) -> Result<Ispl, Diagnostics> {
    Ispl::read(Source::decode("model.ispl", bytes)?, &Overrides::default())
}

#[test]
fn every_way_of_saving_gives_the_same_model() {
    let text = format!("-- café\n{MODEL}");
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let spaced = text.replace(' ', "\u{a0}");
    let variants: [Vec<u8>; 11] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        spaced.chars().map(|latin| latin as u8).collect(),
        spaced.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
    ];
    let summary = |ispl: Ispl| {
        let line = ispl.source.line(ispl.system.initial_span);
        (ispl.properties(), ispl.system.expressions.conditions, line)
    };
    let expected = summary(read(&text).unwrap());
    assert_eq!(expected.2, 26);
    for (number, bytes) in variants.iter().enumerate() {
        assert_eq!(summary(read_bytes(bytes).unwrap()), expected, "variant {number}");
    }
}

#[test]
fn binary_files_are_refused() {
    assert_eq!(
        messages(read_bytes(b"\x7fELF\x02\x01\0\0\0\0\0\0")),
        ["`model.ispl` is not a text file"]
    );
}

#[test]
fn columns_count_characters() {
    let errors = read_formula(MODEL, "p ∧\n¬¬nope").unwrap_err();
    let error = errors.iter().next().unwrap();
    assert_eq!((error.line(), error.column()), (Some(2), Some(3)));
}

#[test]
fn a_damaged_model_loads_or_gets_errors_that_render() {
    for at in 0..MODEL.len() {
        let (before, after) = MODEL.split_at(at);
        for text in
            [before.to_owned(), [before, &after[1..]].concat(), [before, "\u{1b}∧", after].concat()]
        {
            if let Err(errors) = read(&text) {
                let shown = errors.to_string();
                assert!(shown.starts_with("error") && !shown.contains('\u{1b}'), "{shown}");
            }
        }
    }
}

#[test]
fn long_runs_and_deep_brackets_are_flattened() {
    const SIZE: usize = 100_000;
    let guard = format!("{}a{}", "(".repeat(SIZE), " and b) and a".repeat(SIZE));
    let system = read(&edited(&[("Action = walk", &guard)])).unwrap().system;
    let guard = &system.expressions[system.agents[1].updates[0].lines[0].guard];
    assert!(matches!(guard, Condition::And(operands) if operands.len() == 2 * SIZE + 1));

    let formula = |text: &str| read_formula(MODEL, text).unwrap().properties().remove(0).formula;
    assert_eq!(formula(&format!("{}p{}", "(".repeat(SIZE), ")".repeat(SIZE))), formula("p"));
    let wide = formula(&format!("{}p{}", "(EX q or ".repeat(SIZE), ")".repeat(SIZE)));
    assert!(matches!(wide, Formula::Or(operands) if operands.len() == SIZE + 1));
}

#[test]
fn the_deepest_formula_fits_a_small_stack() {
    let depth = limits::FORMULA_DEPTH;
    for (open, close) in [("!", ""), ("K(Ann, ", ")"), ("p -> (", ")"), ("<<Ann>> ", "")] {
        let nested = |depth| format!("{}p -> q{}", open.repeat(depth), close.repeat(depth));
        let property = read_formula(MODEL, &nested(depth - 1)).unwrap().properties().remove(0);
        let work = move || {
            let (copy, hasher) = (property.clone(), RandomState::new());
            assert_eq!(hasher.hash_one(&copy), hasher.hash_one(&property));
            assert!(read_formula(MODEL, &copy.to_string()).unwrap().properties() == [property]);
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
        for depth in [depth, 100 * depth] {
            let expected = ["operators nest deeper than the limit of 1000"];
            assert_eq!(messages(read_formula(MODEL, &nested(depth))), expected);
        }
    }
}

#[test]
fn models_past_a_limit_are_refused() {
    let nested = |depth| format!("{}a{}", "a and (b or (".repeat(depth), "))".repeat(depth));
    assert!(read(&edited(&[("Action = walk", &nested(limits::EXPRESSION_DEPTH / 2))])).is_ok());

    let variables: String = (0..500).map(|n| format!("v{n} : 1 .. {};", 1u64 << 40)).collect();
    let agents: String = (0..limits::AGENTS).map(|n| format!("Agent a{n} end Agent ")).collect();
    for (from, to, expected) in [
        ("Action = walk", &*nested(50_000), "operators nest deeper than the limit of 2000"),
        ("0 .. 3", "0 .. 281474976710656", "a range can have at most 2^48 values"),
        ("x < 5", "x < 9223372036854775808", "this number does not fit in 64 bits"),
        ("c : boolean;", &variables, "a state takes 20012 bits, more than the limit of 20000"),
        (
            "Evaluation",
            &(agents + "Evaluation"),
            "there are 2002 agents, more than the limit of 2000",
        ),
    ] {
        assert_eq!(messages(read(&edited(&[(from, to)]))), [expected]);
    }
    let many = edited(&[("EF arrived;", &"nope;".repeat(100))]);
    assert_eq!(messages(read(&many)).len(), limits::ERRORS);
}
