//! Exact arithmetic on vectors of Boolean functions, for BDDs and for circuits alike.

mod boolean;
mod fraction;
mod integer;
mod terms;

pub use boolean::Boolean;
pub use fraction::Fraction;
pub use integer::Integer;
pub use terms::Terms;
