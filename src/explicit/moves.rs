//! The model as a game: its joint actions, grouped by what a coalition does in them.
//!
//! The grouping depends only on the shape of a state's menu, so each is worked out once.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::menus::Menus;
use super::semantics::{cost, each_choice};
use super::space::Space;
use crate::games::Control;
use crate::limits::Limited;
use crate::logic::AgentId;
use crate::model::{Condition, System};

/// A joint action's position among a state's is the sum of one offset from each list.
struct Grouping {
    moves: Vec<u32>,
    answers: Vec<u32>,
}

impl Grouping {
    fn new(menus: &Menus, shape: usize, control: &Control) -> Grouping {
        let mut offsets = [vec![0], vec![0]];
        let strides = menus.strides(shape).filter(|(_, options, _)| options.enabled > 1);
        for (agent, options, stride) in strides {
            let is_member = control.members().contains(&AgentId(agent as u32));
            // An idle agent's actions may still differ in cost.
            let pays = is_member && matches!(control, Control::Paying(_));
            let actions = 0..if pays { options.enabled } else { options.listed };
            let side = &mut offsets[usize::from(is_member)];
            *side = actions.flat_map(|own| side.iter().map(move |at| at + own * stride)).collect();
        }
        let [answers, moves] = offsets;
        Grouping { moves, answers }
    }
}

/// Collects states without repeats.
struct Distinct {
    /// By state: the last collection that it was in.
    marks: Vec<u32>,
    mark: u32,
    found: Vec<u32>,
}

impl Distinct {
    /// The distinct ones among `states`, which are at most `most`.
    #[inline]
    fn of(&mut self, states: impl Iterator<Item = u32>, most: usize) -> &[u32] {
        self.mark += 1;
        self.found.resize(self.found.len().max(most), 0);
        let (found, marks, mark) = (&mut self.found[..], &mut self.marks[..], self.mark);
        // Without a branch, since repeats come at random.
        let count = states.fold(0, |count, state| {
            found[count] = state;
            count + usize::from(std::mem::replace(&mut marks[state as usize], mark) != mark)
        });
        &found[..count]
    }
}

/// The number in `graph` of the cost of each of the members' moves in a state.
fn prices(
    (system, space): (&System, &Space),
    (index, members): (usize, &[AgentId]),
    graph: &mut Graph,
) -> Limited<Vec<u32>> {
    let (state, enabled, mut prices) = (space.state(index), space.enabled(index), Vec::new());
    let own: Vec<_> = members.iter().map(|agent| &enabled[agent.0 as usize]).collect();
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
    let mut groupings: Vec<_> = space.menus.shapes().map(|_| None).collect();
    let mut costs = FxHashMap::<u32, Vec<u32>>::default();
    let distinct = &mut Distinct { marks: vec![0; size], mark: 0, found: Vec::new() };
    for state in 0..size {
        let (numbers, all) = (joint.move_numbers(state), joint.successors(state));
        if *control == Control::Path {
            graph.add_single_moves(distinct.of(all.iter().copied(), all.len()));
        } else if !numbers.is_empty() {
            let shape = space.shape(state);
            let Grouping { moves, answers } =
                groupings[shape].get_or_insert_with(|| Grouping::new(&space.menus, shape, control));
            if matches!(control, Control::Paying(_)) {
                let known = costs.entry(if fixed_costs { space.menu_of[state] } else { 0 });
                let known = known.or_default();
                if known.is_empty() || !fixed_costs {
                    *known = prices((system, space), (state, members), &mut graph)?;
                }
                graph.add_prices(known);
            }
            if joint.is_single() && answers.len() == 1 && moves.len() == all.len() {
                graph.add_single_moves(all);
            } else {
                for own in moves.iter() {
                    let places = answers.iter().map(|answer| (own + answer) as usize);
                    graph.add_successors(if joint.is_single() {
                        distinct.of(places.map(|place| all[place]), all.len())
                    } else {
                        let steps = places.flat_map(|at| joint.move_successors(numbers.start + at));
                        distinct.of(steps.copied(), all.len())
                    });
                    graph.end_move();
                }
            }
        }
        graph.end_state();
        if state % 64 == 0 {
            graph.poll()?;
        }
    }
    Ok(graph)
}
