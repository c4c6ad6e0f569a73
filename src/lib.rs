//! Entente is a symbolic verifier for multi-agent systems. It reads models in ISPL, the language
//! of MCMAS, and decides what coalitions can enforce, in ATL* on infinite and on finite traces.
//!
//! ```
//! let text = "
//!     Agent Lamp
//!       Vars: on : boolean; end Vars
//!       Actions = { press, wait };
//!       Protocol: Other : { press, wait }; end Protocol
//!       Evolution: on = ~on if Action = press; end Evolution
//!     end Agent
//!     Evaluation lit if Lamp.on = true; end Evaluation
//!     InitStates Lamp.on = false; end InitStates
//!     Formulae <<Lamp>> (G F lit and G F !lit); AF lit; end Formulae";
//! let model = entente::Model::from_bytes("lamp.ispl", text.as_bytes())?;
//! let report = model.check(&entente::Options::default());
//! let verdicts: Vec<bool> = report.verdicts.iter().map(|verdict| verdict.holds).collect();
//! assert_eq!(verdicts, [true, false]);
//! # Ok::<(), entente::Diagnostics>(())
//! ```

// Much of the crate is reached only through the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod automata;
mod bdd;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod coalgebra;
mod digraph;
mod evidence;
mod explicit;
mod games;
mod limits;
mod logic;
mod memory;
mod model;
mod parity;
mod report;
mod resource;
mod sat;
mod simulation;
mod symbolic;
mod syntax;

pub use api::Model;
pub use automata::Translator;
pub use check::{EngineKind, Failure, Options, Semantics, Verdict};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, main as run_command_line};
pub use games::Solver;
pub use limits::{Budget, Exhausted};
pub use model::Overrides;
pub use report::Report;
pub use syntax::{Diagnostic, Diagnostics, Syntax};
