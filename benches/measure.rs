//! What the sections share: a scratch folder, the compilers, a stopwatch and the tables' format.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;

pub struct Bench {
    /// If not, everything runs once on small inputs, which only tests the benchmark itself.
    pub is_full: bool,
    pub has_clang: bool,
    kumc: PathBuf,
    folder: TempDir,
}

#[derive(Clone, Copy)]
pub enum Compiler {
    Kumc,
    Gcc,
    Clang,
}

impl Bench {
    pub fn new(is_full: bool) -> Self {
        let kumc = std::env::var_os("KUMC").map_or(env!("CARGO_BIN_EXE_kumc").into(), PathBuf::from);
        Self {
            is_full,
            has_clang: Command::new("clang-22").arg("--version").output().is_ok(),
            kumc: kumc.canonicalize().expect("kumc exists"),
            folder: tempfile::tempdir().expect("a scratch folder"),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::write(self.path(name), text).expect("the scratch folder is writable");
        self.path(name)
    }

    pub fn kumc(&self) -> Command {
        Command::new(&self.kumc)
    }

    /// Builds with the default flags, or `-O2` for C. Gives the executable and the best of three times.
    pub fn build(&self, compiler: Compiler, source: &Path) -> (PathBuf, f64) {
        let is_cpp = source.extension().is_some_and(|extension| extension == "cpp");
        let (name, mut command) = match compiler {
            Compiler::Kumc => ("kumc", self.kumc()),
            Compiler::Gcc => ("gcc", Command::new(if is_cpp { "g++" } else { "gcc" })),
            Compiler::Clang => ("clang", Command::new(if is_cpp { "clang++-22" } else { "clang-22" })),
        };
        match compiler {
            Compiler::Kumc => command.arg("build").arg(source),
            Compiler::Gcc | Compiler::Clang => command.arg(source).args(["-O2", "-lm"]),
        };
        let executable = self.path(&format!("by-{name}"));
        command.arg("-o").arg(&executable);
        (executable, self.best_of(3, || seconds(&mut command)))
    }

    pub fn rounds(&self, wanted: usize) -> usize {
        if self.is_full { wanted } else { 1 }
    }

    /// The least time, since noise only ever adds.
    pub fn best_of(&self, rounds: usize, time: impl FnMut() -> f64) -> f64 {
        std::iter::repeat_with(time).take(self.rounds(rounds)).fold(f64::INFINITY, f64::min)
    }

    /// In MB, if GNU time is installed. The system counts the parent's memory too, and that parent is tiny.
    pub fn peak_memory(&self, executable: &Path, input: &Path) -> Option<f64> {
        let mut command = Command::new("time");
        command.args(["-f", "%M"]).arg(executable).stdin(File::open(input).ok()?).stdout(Stdio::null());
        let kibibytes: f64 = String::from_utf8(command.output().ok()?.stderr).ok()?.trim().parse().ok()?;
        Some(kibibytes * 1024.0 / 1e6)
    }
}

/// The wall time of a command, which must succeed.
pub fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    let status = command.status().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(status.success(), "{command:?}: {status}");
    start.elapsed().as_secs_f64()
}

pub fn kilobytes(file: &Path) -> u64 {
    fs::metadata(file).expect("it was just built").len() / 1000
}

/// Starts a table whose columns after the first hold numbers.
pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// A number, or a dash for one that could not be measured.
pub fn cell(number: Option<f64>, decimals: usize) -> String {
    number.map_or("–".into(), |number| format!("{number:.decimals$}"))
}
