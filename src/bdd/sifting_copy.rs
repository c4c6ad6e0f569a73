//! A copy of the store's nodes on which to try orders. It tells the width of each level after a
//! swap.
//!
//! A swap of `x` with the `y` below it rewrites each node `x ? (y ? a : b) : (y ? c : d)` in place
//! as `y ? (x ? a : c) : (x ? b : d)`, which is the same function, so no parent changes (Rudell
//! 1993). The copy has no lasting unique table, and the nodes of a level lie together, so a swap
//! costs a small part of what it does in the store.

use super::edge::{BOTTOM, Edge};
use super::reorderable::Reorderable;
use super::store::Store;

#[derive(Clone, Copy)]
struct CopiedNode {
    /// The level that its variable had at first.
    variable: u32,
    references: u32,
    /// High, which is never complemented, and low. They number the nodes of the copy.
    children: [Edge; 2],
}

/// The live nodes of a store.
pub struct SiftingCopy {
    /// The constant comes first.
    nodes: Vec<CopiedNode>,
    free: Vec<u32>,
    /// From the top: each variable with its nodes.
    levels: Vec<(u32, Vec<u32>)>,
    /// During a swap: the upper variable's nodes by the hash of their children, or 0.
    table: Vec<u32>,
    changing: Vec<u32>,
}

impl SiftingCopy {
    /// Copies a store that has no dead nodes.
    pub fn of(store: &Store) -> SiftingCopy {
        let mut nodes =
            vec![CopiedNode { variable: BOTTOM, references: 0, children: [Edge::TRUE; 2] }];
        let (mut levels, mut numbers) = (Vec::new(), vec![0]);
        for variable in (0..store.variables()).rev() {
            let first = nodes.len() as u32;
            store.each_node(variable, |edge, references| {
                let (_, high, low) = store.expand(edge);
                let children =
                    [high, low].map(|to| Edge(numbers[to.regular().0 as usize]).signed_as(to));
                numbers.resize(numbers.len().max(edge.0 as usize + 1), 0);
                numbers[edge.0 as usize] = nodes.len() as u32;
                nodes.push(CopiedNode { variable, references, children });
            });
            levels.push((variable, (first..nodes.len() as u32).collect()));
        }
        levels.reverse();
        SiftingCopy { nodes, free: Vec::new(), levels, table: Vec::new(), changing: Vec::new() }
    }

    #[inline]
    fn node(&mut self, edge: Edge) -> &mut CopiedNode {
        &mut self.nodes[edge.regular().0 as usize]
    }

    /// The constant's count means nothing, and may wrap.
    #[inline]
    fn refer(&mut self, edge: Edge, change: i32) {
        let node = self.node(edge);
        node.references = node.references.wrapping_add_signed(change);
    }

    /// The slot of the table that has the node with these children, or else should.
    #[inline]
    fn slot(&self, children: [Edge; 2]) -> usize {
        let key = u64::from(children[0].0) << 32 | u64::from(children[1].0);
        let shift = u64::BITS - self.table.len().trailing_zeros();
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
        while self.table[slot] != 0 && self.nodes[self.table[slot] as usize].children != children {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    /// The function with these cofactors by `variable`, whose nodes are `members`.
    #[inline]
    fn function(
        &mut self,
        (variable, members): &mut (u32, Vec<u32>),
        high: Edge,
        low: Edge,
    ) -> Edge {
        if high == low {
            return high;
        }
        let children = [high.regular(), low.signed_as(high)];
        let slot = self.slot(children);
        if self.table[slot] == 0 {
            let node = CopiedNode { variable: *variable, references: 0, children };
            let number = self.free.pop().unwrap_or(self.nodes.len() as u32);
            match self.nodes.get_mut(number as usize) {
                Some(unused) => *unused = node,
                None => self.nodes.push(node),
            }
            children.into_iter().for_each(|child| self.refer(child, 1));
            members.push(number);
            self.table[slot] = number;
        }
        Edge(self.table[slot]).signed_as(high)
    }

    /// Gives the `changing` nodes the lower variable, and new children with the upper one.
    fn rewrite(&mut self, changing: &[u32], upper: &mut (u32, Vec<u32>), lower: u32) {
        self.table.clear();
        self.table.resize((2 * (upper.1.len() + 2 * changing.len())).next_power_of_two(), 0);
        for &number in &upper.1 {
            let slot = self.slot(self.nodes[number as usize].children);
            self.table[slot] = number;
        }
        for &number in changing {
            let old = self.nodes[number as usize].children;
            let [high, low] = old.map(|edge| match *self.node(edge) {
                CopiedNode { variable, children, .. } if variable == lower => {
                    children.map(|child| child.signed_as(edge))
                }
                _ => [edge; 2],
            });
            let children = [0, 1].map(|side| self.function(upper, high[side], low[side]));
            children.into_iter().for_each(|child| self.refer(child, 1));
            old.into_iter().for_each(|child| self.refer(child, -1));
            let node = &mut self.nodes[number as usize];
            (node.variable, node.children) = (lower, children);
        }
    }
}

impl Reorderable for SiftingCopy {
    fn width(&self, level: u32) -> usize {
        self.levels[level as usize].1.len()
    }

    fn swap(&mut self, level: u32) {
        let [mut upper, mut lower] =
            [level, level + 1].map(|at| std::mem::take(&mut self.levels[at as usize]));
        let mut changing = std::mem::take(&mut self.changing);
        if !lower.1.is_empty() {
            upper.1.retain(|&number| {
                let children = self.nodes[number as usize].children;
                let changes =
                    children.into_iter().any(|child| self.node(child).variable == lower.0);
                changing.extend(changes.then_some(number));
                !changes
            });
        }
        if !changing.is_empty() {
            self.rewrite(&changing, &mut upper, lower.0);
            // The children of a node that dies here have all found new parents.
            lower.1.retain(|&number| {
                let CopiedNode { references, children, .. } = self.nodes[number as usize];
                if references == 0 {
                    children.into_iter().for_each(|child| self.refer(child, -1));
                    self.free.push(number);
                }
                references > 0
            });
            lower.1.append(&mut changing);
        }
        self.changing = changing;
        (self.levels[level as usize], self.levels[level as usize + 1]) = (lower, upper);
    }
}
