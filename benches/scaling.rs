//! How build time grows with the length of a program.

use crate::measure::{Bench, cell, heading, kilobytes, row, seconds};
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

const ROUNDS: usize = 4;
/// Builds of each length in one round.
const REPEATS: [usize; 3] = [20, 5, 1];

const GLOBALS: &str = "цел n, сумма, вещ среднее, цел таб a[0:100], лит s\n";
const START: &str = "  ввод n; сумма := 0; среднее := 0; s := \"\"\n";
const LOCALS: &str = "  цел i, x\n";
const END: &str = "  вывод сумма, \" \", среднее, \" \", s, нс\n";

pub fn run(bench: &Bench) {
    let lengths = if bench.is_full { [1000, 10_000, 100_000] } else { [30, 100, 300] };
    heading("Build time", &["Program", "Lines", "Build, s", "To the row above", "Size, KB"]);
    for (title, program) in
        [("Many algorithms", many_algorithms as fn(usize) -> String), ("One algorithm", one_algorithm)]
    {
        let sources = lengths.map(|lines| bench.write(&format!("{lines}.kum"), &program(lines)));
        let (times, mut previous) = (mean_times(bench, &sources), None);
        for (source, time) in sources.iter().zip(times) {
            let input = File::open(bench.write("long.in", "100")).expect("it was just written");
            seconds(Command::new(source.with_extension("")).stdin(input).stdout(Stdio::null()));
            row(&[
                title.into(),
                fs::read_to_string(source).expect("it was just written").lines().count().to_string(),
                format!("{time:.3}"),
                cell(previous.replace(time).map(|previous| time / previous), 1),
                kilobytes(&source.with_extension("")).to_string(),
            ]);
        }
    }
}

/// Means of builds made in turns. A best time would favour the short builds, which fit into a quiet moment.
fn mean_times(bench: &Bench, sources: &[PathBuf; 3]) -> [f64; 3] {
    let build =
        |source: &PathBuf| seconds(bench.kumc().arg("build").arg(source).arg("-o").arg(source.with_extension("")));
    let (rounds, mut means) = (bench.rounds(ROUNDS), [0.0; 3]);
    for _ in 0..rounds {
        for ((source, mean), repeats) in sources.iter().zip(&mut means).zip(REPEATS.map(|it| bench.rounds(it))) {
            *mean += (0..repeats).map(|_| build(source)).sum::<f64>() / (rounds * repeats) as f64;
        }
    }
    means
}

fn many_algorithms(lines: usize) -> String {
    let algorithm = |number| format!("алг шаг{number}\nнач\n{LOCALS}{}кон\n", passage(number));
    let numbers = 0..lines / (algorithm(0).lines().count() + 1);
    let calls: String = numbers.clone().map(|number| format!("  шаг{number}\n")).collect();
    format!("{GLOBALS}алг\nнач\n{START}{calls}{END}кон\n{}", numbers.map(algorithm).collect::<String>())
}

fn one_algorithm(lines: usize) -> String {
    let body: String = (0..lines / passage(0).lines().count()).map(passage).collect();
    format!("{GLOBALS}алг\nнач\n{LOCALS}{START}{body}{END}кон\n")
}

/// Loops, branches, tables, reals and text, with constants that differ from one passage to the next.
fn passage(number: usize) -> String {
    let (factor, limit) = (number % 89 + 2, number % 500 + 100);
    format!(
        "  x := mod(сумма + {number}, 1000)
  нц для i от 0 до n
    a[i] := mod(x + i * {factor}, 1000)
  кц
  i := 1
  нц пока i <= n и a[i] < {limit}
    x := x + a[i] - a[i - 1]
    i := i + 1
  кц
  если mod(x, 2) = 0 то
    сумма := mod(сумма + x * {factor}, 1000003)
  иначе
    s := цел_в_лит(x) + \"!\"
  все
  среднее := (среднее + x) / 2
"
    )
}
