//! Runs the plain examples. `pictures.rs` runs those of the executors, and `grading.rs` grades the class.

mod support;

use std::collections::BTreeSet;
use std::fs;
use support::{Folder, KUMC};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

/// A file, its input, its exit status and the end of its output.
const RUNS: &[(&str, &str, i32, &str)] = &[
    ("hello.kum", "", 0, "Привет, мир!\n"),
    ("equation.kum", "1 -5 6", 0, "Корни: 2.0 и 3.0\n"),
    ("equation.kum", "1 2 1", 0, "Корень: -1.0\n"),
    ("equation.kum", "1 0 1", 0, "Корней нет\n"),
    ("equation.kum", "0 1 1", 120, "Введите a, b и c: "),
    ("palindrome.kum", "А роза упала на лапу Азора.\n", 0, "Это палиндром\n"),
    ("palindrome.kum", "КуМир\n", 0, "Наоборот выходит «риМуК»\n"),
    ("primes.kum", "", 0, "Простых чисел до 50000000: 3001134\n"),
    ("tickets.kum", "", 0, "Счастливых билетов: 4816030\n"),
];

#[test]
fn the_examples_do_what_they_say() {
    let folder = Folder::new();
    for &(name, input, status, ending) in RUNS {
        let ran = support::run(folder.command(KUMC).arg(format!("{EXAMPLES}/{name}")), input);
        assert_eq!((ran.status, ran.stderr.is_empty()), (Some(status), status == 0), "{name}: {ran:?}");
        assert!(ran.stdout.ends_with(ending), "{name}: {ran:?}");
    }
}

#[test]
fn no_example_is_left_out() {
    let names = fs::read_dir(EXAMPLES).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let programs: BTreeSet<_> = names.filter(|name| name.ends_with(".kum")).collect();
    assert_eq!(programs, RUNS.iter().map(|run| run.0.to_owned()).collect());
}
