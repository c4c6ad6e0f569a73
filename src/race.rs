//! Several entrants on one job, when it cannot be told beforehand which is the quickest.

use std::sync::{Mutex, PoisonError};

use crate::limits::Budget;
use crate::memory;
use crate::stop::Exhausted;

/// Runs `job` for `first` on this thread, and for each of `others` on its own. The first to succeed
/// stops the rest. If all fail, `first` says why. An entrant that gets no thread is dropped.
pub fn race<R: Send, T: Send, E>(
    (first, others): (R, Vec<R>),
    budget: &Budget,
    job: impl Fn(R, &Budget) -> Result<T, E> + Sync,
) -> Result<T, E> {
    let (budgets, winner) = (budget.share(1 + others.len()), Mutex::new(None));
    let run = |entrant, own: &Budget| {
        let outcome = job(entrant, own);
        own.hold(0);
        winner.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(outcome?);
        budgets.iter().for_each(|budget| budget.stop(Exhausted::Interrupted));
        Ok(())
    };
    let outcome = std::thread::scope(|scope| {
        for (entrant, own) in others.into_iter().zip(&budgets[1..]) {
            let thread = std::thread::Builder::new().stack_size(memory::stack_bytes());
            if let Err(error) = thread.spawn_scoped(scope, || run(entrant, own).is_ok()) {
                log::info!("an entrant stays out of the race, since it has no thread: {error}");
            }
        }
        run(first, &budgets[0])
    });
    match (winner.into_inner().unwrap_or_else(PoisonError::into_inner), outcome) {
        (Some(result), _) => Ok(result),
        (None, Err(error)) => Err(error),
        (None, Ok(())) => unreachable!("whoever succeeds leaves a result"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stuck_entrant_is_overtaken_and_stopped() {
        let outcome = race((true, vec![false]), &Budget::default(), |stuck, budget| {
            while stuck && budget.check().is_ok() {
                std::thread::yield_now();
            }
            budget.check().map(|()| stuck)
        });
        assert_eq!(outcome, Ok(false));
    }

    #[test]
    fn a_failure_counts_only_if_all_fail() {
        let run = |first, other| race((first, vec![other]), &Budget::default(), |own, _| own);
        assert_eq!(run(Err("first"), Ok(2)), Ok(2));
        assert_eq!(run(Err("first"), Err("other")), Err("first"));
    }
}
