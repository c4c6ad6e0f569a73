//! When a manager collects its dead nodes, and when it sifts. No result depends on these.

/// The thresholds for collecting and for sifting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thresholds {
    /// The fewest new nodes between two collections. A long job waits up to four times as long.
    pub collection_nodes: usize,
    /// A collection also waits for so many new nodes for each one that survived the last.
    pub collection_growth: usize,
    /// The steps before sifting is first considered.
    pub first_sifting: u64,
    /// It is considered again when the steps have grown by one part in so many. Not 0.
    pub sifting_divisor: u64,
    /// The nodes that sifting may visit for each step of other work.
    pub visits_per_step: u64,
}

impl Default for Thresholds {
    fn default() -> Thresholds {
        Thresholds {
            // With fewer, collecting costs more in lost cache entries than it saves.
            collection_nodes: 1 << 18,
            collection_growth: 2,
            first_sifting: 4_000_000,
            sifting_divisor: 2,
            // A step takes far longer than a visit.
            visits_per_step: 2,
        }
    }
}

#[cfg(test)]
impl Thresholds {
    /// Under these, even a tiny model is collected and sifted all the time.
    pub const TINY: Thresholds = Thresholds {
        collection_nodes: 4,
        collection_growth: 0,
        first_sifting: 0,
        sifting_divisor: 16,
        visits_per_step: u64::MAX,
    };
}
