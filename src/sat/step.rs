//! The modal step of each logic: which sets of modal formulas need a successor in common.

use super::Logic;
use super::graded::Counting;
use super::resolve::Resolution;
use super::shape::Shape;
use crate::limits::{Budget, Limited};
use crate::logic::AgentId;
use crate::query::Modality;
use crate::query::closure::{Member, MemberId};

/// What some modal formulas ask of the successors.
pub struct Demands {
    /// Each lists, ascending, modal formulas whose operands one successor is to satisfy.
    pub kinds: Vec<Vec<MemberId>>,
    /// If given, it tells which kinds are enough. Else all are needed.
    pub counting: Option<Counting>,
}

/// A resolution with its modal step.
pub struct Choice {
    pub resolution: Resolution,
    pub demands: Demands,
    /// By kind: the set of the operands.
    pub sets: Vec<u32>,
    /// Whether it is known to lose.
    pub refuted: bool,
}

/// A modal formula of a game, with its coalition.
pub type Claim<'a> = (MemberId, &'a [AgentId]);

/// The one-step rule of a logic.
#[derive(Clone, Copy)]
pub struct Rule {
    pub logic: Logic,
    /// The number of agents in a game: at least one.
    pub agents: usize,
}

/// Adds each largest set of `claims` whose coalitions are disjoint, together with `chosen`.
fn disjoint_families(
    claims: &[Claim],
    from: usize,
    chosen: &mut Vec<usize>,
    budget: &Budget,
    found: &mut dyn FnMut(&[usize]),
) -> Limited<()> {
    budget.check()?;
    let apart = |i: usize, j: usize| claims[j].1.iter().all(|agent| !claims[i].1.contains(agent));
    let fits = |&i: &usize| chosen.iter().all(|&j| apart(i, j));
    let fitting: Vec<usize> = (0..claims.len()).filter(fits).collect();
    if fitting.is_empty() {
        found(chosen);
    }
    for (at, &next) in fitting.iter().enumerate().filter(|(_, next)| **next >= from) {
        // A claim that is passed over must clash with a later one, or the family is not largest.
        let (passed, later) = fitting.split_at(at);
        if passed.iter().any(|&i| later.iter().all(|&j| apart(i, j))) {
            break;
        }
        chosen.push(next);
        disjoint_families(claims, next + 1, chosen, budget, found)?;
        chosen.pop();
    }
    Ok(())
}

impl Rule {
    /// What a coalition can force, and what one that is not everybody cannot avoid. `<> f` is what
    /// the empty coalition cannot avoid, and what everybody cannot avoid holds in all successors.
    pub fn claims<'a>(
        self,
        shape: &Shape<'a>,
        modal: &[MemberId],
    ) -> (Vec<Claim<'a>>, Vec<Claim<'a>>) {
        let (mut forced, mut unavoidable) = (Vec::new(), Vec::new());
        for &id in modal {
            match &shape.closure[id] {
                Member::Diamond(Modality::Coalition(agents), _) => {
                    forced.push((id, agents.as_slice()))
                }
                Member::Box(Modality::Coalition(agents), _) if agents.len() < self.agents => {
                    unavoidable.push((id, agents.as_slice()))
                }
                Member::Diamond(..) => unavoidable.push((id, &[][..])),
                _ => forced.push((id, &[][..])),
            }
        }
        (forced, unavoidable)
    }

    fn coalitional(
        self,
        shape: &Shape,
        modal: &[MemberId],
        budget: &Budget,
    ) -> Limited<Vec<Vec<MemberId>>> {
        let ((forced, unavoidable), mut kinds) = (self.claims(shape, modal), Vec::new());
        let (always, forced): (Vec<Claim>, Vec<Claim>) =
            forced.into_iter().partition(|(_, agents)| agents.is_empty());
        for against in unavoidable.iter().map(Some).chain([None]) {
            let inside = |(_, agents): &&Claim| {
                against.is_none_or(|(_, all)| agents.iter().all(|agent| all.contains(agent)))
            };
            let claims: Vec<Claim> = forced.iter().filter(inside).copied().collect();
            disjoint_families(&claims, 0, &mut Vec::new(), budget, &mut |family| {
                kinds.push(
                    family
                        .iter()
                        .map(|&i| &claims[i])
                        .chain(&always)
                        .chain(against)
                        .map(|(id, _)| *id)
                        .collect(),
                );
            })?;
        }
        Ok(kinds)
    }

    pub fn demands(self, shape: &Shape, modal: &[MemberId], budget: &Budget) -> Limited<Demands> {
        let (diamonds, boxes): (Vec<MemberId>, Vec<MemberId>) =
            modal.iter().partition(|&&id| matches!(shape.closure[id], Member::Diamond(..)));
        let mut kinds = match self.logic {
            Logic::Atl => self.coalitional(shape, modal, budget)?,
            Logic::Monotone => {
                diamonds.iter().flat_map(|&a| boxes.iter().map(move |&b| vec![a, b])).collect()
            }
            Logic::Kd if diamonds.is_empty() => vec![boxes],
            Logic::Graded
                if let Some((kinds, counting)) =
                    Counting::demands(shape, &diamonds, &boxes, budget)? =>
            {
                return Ok(Demands { kinds, counting: Some(counting) });
            }
            _ => diamonds.iter().map(|&diamond| [&[diamond], boxes.as_slice()].concat()).collect(),
        };
        kinds.iter_mut().for_each(|kind: &mut Vec<MemberId>| kind.sort_unstable());
        Ok(Demands { kinds, counting: None })
    }
}
