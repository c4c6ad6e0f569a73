//! Watching a job, and stopping it early. Every long loop polls a [`Budget`].

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use crate::stop::{Exhausted, Stop};

/// The result of work that a [`Budget`] may cut short.
pub(crate) type Limited<T> = Result<T, Stop>;

/// What a job is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    #[default]
    Reading,
    Encoding,
    Exploring,
    Translating,
    Solving,
}

impl std::fmt::Display for Phase {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Phase::Reading => "reading",
            Phase::Encoding => "encoding",
            Phase::Exploring => "exploring",
            Phase::Translating => "translating",
            Phase::Solving => "solving",
        })
    }
}

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub phase: Phase,
    /// The steps of all fixpoints so far.
    pub iterations: u64,
    /// BDD nodes, or the states that the explicit engine holds.
    pub nodes: u64,
    pub peak_nodes: u64,
    /// For lazy searches: the positions that they found, and those that there are.
    pub explored: Option<(u64, u64)>,
}

/// Runners that together hold more nodes than this (about 1 GB) are cut down to one.
const MOST_SHARED_NODES: u64 = 1 << 24;

const AT_TASK: u8 = 1;
const CALLED_OFF: u8 = 2;

#[derive(Debug, Default)]
struct State {
    stopped: OnceLock<Exhausted>,
    /// For a runner: [`AT_TASK`], [`CALLED_OFF`], or 0 while it builds or waits.
    task: AtomicU8,
    phase: Mutex<Phase>,
    iterations: AtomicU64,
    nodes: AtomicU64,
    peak_nodes: AtomicU64,
    explored: [AtomicU64; 2],
    /// Whether a runner has been stopped to save memory, which happens once at most.
    thinned: AtomicBool,
    /// For one of several runners: the budget of the whole job.
    whole: Option<Budget>,
}

/// A handle for stopping a job from another thread. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<State>);

impl Budget {
    /// Makes the job end soon with `reason`. The first reason given stays.
    pub fn stop(&self, reason: Exhausted) {
        self.0.stopped.get_or_init(|| reason);
    }

    /// Budgets for runners that do the same job. Each ends with this one, or by itself.
    pub(crate) fn share(&self, runners: usize) -> Vec<Budget> {
        let runner = |_| Budget(Arc::new(State { whole: Some(self.clone()), ..State::default() }));
        (0..runners).map(runner).collect()
    }

    fn root(&self) -> &State {
        self.0.whole.as_ref().map_or(&self.0, Budget::root)
    }

    /// Fails once the job has been stopped. Costs an atomic load or two.
    pub(crate) fn check(&self) -> Limited<()> {
        self.0.whole.as_ref().map_or(Ok(()), Budget::check)?;
        match self.0.stopped.get() {
            Some(reason) => Err(reason.clone().into()),
            None if self.0.task.load(Relaxed) == CALLED_OFF => Err(Stop::CalledOff),
            None => Ok(()),
        }
    }

    /// Begins work that can be called off without stopping the runner for good.
    pub(crate) fn begin_task(&self) {
        self.0.task.store(AT_TASK, Relaxed);
    }

    /// Makes [`Budget::check`] fail until the present task ends, if there is one.
    pub(crate) fn call_off(&self) {
        let _ = self.0.task.compare_exchange(AT_TASK, CALLED_OFF, Relaxed, Relaxed);
    }

    pub(crate) fn end_task(&self) {
        self.0.task.store(0, Relaxed);
    }

    pub(crate) fn enter(&self, phase: Phase) {
        if let Ok(mut present) = self.root().phase.lock() {
            *present = phase;
        }
    }

    /// Counts one step of a fixpoint, and then does as [`Budget::check`].
    pub(crate) fn iterate(&self) -> Limited<()> {
        let own = self.0.iterations.fetch_add(1, Relaxed) + 1;
        self.root().iterations.fetch_max(own, Relaxed);
        self.check()
    }

    /// Reports how many nodes or states the caller holds.
    pub(crate) fn hold(&self, nodes: usize) {
        let (own, root) = (nodes as u64, self.root());
        let change = own.wrapping_sub(self.0.nodes.swap(own, Relaxed));
        let total = match self.0.whole {
            Some(_) => root.nodes.fetch_add(change, Relaxed).wrapping_add(change),
            None => own,
        };
        root.peak_nodes.fetch_max(total, Relaxed);
        let is_largest = total / 2 < own && own < total;
        if total > MOST_SHARED_NODES && is_largest && !root.thinned.swap(true, Relaxed) {
            self.stop(Exhausted::Memory);
        }
    }

    /// Reports that a lazy search has ended, after finding `part` of `whole` positions.
    pub(crate) fn explored(&self, part: u64, whole: u64) {
        self.root().explored[0].fetch_add(part, Relaxed);
        self.root().explored[1].fetch_add(whole, Relaxed);
    }

    pub(crate) fn progress(&self) -> Progress {
        let [part, whole] = self.0.explored.each_ref().map(|count| count.load(Relaxed));
        Progress {
            explored: (whole > 0).then_some((part, whole)),
            phase: self.0.phase.lock().map(|phase| *phase).unwrap_or_default(),
            iterations: self.0.iterations.load(Relaxed),
            nodes: self.0.nodes.load(Relaxed),
            peak_nodes: self.0.peak_nodes.load(Relaxed),
        }
    }
}
