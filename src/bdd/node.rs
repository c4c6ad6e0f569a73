//! The type of the nodes that OxiDD stores, and the OxiDD manager that is built on it.
//!
//! OxiDD's own node type counts references atomically, and counts its children from birth. But one
//! thread does all the work here, and most nodes die before the next collection. So this type has a
//! plain count, and a node that an operation makes only borrows its children. It
//! [adopts](Node::adopt) them if it is still in use when nodes are about to be freed.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::atomic::Ordering;

use oxidd::{HasLevel, InnerNode};
use oxidd_core::ManagerEventSubscriber;
use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_manager_index::manager::{self, DiagramRulesCons, InnerNodeCons, ManagerDataCons};
use oxidd_manager_index::node::NodeBase;
use oxidd_manager_index::terminal_manager::{StaticTerminalManager, StaticTerminalManagerCons};
use oxidd_rules_bdd::complement_edge::{BCDDRules, BCDDTerminal, EdgeTag};

use super::edge::Edge;

/// OxiDD's form of an [`Edge`].
pub type InnerEdge<'id> = manager::Edge<'id, Node<'id>, EdgeTag>;

type Terminals = StaticTerminalManagerCons<BCDDTerminal>;

/// An OxiDD manager for complement-edge BDDs.
pub type Inner<'id> = manager::Manager<
    'id,
    Node<'id>,
    EdgeTag,
    StaticTerminalManager<'id, BCDDTerminal, Node<'id>, EdgeTag, 1>,
    BCDDRules,
    Parts,
    1,
>;

/// A handle on such a manager.
pub type Handle = manager::ManagerRef<Parts, EdgeTag, Terminals, Parts, Parts, 1>;

/// A manager with one worker and room for `capacity` nodes.
pub fn new_handle(capacity: u32) -> Handle {
    manager::new_manager::<Parts, EdgeTag, Terminals, Parts, Parts, 1>(capacity, 1, 1, Parts)
}

/// Names the manager's types to OxiDD. It is also the manager's extra data, of which there is none.
pub struct Parts;

impl InnerNodeCons<EdgeTag> for Parts {
    type T<'id> = Node<'id>;
}

impl DiagramRulesCons<Parts, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = BCDDRules;
}

impl ManagerDataCons<Parts, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = Parts;
}

impl<'id> ManagerEventSubscriber<Inner<'id>> for Parts {}

impl<'id> DropWith<InnerEdge<'id>> for Parts {
    fn drop_with(self, _: impl Fn(Own<InnerEdge<'id>>)) {}
}

impl Edge {
    #[inline(always)]
    fn inner<'id>(self) -> InnerEdge<'id> {
        // SAFETY: OxiDD's index-based edge is a `u32` with the tag in the top bit, and `Cargo.toml`
        // pins the crates that decide this.
        unsafe { std::mem::transmute::<u32, InnerEdge>(self.0) }
    }

    /// This edge for OxiDD to read.
    #[inline(always)]
    pub(super) fn borrowed<'a, 'id>(self) -> Ref<'a, InnerEdge<'id>> {
        // SAFETY: the edge is valid (see the comment of `store.rs`).
        unsafe { Ref::from_raw(self.inner()) }
    }

    /// This edge for OxiDD to release.
    ///
    /// # Safety
    ///
    /// The caller gives up one counted reference to the node.
    #[inline(always)]
    pub(super) unsafe fn owned<'id>(self) -> Own<InnerEdge<'id>> {
        // SAFETY: the caller's promise.
        unsafe { Own::from_raw(self.inner()) }
    }
}

/// The children's counts include this node.
const OWNS: u32 = 1;

/// See [`Node::enlist`].
const LISTED: u32 = 2;

/// One reference, above the flags.
const REFERENCE: u32 = 4;

/// An inner node.
#[repr(align(16))]
pub struct Node<'id> {
    children: Cell<[Edge; 2]>,
    level: Cell<u32>,
    /// The references, that of the unique table included, and the flags.
    state: Cell<u32>,
    manager: PhantomData<fn(&'id ()) -> &'id ()>,
}

// SAFETY: no two threads use a node at once. `Store::scope` holds the manager's exclusive lock
// throughout its job and starts no parallel work. The only other user is OxiDD's one collector
// thread, which takes that lock first.
unsafe impl Sync for Node<'_> {}

impl Node<'_> {
    /// A node that does not keep its children alive.
    #[inline(always)]
    pub fn borrowing(level: u32, children: [Edge; 2]) -> Self {
        // OxiDD wants one reference for its table and one for the caller.
        Node {
            children: children.into(),
            level: level.into(),
            state: Cell::new(2 * REFERENCE),
            manager: PhantomData,
        }
    }

    /// The high and the low child.
    #[inline(always)]
    pub fn edges(&self) -> [Edge; 2] {
        self.children.get()
    }

    /// Tells whether the node borrows its children, but only the first time that it is asked.
    #[inline]
    pub fn enlist(&self) -> bool {
        self.state.replace(self.state.get() | LISTED) & (OWNS | LISTED) == 0
    }

    /// Makes the node own its children. If it did not, the caller must retain each once.
    #[inline]
    #[must_use]
    pub fn adopt(&self) -> bool {
        self.state.replace(self.state.get() | OWNS) & OWNS == 0
    }

    /// The references besides that of the unique table.
    #[inline]
    pub fn references(&self) -> u32 {
        self.state.get() / REFERENCE - 1
    }

    #[inline(always)]
    fn key(&self) -> u64 {
        let [high, low] = self.edges();
        u64::from(high.0) << 32 | u64::from(low.0)
    }
}

/// Each level has its own table, so only the children matter.
impl PartialEq for Node<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        // OxiDD takes the low bits of a product, which depend only on the low bits of this word.
        let product = u128::from(self.key()) * 0x9e37_79b9_7f4a_7c15;
        state.write_u64((product >> 64) as u64 ^ product as u64 >> 32);
    }
}

// SAFETY: the count starts at 2, and only `retain` and `release` change it. Orderings have no
// bearing, since no two threads use a node at once (see `Sync` above).
unsafe impl NodeBase for Node<'_> {
    #[inline(always)]
    fn retain(&self) {
        // As in OxiDD's own nodes. It would take 2^30 parents and handles.
        let state = self.state.get().checked_add(REFERENCE);
        self.state.set(state.unwrap_or_else(|| std::process::abort()));
    }

    #[inline(always)]
    unsafe fn release(&self) -> usize {
        (self.state.replace(self.state.get() - REFERENCE) / REFERENCE) as usize
    }

    #[inline(always)]
    fn load_rc(&self, _: Ordering) -> usize {
        (self.state.get() / REFERENCE) as usize
    }

    fn needs_drop() -> bool {
        false
    }
}

impl<'id> DropWith<InnerEdge<'id>> for Node<'id> {
    #[inline(always)]
    fn drop_with(self, drop_edge: impl Fn(Own<InnerEdge<'id>>)) {
        if self.state.get() & OWNS != 0 {
            // SAFETY: the node holds a counted reference to each child.
            self.edges().into_iter().for_each(|child| drop_edge(unsafe { child.owned() }));
        }
    }
}

/// OxiDD makes and changes nodes only while it reorders, when all of them own their children.
impl<'id> InnerNode<InnerEdge<'id>> for Node<'id> {
    const ARITY: usize = 2;

    type ChildrenIter<'a>
        = std::array::IntoIter<Ref<'a, InnerEdge<'id>>, 2>
    where
        Self: 'a;

    #[inline]
    fn new(level: u32, children: impl IntoIterator<Item = Own<InnerEdge<'id>>>) -> Self {
        let mut edges = [Edge::TRUE; 2];
        edges.iter_mut().zip(children).for_each(|(edge, own)| *edge = Edge(own.into_raw().raw()));
        let node = Node::borrowing(level, edges);
        node.state.set(node.state.get() | OWNS);
        node
    }

    #[inline]
    fn check_level(&self, check: impl FnOnce(u32) -> bool) -> bool {
        check(self.level.get())
    }

    #[inline(always)]
    fn assert_level_matches(&self, level: u32) {
        debug_assert_eq!(self.level.get(), level);
    }

    #[inline]
    fn children(&self) -> Self::ChildrenIter<'_> {
        self.edges().map(Edge::borrowed).into_iter()
    }

    #[inline]
    fn child(&self, n: usize) -> Ref<'_, InnerEdge<'id>> {
        self.edges()[n].borrowed()
    }

    #[inline]
    unsafe fn set_child(&self, n: usize, child: Own<InnerEdge<'id>>) -> Own<InnerEdge<'id>> {
        debug_assert!(self.state.get() & OWNS != 0);
        let mut edges = self.edges();
        let old = std::mem::replace(&mut edges[n], Edge(child.into_raw().raw()));
        self.children.set(edges);
        // SAFETY: the node held a counted reference to its old child.
        unsafe { old.owned() }
    }

    #[inline]
    fn ref_count(&self) -> usize {
        self.references() as usize
    }
}

// SAFETY: `level` gives what was last set.
unsafe impl HasLevel for Node<'_> {
    #[inline(always)]
    fn level(&self) -> u32 {
        self.level.get()
    }

    #[inline]
    unsafe fn set_level(&self, level: u32) {
        self.level.set(level);
    }
}
