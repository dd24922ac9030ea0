//! The options that show the compiler at work: `--emit`, `--print-after`, `--disable-pass` and `--timings`.

use crate::optimise::PASSES;
use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use std::fmt::Write;
use std::time::{Duration, Instant};

/// For `--print-after`.
const EVERY_PASS: &str = "all";

#[derive(clap::Args)]
#[command(next_help_heading = "Как работает компилятор")]
pub struct Study {
    /// Показать программу на одном из этапов: tokens — слова, ast — дерево, ir — промежуточный код,
    /// opt-ir — он же после оптимизации, clif — код Cranelift, asm — ассемблер; obj — записать объектный файл
    #[arg(long, value_name = "ЭТАП")]
    pub emit: Option<Stage>,
    /// Показать промежуточный код после этого прохода оптимизатора; all — после каждого
    #[arg(long, value_name = "ПРОХОД", value_delimiter = ',', conflicts_with = "level")]
    #[arg(value_parser = PossibleValuesParser::new(pass_names().chain([EVERY_PASS])))]
    print_after: Vec<String>,
    #[command(flatten)]
    pub disabled: DisabledPasses,
    /// Показать, сколько времени занял каждый этап компиляции
    #[arg(long)]
    pub timings: bool,
}

#[derive(clap::Args)]
pub struct DisabledPasses {
    #[arg(long = "disable-pass", value_name = "ПРОХОД", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(pass_names()))]
    #[arg(help = format!("Пропустить проход оптимизатора: {}", pass_names().collect::<Vec<_>>().join(", ")))]
    pub names: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    Tokens,
    Ast,
    Ir,
    OptIr,
    Clif,
    Asm,
    Obj,
}

impl Study {
    pub fn prints_after(&self, pass: &str) -> bool {
        self.print_after.iter().any(|name| name == pass || name == EVERY_PASS)
    }
}

/// Each once, in the order in which they first run.
fn pass_names() -> impl Iterator<Item = &'static str> {
    let is_first = |index: usize| PASSES[..index].iter().all(|earlier| earlier.name != PASSES[index].name);
    (0..PASSES.len()).filter(move |&index| is_first(index)).map(|index| PASSES[index].name)
}

/// Adds up the time of each step, over all the times that it runs.
pub struct Stopwatch {
    last: Instant,
    laps: Vec<(String, Duration)>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { last: Instant::now(), laps: Vec::new() }
    }

    /// Gives `step` the time since the last lap.
    pub fn lap(&mut self, step: &str) {
        let time = self.last.elapsed();
        match self.laps.iter_mut().find(|(name, _)| name == step) {
            Some((_, total)) => *total += time,
            None => self.laps.push((step.to_owned(), time)),
        }
        self.skip();
    }

    /// Leaves out the time since the last lap.
    pub fn skip(&mut self) {
        self.last = Instant::now();
    }

    pub fn table(&self) -> String {
        let total: Duration = self.laps.iter().map(|&(_, time)| time).sum();
        let mut table = format!("{:32}{:>10}{:>7}\n", "Этап", "мс", "доля");
        for (step, time) in self.laps.iter().chain([&("всего".to_owned(), total)]) {
            let share = 100.0 * time.div_duration_f64(total.max(Duration::from_nanos(1)));
            let _ = writeln!(table, "{step:32}{:10.2}{share:6.0}%", 1000.0 * time.as_secs_f64());
        }
        table
    }
}
