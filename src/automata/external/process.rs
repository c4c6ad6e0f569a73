//! Running a tool's programs in a private folder, within limits on time and output.
//!
//! Their output goes to files. A pipe would need a thread to drain it, and a stray child could
//! hold it open.

use super::group::Group;
use crate::automata::formats::{Flaw, excerpt, invalid};
use crate::limits::Budget;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// An executable file.
#[derive(Clone, Debug)]
pub struct Program {
    /// What it is usually called.
    pub name: &'static str,
    /// Absolute, since it runs in another folder. Links stay: they select a Python environment.
    pub path: PathBuf,
}

/// The most that the files in a workspace may hold together.
const MAX_BYTES: u64 = 256 << 20;
/// The least and the most time between two looks at a running program.
const PAUSES: (Duration, Duration) = (Duration::from_micros(200), Duration::from_millis(10));
const STDOUT: &str = "stdout";
const STDERR: &str = "stderr";

/// The folder and the clock of one translation. Dropping it removes the folder.
pub struct Workspace<'a> {
    folder: TempDir,
    budget: &'a Budget,
    start: Instant,
    limit: Duration,
}

fn cannot(action: &str) -> impl Fn(io::Error) -> Flaw {
    move |error| Flaw::Invalid(format!("cannot {action}: {error}"))
}

impl<'a> Workspace<'a> {
    /// An empty folder, whose programs have `limit` between them.
    pub fn new(limit: Duration, budget: &'a Budget) -> Result<Self, Flaw> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("entente-").tempdir();
        let folder = folder.map_err(cannot("make a temporary folder"))?;
        Ok(Workspace { folder, budget, start: Instant::now(), limit })
    }

    /// Makes a file.
    pub fn write(&self, name: &str, text: &str) -> Result<(), Flaw> {
        fs::write(self.folder.path().join(name), text).map_err(cannot("write a temporary file"))
    }

    /// The text of a file.
    pub fn read(&self, name: &str) -> Result<String, Flaw> {
        let mut bytes = Vec::new();
        File::open(self.folder.path().join(name))
            .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
            .map_err(cannot(&format!("read its `{name}`")))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Runs `program`, with the file `input` as its standard input, and gives its standard output.
    pub fn run(
        &self,
        program: &Program,
        arguments: &[&str],
        input: Option<&str>,
    ) -> Result<String, Flaw> {
        self.budget.check()?;
        let (name, action) = (program.name, format!("run `{}`", program.path.display()));
        let mut group = self.start(program, arguments, input).map_err(cannot(&action))?;
        let status = loop {
            let status = group.status().map_err(cannot(&action))?;
            self.budget.check()?;
            if self.size() > MAX_BYTES {
                return invalid(format!("`{name}` wrote more than {} MiB", MAX_BYTES >> 20));
            }
            match (status, self.start.elapsed()) {
                (Some(status), _) => break status,
                (None, time) if time >= self.limit => {
                    let limit = self.limit.as_secs_f64();
                    return invalid(format!(
                        "`{name}` gave no answer in {limit} s (--translator-timeout sets the limit)"
                    ));
                }
                (None, time) => std::thread::sleep((time / 16).clamp(PAUSES.0, PAUSES.1)),
            }
        };
        drop(group);
        if status.success() {
            return self.read(STDOUT);
        }
        invalid(format!("`{name}` ended with {status}{}", self.complaint()))
    }

    fn start(
        &self,
        program: &Program,
        arguments: &[&str],
        input: Option<&str>,
    ) -> io::Result<Group> {
        let folder = std::path::absolute(self.folder.path())?;
        let input = input.map(|name| File::open(folder.join(name))).transpose()?;
        Group::start(
            Command::new(&program.path)
                .args(arguments)
                .current_dir(&folder)
                .env("TMPDIR", &folder)
                .stdin(input.map_or_else(Stdio::null, Stdio::from))
                .stdout(File::create(folder.join(STDOUT))?)
                .stderr(File::create(folder.join(STDERR))?),
        )
    }

    fn size(&self) -> u64 {
        let files = fs::read_dir(self.folder.path()).into_iter().flatten().flatten();
        files.filter_map(|file| file.metadata().ok()).fold(0, |sum, f| sum.saturating_add(f.len()))
    }

    /// What the last program said, as the end of a sentence.
    pub fn complaint(&self) -> String {
        // Python and MONA end with the cause. Java puts an indented stack trace after it.
        let cause = |name| {
            let text = self.read(name).ok()?;
            text.lines().rfind(|line| line.starts_with(|c: char| !c.is_whitespace())).map(excerpt)
        };
        let cause = cause(STDERR).or_else(|| cause(STDOUT));
        cause.map_or(String::new(), |cause| format!(" and said {cause}"))
    }
}
