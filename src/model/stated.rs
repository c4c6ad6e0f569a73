//! A formula as a user has stated it.

use std::sync::Arc;

use crate::logic::Property;
use crate::syntax::formula::Tree;
use crate::syntax::{Diagnostic, Source, Span, spelling};

/// A formula to verify, with what its text says beyond its tree.
#[derive(Clone, Debug)]
pub struct Stated {
    /// The formula.
    pub property: Arc<Property>,
    /// Where it is written.
    pub place: (Source, Span),
    /// Its bounds as they are written, parameters and all.
    pub bound_spellings: Vec<String>,
    /// The error that it is on finite traces, where `X` beside `X[!]` is ambiguous.
    pub finite_error: Option<Diagnostic>,
}

impl Stated {
    /// The property that `tree` has been resolved to.
    pub fn new(property: Property, source: &Source, tree: &Tree) -> Stated {
        Stated {
            property: Arc::new(property),
            place: (source.clone(), tree[tree.root].span),
            bound_spellings: tree.bounds.spellings(source),
            finite_error: spelling::ambiguous_next(source, tree),
        }
    }
}
