//! The parsers that are generated from `grammar/`.

lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] #[rustfmt::skip] pub ispl_grammar, "/ispl.rs");
lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] #[rustfmt::skip] pub formula_grammar, "/formula.rs");
