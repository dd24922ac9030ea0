//! The IR after each pass, stored as what the pass changed.

use super::graphs::{Layout, Shapes};
use super::lines::Lines;
use super::listings::{PageRow, Rows};
use super::wording;
use crate::ir::Module;
use crate::ir::print::Printer;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::hash::Hash;

#[derive(Serialize)]
pub struct Step {
    /// `None` for the first step, which is the IR as it was lowered.
    pass: Option<&'static str>,
    title: &'static str,
    purpose: &'static str,
    edits: Vec<Edit<PageRow>>,
    /// Each function's number and the number of its graph's layout.
    graphs: Vec<(usize, usize)>,
}

/// Keep so many rows, drop so many, and add these. What no edit reaches is kept.
#[derive(Debug, PartialEq, Serialize)]
struct Edit<T>(usize, usize, Vec<T>);

pub struct History<'a> {
    pub rows: Rows<'a>,
    latest: Vec<PageRow>,
    shapes: Shapes,
    steps: Vec<Step>,
}

impl<'a> History<'a> {
    pub fn new(lines: &'a Lines<'a>) -> Self {
        Self { rows: Rows::new(lines), latest: Vec::new(), shapes: Shapes::default(), steps: Vec::new() }
    }

    pub fn record(&mut self, pass: Option<&'static str>, module: &Module) {
        let printers = || module.functions.items().iter().map(|function| Printer { module, function });
        let rows = self.rows.of(printers().map(|printer| printer.listing()).collect(), module);
        let shapes = printers().map(|printer| self.shapes.number(printer.function, &printer.blocks()));
        let graphs = self.rows.function_numbers(module).into_iter().zip(shapes).collect();
        let (title, purpose) = pass.map_or(wording::LOWERING, wording::pass);
        self.steps.push(Step { pass, title, purpose, edits: edits(&self.latest, &rows), graphs });
        self.latest = rows;
    }

    pub fn finish(self) -> (Vec<Step>, Vec<Option<Layout>>) {
        let ends = self.steps.first().into_iter().chain(self.steps.iter().rev());
        let layouts = self.shapes.lay_out(ends.flat_map(|step| &step.graphs).map(|&(_, shape)| shape));
        (self.steps, layouts)
    }
}

/// A row names its own instruction or block, so no two are equal. The most that can be kept is then the longest
/// run of new rows whose old positions rise.
fn edits<T: Clone + Eq + Hash>(old: &[T], new: &[T]) -> Vec<Edit<T>> {
    let positions: FxHashMap<&T, usize> = old.iter().zip(0..).collect();
    let common: Vec<_> = new.iter().zip(0..).filter_map(|(row, at)| Some((*positions.get(row)?, at))).collect();
    // `ends[n]` ends the best run of length `n + 1` so far, and `before` links each pair to the one before it.
    let (mut ends, mut before) = (Vec::<usize>::new(), Vec::new());
    for (index, &(was, _)) in common.iter().enumerate() {
        let length = ends.partition_point(|&end| common[end].0 < was);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let kept: Vec<_> = std::iter::successors(ends.last().copied(), |&index| before[index]).collect();

    let (mut edits, mut keep, mut next) = (Vec::new(), 0, (0, 0));
    for (was, is) in kept.iter().rev().map(|&index| common[index]).chain([(old.len(), new.len())]) {
        if (was, is) != next {
            edits.push(Edit(std::mem::take(&mut keep), was - next.0, new[next.1..is].to_vec()));
        }
        (keep, next) = (keep + 1, (was + 1, is + 1));
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::{Edit, edits};

    #[test]
    fn edits_keep_all_that_they_can() {
        let edit = |keep, drop, added: &str| Edit(keep, drop, added.as_bytes().to_vec());
        for (old, new, expected) in [
            ("abc", "abc", vec![]),
            ("", "ab", vec![edit(0, 0, "ab")]),
            ("ab", "", vec![edit(0, 2, "")]),
            ("abcd", "aXcdY", vec![edit(1, 1, "X"), edit(2, 0, "Y")]),
            ("abcde", "adbce", vec![edit(1, 0, "d"), edit(2, 1, "")]),
        ] {
            assert_eq!(edits(old.as_bytes(), new.as_bytes()), expected, "{old} to {new}");
        }
    }
}
