//! What `replay` found, as text and as JSON.

use serde_json::{Value, json};

use crate::evidence::{Judgement, Standing};

impl Standing {
    fn word(self) -> &'static str {
        ["none", "accepted", "excerpt", "rejected"][self as usize]
    }
}

impl Judgement {
    /// Its line, as the result with this number.
    pub fn line(&self, number: usize) -> String {
        let word = self.standing.word().to_uppercase();
        format!("{number:>3}. {word:<8}  {}  ({})", self.formula, self.remark)
    }
}

/// The last line of a complete replay.
pub fn summary(judgements: &[Judgement]) -> String {
    let count = |standing| judgements.iter().filter(|one| one.standing == standing).count();
    let [accepted, rejected, excerpts, none] =
        [Standing::Accepted, Standing::Rejected, Standing::Excerpt, Standing::Nothing].map(count);
    format!(
        "{accepted} accepted, {rejected} rejected, {excerpts} incomplete, {none} without evidence"
    )
}

/// The fields that are particular to `replay`.
pub fn json(judgements: &[Judgement]) -> Value {
    let result = |one: &Judgement| json!({ "formula": one.formula, "status": one.standing.word(), "remark": one.remark });
    json!({ "results": judgements.iter().map(result).collect::<Value>() })
}
