//! Hands one task at a time to all the runners of a verifier. The first answer counts.
//!
//! A task fails only if every runner fails at it or has left, and the next task starts afresh.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::session::Session;
use super::watch::{TICK, Watch};
use crate::failure::Failure;
use crate::limits::Budget;
use crate::stop::Exhausted;

/// A task that ends sooner than this is not worth another runner.
const HEAD_START: Duration = Duration::from_millis(10);

/// Works out an answer, and leaves it where the caller will look.
pub type Task = Arc<dyn Fn(&dyn Session) -> Result<(), Failure> + Send + Sync>;

#[derive(Default)]
struct Runner {
    /// Known once it has begun.
    budget: Option<Budget>,
    /// Why it has failed at the present task.
    failure: Option<Failure>,
    /// Why it takes no more tasks.
    left: Option<Failure>,
}

impl Runner {
    fn is_out(&self) -> bool {
        self.failure.is_some() || self.left.is_some()
    }
}

#[derive(Default)]
struct State {
    /// The task that has no answer yet, and when it was set.
    task: Option<(Task, Instant)>,
    /// How the last task ended, until the caller has heard.
    outcome: Option<Result<(), Failure>>,
    runners: Vec<Runner>,
    closed: bool,
    panicked: bool,
}

impl State {
    /// Ends the task, and calls off the runners that are still at it.
    fn end(&mut self) {
        self.task = None;
        for runner in &mut self.runners {
            runner.failure = None;
            runner.budget.iter().for_each(|budget| budget.call_off());
        }
    }
}

/// What a verifier shares with its runners.
#[derive(Default)]
pub struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

/// A runner has panicked.
pub struct Panicked;

impl Queue {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, state: MutexGuard<'a, State>, time: Duration) -> MutexGuard<'a, State> {
        self.changed.wait_timeout(state, time).unwrap_or_else(PoisonError::into_inner).0
    }

    /// A place for one more runner, which begins after those before it.
    pub fn lane(self: &Arc<Queue>) -> Lane {
        let runners = &mut self.lock().runners;
        runners.push(Runner::default());
        Lane { queue: self.clone(), place: runners.len() - 1 }
    }

    /// Has the task done, within the limits that `watch` keeps.
    pub fn perform(&self, task: Task, watch: &Watch) -> Result<Result<(), Failure>, Panicked> {
        let mut state = self.lock();
        state.task = Some((task, Instant::now()));
        self.changed.notify_all();
        let outcome = loop {
            if state.panicked {
                return Err(Panicked);
            } else if let Some(outcome) = state.outcome.take() {
                break outcome;
            } else if let Err(reason) = watch.look() {
                break Err(reason.into());
            } else if state.runners.iter().all(Runner::is_out) {
                let failures = state.runners.iter().filter_map(|runner| runner.failure.clone());
                let left = state.runners.iter().filter_map(|runner| runner.left.clone());
                break Err(failures.chain(left).next().unwrap_or(Exhausted::Interrupted.into()));
            }
            state = self.wait(state, TICK);
        };
        state.end();
        Ok(outcome)
    }

    /// Ends all runners, for good.
    pub fn close(&self, reason: Exhausted) {
        let mut state = self.lock();
        state.closed = true;
        for runner in &mut state.runners {
            runner.budget.iter().for_each(|budget| budget.stop(reason.clone()));
            runner.left = Some(reason.clone().into());
        }
        self.changed.notify_all();
    }
}

/// One runner's side of the queue. To drop it is to leave.
pub struct Lane {
    queue: Arc<Queue>,
    place: usize,
}

impl Lane {
    /// Waits until this runner is wanted: when a task takes long, or those before it are out.
    /// Tells whether it ever is. From then on the queue can stop `budget`.
    pub fn is_wanted(&self, budget: &Budget) -> bool {
        let (mut state, patience) = (self.queue.lock(), HEAD_START * self.place as u32);
        while !state.closed && !state.runners[..self.place].iter().all(Runner::is_out) {
            let waited = state.task.as_ref().map(|(_, since)| since.elapsed());
            match waited.map(|waited| patience.saturating_sub(waited)) {
                Some(Duration::ZERO) => break,
                left => state = self.queue.wait(state, left.unwrap_or(Duration::MAX)),
            }
        }
        state.runners[self.place].budget = Some(budget.clone());
        !state.closed
    }

    /// Does one task after another, until the queue is closed or this runner is stopped.
    pub fn serve(&self, session: &dyn Session, budget: &Budget) -> Result<(), Failure> {
        let mut state = self.queue.lock();
        while !state.closed {
            let task = state.task.as_ref().filter(|_| !state.runners[self.place].is_out());
            let Some(task) = task.map(|(task, _)| task.clone()) else {
                state = self.queue.wait(state, Duration::MAX);
                continue;
            };
            budget.begin_task();
            drop(state);
            let outcome = task(session);
            state = self.queue.lock();
            budget.end_task();
            if state.task.as_ref().is_some_and(|(present, _)| Arc::ptr_eq(present, &task)) {
                match outcome {
                    // Another runner may have more luck, unless the fault is not this one's.
                    Err(Failure::Exhausted(reason))
                        if !matches!(reason, Exhausted::Translator(_)) =>
                    {
                        state.runners[self.place].failure = Some(reason.into());
                    }
                    outcome => {
                        state.outcome = Some(outcome);
                        state.end();
                    }
                }
                self.queue.changed.notify_all();
            }
            budget.check()?;
        }
        Ok(())
    }

    /// Leaves the race. A fault in the input is one for every runner.
    pub fn leave(&self, failure: &Failure) {
        let runners = &mut self.queue.lock().runners;
        let is_input = matches!(failure, Failure::Input(_));
        let all = runners.iter_mut().enumerate();
        for (_, runner) in all.filter(|(place, _)| is_input || *place == self.place) {
            runner.left.get_or_insert_with(|| failure.clone());
        }
    }
}

impl Drop for Lane {
    fn drop(&mut self) {
        // A runner that has given no other reason never got a thread.
        self.leave(&Exhausted::Memory.into());
        self.queue.lock().panicked |= std::thread::panicking();
        self.queue.changed.notify_all();
    }
}
