//! How much of the address space and of its stack a manager may take.
//!
//! Slots for nodes are reserved once, and cost nothing but addresses until they are used. The unique
//! tables and the cache grow later. Where addresses are limited, each of these takes only a share of
//! what is left, so that several managers fit, and one that runs short fails by itself.

use crate::memory;

/// A node's slot.
const SLOT_BYTES: usize = 16;

/// The most that a node takes in a unique table that has just doubled, and in the list of young
/// nodes.
const TABLE_BYTES: usize = 20;

/// A manager's slots take one part in so many of the addresses that are left.
const SLOT_SHARE: usize = 5;

/// A new cache may take one part in so many.
const CACHE_SHARE: usize = 3;

/// For the collector's thread, the first cache, and aligning the slots to huge pages.
const OVERHEAD_BYTES: usize = 8 << 20;

const LEAST_NODES: usize = 1 << 16;
const MOST_NODES: usize = 1 << 29;

/// No recursion over a BDD takes more stack for each level. Unoptimised builds can.
const FRAME_BYTES: usize = 320;

/// For what the deepest frame calls.
const SPARE_STACK: usize = 256 << 10;

/// The nodes to reserve for a manager whose thread has `stack` bytes, or `None` if too few fit.
pub fn node_capacity(stack: usize) -> Option<usize> {
    let (most, probed_bytes) = match memory::address_space_left() {
        // The probe then takes no more than the slots will, and so starves no other thread.
        Some(left) => {
            let left = left.checked_sub(stack)?.checked_sub(OVERHEAD_BYTES)?;
            (MOST_NODES.min(left / SLOT_SHARE / SLOT_BYTES), SLOT_BYTES)
        }
        // In the end a node takes as much again in each of the unique table and the cache.
        None => (MOST_NODES, 3 * SLOT_BYTES),
    };
    std::iter::successors(Some(most), |nodes| Some(nodes / 2))
        .take_while(|&nodes| nodes >= LEAST_NODES)
        .find(|nodes| nodes.checked_mul(probed_bytes).is_some_and(memory::can_reserve))
}

/// Whether unique tables that hold `nodes` could still grow.
pub fn tables_can_grow(nodes: usize) -> bool {
    memory::address_space_left().is_none_or(|left| left / TABLE_BYTES >= nodes)
}

/// Whether there is room for a new cache of `bytes`.
pub fn cache_fits(bytes: usize) -> bool {
    memory::address_space_left().is_none_or(|left| left / CACHE_SHARE >= bytes)
}

/// The stack that a recursion through so many levels may need.
#[inline]
pub fn stack_for(levels: u32) -> usize {
    (levels as usize).saturating_mul(FRAME_BYTES).saturating_add(SPARE_STACK)
}
