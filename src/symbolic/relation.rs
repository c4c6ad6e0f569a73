//! A relation that finds its own best way to be applied.
//!
//! No one partition suits all models, and building a good one may cost more than a small job is
//! worth. So a relation starts in one piece if a sweep soon gives that, and else with a plan that
//! is cheap to make.
//!
//! Each time its work has grown by
//! a constant factor, it spends a share of that work on other plans, tries them on the set at
//! hand, and keeps the cheapest. Work is counted in steps, so every run makes the same choices.

use std::cell::{OnceCell, RefCell};

use super::plan::{Conjuncts, Plan};
use super::sweep::Sweep;
use super::tuning::Reviews;
use crate::bdd::{Bdd, Bit, Manager};
use crate::limits::Limited;

/// The factor by which the time between reviews grows.
const GROWTH: u64 = 3;

/// What a relation is made of.
#[derive(Clone, Default)]
pub struct Definition {
    pub conjuncts: Conjuncts,
    /// The bits to quantify that the sets do not mention.
    pub hidden: Vec<Bit>,
    /// The bits to quantify that they do.
    pub inputs: Vec<Bit>,
    /// For a backward step, which would else spend its time on unreachable states.
    pub care: Option<Care>,
    /// A finished sweep of the same conjuncts, if there is one.
    pub swept: Option<Sweep>,
}

/// Where a relation must be right.
#[derive(Clone)]
pub struct Care {
    /// Results matter only in these states,
    pub states: Bdd,
    /// and where all of these hold.
    pub moves: Vec<Bdd>,
}

#[derive(Clone)]
struct Choice {
    plan: Plan,
    /// The coarsest conjuncts so far.
    coarse: Conjuncts,
    /// The plan with the first conjuncts, or for a backward step the whole relation confined to
    /// where it matters, once that has been built.
    rival: Option<Plan>,
    sweep: Sweep,
    /// The plans of the last review.
    tried: Vec<Plan>,
    /// The steps that the winner of the last trial took.
    record: u64,
    /// The steps between the last review and the next, and how many of them are left.
    period: u64,
    left: u64,
}

/// The map from a set to its conjunction with a relation, with some bits quantified.
pub struct Relation {
    definition: Definition,
    reviews: Reviews,
    /// Nothing is built until the relation is first applied.
    planner: OnceCell<Planner>,
}

/// A relation in use.
struct Planner {
    definition: Definition,
    first: Choice,
    choice: RefCell<Choice>,
}

impl Definition {
    fn plan(&self, manager: &Manager, Conjuncts { guards, effects }: &Conjuncts) -> Plan {
        let quantified = [self.hidden.as_slice(), &self.inputs].concat();
        // Guards cut a set of present states down to the moves that it really has.
        let groups: [&[Bdd]; 2] =
            if self.care.is_some() { [effects, guards] } else { [guards, effects] };
        Plan::new(manager, &groups, &quantified)
    }
}

impl Relation {
    pub fn new(definition: Definition, reviews: Reviews) -> Relation {
        Relation { definition, reviews, planner: OnceCell::new() }
    }

    /// Drops all plans but the first, and the nodes that they hold.
    pub fn reset(&self) {
        if let Some(planner) = self.planner.get() {
            planner.choice.replace(planner.first.clone());
        }
    }

    /// The relation in one piece, if that has been made.
    pub fn whole(&self) -> Option<Conjuncts> {
        Some(self.planner.get()?.choice.borrow().coarse.clone()).filter(|coarse| coarse.len() == 1)
    }

    /// The sweep, if it has finished.
    pub fn swept(&self) -> Option<Sweep> {
        Some(self.planner.get()?.choice.borrow().sweep.clone()).filter(|all| all.whole().is_some())
    }

    pub fn apply(&self, set: &Bdd) -> Limited<Bdd> {
        if let Some(planner) = self.planner.get() {
            return planner.apply(set);
        }
        let planner = Planner::new(set.manager(), self.definition.clone(), self.reviews)?;
        self.planner.get_or_init(|| planner).apply(set)
    }
}

impl Planner {
    fn new(manager: &Manager, mut definition: Definition, reviews: Reviews) -> Limited<Planner> {
        let mut sweep = match definition.swept.take() {
            Some(sweep) => sweep,
            None => Sweep::new(manager, &definition.conjuncts, &definition.hidden)?,
        };
        sweep.advance(manager, reviews.first_review, reviews.sweep_allowance)?;
        definition.conjuncts = match sweep.whole() {
            Some(whole) => Conjuncts::from(whole),
            None => {
                definition.conjuncts.merged(manager, &definition.hidden, reviews.first_cluster)?
            }
        };
        let plan = definition.plan(manager, &definition.conjuncts);
        let first = Choice {
            coarse: definition.conjuncts.clone(),
            rival: definition.care.is_none().then(|| plan.clone()),
            plan,
            sweep,
            tried: Vec::new(),
            record: 0,
            period: reviews.first_review,
            left: reviews.first_review,
        };
        Ok(Planner { definition, choice: RefCell::new(first.clone()), first })
    }

    fn apply(&self, set: &Bdd) -> Limited<Bdd> {
        let (choice, manager) = (&mut *self.choice.borrow_mut(), set.manager());
        let start = manager.steps();
        if let Some(image) = choice.plan.apply(set, choice.left)? {
            choice.left = choice.left.saturating_sub(manager.steps() - start);
            return Ok(image);
        }
        loop {
            if let Some(image) = self.review(choice, set)? {
                return Ok(image);
            }
        }
    }

    /// The plans that `effort` can buy, the likeliest first.
    fn candidates(
        &self,
        manager: &Manager,
        choice: &mut Choice,
        effort: u64,
    ) -> Limited<Vec<Plan>> {
        let definition = &self.definition;
        let rival_leads = choice.rival.as_ref() == Some(&choice.plan) && choice.tried.len() > 1;
        if choice.coarse.len() > 1 {
            choice.sweep.advance(manager, effort, 0)?;
            choice.coarse =
                choice.sweep.whole().map_or_else(|| choice.coarse.clone(), Conjuncts::from);
        }
        if let Some(Care { states, moves }) = &definition.care
            && choice.rival.is_none()
        {
            let Conjuncts { guards, effects } =
                if choice.coarse.len() == 1 { &choice.coarse } else { &definition.conjuncts };
            let confine = Plan::new(manager, &[moves, guards, effects], &definition.hidden);
            // This is like exploring once more, so the work so far says what it may cost.
            let whole = confine
                .apply(states, (manager.steps() / 2).clamp(effort, effort.saturating_mul(16)))?;
            choice.rival = whole.map(|whole| Plan::new(manager, &[&[whole]], &definition.inputs));
        }
        if choice.coarse.len() > 1 {
            let effort = if rival_leads { effort / 2 } else { effort.saturating_mul(2) };
            let share = effort / choice.coarse.effects.len().max(1) as u64;
            choice.coarse = choice.coarse.merged(manager, &definition.hidden, share)?;
        }
        let mut plans = Vec::from_iter(choice.rival.clone());
        plans.push(definition.plan(manager, &choice.coarse));
        plans.extend(choice.sweep.parts().map(|parts| definition.plan(manager, &parts)));
        plans.push(choice.plan.clone());
        Ok((0..plans.len())
            .filter(|&i| !plans[..i].contains(&plans[i]))
            .map(|i| plans[i].clone())
            .collect())
    }

    /// Tries all plans on the set, and keeps the cheapest.
    fn review(&self, choice: &mut Choice, set: &Bdd) -> Limited<Option<Bdd>> {
        let (manager, mut least, mut image) = (set.manager(), choice.period, None);
        let plans = self.candidates(manager, choice, choice.period)?;
        choice.period = choice.period.saturating_mul(GROWTH);
        choice.left = choice.period;
        // There is nothing to learn from the same plans again, unless the sets have become harder.
        let usual = least.min(choice.record.saturating_mul(GROWTH));
        if plans.iter().all(|plan| choice.tried.contains(plan))
            && let Some(image) = choice.plan.apply(set, usual)?
        {
            return Ok(Some(image));
        }
        choice.tried = plans.clone();
        for plan in &plans {
            if plans.len() > 1 {
                manager.forget();
            }
            let start = manager.steps();
            if let Some(found) = plan.apply(set, least)?
                && (image.is_none() || manager.steps() - start < least)
            {
                least = manager.steps() - start;
                log::debug!("clusters of {:?} nodes take {least} steps", plan.sizes());
                (image, choice.plan) = (Some(found), plan.clone());
            }
        }
        choice.record = least;
        Ok(image)
    }
}
