//! The tokens that the grammar is given, each with its kind in Russian.

use crate::source::Sources;
use crate::syntax::token::{Lexeme, Literal, Token};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    Type,
    Name,
    Number,
    Text,
    Operator,
    Punctuation,
    Break,
    Description,
    Invalid,
}

impl Kind {
    pub fn of(token: &Token) -> Kind {
        match token {
            Token::Name(_) | Token::NegatedName(_) => Kind::Name,
            Token::Text(_) => Kind::Text,
            Token::Literal(Literal::Int(_) | Literal::LargeInt(_) | Literal::Real(_)) => Kind::Number,
            Token::Type(_) | Token::Table => Kind::Type,
            Token::Comma | Token::Colon | Token::Open(_) | Token::Close(_) => Kind::Punctuation,
            Token::Break => Kind::Break,
            Token::Description | Token::TeacherPart => Kind::Description,
            Token::Invalid => Kind::Invalid,
            _ if token.keyword().is_some() => Kind::Keyword,
            _ => Kind::Operator,
        }
    }

    pub fn in_russian(self) -> &'static str {
        match self {
            Kind::Keyword => "ключевое слово",
            Kind::Type => "тип",
            Kind::Name => "имя",
            Kind::Number => "число",
            Kind::Text => "строка",
            Kind::Operator => "знак операции",
            Kind::Punctuation => "разделитель",
            Kind::Break => "конец команды",
            Kind::Description => "описание",
            Kind::Invalid => "ошибка",
        }
    }
}

/// As it is written, or as it would be if the parser supplied it.
pub fn spelling<'a>(lexeme: &Lexeme, sources: &'a Sources) -> &'a str {
    match sources.text(lexeme.span).trim() {
        "" => lexeme.token.keyword().unwrap_or_default(),
        written => written,
    }
}

/// One token to a row, under the source line that holds it.
pub fn text(lexemes: &[Lexeme], sources: &Sources) -> String {
    let index = sources.line_index();
    let mut out = String::new();
    let mut shown = None;
    for lexeme in lexemes {
        let span = lexeme.span;
        let position = index.position(span.file, span.start);
        if shown.replace((span.file, position.line)) != Some((span.file, position.line)) {
            let line = &sources.file(span.file).text[index.whole_lines(span.before())];
            let _ = writeln!(out, "; {}: {}", position.line, line.trim());
        }
        let place = format!("{}:{}", position.line, position.column);
        let row = format!("    {place:8}{:16}{}", Kind::of(&lexeme.token).in_russian(), spelling(lexeme, sources));
        let _ = writeln!(out, "{}", row.trim_end());
    }
    out
}
