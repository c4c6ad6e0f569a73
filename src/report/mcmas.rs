//! Results in the lines that MCMAS prints, for scripts that read those.

use std::time::Duration;

use super::Report;
use crate::verifier::Event;

/// The line for an event, if it is a verdict. `before` holds the events so far.
pub fn line(event: &Event, before: &Report) -> Option<String> {
    let Event::Verdict(verdict) = event else { return None };
    let number = before.verdicts.len() + 1;
    let word = if verdict.holds { "TRUE" } else { "FALSE" };
    // On a line of its own, so that the verdict's line keeps MCMAS's form.
    let least = match verdict.least_bound {
        Some(Some(least)) => format!("\n    least bound = {least}"),
        Some(None) => "\n    least bound = none".to_owned(),
        None => String::new(),
    };
    Some(format!("  Formula number {number}: {}, is {word} in the model{least}", verdict.formula))
}

/// The last lines of a complete check.
pub fn summary(report: &Report, time: Duration) -> String {
    let mut lines = vec![
        format!("done, {} formulae successfully read and checked", report.verdicts.len()),
        format!("execution time = {:.3}", time.as_secs_f64()),
    ];
    let count = report.reachable_states.as_ref();
    lines.extend(count.map(|count| format!("number of reachable states = {count}")));
    lines.join("\n")
}
