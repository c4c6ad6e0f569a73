//! The owner of a family of BDDs, and their variables.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Bdd;
use super::apply::{FIRST_FREE_CODE, Levels};
use super::kernel::Kernel;
use super::store::{Edge, Store};
use super::thresholds::Thresholds;
use crate::limits::{Budget, Exhausted, Limited, Phase};

/// A Boolean variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub(super) u32);

impl Bit {
    /// The twin that holds this bit's next value. It always lies right below it.
    pub fn next(self) -> Bit {
        Bit(self.0 + 1)
    }
}

/// A set of bits to quantify or rename.
#[derive(Clone)]
pub struct BitSet(Rc<SetData>);

impl PartialEq for BitSet {
    fn eq(&self, other: &BitSet) -> bool {
        self.0.code == other.0.code
    }
}

struct SetData {
    code: u32,
    bits: Vec<Bit>,
    /// The members by level, as of `epoch`.
    by_level: RefCell<Vec<bool>>,
    epoch: Cell<Option<u64>>,
}

impl BitSet {
    /// The members, ascending.
    pub fn bits(&self) -> &[Bit] {
        &self.0.bits
    }

    /// Runs an operation with the members' present levels.
    pub(super) fn with_levels<T>(
        &self,
        kernel: &mut Kernel,
        operation: impl FnOnce(&mut Kernel, &Levels) -> T,
    ) -> T {
        let mut by_level = self.0.by_level.borrow_mut();
        if self.0.epoch.replace(Some(kernel.order_epoch)) != Some(kernel.order_epoch) {
            let levels = self.0.bits.iter().map(|bit| kernel.store.level_of(bit.0) as usize);
            *by_level = vec![false; levels.clone().max().map_or(0, |last| last + 1)];
            levels.for_each(|level| by_level[level] = true);
        }
        operation(kernel, &Levels { code: self.0.code, members: &by_level })
    }
}

pub(super) struct Shared {
    pub kernel: RefCell<Kernel>,
    /// Equal sets share a code, and so their cache entries.
    sets: RefCell<FxHashMap<Vec<Bit>, BitSet>>,
}

/// A handle on the variables and nodes that some BDDs share.
#[derive(Clone)]
pub struct Manager(pub(super) Rc<Shared>);

impl Manager {
    /// Runs `job` with a fresh manager, on a thread with a large stack. Fails with
    /// [`Exhausted::Memory`] if there is no room for them.
    pub fn scope<T: Send, E: From<Exhausted> + Send>(
        budget: &Budget,
        job: impl FnOnce(Manager) -> Result<T, E> + Send,
    ) -> Result<T, E> {
        let outcome = Store::scope(|store| {
            let kernel = RefCell::new(Kernel::new(store, budget.clone()));
            job(Manager(Rc::new(Shared { kernel, sets: RefCell::default() })))
        });
        outcome.unwrap_or_else(|| Err(Exhausted::Memory.into()))
    }

    /// Changes when this manager collects and sifts.
    #[cfg_attr(not(test), allow(dead_code))]
    pub fn set_thresholds(&self, thresholds: Thresholds) {
        self.0.kernel.borrow_mut().set_thresholds(thresholds);
    }

    pub(super) fn kernel(&self) -> Ref<'_, Kernel> {
        self.0.kernel.borrow()
    }

    /// Adds bits below all others, as a block that reordering keeps together. Each for which
    /// `twins` says so gets its [`Bit::next`].
    pub fn add_block(&self, twins: impl IntoIterator<Item = bool>) -> Vec<Bit> {
        let kernel = &mut *self.0.kernel.borrow_mut();
        let block = kernel.store.variables();
        let bits = twins
            .into_iter()
            .map(|twin| Bit(kernel.store.add_variables(1 + u32::from(twin)).start));
        let bits = bits.collect();
        kernel.blocks.resize(kernel.store.variables() as usize, block);
        bits
    }

    /// Adds bits with twins. For each anchor, one goes right below the anchor's twin, or for
    /// `None` to the top; those with equal anchors stay in the order given.
    pub fn insert_bits(&self, anchors: &[Option<Bit>]) -> Vec<Bit> {
        if anchors.is_empty() {
            return Vec::new();
        }
        let old = self.kernel().store.variables();
        let bits = anchors.iter().flat_map(|_| self.add_block([true])).collect();
        let kernel = &mut *self.0.kernel.borrow_mut();
        let mut order: Vec<u32> = (0..kernel.store.variables()).collect();
        order.sort_by_cached_key(|&variable| match variable.checked_sub(old) {
            None => (Some(kernel.store.level_of(variable)), 0),
            Some(new) => {
                let anchor = anchors[new as usize / 2];
                (anchor.map(|bit| kernel.store.level_of(bit.next().0)), variable)
            }
        });
        kernel.set_order(&order);
        bits
    }

    /// The bit's distance from the top.
    pub fn level(&self, bit: Bit) -> u32 {
        self.kernel().store.level_of(bit.0)
    }

    /// The set of these bits.
    pub fn set(&self, bits: impl IntoIterator<Item = Bit>) -> BitSet {
        let mut bits: Vec<Bit> = bits.into_iter().collect();
        bits.sort_unstable();
        bits.dedup();
        let mut sets = self.0.sets.borrow_mut();
        let code = FIRST_FREE_CODE + sets.len() as u32;
        let fresh = |bits: &Vec<Bit>| {
            let (by_level, epoch) = Default::default();
            BitSet(Rc::new(SetData { code, bits: bits.clone(), by_level, epoch }))
        };
        sets.entry(bits).or_insert_with_key(fresh).clone()
    }

    /// `true` or `false`.
    pub fn constant(&self, value: bool) -> Bdd {
        self.wrap(if value { Edge::TRUE } else { Edge::FALSE })
    }

    /// The function that is this bit.
    pub fn bit(&self, bit: Bit) -> Limited<Bdd> {
        self.cube([(bit, true)])
    }

    /// The conjunction that gives each of these distinct bits its value.
    pub fn cube(&self, values: impl IntoIterator<Item = (Bit, bool)>) -> Limited<Bdd> {
        let values: Vec<_> = values.into_iter().collect();
        self.make(|kernel| {
            let mut literals: Vec<_> =
                values.iter().map(|(bit, value)| (kernel.store.level_of(bit.0), *value)).collect();
            literals.sort_unstable();
            literals.iter().rev().try_fold(Edge::TRUE, |rest, &(level, value)| match value {
                true => kernel.node(level, rest, Edge::FALSE),
                false => kernel.node(level, Edge::FALSE, rest),
            })
        })
    }

    /// The condition that `bits`, least significant first, spell `number`.
    pub fn spells(&self, bits: impl IntoIterator<Item = Bit>, number: u64) -> Limited<Bdd> {
        self.cube(bits.into_iter().enumerate().map(|(i, bit)| (bit, number >> i & 1 != 0)))
    }

    /// The conjunction, as a balanced tree: a long chain would walk its result once per operand.
    pub fn all(&self, mut operands: Vec<Bdd>) -> Limited<Bdd> {
        while operands.len() > 1 {
            let pairs = operands.len() / 2;
            for i in 0..pairs {
                operands[i] = operands[2 * i].and(&operands[2 * i + 1])?;
            }
            operands.drain(pairs..2 * pairs);
        }
        Ok(operands.pop().unwrap_or_else(|| self.constant(true)))
    }

    /// The disjunction.
    pub fn any(&self, operands: Vec<Bdd>) -> Limited<Bdd> {
        Ok(!self.all(operands.into_iter().map(|operand| !operand).collect())?)
    }

    /// Counts one step of a fixpoint, and reports the nodes in use.
    pub fn iterate(&self) -> Limited<()> {
        let kernel = self.kernel();
        kernel.budget.hold(kernel.nodes);
        kernel.budget.iterate()
    }

    /// Looks for an order in which the BDDs that are held now are smaller.
    pub fn sift(&self) {
        let kernel = &mut *self.0.kernel.borrow_mut();
        kernel.collect();
        kernel.sift(u64::MAX);
    }

    /// Empties the cache, so that the steps of the next operation do not depend on earlier ones.
    pub fn forget(&self) {
        self.0.kernel.borrow_mut().cache.clear();
    }

    /// Reports what the job is doing.
    pub(crate) fn enter(&self, phase: Phase) {
        self.kernel().budget.enter(phase);
    }

    /// The recursive steps taken so far: a measure of work that is the same on every machine.
    pub fn steps(&self) -> u64 {
        self.kernel().steps
    }
}
