//! A model in step with automata.
//!
//! The automata read the state that a step leaves, so their step does not depend on the move.
//! A step of the product is thus the model's, with the automata's bits left alone, and then theirs.

use std::rc::Rc;

use super::arena::SymbolicArena;
use super::concrete::spelling;
use super::encoding::Encoding;
use super::monitor::{Monitor, Registers, Spares};
use super::states::States;
use crate::automata::Objective;
use crate::bdd::{Bdd, BitSet};
use crate::games::{Arena, Colouring, Cooperation, Cost, Player, Priced, Product, Set, Solver};
use crate::limits::Limited;

/// From this delay on, it pays to find out which states each time can have.
const LONG_DELAY: u64 = 4;

/// Where the letters come from.
enum Letters {
    Model(Rc<SymbolicArena>),
    /// This player sets these bits freely, one for each atom.
    Free(Player, BitSet),
}

pub struct SymbolicProduct<'a> {
    model: &'a Encoding<'a>,
    objective: &'a Objective,
    atoms: usize,
    registers: Registers,
    monitor: Monitor,
    letters: Letters,
    states: Bdd,
}

impl<'a> SymbolicProduct<'a> {
    pub fn new(
        (model, spares): (&'a Encoding<'a>, &Spares),
        step: Rc<SymbolicArena>,
        objective: &'a Objective,
        atoms: &[States],
        focus: Option<&States>,
    ) -> Limited<SymbolicProduct<'a>> {
        let atoms = atoms.iter().map(|atom| atom.loose().restrict(&model.reachable));
        let atoms: Vec<Bdd> = atoms.collect::<Limited<_>>()?;
        let registers = Registers::new(&model.manager, spares, objective, &atoms);
        let monitor =
            Monitor::new(&model.manager, &registers, objective, &atoms, model.tuning.reviews)?;
        let visited = match focus {
            Some(focus) if registers.horizon >= LONG_DELAY => {
                registers.timeline(model, &focus.exact)?
            }
            _ => model.reachable.clone(),
        };
        let (states, letters) = (monitor.valid.and(&visited)?, Letters::Model(step));
        Ok(SymbolicProduct {
            model,
            objective,
            atoms: atoms.len(),
            registers,
            monitor,
            letters,
            states,
        })
    }
}

impl Arena for SymbolicProduct<'_> {
    type Set = Bdd;

    fn states(&self) -> Bdd {
        self.states.clone()
    }

    fn controllable_predecessors(
        &self,
        player: Player,
        target: &Bdd,
        fresh: Option<&Bdd>,
        among: &Bdd,
    ) -> Limited<Bdd> {
        let moved = match (&self.letters, player) {
            (Letters::Model(step), _) => step.forced(player, target, fresh)?,
            (Letters::Free(chooser, bits), _) if *chooser == player => target.exists(bits)?,
            (Letters::Free(_, bits), _) => !(!target).exists(bits)?,
        };
        match player {
            Player::Even => self.monitor.before(&moved)?.and(among),
            Player::Odd => among.and_not(&self.monitor.before(&!moved)?),
        }
    }
}

impl Cooperation for SymbolicProduct<'_> {
    fn allow(&self, keep: &Bdd, target: &Bdd) -> Limited<Bdd> {
        let Letters::Model(step) = &self.letters else { return Ok(keep.emptied()) };
        let moved = step.allowed(keep, target)?;
        self.monitor.before(&moved)?.and(&self.states)
    }
}

impl Priced for SymbolicProduct<'_> {
    fn offers(&self, target: &Bdd, meeting: Option<&Bdd>) -> Limited<Vec<(Cost, Bdd)>> {
        let Letters::Model(step) = &self.letters else { return Ok(Vec::new()) };
        step.offered(target, meeting, |moved| self.monitor.before(&moved)?.and(&self.states))
    }
}

impl Product for SymbolicProduct<'_> {
    type Base = States;

    fn lift(&self, states: &States) -> Limited<Bdd> {
        states.exact.and(&self.states)
    }

    fn starts(&self, states: &States) -> Limited<Bdd> {
        states.exact.and(&self.monitor.start)
    }

    fn started(&self, states: &Bdd) -> Limited<States> {
        Ok(states.restrict(&self.monitor.start)?.into())
    }

    fn contains(&self, states: &Bdd, state: &[u64], memory: &[u32]) -> bool {
        states.evaluate(
            spelling(self.model.layout.variables(), state.iter().copied())
                .chain(self.registers.spelling(memory)),
        )
    }

    fn slice(&self, states: &Bdd, memory: &[u32]) -> Limited<States> {
        Ok(states.restrict(&states.manager().cube(self.registers.spelling(memory))?)?.into())
    }

    fn colouring(&self, part: usize) -> Limited<Colouring<Bdd>> {
        let classes = self.monitor.colourings[part].iter();
        classes.map(|(priority, states)| Ok((*priority, states.and(&self.states)?))).collect()
    }

    fn accepts_freely(&self, chooser: Player, solver: Solver) -> Limited<Bdd> {
        let manager = self.states.manager();
        let bits = manager.insert_bits(&self.registers.readers(self.objective, self.atoms));
        let atoms: Vec<Bdd> = bits.iter().map(|&bit| manager.bit(bit)).collect::<Limited<_>>()?;
        let monitor = Monitor::new(
            manager,
            &self.registers,
            self.objective,
            &atoms,
            self.model.tuning.reviews,
        )?;
        let (bits, states) = (manager.set(bits), monitor.valid.clone());
        let (letters, registers) = (Letters::Free(chooser, bits.clone()), self.registers.clone());
        let free = SymbolicProduct { monitor, letters, states, registers, ..*self };
        let nothing = manager.constant(false);
        let won = solver.solve(&free, &free.acceptance(self.objective)?, [&nothing; 2])?;
        let next =
            if chooser == Player::Even { won.exists(&bits)? } else { !(!won).exists(&bits)? };
        self.monitor.before(&next)?.and(&self.states)
    }
}
