//! What a logic must provide, and the names that it may refer to.

use rustc_hash::FxHashMap;

use crate::coalgebra::json::{Json, Read, Word};
use crate::coalgebra::step::Lifting;
use crate::query::Modality;

/// The transitions of one kind of model.
pub trait Logic: Send + Sync {
    /// Reads the `next` of one more state.
    fn add(&mut self, next: &Json, names: &Names) -> Read<()>;

    /// Whether a formula may use the modality.
    fn admits(&self, modality: &Modality) -> bool;

    /// How its modalities are written, for an error.
    fn spelling(&self) -> &'static str;

    /// Whether `A` and `E` have a meaning. If so, [`Logic::step`] takes `<>` for `EX`.
    fn has_paths(&self) -> bool {
        false
    }

    /// What an admitted diamond asks at a state.
    fn step(&self, state: usize, modality: &Modality) -> Lifting;
}

/// What the transitions may refer to.
pub struct Names<'a> {
    /// The number of each state.
    pub states: FxHashMap<&'a str, u32>,
    /// The agents, in order.
    pub agents: &'a [String],
}

impl Names<'_> {
    /// The state that a value names.
    pub fn state(&self, value: &Json) -> Read<u32> {
        const WHAT: &str = "the name of a state";
        let name = value.word(WHAT)?;
        let found = self.states.get(name).or_else(|| self.states.get(&*value.name(WHAT).ok()?));
        found.copied().ok_or_else(|| value.error(format!("unknown state `{name}`")))
    }

    /// The states that a list names.
    pub fn states(&self, list: &Json) -> Read<Vec<u32>> {
        list.list("states")?.iter().map(|value| self.state(value)).collect()
    }

    /// The state that a key of `object` names.
    pub fn key(&self, object: &Json, key: &Word) -> Read<u32> {
        let unknown = || object.error_at(key.span, format!("unknown state `{}`", key.text));
        self.states.get(&*key.text).copied().ok_or_else(unknown)
    }
}
