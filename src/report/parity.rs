//! The solution of a parity game, as text and as JSON.

use serde_json::{Value, json};

use crate::games::Player;
use crate::parity::{Game, Vertex};
use crate::verifier::ParitySolution;

fn moves<'a>(
    game: &'a Game,
    strategy: &'a [Option<u32>],
) -> impl Iterator<Item = (&'a Vertex, &'a Vertex)> {
    game.vertices
        .iter()
        .zip(strategy)
        .filter_map(|(node, next)| Some((node, &game.vertices[(*next)? as usize])))
}

fn word(player: Player) -> &'static str {
    if player == Player::Even { "even" } else { "odd" }
}

fn show(node: &Vertex) -> String {
    node.name.as_ref().map_or(node.id.to_string(), |name| format!("{} {name:?}", node.id))
}

/// Lines for a person to read.
pub fn text(solution: &ParitySolution) -> String {
    let ParitySolution { game, outcome } = solution;
    let mut lines = Vec::new();
    for player in Player::BOTH {
        let ids: Vec<String> = solution.won_by(player).iter().map(|id| format!(" {id}")).collect();
        lines.push(format!(
            "won by {} ({} of {}):{}",
            word(player),
            ids.len(),
            game.vertices.len(),
            ids.concat()
        ));
    }
    lines.extend(game.start.map(|start| {
        format!(
            "{} wins the start node, {}",
            word(outcome.winners[start as usize]),
            show(&game.vertices[start as usize])
        )
    }));
    if let Some(strategy) = &outcome.strategy {
        lines.push("winning moves, verified:".to_owned());
        lines.extend(
            moves(game, strategy).map(|(from, to)| {
                format!("  {}: {} -> {}", word(from.owner), show(from), show(to))
            }),
        );
    }
    lines.join("\n")
}

/// The fields that are particular to `solve`.
pub fn json(solution: &ParitySolution) -> Value {
    let ParitySolution { game, outcome } = solution;
    let [even, odd] = Player::BOTH.map(|player| solution.won_by(player));
    let mut fields = json!({ "won_by_even": even, "won_by_odd": odd });
    if let Some(start) = game.start {
        fields["start_won_by"] = json!(word(outcome.winners[start as usize]));
    }
    if outcome.strategy.is_some() {
        fields["strategy"] = json!(solution.strategy());
    }
    fields
}
