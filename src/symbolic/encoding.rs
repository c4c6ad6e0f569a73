//! A model's relation and its reachable states.
//!
//! Those are `mu Z. initial or Image(Z)`, found breadth first: each round takes the image of the
//! last frontier alone (Burch, Clarke, McMillan, Dill and Hwang 1992).

use super::encode::Encoder;
use super::layout::Layout;
use super::plan::Conjuncts;
use super::relation::{Definition, Relation};
use super::transitions::Transitions;
use super::tuning::{OrderHeuristic, Tuning};
use crate::bdd::{Bdd, Bit, BitSet, Manager};
use crate::limits::{Limited, Phase};
use crate::model::{System, VarId};

/// A model as BDDs.
pub struct Encoding<'a> {
    pub(super) manager: Manager,
    pub(super) system: &'a System,
    pub(super) tuning: Tuning,
    pub(super) layout: Layout,
    pub(super) transitions: Transitions,
    pub(super) forward: Relation,
    /// The next bits of the variables that change.
    pub(super) primed: BitSet,
    pub(super) initial: Bdd,
    pub(super) reachable: Bdd,
    pub(super) deadlocks: Bdd,
}

impl<'a> Encoding<'a> {
    /// Encodes the model and finds its reachable states.
    pub fn new(manager: Manager, system: &'a System, tuning: Tuning) -> Limited<Encoding<'a>> {
        let heuristic = tuning.order;
        manager.set_thresholds(tuning.kernel);
        manager.enter(Phase::Encoding);
        let layout = Layout::new(&manager, system, heuristic);
        let mut encoder = Encoder::new(&manager, system, &layout);
        let mut initial = vec![encoder.condition(system.initial)?];
        for (variable, bits) in (0..).map(VarId).zip(layout.variables()) {
            initial.push(encoder.valid(variable, bits)?);
        }
        let initial = manager.all(initial)?;
        let mut transitions = Transitions::new(&mut encoder)?;
        drop(encoder);
        // What the initial states say about variables that never change is an invariant.
        transitions.simplify(&initial.exists(&manager.set(transitions.changing.clone()))?)?;
        log::info!(
            "{heuristic:?} order: encoded the model in {} state bits",
            layout.variables().concat().len()
        );
        let forward = Definition {
            conjuncts: Conjuncts {
                guards: transitions.protocols.clone(),
                effects: transitions.updates.clone(),
            },
            hidden: layout.actions().concat(),
            inputs: transitions.changing.clone(),
            care: None,
        };
        let mut model = Encoding {
            forward: Relation::new(&manager, forward, tuning.reviews)?,
            primed: manager.set(transitions.changing.iter().map(|bit| bit.next())),
            reachable: initial.clone(),
            deadlocks: manager.constant(false),
            tuning,
            manager,
            system,
            layout,
            transitions,
            initial,
        };
        model.explore(heuristic)?;
        model.transitions.simplify(&model.reachable)?;
        for agent in 0..system.agents.len() {
            model.deadlocks = model.deadlocks.or(&model.stuck(agent)?)?;
        }
        Ok(model)
    }

    /// The successors of some states.
    pub(super) fn image(&self, states: &Bdd) -> Limited<Bdd> {
        self.manager.iterate()?;
        let moving =
            self.transitions.alive.iter().try_fold(states.clone(), |set, alive| set.and(alive))?;
        self.forward.apply(&moving)?.to_current(&self.primed)
    }

    /// Finds the reachable states, breadth first.
    fn explore(&mut self, heuristic: OrderHeuristic) -> Limited<()> {
        self.manager.enter(Phase::Exploring);
        let (mut frontier, mut depth) = (self.initial.clone(), 0);
        let (mut sift_above, mut look_at) = (self.tuning.first_sifting, 0);
        while !frontier.is_false() {
            frontier = self.image(&frontier)?.and_not(&self.reachable)?;
            self.reachable = self.reachable.or(&frontier)?;
            depth += 1;
            log::trace!("depth {depth}: a frontier of {} nodes", frontier.size());
            if heuristic == OrderHeuristic::Local && self.manager.steps() > look_at {
                look_at = self.manager.steps() / 4 * 5;
                let size = frontier.size();
                if size > sift_above {
                    // Without its large clusters, the store is cheap to sift, and the sets decide.
                    self.forward.reset();
                    self.manager.sift();
                    sift_above = (frontier.size() * 3).max(size * 3 / 2);
                }
            }
        }
        let (nodes, steps) = (|| self.reachable.size(), self.manager.steps());
        log::info!(
            "{heuristic:?} order: reachable states of depth {depth} in {} nodes, after {steps} steps",
            nodes()
        );
        Ok(())
    }

    /// The reachable states in which the agent has no action.
    pub(super) fn stuck(&self, agent: usize) -> Limited<Bdd> {
        self.reachable.and_not(&self.transitions.alive[agent])
    }

    pub(super) fn state_bits(&self) -> Vec<Bit> {
        self.layout.variables().concat()
    }
}
