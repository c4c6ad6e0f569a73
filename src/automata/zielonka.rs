//! One node of the Zielonka tree of a Boolean combination of parity conditions (Zielonka 1998).
//!
//! The children of a set of priorities are its largest subsets with the other verdict. Only the
//! highest priority of each part counts, so each of those subsets is given by caps on some parts.
//! The combination has no negation, so a cap helps only if it turns its part against the present
//! verdict.

use super::Combination;

/// Parts, each with a priority to stay within.
pub type Caps = Vec<(usize, u32)>;

impl Combination {
    /// The verdict on a run that meets all the `occurring` priorities for ever, and the least ways
    /// to change it. `occurring` has at least one priority for each part, highest first.
    pub fn zielonka_node(&self, occurring: &[Vec<u32>]) -> (bool, Vec<Caps>) {
        let accepts = |priority: u32| priority.is_multiple_of(2);
        let verdict = self.holds(&|part| accepts(occurring[part][0]));
        let turns = self.turns(verdict, &|part| match occurring[part]
            .iter()
            .position(|&priority| accepts(priority) != verdict)
        {
            Some(0) => vec![Vec::new()],
            Some(place) => vec![vec![(part, occurring[part][place])]],
            None => Vec::new(),
        });
        (verdict, turns)
    }

    /// The minimal sets of caps under which the verdict is no longer `verdict`.
    fn turns(&self, verdict: bool, of_part: &impl Fn(usize) -> Vec<Caps>) -> Vec<Caps> {
        let (operands, one_is_enough) = match self {
            Combination::Part(part) => return of_part(*part),
            Combination::All(operands) => (operands, verdict),
            Combination::Any(operands) => (operands, !verdict),
        };
        let options = operands.iter().map(|operand| operand.turns(verdict, of_part));
        if one_is_enough {
            return minimal(options.flatten().collect());
        }
        options.fold(vec![Vec::new()], |so_far, options| {
            let both = |a: &Caps, b: &Caps| {
                let mut caps = [a.as_slice(), b].concat();
                caps.sort_unstable();
                caps.dedup();
                caps
            };
            minimal(so_far.iter().flat_map(|a| options.iter().map(move |b| both(a, b))).collect())
        })
    }
}

fn minimal(mut sets: Vec<Caps>) -> Vec<Caps> {
    sets.sort_by_key(Vec::len);
    let mut kept: Vec<Caps> = Vec::new();
    for set in sets {
        if !kept.iter().any(|smaller| smaller.iter().all(|cap| set.contains(cap))) {
            kept.push(set);
        }
    }
    kept
}
