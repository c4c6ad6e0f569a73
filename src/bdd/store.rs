//! OxiDD's node store for complement-edge BDDs, behind plain 32-bit edges.
//!
//! OxiDD keeps, shares, collects and reorders the nodes, whose type is in `node.rs`. The recursive
//! operations are ours (`apply.rs`), because OxiDD's cannot be interrupted and its cache cannot grow.
//!
//! An [`Edge`] holds no reference count. It stays valid until the next [`Store::collect`] or
//! [`Store::set_order`], and beyond if it was [retained](Store::retain). Callers in `bdd` uphold this.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use oxidd::{HasLevel, HasWorkers, Manager, ManagerRef, WorkerPool};
use oxidd_core::LevelView;

use super::edge::{BOTTOM, Edge};
use super::footprint;
use super::node::{Handle, Node, new_handle};
use super::reorderable::Reorderable;

type Inner = super::node::Inner<'static>;

/// The unique table of one level, with its lock held.
type Table = <Inner as Manager>::LevelView<'static>;

/// Exclusive access to one OxiDD manager.
pub struct Store {
    inner: *mut Inner,
    /// By level. A table stays locked from its first use, since a lock costs more than a look-up.
    tables: Vec<Option<Table>>,
    /// The levels that have an entry in `tables`.
    locked: Vec<u32>,
    /// The nodes that have been retained while they only borrow their children.
    roots: RefCell<Vec<Edge>>,
    /// The nodes made since the last collection, oldest first.
    young: Vec<Edge>,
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
fn new_manager(stack: usize) -> Option<(Handle, usize)> {
    // One at a time, so that each sees what those before it took.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let capacity = footprint::node_capacity(stack)?;
    // OxiDD panics if the system refuses a thread all the same.
    let manager = std::panic::catch_unwind(|| new_handle(capacity as u32)).ok()?;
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
                job(Store {
                    inner,
                    tables: Vec::new(),
                    locked: Vec::new(),
                    roots: RefCell::default(),
                    young: Vec::new(),
                    capacity,
                    stack: (stack, stack_position()),
                })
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
        self.locked.drain(..).for_each(|level| self.tables[level as usize] = None);
        // SAFETY: as in `inner`. The tables are gone, and `&mut self` excludes other borrows.
        unsafe { &mut *self.inner }
    }

    /// The most nodes that fit.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The edge's node, unless it is a constant.
    #[inline(always)]
    fn stored(&self, edge: Edge) -> Option<&Node<'static>> {
        match self.inner().get_node(edge.borrowed()) {
            oxidd::Node::Inner(node) => Some(node),
            oxidd::Node::Terminal(_) => None,
        }
    }

    /// The level of the edge's top variable, and its high and low cofactors.
    #[inline(always)]
    pub fn expand(&self, edge: Edge) -> (u32, Edge, Edge) {
        let Some(node) = self.stored(edge) else { return (BOTTOM, edge, edge) };
        let [high, low] = node.edges();
        (node.level(), high.signed_as(edge), low.signed_as(edge))
    }

    #[cold]
    fn lock(&mut self, level: u32) -> &mut Table {
        // SAFETY: as in `inner`. The table is dropped with the store, or before by `inner_mut`.
        let inner: &'static Inner = unsafe { &*self.inner };
        self.tables.resize_with(inner.num_levels() as usize, || None);
        self.locked.push(level);
        self.tables[level as usize].insert(inner.level(level))
    }

    /// The node with these cofactors and whether it is new, or `None` if the store is full.
    #[inline]
    pub fn node(&mut self, level: u32, high: Edge, low: Edge) -> Option<(Edge, bool)> {
        let table = match self.tables.get_mut(level as usize) {
            Some(Some(table)) => table,
            _ => self.lock(level),
        };
        let before = table.len();
        let node = Node::borrowing(level, [high.regular(), low.signed_as(high)]);
        let found = table.get_or_insert(node).ok()?;
        let (edge, new) = (Edge(found.raw().raw()), table.len() > before);
        self.inner().drop_edge(found);
        if new {
            self.young.push(edge);
        }
        Some((edge.signed_as(high), new))
    }

    /// Adds one to the references of the edge's node.
    #[inline]
    fn count(&self, edge: Edge) {
        let _ = self.inner().clone_edge(edge.borrowed()).into_raw();
    }

    /// Keeps the edge valid until a matching [`Store::release`].
    #[inline]
    pub fn retain(&self, edge: Edge) {
        self.count(edge);
        if self.stored(edge).is_some_and(Node::enlist) {
            self.roots.borrow_mut().push(edge);
        }
    }

    /// Undoes one [`Store::retain`].
    #[inline]
    pub fn release(&self, edge: Edge) {
        // SAFETY: the caller owns the count that `retain` took.
        self.inner().drop_edge(unsafe { edge.owned() });
    }

    fn is_referenced(&self, edge: Edge) -> bool {
        self.stored(edge).is_some_and(|node| node.references() > 0)
    }

    /// Makes each node that a retained edge reaches own its children, so that OxiDD keeps them.
    fn adopt(&mut self) {
        let mut pending = self.roots.take();
        pending.retain(|&edge| self.is_referenced(edge));
        while let Some(edge) = pending.pop() {
            if let Some(node) = self.stored(edge).filter(|node| node.adopt()) {
                node.edges().into_iter().for_each(|child| self.count(child));
                pending.extend(node.edges());
            }
        }
    }

    /// Frees the young nodes that are dead, newest first. Their slots are then used again in the
    /// same order, so nodes that are made together lie together. OxiDD would scatter them.
    fn free_young(&mut self) {
        let mut young = std::mem::take(&mut self.young);
        self.inner_mut().reorder(|inner| {
            let mut tables: Vec<_> = inner.levels().collect();
            for edge in young.drain(..).rev() {
                if let oxidd::Node::Inner(node) = inner.get_node(edge.borrowed())
                    && node.references() == 0
                {
                    let level = node.level() as usize;
                    tables[level].try_remove(inner.clone_edge(edge.borrowed()));
                }
            }
        });
        self.young = young;
    }

    /// Frees the nodes that no retained edge reaches, and returns how many stay.
    pub fn collect(&mut self) -> usize {
        self.adopt();
        self.free_young();
        self.inner().gc();
        self.inner().num_inner_nodes()
    }

    /// Calls `visit` with each node of a level, and the number of references to it. No node may
    /// have been asked for since the last collection.
    pub fn each_node(&self, level: u32, mut visit: impl FnMut(Edge, u32)) {
        debug_assert!(self.locked.is_empty());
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

    /// Puts the variables in this order, from the top. Retained edges keep their meaning. There
    /// must be no dead nodes.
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
