//! Sifting: finds a variable order with fewer nodes (Rudell 1993).
//!
//! Each block of variables in turn moves through the order by swaps of adjacent levels, and stays
//! where the diagram was smallest. A swap changes only its two levels and keeps every function, so
//! the search may stop anywhere. A block moves as a whole, which keeps a primed bit right below its
//! own.

use super::reorderable::Reorderable;
use super::sifting_copy::SiftingCopy;
use super::store::Store;
use crate::limits::Budget;

/// A block is moved on until the diagram is this much larger than the best seen.
const MOST_GROWTH: f64 = 1.2;

/// A block moves only if that saves one node in so many.
const LEAST_GAIN: usize = 1000;

struct Sifter<'a, R> {
    swaps: &'a mut R,
    budget: &'a Budget,
    /// From the top: each block's name and number of levels.
    blocks: Vec<(usize, u32)>,
    nodes: usize,
    /// The nodes that swaps have visited.
    visited: u64,
}

impl<'a, R: Reorderable> Sifter<'a, R> {
    fn new(swaps: &'a mut R, heights: &[u32], nodes: usize, budget: &'a Budget) -> Self {
        Sifter {
            swaps,
            budget,
            blocks: heights.iter().copied().enumerate().collect(),
            nodes,
            visited: 0,
        }
    }

    fn top(&self, index: usize) -> u32 {
        self.blocks[..index].iter().map(|block| block.1).sum()
    }

    /// Exchanges the block at `index`, which starts at level `top`, with the one below it.
    fn exchange(&mut self, index: usize, top: u32) {
        let (upper, lower) = (self.blocks[index].1, self.blocks[index + 1].1);
        for from in (top..top + upper).rev() {
            for level in from..from + lower {
                let before = self.swaps.width(level) + self.swaps.width(level + 1);
                self.swaps.swap(level);
                self.nodes =
                    self.nodes + self.swaps.width(level) + self.swaps.width(level + 1) - before;
                self.visited += before as u64 + 8;
            }
        }
        self.blocks.swap(index, index + 1);
    }

    /// Moves the block at `index`, which starts at level `top`, one place.
    fn step(&mut self, (index, top): (usize, u32), down: bool) -> (usize, u32) {
        if down {
            self.exchange(index, top);
            (index + 1, top + self.blocks[index].1)
        } else {
            let top = top - self.blocks[index - 1].1;
            self.exchange(index - 1, top);
            (index - 1, top)
        }
    }

    fn shift(&mut self, from: usize, to: usize) {
        let mut at = (from, self.top(from));
        while at.0 != to {
            at = self.step(at, to > at.0);
        }
    }

    /// Tries the block in other places, leaves it in the best, and tells which that is.
    fn place(&mut self, start: usize) -> usize {
        let mut at = (start, self.top(start));
        let (mut best, mut least) = (start, self.nodes - self.nodes / LEAST_GAIN);
        let last = self.blocks.len() - 1;
        let nearer_end_is_below = 2 * start > last;
        for down in [nearer_end_is_below, !nearer_end_is_below] {
            while at.0 != if down { last } else { 0 } && self.budget.check().is_ok() {
                at = self.step(at, down);
                if self.nodes < least {
                    (best, least) = (at.0, self.nodes);
                }
                let new_ground = if down { at.0 > start } else { at.0 < start };
                if new_ground && self.nodes as f64 > MOST_GROWTH * least as f64 {
                    break;
                }
            }
        }
        self.shift(at.0, best);
        best
    }

    /// Places each block, the widest first, until `effort` nodes are visited. Gives the moves.
    fn pass(&mut self, effort: u64) -> Vec<(usize, usize)> {
        let (mut top, mut widths, mut moves) = (0, Vec::new(), Vec::new());
        for &(name, height) in &self.blocks {
            widths.push((
                (top..top + height).map(|level| self.swaps.width(level)).sum::<usize>(),
                name,
            ));
            top += height;
        }
        widths.sort_unstable();
        for &(_, name) in widths.iter().rev().take_while(|(width, _)| *width > 0) {
            if self.visited >= effort || self.budget.check().is_err() {
                break;
            }
            if let Some(index) = self.blocks.iter().position(|block| block.0 == name) {
                moves.push((index, self.place(index)));
            }
        }
        moves
    }
}

/// Improves the order of a store that holds `nodes` live nodes and no dead ones, and gives the
/// number left. `heights` has the levels of each block, from the top.
///
/// The search runs on a copy. The store then repeats the moves that paid, and so never passes
/// through an order whose size is unknown.
pub fn sift(
    store: &mut Store,
    heights: &[u32],
    nodes: usize,
    effort: u64,
    budget: &Budget,
) -> usize {
    let mut copy = SiftingCopy::of(store);
    let mut trial = Sifter::new(&mut copy, heights, nodes, budget);
    let (moves, expected, visited) = (trial.pass(effort), trial.nodes, trial.visited);
    drop(copy);
    log::debug!("sifting visited {visited} nodes");
    store.reorder(|swaps| {
        let mut real = Sifter::new(swaps, heights, nodes, budget);
        for (from, to) in moves.into_iter().take_while(|_| budget.check().is_ok()) {
            real.shift(from, to);
        }
        debug_assert!(real.nodes == expected || budget.check().is_err());
        log::debug!("sifted from {nodes} to {} nodes, visiting {}", real.nodes, real.visited);
        real.nodes
    })
}
