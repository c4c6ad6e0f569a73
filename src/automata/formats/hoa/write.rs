//! Writes an automaton in HOA.

use crate::automata::diagram::{FALSE, Id, TRUE};
use crate::automata::formats::labels::{Guards, Words, admit, quote};
use crate::automata::formats::{Convention, Listing, Marks};
use crate::automata::machine::Edge;
use crate::limits::Limited;
use crate::stop::{Oversize, Stop};

/// Implicit labels cost an edge for each letter.
const MAX_IMPLICIT_ATOMS: usize = 20;

/// How edges say which letters they read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// By sums of products.
    Explicit,
    /// By their position: there is one for each letter.
    Implicit,
    /// By aliases for the nodes of their decision diagrams, which stay short where sums do not.
    Aliases,
}

/// The automaton. A DFA is written as a Büchi automaton whose marked states are the accepting ones.
pub fn write(listing: &Listing, labels: Labels) -> Limited<String> {
    let numbers: Vec<String> = (0..listing.atoms.len()).map(|atom| atom.to_string()).collect();
    let words = Words { atoms: &numbers, and: "&", always: "t" };
    let mut guards = Guards::new(&listing.machine, words)?;
    let braces = |colour: Option<u32>| colour.map_or(String::new(), |c| format!(" {{{c}}}"));
    let ending =
        |edge: Edge| format!("{}{}\n", edge.target, braces(listing.edge_colour(edge.priority)));
    let mut body = String::new();
    for (state, &root) in listing.machine.roots.iter().enumerate() {
        body += &format!("State: {state}{}\n", braces(listing.state_colour(state)));
        if labels == Labels::Implicit {
            body.extend(by_letter(listing, root)?.map(ending));
        } else {
            for &(edge, guard) in guards.edges(root)?.iter() {
                body.push('[');
                match labels {
                    Labels::Aliases => body += &alias(guard),
                    _ => body += guards.text(guard)?,
                }
                body.extend(["] ", &ending(edge)]);
            }
        }
        listing.machine.limit.budget.check().and_then(|()| admit(&body))?;
    }
    let mut out = header(listing, labels);
    if labels == Labels::Aliases {
        for (id, node) in (0..).zip(guards.store.nodes()).filter(|(_, n)| n.leaf().is_none()) {
            let branch = |(sign, rest)| match rest {
                FALSE => None,
                TRUE => Some(format!("{sign}{}", node.level)),
                _ => Some(format!("{sign}{}&{}", node.level, alias(rest))),
            };
            let branches = [("!", node.low), ("", node.high)].into_iter().filter_map(branch);
            out += &format!("Alias: {} {}\n", alias(id), branches.collect::<Vec<_>>().join(" | "));
        }
    }
    Ok(out + "--BODY--\n" + &body + "--END--")
}

fn alias(guard: Id) -> String {
    if guard == TRUE { "t".into() } else { format!("@g{guard}") }
}

/// The edge on each letter, with the first atom as the lowest bit.
fn by_letter<'l>(listing: &'l Listing, root: Id) -> Limited<impl Iterator<Item = Edge> + 'l> {
    if listing.atoms.len() > MAX_IMPLICIT_ATOMS {
        return Err(Stop::TooLarge(Oversize::ImplicitLabels(MAX_IMPLICIT_ATOMS)));
    }
    let machine = &listing.machine;
    Ok((0..1u32 << listing.atoms.len()).map(move |letter| {
        let mut id = root;
        while machine.edges(id).is_empty() {
            let node = machine.diagrams.node(id);
            id = if letter >> node.level & 1 == 1 { node.high } else { node.low };
        }
        machine.edges(id)[0]
    }))
}

fn header(listing: &Listing, labels: Labels) -> String {
    let atoms: String = listing.atoms.iter().map(|atom| format!(" {}", quote(atom))).collect();
    let colours = listing.colours().unwrap_or(1);
    let parity =
        |convention| (format!("parity {convention} {colours}"), chain(convention, colours));
    let ((name, condition), marks) = match listing.marks {
        Marks::Final => (("Buchi".into(), "Inf(0)".into()), "state-acc"),
        Marks::States(convention) => (parity(convention), "state-acc colored"),
        Marks::Edges(convention) => (parity(convention), "trans-acc colored"),
    };
    let labels = if labels == Labels::Implicit { "implicit" } else { "trans-labels explicit" };
    format!(
        "HOA: v1\nname: {}\nStates: {}\nStart: 0\nAP: {}{atoms}\n\
         acc-name: {name}\nAcceptance: {colours} {condition}\n\
         properties: {labels}-labels {marks} complete deterministic\n",
        quote(listing.title),
        listing.states(),
        listing.atoms.len(),
    )
}

/// A parity condition, in the form that the format prescribes for its name.
fn chain(Convention { max, even }: Convention, colours: u32) -> String {
    let mut text = String::new();
    for rank in 0..colours {
        let colour = if max { colours - 1 - rank } else { rank };
        let (term, join) = if (colour % 2 == 0) == even { ("Inf", '|') } else { ("Fin", '&') };
        text += &match colours - rank {
            1 => format!("{term}({colour})"),
            2 => format!("{term}({colour}) {join} "),
            _ => format!("{term}({colour}) {join} ("),
        };
    }
    text + &")".repeat(colours.saturating_sub(2) as usize)
}
