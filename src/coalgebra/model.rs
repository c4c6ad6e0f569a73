//! A model in JSON, read and checked, with the formulas to verify on it.

use indexmap::IndexSet;

use super::formulas;
use super::json::{Json, Read};
use super::logics::{self, KINDS, Logic, Names};
use crate::failure::Failure;
use crate::limits::Budget;
use crate::model::{Overrides, Stated};
use crate::syntax::{Diagnostic, Diagnostics, Source, Syntax};

/// A model that lists its states. They are numbered in the order given.
pub struct JsonModel {
    /// The names of the states.
    pub(super) states: Vec<String>,
    pub(super) initial: Vec<u32>,
    pub(super) kind: String,
    pub(super) agents: Vec<String>,
    pub(super) logic: Box<dyn Logic>,
    /// The labels.
    pub(super) atoms: IndexSet<String>,
    /// By label, its states.
    pub(super) labelled: Vec<Vec<usize>>,
    /// Doubts about the formulas.
    pub warnings: Vec<Diagnostic>,
    /// The formulas, in the order given.
    pub formulas: Vec<Stated>,
}

impl JsonModel {
    /// Reads a model, with the formulas that `overrides` may put in place of its own.
    pub fn read(
        source: &Source,
        overrides: &Overrides,
        budget: &Budget,
    ) -> Result<JsonModel, Failure> {
        if !overrides.parameters.is_empty() {
            return Err(Diagnostic::error("a JSON model has no parameters for `-D` to set").into());
        } else if overrides.finals.is_some() {
            return Err(
                Diagnostic::error("a JSON model has no final states for `--final` to set").into()
            );
        }
        let file = Json::parse(source)?;
        let (mut model, [initial, states], own) = JsonModel::heading(&file)?;
        let states = states.entries("an entry for each state")?;
        let agents = model.agents.clone();
        let names = Names {
            states: states.iter().map(|(name, _)| &*name.text).zip(0..).collect(),
            agents: &agents,
        };
        model.initial = names.states(initial).map_err(|error| error.within("`initial`"))?;
        if model.initial.is_empty() {
            return Err(initial.error("no initial state").into());
        }
        for (name, state) in states {
            budget.check()?;
            model
                .add(state, &names)
                .map_err(|error| error.within(&format!("state `{}`", name.text)))?;
            model.states.push(name.text.to_string());
        }
        let own = Overrides::default().formulas(own);
        let Overrides { formulas, syntax, .. } =
            if overrides.formulas.is_some() { overrides } else { &own };
        (model.formulas, model.warnings) =
            model.read_formulas(formulas.as_deref().unwrap_or_default(), *syntax)?;
        Ok(model)
    }

    /// Reads formulas for this model, and gives them with their warnings.
    pub fn read_formulas(
        &self,
        texts: &[Source],
        syntax: Syntax,
    ) -> Result<(Vec<Stated>, Vec<Diagnostic>), Diagnostics> {
        let JsonModel { kind, logic, agents, .. } = self;
        let atoms = &mut self.atoms.clone();
        formulas::read(formulas::Vocabulary { kind, logic: &**logic, agents, atoms }, texts, syntax)
    }

    /// The number of states.
    pub fn size(&self) -> usize {
        self.states.len()
    }

    /// The model without its states; the values of `initial` and `states`; and its formulas.
    fn heading<'j, 'a>(file: &'j Json<'a>) -> Read<(JsonModel, [&'j Json<'a>; 2], Vec<String>)> {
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
        let model = JsonModel {
            states: Vec::new(),
            initial: Vec::new(),
            kind: kind.to_owned(),
            agents: names.into_iter().collect(),
            logic,
            atoms: IndexSet::new(),
            labelled: Vec::new(),
            warnings: Vec::new(),
            formulas: Vec::new(),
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
