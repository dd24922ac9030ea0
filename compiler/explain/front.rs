//! What the page shows of the front end: tokens, the tree, whose each name is, and the diagnostics.

use super::lines::{Lines, Place};
use crate::check::tree::{Program, VariableKind};
use crate::diagnostics::{self, Diagnostic, Format};
use crate::emit::{outline, syntax, tokens, tree};
use crate::frontend::Analysis;
use crate::source::Line;
use serde::Serialize;

/// More than this many help nobody.
const PROBLEM_LIMIT: usize = 50;

#[derive(Serialize)]
pub struct Token<'a> {
    at: Place,
    kind: &'static str,
    text: &'a str,
}

pub fn tokens<'a>(analysis: &'a Analysis, lines: &Lines) -> Vec<Token<'a>> {
    let tokens = analysis.syntax.tokens.iter().map(|lexeme| Token {
        at: lines.place(lexeme.span),
        kind: tokens::Kind::of(&lexeme.token).in_russian(),
        text: tokens::spelling(lexeme, &analysis.sources),
    });
    tokens.collect()
}

#[derive(Serialize)]
pub struct TreeRow {
    at: Place,
    branch: String,
    label: &'static str,
    detail: String,
    ty: String,
}

pub fn tree(analysis: &Analysis, lines: &Lines) -> Vec<TreeRow> {
    let nodes = match &analysis.program {
        Some(program) => tree::outline(program),
        None => syntax::outline(&analysis.syntax.items, &analysis.sources),
    };
    let rows = outline::branches(&nodes).into_iter().zip(nodes);
    rows.map(|(branch, it)| TreeRow { at: lines.place(it.span), branch, label: it.label, detail: it.detail, ty: it.ty })
        .collect()
}

/// An algorithm's lines, and the names that mean something of its own there.
#[derive(Serialize)]
pub struct Scope<'a> {
    first: Option<usize>,
    last: Option<usize>,
    names: Vec<&'a str>,
}

pub fn scopes<'a>(program: &'a Program, lines: &Lines) -> Vec<Scope<'a>> {
    let mut locals: Vec<_> = program.variables.iter().filter(|it| it.kind != VariableKind::Global).collect();
    locals.sort_by_key(|variable| variable.span);
    let line = |line: Line| lines.line(line.file.0, line.number);
    let scopes = program.algorithms.iter().map(|algorithm| {
        let [first, end] = [algorithm.span.before(), algorithm.span.after()]
            .map(|bound| locals.partition_point(|variable| variable.span < bound));
        let names = locals[first..end].iter().map(|variable| variable.name.as_str()).collect();
        Scope { first: line(algorithm.header_line), last: line(algorithm.end_line), names }
    });
    scopes.collect()
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    at: Place,
    is_error: bool,
    message: String,
    help: Option<String>,
    /// As the terminal shows it.
    report: String,
}

pub fn problems(analysis: &Analysis, lines: &Lines) -> Vec<Problem> {
    let mut shown: Vec<&Diagnostic> = analysis.diagnostics.iter().collect();
    shown.sort_by_key(|diagnostic| !diagnostic.is_error());
    let problems = shown.into_iter().take(PROBLEM_LIMIT).map(|diagnostic| Problem {
        at: lines.place(diagnostic.span),
        is_error: diagnostic.is_error(),
        message: diagnostic.message.clone(),
        help: diagnostic.help.clone(),
        report: diagnostics::render(std::slice::from_ref(diagnostic), lines.sources, Format::Human { colour: false }),
    });
    problems.collect()
}
