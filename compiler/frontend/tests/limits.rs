//! Each limit admits a program that reaches it and refuses one that passes it.

use super::messages::{assert_snapshot, entry};
use super::{analyse_bytes, analyse_files, codes, rendered, with_large_stack};
use crate::diagnostics::{ERROR_LIMIT, Format};
use crate::frontend::{Analysis, FrontendOptions};

pub struct Limit {
    pub code: &'static str,
    value: usize,
    /// What is counted.
    unit: &'static str,
    analyse: fn(usize) -> Analysis,
}

pub fn cases() -> Vec<Limit> {
    let limit = |code, value, unit, analyse| Limit { code, value, unit, analyse };
    vec![
        limit("too_large", 4 << 20, "bytes", |count| analyse_bytes("|".repeat(count))),
        limit("name_too_long", 1000, "letters in a name", |count| analyse_bytes(format!("цел {}", "я".repeat(count)))),
        limit("brackets_too_deep", 1000, "nested brackets", |count| {
            analyse_bytes(format!("вывод {}1{}", "iabs(".repeat(count), ")".repeat(count)))
        }),
        limit("expression_too_long", 5000, "additions", |count| {
            analyse_bytes(format!("вывод 1{}", "+1".repeat(count)))
        }),
        limit("blocks_too_deep", 1000, "nested `если`", |count| {
            analyse_bytes(format!("алг\nнач\n{}{}кон", "если да то\n".repeat(count), "все\n".repeat(count)))
        }),
        limit("files_too_deep", 50, "files, each including the next", |count| {
            let text =
                |number| if number < count { format!("ВКЛЮЧИТЬ \"{}\"", number + 1) } else { String::new() };
            let files: Vec<_> = (0..=count).map(|number| (number.to_string(), text(number))).collect();
            let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
            analyse_files(&files, &FrontendOptions::default())
        }),
        limit("too_many_files", 1000, "inclusions", |count| {
            let text = "ВКЛЮЧИТЬ \"пусто\"\n".repeat(count);
            analyse_files(&[("задача.kum", text.as_bytes()), ("пусто", b"")], &FrontendOptions::default())
        }),
    ]
}

#[test]
fn limits_are_exact() {
    with_large_stack(|| {
        assert_snapshot("limits", |mismatches| {
            let entries = cases().into_iter().map(|Limit { code, value, unit, analyse }| {
                assert_eq!(codes(&analyse(value)), [""; 0], "{value} {unit}");
                entry(code, &format!("({} {unit})\n", value + 1), &analyse(value + 1), mismatches)
            });
            entries.collect()
        });
    });
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for line in ["?\n", "вывод +\n", "вывод x\n", "кц\n"] {
        let analysis = analyse_bytes(line.repeat(3 * ERROR_LIMIT));
        assert_eq!(analysis.diagnostics.len(), ERROR_LIMIT, "{line}");
        assert!(rendered(&analysis, Format::Human { colour: false }).lines().count() < 500, "{line}");
    }
}
