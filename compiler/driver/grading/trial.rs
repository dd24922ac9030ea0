//! One test run. The runtime limits memory, output and files (`runtime::testing`); the time is kept here.

use super::submission::Setting;
use crate::driver::disk;
use crate::runtime::failure::excerpt;
use crate::runtime::lifecycle::status;
use crate::runtime::testing::{BEST_MARK, LIMITS_VARIABLE, MARK_PREFIX};
use std::fs::File;
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::{Mutex, mpsc};
use std::time::Duration;
use std::{env, path, thread};
use tempfile::TempPath;

/// What Кумир gives a run that fails or is interrupted.
const FAILURE_MARK: i32 = 1;
/// How much of the end of a program's output is kept.
const KEPT_BYTES: usize = 64 << 10;

/// A process that starts while another thread writes an executable inherits the open file for a moment, and Linux
/// refuses to run a file that is open for writing.
static WRITING_OR_STARTING: Mutex<()> = Mutex::new(());

pub struct Verdict {
    pub mark: i32,
    /// The failure, or else the last line that a test printed before giving less than the best mark.
    pub reason: Option<String>,
}

pub struct Executable(TempPath);

impl Executable {
    pub fn write(bytes: &[u8]) -> io::Result<Self> {
        let _alone = WRITING_OR_STARTING.lock();
        disk::temporary_executable(&env::temp_dir(), bytes).map(Self)
    }

    pub fn run(&self, setting: &Setting, time_limit: Duration) -> io::Result<Verdict> {
        let scratch = tempfile::Builder::new().prefix(".kumc-").tempdir()?;
        let mut command = Command::new(&self.0);
        command.arg("--test").current_dir(&scratch).env(LIMITS_VARIABLE, (time_limit.as_secs() + 1).to_string());
        if let Some(field) = &setting.field {
            command.arg("--field").arg(path::absolute(field)?);
        }
        command.stdin(setting.input.as_ref().map(File::open).transpose()?.map_or_else(Stdio::null, Stdio::from));
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = {
            let _alone = WRITING_OR_STARTING.lock();
            command.spawn()?
        };
        let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
        thread::scope(|scope| {
            let (sender, ended) = mpsc::channel();
            let printed = scope.spawn(|| stdout.map(read_ending));
            // A program cannot close its stderr, so the end of that is the end of the program.
            scope.spawn(move || sender.send(stderr.map(read_ending)));
            let Ok(said) = ended.recv_timeout(time_limit) else {
                child.kill().and_then(|()| child.wait())?;
                let reason = format!("Время вышло: программа работает дольше {} с", time_limit.as_secs_f64());
                return Ok(Verdict { mark: FAILURE_MARK, reason: Some(reason) });
            };
            let printed = printed.join().unwrap_or_default().unwrap_or_default();
            Ok(verdict(child.wait()?.code(), &said.unwrap_or_default(), &printed))
        })
    }
}

fn read_ending(mut stream: impl Read) -> String {
    let mut bytes = Vec::new();
    while (&mut stream).take(KEPT_BYTES as u64).read_to_end(&mut bytes).is_ok_and(|count| count > 0) {
        bytes.drain(..bytes.len().saturating_sub(KEPT_BYTES));
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn verdict(status: Option<i32>, said: &str, printed: &str) -> Verdict {
    let first_line = said.lines().next().map(excerpt);
    match status {
        Some(mark @ 0..=BEST_MARK) if said == format!("{MARK_PREFIX}{mark}\n") => {
            let printed = printed.strip_suffix("\nСТОП.").unwrap_or(printed);
            let remark = printed.trim_end().lines().last().filter(|_| mark < BEST_MARK);
            Verdict { mark, reason: remark.map(|remark| excerpt(remark.trim())) }
        }
        Some(status::FAILED) => Verdict { mark: FAILURE_MARK, reason: first_line },
        _ => Verdict {
            mark: 0, reason: first_line.or_else(|| Some("Программа завершилась аварийно".into()))
        },
    }
}
