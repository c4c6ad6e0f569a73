//! Evidence as plain data.

use crate::games::{Joint, State};
use crate::logic::AgentId;
use crate::query::Game;

/// Why one formula has its verdict in some states.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    /// The formula that this is about, which parses back: the one checked, or a part that decides it.
    pub formula: String,
    /// The verdict of that formula.
    pub holds: bool,
    /// The reason.
    pub body: Body,
    /// Evidence for other parts that decide, or for the operand at the state where this one ends.
    pub more: Vec<Evidence>,
}

/// The forms of evidence.
#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// There is nothing short to show, for this reason.
    None(String),
    /// A trace or a strategy.
    Play(Play),
    /// A false `K`, `GK`, `GCK`, `DK` or `O`: from `state`, a chain of indistinguishable states
    /// leads to one where the operand is false. Only `GCK` needs more than one link.
    Doubt {
        /// Where the formula is false.
        state: State,
        /// The agents who together cannot tell a state from the one before, and that state. For
        /// `O` there are no agents, and the state is green.
        links: Vec<(Vec<AgentId>, State)>,
    },
}

/// Whose plan a [`Play`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// One path. Each position has at most one edge, to the next position or, in a lasso, back.
    Trace,
    /// The coalition's strategy. Each position has a choice, and an edge for each next state.
    Winning,
    /// The opponents' strategy. Each position has an edge for each move that the coalition can
    /// make, and afford.
    Spoiling,
}

impl Side {
    /// Whose plan shows that Even wins the game, or if not `holds` loses it. `None` where that is
    /// a fact about all paths.
    pub fn showing<T>(game: &Game<T>, holds: bool) -> Option<Side> {
        match game.coalition() {
            Some(_) => Some(if holds { Side::Winning } else { Side::Spoiling }),
            None => (holds == Side::Trace.is_even(game)).then_some(Side::Trace),
        }
    }

    /// Whether the plan is Even's. A finite trace is what the opponents of nobody come up with.
    pub fn is_even<T>(self, game: &Game<T>) -> bool {
        self == Side::Winning || self == Side::Trace && !game.is_finite()
    }
}

/// A finite graph of positions whose paths are the plays that follow a plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Play {
    /// Whose plan it is.
    pub side: Side,
    /// The coalition, ascending; empty for a trace.
    pub coalition: Vec<AgentId>,
    /// In breadth-first order.
    pub positions: Vec<Position>,
    /// So many positions, from the first, are where plays begin.
    pub starts: usize,
    /// False for an excerpt, which lacks some starts or has positions that are [`Status::Cut`].
    pub complete: bool,
}

/// A state together with what the plan remembers.
#[derive(Clone, Debug, PartialEq)]
pub struct Position {
    /// The state of the model.
    pub state: State,
    /// Tells apart positions with one state. Numbered from 0 in order of appearance.
    pub memory: u32,
    /// Under a bound, for each resource: the credit that the coalition needs here, or for a
    /// spoiling strategy the most that it can have. `None` is unlimited. Empty without a bound.
    pub credit: Vec<Option<i128>>,
    /// In a winning strategy that goes on, the members' actions; `None` for the other agents.
    pub choice: Option<Joint>,
    /// A joint action, and the position that it can lead to.
    pub edges: Vec<(Joint, usize)>,
    /// Whether the play goes on.
    pub status: Status,
}

/// What follows a [`Position`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Its edges, all of them. There are none if the choice overflows, or no move is affordable.
    Continues,
    /// Nothing that matters: the formula is decided, or the state is a deadlock.
    Ends,
    /// More than this excerpt shows.
    Cut,
}
