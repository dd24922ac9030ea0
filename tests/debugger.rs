//! `kumc build -g`, under a real gdb.
#![cfg(target_os = "linux")]

mod support;

use std::io::Write;
use support::Folder;

const PROGRAM: &str = r#"цел всего = 0
алг главный
нач
  цел i, моя сумма = 0, пусто
  вещ x = 1.5; лог б = да; сим с = "я"; лит s = "привет", ничего
  цел таб t[1:3]
  нц для i от 1 до 3
    добавить(квадрат числа(i), моя сумма)
    s := s + "!"
  кц
  вывод div(1, всего - 3)
кон
алг добавить(цел n, аргрез цел итог)
нач
  итог := итог + n
  всего := всего + 1
кон
алг цел квадрат числа(цел n)
нач
  вывод n
  знач := n * n
кон
"#;

/// Runs each command, and checks that gdb's answer holds the pieces in order. A missing gdb fails only in CI.
fn converse(flags: &[&str], dialogue: &[(&str, &[&str])]) {
    let folder = Folder::with_program(PROGRAM);
    folder.build(flags);
    let mut gdb = folder.command("gdb");
    gdb.args(["-nx", "-batch", "-iex", "set debuginfod enabled off", "program"]).env("LC_ALL", "C.UTF-8");
    for (command, _) in dialogue {
        gdb.args(["-ex", r"echo @@@\n", "-ex", command]);
    }
    let Ok(output) = gdb.output() else {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI must have gdb");
        return std::io::stderr().write_all(b"skipped: this test needs gdb on the PATH\n").expect("stderr is open");
    };
    let ran = support::Ran::from(output);
    let answers: Vec<_> = ran.stdout.split("@@@\n").skip(1).collect();
    assert_eq!(answers.len(), dialogue.len(), "{ran:?}");
    for ((command, pieces), answer) in dialogue.iter().zip(answers) {
        let found = pieces.iter().try_fold(answer, |rest, piece| Some(rest.split_once(piece)?.1));
        assert!(found.is_some() && !answer.contains("??"), "{command}: no {pieces:?} in\n{answer}\n{}", ran.stderr);
    }
}

#[test]
fn stops_steps_and_prints_variables() {
    converse(
        &["-g", "-O0"],
        &[
            ("break program.kum:15", &["line 15"]),
            ("run", &["добавить (n=1, итог=0) at program.kum:15", "итог := итог + n"]),
            ("continue", &["добавить (n=4, итог=1) at program.kum:15"]),
            ("bt", &["#0  добавить", "#1 ", "главный () at program.kum:8"]),
            ("step", &["16\t"]),
            ("print итог + всего", &["= 6"]),
            ("up", &["главный"]),
            ("info locals", &["i = 2", "моя сумма = 5", "пусто = <optimized out>", "x = 1.5", "б = да", "U'я'"]),
            ("print s", &["= U\"привет!\""]),
            ("print ничего", &["<not allocated>"]),
            ("delete", &[]),
            ("tbreak 'квадрат числа'", &["line 20"]),
            ("continue", &["квадрат числа (n=3) at program.kum:20"]),
            ("next", &["21\t"]),
            ("next", &["22\t"]),
            ("print знач", &["= 9"]),
            ("break kum_fail", &[]),
            ("continue", &["kum_fail"]),
            ("bt", &["главный () at program.kum:11"]),
        ],
    );
}

#[test]
fn optimised_code_keeps_its_lines_and_inlined_calls() {
    converse(
        &["-g"],
        &[
            ("break program.kum:20", &["program.kum"]),
            ("run", &["квадрат числа () at program.kum:20"]),
            ("bt", &["#0  квадрат числа", "#1  главный () at program.kum:8"]),
        ],
    );
}

#[test]
fn the_same_program_gives_the_same_bytes_in_any_folder() {
    let build = || {
        let folder = Folder::with_program(PROGRAM);
        folder.build(&["-g", "-O0"]);
        std::fs::read(folder.path("program")).unwrap()
    };
    assert!(build() == build());
}
