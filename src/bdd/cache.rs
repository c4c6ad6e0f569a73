//! The lossy table that remembers the results of BDD operations (Brace, Rudell and Bryant 1990).
//!
//! A collision overwrites, which costs only time, since a look-up compares the whole key. Entries
//! retain no nodes, so the table must be cleared whenever nodes are freed or reordered.

use allocator_api2::vec::Vec;
use hugealloc::HugeAlloc;

use super::footprint;
use super::store::Edge;

/// Two operands, and a third operand or an operation's code.
pub type Key = [u32; 3];

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Entry(Key, Edge);

/// No operation has this key, since no edge has bit 30 set.
const VACANT: Entry = Entry([u32::MAX; 3], Edge::TRUE);

/// A direct-mapped cache. It starts small, so that small jobs pay nothing for it.
pub struct Cache {
    /// On huge pages, since nearly every look-up would else miss the address cache.
    entries: Vec<Entry, HugeAlloc>,
    shift: u32,
}

impl Cache {
    const SMALLEST: u32 = 13;
    const LARGEST: u32 = 24;

    pub fn new() -> Cache {
        Cache::with_bits(Cache::SMALLEST)
    }

    fn with_bits(bits: u32) -> Cache {
        let mut entries = Vec::with_capacity_in(1 << bits, HugeAlloc);
        entries.resize(1 << bits, VACANT);
        Cache { entries, shift: 64 - bits }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn slot(&self, [a, b, c]: Key) -> usize {
        let pair = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (pair ^ pair >> 32 ^ u64::from(c)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> self.shift) as usize
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Edge> {
        let Entry(found, result) = self.entries[self.slot(key)];
        (found == key).then_some(result)
    }

    /// Starts to load the entry that [`Cache::get`] will want.
    #[inline]
    pub fn expect(&self, key: Key) {
        super::store::prefetch(&self.entries[self.slot(key)]);
    }

    #[inline]
    pub fn put(&mut self, key: Key, result: Edge) {
        let slot = self.slot(key);
        self.entries[slot] = Entry(key, result);
    }

    pub fn clear(&mut self) {
        self.entries.fill(VACANT);
    }

    /// Doubles the table, if there is room, and keeps what it knows.
    pub fn grow(&mut self) {
        let bits = 64 - self.shift;
        if bits < Cache::LARGEST && footprint::cache_fits(2 * self.len() * size_of::<Entry>()) {
            let old = std::mem::replace(self, Cache::with_bits(bits + 1));
            for Entry(key, result) in old.entries {
                if key != VACANT.0 {
                    self.put(key, result);
                }
            }
        }
    }
}
