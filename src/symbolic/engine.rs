//! The reachable part of a model, as the checker sees it.

use std::cell::RefCell;
use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::arena::SymbolicArena;
use super::concrete::spelling;
use super::encode::Encoder;
use super::encoding::Encoding;
use super::monitor::Spares;
use super::product::SymbolicProduct;
use super::tuning::Tuning;
use crate::automata::Objective;
use crate::bdd::{Bdd, Manager};
use crate::games::{Control, Cost, Engine, Fault, Joint, Priced, Product, State};
use crate::limits::Limited;
use crate::model::{ConditionId, System, VarId};

/// The engine on BDDs.
pub struct Symbolic<'a> {
    model: Encoding<'a>,
    spares: Spares,
    steps: RefCell<FxHashMap<Control, Rc<SymbolicArena>>>,
}

impl<'a> Symbolic<'a> {
    /// Encodes the model and finds its reachable states.
    pub fn new(manager: Manager, system: &'a System, tuning: Tuning) -> Limited<Symbolic<'a>> {
        let (spares, steps) = Default::default();
        Ok(Symbolic { model: Encoding::new(manager, system, tuning)?, spares, steps })
    }

    fn step(&self, control: &Control) -> Limited<Rc<SymbolicArena>> {
        if let Some(step) = self.steps.borrow().get(control) {
            return Ok(step.clone());
        }
        let step = Rc::new(SymbolicArena::new(&self.model, control, &|other| self.step(other))?);
        self.steps.borrow_mut().insert(control.clone(), step.clone());
        Ok(step)
    }
}

impl Engine for Symbolic<'_> {
    type Set = Bdd;

    fn reachable(&self) -> Bdd {
        self.model.reachable.clone()
    }

    fn initial(&self) -> Bdd {
        self.model.initial.clone()
    }

    fn deadlocks(&self) -> Bdd {
        self.model.deadlocks.clone()
    }

    fn overflows(&self) -> Limited<bool> {
        self.model.can_overflow()
    }

    fn faults(&self, most: usize) -> Limited<Vec<Fault>> {
        self.model.find_faults(most)
    }

    fn satisfying(&self, condition: ConditionId) -> Limited<Bdd> {
        let mut encoder = Encoder::new(&self.model.manager, self.model.system, &self.model.layout);
        encoder.condition(condition)?.and(&self.model.reachable)
    }

    fn count(&self, states: &Bdd) -> BigUint {
        states.count(&self.model.manager.set(self.model.state_bits()))
    }

    fn indistinguishable(&self, visible: &[VarId], states: &Bdd) -> Limited<Bdd> {
        let variables = (0..).map(VarId).zip(self.model.layout.variables());
        let unseen = variables.filter(|(variable, _)| visible.binary_search(variable).is_err());
        let unseen = self.model.manager.set(unseen.flat_map(|(_, bits)| bits.iter().copied()));
        states.exists(&unseen)?.and(&self.model.reachable)
    }

    fn contains(&self, states: &Bdd, state: &[u64]) -> bool {
        states.evaluate(spelling(self.model.layout.variables(), state.iter().copied()))
    }

    fn singleton(&self, state: &[u64]) -> Limited<Bdd> {
        self.model.cube_of(state)
    }

    fn list(&self, states: &Bdd, most: usize) -> Limited<Vec<State>> {
        self.model.list(states, most)
    }

    fn moves(
        &self,
        state: &[u64],
        control: &Control,
        aim: Option<(&Cost, &Bdd)>,
        most: usize,
    ) -> Limited<Vec<Joint>> {
        let priced = |(cost, into)| -> Limited<_> {
            let paying = matches!(control, Control::Paying(_)).then(|| self.step(control));
            Ok((paying.transpose()?.map(|step| step.costing(cost)), into))
        };
        self.model.find_moves(state, control.members(), aim.map(priced).transpose()?, most)
    }

    fn replies(
        &self,
        state: &[u64],
        choice: &Joint,
        into: Option<&Bdd>,
        most: usize,
    ) -> Limited<Vec<(Joint, State)>> {
        self.model.find_replies(state, choice, into, most)
    }

    fn arena(&self, control: &Control) -> Limited<impl Priced<Set = Bdd>> {
        self.step(control)
    }

    fn product<'a>(
        &'a self,
        control: &Control,
        objective: &'a Objective,
        atoms: &[Bdd],
        focus: Option<&Bdd>,
    ) -> Limited<impl Product<Base = Bdd>> {
        SymbolicProduct::new(
            (&self.model, &self.spares),
            self.step(control)?,
            objective,
            atoms,
            focus,
        )
    }
}
