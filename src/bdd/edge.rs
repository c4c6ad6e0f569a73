//! A reference to a node, or to its complement.

/// A node's number, with the top bit set for its complement. Bit 30 is always clear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge(pub u32);

const COMPLEMENT: u32 = 1 << 31;

/// The level of the two constants: below every variable.
pub const BOTTOM: u32 = u32::MAX;

impl Edge {
    pub const TRUE: Edge = Edge(0);
    pub const FALSE: Edge = Edge(COMPLEMENT);

    #[inline]
    pub fn is_constant(self) -> bool {
        self.regular() == Edge::TRUE
    }

    #[inline]
    pub fn is_complemented(self) -> bool {
        self.0 & COMPLEMENT != 0
    }

    #[inline]
    pub fn regular(self) -> Edge {
        Edge(self.0 & !COMPLEMENT)
    }

    /// This edge, complemented if `other` is.
    #[inline]
    pub fn signed_as(self, other: Edge) -> Edge {
        Edge(self.0 ^ (other.0 & COMPLEMENT))
    }

    /// The number of the node.
    #[inline]
    pub fn index(self) -> usize {
        self.regular().0 as usize
    }
}

impl std::ops::Not for Edge {
    type Output = Edge;

    #[inline]
    fn not(self) -> Edge {
        Edge(self.0 ^ COMPLEMENT)
    }
}
