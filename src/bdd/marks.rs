//! Finding the nodes of a BDD with one bit for each, which is far cheaper than a hash set.

use fixedbitset::FixedBitSet;

use super::edge::Edge;
use super::store::Store;

/// A bit for each node's number. All are clear between two walks.
#[derive(Default)]
pub struct Marks(FixedBitSet);

impl Marks {
    /// The nodes that an edge reaches, each once.
    pub fn reached(&mut self, store: &Store, edge: Edge) -> Vec<Edge> {
        let (mut found, mut done) = (Vec::with_capacity(64), 0);
        self.visit(edge, &mut found);
        while let Some(&edge) = found.get(done) {
            let (_, high, low) = store.expand(edge);
            self.visit(high, &mut found);
            self.visit(low, &mut found);
            done += 1;
        }
        found.iter().for_each(|edge| self.0.remove(edge.index()));
        found
    }

    #[inline(always)]
    fn visit(&mut self, edge: Edge, found: &mut Vec<Edge>) {
        if edge.index() >= self.0.len() {
            self.0.grow((edge.index() + 1).next_power_of_two());
        }
        if !edge.is_constant() && !self.0.put(edge.index()) {
            found.push(edge.regular());
        }
    }
}
