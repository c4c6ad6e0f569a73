//! The menus of many states at once, and the joint actions of a menu.

use std::ops::Range;

use super::circuit::{Circuit, Literal};
use super::lanes::{LANES, Plane, WORDS, gather, slice};
use super::program::Program;
use crate::explicit::menus::Menus;
use crate::explicit::packing::Packing;
use crate::explicit::space::Space;
use crate::limits::Limited;

/// Joint actions are kept for other states with the same menu, up to about so many words.
const KEPT_WORDS: usize = 1 << 17;

/// Finds what the agents may do.
pub struct Protocols {
    pub program: Program,
    /// For each bit of a menu, where it is set.
    bits: Vec<Literal>,
    planes: Vec<Plane>,
    masks: Vec<u64>,
    /// The packed joint actions of some menus, and how many words have been dropped before them.
    joints: Vec<u64>,
    dropped: usize,
    /// By menu: where its joint actions are or were.
    places: Vec<Option<Range<usize>>>,
}

impl Protocols {
    pub fn new(circuit: &Circuit, bits: Vec<Literal>, menus: &Menus) -> Protocols {
        let program = Program::new(circuit, bits.iter().copied());
        let (masks, joints, dropped, places) = Default::default();
        let planes = vec![[0; WORDS]; 64 * menus.words];
        Protocols { program, bits, planes, masks, joints, dropped, places }
    }

    /// Gives a menu to the next states that have none.
    pub fn advance(&mut self, space: &mut Space) -> Limited<()> {
        let states = space.menu_of.len()..space.states.count().min(space.menu_of.len() + LANES);
        slice(space.states.keys(states.clone()), self.program.inputs(0..64 * space.packing.words));
        self.program.run();
        let outputs = self.bits.iter().copied().chain(std::iter::repeat(Literal::FALSE));
        for (plane, output) in self.planes.iter_mut().zip(outputs) {
            *plane = self.program.plane(output);
        }
        gather(&mut self.planes, states.len(), &mut self.masks);
        space.menus.intern(&self.masks, &mut space.menu_of)?;
        space.poll()
    }

    /// The joint actions whose steps are listed, packed, with the last agent's changing fastest.
    #[inline]
    pub fn joints(&mut self, menu: u32, menus: &Menus, actions: &Packing) -> &[u64] {
        let place = match self.places.get(menu as usize) {
            Some(Some(place)) if place.start >= self.dropped => place.clone(),
            _ => self.expand(menu, menus, actions),
        };
        &self.joints[place.start - self.dropped..place.end - self.dropped]
    }

    fn expand(&mut self, menu: u32, menus: &Menus, actions: &Packing) -> Range<usize> {
        if self.joints.len() > KEPT_WORDS {
            self.dropped += self.joints.len();
            self.joints.clear();
        }
        let (joints, shape) = (&mut self.joints, menus.shape(menu));
        let start = joints.len();
        joints.resize(start + if menus.is_stuck(shape) { 0 } else { actions.words }, 0);
        for (agent, &field) in actions.fields.iter().enumerate().rev() {
            let (size, listed) = (joints.len() - start, menus.options(shape, agent).listed);
            (1..listed).for_each(|_| joints.extend_from_within(start..start + size));
            let own = menus.actions(menu, agent).flatten();
            for (block, action) in joints[start..].chunks_mut(size.max(1)).zip(own) {
                for joint in block.chunks_exact_mut(actions.words) {
                    joint[field.word] |= u64::from(action.0) << field.shift;
                }
            }
        }
        let place = self.dropped + start..self.dropped + joints.len();
        self.places.resize(self.places.len().max(menu as usize + 1), None);
        self.places[menu as usize].insert(place).clone()
    }
}
