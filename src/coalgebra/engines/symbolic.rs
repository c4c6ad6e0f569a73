//! Global evaluation on BDDs. A state is its number in binary, and weights are added digit by digit.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Instance;
use crate::arithmetic::Integer;
use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::coalgebra::step::Test;
use crate::explicit::States;
use crate::games::{Modal, evaluate};
use crate::limits::Limited;
use crate::logic::PropositionId;
use crate::query::Modality;

/// A modality's steps at all states.
struct Relation {
    /// Between a state and its successors.
    arcs: Bdd,
    /// Between a state, the number of one of its sets, and that set's members; and the pairs of a
    /// state and such a number. Only if some step has sets.
    sets: Option<(Bdd, Bdd)>,
    /// For each position among a state's weighted successors: the one there, and its weight.
    slots: Vec<(Bdd, Vec<Bdd>)>,
    /// The digits of each state's bound.
    bound: Vec<Bdd>,
    /// The states at which any successor will do.
    plain: Bdd,
}

/// The bits of a state, with primed for a successor, and those of a set's number.
struct Encoding<'a> {
    manager: &'a Manager,
    /// Most significant first.
    state: Vec<Bit>,
    choice: Vec<Bit>,
    current: BitSet,
    primed: BitSet,
    choices: BitSet,
}

fn width(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

impl Encoding<'_> {
    /// The function that holds where `bits` spell one of `keys`.
    fn table(&self, bits: &[Bit], mut keys: Vec<u128>) -> Limited<Bdd> {
        fn split(manager: &Manager, bits: &[(Bit, Bdd)], keys: &[u128]) -> Limited<Bdd> {
            let digit = |key: u128, below: usize| key >> below & 1 == 1;
            match keys {
                _ if keys.is_empty() || keys.len() as u128 == 1 << bits.len() => {
                    Ok(manager.constant(!keys.is_empty()))
                }
                [only] => manager.cube(
                    bits.iter().rev().enumerate().map(|(below, bit)| (bit.0, digit(*only, below))),
                ),
                _ => {
                    let rest = &bits[1..];
                    let (low, high) =
                        keys.split_at(keys.partition_point(|&key| !digit(key, rest.len())));
                    bits[0].1.ite(&split(manager, rest, high)?, &split(manager, rest, low)?)
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        let bits = bits.iter().map(|&bit| Ok((bit, self.manager.bit(bit)?)));
        split(self.manager, &bits.collect::<Limited<Vec<_>>>()?, &keys)
    }

    fn states(&self, states: &mut dyn Iterator<Item = usize>) -> Limited<Bdd> {
        self.table(&self.state, states.map(|state| state as u128).collect())
    }

    /// Triples of a state, a successor and a number in `extra`.
    fn arcs(&self, extra: &[Bit], arcs: &[(usize, u32, usize)]) -> Limited<Bdd> {
        let bits: Vec<Bit> = self
            .state
            .iter()
            .flat_map(|&bit| [bit, bit.next()])
            .chain(extra.iter().copied())
            .collect();
        let spread = |number: u128| {
            (0..self.state.len()).fold(0, |all, at| all | (number >> at & 1) << (2 * at))
        };
        let key = |&(from, to, number): &(usize, u32, usize)| {
            (spread(from as u128) << 1 | spread(to.into())) << extra.len() | number as u128
        };
        self.table(&bits, arcs.iter().map(key).collect())
    }

    /// A number for each of some states, by its digits from the least significant.
    fn digits(&self, numbers: &[(usize, &BigUint)]) -> Limited<Vec<Bdd>> {
        let most = numbers.iter().map(|(_, number)| number.bits()).max().unwrap_or(0);
        let digit = |at| {
            self.states(
                &mut numbers.iter().filter(|(_, number)| number.bit(at)).map(|&(state, _)| state),
            )
        };
        (0..most).map(digit).collect()
    }

    fn relation(&self, instance: &Instance, modality: &Modality) -> Limited<Relation> {
        let steps = instance.steps(modality);
        let (mut arcs, mut members, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        let (mut plain, mut bounds, mut slots) =
            (Vec::new(), Vec::new(), Vec::<(Vec<_>, Vec<_>)>::new());
        for state in 0..instance.size() {
            let step = steps(state);
            arcs.extend(step.successors.iter().map(|&next| (state, next, 0)));
            match &step.test {
                Test::Any => plain.push(state),
                Test::Covers(_) => {
                    for (number, set) in step.choices().into_iter().enumerate() {
                        numbers.push((state as u128) << self.choice.len() | number as u128);
                        members.extend(set.into_iter().map(|next| (state, next, number)));
                    }
                }
                Test::Outweighs { weights, bound } => {
                    bounds.push((state, bound));
                    slots.resize_with(slots.len().max(weights.len()), Default::default);
                    for ((slot, &next), weight) in
                        slots.iter_mut().zip(&step.successors).zip(weights)
                    {
                        slot.0.push((state, next, 0));
                        slot.1.push((state, weight));
                    }
                }
            }
        }
        let sets = (!numbers.is_empty()).then(|| -> Limited<_> {
            let bits = [&self.state[..], &self.choice].concat();
            Ok((self.arcs(&self.choice, &members)?, self.table(&bits, numbers)?))
        });
        let slots =
            slots.iter().map(|(arcs, weights)| Ok((self.arcs(&[], arcs)?, self.digits(weights)?)));
        Ok(Relation {
            arcs: self.arcs(&[], &arcs)?,
            sets: sets.transpose()?,
            slots: slots.collect::<Limited<_>>()?,
            bound: self.digits(&bounds)?,
            plain: self.states(&mut plain.into_iter())?,
        })
    }
}

struct Symbolic<'a> {
    instance: &'a Instance<'a>,
    encoding: Encoding<'a>,
    states: Bdd,
    relations: FxHashMap<&'a Modality, Relation>,
}

impl Symbolic<'_> {
    /// The states of `among` whose test passes. `target` is over the primed.
    fn passing(&self, relation: &Relation, target: &Bdd, among: &Bdd) -> Limited<Bdd> {
        let Encoding { manager, primed, choices, .. } = &self.encoding;
        let before =
            |arcs: &Bdd, among: &Bdd, target: &Bdd| arcs.and(among)?.and_exists(target, primed);
        let mut passing = before(&relation.arcs, &among.and(&relation.plain)?, target)?;
        if let Some((members, numbers)) = &relation.sets {
            let spoilt = before(members, among, &!target)?;
            passing = passing.or(&numbers.and(among)?.and_exists(&!spoilt, choices)?)?;
        }
        let masked = |digits: &[Bdd], mask: &Bdd| -> Limited<Integer<Bdd>> {
            let digits = digits.iter().map(|digit| digit.and(mask));
            Ok(Integer::of_digits(&manager.constant(true), digits.collect::<Limited<_>>()?))
        };
        let mut sum = Integer::constant(&manager.constant(true), 0);
        for (arcs, weight) in &relation.slots {
            let hit = before(arcs, among, target)?;
            if !hit.is_false() {
                sum = sum.add(&masked(weight, &hit)?)?;
            }
        }
        passing.or(&masked(&relation.bound, among)?.less(&sum)?)
    }
}

impl Modal<Bdd> for Symbolic<'_> {
    fn states(&self) -> Bdd {
        self.states.clone()
    }

    fn atom(&self, atom: PropositionId) -> Limited<Bdd> {
        self.encoding.states(&mut self.instance.atoms[atom.0 as usize].iter())
    }

    fn diamond(
        &self,
        modality: &Modality,
        target: &Bdd,
        among: &Bdd,
        last: Option<&(Bdd, Bdd)>,
    ) -> Limited<Bdd> {
        let (relation, Encoding { manager, current, primed, .. }) =
            (&self.relations[modality], &self.encoding);
        manager.iterate()?;
        let next = target.to_next(current)?;
        let Some((before, answer)) = last else {
            return self.passing(relation, &next, among);
        };
        let changed = before.xor(target)?;
        if among.count(current) <= changed.count(current) {
            return self.passing(relation, &next, among);
        }
        let near = relation.arcs.and_exists(&changed.to_next(current)?, primed)?.and(among)?;
        answer.and_not(&near)?.or(&self.passing(relation, &next, &near)?)
    }
}

/// All states that satisfy the formula.
pub fn answer(instance: &Instance, manager: &Manager) -> Limited<States> {
    let (size, mut most_sets) = (instance.size(), 0);
    for &modality in instance.steps.keys() {
        let steps = instance.steps(modality);
        for state in 0..size {
            instance.budget.check()?;
            if let Test::Covers(sets) = &steps(state).test {
                most_sets = most_sets.max(sets.len());
            }
        }
    }
    let state = manager.add_block(vec![true; width(size)]);
    let choice = manager.add_block(vec![false; width(most_sets)]);
    let encoding = Encoding {
        manager,
        current: manager.set(state.iter().copied()),
        primed: manager.set(state.iter().map(|bit| bit.next())),
        choices: manager.set(choice.iter().copied()),
        state,
        choice,
    };
    let relations = instance
        .steps
        .keys()
        .map(|&modality| Ok((modality, encoding.relation(instance, modality)?)));
    let (relations, states) =
        (relations.collect::<Limited<_>>()?, encoding.states(&mut (0..size))?);
    let symbolic = Symbolic { instance, encoding, states, relations };
    let satisfying = evaluate(instance.closure, &symbolic, instance.budget)?;
    let bits = || symbolic.encoding.state.iter().rev().enumerate();
    Ok(States::such_that(size, |state| {
        satisfying.evaluate(bits().map(|(at, &bit)| (bit, state >> at & 1 == 1)))
    }))
}
