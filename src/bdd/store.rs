//! OxiDD's node store for complement-edge BDDs, behind plain 32-bit edges.
//!
//! This is the only file that names OxiDD. OxiDD keeps,
//! shares, collects and reorders the nodes. The recursive operations are ours (`apply.rs`),
//! because OxiDD's cannot be interrupted and its cache cannot grow.
//!
//! An [`Edge`] holds no reference count. It stays valid until the next [`Store::collect`] or
//! [`Store::set_order`], and beyond if it was [retained](Store::retain). Callers in `bdd` uphold this.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::sync::{Mutex, PoisonError};

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{HasLevel, HasWorkers, InnerNode, Manager, ManagerRef, WorkerPool};
use oxidd_core::LevelView;
use oxidd_core::util::{Own, Ref};

use super::edge::{BOTTOM, Edge};
use super::footprint;
use super::reorderable::Reorderable;

type Inner = <BCDDManagerRef as ManagerRef>::Manager<'static>;
type InnerEdge = <Inner as Manager>::Edge;
type StoredNode = <Inner as Manager>::InnerNode;

impl Edge {
    #[inline]
    fn inner(self) -> InnerEdge {
        // SAFETY: OxiDD's index-based edge is a `u32` with the tag in the top bit, and `Cargo.toml`
        // pins the crates that decide this.
        unsafe { std::mem::transmute::<u32, InnerEdge>(self.0) }
    }

    #[inline]
    fn borrowed<'a>(self) -> Ref<'a, InnerEdge> {
        // SAFETY: the edge is valid (see the module's comment).
        unsafe { Ref::from_raw(self.inner()) }
    }
}

/// Exclusive access to one OxiDD manager.
pub struct Store {
    inner: *mut Inner,
    capacity: usize,
    /// The size of this thread's stack, and an address near its base.
    stack: (usize, usize),
}

/// The only way to tell OxiDD how large a stack its worker needs.
const STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";

/// The stack that OxiDD will give the next worker.
fn worker_stack() -> usize {
    std::env::var(STACK_VARIABLE).ok().and_then(|bytes| bytes.parse().ok()).unwrap_or(1 << 30)
}

/// Gives each later manager's thread a stack of `bytes` instead of 1 GiB.
///
/// # Safety
///
/// It changes the environment, so no other thread may be running.
pub unsafe fn set_manager_stack(bytes: usize) {
    // SAFETY: the caller's promise is the one that `set_var` needs.
    unsafe { std::env::set_var(STACK_VARIABLE, bytes.to_string()) }
}

/// An address near the top of the stack.
#[inline]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// A manager with its capacity, or `None` if there is no room for its nodes or its two threads.
fn new_manager(stack: usize) -> Option<(BCDDManagerRef, usize)> {
    // One at a time, so that each sees what those before it took.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let capacity = footprint::node_capacity(stack)?;
    // OxiDD panics if the system refuses a thread all the same.
    let manager = std::panic::catch_unwind(|| oxidd::bcdd::new_manager(capacity, 1, 1)).ok()?;
    Some((manager, capacity))
}

impl Store {
    /// Runs `job` on OxiDD's worker thread, which has a large stack and allocates without locks.
    /// Gives `None` if there is no room for a store. The bounds keep the store, which is not
    /// `Send`, from outliving the call.
    pub fn scope<T: Send>(job: impl FnOnce(Store) -> T + Send) -> Option<T> {
        let stack = worker_stack();
        let (manager, capacity) = new_manager(stack)?;
        Some(manager.workers().install(|| {
            // The lock also keeps OxiDD's background collector from running under us.
            manager.with_manager_exclusive(|inner| {
                let inner = std::ptr::from_mut(inner).cast();
                job(Store { inner, capacity, stack: (stack, stack_position()) })
            })
        }))
    }

    /// The bytes of stack that the caller has not used.
    #[inline]
    pub fn stack_left(&self) -> usize {
        let (size, base) = self.stack;
        size.saturating_sub(base.abs_diff(stack_position()))
    }

    #[inline]
    fn inner(&self) -> &Inner {
        // SAFETY: `scope` holds the manager's lock for as long as the store lives.
        unsafe { &*self.inner }
    }

    fn inner_mut(&mut self) -> &mut Inner {
        // SAFETY: as in `inner`, and `&mut self` excludes other borrows.
        unsafe { &mut *self.inner }
    }

    /// The most nodes that fit.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The level of the edge's top variable, and its high and low cofactors.
    #[inline(always)]
    pub fn expand(&self, edge: Edge) -> (u32, Edge, Edge) {
        match self.inner().get_node(edge.borrowed()) {
            oxidd::Node::Inner(node) => {
                let child = |i| Edge(node.child(i).raw().raw()).signed_as(edge);
                (node.level(), child(0), child(1))
            }
            oxidd::Node::Terminal(_) => (BOTTOM, edge, edge),
        }
    }

    /// The node with these cofactors and whether it is new, or `None` if the store is full.
    #[inline]
    pub fn node(&self, level: u32, high: Edge, low: Edge) -> Option<(Edge, bool)> {
        let children = [high.regular(), low.signed_as(high)];
        // SAFETY: the node is dropped only after its children have been retained below.
        let owned = children.map(|child| unsafe { Own::from_raw(child.inner()) });
        let node = ManuallyDrop::new(StoredNode::new(level, owned));
        let mut table = self.inner().level(level);
        if let Some(found) = table.get(&node) {
            return Some((Edge(found.raw().raw()).signed_as(high), false));
        }
        children.into_iter().for_each(|child| self.retain(child));
        let made = table.get_or_insert(ManuallyDrop::into_inner(node)).ok()?;
        let edge = Edge(made.raw().raw());
        self.inner().drop_edge(made);
        Some((edge.signed_as(high), true))
    }

    /// Keeps the edge valid until a matching [`Store::release`].
    #[inline]
    pub fn retain(&self, edge: Edge) {
        let _ = self.inner().clone_edge(edge.borrowed()).into_raw();
    }

    /// Undoes one [`Store::retain`].
    #[inline]
    pub fn release(&self, edge: Edge) {
        // SAFETY: the caller owns the count that `retain` took.
        self.inner().drop_edge(unsafe { Own::from_raw(edge.inner()) });
    }

    /// Frees the nodes that no retained edge reaches, and returns how many stay.
    pub fn collect(&mut self) -> usize {
        self.inner().gc();
        self.inner().num_inner_nodes()
    }

    /// Calls `visit` with each node of a level, and the number of references to it.
    pub fn each_node(&self, level: u32, mut visit: impl FnMut(Edge, u32)) {
        for edge in self.inner().level(level).iter() {
            visit(Edge(edge.raw().raw()), self.inner().get_node(edge).ref_count() as u32);
        }
    }

    /// The number of variables, which is also that of levels.
    pub fn variables(&self) -> u32 {
        self.inner().num_levels()
    }

    /// Adds variables below all others.
    pub fn add_variables(&mut self, count: u32) -> std::ops::Range<u32> {
        self.inner_mut().add_vars(count)
    }

    pub fn level_of(&self, variable: u32) -> u32 {
        self.inner().var_to_level(variable)
    }

    #[inline]
    pub fn variable_at(&self, level: u32) -> u32 {
        self.inner().level_to_var(level)
    }

    /// Puts the variables in this order, from the top. Retained edges keep their meaning.
    pub fn set_order(&mut self, order: &[u32]) {
        oxidd_reorder::set_var_order_seq(self.inner_mut(), order);
    }
}

/// The store while it is being reordered.
pub struct Swaps<'a>(&'a Inner);

impl Store {
    /// Runs `job`, which may swap levels. There must be no dead nodes.
    pub fn reorder<T>(&mut self, job: impl FnOnce(&mut Swaps) -> T) -> T {
        self.inner_mut().reorder(|inner| job(&mut Swaps(inner)))
    }
}

impl Reorderable for Swaps<'_> {
    fn width(&self, level: u32) -> usize {
        self.0.level(level).len()
    }

    fn swap(&mut self, level: u32) {
        // SAFETY: a `Swaps` exists only inside `reorder`, and is made from the exclusive borrow.
        unsafe { oxidd_reorder::level_down(self.0, level) }
    }
}
