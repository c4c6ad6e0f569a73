//! From a question to its game, and from a won game to a model.

use super::game::Game;
use super::model::{self, Model};
use super::question::Question;
use super::shape::Shape;
use super::step::Rule;
use crate::bdd::Manager;
use crate::limits::{Budget, Limited};
use crate::query::closure::Closure;

/// What was found.
pub struct Answer {
    /// Whether some state of some model gives the formula the verdict that is sought.
    pub exists: bool,
    /// Such a model, if it was asked for.
    pub model: Option<Model>,
}

/// Decides whether the formula can have the verdict `sought`.
pub fn decide(
    question: &Question,
    sought: bool,
    wants_model: bool,
    budget: &Budget,
) -> Limited<Answer> {
    Manager::scope(budget, |manager| {
        let mut closure = Closure::of(&question.specification.query, &mut |_| None)
            .expect("every other operator has been refused");
        closure.root = if sought { closure.root } else { !closure.root };
        let shape = Shape::new(&manager, &closure, question.atoms.len(), budget)?;
        let rule = Rule { logic: question.logic, agents: question.agents.len() };
        let mut game = Game::new(&shape, rule, wants_model, budget);
        let exists = game.solve()?;
        let model = game
            .witness
            .as_ref()
            .filter(|_| exists)
            .map(|won| model::build(&game, won, question))
            .transpose()?;
        Ok(Answer { exists, model })
    })
}
