//! A model in JSON, read and checked, with the formulas to verify on it.

use indexmap::IndexSet;

use super::formulas;
use super::json::{Json, Read};
use super::logics::{self, KINDS, Logic, Names};
use crate::check::Failure;
use crate::limits::Budget;
use crate::logic::Property;
use crate::syntax::{Diagnostic, Diagnostics, Source, Syntax};

/// A model that lists its states. They are numbered in the order given.
pub struct Listed {
    /// The names of the states.
    pub(super) states: Vec<String>,
    pub(super) initial: Vec<u32>,
    pub(super) kind: String,
    pub(super) agents: Vec<String>,
    pub(super) logic: Box<dyn Logic>,
    /// The labels, and after them the other atoms of the formulas.
    pub(super) atoms: IndexSet<String>,
    /// By label, its states.
    pub(super) labelled: Vec<Vec<usize>>,
    pub(super) warnings: Vec<Diagnostic>,
    /// The formulas, in the order given.
    pub properties: Vec<Property>,
}

fn bad(error: Diagnostic) -> Failure {
    Diagnostics::from(error).into()
}

impl Listed {
    /// Reads a model. If there are `formulas`, they replace its own.
    pub fn read(source: &Source, formulas: &[String], budget: &Budget) -> Result<Listed, Failure> {
        Listed::read_in(source, formulas, Syntax::Entente, budget)
    }

    /// Like [`Listed::read`], with the `formulas` in this syntax. The model's own never are.
    pub fn read_in(
        source: &Source,
        formulas: &[String],
        syntax: Syntax,
        budget: &Budget,
    ) -> Result<Listed, Failure> {
        let file = Json::parse(source).map_err(bad)?;
        let (mut model, [initial, states], own) = Listed::heading(&file).map_err(bad)?;
        let states = states.entries("an entry for each state").map_err(bad)?;
        let agents = model.agents.clone();
        let names = Names {
            states: states.iter().map(|(name, _)| &*name.text).zip(0..).collect(),
            agents: &agents,
        };
        model.initial = names.states(initial).map_err(|error| bad(error.within("`initial`")))?;
        if model.initial.is_empty() {
            return Err(bad(initial.error("no initial state")));
        }
        for (name, state) in states {
            budget.check()?;
            model
                .add(state, &names)
                .map_err(|error| bad(error.within(&format!("state `{}`", name.text))))?;
            model.states.push(name.text.to_string());
        }
        let (texts, syntax) =
            if formulas.is_empty() { (&*own, Syntax::Entente) } else { (formulas, syntax) };
        let vocabulary = formulas::Vocabulary {
            kind: &model.kind,
            logic: &*model.logic,
            agents: &agents,
            atoms: &mut model.atoms,
        };
        (model.properties, model.warnings) = formulas::read(vocabulary, texts, syntax)?;
        Ok(model)
    }

    /// The model without its states; the values of `initial` and `states`; and its formulas.
    fn heading<'j, 'a>(file: &'j Json<'a>) -> Read<(Listed, [&'j Json<'a>; 2], Vec<String>)> {
        let [version, kind, agents, initial, states, own] =
            file.fields(["version", "kind", "agents", "initial", "states", "formulas"])?;
        if let Some(version) = version
            && version.whole() != Some(1)
        {
            return Err(version.error("only version 1 of the format is known"));
        }
        let written = file.required(kind, "kind")?;
        let kind = written.word("the kind of the model")?;
        let logic = logics::of_kind(kind).ok_or_else(|| {
            written.error(format!("unknown kind `{kind}`")).note(format!("the kinds are {KINDS}"))
        })?;
        let mut names = IndexSet::new();
        if kind == "game" {
            for agent in file.required(agents, "agents")?.list("agents")? {
                let name = agent.name("the name of an agent")?;
                if !names.insert(name.to_string()) {
                    return Err(agent.error(format!("the agent `{name}` is listed twice")));
                }
            }
        } else if let Some(agents) = agents {
            return Err(agents.error("only a model of the kind `game` has agents"));
        }
        let own = own.map_or(Ok(&[][..]), |own| own.list("formulas"))?;
        let own = own.iter().map(|text| text.word("a formula").map(str::to_owned));
        let model = Listed {
            states: Vec::new(),
            initial: Vec::new(),
            kind: kind.to_owned(),
            agents: names.into_iter().collect(),
            logic,
            atoms: IndexSet::new(),
            labelled: Vec::new(),
            warnings: Vec::new(),
            properties: Vec::new(),
        };
        let parts = [file.required(initial, "initial")?, file.required(states, "states")?];
        Ok((model, parts, own.collect::<Read<_>>()?))
    }

    fn add(&mut self, state: &Json, names: &Names) -> Read<()> {
        let [labels, next] = state.fields(["labels", "next"])?;
        for label in labels.map_or(Ok(&[][..]), |labels| labels.list("labels"))? {
            let label = label.word("a label")?;
            let atom = self.atoms.get_index_of(label).unwrap_or_else(|| {
                self.labelled.push(Vec::new());
                self.atoms.insert_full(label.to_owned()).0
            });
            self.labelled[atom].push(self.states.len());
        }
        self.logic.add(state.required(next, "next")?, names)
    }
}
