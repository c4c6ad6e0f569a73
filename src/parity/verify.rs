//! Checks a solution by the definition of winning, without trusting any solver.

use super::Game;
use crate::digraph::Graph;
use crate::games::Player;
use crate::limits::{Budget, Limited};

/// What is wrong with the claim that each node's winner wins it by following `strategy`.
pub fn verify(
    game: &Game,
    winners: &[Player],
    strategy: &[Option<u32>],
    budget: &Budget,
) -> Limited<Option<String>> {
    let mut arcs: Vec<(u32, u32)> = Vec::new();
    for (at, node) in game.vertices.iter().enumerate() {
        let chosen = strategy[at].filter(|next| node.successors.contains(next));
        let successors = match &chosen {
            _ if node.owner != winners[at] => node.successors.as_slice(),
            Some(next) => std::slice::from_ref(next),
            None => return Ok(Some(format!("the strategy has no legal move at node {}", node.id))),
        };
        if successors.iter().any(|&next| winners[next as usize] != winners[at]) {
            return Ok(Some(format!("a play can leave the winner's region from node {}", node.id)));
        }
        arcs.extend(successors.iter().map(|&next| (at as u32, next)));
    }
    // Each component's highest priority must favour the winner; then so must those of what is left.
    loop {
        let component = Graph::new(game.vertices.len(), arcs.iter().copied()).components(budget)?;
        arcs.retain(|&(from, to)| component[from as usize] == component[to as usize]);
        let mut highest: Vec<Option<u32>> = vec![None; game.vertices.len()];
        let priority = |node: u32| game.vertices[node as usize].priority;
        for &(node, _) in &arcs {
            let top = &mut highest[component[node as usize] as usize];
            *top = top.filter(|&top| priority(top) >= priority(node)).or(Some(node));
        }
        let spoils = |&node: &u32| priority(node) % 2 != winners[node as usize] as u64;
        if let Some(node) = highest.iter().flatten().copied().find(spoils) {
            return Ok(Some(format!(
                "the loser can cycle through node {}",
                game.vertices[node as usize].id
            )));
        }
        if arcs.is_empty() {
            return Ok(None);
        }
        arcs.retain(|&(node, _)| {
            highest[component[node as usize] as usize].map(priority) != Some(priority(node))
        });
    }
}
