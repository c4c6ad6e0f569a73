//! Which variables and actions of a model belong together.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::item::Item;
use super::tuning::OrderHeuristic;
use crate::logic::AgentId;
use crate::model::{ActionId, Condition, ConditionId, Domain, System, Term, TermId, Value, VarId};

/// A condition on more blocks than this is looked at operand by operand.
const SMALL: usize = 6;

/// A rule that reads more blocks than this is not drawn to any one of them.
const WIDE: usize = 10;

/// A hub has at least this many readers, and a sixth of all blocks; a variable, a quarter.
const HUB_READERS: usize = 5;

/// More variables than this that most lines of several protocols read are no clock, but a board.
const MOST_PERVASIVE: usize = 2;

/// Narrower integers cost little wherever they lie.
const INTERLEAVE_FROM_BITS: usize = 4;

/// Wide integers that only share a guard tend to count in step. Interleaving many that do not
/// would be exponential, so only a few are joined.
const COMPANIONS_FROM_BITS: usize = 6;
const MOST_COMPANIONS: usize = 3;

/// The blocks of a model, and what draws them together.
pub struct Structure {
    /// In the order declared, with an agent's action before its variables.
    pub blocks: Vec<Vec<Item>>,
    /// The blocks that much of the model reads, most read first.
    pub hubs: Vec<usize>,
    /// By block: its neighbours, and how strongly it is tied to each.
    pub graph: Vec<Vec<(usize, f64)>>,
    /// By block: the blocks whose next value or protocol depends on it.
    pub readers: Vec<Vec<usize>>,
}

/// Something that the model computes: what it decides, from which conditions and values.
struct Rule {
    decides: Vec<Item>,
    guard: ConditionId,
    values: Vec<Value>,
}

/// For a variable and an agent: the actions that the variable's Evolution lines name.
type Named = FxHashMap<(Item, AgentId), FxHashSet<ActionId>>;

/// For each action, the variables that it has a special effect on. Lines that name most of an
/// agent's actions tell what is special about the few that they leave out.
fn affected(system: &System, named: &Named) -> Vec<Vec<Item>> {
    let mut affected: FxHashMap<(AgentId, ActionId), Vec<Item>> = FxHashMap::default();
    for ((item, agent), actions) in named {
        let all = system.agents[agent.0 as usize].actions.len() as u32;
        let most = 2 * actions.len() as u32 > all;
        for action in (0..all).map(ActionId).filter(|action| actions.contains(action) != most) {
            affected.entry((*agent, action)).or_default().push(*item);
        }
    }
    affected.into_values().collect()
}

fn rules(system: &System) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (id, agent) in (0..).map(AgentId).zip(&system.agents) {
        for line in &agent.protocol {
            rules.push(Rule { decides: vec![Item::Action(id)], guard: line.guard, values: vec![] });
        }
        for line in agent.updates.iter().flat_map(|update| &update.lines) {
            let decides = line.assignments.iter().map(|(id, _)| Item::Variable(*id)).collect();
            let values = line.assignments.iter().map(|(_, value)| *value).collect();
            rules.push(Rule { decides, guard: line.guard, values });
        }
    }
    rules
}

/// The variables of a term, in the order written.
fn variables_of(system: &System, terms: &[TermId]) -> Vec<VarId> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<TermId> = terms.iter().rev().copied().collect();
    while let Some(term) = pending.pop() {
        match &system.expressions[term] {
            _ if !seen.insert(term) => {}
            Term::Const(_) => {}
            Term::Var(variable) => found.push(*variable),
            Term::Negation(operand) => pending.push(*operand),
            Term::Sum(operands) => pending.extend(operands.iter().rev()),
            Term::Product(a, b) | Term::Quotient(a, b) => pending.extend([b, a]),
        }
    }
    found
}

fn operands(condition: &Condition) -> SmallVec<[ConditionId; 8]> {
    match condition {
        Condition::Not(operand) => smallvec![*operand],
        Condition::And(operands) | Condition::Or(operands) => SmallVec::from_slice(operands),
        Condition::Xor(a, b) => smallvec![*a, *b],
        _ => SmallVec::new(),
    }
}

/// What a condition reads itself, and not through other conditions.
fn reads(system: &System, condition: &Condition) -> Vec<Item> {
    match condition {
        Condition::Is(variable, _) => vec![Item::Variable(*variable)],
        Condition::Does(agent, _) => vec![Item::Action(*agent)],
        Condition::Compare(_, a, b) => {
            variables_of(system, &[*a, *b]).into_iter().map(Item::Variable).collect()
        }
        _ => Vec::new(),
    }
}

impl Rule {
    fn conditions(&self) -> Vec<ConditionId> {
        let truths = self.values.iter().filter_map(|value| match value {
            Value::Truth(condition) => Some(*condition),
            _ => None,
        });
        truths.chain([self.guard]).collect()
    }

    fn copies(&self, system: &System) -> Vec<Item> {
        self.values.iter().flat_map(|value| sources(system, *value)).map(Item::Variable).collect()
    }

    /// Everything that the rule reads.
    fn inputs(&self, system: &System, visits: &mut Visits, named: &mut Named) -> Vec<Item> {
        let (mut found, mut pending) = (self.copies(system), self.conditions());
        visits.round += 1;
        while let Some(id) = pending.pop() {
            if visits.first(id) {
                found.extend(reads(system, &system.expressions[id]));
                if let Condition::Does(agent, action) = system.expressions[id] {
                    for item in &self.decides {
                        named.entry((*item, agent)).or_default().insert(action);
                    }
                }
                pending.extend(operands(&system.expressions[id]));
            }
        }
        found
    }
}

fn sources(system: &System, value: Value) -> Vec<VarId> {
    match value {
        Value::SameAs(variable) => vec![variable],
        Value::Number(term) => variables_of(system, &[term]),
        Value::Index(_) | Value::Truth(_) => Vec::new(),
    }
}

/// Marks the conditions met in one walk.
struct Visits {
    round: u32,
    last: Vec<u32>,
}

impl Visits {
    fn first(&mut self, id: ConditionId) -> bool {
        std::mem::replace(&mut self.last[id.0 as usize], self.round) != self.round
    }
}

/// For each variable, the first of those that it is interleaved with.
fn interleaving(system: &System, rules: &[Rule], inputs: &[Vec<Item>]) -> Vec<usize> {
    let mut classes: Vec<Vec<usize>> = (0..system.variables.len()).map(|v| vec![v]).collect();
    let mut leader: Vec<usize> = (0..system.variables.len()).collect();
    let mut join = |variables: Vec<VarId>, least_bits: usize, most: usize| {
        let mut wide = variables.into_iter().filter(|&id| {
            let is_number = matches!(system.variables[id.0 as usize].domain, Domain::Range { .. });
            is_number && Item::Variable(id).width(system) >= least_bits
        });
        let Some(first) = wide.next() else { return };
        for other in wide {
            let (a, b) = (leader[first.0 as usize], leader[other.0 as usize]);
            let (a, b) = (a.min(b), a.max(b));
            if a != b && classes[a].len() + classes[b].len() <= most {
                let moved = std::mem::take(&mut classes[b]);
                moved.iter().for_each(|&variable| leader[variable] = a);
                classes[a].extend(moved);
            }
        }
    };
    // Side by side, n integers of w bits cost about 2^w; interleaved, up to 2^n.
    let mut meet = |variables: Vec<VarId>| {
        let widest = variables.iter().map(|&id| Item::Variable(id).width(system)).max();
        join(variables, INTERLEAVE_FROM_BITS, 2 * widest.unwrap_or(0));
    };
    for condition in &system.expressions.conditions {
        if let Condition::Compare(_, a, b) = condition {
            meet(variables_of(system, &[*a, *b]));
        }
    }
    for rule in rules {
        for (item, value) in rule.decides.iter().zip(&rule.values) {
            if let Item::Variable(target) = item {
                meet([vec![*target], sources(system, *value)].concat());
            }
        }
    }
    for (rule, inputs) in rules.iter().zip(inputs).filter(|(rule, _)| !rule.values.is_empty()) {
        let variables = rule.decides.iter().chain(inputs).filter_map(|item| match item {
            Item::Variable(id) => Some(*id),
            Item::Action(_) => None,
        });
        join(variables.collect(), COMPANIONS_FROM_BITS, MOST_COMPANIONS);
    }
    leader
}

type Support = SmallVec<[u32; SMALL + 2]>;

/// Collects the sets of blocks that occur together.
struct Meetings<'a> {
    system: &'a System,
    block_of: &'a dyn Fn(&Item) -> Option<u32>,
    /// By condition: the blocks that it reads, if they are few.
    supports: Vec<Option<Support>>,
    visits: Visits,
    found: FxHashMap<Support, f64>,
}

fn sorted(mut support: Support) -> Support {
    support.sort_unstable();
    support.dedup();
    support
}

impl Meetings<'_> {
    fn blocks(&self, items: &[Item]) -> Support {
        items.iter().filter_map(self.block_of).collect()
    }

    fn find_supports(&mut self) {
        for condition in &self.system.expressions.conditions {
            let mut support = Some(sorted(self.blocks(&reads(self.system, condition))));
            for operand in operands(condition) {
                support = support.zip(self.supports[operand.0 as usize].as_ref()).and_then(
                    |(mut all, more)| {
                        more.iter().for_each(|block| {
                            if !all.contains(block) {
                                all.push(*block)
                            }
                        });
                        (all.len() <= SMALL).then_some(all)
                    },
                );
            }
            self.supports.push(support.filter(|support| support.len() <= SMALL));
        }
    }

    fn record(&mut self, blocks: Support, weight: f64) {
        let blocks = sorted(blocks);
        if blocks.len() > 1 {
            let known = self.found.entry(blocks).or_default();
            *known = known.max(weight);
        }
    }

    /// Records the small parts of `conditions`, each together with `context`.
    fn walk(&mut self, context: &Support, mut pending: Vec<ConditionId>, weight: f64) {
        self.visits.round += 1;
        while let Some(id) = pending.pop() {
            if !self.visits.first(id) {
                continue;
            }
            let condition = &self.system.expressions[id];
            match self.supports[id.0 as usize].clone() {
                Some(support) if support.len() > 1 || !context.is_empty() => {
                    self.record(context.iter().copied().chain(support).collect(), weight);
                }
                Some(_) => continue,
                // A long sum is cheapest with its terms in the order written.
                None => {
                    for pair in self.blocks(&reads(self.system, condition)).windows(2) {
                        self.record(Support::from_slice(pair), weight / 4.0);
                    }
                }
            }
            pending.extend(operands(condition));
        }
    }
}

/// The blocks that steer much of the model: those that many variables read, and those, such as a
/// turn, a clock or a shared budget, that are `pervasive` in several protocols.
fn hubs(blocks: &[Vec<Item>], readers: &[Vec<usize>], pervasive: &[Vec<usize>]) -> Vec<usize> {
    let is_state = |block: &&usize| matches!(blocks[**block][0], Item::Variable(_));
    let reach = |block: usize| readers[block].iter().filter(is_state).count();
    let mut hubs: Vec<usize> = (0..blocks.len())
        .filter(|&b| reach(b) >= HUB_READERS.max(blocks.len() / if is_state(&&b) { 4 } else { 6 }))
        .collect();
    hubs.sort_by_key(|&block| std::cmp::Reverse(reach(block)));
    let is_shared = |block: &usize| !hubs.contains(block) && pervasive[*block].len() > 1;
    let mut top: Vec<usize> = (0..blocks.len()).filter(is_shared).collect();
    if top.len() > MOST_PERVASIVE {
        top.clear();
    }
    [top, hubs].concat()
}

/// The variables that all protocols read but one, with that one's action. Such a variable says
/// how this agent's view differs from everyone else's, and so decides what it does.
fn blind_spots(blocks: &[Vec<Item>], readers: &[Vec<usize>]) -> Vec<(Item, Item)> {
    let is_action = |block: &&usize| matches!(blocks[**block][0], Item::Action(_));
    let actions: FxHashSet<usize> = readers.iter().flatten().filter(is_action).copied().collect();
    let blind = |(block, readers): (&Vec<Item>, &Vec<usize>)| {
        let seeing = readers.iter().filter(is_action).count();
        if seeing + 1 != actions.len() || seeing < HUB_READERS {
            return None;
        }
        let action = actions.iter().find(|action| readers.binary_search(action).is_err())?;
        Some((block[0], blocks[*action][0]))
    };
    blocks.iter().zip(readers).filter_map(blind).collect()
}

/// Weakens the ties of the blocks that have far more than most. Such a block costs the same
/// however many of its ties cross a level, so they should count as one.
fn slacken_stars(ties: &mut FxHashMap<(u32, u32), f64>, blocks: usize) {
    let mut pull = vec![0.0; blocks];
    for (&(a, b), weight) in ties.iter() {
        pull[a as usize] += weight;
        pull[b as usize] += weight;
    }
    let usual = pull.iter().sum::<f64>() / blocks as f64;
    for (&(a, b), weight) in ties {
        let most = pull[a as usize].max(pull[b as usize]);
        if most > (3.0 * usual).max(SMALL as f64) {
            *weight /= most;
        }
    }
}

impl Structure {
    pub fn of(system: &System, heuristic: OrderHeuristic) -> Structure {
        let rules = rules(system);
        let mut visits = Visits { round: 0, last: vec![0; system.expressions.conditions.len()] };
        let mut named = Named::default();
        let inputs: Vec<_> =
            rules.iter().map(|rule| rule.inputs(system, &mut visits, &mut named)).collect();
        let leader = interleaving(system, &rules, &inputs);

        let mut items: Vec<(AgentId, Item)> = (0..system.agents.len() as u32)
            .map(|id| (AgentId(id), Item::Action(AgentId(id))))
            .collect();
        items.extend(
            (0..).zip(&system.variables).map(|(id, v)| (v.owner, Item::Variable(VarId(id)))),
        );
        items.sort_by_key(|(owner, _)| *owner);
        let number = |item: &Item| match item {
            Item::Variable(id) => leader[id.0 as usize],
            Item::Action(id) => leader.len() + id.0 as usize,
        };
        let mut blocks: Vec<Vec<Item>> = Vec::new();
        let mut place = vec![None; leader.len() + system.agents.len()];
        for (_, item) in items.iter().filter(|(_, item)| item.width(system) > 0) {
            let block = *place[number(item)].get_or_insert(blocks.len() as u32) as usize;
            blocks.resize(blocks.len().max(block + 1), Vec::new());
            blocks[block].push(*item);
        }
        let block_of = |item: &Item| place[number(item)];

        let mut readers = vec![Vec::new(); blocks.len()];
        for (rule, inputs) in rules.iter().zip(&inputs) {
            for read in sorted(inputs.iter().filter_map(block_of).collect()) {
                let others =
                    rule.decides.iter().filter_map(block_of).filter(|&block| block != read);
                readers[read as usize].extend(others.map(|block| block as usize));
            }
        }
        // By block: the actions for which most lines of the protocol read it.
        let mut pervasive = Vec::new();
        for readers in &mut readers {
            readers.sort_unstable();
            let most = readers.chunk_by(usize::eq).filter(|lines| match blocks[lines[0]][0] {
                Item::Action(id) => 2 * lines.len() > system.agents[id.0 as usize].protocol.len(),
                Item::Variable(_) => false,
            });
            pervasive.push(most.map(|lines| lines[0]).collect());
            readers.dedup();
        }
        let hubs = if heuristic == OrderHeuristic::Steered {
            hubs(&blocks, &readers, &pervasive)
        } else {
            Vec::new()
        };

        let ordinary =
            |item: &Item| block_of(item).filter(|&block| !hubs.contains(&(block as usize)));
        let (supports, found) = Default::default();
        let mut meetings = Meetings { system, block_of: &ordinary, supports, visits, found };
        meetings.find_supports();
        for (rule, inputs) in rules.iter().zip(&inputs) {
            let read = sorted(meetings.blocks(inputs)).len();
            let context = meetings.blocks(&[rule.decides.clone(), rule.copies(system)].concat());
            if context.len() <= SMALL {
                meetings.record(context.clone(), 1.0);
                // What reads much of the model cannot lie by all of it, and should not pull it apart.
                if heuristic == OrderHeuristic::Steered && read > WIDE {
                    meetings.walk(&Support::new(), rule.conditions(), 0.5);
                    meetings.walk(&context, rule.conditions(), 1.0 / (read * read) as f64);
                } else {
                    meetings.walk(&context, rule.conditions(), 1.0);
                }
            } else {
                context
                    .windows(2)
                    .for_each(|pair| meetings.record(Support::from_slice(pair), 0.25));
                meetings.walk(&Support::new(), rule.conditions(), 1.0);
            }
        }
        for items in affected(system, &named).iter().filter(|items| items.len() <= SMALL) {
            meetings.record(meetings.blocks(items), 1.0);
        }
        for (variable, action) in blind_spots(&blocks, &readers) {
            meetings.record(meetings.blocks(&[variable, action]), 2.0);
        }
        meetings.walk(&Support::new(), vec![system.initial], 1.0);
        let observed = system.propositions.iter().copied();
        meetings.walk(&Support::new(), observed.chain(system.finals).collect(), 0.5);

        let mut ties: FxHashMap<(u32, u32), f64> = FxHashMap::default();
        for (blocks, weight) in &meetings.found {
            let pairs = (blocks.len() * (blocks.len() - 1) / 2) as f64;
            for (i, &a) in blocks.iter().enumerate() {
                blocks[i + 1..]
                    .iter()
                    .for_each(|&b| *ties.entry((a, b)).or_default() += weight / pairs);
            }
        }
        if heuristic == OrderHeuristic::Steered {
            slacken_stars(&mut ties, blocks.len());
        }
        // Authors declare related things together, which decides where nothing else does.
        for pair in items.windows(2) {
            if let (Some(a), Some(b)) = (ordinary(&pair[0].1), ordinary(&pair[1].1))
                && a != b
            {
                let weight = if pair[0].0 == pair[1].0 { 0.1 } else { 0.01 };
                *ties.entry((a.min(b), a.max(b))).or_default() += weight;
            }
        }
        let mut graph = vec![Vec::new(); blocks.len()];
        for ((a, b), weight) in ties {
            graph[a as usize].push((b as usize, weight));
            graph[b as usize].push((a as usize, weight));
        }
        Structure { blocks, hubs, graph, readers }
    }
}
