//! The model as a game: its joint actions, grouped by what a coalition does in them.
//!
//! The grouping and the coalition's actions depend only on a state's menu, so each is worked out once.

use super::graph::Graph;
use super::semantics::{cost, each_choice};
use super::space::{Menu, Space};
use crate::games::Control;
use crate::limits::Limited;
use crate::logic::AgentId;
use crate::model::{Condition, System};

/// The positions of a menu's joint actions, move by move, and how many each move has.
struct Grouping {
    order: Vec<u32>,
    answers: usize,
}

impl Grouping {
    fn new(menu: &Menu, members: &[AgentId]) -> Grouping {
        // The offsets that the others' actions, and the members', add to a position.
        let (mut offsets, mut stride) = ([vec![0], vec![0]], 1);
        for (agent, own) in menu.enabled.iter().enumerate().rev().filter(|(_, own)| own.len() != 1)
        {
            let side = &mut offsets[usize::from(members.contains(&AgentId(agent as u32)))];
            let steps = (0..own.len() as u32).map(|action| action.wrapping_mul(stride));
            *side = steps.flat_map(|step| side.iter().map(move |offset| offset + step)).collect();
            stride = stride.wrapping_mul(own.len() as u32);
        }
        let [others, own] = offsets;
        let order = own.iter().flat_map(|a| others.iter().map(move |b| a + b)).collect();
        Grouping { order, answers: others.len().max(1) }
    }
}

/// The number in `graph` of the cost of each of the members' moves in a state.
fn prices(
    (system, space): (&System, &Space),
    (index, members): (usize, &[AgentId]),
    graph: &mut Graph,
) -> Limited<Vec<u32>> {
    let (state, menu, mut prices) = (space.state(index), space.menu(index), Vec::new());
    let own: Vec<_> = members.iter().map(|agent| &menu.enabled[agent.0 as usize]).collect();
    each_choice(&own, |actions| {
        prices.push(graph.price(&cost(system, &state, members, actions)));
        Ok(())
    })?;
    Ok(prices)
}

/// The game in which Even has this control.
pub fn graph(system: &System, space: &Space, control: &Control) -> Limited<Graph> {
    let (joint, members, size) = (&space.joint, control.members(), space.states.count());
    let mut graph = Graph::within(space.capacity.transitions, joint.budget());
    let mut lines = members.iter().flat_map(|agent| &system.agents[agent.0 as usize].costs);
    let fixed_costs =
        lines.all(|line| matches!(system.expressions[line.guard], Condition::Const(_)));
    let mut known: Vec<Option<(Grouping, Vec<u32>)>> = space.menus.iter().map(|_| None).collect();
    // By state: the last move, or for a path the last state, that it was listed for.
    let (mut listed, mut mark) = (vec![0u32; size], 0);
    for state in 0..size {
        let menu = space.menu(state);
        if *control == Control::Path {
            for &next in joint.successors(state) {
                if std::mem::replace(&mut listed[next as usize], state as u32 + 1)
                    != state as u32 + 1
                {
                    graph.add_successor(next);
                    graph.end_move();
                }
            }
        } else if joint.moves(state).next().is_some() {
            let entry = &mut known[space.menu_of[state] as usize];
            let (grouping, costs) =
                entry.get_or_insert_with(|| (Grouping::new(menu, members), Vec::new()));
            if matches!(control, Control::Paying(_)) {
                if costs.is_empty() || !fixed_costs {
                    *costs = prices((system, space), (state, members), &mut graph)?;
                }
                graph.add_prices(costs);
            }
            let first = joint.move_numbers(state).start;
            for answers in grouping.order.chunks(grouping.answers) {
                mark += 1;
                for &answer in answers {
                    for &next in joint.move_successors(first + answer as usize) {
                        if answers.len() == 1
                            || std::mem::replace(&mut listed[next as usize], mark) != mark
                        {
                            graph.add_successor(next);
                        }
                    }
                }
                graph.end_move();
            }
        }
        graph.end_state();
        if state % 64 == 0 {
            graph.poll()?;
        }
    }
    Ok(graph)
}
