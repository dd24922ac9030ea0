//! `--emit` and the options beside it, and the listings in docs/tour.md.
//!
//! `INSTA_UPDATE=always cargo test --test stages` rewrites the snapshots and the tour.

mod support;

use object::{Object, ObjectSymbol};
use std::path::Path;
use support::Folder;

const EVERY_CONSTRUCT: &str = include_str!("stages/constructs.kum");
const SMALL: &str = "алг\nнач\n  вещ x\n  ввод x\n  вывод x * 2.5 + мой квадрат(3)\nкон\n\
                     алг цел мой квадрат(цел n)\nнач\n  знач := n * n\nкон\n";
const FAULTY: &str = "алг\nнач\n  вывод икс +\nкон\n";

fn build(folder: &Folder, flags: &[&str]) -> String {
    let built = folder.kumc(&[&["build", "program.kum"], flags].concat());
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    built.stdout
}

#[test]
fn every_stage_has_a_listing() {
    let front = ["tokens", "ast"].map(|stage| (stage, EVERY_CONSTRUCT));
    for (stage, source) in front.into_iter().chain(["ir", "opt-ir", "clif", "asm"].map(|stage| (stage, SMALL))) {
        let folder = Folder::with_program(source);
        let listing = build(&folder, &["--emit", stage, "--target=linux"]);
        assert_eq!(folder.names(), ["program.kum"]);
        insta::with_settings!({ snapshot_path => "stages", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(stage, listing);
        });
    }
}

#[test]
fn an_object_names_the_algorithms_and_what_they_call() {
    let folder = Folder::with_program(SMALL);
    for (target, name) in [("linux", "program.o"), ("windows", "program.obj")] {
        assert_eq!(build(&folder, &["--emit=obj", "-O0", "-g", "--target", target]), "");
        let bytes = std::fs::read(folder.path(name)).unwrap();
        let object = object::File::parse(&*bytes).unwrap();
        let is_defined = |name| object.symbol_by_name(name).map(|symbol| symbol.is_definition());
        assert_eq!(["алг", "мой квадрат", "kum_read_real"].map(is_defined), [Some(true), Some(true), Some(false)]);
        assert!(object.section_by_name(".debug_line").is_some());
    }
}

#[test]
fn a_listing_can_go_to_a_file_but_not_over_the_program() {
    let folder = Folder::with_program(SMALL);
    assert_eq!(build(&folder, &["--emit=asm", "-o", "listing"]), "");
    assert_eq!(folder.read("listing"), Some(build(&folder, &["--emit=asm"])));
    for command in [&["build", "--emit=asm"][..], &["explain"]] {
        assert_eq!(folder.kumc(&[command, &["program.kum", "-o", "program.kum"]].concat()).status, Some(2));
        assert_eq!(folder.read("program.kum").unwrap(), SMALL);
    }
}

#[test]
fn a_program_with_errors_has_only_tokens() {
    let folder = Folder::with_program(FAULTY);
    for (stage, has_listing) in [("tokens", true), ("ast", false), ("asm", false), ("obj", false)] {
        let ran = folder.kumc(&["build", "program.kum", "--emit", stage]);
        assert_eq!((ran.status, ran.stdout.contains("икс")), (Some(1), has_listing), "{stage}");
        assert!(ran.stderr.contains("ошибка"));
    }
    assert_eq!(folder.names(), ["program.kum"]);
}

#[test]
fn columns_are_counted_along_a_very_long_line() {
    let folder = Folder::with_program(&format!("вывод нет_такой{}", ", \"я\"".repeat(50_000)));
    let tokens = folder.kumc(&["build", "program.kum", "--emit=tokens"]).stdout;
    assert!(tokens.lines().rev().nth(1).is_some_and(|last| last.contains("1:250013 строка")));
    assert_eq!(folder.kumc(&["explain", "program.kum"]).status, Some(1));
    assert!(folder.read("program.html").unwrap().contains(r#"{"at":[0,250012,250015],"kind":"строка""#));
}

#[test]
fn a_pass_can_be_watched_or_left_out() {
    let folder = Folder::with_program(SMALL);
    let call = "call мой_квадрат";
    assert!(!build(&folder, &["--emit=opt-ir"]).contains(call));
    assert!(build(&folder, &["--emit=opt-ir", "--disable-pass=prove,inline"]).contains(call));

    let printed = build(&folder, &["--print-after=inline", "--print-after=assigned"]);
    let (assigned, inline) = printed.split_once("; === после прохода inline ===").unwrap();
    assert!(assigned.starts_with("; === после прохода assigned ===") && assigned.contains(call));
    assert!(inline.contains("function алг()") && !inline.contains(call));
    assert!(build(&folder, &["--print-after=all"]).trim_end().ends_with(build(&folder, &["--emit=opt-ir"]).trim_end()));

    for flags in [&["--disable-pass=speed"][..], &["--print-after=speed"], &["--print-after=inline", "-O0"]] {
        assert_eq!(folder.kumc(&[&["build", "program.kum"], flags].concat()).status, Some(2), "{flags:?}");
    }
}

#[test]
fn timings_add_up() {
    let ran = Folder::with_program(SMALL).kumc(&["build", "program.kum", "--timings", "--disable-pass=guard"]);
    let rows: Vec<Vec<&str>> = ran.stderr.lines().skip(1).map(|row| row.split_whitespace().collect()).collect();
    let has = |step| rows.iter().any(|row| row.contains(&step));
    assert_eq!(["разбор", "inline", "guard", "компоновка"].map(has), [true, true, false, true], "{}", ran.stderr);
    let mut times: Vec<f64> = rows.iter().map(|row| row[row.len() - 2].parse().unwrap()).collect();
    let total = times.pop().unwrap();
    assert!(total > 0.0 && (times.iter().sum::<f64>() - total).abs() < 0.01 * rows.len() as f64, "{}", ran.stderr);
    assert_eq!(ran.stdout, "");
}

/// Runs the command that starts each `console` block on the program of the `kumir` block.
#[test]
fn the_tour_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/tour.md");
    let (tour, folder) = (std::fs::read_to_string(&path).unwrap(), Folder::new());
    let refresh = |piece: &str| {
        piece.strip_prefix("kumir\n").inspect(|program| folder.write("tour.kum", program));
        let Some(typed) = piece.strip_prefix("console\n$ kumc ").and_then(|block| block.lines().next()) else {
            return piece.to_owned();
        };
        let (command, limit) = typed.split_once(" | head -n ").unzip();
        let ran = folder.kumc(&command.unwrap_or(typed).split(' ').collect::<Vec<_>>());
        assert_eq!((ran.status, &*ran.stderr), (Some(0), ""), "{typed}");
        let lines = ran.stdout.split_inclusive('\n').take(limit.map_or(usize::MAX, |limit| limit.parse().unwrap()));
        format!("console\n$ kumc {typed}\n{}", lines.collect::<String>())
    };
    let current = tour.split("```").map(refresh).collect::<Vec<_>>().join("```");
    if std::env::var("INSTA_UPDATE").as_deref() == Ok("always") {
        std::fs::write(&path, &current).unwrap();
    } else {
        assert!(current == tour, "docs/tour.md is stale: run `INSTA_UPDATE=always cargo test --test stages`");
    }
    for link in tour.split("](../").skip(1).filter_map(|rest| rest.split(')').next()) {
        assert!(Path::new(env!("CARGO_MANIFEST_DIR")).join(link).exists(), "the tour links to {link}");
    }
}
