//! Diagnostics with excerpts of the source, for people.

use super::{Diagnostic, Fix, Reach, Severity, counted};
use crate::source::{LineIndex, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// More than a few screens of messages help nobody.
const SHOWN_LIMIT: usize = 50;
/// A longer line was not typed by hand, and is named but not quoted.
const QUOTED_LINE_LIMIT: usize = 4000;

pub fn render(diagnostics: &[Diagnostic], lines: &LineIndex, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let mut room_for_errors = SHOWN_LIMIT;
    let mut room_for_warnings = SHOWN_LIMIT.saturating_sub(errors);
    let mut output = String::new();
    let mut hidden = 0;
    for (diagnostic, repeats) in without_repeats(diagnostics, lines) {
        let room = if diagnostic.is_error() { &mut room_for_errors } else { &mut room_for_warnings };
        if *room == 0 {
            hidden += 1;
            continue;
        }
        *room -= 1;
        output += &renderer.render(&groups(diagnostic, &repeats, lines));
        output += "\n\n";
    }
    if hidden > 0 {
        let rest = counted(hidden, ["сообщение", "сообщения", "сообщений"]);
        output += &format!("И ещё {rest}. Исправьте сначала то, что показано выше.\n");
    }
    output
}

/// Each diagnostic to show, with the other lines on which it recurs.
fn without_repeats<'a>(diagnostics: &'a [Diagnostic], lines: &LineIndex) -> Vec<(&'a Diagnostic, Vec<usize>)> {
    let mut shown: Vec<(&Diagnostic, Vec<usize>)> = Vec::new();
    let mut firsts = FxHashMap::default();
    for diagnostic in diagnostics {
        let Diagnostic { span, message, reach, .. } = diagnostic;
        let first = match reach {
            Reach::Repeats => *firsts.entry((span.file, message)).or_insert(shown.len()),
            Reach::Nothing | Reach::Line => shown.len(),
        };
        match shown.get_mut(first) {
            Some((_, repeats)) => repeats.push(lines.position(span.file, span.start).line),
            None => shown.push((diagnostic, Vec::new())),
        }
    }
    shown
}

fn repeats_note(repeats: &[usize]) -> String {
    const LISTED: usize = 10;
    let mut numbers: Vec<_> = repeats.iter().map(usize::to_string).collect();
    numbers.dedup();
    let noun = if numbers.len() == 1 { "строке" } else { "строках" };
    let rest = if numbers.len() > LISTED { " и других" } else { "" };
    numbers.truncate(LISTED);
    format!("то же самое в {noun} {}{rest}", numbers.join(", "))
}

fn groups<'a>(diagnostic: &'a Diagnostic, repeats: &[usize], lines: &LineIndex<'a>) -> Vec<Group<'a>> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.with_name(diagnostic.severity.in_russian()).primary_title(&diagnostic.message);
    let mut group = with_excerpts(Group::with_title(title), diagnostic, lines);
    if !repeats.is_empty() {
        group = group.element(Level::NOTE.no_name().message(repeats_note(repeats)));
    }
    let hint = Level::HELP.with_name("подсказка");
    let patch = diagnostic.fix.as_ref().and_then(|fix| patch(fix, lines));
    if let Some(patch) = patch {
        let help = diagnostic.help.as_deref().unwrap_or("попробуйте так");
        return vec![group, hint.secondary_title(help).element(patch)];
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(hint.message(help));
    }
    vec![group]
}

fn with_excerpts<'a>(mut group: Group<'a>, diagnostic: &'a Diagnostic, lines: &LineIndex<'a>) -> Group<'a> {
    let span = diagnostic.span;
    let file = lines.file(span.file);
    if file.text.is_empty() {
        return group.element(Origin::path(&file.name));
    }
    if !is_quotable(span, lines) {
        let start = lines.position(span.file, span.start);
        return group.element(Origin::path(&file.name).line(start.line).char_column(start.column));
    }
    let related = diagnostic.related.iter().filter(|(span, _)| is_quotable(*span, lines));
    let (near, far): (Vec<_>, Vec<_>) = related.partition(|(other, _)| other.file == span.file);
    let (snippet, range) = excerpt(near.iter().fold(span, |all, (other, _)| all.to(*other)), lines);
    let primary = AnnotationKind::Primary.span(range(span)).label(diagnostic.label.as_deref());
    let context = near.iter().map(|(span, text)| AnnotationKind::Context.span(range(*span)).label(text));
    group = group.element(snippet.path(&file.name).annotation(primary).annotations(context));
    for (span, text) in far {
        let (snippet, range) = excerpt(*span, lines);
        let annotation = AnnotationKind::Context.span(range(*span)).label(text);
        group = group.element(snippet.path(&lines.file(span.file).name).annotation(annotation));
    }
    group
}

fn patch<'a>(fix: &'a Fix, lines: &LineIndex<'a>) -> Option<Snippet<'a, Patch<'a>>> {
    let (snippet, range) = excerpt(fix.span, lines);
    is_quotable(fix.span, lines).then(|| snippet.patch(Patch::new(range(fix.span), &fix.replacement)))
}

fn is_quotable(span: Span, lines: &LineIndex) -> bool {
    lines.whole_lines(span).len() <= QUOTED_LINE_LIMIT
}

/// The lines that hold `span`, and a way to find other spans in them.
fn excerpt<'a, T: Clone>(
    span: Span,
    lines: &LineIndex<'a>,
) -> (Snippet<'a, T>, impl Fn(Span) -> Range<usize> + use<T>) {
    let whole = lines.whole_lines(span);
    let offset = whole.start;
    let first_line = lines.position(span.file, span.start).line;
    let snippet = Snippet::source(&lines.file(span.file).text[whole]).line_start(first_line);
    (snippet, move |inner: Span| inner.start as usize - offset..inner.end as usize - offset)
}
