//! The nondeterministic Büchi automaton of any LTL formula, by a tableau over expansions.
//!
//! `a U b` unfolds to `b or a and X (a U b)`, and a run that takes the second case makes a promise.
//! The unfolding is exact but for an until that is put off for ever, so a run accepts just if each
//! promise is absent infinitely often (Couvreur 1999). A counter over the promises makes one Büchi
//! condition of these.

use super::diagram::{Diagrams, FALSE, INNER, Id, Memo, TRUE};
use super::machine::{ACCEPT, Machine, REJECT};
use super::progression::{Progression, Source, Style, Variable};
use super::size_limit::SizeLimit;
use crate::limits::Limited;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;
use std::rc::Rc;

/// The Büchi automaton of a formula. It may lack edges on some letters.
///
/// A state is the expansion of a set of formulas, and the promise that the run is waiting to see
/// kept. Promises take turns in the order of their levels; an edge that ends a round accepts.
pub fn buchi<'a>(source: Source<'a>, limit: SizeLimit<'a>) -> Limited<Machine<'a>> {
    let mut tableau = Tableau {
        source,
        limit,
        progression: Progression::new(source, Style::Choices, limit)?,
        implicants: FxHashMap::default(),
        stored_levels: 0,
        choices: FxHashMap::default(),
        prepared: FxHashSet::default(),
    };
    let mut memos: FxHashMap<u32, FxHashMap<_, _>> = FxHashMap::default();
    let initial = (tableau.progression.expansion(source.formula)?, 0);
    Machine::explore(initial, limit, |&(expansion, turn), out, found| {
        tableau.prepare(expansion)?;
        let memo = memos.entry(turn).or_default();
        out.zip(&tableau.progression.diagrams, smallvec![expansion], memo, &mut |terminals| {
            found.leaf(tableau.choices[&terminals[0]].iter().map(|choice| {
                match choice.promises.iter().find(|&&promise| promise >= turn) {
                    Some(&promise) => ((choice.expansion, promise), REJECT),
                    None => ((choice.expansion, 0), ACCEPT),
                }
            }))
        })
    })
}

/// One way to meet an obligation.
struct Choice {
    /// The expansion of the formulas that must hold next.
    expansion: Id,
    /// The levels of the promises made, ascending.
    promises: Vec<u32>,
}

struct Tableau<'a> {
    source: Source<'a>,
    limit: SizeLimit<'a>,
    progression: Progression<'a>,
    implicants: FxHashMap<Id, Rc<[Vec<u32>]>>,
    stored_levels: usize,
    choices: FxHashMap<Id, Vec<Choice>>,
    prepared: FxHashSet<Id>,
}

impl Tableau<'_> {
    /// Works out the choices at each terminal below `id`.
    fn prepare(&mut self, id: Id) -> Limited<()> {
        if !self.prepared.insert(id) {
            return Ok(());
        }
        let node = self.progression.diagrams.node(id);
        if node.level < INNER {
            self.prepare(node.low)?;
            return self.prepare(node.high);
        }
        let mut choices = Vec::new();
        for implicant in self.implicants(id)?.iter() {
            let (mut expansions, mut promises) = (Vec::new(), Vec::new());
            for &level in implicant.iter().rev() {
                match self.source.order.variable(level) {
                    Variable::Holds(next) => expansions.push(self.progression.expansion(next)?),
                    Variable::Promise => promises.push(level),
                }
            }
            let expansion = self.progression.diagrams.all(&expansions)?;
            if expansion != FALSE {
                choices.push(Choice { expansion, promises });
            }
        }
        self.choices.insert(id, choices);
        Ok(())
    }

    /// The least sets of levels that make a monotone function true, each in descending order.
    fn implicants(&mut self, id: Id) -> Limited<Rc<[Vec<u32>]>> {
        if id == FALSE || id == TRUE {
            return Ok(vec![Vec::new(); usize::from(id == TRUE)].into());
        }
        if let Some(known) = self.implicants.get(&id) {
            return Ok(known.clone());
        }
        let node = self.progression.diagrams.node(id);
        let mut sets = self.implicants(node.low)?.to_vec();
        for set in self.implicants(node.high)?.iter() {
            if !satisfies(&self.progression.diagrams, set, node.low) {
                sets.push([set, &[node.level][..]].concat());
            }
        }
        self.stored_levels += sets.iter().map(Vec::len).sum::<usize>();
        self.limit.admit_nodes(self.stored_levels)?;
        Ok(self.implicants.entry(id).or_insert(sets.into()).clone())
    }
}

/// Whether the function `id` holds when just the variables in the descending `set` do.
fn satisfies(diagrams: &Diagrams, set: &[u32], mut id: Id) -> bool {
    while id != FALSE && id != TRUE {
        let node = diagrams.node(id);
        let member = set.binary_search_by(|level| node.level.cmp(level)).is_ok();
        id = if member { node.high } else { node.low };
    }
    id == TRUE
}

/// The same language with edges on every letter, and one priority for all edges of a leaf.
pub fn complete<'a>(buchi: &Machine<'a>) -> Limited<Machine<'a>> {
    // Where the edges of a leaf disagree, every priority is paid one step late, by the target.
    let late =
        buchi.leaves.iter().any(|edges| edges.iter().any(|e| e.priority != edges[0].priority));
    let into_start = buchi.leaves.iter().flatten().filter(|edge| edge.target == 0);
    let owed = into_start.map(|edge| edge.priority).min().filter(|_| late).unwrap_or(REJECT);
    let mut memos = [Memo::default(), Memo::default()];
    Machine::explore(Some((0, owed)), buchi.limit, |&state, out, found| {
        let Some((state, owed)) = state else { return out.leaf(found.leaf([(None, REJECT)])?) };
        let memo = &mut memos[usize::from(owed == ACCEPT)];
        out.map(&buchi.diagrams, buchi.roots[state as usize], memo, &mut |leaf| match buchi
            .edges(leaf)
        {
            [] => found.leaf([(None, REJECT)]),
            edges => found.leaf(edges.iter().map(|edge| match late {
                true => (Some((edge.target, edge.priority)), owed),
                false => (Some((edge.target, REJECT)), edge.priority),
            })),
        })
    })
}
