//! From bytes to syntax trees, and the diagnostics that point back into the text.

pub mod bound;
mod decode;
mod diagnostic;
mod explain;
pub mod file;
mod flatten;
pub mod formula;
mod grammars;
pub mod grouping;
mod lexer;
pub mod limits;
mod operators;
mod parse;
mod source;
mod token;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use explain::wrong_case;
pub use flatten::flatten;
pub use parse::{parse_file, parse_finals, parse_formula};
pub use source::{Source, Span};
