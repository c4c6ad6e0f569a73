//! Formulas as the tools read them.
//!
//! No two tools agree on precedence or on what an atom may be called. So every operator gets
//! brackets, and the atom at level `i` is `p{i}`.

use crate::automata::nnf::{Formula, Operator};
use crate::automata::progression::Source;
use crate::limits::Limited;
use crate::stop::{Oversize, Stop};

const MAX_BYTES: usize = 16 << 20;

/// The operators that a tool spells in its own way.
pub struct Notation {
    /// The strong next.
    pub next: &'static str,
    /// The weak next.
    pub weak_next: &'static str,
    /// Whether it has `W` and `M`.
    pub all_untils: bool,
    /// Whether it can be trusted with `R`.
    pub release: bool,
}

/// The names of `count` atoms.
pub fn atoms(count: usize) -> Vec<String> {
    (0..count).map(|level| format!("p{level}")).collect()
}

impl Notation {
    /// For infinite words.
    pub const LTL: Notation =
        Notation { next: "X", weak_next: "X", all_untils: true, release: true };
    /// Spot's way to write LTLf, where a plain `X` is the weak one.
    pub const LTLF: Notation =
        Notation { next: "X[!]", weak_next: "X", all_untils: false, release: true };

    /// The formula on one line.
    pub fn write(&self, source: Source) -> Limited<String> {
        let mut writer = Writer { notation: self, source, text: String::new() };
        writer.formula(source.formula)?;
        Ok(writer.text)
    }
}

struct Writer<'a> {
    notation: &'a Notation,
    source: Source<'a>,
    text: String,
}

impl Writer<'_> {
    fn formula(&mut self, formula: Formula) -> Limited<()> {
        if self.text.len() > MAX_BYTES {
            return Err(Stop::TooLarge(Oversize::TranslatorInput(MAX_BYTES)));
        }
        let Source { formulas, order, .. } = self.source;
        let smaller = |a, b| formulas.traits(a).size <= formulas.traits(b).size;
        match *formulas.node(formula) {
            Operator::Const(value) => self.fill(if value { "true" } else { "false" }, &[]),
            Operator::Literal { atom, value: true } => {
                self.fill(&format!("p{}", order.atom_level(atom)), &[])
            }
            Operator::Literal { .. } => self.fill("(! _)", &[!formula]),
            Operator::And(ref all) => {
                self.fill(&format!("(_{})", " & _".repeat(all.len() - 1)), all)
            }
            Operator::Or(ref any) => {
                self.fill(&format!("(_{})", " | _".repeat(any.len() - 1)), any)
            }
            Operator::Iff(a, b) => self.fill("(_ <-> _)", &[a, b]),
            Operator::Next { strong, operand } => {
                let next = if strong { self.notation.next } else { self.notation.weak_next };
                self.fill(&format!("({next} _)"), &[operand])
            }
            Operator::Until { strong: true, hold: Formula::TRUE, goal } => {
                self.fill("(F _)", &[goal])
            }
            Operator::Until { strong: true, hold, goal } => self.fill("(_ U _)", &[hold, goal]),
            Operator::Release { strong: false, trigger, hold } => match trigger {
                Formula::FALSE => self.fill("(G _)", &[hold]),
                _ if self.notation.release => self.fill("(_ R _)", &[trigger, hold]),
                _ => self.fill("(! (_ U _))", &[!trigger, !hold]),
            },
            Operator::Until { hold, goal, .. } if self.notation.all_untils => {
                self.fill("(_ W _)", &[hold, goal])
            }
            Operator::Release { trigger, hold, .. } if self.notation.all_untils => {
                self.fill("(_ M _)", &[trigger, hold])
            }
            // One operand must be copied. Copying the smaller keeps a chain from doubling.
            Operator::Until { hold, goal, .. } if smaller(hold, goal) => {
                self.fill("((_ U _) | (G _))", &[hold, goal, hold])
            }
            Operator::Until { hold, goal, .. } if self.notation.release => {
                self.fill("(_ R (_ | _))", &[goal, hold, goal])
            }
            Operator::Until { hold, goal, .. } => {
                self.fill("(! (_ U (_ & _)))", &[!goal, !hold, !goal])
            }
            Operator::Release { trigger, hold, .. }
                if smaller(trigger, hold) && self.notation.release =>
            {
                self.fill("((_ R _) & (F _))", &[trigger, hold, trigger])
            }
            Operator::Release { trigger, hold, .. } if smaller(trigger, hold) => {
                self.fill("((! (_ U _)) & (F _))", &[!trigger, !hold, trigger])
            }
            Operator::Release { trigger, hold, .. } => {
                self.fill("(_ U (_ & _))", &[hold, trigger, hold])
            }
        }
    }

    /// Writes `pattern` with the `operands` in place of its underscores.
    fn fill(&mut self, pattern: &str, operands: &[Formula]) -> Limited<()> {
        for (index, text) in pattern.split('_').enumerate() {
            self.text += text;
            if let Some(&operand) = operands.get(index) {
                self.formula(operand)?;
            }
        }
        Ok(())
    }
}
