//! From byte offsets to lines and columns.

use super::{FileId, SourceFile, Sources, Span};
use std::ops::Range;

pub struct LineIndex<'a> {
    sources: &'a Sources,
    /// For each file, the offset at which each line starts.
    starts: Vec<Vec<usize>>,
}

/// Both count from 1; a column is a number of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl<'a> LineIndex<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        let starts =
            |file: &SourceFile| [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { sources, starts: sources.files.iter().map(starts).collect() }
    }

    pub fn file(&self, file: FileId) -> &'a SourceFile {
        self.sources.file(file)
    }

    pub fn position(&self, file: FileId, offset: u32) -> Position {
        let (line, range) = self.line_at(file, offset);
        Position { line, column: self.file(file).text[range.start..offset as usize].chars().count() + 1 }
    }

    /// The span widened to the ends of its lines, without the last line end.
    pub fn whole_lines(&self, span: Span) -> Range<usize> {
        self.line_at(span.file, span.start).1.start..self.line_at(span.file, span.end).1.end
    }

    fn line_at(&self, file: FileId, offset: u32) -> (usize, Range<usize>) {
        let starts = &self.starts[file.0 as usize];
        let number = starts.partition_point(|&start| start <= offset as usize);
        (number, starts[number - 1]..starts.get(number).map_or(self.file(file).text.len(), |next| next - 1))
    }
}
