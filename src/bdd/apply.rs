//! The recursive operations on BDDs: connectives, `∃x. f ∧ g`, renaming and `restrict`.
//!
//! Each splits its operands at their topmost variable, by `f = x ∧ f₁ ∨ ¬x ∧ f₀`. Connectives
//! commute with taking cofactors and `∃x. f = f₁ ∨ f₀`, so the results for the two halves make the
//! whole. Nodes are unique, so a cached result holds wherever its operands recur (Bryant 1986; with
//! complement edges and `ite`, Brace, Rudell and Bryant 1990). Quantifying during the conjunction
//! is the relational product of Burch, Clarke and Long (1991). `restrict` is that of Coudert and
//! Madre (1990).

use super::edge::Edge;
use super::kernel::{Kernel, Made};

/// Codes for the third word of a cache key. Bit 30 tells them from the edge that `ite` puts there.
const AND: u32 = 1 << 30;
const XOR: u32 = AND + 1;
const RESTRICT: u32 = AND + 2;
const MEETS: u32 = AND + 3;

/// The first of the codes that identify sets of variables and renamings.
pub const FIRST_FREE_CODE: u32 = AND + 4;

/// The levels that an operation acts on.
pub struct Levels<'a> {
    /// Tells this operation's cache entries from all others.
    pub code: u32,
    /// By level: whether it is in the set. Ends at the last one that is.
    pub members: &'a [bool],
}

impl Kernel {
    /// The cofactors of both operands by the topmost of their variables.
    #[inline(always)]
    fn split(&self, f: Edge, g: Edge) -> (u32, [Edge; 2], [Edge; 2]) {
        let (f_level, f1, f0) = self.store.expand(f);
        let (g_level, g1, g0) = self.store.expand(g);
        let (f1, f0) = if f_level <= g_level { (f1, f0) } else { (f, f) };
        let (g1, g0) = if g_level <= f_level { (g1, g0) } else { (g, g) };
        (f_level.min(g_level), [f1, g1], [f0, g0])
    }

    /// The node with these cofactors. Often it is one of the operands, each given with its own
    /// cofactors at `level`, and the unique table need not be asked.
    #[inline(always)]
    fn node_like(&mut self, level: u32, [high, low]: [Edge; 2], operands: [[Edge; 3]; 2]) -> Made {
        for [operand, its_high, its_low] in operands {
            if (high.0 ^ its_high.0) | (low.0 ^ its_low.0) == 0 {
                return Ok(operand);
            }
        }
        self.node(level, high, low)
    }

    #[inline]
    pub fn and(&mut self, f: Edge, g: Edge) -> Made {
        if f == g || g == Edge::TRUE {
            Ok(f)
        } else if f == Edge::TRUE {
            Ok(g)
        } else if f == !g || f == Edge::FALSE || g == Edge::FALSE {
            Ok(Edge::FALSE)
        } else {
            self.and_nodes(f.min(g), f.max(g))
        }
    }

    fn and_nodes(&mut self, f: Edge, g: Edge) -> Made {
        let key = [f.0, g.0, AND];
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let (level, [f1, g1], [f0, g0]) = self.split(f, g);
        self.cache.expect([f0.min(g0).0, f0.max(g0).0, AND]);
        let (high, low) = (self.and(f1, g1)?, self.and(f0, g0)?);
        let result = self.node_like(level, [high, low], [[f, f1, f0], [g, g1, g0]])?;
        self.remember(key, result)
    }

    #[inline]
    pub fn or(&mut self, f: Edge, g: Edge) -> Made {
        Ok(!self.and(!f, !g)?)
    }

    pub fn xor(&mut self, f: Edge, g: Edge) -> Made {
        let sign = Edge::TRUE.signed_as(f).signed_as(g);
        let (f, g) = (f.regular().min(g.regular()), f.regular().max(g.regular()));
        let key = [f.0, g.0, XOR];
        let result = if f == g {
            Edge::FALSE
        } else if f == Edge::TRUE {
            !g
        } else if let Some(known) = self.cache.get(key) {
            known
        } else {
            let (level, [f1, g1], [f0, g0]) = self.split(f, g);
            let (high, low) = (self.xor(f1, g1)?, self.xor(f0, g0)?);
            let result = self.node(level, high, low)?;
            self.remember(key, result)?
        };
        Ok(result.signed_as(sign))
    }

    pub fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Made {
        if f == Edge::TRUE || g == h {
            return Ok(g);
        } else if f == Edge::FALSE {
            return Ok(h);
        } else if g.is_constant() {
            return Ok(self.and(!f, h.signed_as(!g))?.signed_as(!g));
        } else if h.is_constant() {
            return Ok(self.and(f, g.signed_as(!h))?.signed_as(!h));
        }
        let key = [f.0, g.0, h.0];
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let parts = [f, g, h].map(|edge| (edge, self.store.expand(edge)));
        let level = parts.iter().fold(u32::MAX, |top, (_, (level, ..))| top.min(*level));
        let [f, g, h] = parts.map(|(e, (at, e1, e0))| if at == level { (e1, e0) } else { (e, e) });
        let (high, low) = (self.ite(f.0, g.0, h.0)?, self.ite(f.1, g.1, h.1)?);
        let result = self.node(level, high, low)?;
        self.remember(key, result)
    }

    /// `TRUE` if `f` and `g` have a common solution, and else `FALSE`. Builds no nodes.
    pub fn meets(&mut self, f: Edge, g: Edge) -> Made {
        if f == Edge::FALSE || g == Edge::FALSE || f == !g {
            return Ok(Edge::FALSE);
        } else if f == Edge::TRUE || g == Edge::TRUE || f == g {
            return Ok(Edge::TRUE);
        }
        let key = [f.min(g).0, f.max(g).0, MEETS];
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let (_, [f1, g1], [f0, g0]) = self.split(f, g);
        let high = self.meets(f1, g1)?;
        let result = if high == Edge::TRUE { high } else { self.meets(f0, g0)? };
        self.remember(key, result)
    }

    /// The conjunction, with the variables at `levels` quantified existentially.
    pub fn and_exists(&mut self, f: Edge, g: Edge, levels: &Levels) -> Made {
        if f == Edge::FALSE || g == Edge::FALSE || f == !g {
            return Ok(Edge::FALSE);
        }
        let (f, g) = if f == g { (Edge::TRUE, g) } else { (f.min(g), f.max(g)) };
        if g == Edge::TRUE {
            return Ok(g);
        }
        let (level, [f1, g1], [f0, g0]) = self.split(f, g);
        let Some(&quantified) = levels.members.get(level as usize) else {
            return self.and(f, g);
        };
        let key = [f.0, g.0, levels.code];
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.cache.expect([f1.min(g1).0, f1.max(g1).0, levels.code]);
        let low = self.and_exists(f0, g0, levels)?;
        let result = if quantified && low == Edge::TRUE {
            low
        } else {
            let high = self.and_exists(f1, g1, levels)?;
            if quantified {
                self.or(high, low)?
            } else {
                self.node_like(level, [high, low], [[f, f1, f0], [g, g1, g0]])?
            }
        };
        self.remember(key, result)
    }

    /// Moves each variable at `levels` by `offset` levels, where `f` must have no variable.
    pub fn shift(&mut self, f: Edge, levels: &Levels, offset: i32) -> Made {
        let (level, high, low) = self.store.expand(f.regular());
        let Some(&moves) = levels.members.get(level as usize) else {
            return Ok(f);
        };
        // The second word is no edge, so this is not an entry of `and_exists`.
        let key = [f.regular().0, AND | u32::from(offset > 0), levels.code];
        if let Some(known) = self.cache.get(key) {
            return Ok(known.signed_as(f));
        }
        let (high, low) = (self.shift(high, levels, offset)?, self.shift(low, levels, offset)?);
        let level = if moves { level.wrapping_add_signed(offset) } else { level };
        let result = self.node(level, high, low)?;
        Ok(self.remember(key, result)?.signed_as(f))
    }

    /// A function that agrees with `f` on `care`, and is usually smaller (Coudert and Madre).
    pub fn restrict(&mut self, f: Edge, care: Edge) -> Made {
        if care.is_constant() || f.is_constant() {
            return Ok(f);
        } else if f.regular() == care.regular() {
            return Ok(Edge::TRUE.signed_as(f).signed_as(care));
        }
        let key = [f.0, care.0, RESTRICT];
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let (level, [f1, care1], [f0, care0]) = self.split(f, care);
        let result = if f1 == f0 {
            let either = self.or(care1, care0)?;
            self.restrict(f, either)?
        } else if care1 == Edge::FALSE {
            self.restrict(f0, care0)?
        } else if care0 == Edge::FALSE {
            self.restrict(f1, care1)?
        } else {
            let (high, low) = (self.restrict(f1, care1)?, self.restrict(f0, care0)?);
            self.node_like(level, [high, low], [[f, f1, f0], [care, care1, care0]])?
        };
        self.remember(key, result)
    }
}
