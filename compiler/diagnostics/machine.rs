//! Diagnostics of one line each, for editors and scripts. `docs/errors.md` describes both formats.

use super::{Diagnostic, Severity};
use crate::source::{LineIndex, Span};
use serde_json::{Value, json};

pub fn short(diagnostic: &Diagnostic, lines: &LineIndex) -> String {
    let Diagnostic { span, severity, message, .. } = diagnostic;
    let start = lines.position(span.file, span.start);
    let line =
        format!("{}:{}:{}: {}: {message}", lines.file(span.file).name, start.line, start.column, severity.in_russian());
    line.replace(char::is_control, "\u{fffd}") + "\n"
}

pub fn json(diagnostic: &Diagnostic, lines: &LineIndex) -> String {
    let related = diagnostic.related.iter().map(|(span, text)| json!({ "span": place(*span, lines), "message": text }));
    let fix = diagnostic.fix.as_ref().map(|fix| json!({ "span": place(fix.span, lines), "text": fix.replacement }));
    let object = json!({
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        "code": diagnostic.code,
        "message": diagnostic.message,
        "span": place(diagnostic.span, lines),
        "label": diagnostic.label,
        "help": diagnostic.help,
        "related": related.collect::<Vec<_>>(),
        "fix": fix,
    });
    format!("{object}\n")
}

fn place(span: Span, lines: &LineIndex) -> Value {
    let (start, end) = (lines.position(span.file, span.start), lines.position(span.file, span.end));
    json!({
        "file": lines.file(span.file).name,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}
