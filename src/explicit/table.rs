//! Numbers for keys of a fixed number of words, in the order in which they are first met.

/// Open addressing with linear probing. A slot holds the high half of a key's hash and its number
/// plus one, so growing needs no key, and most comparisons need no second look-up.
pub struct Table {
    words: usize,
    /// Whether keys lie in the high half of one word, so that the hash tells them apart.
    narrow: bool,
    keys: Vec<u64>,
    count: usize,
    slots: Vec<u64>,
    /// A hash shifted right by this is its first slot.
    shift: u32,
}

impl Table {
    /// Callers keep the number of keys below this.
    pub const CAPACITY: usize = 1 << 30;

    pub fn new(words: usize, narrow: bool) -> Table {
        Table { words, narrow, keys: Vec::new(), count: 0, slots: vec![0; 1 << 8], shift: 32 - 8 }
    }

    /// The number of keys.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        8 * (self.keys.len() + self.slots.len())
    }

    /// The words of the keys with these numbers.
    #[inline]
    pub fn keys(&self, numbers: std::ops::Range<usize>) -> &[u64] {
        &self.keys[numbers.start * self.words..numbers.end * self.words]
    }

    #[inline]
    pub fn key(&self, number: usize) -> &[u64] {
        self.keys(number..number + 1)
    }

    #[inline]
    fn hash(&self, key: &[u64]) -> u32 {
        if self.narrow {
            // Each of these steps is a bijection.
            let mixed = ((key[0] >> 32) as u32).reverse_bits().wrapping_mul(0x9e37_79b1);
            return (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
        }
        let mix = |hash: u64, word: &u64| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        (key.iter().fold(0x2545_f491, mix).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
    }

    /// The key's number, or else the slot that it should have.
    #[inline]
    fn find(&self, key: &[u64], hash: u32) -> Result<u32, usize> {
        let mut at = (hash >> self.shift) as usize;
        loop {
            let slot = self.slots[at];
            let Some(number) = (slot as u32).checked_sub(1) else { return Err(at) };
            if (slot >> 32) as u32 == hash
                && (self.narrow || self.key(number as usize).iter().zip(key).all(|(a, b)| a == b))
            {
                return Ok(number);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    pub fn number(&self, key: &[u64]) -> Option<usize> {
        self.find(key, self.hash(key)).ok().map(|number| number as usize)
    }

    fn reserve(&mut self, more: usize) {
        while 2 * (self.count + more) > self.slots.len() {
            let size = 2 * self.slots.len();
            self.shift -= 1;
            for slot in std::mem::replace(&mut self.slots, vec![0; size]) {
                if slot != 0 {
                    let mut at = (slot >> 32 >> self.shift) as usize;
                    while self.slots[at] != 0 {
                        at = (at + 1) & (size - 1);
                    }
                    self.slots[at] = slot;
                }
            }
        }
    }

    /// Appends the number of each of `keys`, which join the table if they are new.
    pub fn intern(&mut self, keys: &[u64], numbers: &mut Vec<u32>) {
        const AHEAD: usize = 256;
        for keys in keys.chunks(AHEAD * self.words) {
            self.reserve(keys.len() / self.words);
            let start = numbers.len();
            numbers.extend(keys.chunks_exact(self.words).map(|key| self.hash(key)));
            // These loads do not wait for each other, so the probes below find their slots cached.
            let firsts =
                numbers[start..].iter().map(|hash| self.slots[(hash >> self.shift) as usize]);
            std::hint::black_box(firsts.fold(0, |all, slot| all ^ slot));
            for (key, entry) in keys.chunks_exact(self.words).zip(&mut numbers[start..]) {
                *entry = self.find(key, *entry).unwrap_or_else(|at| {
                    self.count += 1;
                    self.slots[at] = u64::from(*entry) << 32 | self.count as u64;
                    self.keys.extend(key.iter().copied());
                    self.count as u32 - 1
                });
            }
        }
    }
}
