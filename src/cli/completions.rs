//! `entente completions`.

use clap_complete::Shell;

use super::{Exit, output};

/// The arguments of `completions`.
#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to write the script for
    shell: Shell,
}

/// Prints the script for `command`.
pub fn run(arguments: &Arguments, mut command: clap::Command) -> Exit {
    // The generator panics if a write fails, so it must not see a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "entente", &mut script);
    output::result(String::from_utf8_lossy(&script).trim_end());
    Exit::Holds
}
