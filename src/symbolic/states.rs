//! Sets of reachable states that remember a short description.
//!
//! A proposition reads a few variables, but its reachable states mention them all. The description
//! keeps the first form for as long as it stays small, so that a step can tell what it may ignore.

use std::hash::{Hash, Hasher};

use crate::bdd::Bdd;
use crate::games::Set;
use crate::limits::Limited;

/// A description that takes more steps than this to update is forgotten.
const DESCRIPTION_EFFORT: u64 = 1_000;

/// Some reachable states.
#[derive(Clone)]
pub struct States {
    pub(super) exact: Bdd,
    /// Holds in these states, and in no other reachable one.
    pub(super) description: Option<Bdd>,
}

impl From<Bdd> for States {
    fn from(exact: Bdd) -> States {
        States { description: exact.is_false().then(|| exact.clone()), exact }
    }
}

/// The conjunction, if both are there and it is cheap.
fn both(a: Option<Bdd>, b: Option<Bdd>) -> Limited<Option<Bdd>> {
    let (Some(a), Some(b)) = (a, b) else { return Ok(None) };
    a.try_and_exists(&b, &a.manager().set([]), DESCRIPTION_EFFORT)
}

impl States {
    /// A function that is right in all reachable states.
    pub(super) fn loose(&self) -> &Bdd {
        self.description.as_ref().unwrap_or(&self.exact)
    }

    /// Those of the states in which `condition` holds.
    pub(super) fn such_that(&self, condition: Bdd) -> Limited<States> {
        let exact = self.exact.and(&condition)?;
        Ok(States { exact, description: both(self.description.clone(), Some(condition))? })
    }

    fn complement_description(&self) -> Option<Bdd> {
        self.description.as_ref().map(|description| !description)
    }
}

impl Set for States {
    fn and(&self, other: &States) -> Limited<States> {
        let description = both(self.description.clone(), other.description.clone())?;
        Ok(States { exact: self.exact.and(&other.exact)?, description })
    }

    fn or(&self, other: &States) -> Limited<States> {
        let neither = both(self.complement_description(), other.complement_description())?;
        Ok(States { exact: self.exact.or(&other.exact)?, description: neither.map(|bdd| !bdd) })
    }

    fn minus(&self, other: &States) -> Limited<States> {
        let description = both(self.description.clone(), other.complement_description())?;
        Ok(States { exact: self.exact.and_not(&other.exact)?, description })
    }

    fn emptied(&self) -> States {
        self.exact.manager().constant(false).into()
    }

    fn is_empty(&self) -> bool {
        self.exact.is_false()
    }

    fn meets(&self, other: &States) -> Limited<bool> {
        self.exact.meets(&other.exact)
    }

    fn within(&self, other: &States) -> Limited<bool> {
        Ok(!self.exact.meets(&!&other.exact)?)
    }
}

impl PartialEq for States {
    fn eq(&self, other: &States) -> bool {
        self.exact == other.exact
    }
}

impl Eq for States {}

impl Hash for States {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.exact.hash(state);
    }
}
