//! What is known about each formula of the closure before the game begins.

use crate::bdd::{Bdd, Bit, Manager};
use crate::digraph::Graph;
use crate::limits::{Budget, Limited};
use crate::query::closure::{Closure, Member, MemberId};

/// The closure, with its cycles and its propositional parts worked out.
pub struct Shape<'a> {
    pub closure: &'a Closure,
    pub manager: Manager,
    /// By atom.
    pub bits: Vec<Bit>,
    /// By node: what it implies about the atoms, and whether that is all it says.
    implied: Vec<Option<(Bdd, bool)>>,
    /// By node: its strongly connected component, if that has a least fixpoint on a cycle.
    /// A trace that puts one off for ever stays in one of these.
    risky: Vec<Option<u32>>,
    /// The components that have both kinds of fixpoint, ascending.
    pub alternating: Vec<u32>,
    /// Whether some cycle passes no modality.
    pub unguarded: bool,
}

impl<'a> Shape<'a> {
    pub fn new(
        manager: &Manager,
        closure: &'a Closure,
        atoms: usize,
        budget: &Budget,
    ) -> Limited<Shape<'a>> {
        let arcs = (0..)
            .zip(&closure.members)
            .flat_map(|(from, node)| node.operands().iter().map(move |to| (from, to.0)));
        let on_cycles = |arcs: Vec<(u32, u32)>| {
            let component =
                Graph::new(closure.members.len(), arcs.iter().copied()).components(budget)?;
            let mut cyclic = vec![None; component.len()];
            for (from, _) in
                arcs.into_iter().filter(|&(a, b)| component[a as usize] == component[b as usize])
            {
                cyclic[from as usize] = Some(component[from as usize]);
            }
            Limited::Ok(cyclic)
        };
        let is_local = |&(from, _): &(u32, u32)| {
            !matches!(closure[MemberId(from)], Member::Diamond(..) | Member::Box(..))
        };
        let unguarded =
            on_cycles(arcs.clone().filter(is_local).collect())?.iter().any(Option::is_some);
        let cyclic: Vec<Option<u32>> = on_cycles(arcs.collect())?;
        // By component: whether it has a greatest, and a least fixpoint.
        let mut kinds = vec![[false; 2]; cyclic.len()];
        for (node, component) in closure.members.iter().zip(&cyclic) {
            if let (Member::Fixpoint(priority, _), Some(component)) = (node, component) {
                kinds[*component as usize][*priority as usize % 2] = true;
            }
        }
        let mut shape = Shape {
            closure,
            manager: manager.clone(),
            bits: (0..atoms).flat_map(|_| manager.add_block([false])).collect(),
            implied: vec![None; cyclic.len()],
            risky: cyclic
                .iter()
                .map(|component| component.filter(|&c| kinds[c as usize][1]))
                .collect(),
            alternating: (0..kinds.len() as u32)
                .filter(|&c| kinds[c as usize] == [true; 2])
                .collect(),
            unguarded,
        };
        for id in 0..closure.members.len() as u32 {
            shape.work_out(MemberId(id))?;
        }
        Ok(shape)
    }

    fn work_out(&mut self, id: MemberId) -> Limited<(Bdd, bool)> {
        if let Some(known) = &self.implied[id.0 as usize] {
            return Ok(known.clone());
        }
        // This stands for a modal formula, and for a fixpoint met again inside itself.
        let (closure, unknown) = (self.closure, (self.manager.constant(true), false));
        self.implied[id.0 as usize] = Some(unknown.clone());
        let found = match &closure[id] {
            Member::Literal(atom, value) => {
                (self.manager.cube([(self.bits[atom.0 as usize], *value)])?, true)
            }
            Member::Diamond(..) | Member::Box(..) => unknown,
            node => {
                let parts = node.operands().iter().map(|&operand| self.work_out(operand));
                let (parts, exact): (Vec<Bdd>, Vec<bool>) = parts.collect::<Limited<_>>()?;
                let join = if matches!(node, Member::Any(_)) { Manager::any } else { Manager::all };
                (join(&self.manager, parts)?, exact.iter().all(|&exact| exact))
            }
        };
        Ok(self.implied[id.0 as usize].insert(found).clone())
    }

    /// What the formula implies about the atoms.
    pub fn implied(&self, id: MemberId) -> Bdd {
        self.implied[id.0 as usize]
            .as_ref()
            .map_or_else(|| self.manager.constant(true), |(bdd, _)| bdd.clone())
    }

    /// Whether the formula speaks of the atoms alone.
    pub fn is_propositional(&self, id: MemberId) -> bool {
        matches!(self.implied[id.0 as usize], Some((_, true)))
    }

    /// Whether a trace through the formula can put off a least fixpoint for ever.
    pub fn is_risky(&self, id: MemberId) -> bool {
        self.risky[id.0 as usize].is_some()
    }

    /// If the formula lies in an alternating component, the position of that among them.
    pub fn alternation(&self, id: MemberId) -> Option<usize> {
        self.alternating.binary_search(&self.risky[id.0 as usize]?).ok()
    }

    /// Whether such a trace can pass both.
    pub fn share_risk(&self, a: MemberId, b: MemberId) -> bool {
        self.is_risky(a) && self.risky[a.0 as usize] == self.risky[b.0 as usize]
    }

    /// The priority of a fixpoint, and 0 for other formulas.
    pub fn priority(&self, id: MemberId) -> u32 {
        if let Member::Fixpoint(priority, _) = self.closure[id] { priority } else { 0 }
    }

    /// The operand of a modal formula.
    pub fn operand(&self, modal: MemberId) -> MemberId {
        self.closure[modal].operands().first().copied().unwrap_or(MemberId::TRUE)
    }
}
