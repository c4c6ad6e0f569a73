//! From bytes to syntax trees, and the diagnostics that point back into the text.

pub mod bound;
mod brackets;
mod decode;
mod diagnostic;
mod dialect;
mod equation;
mod explain;
mod failure;
pub mod file;
mod file_lexer;
mod flatten;
pub mod formula;
mod formula_hints;
mod grammars;
pub mod grouping;
mod lexer;
pub mod limits;
mod operators;
mod parse;
mod source;
pub mod spelling;
mod spot;
mod token;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use dialect::{Origin, Syntax};
pub use explain::wrong_case;
pub use flatten::flatten;
pub use parse::{parse_file, parse_finals, parse_formula};
pub use source::{Source, Span, comment_length};
