//! A block whose end has not come yet.

use crate::diagnostics::{Diagnostic, Reach};
use crate::syntax::messages;
use crate::syntax::token::{Lexeme, Token};

/// A block and how far into it the text has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Module,
    /// After `алг`; `described` once a `дано` or `надо` has come.
    Header {
        described: bool,
    },
    /// `begin_is_late` if commands came before a `нач` that is still ahead.
    Body {
        begin_is_late: bool,
    },
    Condition,
    Then,
    Switch,
    Case,
    Else,
    Loop,
}

pub struct Block {
    pub state: State,
    pub opener: Lexeme,
    /// Its opening was faulty, so a missing end is no news.
    pub is_excused: bool,
    /// An inner block which, to judge by indentation, took the end that was meant for this one.
    pub suspect: Option<Lexeme>,
}

impl Block {
    pub fn closer(&self) -> Token {
        match self.state {
            State::Module => Token::EndModule,
            State::Header { .. } | State::Body { .. } => Token::End,
            State::Condition | State::Then | State::Switch | State::Case | State::Else => Token::EndIf,
            State::Loop => Token::EndLoop,
        }
    }

    pub fn is_command(&self) -> bool {
        matches!(self.closer(), Token::EndIf | Token::EndLoop)
    }
}

/// The error for a block that is still open at `at`.
pub fn unclosed(block: &Block, at: &Lexeme) -> Diagnostic {
    if matches!(block.state, State::Header { .. }) {
        return messages::missing_body(block.opener.span).reaching(Reach::Line);
    }
    let closer = block.closer().keyword().unwrap_or_default();
    let opener = block.suspect.as_ref().unwrap_or(&block.opener);
    let problem = messages::unclosed_block(opener.span, spelling(opener), closer);
    let problem = match block.state {
        State::Else if block.opener.token == Token::If => {
            problem.help("допишите «все» в конце ветки «иначе»; если в ней есть ещё одно «если», у него своё «все»")
        }
        _ => problem,
    };
    let is_end_of_file = at.span.start == at.span.end;
    if is_end_of_file || block.suspect.is_some() {
        return problem;
    }
    problem.related(at.span, format!("«{closer}» должно быть раньше этого места"))
}

pub fn spelling(keyword: &Lexeme) -> &'static str {
    keyword.token.keyword().unwrap_or_default()
}
