//! The lossy table that remembers the results of BDD operations (Brace, Rudell and Bryant 1990).
//!
//! A collision overwrites, which costs only time, since a look-up compares the whole key. Entries
//! retain no nodes, so the table must be cleared whenever nodes are freed or reordered.

use super::edge::Edge;
use super::footprint;
use super::pages::Pages;
use super::prefetch::prefetch;

/// Two operands, and a third operand or an operation's code.
pub type Key = [u32; 3];

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Entry(Key, Edge);

const FILLER: Entry = Entry([0; 3], Edge::TRUE);

/// The tag of a slot without an entry.
const VACANT: u8 = 0;

/// A direct-mapped cache. It starts small, so that small jobs pay nothing for it.
pub struct Cache {
    entries: Pages<Entry>,
    /// By slot: some bits of its key's hash. A look-up that fails seldom has to wait for the entry,
    /// and these stay in the processor's caches far longer.
    tags: Pages<u8>,
    shift: u32,
}

impl Cache {
    const SMALLEST: u32 = 12;
    const LARGEST: u32 = 24;

    pub fn new() -> Cache {
        let (entries, tags) =
            (Pages::roomy(1 << Cache::LARGEST), Pages::roomy(1 << Cache::LARGEST));
        let mut cache = Cache { entries, tags, shift: 64 - Cache::SMALLEST };
        cache.entries.grow(1 << Cache::SMALLEST, FILLER);
        cache.tags.grow(1 << Cache::SMALLEST, VACANT);
        cache
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The key's slot and tag.
    #[inline(always)]
    fn place(&self, [a, b, c]: Key) -> (usize, u8) {
        let pair = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = pair.wrapping_add(u64::from(c).wrapping_mul(0xd6e8_feb8_6659_fd93));
        ((hash >> self.shift) as usize, (hash >> 32) as u8 | 0x80)
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Edge> {
        let (slot, tag) = self.place(key);
        let entry = &self.entries[slot];
        // After a miss, the result will be put there.
        prefetch(entry);
        if self.tags[slot] != tag {
            return None;
        }
        let Entry(found, result) = *entry;
        ((found[0] ^ key[0]) | (found[1] ^ key[1]) | (found[2] ^ key[2]) == 0).then_some(result)
    }

    /// Starts to load what [`Cache::get`] will want.
    #[inline(always)]
    pub fn expect(&self, key: Key) {
        let (slot, _) = self.place(key);
        prefetch(&self.tags[slot]);
        prefetch(&self.entries[slot]);
    }

    #[inline(always)]
    pub fn put(&mut self, key: Key, result: Edge) {
        let (slot, tag) = self.place(key);
        (self.entries[slot], self.tags[slot]) = (Entry(key, result), tag);
    }

    pub fn clear(&mut self) {
        self.tags.fill(VACANT);
    }

    /// Doubles the table, if there is room, and keeps what it knows.
    pub fn grow(&mut self) {
        let length = self.len();
        if length < 1 << Cache::LARGEST && footprint::cache_fits(2 * length * size_of::<Entry>()) {
            self.shift -= 1;
            // A key's slot gains a last bit. The copy in the wrong place is never found.
            self.entries.double();
            self.tags.double();
        }
    }
}
