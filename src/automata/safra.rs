//! One step of the Safra-Piterman determinisation, for any Büchi automaton with accepting edges
//! (Safra 1988; Piterman 2006).
//!
//! A node *succeeds* when each of its states has been reached through an accepting edge since it
//! last did. By König's lemma, some run accepts just if some node lives for ever and succeeds
//! infinitely often. Nodes are numbered by age, so the oldest that succeeds or dies can give a
//! step's priority.

/// A state of the deterministic parity automaton: a tree of sets of Büchi states.
///
/// Nodes are numbered by age, the root 0. A node's set is made of its own states, of which it has
/// at least one, and those of its descendants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SafraTree {
    /// For each node its parent, which is older. The root is its own parent.
    parents: Vec<u32>,
    /// Each Büchi state with the node that owns it, sorted by state.
    owners: Vec<(u32, u32)>,
}

impl SafraTree {
    /// The tree for runs that start in any of `states`.
    pub fn new(states: impl IntoIterator<Item = u32>) -> Self {
        let mut owners: Vec<_> = states.into_iter().map(|state| (state, 0)).collect();
        owners.sort_unstable();
        owners.dedup();
        SafraTree { parents: vec![0; owners.len().min(1)], owners }
    }

    /// The Büchi states that some run is in, ascending.
    pub fn states(&self) -> impl Iterator<Item = u32> {
        self.owners.iter().map(|&(state, _)| state)
    }

    /// The tree after one letter, and the priority of that step.
    ///
    /// `successors` is called for each of [`states`](Self::states) in turn, and gives the states it
    /// moves to on the letter, each with whether that edge accepts. `bound` is at least the number
    /// of Büchi states, below 2^31, and the same in all steps. Some run accepts infinitely often
    /// just if the highest priority that occurs infinitely often is even.
    pub fn step<I: IntoIterator<Item = (u32, bool)>>(
        &self,
        bound: u32,
        successors: impl FnMut(u32) -> I,
    ) -> (SafraTree, u32) {
        let old = self.parents.len();
        let moved = self.move_states(successors);
        // Node `old + n` is the new youngest child of `n`.
        let parent =
            |node: usize| if node < old { self.parents[node] as usize } else { node - old };
        let mut owns = vec![false; 2 * old];
        moved.iter().for_each(|&(_, node)| owns[node] = true);
        let mut alive = owns.clone();
        for node in (1..2 * old).rev() {
            alive[parent(node)] |= alive[node];
        }

        // A live node without states of its own has seen all its runs accept: it takes over the
        // states of its descendants, which go.
        let mut parents = Vec::new();
        let mut renamed = vec![0; 2 * old];
        let mut absorbs = vec![false; 2 * old];
        for node in (0..2 * old).filter(|&node| alive[node]) {
            if absorbs[parent(node)] {
                renamed[node] = renamed[parent(node)];
                absorbs[node] = true;
            } else {
                renamed[node] = parents.len() as u32;
                parents.push(renamed[parent(node)]);
                absorbs[node] = !owns[node];
            }
        }

        // The oldest node that succeeds or dies decides.
        let priority = (0..old)
            .find(|&node| !owns[node])
            .map_or(1, |node| 2 * bound.saturating_sub(node as u32) + u32::from(!alive[node]));
        let owners = moved.into_iter().map(|(state, node)| (state, renamed[node])).collect();
        (SafraTree { parents, owners }, priority)
    }

    /// Each successor with its owner. An accepting edge leads into the owner's new child, and of
    /// several claims the first in post-order wins.
    fn move_states<I: IntoIterator<Item = (u32, bool)>>(
        &self,
        mut successors: impl FnMut(u32) -> I,
    ) -> Vec<(u32, usize)> {
        let ranks = self.post_order();
        let mut claims = Vec::new();
        for &(state, node) in &self.owners {
            for (target, accepting) in successors(state) {
                claims.push((target, ranks[node as usize], !accepting, node as usize));
            }
        }
        claims.sort_unstable();
        claims.dedup_by_key(|claim| claim.0);
        let owner = |stays, node| if stays { node } else { ranks.len() + node };
        claims.into_iter().map(|(target, _, stays, node)| (target, owner(stays, node))).collect()
    }

    /// Each node's position when children come before parents, and older siblings first.
    fn post_order(&self) -> Vec<u32> {
        let count = self.parents.len();
        let mut sizes = vec![1; count];
        for node in (1..count).rev() {
            sizes[self.parents[node] as usize] += sizes[node];
        }
        // The next free position in each subtree; once its children are placed, the node's own.
        let mut next = vec![0; count];
        for node in 1..count {
            let parent = self.parents[node] as usize;
            next[node] = next[parent];
            next[parent] += sizes[node];
        }
        next
    }
}
