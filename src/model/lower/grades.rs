//! Reads the number in a diamond or a box, exactly.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::logic::Grade;
use crate::syntax::{Diagnostic, Source, Span};

/// Reducing a longer fraction would take noticeable time, and cannot be interrupted.
const MOST_DIGITS: usize = 2_000;

/// The value of `3`, `1/3`, `0.25` or `25e-2`.
pub fn fraction(text: &str) -> Option<BigRational> {
    let whole = |digits: &str| {
        let plain = digits.len() <= MOST_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
        plain.then(|| digits.parse::<BigInt>().ok()).flatten()
    };
    if let Some((above, below)) = text.split_once('/') {
        let below = whole(below.trim()).filter(|below| !below.is_zero())?;
        return Some(BigRational::new(whole(above.trim())?, below));
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent =
        exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize <= MOST_DIGITS)?;
    let (units, places) = digits.split_once('.').unwrap_or((digits, ""));
    let scaled = BigRational::from(whole(&format!("{units}{places}"))?);
    Some(scaled * BigRational::from(BigInt::from(10)).pow(exponent - places.len() as i32))
}

/// The grade of the modality at `span`.
pub fn grade(source: &Source, span: Span) -> Result<Grade, Diagnostic> {
    let mut inside = source.slice(span).chars();
    inside.next();
    inside.next_back();
    let text = inside.as_str().trim();
    let (grade, problem) = if text.is_empty() {
        return Ok(Grade::None);
    } else if text.contains(['/', '.']) {
        let share = fraction(text).filter(|share| *share <= BigRational::one());
        (
            share.map(Grade::Probability),
            "expected a probability from 0 to 1, such as `1/3` or `0.25`",
        )
    } else {
        (text.parse().ok().map(Grade::Count), "expected a whole number of at most 64 bits")
    };
    grade.ok_or_else(|| Diagnostic::error(problem).at(source, span))
}
