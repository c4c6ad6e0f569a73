//! Vectors of small numbers, packed into words.

use crate::model::System;

/// Where one number lies.
#[derive(Clone, Copy)]
pub struct Field {
    pub word: usize,
    /// The position of its lowest bit.
    pub shift: u32,
    pub width: u32,
}

impl Field {
    /// Its bits, in place.
    pub fn mask(self) -> u64 {
        u64::MAX.checked_shr(64 - self.width).unwrap_or(0) << self.shift
    }

    /// The positions of its bits among those of all words, least significant first.
    pub fn bits(self) -> impl Iterator<Item = usize> {
        (self.shift..self.shift + self.width).map(move |bit| 64 * self.word + bit as usize)
    }
}

/// The first number takes the highest bits, so packed vectors compare as unpacked ones do.
pub struct Packing {
    pub fields: Vec<Field>,
    /// At least one.
    pub words: usize,
}

impl Packing {
    /// For numbers below these sizes.
    pub fn new(sizes: impl Iterator<Item = u64>) -> Packing {
        let (mut fields, mut word, mut left) = (Vec::new(), 0, 64);
        for size in sizes {
            let width = u64::BITS - size.saturating_sub(1).leading_zeros();
            if width > left {
                (word, left) = (word + 1, 64);
            }
            left -= width;
            fields.push(Field { word, shift: left % 64, width });
        }
        Packing { fields, words: word + 1 }
    }

    /// For the states of a model.
    pub fn of_states(system: &System) -> Packing {
        Packing::new(system.variables.iter().map(|variable| variable.domain.size()))
    }

    /// The bits from the top of the first word to the end of the last number.
    pub fn bits(&self) -> u32 {
        let used = self.fields.iter().filter(|field| field.width > 0);
        used.map(|field| 64 * (field.word as u32 + 1) - field.shift).max().unwrap_or(0)
    }

    /// Appends the words of a vector.
    pub fn pack(&self, numbers: impl IntoIterator<Item = u64>, out: &mut Vec<u64>) {
        let start = out.len();
        out.resize(start + self.words, 0);
        for (field, number) in self.fields.iter().zip(numbers) {
            out[start + field.word] |= number << field.shift;
        }
    }

    pub fn unpack(&self, words: &[u64]) -> Vec<u64> {
        self.fields.iter().map(|field| (words[field.word] & field.mask()) >> field.shift).collect()
    }
}
