//! Variables, and sets of them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::apply::Levels;
use super::kernel::Kernel;

/// A Boolean variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub(super) u32);

impl Bit {
    /// The primed copy, which holds this bit's next value. It always lies right below it.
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
    /// The set of these ascending bits, whose cache entries carry `code`.
    pub(super) fn new(code: u32, bits: Vec<Bit>) -> BitSet {
        let (by_level, epoch) = Default::default();
        BitSet(Rc::new(SetData { code, bits, by_level, epoch }))
    }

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
