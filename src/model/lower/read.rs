//! Reads a whole model: parses it, and lowers its sections in order.

use super::formulas::Resolver;
use super::lowering::Extent;
use super::names::Names;
use super::pool::Pool;
use super::{Lowering, Report};
use crate::logic::Property;
use crate::model::{Ispl, Overrides, System};
use crate::syntax::file::File;
use crate::syntax::formula::Tree;
use crate::syntax::{self, Diagnostic, Diagnostics, Origin, Source, Span, spelling};

impl Ispl {
    /// Parses and checks a model.
    pub fn read(source: Source, overrides: &Overrides) -> Result<Ispl, Diagnostics> {
        std::thread::scope(|scope| {
            let reader = std::thread::Builder::new()
                .stack_size(crate::memory::stack_bytes())
                .spawn_scoped(scope, || read(&source, overrides))
                .map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
            reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

/// Reads a model, with what `overrides` puts in place of its own parts.
fn read(source: &Source, overrides: &Overrides) -> Result<Ispl, Diagnostics> {
    let mut errors = Vec::new();
    let file = syntax::parse_file(source, &mut errors);
    // With lines missing, checking names would only add errors that are not there.
    let complete = errors.is_empty();
    let file = file.unwrap_or_default();

    let parse_finals = |text| syntax::parse_finals(text).map(|file| (text, file));
    let finals = overrides.finals.as_ref().map(parse_finals).transpose()?;

    let mut report = Report::with_errors(errors);
    let in_file = |span: &Span| (source, Ok(*span));
    let fairness = parse_formulas(file.fairness.iter().map(in_file), Origin::IsplFile, &mut report);
    let properties = match &overrides.formulas {
        Some(given) => parse_formulas(
            given.iter().map(|text| (text, text.span())),
            Origin::ForIspl(overrides.syntax),
            &mut report,
        ),
        None => parse_formulas(file.formulas.iter().map(in_file), Origin::IsplFile, &mut report),
    };
    if !complete {
        report.check()?;
    }
    let lowering = Lowering {
        source,
        file: &file,
        names: Names::default(),
        pool: Pool::new(),
        report,
        agents: Vec::new(),
        variables: Vec::new(),
        propositions: Vec::new(),
        proposition_names: Vec::new(),
        groups: Vec::new(),
        proposition_extents: Vec::new(),
        extent: Extent::default(),
        depth: 0,
        too_deep: false,
    };
    lowering.run(&overrides.parameters, finals.as_ref(), &fairness, &properties)
}

fn parse_formulas<'a>(
    places: impl Iterator<Item = (&'a Source, Result<Span, Diagnostic>)>,
    origin: Origin,
    report: &mut Report,
) -> Vec<(&'a Source, Tree)> {
    let mut trees = Vec::new();
    for (source, span) in places {
        match span.and_then(|span| syntax::parse_formula(source, span, origin)) {
            Ok(tree) => trees.push((source, tree.for_a_model())),
            Err(error) => _ = report.error(error),
        }
    }
    trees
}

impl<'a> Lowering<'a> {
    fn run(
        mut self,
        settings: &[(String, i64)],
        other_finals: Option<&'a (&'a Source, File)>,
        fairness: &[(&Source, Tree)],
        properties: &[(&Source, Tree)],
    ) -> Result<Ispl, Diagnostics> {
        let file = self.file;
        self.declare_parameters(settings);
        self.declare_resources();
        let agents = self.declare_agents();
        if agents.is_empty() {
            self.report.check()?;
        }
        self.define_agents(&agents);
        self.declare_propositions();
        let initial = match file.initial {
            Some(initial) => self.guard(initial, None, false),
            None => {
                let error = Diagnostic::error("the model has no `InitStates` section");
                self.report.error(error.help("add `InitStates <condition>; end InitStates`"));
                Pool::FALSE
            }
        };
        let source = self.source;
        (self.source, self.file) =
            other_finals.map_or((source, file), |(source, file)| (source, file));
        let finals = self.file.finals.map(|finals| self.guard(finals, None, false));
        (self.source, self.file) = (source, file);
        self.declare_groups();
        let fairness = self.resolve(fairness, true);
        let place =
            |(source, tree): &(&Source, Tree)| (Source::clone(source), tree[tree.root].span);
        let places = properties.iter().map(place).collect();
        let bound_spellings =
            properties.iter().map(|(source, tree)| tree.bounds.spellings(source)).collect();
        let finite_errors = properties
            .iter()
            .map(|(source, tree)| spelling::ambiguous_next(source, tree))
            .collect();
        let properties = self.resolve(properties, false);

        self.report.check()?;
        let system = System {
            agents: self.agents,
            variables: self.variables,
            expressions: self.pool.finish(),
            propositions: self.propositions,
            proposition_names: self.proposition_names,
            initial,
            initial_span: file.initial.map(|initial| file.span(initial)).unwrap_or_default(),
            finals,
            resources: self.names.resource_count(),
            fairness: fairness.into_iter().map(|constraint| constraint.formula).collect(),
        };
        let warnings = self.report.into_warnings();
        Ok(Ispl {
            system,
            properties,
            places,
            bound_spellings,
            finite_errors,
            warnings,
            source: self.source.clone(),
        })
    }

    fn resolve(&mut self, trees: &[(&Source, Tree)], in_fairness: bool) -> Vec<Property> {
        let resolve = |(source, tree): &(&Source, Tree)| {
            let resolver = Resolver::new(source, &self.names, &self.groups, &mut self.report);
            resolver.property(tree, in_fairness).ok()
        };
        trees.iter().filter_map(resolve).collect()
    }
}
