//! Shrinks a program that shows a fault, by deleting lines for as long as the fault stays.

use crate::compare::{Finding, Judge, Kind};
use std::slice;
use std::time::Duration;

/// Deleting a line can make a program endless.
const PATIENCE: Duration = Duration::from_secs(5);

pub fn reduce(judge: &Judge, source: &str, mut finding: Finding) -> (String, Finding) {
    if matches!(finding.kind, Kind::Rejected | Kind::Endless) {
        return (source.into(), finding);
    }
    let mut lines: Vec<&str> = source.lines().collect();
    loop {
        let length = lines.len();
        // From the end, since a line can go only after those that use it.
        for first in (0..length).rev() {
            for candidate in deletions(&lines, first) {
                let verdict = judge.compare(&candidate.join("\n"), slice::from_ref(&finding.input), PATIENCE);
                if let Some(same) = verdict.err().filter(|found| found.kind == finding.kind) {
                    (lines, finding) = (candidate, same);
                    break;
                }
            }
        }
        if lines.len() == length {
            return (lines.join("\n") + "\n", finding);
        }
    }
}

/// The program without the statement or algorithm that starts at `first`, and without just its first and last lines.
fn deletions<'a>(lines: &[&'a str], first: usize) -> Vec<Vec<&'a str>> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let starts = |line: &str, words: &[&str]| words.iter().any(|word| line.trim_start().starts_with(word));
    let closes = |line: &str| ["кц", "все", "кон"].iter().any(|word| line.split(' ').any(|it| it == *word));
    let line = lines[first];
    if starts(line, &["нач", "кон", "кц", "все"]) {
        return Vec::new();
    }
    let is_block = starts(line, &["алг", "нц", "если", "выбор"]) && !closes(line);
    let last = (first..lines.len()).find(|&last| indent(lines[last]) == indent(line) && closes(lines[last]));
    match last.filter(|_| is_block) {
        Some(last) => {
            let (before, inside, after) = (&lines[..first], &lines[first + 1..last], &lines[last + 1..]);
            vec![[before, after].concat(), [before, inside, after].concat()]
        }
        None => vec![[&lines[..first], &lines[first + 1..]].concat()],
    }
}
