//! What to say about arguments that name no job.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::{Exit, output};
use crate::report::{Report, json};
use crate::syntax::Diagnostic;

/// Help, the version, or a complaint about the arguments, which `--json` must not lose.
pub fn refuse(mut error: clap::Error, is_command: fn(&str) -> bool) -> Exit {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    suggest_check(&mut error, &arguments, is_command);
    let _ = error.print();
    if !error.use_stderr() {
        return Exit::Holds;
    }
    if wants_json(&arguments) {
        let text = error.to_string();
        let paragraph = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        let message = paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
        let errors = Diagnostic::error(message).into();
        let object = json::complete(json::results(&Report::default()), Some(&errors), None);
        output::result(&object.to_string());
    }
    Exit::BadInput
}

fn wants_json(arguments: &[OsString]) -> bool {
    arguments.iter().any(|argument| argument == "--json" || argument == "--format=json")
        || arguments.windows(2).any(|pair| pair == ["--format", "json"])
}

/// MCMAS takes a model without a command, so its users will try that.
fn suggest_check(error: &mut clap::Error, arguments: &[OsString], is_command: fn(&str) -> bool) {
    let is_model = |path: &&Path| {
        path.is_file() || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ispl"))
    };
    let model = match (error.kind(), error.get(ContextKind::InvalidSubcommand)) {
        (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word))) => {
            Some(Path::new(word)).filter(is_model)
        }
        (ErrorKind::UnknownArgument, _)
            if !arguments.iter().filter_map(|one| one.to_str()).any(is_command) =>
        {
            arguments.iter().map(Path::new).find(is_model)
        }
        _ => None,
    };
    let Some(model) = model.map(|path| path.display().to_string()) else { return };
    let model = if model.contains(' ') { format!("\"{model}\"") } else { model };
    let tip = format!("to verify a model, run `entente check {model}`");
    error.remove(ContextKind::SuggestedSubcommand);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
}
