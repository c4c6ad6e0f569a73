//! What a coalition's moves cost, summed member by member without listing joint moves.

use std::collections::BTreeMap;

use super::encode::Encoder;
use super::encoding::Encoding;
use crate::bdd::Bdd;
use crate::games::Cost;
use crate::limits::Limited;
use crate::logic::AgentId;

/// For each cost, the states and moves that have it.
type Classes = BTreeMap<Cost, Bdd>;

fn include(classes: &mut Classes, cost: Cost, moves: Bdd) -> Limited<()> {
    if !moves.is_false() {
        let all = classes.get(&cost).map_or(Ok(moves.clone()), |known| known.or(&moves))?;
        classes.insert(cost, all);
    }
    Ok(())
}

/// The states and moves of the coalition, by their total cost.
pub fn classes(model: &Encoding, members: &[AgentId]) -> Limited<Vec<(Cost, Bdd)>> {
    let (manager, free) = (&model.manager, vec![0; model.system.resources]);
    let mut encoder = Encoder::new(manager, model.system, &model.layout);
    let mut totals = Classes::from([(free.clone(), manager.constant(true))]);
    for &agent in members {
        let (mut own, mut unpriced) = (Classes::new(), manager.constant(true));
        for line in &model.system.agents[agent.0 as usize].costs {
            let action =
                manager.spells(model.layout.action(agent).to_vec(), line.action.0.into())?;
            let priced = encoder.condition(line.guard)?.and(&action)?.and(&unpriced)?;
            unpriced = unpriced.and_not(&priced)?;
            include(&mut own, line.amounts.clone(), priced)?;
        }
        include(&mut own, free.clone(), unpriced)?;
        for (total, before) in std::mem::take(&mut totals) {
            for (cost, moves) in &own {
                let sum = total.iter().zip(cost).map(|(a, b)| a + b).collect();
                include(&mut totals, sum, before.and(moves)?)?;
            }
        }
    }
    Ok(totals.into_iter().collect())
}
