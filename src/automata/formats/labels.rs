//! The guards of a state's edges, and short sums of products for them.

use crate::automata::diagram::{Diagrams, FALSE, Id, Memo, TRUE};
use crate::automata::machine::{Edge, Machine};
use crate::limits::Limited;
use crate::stop::{Oversize, Stop};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most bytes that are written for one automaton.
const MAX_TEXT: usize = 1 << 30;

/// Fails if `text` has grown too long.
pub fn admit(text: &str) -> Limited<()> {
    if text.len() <= MAX_TEXT {
        return Ok(());
    }
    Err(Stop::TooLarge(Oversize::AutomatonText(MAX_TEXT)))
}

/// `text` in double quotes, as HOA reads it, on one line.
pub fn quote(text: &str) -> String {
    let plain = text.replace(char::is_control, " ");
    format!("\"{}\"", plain.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A sum of products: those with the atom at `level` false, with it true, and without it.
enum Cover {
    Constant(bool),
    Split { level: u32, parts: [Rc<Cover>; 3] },
}

/// Works out the guards of one machine.
pub struct Guards<'m, 'a> {
    /// Where the guards live.
    pub store: Diagrams<'a>,
    machine: &'m Machine<'a>,
    edges: FxHashMap<Id, Rc<[(Edge, Id)]>>,
    words: Words<'m>,
    texts: FxHashMap<Id, String>,
    held: usize,
    negations: Memo,
    covers: FxHashMap<(Id, Id), (Id, Rc<Cover>)>,
}

impl<'m, 'a> Guards<'m, 'a> {
    /// Starts on a deterministic machine.
    pub fn new(machine: &'m Machine<'a>, words: Words<'m>) -> Limited<Self> {
        let (store, (edges, texts, held, negations, covers)) =
            (Diagrams::boolean(machine.limit)?, Default::default());
        Ok(Guards { store, machine, edges, words, texts, held, negations, covers })
    }

    /// The edges below the node `id` with their guards, by target.
    pub fn edges(&mut self, id: Id) -> Limited<Rc<[(Edge, Id)]>> {
        if let [edge, ..] = self.machine.edges(id) {
            return Ok(Rc::new([(*edge, TRUE)]));
        }
        if let Some(known) = self.edges.get(&id) {
            return Ok(known.clone());
        }
        let node = self.machine.diagrams.node(id);
        let (low, high) = (self.edges(node.low)?, self.edges(node.high)?);
        let low = low.iter().map(|&(edge, guard)| (edge, guard, FALSE));
        let mut both: Vec<_> =
            low.chain(high.iter().map(|&(e, guard)| (e, FALSE, guard))).collect();
        both.sort_by_key(|(edge, ..)| (edge.target, edge.priority));
        self.held += both.len();
        self.machine.limit.admit_nodes(self.held)?;
        let edges = both.chunk_by(|a, b| a.0 == b.0).map(|same| {
            Ok((same[0].0, self.store.test(node.level, same[0].1, same[same.len() - 1].2)?))
        });
        let edges: Rc<[_]> = edges.collect::<Limited<_>>()?;
        self.edges.insert(id, edges.clone());
        Ok(edges)
    }

    /// `guard` as a sum of products.
    pub fn text(&mut self, guard: Id) -> Limited<&str> {
        if !self.texts.contains_key(&guard) {
            let (cover, mut text) = (self.cover(guard, guard)?.1, String::new());
            self.products(&cover, &mut String::new(), &mut text)?;
            self.texts.insert(guard, text);
        }
        Ok(&self.texts[&guard])
    }

    fn products(&self, cover: &Cover, product: &mut String, out: &mut String) -> Limited<()> {
        let words = &self.words;
        match cover {
            Cover::Constant(false) => Ok(()),
            Cover::Constant(true) => {
                out.push_str(if out.is_empty() { "" } else { " | " });
                out.push_str(product.strip_prefix(words.and).unwrap_or(words.always));
                self.machine.limit.budget.check().and_then(|()| admit(out))
            }
            Cover::Split { level, parts } => {
                let length = product.len();
                for (part, sign) in parts.iter().zip(["!", ""]) {
                    product.extend([words.and, sign, &words.atoms[*level as usize]]);
                    self.products(part, product, out)?;
                    product.truncate(length);
                }
                self.products(&parts[2], product, out)
            }
        }
    }

    fn minus(&mut self, f: Id, g: Id) -> Limited<Id> {
        let outside = self.store.not(g, &mut self.negations)?;
        self.store.and(f, outside)
    }

    /// Minato's irredundant cover of some function between `lower` and `upper`, and that function.
    fn cover(&mut self, lower: Id, upper: Id) -> Limited<(Id, Rc<Cover>)> {
        if lower == FALSE || upper == TRUE {
            return Ok((Id::from(lower != FALSE), Rc::new(Cover::Constant(lower != FALSE))));
        }
        if let Some(known) = self.covers.get(&(lower, upper)) {
            return Ok(known.clone());
        }
        self.machine.limit.admit_nodes(self.covers.len())?;
        let level = self.store.node(lower).level.min(self.store.node(upper).level);
        let (must, may) = (self.store.branches(lower, level), self.store.branches(upper, level));
        let only = (self.minus(must.0, may.1)?, self.minus(must.1, may.0)?);
        let (low, high) = (self.cover(only.0, may.0)?, self.cover(only.1, may.1)?);
        let left = (self.minus(must.0, low.0)?, self.minus(must.1, high.0)?);
        let (left, shared) = (self.store.or(left.0, left.1)?, self.store.and(may.0, may.1)?);
        let both = self.cover(left, shared)?;
        let tested = self.store.test(level, low.0, high.0)?;
        let cover = Rc::new(Cover::Split { level, parts: [low.1, high.1, both.1] });
        let result = (self.store.or(tested, both.0)?, cover);
        self.covers.insert((lower, upper), result.clone());
        Ok(result)
    }
}

/// How a format spells a guard.
pub struct Words<'w> {
    /// The atoms, by level.
    pub atoms: &'w [String],
    /// Conjunction.
    pub and: &'static str,
    /// The empty product.
    pub always: &'static str,
}
