//! What the readers share: their errors, and matching the atoms of a text.

use crate::stop::Stop;

/// Why a text gave no automaton.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// It is not what was asked for; the message says how.
    #[error("{0}")]
    Invalid(String),
    /// The job was stopped, or the automaton is too large.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Fails with [`Flaw::Invalid`].
pub fn invalid<T>(message: impl Into<String>) -> Result<T, Flaw> {
    Err(Flaw::Invalid(message.into()))
}

/// The start of a text that may be of any length, for a message.
pub fn excerpt(text: &str) -> String {
    const MOST_BYTES: usize = 200;
    let shown = &text[..text.floor_char_boundary(MOST_BYTES)];
    format!("`{shown}{}`", if shown.len() < text.len() { "..." } else { "" })
}

/// The level of each of the atoms that a text `listed`: its place among the `known` names.
pub fn levels<'t>(
    listed: impl Iterator<Item = &'t str>,
    known: &[String],
) -> Result<Vec<u32>, Flaw> {
    let mut unused: rustc_hash::FxHashMap<&str, u32> =
        known.iter().map(String::as_str).zip(0..).collect();
    let level = |name| match unused.remove(name) {
        Some(level) => Ok(level),
        None => invalid(format!("the atom {} is unknown or listed twice", excerpt(name))),
    };
    listed.map(level).collect()
}
