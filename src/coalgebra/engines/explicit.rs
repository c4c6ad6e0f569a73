//! Global evaluation on bit sets. A step looks only at the predecessors of what has changed.

use rustc_hash::FxHashMap;

use super::Instance;
use crate::digraph::Graph;
use crate::explicit::States;
use crate::games::{Modal, Set, evaluate};
use crate::limits::Limited;
use crate::logic::PropositionId;
use crate::query::Modality;

struct Global<'a> {
    instance: &'a Instance<'a>,
    /// By modality, the arcs reversed.
    backward: FxHashMap<&'a Modality, Graph>,
}

impl Modal<States> for Global<'_> {
    fn states(&self) -> States {
        States::such_that(self.instance.size(), |_| true)
    }

    fn atom(&self, atom: PropositionId) -> Limited<States> {
        Ok(self.instance.atoms[atom.0 as usize].clone())
    }

    fn diamond(
        &self,
        modality: &Modality,
        target: &States,
        among: &States,
        last: Option<&(States, States)>,
    ) -> Limited<States> {
        self.instance.budget.iterate()?;
        let (size, steps) = (self.instance.size(), self.instance.steps(modality));
        let passing = |states: &States| {
            let passes = |&state: &usize| {
                let step = steps(state);
                step.test.passes(&step.successors, |next| target.contains(next))
            };
            States::of(size, states.iter().filter(passes))
        };
        let Some((before, answer)) = last else { return Ok(passing(among)) };
        let (gained, lost) = (target.minus(before)?, before.minus(target)?);
        if among.count() <= gained.count() + lost.count() {
            return Ok(passing(among));
        }
        // A state can change only with a successor, and only in the same direction.
        let backward = &self.backward[modality];
        let near = |changed: &States| {
            let arcs = changed.iter().flat_map(|state| backward.successors(state as u32));
            States::of(size, arcs.map(|&state| state as usize))
        };
        let doubtful = near(&gained).and(among)?.minus(answer)?.or(&near(&lost).and(answer)?)?;
        answer.minus(&doubtful)?.or(&passing(&doubtful))
    }
}

/// All states that satisfy the formula.
pub fn answer(instance: &Instance) -> Limited<States> {
    let mut backward = FxHashMap::default();
    for &modality in instance.steps.keys() {
        let (steps, mut arcs) = (instance.steps(modality), Vec::new());
        for state in 0..instance.size() {
            instance.budget.check()?;
            arcs.extend(steps(state).successors.iter().map(|&next| (next, state as u32)));
        }
        backward.insert(modality, Graph::new(instance.size(), arcs.iter().copied()));
    }
    instance.budget.hold(instance.size());
    evaluate(instance.closure, &Global { instance, backward }, instance.budget)
}
