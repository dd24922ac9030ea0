//! How build time grows with the length of a program.

use crate::measure::{Bench, Compiler, cell, heading, kilobytes, row, seconds};
use std::process::{Command, Stdio};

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
        let mut previous = None;
        for source in lengths.map(program) {
            let (executable, time) = bench.build(Compiler::Kumc, &bench.write("long.kum", &source));
            let input = std::fs::File::open(bench.write("long.in", "100")).expect("it was just written");
            seconds(Command::new(&executable).stdin(input).stdout(Stdio::null()));
            row(&[
                title.into(),
                source.lines().count().to_string(),
                format!("{time:.3}"),
                cell(previous.replace(time).map(|previous| time / previous), 1),
                kilobytes(&executable).to_string(),
            ]);
        }
    }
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
