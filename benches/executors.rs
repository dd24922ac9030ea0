//! How fast the Robot walks, and how fast a class is graded.

use crate::measure::{Bench, Compiler, heading, row, seconds};
use std::fs::{self, File};
use std::process::{Command, Stdio};

/// Each round goes 14 cells to the right, asking about the wall before every step, and then back.
const WALK: &str = "использовать Робот
алг
нач
  нц ROUNDS раз
    нц пока справа свободно; вправо; кц
    нц пока слева свободно; влево; кц
  кц
кон
";
const STEPS_PER_ROUND: usize = 28;

const SOLUTION: &str = include_str!("../examples/class/right.kum");
const FIELD_WIDTHS: [usize; 3] = [3, 8, 20];

pub fn run(bench: &Bench) {
    heading("Executors", &["Task", "Result"]);
    let rate = steps_per_second(bench, if bench.is_full { 10_000_000 } else { 10 });
    row(&["Robot steps, each after a wall test".into(), format!("{:.0} million a second", rate / 1e6)]);
    let pupils = if bench.is_full { 300 } else { 3 };
    let time = grading_seconds(bench, pupils);
    row(&[format!("Grading {pupils} programs on {} fields", FIELD_WIDTHS.len()), format!("{time:.2} s")]);
}

fn steps_per_second(bench: &Bench, rounds: usize) -> f64 {
    let (executable, _) =
        bench.build(Compiler::Kumc, &bench.write("walk.kum", &WALK.replace("ROUNDS", &rounds.to_string())));
    // On a terminal it would show the field.
    let walk = || seconds(Command::new(&executable).stderr(Stdio::null()));
    (rounds * STEPS_PER_ROUND) as f64 / bench.best_of(3, walk)
}

fn grading_seconds(bench: &Bench, pupils: usize) -> f64 {
    let mut command = bench.kumc();
    command.args(["test", "--format=csv"]);
    for pupil in 0..pupils {
        command
            .arg(bench.write(&format!("pupil-{pupil}.kum"), &SOLUTION.replace("коридор", &format!("коридор{pupil}"))));
    }
    for width in FIELD_WIDTHS {
        command.arg("--field").arg(bench.write(&format!("{width}.fil"), &format!("{width} 1\n0 0\n")));
    }
    let report = bench.path("marks.csv");
    let time =
        bench.best_of(3, || seconds(command.stdout(File::create(&report).expect("the scratch folder is writable"))));
    assert_eq!(fs::read_to_string(report).expect("it was just written").matches(",10,").count(), pupils);
    time
}
