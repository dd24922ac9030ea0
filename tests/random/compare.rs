//! Builds one program in each way, runs the builds on the same inputs, and compares all that they do.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;
use tempfile::TempDir;

pub const COMPLETED: &str = "ran to the end";
const REFERENCE: &[&str] = &["-O0"];
const OPTIMISED: [&[&str]; 2] = [&[], &["--cpu=native"]];
const FAILURE_STATUS: i32 = 120;
/// Has glibc overwrite new and freed blocks, so that reading one shows. It is slow, so only the default build has it.
const POISON: (&str, &str) = ("GLIBC_TUNABLES", "glibc.malloc.perturb=165:glibc.malloc.tcache_count=0");
const MOST_OUTPUT: u64 = 1 << 26;

pub struct Judge {
    kumc: PathBuf,
    folder: TempDir,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Rejected,
    CompilerCrashed,
    /// Even the unoptimised build ended in a way that no program may.
    Crashed,
    Endless,
    Differs,
}

pub struct Finding {
    pub kind: Kind,
    pub input: String,
    pub details: String,
}

#[derive(PartialEq)]
struct Outcome {
    timed_out: bool,
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Judge {
    pub fn new(kumc: &Path) -> Self {
        Self { kumc: kumc.canonicalize().expect("kumc exists"), folder: tempfile::tempdir().expect("a scratch folder") }
    }

    /// Tells how the program ends on each input. A process that outlasts `patience` is stopped.
    pub fn compare(&self, source: &str, inputs: &[String], patience: Duration) -> Result<Vec<String>, Finding> {
        fs::write(self.path("program.kum"), source).expect("the folder is writable");
        let run = |flags: &[&str], input: &str| {
            self.run(Command::new(self.path("program")).envs(flags.is_empty().then_some(POISON)), input, patience)
        };
        self.build(REFERENCE, patience)?;
        let expected: Vec<Outcome> = inputs.iter().map(|input| run(REFERENCE, input)).collect();
        for (input, outcome) in inputs.iter().zip(&expected) {
            if !matches!(outcome.status, Some(0 | FAILURE_STATUS)) {
                let kind = if outcome.timed_out { Kind::Endless } else { Kind::Crashed };
                return Err(Finding { kind, input: input.clone(), details: outcome.describe(REFERENCE, outcome) });
            }
        }
        for flags in OPTIMISED {
            self.build(flags, patience)?;
            for (input, expected) in inputs.iter().zip(&expected) {
                let actual = run(flags, input);
                if actual != *expected {
                    let details = expected.describe(REFERENCE, &actual) + &actual.describe(flags, expected);
                    return Err(Finding { kind: Kind::Differs, input: input.clone(), details });
                }
            }
        }
        Ok(expected.iter().map(Outcome::ending).collect())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn build(&self, flags: &[&str], patience: Duration) -> Result<(), Finding> {
        let arguments = ["build", "program.kum", "-o", "program", "--message-format=short"];
        let built = self.run(Command::new(&self.kumc).args(arguments).args(flags), "", patience);
        let kind = match built.status {
            Some(0) => return Ok(()),
            Some(1) => Kind::Rejected,
            _ if built.timed_out => Kind::Endless,
            _ => Kind::CompilerCrashed,
        };
        Err(Finding { kind, input: String::new(), details: built.describe(flags, &built) })
    }

    fn run(&self, command: &mut Command, input: &str, patience: Duration) -> Outcome {
        fs::write(self.path("stdin"), input).expect("the folder is writable");
        command.stdin(File::open(self.path("stdin")).expect("it was just written"));
        command.stderr(File::create(self.path("stderr")).expect("the folder is writable"));
        let mut child = command.current_dir(&self.folder).stdout(Stdio::piped()).spawn().expect("it starts");
        let (pipe, (ended, end)) = (child.stdout.take().expect("it is piped"), mpsc::channel());
        let reader = thread::spawn(move || {
            let mut bytes = Vec::new();
            pipe.take(MOST_OUTPUT).read_to_end(&mut bytes).expect("a pipe is readable");
            _ = ended.send(());
            bytes
        });
        let timed_out = end.recv_timeout(patience).is_err();
        if timed_out {
            child.kill().expect("it is our child");
        }
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Outcome {
            timed_out,
            status: child.wait().expect("it ends").code(),
            stdout: text(reader.join().expect("the reader does not panic")),
            stderr: text(fs::read(self.path("stderr")).expect("it was just written")),
        }
    }
}

impl Outcome {
    /// The failure's message without its line.
    fn ending(&self) -> String {
        self.stderr.lines().next().and_then(|line| line.split_once(": ")).map_or(COMPLETED, |parts| parts.1).into()
    }

    /// Shows the output from just before it parts with that of `other`.
    fn describe(&self, flags: &[&str], other: &Outcome) -> String {
        let common = self.stdout.chars().zip(other.stdout.chars()).take_while(|(ours, theirs)| ours == theirs).count();
        let excerpt: String = self.stdout.chars().skip(common.saturating_sub(40)).take(120).collect();
        format!("built with {flags:?}: status {:?}, stdout near {excerpt:?}\n{}", self.status, self.stderr)
    }
}
