//! The page numbers the lines of all files in one run, and counts columns as JavaScript does.

use crate::source::{FileId, LineIndex, SourceFile, Sources, Span};
use serde::Serialize;

pub struct Lines<'a> {
    pub sources: &'a Sources,
    index: LineIndex<'a>,
    /// For each file, the page's number of its first line.
    firsts: Vec<usize>,
    /// For each file and each byte of it, how many UTF-16 units come before.
    units: Vec<Vec<u32>>,
}

#[derive(Serialize)]
pub struct SourceLine<'a> {
    /// Within its file; 0 for the row that names a file other than the program's own.
    number: usize,
    text: &'a str,
}

/// A line, and the columns where a span starts and ends on it. A span of several lines ends with its first.
#[derive(Serialize)]
pub struct Place(usize, usize, usize);

impl<'a> Lines<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        let sizes = sources.files.iter().map(|file| lines_of(file).count() + 1);
        let firsts = sizes.scan(0, |next, size| Some(std::mem::replace(next, *next + size))).collect();
        Self { sources, index: sources.line_index(), firsts, units: sources.files.iter().map(units_before).collect() }
    }

    pub fn source(&self) -> Vec<SourceLine<'a>> {
        let files = self.sources.files.iter();
        let rows = files.flat_map(|file| [short_name(file)].into_iter().chain(lines_of(file)).enumerate());
        rows.skip(1).map(|(number, text)| SourceLine { number, text }).collect()
    }

    /// `None` for line 0, which marks code that no line asks for.
    pub fn line(&self, file: u32, number: u32) -> Option<usize> {
        Some(self.firsts[file as usize] + (number as usize).checked_sub(1)?)
    }

    pub fn place(&self, span: Span) -> Place {
        let FileId(file) = span.file;
        let line = self.index.whole_lines(span.before());
        let units = &self.units[file as usize];
        let column = |offset: u32| (units[line.end.min(offset as usize)] - units[line.start]) as usize;
        let number = self.index.position(span.file, line.start as u32).line;
        Place(self.firsts[file as usize] + number - 1, column(span.start), column(span.end))
    }
}

fn units_before(file: &SourceFile) -> Vec<u32> {
    let (mut table, mut units) = (vec![0], 0);
    for char in file.text.chars() {
        units += char.len_utf16() as u32;
        table.resize(table.len() + char.len_utf8(), units);
    }
    table
}

/// The empty line after the last line end counts, since an error may point at it.
fn lines_of(file: &SourceFile) -> impl Iterator<Item = &str> {
    file.text.split('\n')
}

pub fn short_name(file: &SourceFile) -> &str {
    file.name.rsplit(['/', '\\']).next().unwrap_or_default()
}
