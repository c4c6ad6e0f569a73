//! A variable order from the structure of the model.
//!
//! Things that steer much of the model go to the top. The rest are lined up so that those which
//! meet in a guard or an assignment lie close, and integers that meet in arithmetic interleave.

use super::affinity::Structure;
use super::item::Item;
use super::tuning::OrderHeuristic;
use crate::model::System;

/// Weighted neighbours, by node.
type Graph = Vec<Vec<(usize, f64)>>;

/// Joins nodes into chains along the heaviest edges first, each time turning the two chains so
/// that the edges between them are shortest.
fn chain(graph: &Graph) -> Vec<usize> {
    let mut edges: Vec<(usize, usize, f64)> = Vec::new();
    for (a, neighbours) in graph.iter().enumerate() {
        edges.extend(neighbours.iter().filter(|(b, _)| a < *b).map(|&(b, weight)| (a, b, weight)));
    }
    edges.sort_by(|x, y| y.2.total_cmp(&x.2).then((x.1, x.0).cmp(&(y.1, y.0))));
    let mut chains: Vec<Vec<usize>> = (0..graph.len()).map(|node| vec![node]).collect();
    let mut place: Vec<(usize, usize)> = (0..graph.len()).map(|node| (node, 0)).collect();
    for (a, b, _) in edges {
        let (first, second) = (place[a].0.min(place[b].0), place[a].0.max(place[b].0));
        if first == second {
            continue;
        }
        let mut tail = std::mem::take(&mut chains[second]);
        // How far the edges between the chains lean towards the end of each.
        let (mut head_lean, mut tail_lean) = (0.0, 0.0);
        let lean = |index: usize, length: usize| 2.0 * index as f64 - (length - 1) as f64;
        for (index, &node) in tail.iter().enumerate() {
            for &(other, weight) in graph[node].iter().filter(|(other, _)| place[*other].0 == first)
            {
                head_lean += weight * lean(place[other].1, chains[first].len());
                tail_lean += weight * lean(index, tail.len());
            }
        }
        if head_lean < 0.0 {
            chains[first].reverse();
        }
        if tail_lean > 0.0 {
            tail.reverse();
        }
        chains[first].append(&mut tail);
        for (index, &node) in chains[first].iter().enumerate() {
            place[node] = (first, index);
        }
    }
    chains.concat()
}

/// Moves single nodes to where the weighted length of the edges is least.
fn polish(graph: &Graph, order: &mut Vec<usize>) {
    const ROUNDS: usize = 8;
    const MOST_NODES: usize = 1500;
    if order.len() > MOST_NODES {
        return;
    }
    let mut pull = vec![0.0; graph.len()];
    // By node: the weight of its edges to later nodes, less that of those to earlier ones.
    let mut lean = vec![0.0; graph.len()];
    let mut place = vec![0; graph.len()];
    order.iter().enumerate().for_each(|(index, &node)| place[node] = index);
    for (node, neighbours) in graph.iter().enumerate() {
        let signed = |&(other, w): &(usize, f64)| if place[other] > place[node] { w } else { -w };
        lean[node] = neighbours.iter().map(signed).sum();
    }
    for _ in 0..ROUNDS {
        let mut moved = false;
        for node in 0..graph.len() {
            graph[node].iter().for_each(|&(other, weight)| pull[other] = weight);
            let from = order.iter().position(|&other| other == node).unwrap_or(0);
            let (mut best, mut to) = (-1e-9, from);
            for (sign, places) in [
                (1.0, (from + 1..order.len()).collect::<Vec<_>>()),
                (-1.0, (0..from).rev().collect()),
            ] {
                let (mut change, mut own) = (0.0, sign * lean[node]);
                for index in places {
                    let other = order[index];
                    change += sign * lean[other] - own + 2.0 * pull[other];
                    own -= 2.0 * pull[other];
                    if change < best {
                        (best, to) = (change, index);
                    }
                }
            }
            let sign = if to > from { 2.0 } else { -2.0 };
            for &other in order[from.min(to)..=from.max(to)].iter().filter(|&&other| other != node)
            {
                lean[node] -= sign * pull[other];
                lean[other] += sign * pull[other];
            }
            order.remove(from);
            order.insert(to, node);
            moved |= to != from;
            graph[node].iter().for_each(|&(other, _)| pull[other] = 0.0);
        }
        if !moved {
            break;
        }
    }
}

/// The order, from the top. The items of one block are to be interleaved.
pub fn blocks(system: &System, heuristic: OrderHeuristic) -> Vec<Vec<Item>> {
    let Structure { blocks, hubs, graph, readers } = Structure::of(system, heuristic);
    let mut order = chain(&graph);
    polish(&graph, &mut order);
    // The lengths do not say which end is the top: what is read goes before what reads it.
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &block)| place[block] = index as isize);
    let downward = readers.iter().enumerate().flat_map(|(read, readers)| {
        let place = &place;
        readers
            .iter()
            .filter(|_| !hubs.contains(&read))
            .map(|&reader| (place[reader] - place[read]).signum())
            .collect::<Vec<_>>()
    });
    if downward.sum::<isize>() < 0 {
        order.reverse();
    }
    order.retain(|block| !hubs.contains(block));
    let blocks: Vec<_> = hubs.iter().chain(&order).map(|&block| blocks[block].clone()).collect();
    if log::log_enabled!(log::Level::Debug) {
        let name = |item: &Item| match *item {
            Item::Variable(id) => system.qualified(id),
            Item::Action(id) => format!("{}.Action", system.agents[id.0 as usize].name),
        };
        let names = blocks.iter().map(|block| block.iter().map(name).collect::<Vec<_>>().join("|"));
        log::debug!(
            "{heuristic:?} order ({} at the top): {}",
            hubs.len(),
            names.collect::<Vec<_>>().join(" ")
        );
    }
    blocks
}
