//! Writes an automaton for Graphviz.

use super::labels::{Guards, Words, admit};
use super::{Listing, Marks};
use crate::limits::Limited;

/// Graphviz refuses a quoted string of over 16,384 bytes, but joins those with `+` between them.
const LONGEST_STRING: usize = 8_000;

/// Longer lines are broken, since Graphviz cannot lay out what is wider than 65,535 points.
const LONGEST_LINE: usize = 1_000;

/// Lines of any length as one label, in which nothing has a meaning to Graphviz.
pub fn label<'t>(lines: impl IntoIterator<Item = &'t str>) -> String {
    let (mut out, mut string_start) = (String::from('"'), 0);
    let mut push = |piece: &str| {
        if out.len() - string_start > LONGEST_STRING {
            out += "\" + \"";
            string_start = out.len();
        }
        out += piece;
    };
    for (number, line) in lines.into_iter().enumerate() {
        let mut width = 0;
        push(if number > 0 { "\\n" } else { "" });
        for (at, c) in line.char_indices() {
            if width >= LONGEST_LINE && c == ' ' || width >= 2 * LONGEST_LINE {
                push("\\n");
                width = 0;
            }
            width += 1;
            push(match c {
                '\\' => "\\\\",
                '"' => "\\\"",
                // Graphviz would read `&lt;` as `<`.
                '&' if !line[at..].starts_with("& ") => "&amp;",
                _ if c.is_control() => " ",
                _ => &line[at..at + c.len_utf8()],
            });
        }
    }
    out + "\""
}

/// The graph. Colours stand in braces, and the accepting states of a DFA have two circles.
pub fn write(listing: &Listing) -> Limited<String> {
    let label = |text: &str| label([text]);
    let title = match listing.marks {
        Marks::Final => listing.title.to_owned(),
        Marks::States(parity) | Marks::Edges(parity) => {
            format!("{}  (parity {parity})", listing.title)
        }
    };
    let mut out = format!("digraph automaton {{\n  label={};\n  rankdir=LR;\n", label(&title));
    out += "  node [shape=circle];\n  start [shape=point];\n  start -> 0;\n";
    let words = Words { atoms: listing.atoms, and: " & ", always: "true" };
    let mut guards = Guards::new(&listing.machine, words)?;
    for (state, &root) in listing.machine.roots.iter().enumerate() {
        out += &match (listing.state_colour(state), listing.marks) {
            (None, _) => String::new(),
            (Some(_), Marks::Final) => format!("  {state} [shape=doublecircle];\n"),
            (Some(colour), _) => format!("  {state} [label=\"{state} {{{colour}}}\"];\n"),
        };
        for &(edge, guard) in guards.edges(root)?.iter() {
            let mut text = guards.text(guard)?.to_owned();
            text.extend(listing.edge_colour(edge.priority).map(|colour| format!(" {{{colour}}}")));
            out += &format!("  {state} -> {} [label={}];\n", edge.target, label(&text));
            admit(&out)?;
        }
    }
    Ok(out + "}")
}
