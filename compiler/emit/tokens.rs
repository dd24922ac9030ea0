//! The tokens that the grammar is given, each with its kind in Russian.

use crate::ir::listing::QUOTE_LIMIT;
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
    // Columns are counted on from the token before, as a line may be very long.
    let (mut shown, mut counted, mut column) = (None, 0, 1);
    for lexeme in lexemes {
        let (file, start) = (lexeme.span.file, lexeme.span.start as usize);
        let (text, line) = (&sources.file(file).text, index.whole_lines(lexeme.span.before()));
        let number = index.position(file, line.start as u32).line;
        let is_new_line = shown.replace((file, number)) != Some((file, number));
        if is_new_line {
            let _ = writeln!(out, "; {number}: {:.QUOTE_LIMIT$}", text[line.clone()].trim());
        }
        if is_new_line || start < counted {
            (counted, column) = (line.start, 1);
        }
        column += text[std::mem::replace(&mut counted, start)..start].chars().count();
        let place = format!("{number}:{column}");
        let row = format!("    {place:7} {:16}{}", Kind::of(&lexeme.token).in_russian(), spelling(lexeme, sources));
        let _ = writeln!(out, "{}", row.trim_end());
    }
    out
}
