//! Cuts text into words, literals and signs, one line at a time.

use super::terms::Comparison;
use super::token::{Bracket, Lexeme, Token, keyword};
use super::{messages, numbers};
use crate::diagnostics::{Diagnostic, Problems};
use crate::runtime::abi::{Dialect, Type};
use crate::source::{FileId, Line, Span};

/// Longer spellings come before their beginnings.
const SIGNS: &[(&str, Token)] = &[
    (",", Token::Comma),
    ("(", Token::Open(Bracket::Round)),
    (")", Token::Close(Bracket::Round)),
    ("[", Token::Open(Bracket::Square)),
    ("]", Token::Close(Bracket::Square)),
    (":=", Token::Assign),
    (":", Token::Colon),
    (";", Token::Break),
    ("+", Token::Plus),
    ("-", Token::Minus),
    ("**", Token::Power),
    ("*", Token::Star),
    ("/", Token::Slash),
    ("=", Token::Compare(Comparison::Equal)),
    ("<>", Token::Compare(Comparison::NotEqual)),
    ("≠", Token::Compare(Comparison::NotEqual)),
    ("<=", Token::Compare(Comparison::LessOrEqual)),
    ("≤", Token::Compare(Comparison::LessOrEqual)),
    (">=", Token::Compare(Comparison::GreaterOrEqual)),
    ("≥", Token::Compare(Comparison::GreaterOrEqual)),
    ("<", Token::Compare(Comparison::Less)),
    (">", Token::Compare(Comparison::Greater)),
    ("{", Token::Open(Bracket::Curly)),
    ("}", Token::Close(Bracket::Curly)),
];

/// Signs from mathematics and other languages: the sign, ours, and what it means.
const FOREIGN_SIGNS: &[(&str, &str, &str)] = &[
    ("==", "=", "равенство"),
    ("!=", "<>", "«не равно»"),
    ("><", "<>", "«не равно»"),
    ("=<", "<=", "«меньше или равно»"),
    ("< =", "<=", "«меньше или равно»"),
    ("=>", ">=", "«больше или равно»"),
    ("> =", ">=", "«больше или равно»"),
    (": =", ":=", "присваивание"),
    ("←", ":=", "присваивание"),
    ("^", "**", "возведение в степень"),
    ("×", "*", "умножение"),
    ("·", "*", "умножение"),
    ("÷", "/", "деление"),
    ("..", ":", "промежуток «от и до»"),
    ("&&", "и", "«и»"),
    ("&", "и", "«и»"),
];

/// An opening quote and those that may close it.
const PRINTED_QUOTES: &[(char, &[char])] = &[
    ('”', &['”', '“']),
    ('“', &['”', '“']),
    ('„', &['“', '”']),
    ('«', &['»']),
    ('’', &['’', '‘']),
    ('‘', &['’', '‘']),
];
const PRINTED_MINUSES: [char; 4] = ['–', '−', '—', '‑'];
const INDENTATION_DOTS: [char; 4] = ['·', '∙', '⋅', '•'];

pub fn scan(file: FileId, text: &str, dialect: Dialect, problems: &mut Problems) -> Vec<Lexeme> {
    let line = Line { file, number: 0 };
    let mut scanner =
        Scanner { rest: "", line_end: 0, line, indent: 0, lexemes: Vec::new(), dialect, warned: Vec::new(), problems };
    let mut hidden = Vec::new();
    let mut hidden_from = None;
    let mut in_module = false;
    for line in text.split('\n') {
        let is_hidden = line.trim_end().ends_with("|@hidden");
        if !is_hidden && let Some(from) = hidden_from.take() {
            set_aside(&mut scanner.lexemes, from, &mut hidden);
        }
        let first = scanner.lexemes.len();
        scanner.scan_line(line);
        match &scanner.lexemes[first..] {
            [Lexeme { token: Token::Module, .. }, ..] => in_module = true,
            [Lexeme { token: Token::EndModule | Token::End, .. }, Lexeme { token: Token::Module, .. }, ..]
            | [Lexeme { token: Token::EndModule, .. }, ..] => in_module = false,
            _ if is_hidden && !in_module => hidden_from = hidden_from.or(Some(first)),
            _ => {}
        }
    }
    let trailing = hidden_from.map_or(Vec::new(), |from| scanner.lexemes.split_off(from));
    scanner.lexemes.extend(hidden.into_iter().chain(trailing));
    scanner.lexemes
}

/// Кумир puts hidden algorithms after all the visible text, so that none of them is the main one.
fn set_aside(lexemes: &mut Vec<Lexeme>, from: usize, hidden: &mut Vec<Lexeme>) {
    let tokens = || lexemes[from..].iter().map(|lexeme| &lexeme.token).filter(|token| **token != Token::Break);
    if matches!(tokens().next(), Some(Token::Algorithm | Token::TeacherPart))
        && tokens().next_back() == Some(&Token::End)
    {
        hidden.extend(lexemes.drain(from..));
    }
}

/// Characters with no width, which editors and web pages leave in text. Outside quotes they count for nothing.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_invisible(character)
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || matches!(character, '_' | '@')
}

struct Scanner<'a> {
    /// What is left of the current line, which ends at the offset `line_end`.
    rest: &'a str,
    line_end: usize,
    line: Line,
    indent: u16,
    lexemes: Vec<Lexeme>,
    dialect: Dialect,
    /// The codes of the warnings given, since one of each is enough for a file.
    warned: Vec<&'static str>,
    problems: &'a mut Problems,
}

impl<'a> Scanner<'a> {
    fn scan_line(&mut self, line: &'a str) {
        self.line_end += line.len() + usize::from(self.line.number > 0);
        self.line.number += 1;
        self.rest = line;
        self.indentation();
        if self.rest.starts_with("|#%%") {
            self.push(Token::TeacherPart, self.rest.len());
        }
        let mut end = self.span(0);
        while let Some(first) = self.rest.chars().next().filter(|&first| first != '|') {
            self.token(first);
            end = self.span(0);
            self.rest = self.rest.trim_start_matches(is_blank);
        }
        if self.lexemes.last().is_some_and(|last| last.token != Token::Break) {
            self.lexemes.push(Lexeme { token: Token::Break, span: end, line: self.line, indent: self.indent });
        }
    }

    fn indentation(&mut self) {
        let text =
            self.rest.trim_start_matches(|character| is_blank(character) || INDENTATION_DOTS.contains(&character));
        let indentation = &self.rest[..self.rest.len() - text.len()];
        if indentation.contains(INDENTATION_DOTS) {
            self.warn_once(messages::indentation_dots(self.span(indentation.trim_end().len())));
        }
        let width: usize = indentation.chars().map(|character| if character == '\t' { 4 } else { 1 }).sum();
        self.indent = u16::try_from(width).unwrap_or(u16::MAX);
        self.rest = text;
    }

    fn token(&mut self, first: char) {
        let starts_number = first.is_ascii_digit()
            || first == '$'
            || first == '.' && self.rest[1..].starts_with(|next: char| next.is_ascii_digit());
        if is_word_character(first) && (!starts_number || self.is_inside_name()) {
            self.word();
        } else if starts_number {
            self.number();
        } else if first == '"' || first == '\'' {
            self.text(first, &[first]);
        } else if let Some((_, closers)) = PRINTED_QUOTES.iter().find(|(opener, _)| *opener == first) {
            self.warn_once(messages::printed_quotes(self.span(first.len_utf8())));
            self.text(first, closers);
        } else if PRINTED_MINUSES.contains(&first) {
            self.warn_once(messages::printed_minus(self.span(first.len_utf8())).replace_with("-"));
            self.push(Token::Minus, first.len_utf8());
        } else if first == '#' {
            self.push(Token::Description, self.rest.len());
        } else {
            self.sign(first);
        }
    }

    /// A later word of a name may start with a digit.
    fn is_inside_name(&self) -> bool {
        let mut earlier = self.lexemes.iter().rev().map(|lexeme| &lexeme.token);
        let previous = earlier.next();
        let word = if previous == Some(&Token::Not) { earlier.next() } else { previous };
        matches!(word, Some(Token::Name(_)))
    }

    fn word(&mut self) {
        let length = self.rest.find(|next| !is_word_character(next) && !is_invisible(next)).unwrap_or(self.rest.len());
        let word = self.rest[..length].replace(is_invisible, "");
        if let Some(Token::Type(ty)) = word.strip_suffix("таб").and_then(keyword) {
            let type_length = self.rest[..length].rfind('т').unwrap_or(length);
            self.push(Token::Type(*ty), type_length);
            return self.push(Token::Table, length - type_length);
        }
        let is_file_type = word == "файл" && self.dialect == Dialect::Kumir2;
        let token = if is_file_type { Some(Token::Type(Type::File)) } else { keyword(&word).cloned() };
        self.push(token.unwrap_or(Token::Name(word)), length);
    }

    fn number(&mut self) {
        let (length, value) = numbers::read(self.rest, self.span(0), &self.lexemes);
        let token = value.map_or_else(|problem| self.invalid(*problem), Token::Literal);
        self.push(token, length);
    }

    fn text(&mut self, opener: char, closers: &[char]) {
        let inside = &self.rest[opener.len_utf8()..];
        if let Some((end, closer)) = inside.match_indices(closers).next() {
            return self.push(Token::Text(inside[..end].to_owned()), opener.len_utf8() + end + closer.len());
        }
        let span = self.span(self.rest.trim_end().len());
        let token = self.invalid(messages::unclosed_text(span, opener, closers[0]));
        // A block that closes on this line still does, or it would be reported as open.
        let last_word = self.rest.trim_end().rsplit(' ').next().unwrap_or_default();
        let closes_block = keyword(last_word).is_some_and(|word| matches!(word, Token::EndIf | Token::EndLoop));
        self.push(token, self.rest.trim_end().len() - if closes_block { last_word.len() } else { 0 });
    }

    fn sign(&mut self, first: char) {
        let ours = |text: &str| SIGNS.iter().find(|(spelling, _)| text.starts_with(spelling));
        if let Some((sign, right, meaning)) = FOREIGN_SIGNS.iter().find(|(sign, ..)| self.rest.starts_with(sign)) {
            self.problems
                .report(messages::foreign_sign(self.span(sign.len()), sign, right, meaning).replace_with(*right));
            self.push(ours(right).map_or(Token::And, |(_, token)| token.clone()), sign.len());
        } else if self.rest.starts_with("//") || self.rest.starts_with("! ") {
            self.foreign_comment(if first == '!' { 1 } else { 2 });
        } else if first == ';' && self.is_inside_round_brackets() {
            self.problems.report(messages::semicolon_in_brackets(self.span(1)).replace_with(","));
            self.push(Token::Comma, 1);
        } else if let Some((spelling, token)) = ours(self.rest) {
            self.push(token.clone(), spelling.len());
        } else {
            self.stray_character(first);
        }
    }

    /// As the `;` of a point written `(1; 2)` is. A short look each way keeps scanning linear.
    fn is_inside_round_brackets(&self) -> bool {
        const REACH: usize = 80;
        let phrase = self.lexemes.iter().rev().take(REACH).take_while(|lexeme| lexeme.token != Token::Break);
        let balance: i32 = phrase
            .map(|lexeme| match lexeme.token {
                Token::Open(Bracket::Round) => 1,
                Token::Close(Bracket::Round) => -1,
                _ => 0,
            })
            .sum();
        balance > 0 && self.rest.chars().take(REACH).find(|next| matches!(next, '(' | ')' | '|')) == Some(')')
    }

    fn foreign_comment(&mut self, length: usize) {
        let span = self.span(length);
        let after = self.rest[length..].trim_start();
        let is_division = length == 2 && after.starts_with(|next: char| next.is_ascii_alphanumeric() || next == '(');
        if is_division && self.lexemes.last().is_some_and(|last| last.token != Token::Break) {
            let token = self.invalid(messages::sign_for_function(span, "//", "частное от деления нацело", "div(a, b)"));
            return self.push(token, length);
        }
        self.problems.report(messages::foreign_comment(span, &self.rest[..length]).replace_with("|"));
        self.rest = "";
    }

    fn stray_character(&mut self, character: char) {
        let length = self.rest.len() - self.rest.trim_start_matches(character).len();
        // Nothing refers to an `исп` by name, and Кумир lets the name be any sign.
        if self.lexemes.last().is_some_and(|last| last.token == Token::Module) && !character.is_ascii() {
            return self.push(Token::Name(self.rest[..length].to_owned()), length);
        }
        let span = self.span(length);
        let problem = match character {
            '%' => messages::sign_for_function(span, "%", "остаток от деления", "mod(a, b)"),
            '√' => messages::sign_for_function(span, "√", "квадратный корень", "sqrt(x)"),
            '²' => messages::foreign_sign(span, "²", "**2", "квадрат числа").replace_with("**2"),
            '!' if self.lexemes.last().is_some_and(|last| last.token.needs_operand()) => {
                messages::foreign_sign(span, "!", "не", "отрицание").replace_with("не ")
            }
            _ if character.is_ascii_graphic() || character.escape_debug().len() == 1 => {
                messages::stray_character(span, format!("«{character}»"))
            }
            _ => messages::stray_character(span, format!("с кодом U+{:04X}", u32::from(character))),
        };
        let token = self.invalid(problem);
        self.push(token, length);
    }

    /// Reports a problem unless the line has one already, which is likely to be its cause.
    fn invalid(&mut self, problem: Diagnostic) -> Token {
        let mut phrase = self.lexemes.iter().rev().take_while(|lexeme| lexeme.token != Token::Break);
        if !phrase.any(|lexeme| lexeme.token == Token::Invalid) {
            self.problems.report(problem);
        }
        Token::Invalid
    }

    fn warn_once(&mut self, warning: Diagnostic) {
        if self.dialect == Dialect::Kumir2 && !self.warned.contains(&warning.code) {
            self.warned.push(warning.code);
            self.problems.report(warning);
        }
    }

    /// The next `length` bytes.
    fn span(&self, length: usize) -> Span {
        let start = self.line_end - self.rest.len();
        Span { file: self.line.file, start: start as u32, end: (start + length) as u32 }
    }

    fn push(&mut self, token: Token, length: usize) {
        self.lexemes.push(Lexeme { token, span: self.span(length), line: self.line, indent: self.indent });
        self.rest = &self.rest[length..];
    }
}
