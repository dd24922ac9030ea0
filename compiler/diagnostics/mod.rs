//! What the compiler tells the author of a program. The wording lives with the stage that finds the problem.

mod human;
mod machine;

use crate::source::{Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// After this many errors a stage stops looking for more.
pub const ERROR_LIMIT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The name of the row in a [`messages!`] table.
    pub code: &'static str,
    pub span: Span,
    pub message: String,
    /// Printed under the span.
    pub label: Option<String>,
    pub help: Option<String>,
    /// Other places that explain this one.
    pub related: Vec<(Span, String)>,
    pub fix: Option<Fix>,
    pub reach: Reach,
}

/// What else the same mistake explains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Nothing,
    /// Whatever is found on its line afterwards, which is therefore dropped.
    Line,
    /// Every later diagnostic with the same message, so that people are shown only the first in full.
    Repeats,
}

/// An edit that would probably remove the problem.
#[derive(Clone, Debug)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Human { colour: bool },
    Short,
    Json,
}

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, format: Format) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let lines = sources.line_index();
    match format {
        Format::Human { colour } => human::render(diagnostics, &lines, colour),
        Format::Short => diagnostics.iter().map(|diagnostic| machine::short(diagnostic, &lines)).collect(),
        Format::Json => diagnostics.iter().map(|diagnostic| machine::json(diagnostic, &lines)).collect(),
    }
}

impl Severity {
    fn in_russian(self) -> &'static str {
        match self {
            Severity::Error => "ошибка",
            Severity::Warning => "предупреждение",
        }
    }
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn reaching(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push((span, text.into()));
        self
    }

    pub fn fix(self, span: Span, replacement: impl Into<String>) -> Self {
        Self { fix: Some(Fix { span, replacement: replacement.into() }), ..self }
    }

    /// A fix that replaces exactly what the diagnostic points at.
    pub fn replace_with(self, replacement: impl Into<String>) -> Self {
        let span = self.span;
        self.fix(span, replacement)
    }
}

/// The diagnostics found so far.
#[derive(Debug, Default)]
pub struct Problems {
    found: Vec<Diagnostic>,
    errors: usize,
}

impl Problems {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        let rank = if diagnostic.is_error() { self.errors } else { self.found.len() - self.errors.min(ERROR_LIMIT) };
        if rank <= ERROR_LIMIT {
            self.found.push(diagnostic);
        }
    }

    /// Reports a problem in place of the value that could not be made.
    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.report(diagnostic);
        None
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn is_full(&self) -> bool {
        self.errors >= ERROR_LIMIT
    }

    /// In the order of the text, without those that another on the same line explains or repeats.
    pub fn into_sorted(self, sources: &Sources) -> Vec<Diagnostic> {
        if self.found.is_empty() {
            return self.found;
        }
        let lines = sources.line_index();
        let line = |diagnostic: &Diagnostic| (diagnostic.span.file, lines.whole_lines(diagnostic.span.before()).start);
        let mut causes = FxHashMap::default();
        for (index, diagnostic) in self.found.iter().enumerate().filter(|(_, found)| found.reach == Reach::Line) {
            causes.entry(line(diagnostic)).or_insert(index);
        }
        let mut seen = FxHashSet::default();
        let kept = self.found.into_iter().enumerate().filter(|(index, diagnostic)| {
            // A message with a fix is about its own place, however alike it reads.
            let place = diagnostic.fix.as_ref().map(|fix| fix.span);
            causes.get(&line(diagnostic)).is_none_or(|cause| index <= cause)
                && seen.insert((line(diagnostic), diagnostic.message.clone(), place))
        });
        let mut kept: Vec<_> = kept.map(|(_, diagnostic)| diagnostic).collect();
        kept.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        kept
    }
}

/// A table of messages. Each row becomes a function from a span and the named values to a [`Diagnostic`].
macro_rules! messages {
    ($(
        $severity:ident $code:ident($($value:ident),*) $message:literal $(label $label:literal)? $(help $help:literal)?;
    )*) => {
        $(pub fn $code(span: $crate::source::Span $(, $value: impl std::fmt::Display)*) -> $crate::diagnostics::Diagnostic {
            $crate::diagnostics::Diagnostic {
                severity: $crate::diagnostics::Severity::$severity,
                code: stringify!($code),
                span,
                message: format!($message),
                label: None$(.or(Some(format!($label))))?,
                help: None$(.or(Some(format!($help))))?,
                related: Vec::new(),
                fix: None,
                reach: $crate::diagnostics::Reach::Nothing,
            }
        })*

        #[cfg(test)]
        pub const CODES: &[&str] = &[$(stringify!($code)),*];
    };
}
pub(crate) use messages;

/// A count with the noun in the form that Russian needs: 1 индекс, 2 индекса, 5 индексов.
pub fn counted(count: usize, [one, few, many]: [&str; 3]) -> String {
    let noun = match (count % 10, count % 100) {
        (_, 11..=14) => many,
        (1, _) => one,
        (2..=4, _) => few,
        _ => many,
    };
    format!("{count} {noun}")
}
