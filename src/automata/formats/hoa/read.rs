//! Reads a deterministic HOA automaton with any acceptance condition, as a parity automaton.
//!
//! Only `Acceptance:` is believed. Tools give one condition several names in `acc-name:`, and
//! leave edges without a colour.

use super::expression::Algebra;
use super::lexer::{Lexer, Token, unescape};
use crate::automata::Combination;
use crate::automata::diagram::{Id, Memo};
use crate::automata::formats::table::Table;
use crate::automata::formats::{Flaw, excerpt, invalid, levels};
use crate::automata::interner::Interner;
use crate::automata::machine::{Edge, Machine};
use crate::automata::paritise::paritise;
use crate::automata::size_limit::SizeLimit;
use rustc_hash::{FxHashMap, FxHashSet};

/// The parity automaton of `text`, where level `i` tests the atom `known[i]`. Missing edges, and a
/// missing start, lead to a rejecting sink.
pub fn read<'a>(text: &str, known: &[String], limit: SizeLimit<'a>) -> Result<Machine<'a>, Flaw> {
    let mut lexer = Lexer::new(text)?;
    let mut header = Header::read(&mut lexer)?;
    let Some(accept) = header.accept.take() else { return invalid("`Acceptance:` is missing") };
    let mut body = Body {
        header: &header,
        levels: levels(header.atoms.iter().map(String::as_str), known)?,
        table: Table::new(limit)?,
        limit,
        aliases: FxHashMap::default(),
        negations: Memo::default(),
        marks: Interner::default(),
    };
    let sink = body.marks.number(None);
    body.define_aliases()?;
    while lexer.eat(Token::Header("State"))? {
        body.state(&mut lexer)?;
    }
    if !lexer.eat(Token::Word("--END--"))? {
        return lexer.expected("`--END--`");
    }
    if lexer.token != Token::End {
        return lexer.expected("nothing after `--END--`");
    }

    let terms = &header.acceptance.terms.values;
    limit.admit_nodes(terms.len().saturating_mul(body.marks.values.len()))?;
    // One more part rejects in the sink, whatever the condition says of a run without marks.
    let colour = |marks: &Option<Vec<u32>>| {
        let priorities = terms.iter().map(|term| term.priority(marks.as_deref().unwrap_or(&[])));
        priorities.chain([u32::from(marks.is_none())]).collect()
    };
    let colours: Vec<Vec<u32>> = body.marks.values.iter().map(colour).collect();
    let accept = Combination::All(vec![accept, Combination::Part(terms.len())]);
    let may_lack_edges = !header.complete || header.start.is_none();
    let machine = body.table.machine(header.start, may_lack_edges.then_some(sink))?;
    Ok(paritise(&machine, &colours, &accept)?)
}

/// `Inf(set)` or `Fin(set)`, perhaps of the set's complement.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Term {
    infinitely: bool,
    complement: bool,
    set: u32,
}

impl Term {
    /// An edge's priority in the parity condition that this term is.
    fn priority(&self, marks: &[u32]) -> u32 {
        let inside = marks.binary_search(&self.set).is_ok() != self.complement;
        u32::from(self.infinitely) + u32::from(inside)
    }
}

#[derive(Default)]
struct Acceptance {
    sets: u32,
    terms: Interner<Term>,
}

impl<'t> Algebra<'t> for Acceptance {
    type Value = Combination;

    fn operand(&mut self, lexer: &mut Lexer<'t>) -> Result<Combination, Flaw> {
        let infinitely = lexer.eat(Token::Word("Inf"))?;
        if !infinitely && !lexer.eat(Token::Word("Fin"))? {
            return lexer.expected("`Inf` or `Fin`");
        }
        lexer.expect('(')?;
        let complement = lexer.eat(Token::Sign('!'))?;
        let set = lexer.index("acceptance set", self.sets)?;
        lexer.expect(')')?;
        Ok(Combination::Part(self.terms.number(Term { infinitely, complement, set }) as usize))
    }

    fn junction(&mut self, all: bool, mut operands: Vec<Combination>) -> Result<Combination, Flaw> {
        Ok(match operands.len() {
            1 => operands.swap_remove(0),
            _ if all => Combination::All(operands),
            _ => Combination::Any(operands),
        })
    }

    fn not(&mut self, _: Combination) -> Result<Combination, Flaw> {
        invalid("an acceptance condition cannot be negated")
    }
}

#[derive(Default)]
struct Header<'t> {
    states: Option<u32>,
    start: Option<u32>,
    atoms: Vec<String>,
    /// Where each is defined. They are read later, since `AP:` may follow them.
    aliases: Vec<Lexer<'t>>,
    acceptance: Acceptance,
    accept: Option<Combination>,
    complete: bool,
}

fn ends_item(token: Token) -> bool {
    matches!(token, Token::Header(_) | Token::Word("--BODY--" | "--ABORT--") | Token::End)
}

impl<'t> Header<'t> {
    fn read(lexer: &mut Lexer<'t>) -> Result<Self, Flaw> {
        // A minor version only adds what a reader may skip, or headers that say that it must not.
        let is_known = |version: &str| version == "v1" || version.starts_with("v1.");
        if !(lexer.eat(Token::Header("HOA"))?
            && matches!(lexer.token, Token::Word(version) if is_known(version)))
        {
            return lexer.expected("`HOA: v1`");
        }
        lexer.advance()?;
        let (mut header, mut seen) = (Header::default(), FxHashSet::default());
        while let Token::Header(name) = lexer.token {
            if matches!(name, "States" | "Start" | "AP" | "Acceptance") && !seen.insert(name) {
                return invalid(format!("`{name}:` occurs twice"));
            }
            lexer.advance()?;
            header.item(name, lexer)?;
        }
        if lexer.eat(Token::Word("--BODY--"))? { Ok(header) } else { lexer.expected("`--BODY--`") }
    }

    fn item(&mut self, name: &str, lexer: &mut Lexer<'t>) -> Result<(), Flaw> {
        match name {
            "States" => self.states = Some(lexer.index("the count", u32::MAX)?),
            "Start" => self.start = Some(self.state(lexer)?),
            "AP" => {
                let count = lexer.index("the count", u32::MAX)?;
                while let Token::Quoted(atom) = lexer.token {
                    self.atoms.push(unescape(atom));
                    lexer.advance()?;
                }
                if self.atoms.len() != count as usize {
                    return invalid(format!("`AP:` does not name {count} atoms"));
                }
            }
            "Acceptance" => {
                self.acceptance.sets = lexer.index("the count", u32::MAX)?;
                self.accept = Some(self.acceptance.expression(lexer, 0)?);
            }
            // A capital says that the header changes the meaning of the automaton.
            _ if name != "Alias" && name.starts_with(char::is_uppercase) => {
                return invalid(format!("the header {} is not supported", excerpt(name)));
            }
            _ => {
                if name == "Alias" {
                    self.aliases.push(lexer.clone());
                }
                let mut denied = false;
                while !ends_item(lexer.token) {
                    let property = name == "properties" && !denied;
                    self.complete |= property && lexer.token == Token::Word("complete");
                    denied = lexer.token == Token::Sign('!');
                    lexer.advance()?;
                }
            }
        }
        Ok(())
    }

    fn state(&self, lexer: &mut Lexer) -> Result<u32, Flaw> {
        let state = lexer.index("state", self.states.unwrap_or(u32::MAX))?;
        if lexer.token == Token::Sign('&') {
            return invalid("the automaton is alternating");
        }
        Ok(state)
    }
}

struct Body<'h, 't, 'a> {
    header: &'h Header<'t>,
    levels: Vec<u32>,
    table: Table<'a>,
    limit: SizeLimit<'a>,
    aliases: FxHashMap<&'t str, Id>,
    negations: Memo,
    /// The sets that an edge is in, ascending; `None` in the sink.
    marks: Interner<Option<Vec<u32>>>,
}

impl<'t> Algebra<'t> for Body<'_, 't, '_> {
    type Value = Id;

    fn operand(&mut self, lexer: &mut Lexer<'t>) -> Result<Id, Flaw> {
        if let Token::Word(name) = lexer.token {
            let Some(&guard) = self.aliases.get(name) else { return lexer.expected("an alias") };
            return lexer.advance().map(|()| guard);
        }
        let atom = lexer.index("atom", self.levels.len() as u32)?;
        Ok(self.table.guards.literal(self.levels[atom as usize], true)?)
    }

    fn junction(&mut self, all: bool, operands: Vec<Id>) -> Result<Id, Flaw> {
        let guards = &mut self.table.guards;
        Ok(if all { guards.all(&operands) } else { guards.any(&operands) }?)
    }

    fn not(&mut self, guard: Id) -> Result<Id, Flaw> {
        Ok(self.table.guards.not(guard, &mut self.negations)?)
    }
}

impl<'t> Body<'_, 't, '_> {
    fn define_aliases(&mut self) -> Result<(), Flaw> {
        for mut lexer in self.header.aliases.iter().cloned() {
            let name = match lexer.token {
                Token::Word(name) if name.starts_with('@') && !self.aliases.contains_key(name) => {
                    name
                }
                _ => return lexer.expected("a new alias"),
            };
            lexer.advance()?;
            let guard = self.expression(&mut lexer, 0)?;
            if !ends_item(lexer.token) {
                return lexer.expected("the end of the alias");
            }
            self.aliases.insert(name, guard);
        }
        Ok(())
    }

    fn label(&mut self, lexer: &mut Lexer<'t>) -> Result<Option<Id>, Flaw> {
        if !lexer.eat(Token::Sign('['))? {
            return Ok(None);
        }
        let guard = self.expression(lexer, 0)?;
        lexer.expect(']').map(|()| Some(guard))
    }

    /// `marks`, and those in braces if any come next.
    fn marks(&self, lexer: &mut Lexer, mut marks: Vec<u32>) -> Result<Vec<u32>, Flaw> {
        if lexer.eat(Token::Sign('{'))? {
            while !lexer.eat(Token::Sign('}'))? {
                marks.push(lexer.index("acceptance set", self.header.acceptance.sets)?);
            }
            marks.sort_unstable();
            marks.dedup();
        }
        Ok(marks)
    }

    fn state(&mut self, lexer: &mut Lexer<'t>) -> Result<(), Flaw> {
        let common = self.label(lexer)?;
        let state = self.header.state(lexer)?;
        if !self.table.declare(state) {
            return invalid(format!("state {state} is listed twice"));
        }
        if let Token::Quoted(_) = lexer.token {
            lexer.advance()?;
        }
        let own_marks = self.marks(lexer, Vec::new())?;
        let (mut edges, mut implicit) = (0u64, 0u64);
        while matches!(lexer.token, Token::Sign('[') | Token::Number(_)) {
            self.limit.budget.check()?;
            let guard = match (common, self.label(lexer)?) {
                (Some(_), Some(_)) => return invalid(format!("state {state} is labelled twice")),
                (Some(guard), None) | (None, Some(guard)) => guard,
                (None, None) => {
                    implicit += 1;
                    let holds = |atom| edges.checked_shr(atom).is_some_and(|rest| rest & 1 == 1);
                    self.table.cube(self.levels.iter().copied().zip((0..).map(holds)))?
                }
            };
            let target = self.header.state(lexer)?;
            let priority = self.marks.number(Some(self.marks(lexer, own_marks.clone())?));
            self.table.add(state, guard, Edge { target, priority })?;
            edges += 1;
        }
        let letters = 1u64.checked_shl(self.levels.len() as u32);
        if implicit > 0 && (implicit != edges || Some(edges) != letters) {
            return invalid(format!("state {state} needs one unlabelled edge for each letter"));
        }
        Ok(())
    }
}
