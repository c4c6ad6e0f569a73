//! Gives a machine the fewest priorities that keep the verdict of every run (Carton and Maceiras
//! 1999).
//!
//! A run ends up in a loop, whose highest priority decides. Without its highest arcs a loop falls
//! into inner ones, so it needs only the least priority of its parity that is no lower than theirs.
//! Arcs on no loop are ranked as by Löding (2001), after which minimising a weak automaton is
//! exact.
//!
//! The graph studied has the decision nodes as vertices, with an arc from each leaf to the roots of
//! its targets. It has the cycles of the automaton, and is no larger than the diagrams.

use super::machine::{Edge, Machine, REJECT};
use crate::digraph::Graph;
use crate::limits::Limited;

#[derive(Clone, Copy)]
struct Arc {
    from: u32,
    to: u32,
    /// 0 on the branches of a test, where it decides no cycle.
    priority: u32,
}

/// A strongly connected set of arcs. Without its highest arcs it falls into inner loops.
struct Loop {
    outer: Option<usize>,
    highest: u32,
}

/// The nested loops of a machine.
struct Loops {
    /// Sorted by source, and for one leaf in the order of its edges.
    arcs: Vec<Arc>,
    /// Outer loops come before their inner ones.
    loops: Vec<Loop>,
    /// For each arc, the innermost loop that it lies on.
    innermost: Vec<Option<usize>>,
    /// For each node, its component in the whole graph.
    component: Vec<u32>,
    /// For each such component, its loop.
    outermost: Vec<Option<usize>>,
}

/// The least priority from `floor` on with the parity of `like`.
fn round_up(floor: u32, like: u32) -> u32 {
    floor + (floor + like) % 2
}

fn arcs(machine: &Machine) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for (from, node) in (0..).zip(machine.diagrams.nodes()) {
        if node.leaf().is_none() {
            arcs.extend([node.low, node.high].map(|to| Arc { from, to, priority: 0 }));
        }
        arcs.extend(machine.edges(from).iter().map(|&Edge { target, priority }| Arc {
            from,
            to: machine.roots[target as usize],
            priority,
        }));
    }
    arcs
}

impl Loops {
    fn of(machine: &Machine) -> Limited<Self> {
        let (arcs, nodes) = (arcs(machine), machine.diagrams.nodes().len());
        let mut loops: Vec<Loop> = Vec::new();
        let mut innermost = vec![None; arcs.len()];
        let mut active: Vec<usize> = (0..arcs.len()).collect();
        let mut whole = None;
        loop {
            let graph = Graph::new(nodes, active.iter().map(|&i| (arcs[i].from, arcs[i].to)));
            let component = graph.components(machine.limit.budget)?;
            active.retain(|&i| component[arcs[i].from as usize] == component[arcs[i].to as usize]);
            let mut loop_of = vec![None; nodes];
            for &i in &active {
                let slot = &mut loop_of[component[arcs[i].from as usize] as usize];
                let index = *slot.get_or_insert_with(|| {
                    loops.push(Loop { outer: innermost[i], highest: 0 });
                    loops.len() - 1
                });
                loops[index].highest = loops[index].highest.max(arcs[i].priority);
                innermost[i] = Some(index);
            }
            active.retain(|&i| innermost[i].is_some_and(|l| arcs[i].priority < loops[l].highest));
            let (component, outermost) = whole.take().unwrap_or((component, loop_of));
            if active.is_empty() {
                return Ok(Loops { arcs, loops, innermost, component, outermost });
            }
            whole = Some((component, outermost));
        }
    }

    /// For each loop the least priority, from `floor` on, that can stand for its highest.
    fn least_priorities(&self, floor: u32) -> Vec<u32> {
        let mut least = vec![floor; self.loops.len()];
        for (index, Loop { outer, highest }) in self.loops.iter().enumerate().rev() {
            least[index] = round_up(least[index], *highest);
            if let Some(outer) = *outer {
                least[outer] = least[outer].max(least[index]);
            }
        }
        least
    }

    /// For each component, how often the parity of outermost loops can alternate from it on,
    /// counted from `floor`. The rank has the parity of the component's own loop, if it has one.
    fn ranks(&self, floor: u32) -> Vec<u32> {
        let component = |node: u32| self.component[node as usize];
        let arcs = self.arcs.iter().map(|arc| (component(arc.from), component(arc.to)));
        let graph = Graph::new(self.outermost.len(), arcs);
        let mut ranks = vec![floor; self.outermost.len()];
        for (index, own) in self.outermost.iter().enumerate() {
            let below = graph.successors(index as u32).iter().map(|&next| ranks[next as usize]);
            let below = below.max().unwrap_or(floor);
            ranks[index] = own.map_or(below, |own| round_up(below, self.loops[own].highest));
        }
        ranks
    }

    /// Rewrites `machine` with priorities from `floor` on, without targets below `least_rank`.
    fn apply<'a>(
        &self,
        machine: &Machine<'a>,
        floor: u32,
        least_rank: u32,
    ) -> Limited<Machine<'a>> {
        let (least, ranks) = (self.least_priorities(floor), self.ranks(floor));
        machine.rewrite(|leaf| {
            let first = self.arcs.partition_point(|arc| arc.from < leaf);
            let edges = (first..).zip(machine.edges(leaf)).filter_map(|(arc, edge)| {
                let target = self.component[self.arcs[arc].to as usize] as usize;
                // An edge on no cycle may have any priority. This choice gives equivalent states
                // of a weak automaton equal priorities, so that the minimiser merges them.
                let on_loop = self.innermost[arc].or(self.outermost[target]);
                let priority = on_loop.map_or(round_up(floor, ranks[target]), |l| least[l]);
                (ranks[target] >= least_rank).then_some(Edge { priority, ..*edge })
            });
            edges.collect()
        })
    }
}

/// A deterministic machine with the fewest priorities. All empty states then look alike to the
/// minimiser, and so do all universal ones.
pub fn normalise_parity<'a>(machine: &Machine<'a>) -> Limited<Machine<'a>> {
    let loops = Loops::of(machine)?;
    let span = |floor| loops.least_priorities(floor).into_iter().max().unwrap_or(floor) - floor;
    loops.apply(machine, u32::from(span(1) < span(0)), 0)
}

/// A Büchi machine with as many accepting edges on cycles as can be, and no edges to empty states.
pub fn normalise_buchi<'a>(machine: &Machine<'a>) -> Limited<Machine<'a>> {
    // The rank of a state rises above the floor just if it reaches an accepting loop.
    Loops::of(machine)?.apply(machine, REJECT, REJECT + 1)
}

/// Whether the priorities of every run are, from some point on, all of one parity.
pub fn is_weak(machine: &Machine) -> Limited<bool> {
    let (arcs, nodes) = (arcs(machine), machine.diagrams.nodes());
    let graph = Graph::new(nodes.len(), arcs.iter().map(|arc| (arc.from, arc.to)));
    let component = graph.components(machine.limit.budget)?;
    let mut parities = vec![None; nodes.len()];
    Ok(arcs.iter().filter(|arc| nodes[arc.from as usize].leaf().is_some()).all(|arc| {
        let (from, to) = (component[arc.from as usize], component[arc.to as usize]);
        from != to || *parities[from as usize].get_or_insert(arc.priority % 2) == arc.priority % 2
    }))
}
