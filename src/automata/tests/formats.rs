//! Reading and writing automata.

use super::equivalence::{builtin, equivalent};
use crate::automata::Automaton;
use crate::automata::formats::hoa::{self, Labels};
use crate::automata::formats::mona::{self, Start};
use crate::automata::formats::{Convention, Flaw, Listing, Marks, dot};
use crate::automata::size_limit::SizeLimit;
use crate::limits::Budget;
use std::fs;

const HOA: &str = "HOA: v1 States: 2 Start: 0 AP: 1 \"p\" Acceptance: 1 Inf(0) --BODY-- \
                   State: 0 [0] 1 {0} [!0] 0 State: 1 [t] 1 --END--";
const MONA: &str = "DFA for formula with free variables: p\nInitial state: 0\n\
                    Accepting states: 1\nRejecting states: 0\nTransitions:\n\
                    State 0: 0 -> state 0\nState 0: 1 -> state 1\nState 1: X -> state 1\n";

fn read_hoa(text: &str, atoms: &[String]) -> Result<Automaton, Flaw> {
    hoa::read(text, atoms, SizeLimit::full(&Budget::default())).map(|machine| machine.export())
}

fn read_mona(text: &str, start: Start) -> Result<Automaton, Flaw> {
    mona::read(text, start, &["p".into()], SizeLimit::full(&Budget::default())).map(|m| m.export())
}

fn examples() -> Vec<String> {
    let files = fs::read_dir("automata/examples").unwrap();
    files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

fn name(example: &str) -> &str {
    example.split('"').nth(1).unwrap()
}

#[test]
fn examples_accept_the_formulas_in_their_names() {
    assert!(!examples().is_empty());
    for text in examples() {
        let (atoms, expected) = builtin(name(&text), false);
        let found = read_hoa(&text, &atoms).unwrap();
        assert!(equivalent([&found, &expected], atoms.len(), false), "{text}");
    }
}

#[test]
fn every_way_of_writing_reads_back() {
    let conventions = [(true, true), (true, false), (false, true), (false, false)]
        .map(|(max, even)| Convention { max, even });
    for formula in [
        "true",
        "false",
        "F G a",
        "(a <-> b <-> c) U (a and !c or b and d)",
        "G F a and F G b or X c",
        "(G F a -> G F b) and (G F c -> G F d)",
    ] {
        let ((atoms, automaton), budget) = (builtin(formula, false), Budget::default());
        for marks in conventions.into_iter().flat_map(|c| [Marks::States(c), Marks::Edges(c)]) {
            let listing = Listing::new(&automaton, (formula, &atoms), marks, &budget).unwrap();
            for labels in [Labels::Explicit, Labels::Implicit, Labels::Aliases] {
                let text = hoa::write(&listing, labels).unwrap();
                let back = read_hoa(&text, &atoms).unwrap();
                assert!(equivalent([&back, &automaton], atoms.len(), false), "{text}");
                assert_eq!(back.states.len(), listing.states(), "{text}");
            }
        }
    }
}

#[test]
fn names_stay_text() {
    let (name, budget) = (["a\"] \\N &lt; --END--".to_owned()], Budget::default());
    let (automaton, marks) =
        (builtin("G a", false).1, Marks::Edges(Convention { max: true, even: true }));
    let listing = Listing::new(&automaton, ("\"\n\\", &name), marks, &budget).unwrap();
    let back = read_hoa(&hoa::write(&listing, Labels::Explicit).unwrap(), &name).unwrap();
    assert!(equivalent([&back, &automaton], 1, false));
    let graph = dot::write(&listing).unwrap();
    assert!(graph.contains(r#"label="\" \\  (parity max even)";"#), "{graph}");
    assert!(graph.contains(r#"[label="a\"] \\N &amp;lt; --END-- {0}"];"#), "{graph}");
}

#[test]
fn flawed_hoa_is_refused() {
    let (atoms, deep) = (["p".into()], format!("[{}0]", "(".repeat(100_000)));
    assert!(read_hoa(HOA, &atoms).is_ok());
    for (from, to, message) in [
        ("[!0] 0", "[t] 0", "state 0 is not deterministic"),
        ("[!0] 0", "[0] 1", "state 0 is not deterministic"),
        ("Start: 0", "Start: 0 Start: 1", "occurs twice"),
        ("Start: 0", "Start: 0&1", "alternating"),
        ("\"p\"", "\"q\"", "`q` is unknown"),
        ("1 \"p\"", "2 \"p\" \"p\"", "listed twice"),
        ("1 \"p\"", "4000000000 \"p\"", "does not name"),
        ("States: 2", "States: 99999999999", "too large"),
        ("States: 2", "Ignored: 2", "not supported"),
        ("[0] 1", "[1] 1", "atom 1 is out of range"),
        ("[0] 1", "[0] 2", "state 2 is out of range"),
        ("{0}", "{1}", "set 1 is out of range"),
        ("[0]", "[@a]", "expected an alias"),
        ("[0]", &deep, "nest deeper"),
        ("[0] 1", "1", "one unlabelled edge for each letter"),
        ("[t] 1", "1 1 1", "one unlabelled edge for each letter"),
        ("State: 1 [t] 1", "", "state 1 is not listed"),
        ("State: 1", "State: 0", "listed twice"),
        ("--BODY-- State: 0 [0] 1 {0}", "properties: complete --BODY-- State: 0", "no edge"),
        ("Acceptance: 1 Inf(0)", "", "is missing"),
        ("Inf(0)", "!Inf(0)", "cannot be negated"),
        ("--END--", "--ABORT--", "expected `--END--`"),
        ("--END--", "--END-- HOA: v1", "nothing after"),
        ("--END--", "/* /* */", "not closed"),
    ] {
        let flaw = read_hoa(&HOA.replacen(from, to, 1), &atoms).unwrap_err().to_string();
        assert!(flaw.contains(message), "{to}: {flaw}");
    }
}

#[test]
fn flawed_mona_text_is_refused() {
    assert!(read_mona(MONA, Start::Initial).is_ok());
    assert!(read_mona(MONA, Start::AfterDummy).unwrap_err().to_string().contains("dummy"));
    for (from, to, message) in [
        ("0: 0 ->", "0: X ->", "not deterministic"),
        ("1: X ->", "1: 1 ->", "state 1 has no edge"),
        ("State 1: X -> state 1", "", "state 1 is not listed"),
        ("1: X ->", "1: XX ->", "malformed"),
        ("states: 1", "states:", "neither accepts nor rejects"),
        ("states: 1", "states: 0 1", "listed twice"),
        ("state: 0", "state: -1", "not a state"),
        (": p", ": q", "unknown"),
        (MONA, "False", "expected `DFA"),
    ] {
        let flaw = read_mona(&MONA.replacen(from, to, 1), Start::Initial).unwrap_err().to_string();
        assert!(flaw.contains(message), "{to}: {flaw}");
    }
}

#[test]
fn damaged_text_gives_a_flaw_or_a_complete_automaton() {
    let sound = |read: Result<Automaton, Flaw>| match read {
        Ok(automaton) => equivalent([&automaton, &automaton], 2, true),
        Err(flaw) => matches!(flaw, Flaw::Invalid(_)),
    };
    for text in examples().into_iter().chain([MONA.into()]) {
        let atoms = if text == MONA { Vec::new() } else { builtin(name(&text), false).0 };
        for at in 0..text.len() {
            for damage in ["", "0", "4294967295", "\"", "\\", "é", "!", "(", "@", "\n"] {
                let damaged = [&text[..at], damage, &text[at + 1..]].concat();
                assert!(sound(read_hoa(&damaged, &atoms)), "{damaged}");
                assert!(sound(read_mona(&damaged, Start::Initial)), "{damaged}");
            }
            let cut = &text[..at];
            assert!(cut.contains("--END--") || read_hoa(cut, &atoms).is_err(), "{cut}");
        }
    }
}

#[test]
fn whole_automata_are_small() {
    let each = |pattern: &str, n| {
        (0..n).map(|i| pattern.replace('#', &i.to_string())).collect::<Vec<_>>().join(" and ")
    };
    for (formula, finite, states) in [
        (each("G F p#", 6), false, 6),
        (each("F G p#", 6), false, 1),
        (each("(G F p# -> G F q#)", 3), false, 6),
        (each("F p#", 5), false, 32),
        (each("G (p# -> X q)", 8), true, 3),
        ("G F p and F G !p".into(), false, 1),
    ] {
        assert_eq!(builtin(&formula, finite).1.states.len(), states, "{formula}");
    }
}

#[test]
fn hoa_of_a_later_minor_version_is_read() {
    let read = |version: &str| {
        let text = format!(
            "HOA: {version} States: 1 Start: 0 AP: 1 \"a\" Acceptance: 1 Inf(0)
             properties: !complete deterministic spot.highlight.edges: 1 2
             --BODY-- State: 0 [0] 0 {{0}} --END--"
        );
        let budget = Budget::default();
        hoa::read(&text, &["a".to_owned()], SizeLimit::full(&budget))
            .map(|machine| machine.export())
    };
    assert!(equivalent([&read("v1.1").unwrap(), &builtin("G a", false).1], 1, false));
    assert!(read("v2").is_err() && read("v11").is_err());
}
