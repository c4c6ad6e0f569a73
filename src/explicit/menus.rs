//! What each agent may do in a state. States that agree on this share a menu.
//!
//! A menu is a mask with a bit for each action of each agent, and then one for each agent that is
//! idle: what it does there has no effect. Steps are listed with an idle agent's first action only.

use std::ops::Range;

use super::table::Table;
use crate::limits::Limited;
use crate::model::{ActionId, System};
use crate::stop::Oversize;

/// One agent's part in a menu.
#[derive(Clone, Copy)]
pub struct Options {
    /// How many actions it may take; 1 if it has no actions at all.
    pub enabled: u32,
    /// How many of them have their steps listed.
    pub listed: u32,
}

/// The menus met so far, numbered. Those with equal [`Options`] have one shape.
pub struct Menus {
    /// Where each agent's bits begin, and where the last one's end.
    firsts: Vec<usize>,
    /// The words in a mask.
    pub words: usize,
    masks: Table,
    shapes: Table,
    /// By menu.
    shape_of: Vec<u32>,
    most_joint_actions: usize,
}

/// The positions of the set bits among `bits`, counted from the first of those.
fn ones(mask: &[u64], bits: Range<usize>) -> impl Iterator<Item = u32> {
    let mut at = bits.start;
    std::iter::from_fn(move || {
        while at < bits.end && mask[at / 64] >> (at % 64) == 0 {
            at = (at / 64 + 1) * 64;
        }
        at += mask.get(at / 64)?.unbounded_shr(at as u32 % 64).trailing_zeros() as usize + 1;
        (at <= bits.end).then(|| (at - 1 - bits.start) as u32)
    })
}

impl Menus {
    pub fn new(system: &System, most_joint_actions: usize) -> Menus {
        let (mut firsts, agents) = (vec![0], system.agents.len());
        for agent in &system.agents {
            firsts.push(firsts[firsts.len() - 1] + agent.actions.len());
        }
        let words = (firsts[agents] + agents).div_ceil(64).max(1);
        let (masks, shapes) = (Table::new(words), Table::new(agents.max(1)));
        Menus { firsts, words, masks, shapes, shape_of: Vec::new(), most_joint_actions }
    }

    /// About the memory that they take.
    pub fn bytes(&self) -> usize {
        self.masks.bytes() + self.shapes.bytes()
    }

    fn agents(&self) -> Range<usize> {
        0..self.firsts.len() - 1
    }

    /// The mask of these enabled actions, with no agent idle.
    pub fn mask(&self, enabled: &[Vec<Option<ActionId>>]) -> Vec<u64> {
        let mut mask = vec![0; self.words];
        for (own, first) in enabled.iter().zip(&self.firsts) {
            for bit in own.iter().flatten().map(|action| first + action.0 as usize) {
                mask[bit / 64] |= 1 << (bit % 64);
            }
        }
        mask
    }

    /// Appends the number of the menu that each of `masks` is.
    pub fn intern(&mut self, masks: &[u64], numbers: &mut Vec<u32>) -> Limited<()> {
        self.masks.intern(masks, numbers);
        let mut shapes = Vec::new();
        for menu in self.shape_of.len()..self.masks.count() {
            let mut size = 1usize;
            for agent in self.agents() {
                let (mask, idle) = (self.masks.key(menu), self.firsts[self.agents().end] + agent);
                let enabled = self.actions(menu as u32, agent).count();
                let is_idle = mask[idle / 64] >> (idle % 64) & 1 != 0;
                let listed = if is_idle { enabled.min(1) } else { enabled };
                shapes.push((enabled as u64) << 32 | listed as u64);
                size = size.saturating_mul(enabled);
            }
            shapes.extend(self.agents().is_empty().then_some(0));
            if size > self.most_joint_actions {
                return Err(Oversize::JointActions(self.most_joint_actions).into());
            }
        }
        self.shapes.intern(&shapes, &mut self.shape_of);
        Ok(())
    }

    /// What the agent may do, ascending; just `None` if it has no actions at all.
    pub fn actions(&self, menu: u32, agent: usize) -> impl Iterator<Item = Option<ActionId>> {
        let bits = self.firsts[agent]..self.firsts[agent + 1];
        let nothing = bits.is_empty().then_some(None);
        ones(self.masks.key(menu as usize), bits).map(|own| Some(ActionId(own))).chain(nothing)
    }

    /// The same for all agents.
    pub fn enabled(&self, menu: u32) -> Vec<Vec<Option<ActionId>>> {
        self.agents().map(|agent| self.actions(menu, agent).collect()).collect()
    }

    /// The number of a menu's shape.
    #[inline]
    pub fn shape(&self, menu: u32) -> usize {
        self.shape_of[menu as usize] as usize
    }

    /// The numbers of all shapes.
    pub fn shapes(&self) -> Range<usize> {
        0..self.shapes.count()
    }

    pub fn options(&self, shape: usize, agent: usize) -> Options {
        let word = self.shapes.key(shape)[agent];
        Options { enabled: (word >> 32) as u32, listed: word as u32 }
    }

    /// For each agent, last first: its options, and how far apart the steps of its actions lie.
    pub fn strides(&self, shape: usize) -> impl Iterator<Item = (usize, Options, u32)> {
        self.agents().rev().scan(1u32, move |size, agent| {
            let options = self.options(shape, agent);
            let stride = if options.listed > 1 { *size } else { 0 };
            *size = size.wrapping_mul(options.listed);
            Some((agent, options, stride))
        })
    }

    /// Whether some agent has nothing that it may do.
    pub fn is_stuck(&self, shape: usize) -> bool {
        self.agents().any(|agent| self.options(shape, agent).enabled == 0)
    }
}
