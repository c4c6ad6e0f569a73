//! The exit codes.

/// How a command ended.
#[derive(Clone, Copy)]
pub enum Exit {
    Holds = 0,
    Fails = 1,
    BadInput = 2,
    Exhausted = 3,
    /// What Rust gives for a panic on the main thread.
    Bug = 101,
    /// What a shell reports for a program that SIGINT ended.
    Interrupted = 130,
    /// Likewise for SIGPIPE.
    ClosedPipe = 141,
}
