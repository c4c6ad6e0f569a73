//! Finding programs and Python modules.

use super::process::{Program, Workspace};
use crate::automata::formats::{Flaw, invalid};
use crate::limits::Budget;
use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long Python may take to say whether it has a module.
const PROBE_LIMIT: Duration = Duration::from_secs(30);

fn variable(name: &str) -> String {
    format!("ENTENTE_{}", name.to_ascii_uppercase())
}

fn chosen(name: &str) -> Option<PathBuf> {
    env::var_os(variable(name)).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn executable(path: PathBuf) -> Option<PathBuf> {
    let file = path.metadata().ok()?;
    #[cfg(unix)]
    if std::os::unix::fs::PermissionsExt::mode(&file.permissions()) & 0o111 == 0 {
        return None;
    }
    std::path::absolute(path).ok().filter(|_| file.is_file())
}

fn in_folder(folder: &Path, name: &str) -> Option<PathBuf> {
    executable(folder.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
}

/// The first program called `name` on PATH.
pub fn on_path(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let mut folders = env::split_paths(&path).filter(|folder| !folder.as_os_str().is_empty());
    folders.find_map(|folder| in_folder(&folder, name))
}

/// The program that `ENTENTE_{NAME}` names, or else the one on PATH. A wrong variable is a flaw.
pub fn optional(name: &'static str) -> Result<Option<Program>, Flaw> {
    let Some(choice) = chosen(name) else {
        return Ok(on_path(name).map(|path| Program { name, path }));
    };
    let bare = choice.to_str().filter(|text| !text.contains(std::path::is_separator));
    match bare.and_then(on_path).or_else(|| executable(choice.clone())) {
        Some(path) => Ok(Some(Program { name, path })),
        None => {
            invalid(format!("{} is `{}`, which is not a program", variable(name), choice.display()))
        }
    }
}

/// Like [`optional`], for a program that must be there.
pub fn required(name: &'static str) -> Result<Program, Flaw> {
    let absent = || invalid(format!("`{name}` is not on PATH, and {} is not set", variable(name)));
    optional(name)?.map_or_else(absent, Ok)
}

/// A Python in which the code `probe` succeeds: the one that `ENTENTE_PYTHON` names, or else the
/// one beside the package's `script`, as in a virtual environment, or the one on PATH.
pub fn python(
    probe: &str,
    script: Option<Program>,
    budget: &Budget,
) -> Result<Option<Program>, Flaw> {
    let name = "python";
    let candidates = if chosen(name).is_some() {
        vec![Some(required(name)?.path)]
    } else {
        let script = script.and_then(|script| script.path.canonicalize().ok());
        let beside = script.and_then(|script| in_folder(script.parent()?, name));
        vec![beside, on_path("python3").or_else(|| on_path(name))]
    };
    for program in candidates.into_iter().flatten().map(|path| Program { name, path }) {
        match Workspace::new(PROBE_LIMIT, budget)?.run(&program, &["-c", probe], None) {
            Ok(_) => return Ok(Some(program)),
            Err(Flaw::Invalid(reason)) => log::debug!("{}: {reason}", program.path.display()),
            Err(stopped) => return Err(stopped),
        }
    }
    Ok(None)
}
