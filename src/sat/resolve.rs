//! The propositional step: the ways to make a set of formulas hold, found one at a time.
//!
//! What is said about the atoms is kept as one BDD and never branched on. Only a disjunction with
//! a modal part is a choice.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::Shape;
use crate::bdd::Bdd;
use crate::limits::{Budget, Limited};
use crate::query::closure::{Member, MemberId};

/// A risky formula of the set, a modal formula that it leads to, and the highest priority between.
pub type Link = (MemberId, MemberId, u32);

/// One way to make a set of formulas hold.
pub struct Resolution {
    /// The values that the atoms may have.
    pub atoms: Bdd,
    /// The modal formulas that must hold, ascending.
    pub modal: Vec<MemberId>,
    /// The traces that matter, ascending.
    pub links: Vec<Link>,
}

impl Resolution {
    /// Whether this asks no more of the successors than `other`.
    pub fn is_as_good_as(&self, other: &Resolution) -> bool {
        self.modal.iter().all(|formula| other.modal.binary_search(formula).is_ok())
            && self.links.iter().all(|link| other.links.binary_search(link).is_ok())
    }
}

/// Sets of modal formulas that are known not to hold together.
#[derive(Default)]
pub struct Conflicts {
    known: FxHashSet<Vec<MemberId>>,
    by_member: FxHashMap<MemberId, Vec<Vec<MemberId>>>,
}

impl Conflicts {
    pub fn add(&mut self, formulas: &[MemberId]) {
        if self.known.insert(formulas.to_vec()) {
            formulas
                .iter()
                .for_each(|&id| self.by_member.entry(id).or_default().push(formulas.to_vec()));
        }
    }

    fn include(&self, member: MemberId, holding: &FixedBitSet) -> bool {
        let mut sets = self.by_member.get(&member).into_iter().flatten();
        sets.any(|set| set.iter().all(|id| holding.contains(id.0 as usize)))
    }
}

/// A resolution in the making.
#[derive(Clone)]
struct Partial {
    atoms: Bdd,
    holding: FixedBitSet,
    modal: Vec<MemberId>,
    /// The formulas still to assume, and the disjunctions still to decide.
    new: Vec<MemberId>,
    open: Vec<MemberId>,
    /// The operand chosen for each disjunction that its propositional operands do not settle.
    chosen: Vec<(MemberId, MemberId)>,
}

/// The search for the resolutions of one set, which can be taken up again.
pub struct Resolver {
    pending: Vec<Partial>,
}

impl Partial {
    /// Takes in the new formulas, and tells whether that is consistent.
    fn assume(&mut self, shape: &Shape, conflicts: &Conflicts) -> Limited<bool> {
        while let Some(id) = self.new.pop() {
            if self.holding.put(id.0 as usize) {
                continue;
            }
            self.atoms = self.atoms.and(&shape.implied(id))?;
            if self.atoms.is_false() || self.holding.contains((!id).0 as usize) {
                return Ok(false);
            }
            match &shape.closure[id] {
                _ if shape.is_propositional(id) => {}
                Member::Any(_) => self.open.push(id),
                Member::Diamond(..) | Member::Box(..) => self.modal.push(id),
                node => self.new.extend(node.operands()),
            }
        }
        Ok(!self.modal.iter().any(|&id| conflicts.include(id, &self.holding)))
    }

    /// The ways to decide a disjunction, best first: the values of the atoms, and the operand.
    fn ways(&self, shape: &Shape, id: MemberId) -> Limited<Vec<(Bdd, Option<MemberId>)>> {
        let (plain, mut others): (Vec<MemberId>, Vec<MemberId>) =
            shape.closure[id].operands().iter().partition(|&&o| shape.is_propositional(o));
        // An operand that holds anyway costs nothing, unless the choice decides where a trace goes.
        if let Some(&held) = others
            .iter()
            .find(|o| self.holding.contains(o.0 as usize))
            .filter(|_| !shape.is_risky(id))
        {
            return Ok(vec![(self.atoms.clone(), Some(held))]);
        }
        let plain =
            shape.manager.any(plain.into_iter().map(|operand| shape.implied(operand)).collect())?;
        let mut ways = Vec::from_iter(
            Some((self.atoms.and(&plain)?, None)).filter(|(atoms, _)| !atoms.is_false()),
        );
        // Where the atoms settle it, nothing else need be tried.
        let rest = self.atoms.and_not(&plain)?;
        others.sort_by_key(|&operand| shape.share_risk(id, operand));
        for operand in others {
            if !self.holding.contains((!operand).0 as usize)
                && rest.meets(&shape.implied(operand))?
            {
                ways.push((rest.clone(), Some(operand)));
            }
        }
        Ok(ways)
    }

    /// Calls `visit` with each risky formula that follows from `start` in this state, and the highest
    /// priority on the way there.
    fn trace(&self, shape: &Shape, start: MemberId, mut visit: impl FnMut(MemberId, u32)) {
        let (mut pending, mut seen) = (vec![(start, shape.priority(start))], FxHashSet::default());
        while let Some((id, priority)) = pending.pop() {
            let next = match &shape.closure[id] {
                Member::Any(_) => self
                    .chosen
                    .binary_search_by_key(&id, |choice| choice.0)
                    .map_or(&[][..], |i| std::slice::from_ref(&self.chosen[i].1)),
                Member::Diamond(..) | Member::Box(..) => &[],
                node => node.operands(),
            };
            for &next in next.iter().filter(|&&next| shape.share_risk(start, next)) {
                let step = (next, priority.max(shape.priority(next)));
                if seen.insert(step) {
                    visit(step.0, step.1);
                    pending.push(step);
                }
            }
        }
    }

    /// The finished resolution, unless a least fixpoint goes round in circles within the state.
    fn finish(mut self, shape: &Shape, set: &[MemberId]) -> Option<Resolution> {
        self.chosen.sort_unstable();
        self.modal.sort_unstable();
        let mut circular = false;
        let held = self.holding.ones().map(|id| MemberId(id as u32));
        for fixpoint in held.filter(|&id| shape.unguarded && shape.priority(id) % 2 == 1) {
            self.trace(shape, fixpoint, |id, priority| {
                circular |= id == fixpoint && priority % 2 == 1
            });
        }
        let mut links = Vec::new();
        for &start in set.iter().filter(|&&id| shape.is_risky(id)) {
            let mut link = |id, priority| {
                if self.modal.binary_search(&id).is_ok() {
                    links.push((start, id, shape.alternation(start).map_or(0, |_| priority)));
                }
            };
            link(start, 0);
            self.trace(shape, start, link);
        }
        links.sort_unstable();
        links.dedup();
        (!circular).then_some(Resolution { atoms: self.atoms, modal: self.modal, links })
    }
}

impl Resolver {
    pub fn new(shape: &Shape, set: &[MemberId]) -> Resolver {
        let holding = FixedBitSet::with_capacity(shape.closure.members.len());
        let (modal, open, chosen) = Default::default();
        Resolver {
            pending: vec![Partial {
                atoms: shape.manager.constant(true),
                holding,
                modal,
                new: set.to_vec(),
                open,
                chosen,
            }],
        }
    }

    /// Whether there is surely no further resolution.
    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// The next resolution of `set`, which is the one that the search began with.
    pub fn next(
        &mut self,
        shape: &Shape,
        set: &[MemberId],
        conflicts: &Conflicts,
        budget: &Budget,
    ) -> Limited<Option<Resolution>> {
        while let Some(mut partial) = self.pending.pop() {
            budget.iterate()?;
            if !partial.assume(shape, conflicts)? {
                continue;
            }
            // The disjunction with the fewest ways left goes first.
            let mut best: Option<(usize, Vec<_>)> = None;
            for (index, &id) in partial.open.iter().enumerate() {
                let ways = partial.ways(shape, id)?;
                if best.as_ref().is_none_or(|(_, fewest)| ways.len() < fewest.len())
                    && best.insert((index, ways)).1.len() < 2
                {
                    break;
                }
            }
            let Some((index, ways)) = best else {
                match partial.finish(shape, set) {
                    None => continue,
                    found => return Ok(found),
                }
            };
            let id = partial.open.swap_remove(index);
            for (atoms, operand) in ways.into_iter().rev() {
                let mut next = Partial { atoms, ..partial.clone() };
                next.new.extend(operand);
                next.chosen.extend(operand.map(|operand| (id, operand)));
                self.pending.push(next);
            }
        }
        Ok(None)
    }
}
