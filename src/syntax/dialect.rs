//! How a formula is written, and where it comes from.

/// How formulas that are given by themselves are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Entente's own, with those spellings of other tools that can mean nothing else.
    #[default]
    Entente,
    /// Spot's: `GFa` is `G F a`, `[]` and `<>` are `G` and `F`, and `X` is the weak next.
    Spot,
}

/// Where a formula comes from, which decides how it is read and what advice fits a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A section of an ISPL file.
    IsplFile,
    /// A text of its own, about an ISPL model.
    ForIspl(Syntax),
    /// A text of its own, about a JSON model or none.
    Free(Syntax),
}

impl Origin {
    /// The syntax of such a formula.
    pub fn syntax(self) -> Syntax {
        match self {
            Origin::IsplFile => Syntax::Entente,
            Origin::ForIspl(syntax) | Origin::Free(syntax) => syntax,
        }
    }
}
