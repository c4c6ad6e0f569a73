//! State formulas without an ISPL model: their atoms are whatever names they use.

use indexmap::IndexSet;

use super::formulas::Resolver;
use super::names::Names;
use super::report::Report;
use crate::logic::{AgentId, Property};
use crate::syntax::formula::Tree;
use crate::syntax::{Diagnostic, Diagnostics, Source};

/// Resolves a formula over these agents, and gives it with its warnings. New atoms join `atoms`,
/// of which the first `declared` are the labels of a model.
pub fn free_property(
    source: &Source,
    tree: &Tree,
    agents: &[String],
    atoms: &mut IndexSet<String>,
    declared: usize,
) -> Result<(Property, Vec<Diagnostic>), Diagnostics> {
    let agents = agents.iter().zip(0..).map(|(name, id)| (name.as_str(), AgentId(id))).collect();
    let (names, mut report) = (Names { agents, ..Names::default() }, Report::default());
    let resolver = Resolver::new(source, &names, &[], &mut report).with_free_atoms(atoms, declared);
    let property = resolver.property(tree, false);
    report.check()?;
    let property = property.map_err(|_| Diagnostic::error("cannot read the formula"))?;
    Ok((property, report.into_warnings()))
}
