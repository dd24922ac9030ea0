//! Random programs must behave the same however they are built. `docs/testing.md` tells how to run more of them.

mod compare;
mod generate;
mod reduce;

use compare::{Finding, Judge};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use std::{env, fs, thread};

const DEFAULT_COUNT: u64 = 200;
/// Later findings are most likely the same fault again.
const MOST_FINDINGS: usize = 3;
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
struct Tally {
    programs: u64,
    /// How many runs ended in each way.
    endings: BTreeMap<String, u64>,
    findings: Vec<String>,
}

#[test]
fn every_build_of_a_random_program_behaves_the_same() {
    let kumc = env::var_os("KUMC").map_or(env!("CARGO_BIN_EXE_kumc").into(), PathBuf::from);
    let (waiting, tally) = (Mutex::new(seeds()), Mutex::new(Tally::default()));
    let next_seed = || waiting.lock().unwrap().next().filter(|_| tally.lock().unwrap().findings.len() < MOST_FINDINGS);
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let judge = Judge::new(&kumc);
                std::iter::from_fn(next_seed).for_each(|seed| try_seed(&judge, seed, &tally));
            });
        }
    });

    let Tally { programs, endings, findings } = tally.into_inner().unwrap();
    let runs: u64 = endings.values().sum();
    println!("{programs} programs from seed {}, {runs} inputs", seeds().start);
    endings.iter().for_each(|(ending, count)| println!("{count:8}  {ending}"));
    assert!(findings.is_empty(), "{}", findings.join("\n\n"));
    if programs >= DEFAULT_COUNT {
        let percent = endings.get(compare::COMPLETED).unwrap_or(&0) * 100 / runs;
        assert!((35..=75).contains(&percent), "{percent}% of runs reach the end: the generator has lost its balance");
    }
}

#[test]
#[ignore = "it only writes the programs down, to be read or given to other tools"]
fn save_programs() {
    for seed in seeds() {
        let program = generate::program(seed);
        save(seed, "whole.kum", &program.source);
        program.inputs.iter().enumerate().for_each(|(number, input)| save(seed, &format!("{number}.in"), input));
    }
}

fn seeds() -> Range<u64> {
    let number = |name, default| env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let first = number("KUMC_RANDOM_FIRST", 0);
    first..first + number("KUMC_RANDOM_COUNT", DEFAULT_COUNT)
}

fn try_seed(judge: &Judge, seed: u64, tally: &Mutex<Tally>) {
    let program = generate::program(seed);
    let verdict = judge.compare(&program.source, &program.inputs, PATIENCE);
    let verdict = verdict.map_err(|finding| report(judge, seed, &program.source, finding));
    let mut tally = tally.lock().unwrap();
    tally.programs += 1;
    if tally.programs.is_multiple_of(500) {
        println!("{} programs so far", tally.programs);
    }
    match verdict {
        Ok(endings) => endings.into_iter().for_each(|ending| *tally.endings.entry(ending).or_default() += 1),
        Err(finding) => tally.findings.push(finding),
    }
}

/// Saves the program, its reduced form and its input, and says where they are.
fn report(judge: &Judge, seed: u64, source: &str, finding: Finding) -> String {
    println!("seed {seed}: {:?}, saved in {}", finding.kind, folder(seed).display());
    save(seed, "whole.kum", source);
    save(seed, "failing.in", &finding.input);
    let (reduced, finding) = reduce::reduce(judge, source, finding);
    save(seed, "reduced.kum", &reduced);
    format!("seed {seed}\n{reduced}\ninput: {}\n{}", finding.input, finding.details)
}

fn folder(seed: u64) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random/{seed}"))
}

fn save(seed: u64, name: &str, text: &str) {
    fs::create_dir_all(folder(seed)).and_then(|()| fs::write(folder(seed).join(name), text)).expect("it is writable");
}
