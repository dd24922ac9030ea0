//! Algorithms so long that the compiler cuts them into parts.

mod support;

use support::{Folder, run};

const STEPS: i64 = 700;

/// A recursive function with a loop, a branch and an early exit spread over every part.
fn program() -> String {
    let step = |number| {
        let exit = if number % 200 == 199 {
            format!("  если n = {number} то выход все\n")
        } else {
            String::new()
        };
        let repeat = if number % 50 == 0 { "  нц n раз; t[1] := t[1] + 1; кц\n" } else { "" };
        format!("  знач := mod(знач * 3 + t[1] + {number}, 10007)\n{repeat}{exit}")
    };
    let body: String = (0..STEPS).map(step).collect();
    format!(
        "алг\nнач\n  цел n\n  ввод n\n  вывод длинный(n), нс\nкон\n\
         алг цел длинный(цел n)\nнач\n  цел таб t[1:1] = {{0}}\n  знач := n\n{body}\
         \x20 если n = 1 то знач := знач + длинный(0) все\n  утв n <> 0\nкон\n"
    )
}

fn expected(n: i64) -> i64 {
    let (mut result, mut counted) = (n, 0);
    for number in 0..STEPS {
        result = (result * 3 + counted + number) % 10007;
        counted += if number % 50 == 0 { n } else { 0 };
        if number % 200 == 199 && n == number {
            break;
        }
    }
    result
}

#[test]
fn parts_keep_values_exits_and_the_chain_of_calls() {
    let source = program();
    let folder = Folder::with_program(&source);
    let line_of = |text: &str| source.lines().position(|line| line.contains(text)).expect("it is there") + 1;
    for level in [&[][..], &["-O0"]] {
        let mut executable = folder.build(level);
        for n in [5, 199, 599] {
            assert_eq!(run(&mut executable, n.to_string()).stdout, format!("{}\n", expected(n)), "{level:?}");
        }
        let report = run(&mut executable, "1").stderr;
        let lines: Vec<usize> =
            report.lines().filter_map(|line| line.split_once(".kum:")?.1.split_once(' ')?.0.parse().ok()).collect();
        assert_eq!(lines, [line_of("утв"), line_of("длинный(0)"), line_of("вывод")], "{report}");
    }
}

#[test]
fn a_build_on_several_threads_is_the_same_every_time() {
    let folder = Folder::with_program(&program());
    let [first, second] = [(); 2].map(|()| std::fs::read(folder.build(&[]).get_program()).expect("it was built"));
    assert!(first == second);
}
