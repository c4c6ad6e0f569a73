//! The truth of a path formula on all the paths of a graph, from the definition of each operator.
//!
//! A position's values follow from its letter and from the values at the next position. Pairing
//! each position with every guess of the latter gives a graph whose paths are the original ones,
//! labelled (Lichtenstein and Pnueli 1985). No automaton is involved,
//! so this checks the translators too.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::digraph::Graph;
use crate::limits::{Budget, Limited};
use crate::logic::Ltl;
use crate::stop::{Oversize, Stop};

/// The most pairs of an edge and a guess.
const MOST_ARCS: usize = 1 << 27;

/// For each temporal operator, a bit: what the position before needs to know about it.
pub type Guess = u32;

/// What follows from a letter and a guess.
#[derive(Clone, Copy, Default)]
struct Values {
    holds: bool,
    guess: Guess,
    /// The operators whose value is owed to the guess alone, which must not go on for ever.
    pending: Guess,
}

struct Evaluation<'a> {
    letter: &'a [bool],
    /// `None` at the end of a finite word.
    next: Option<Guess>,
    values: Values,
    operators: u32,
}

impl Evaluation<'_> {
    /// Registers an operator whose value is `now` if that is decided, and else the next value.
    fn temporal(&mut self, now: Option<bool>, forever: bool, passed_back: Option<bool>) -> bool {
        let bit = 1u32.checked_shl(self.operators).unwrap_or(0);
        self.operators += 1;
        let value = now.unwrap_or(self.next.map_or(forever, |next| next & bit != 0));
        self.values.guess |= if passed_back.unwrap_or(value) { bit } else { 0 };
        self.values.pending |=
            if now.is_none() && passed_back.is_none() && value != forever { bit } else { 0 };
        value
    }

    fn value(&mut self, formula: &Ltl) -> bool {
        let mut two = |a, b| (self.value(a), self.value(b));
        match formula {
            Ltl::Const(value) => *value,
            Ltl::Atom(atom) => self.letter[*atom as usize],
            Ltl::Not(operand) => !self.value(operand),
            Ltl::And(all) => all.iter().fold(true, |so_far, operand| so_far & self.value(operand)),
            Ltl::Or(all) => all.iter().fold(false, |so_far, operand| so_far | self.value(operand)),
            Ltl::Iff(a, b) => matches!(two(a, b), (true, true) | (false, false)),
            Ltl::Next(operand) | Ltl::WeakNext(operand) => {
                let here = self.value(operand);
                self.temporal(None, matches!(formula, Ltl::WeakNext(_)), Some(here))
            }
            Ltl::Finally(operand) | Ltl::Globally(operand) => {
                let (here, always) = (self.value(operand), matches!(formula, Ltl::Globally(_)));
                self.temporal((here != always).then_some(here), always, None)
            }
            Ltl::Until(a, b) | Ltl::WeakUntil(a, b) => {
                let (a, b) = two(a, b);
                self.temporal((b || !a).then_some(b), matches!(formula, Ltl::WeakUntil(..)), None)
            }
            Ltl::Release(a, b) => {
                let (a, b) = two(a, b);
                self.temporal((a || !b).then_some(b), true, None)
            }
        }
    }
}

/// A formula, and a graph with a letter at each position. Paths begin at the first `starts`.
pub struct Tableau<'a> {
    pub formula: &'a Ltl,
    pub atoms: usize,
    pub letters: Vec<Vec<bool>>,
    pub edges: Vec<(u32, u32)>,
    pub starts: usize,
    pub budget: &'a Budget,
}

impl Tableau<'_> {
    fn evaluate<'a>(&self, letter: &'a [bool], next: Option<Guess>) -> Evaluation<'a> {
        let mut evaluation = Evaluation { letter, next, values: Values::default(), operators: 0 };
        evaluation.values.holds = evaluation.value(self.formula);
        evaluation
    }

    /// The number of guesses, if the work stays within reason.
    fn guesses(&self, edges: usize) -> Limited<usize> {
        let operators = self.evaluate(&vec![false; self.atoms], None).operators;
        let guesses =
            1usize.checked_shl(operators).filter(|n| n.saturating_mul(edges.max(1)) <= MOST_ARCS);
        guesses.ok_or(Stop::TooLarge(Oversize::Tableau))
    }

    /// The position and values of each pair that begins an infinite path, correctly labelled, on
    /// which each of `recurring` holds at infinitely many positions.
    fn lasting(&self, recurring: &[Vec<bool>]) -> Limited<Vec<(usize, Values)>> {
        let guesses = self.guesses(self.edges.len() + self.letters.len())?;
        let nodes = 0..self.letters.len() * guesses;
        let values: Vec<Values> = nodes
            .clone()
            .map(|n| self.evaluate(&self.letters[n / guesses], Some((n % guesses) as Guess)).values)
            .collect();
        let (values, guesses32) = (&values, guesses as u32);
        let backwards = self.edges.iter().flat_map(|&(from, to)| {
            (to * guesses32..(to + 1) * guesses32)
                .map(move |node| (node, from * guesses32 + values[node as usize].guess))
        });
        let graph = Graph::new(nodes.len(), backwards.clone());
        let component = graph.components(self.budget)?;
        // By component: whether it has a cycle, what is pending throughout, and what recurs.
        let mut summaries = vec![(false, Guess::MAX, BTreeSet::new()); nodes.len()];
        for (node, _) in backwards.filter(|&(a, b)| component[a as usize] == component[b as usize])
        {
            let (cyclic, pending, met) = &mut summaries[component[node as usize] as usize];
            (*cyclic, *pending) = (true, *pending & values[node as usize].pending);
            met.extend((0..recurring.len()).filter(|&set| recurring[set][node as usize / guesses]));
        }
        let is_good = |(cyclic, pending, met): &(bool, Guess, BTreeSet<usize>)| {
            *cyclic && *pending == 0 && met.len() == recurring.len()
        };
        let mut lasting: Vec<bool> =
            component.iter().map(|&c| is_good(&summaries[c as usize])).collect();
        let mut open: Vec<usize> = nodes.clone().filter(|&node| lasting[node]).collect();
        while let Some(node) = open.pop() {
            let earlier = graph.successors(node as u32).iter().map(|&node| node as usize);
            open.extend(earlier.filter(|&node| !std::mem::replace(&mut lasting[node], true)));
        }
        Ok(nodes.filter(|&node| lasting[node]).map(|node| (node / guesses, values[node])).collect())
    }

    /// Whether the formula is false on some infinite path on which each of `recurring` recurs.
    pub fn fails_forever(&self, recurring: &[Vec<bool>]) -> Limited<bool> {
        Ok(self
            .lasting(recurring)?
            .iter()
            .any(|(position, values)| *position < self.starts && !values.holds))
    }

    /// The guesses that some infinite word makes true.
    pub fn continuations(&self) -> Limited<BTreeSet<Option<Guess>>> {
        self.guesses(1usize.checked_shl(2 * self.atoms as u32).unwrap_or(usize::MAX))?;
        let all = 0..1u32 << self.atoms;
        let letters =
            all.clone().map(|letter| (0..self.atoms).map(|atom| letter >> atom & 1 != 0).collect());
        let edges = all.clone().flat_map(|from| all.clone().map(move |to| (from, to))).collect();
        let free = Tableau { letters: letters.collect(), edges, ..*self };
        Ok(free.lasting(&[])?.iter().map(|(_, values)| Some(values.guess)).collect())
    }

    /// Whether on every path to one of `ends` the formula holds with all of `sequels`, or if
    /// not `with_all`, with one of them. The sequel `None` is the end of a finite word.
    pub fn holds_up_to(
        &self,
        ends: &[u32],
        sequels: &BTreeSet<Option<Guess>>,
        with_all: bool,
    ) -> Limited<bool> {
        self.guesses(self.edges.len())?;
        let before =
            Graph::new(self.letters.len(), self.edges.iter().map(|&(from, to)| (to, from)));
        let mut open: Vec<_> = ends.iter().map(|&end| (end, sequels.clone())).collect();
        let mut seen: FxHashSet<_> = open.iter().cloned().collect();
        while let Some((position, sequels)) = open.pop() {
            self.budget.check()?;
            let values: Vec<Values> = sequels
                .iter()
                .map(|&next| self.evaluate(&self.letters[position as usize], next).values)
                .collect();
            let holding = values.iter().filter(|values| values.holds).count();
            if (position as usize) < self.starts
                && holding < if with_all { values.len() } else { 1 }
            {
                return Ok(false);
            }
            let guesses: BTreeSet<_> = values.iter().map(|values| Some(values.guess)).collect();
            let earlier =
                before.successors(position).iter().map(|&position| (position, guesses.clone()));
            open.extend(earlier.filter(|pair| seen.insert(pair.clone())));
        }
        Ok(true)
    }

    /// Whether some cycle keeps to the positions that `allowed` accepts.
    pub fn has_cycle(&self, allowed: impl Fn(usize) -> bool) -> Limited<bool> {
        let edges = self.edges.iter().copied().filter(|&(from, _)| allowed(from as usize));
        let component = Graph::new(self.letters.len(), edges.clone()).components(self.budget)?;
        Ok(edges.into_iter().any(|(from, to)| component[from as usize] == component[to as usize]))
    }
}
