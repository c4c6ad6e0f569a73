//! The alternating-time μ-calculus: `<<C>> X f` holds if the coalition can force `f`.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Logic, Names};
use crate::coalgebra::json::{Json, Read};
use crate::coalgebra::step::Lifting;
use crate::logic::Grade;
use crate::query::Modality;

/// The joint moves of a state.
struct Table {
    /// By agent, the number of its moves.
    counts: Vec<usize>,
    /// By joint move, with the last agent's changing fastest.
    successors: Vec<u32>,
}

/// By state, its joint moves.
#[derive(Default)]
pub struct Alternating(Vec<Table>);

impl Logic for Alternating {
    fn add(&mut self, next: &Json, names: &Names) -> Read<()> {
        let agents = names.agents.len();
        let mut moves = vec![IndexSet::<Cow<str>, FxBuildHasher>::default(); agents];
        let mut rows = Vec::new();
        for row in next.list("joint moves")? {
            let [joint, to] = row.fields(["moves", "to"])?;
            let joint = row.required(joint, "moves")?.list("moves")?;
            if joint.len() != agents {
                let found = joint.len();
                return Err(row
                    .error(format!("expected {agents} moves, one for each agent, found {found}")));
            }
            let numbered = joint
                .iter()
                .zip(&mut moves)
                .map(|(one, known)| Ok(known.insert_full(one.name("the name of a move")?).0));
            rows.push((
                numbered.collect::<Read<Vec<_>>>()?,
                names.state(row.required(to, "to")?)?,
                row,
            ));
        }
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        let show = |joint: &[usize]| {
            joint
                .iter()
                .zip(&moves)
                .map(|(&one, known)| &*known[one])
                .collect::<Vec<_>>()
                .join(", ")
        };
        if let Some([_, (joint, _, row)]) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(row.error(format!("the joint move ({}) is listed twice", show(joint))));
        }
        if rows.is_empty() {
            return Err(next.error("there is no joint move"));
        }
        let counts: Vec<usize> = moves.iter().map(IndexSet::len).collect();
        let (mut due, mut listed) = (vec![0; agents], rows.iter());
        while listed.next().is_some_and(|row| row.0 == due) {
            if !advance(&mut due, &counts) {
                self.0.push(Table { counts, successors: rows.iter().map(|row| row.1).collect() });
                return Ok(());
            }
        }
        Err(next.error(format!("the joint move ({}) is missing", show(&due))))
    }

    fn admits(&self, modality: &Modality) -> bool {
        matches!(modality, Modality::Coalition(_) | Modality::Graded(Grade::None))
    }

    fn spelling(&self) -> &'static str {
        "`<<a, b>> X f`, `[[a, b]] X f`, the rest of ATL*, and those of `kripke` models"
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn step(&self, state: usize, modality: &Modality) -> Lifting {
        let Table { counts, successors } = &self.0[state];
        let Modality::Coalition(members) = modality else {
            return Lifting::any(successors.clone());
        };
        let members = || members.iter().map(|agent| agent.0 as usize);
        let mut outcomes = vec![Vec::new(); members().map(|agent| counts[agent]).product()];
        let mut joint = vec![0; counts.len()];
        for &next in successors {
            outcomes[members().fold(0, |own, agent| own * counts[agent] + joint[agent])].push(next);
            advance(&mut joint, counts);
        }
        Lifting::covers(outcomes)
    }
}

/// Goes on to the next joint move, unless this was the last.
fn advance(joint: &mut [usize], counts: &[usize]) -> bool {
    joint.iter_mut().zip(counts).rev().any(|(own, count)| {
        *own = (*own + 1) % count;
        *own > 0
    })
}
