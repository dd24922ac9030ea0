//! Matches each block's keywords. What is missing is reported and put in, and what is stray is reported and left out,
//! so the parser meets mistakes only inside single phrases.

mod open;

use super::messages;
use super::phrases::Phrase;
use super::token::{Lexeme, Token};
use crate::diagnostics::{Diagnostic, Problems, Reach};
use crate::source::Span;
use open::{Block, State, spelling, unclosed};

/// How many blocks may stand one inside another.
const NESTING_LIMIT: usize = 1000;

/// The tokens for the parser, or `None` if the blocks go too deep to be parsed.
pub fn balance(phrases: Vec<Phrase>, problems: &mut Problems) -> Option<Vec<Lexeme>> {
    let end =
        phrases.last().and_then(|phrase| phrase.last()).map(|last| Lexeme { span: last.span.after(), ..last.clone() });
    let mut blocks = Blocks {
        open: Vec::new(),
        output: Vec::new(),
        hoisted: Vec::new(),
        spare_ends: 0,
        teacher_part: None,
        problems,
    };
    let mut phrases = phrases.into_iter();
    while let Some(phrase) = phrases.next() {
        let span = phrase[0].span;
        blocks.add(phrase, phrases.as_slice());
        if blocks.open.iter().take(2).filter(|block| !block.is_command()).count() + NESTING_LIMIT < blocks.open.len() {
            return blocks.problems.fail(messages::blocks_too_deep(span, NESTING_LIMIT));
        }
        if blocks.problems.is_full() {
            return None;
        }
    }
    if let Some(end) = end {
        blocks.abandon_down_to(0, &end);
    }
    blocks.output.splice(..0, blocks.hoisted);
    Some(blocks.output)
}

struct Blocks<'a> {
    open: Vec<Block>,
    output: Vec<Lexeme>,
    /// Misplaced `использовать` lines, which go to the start so that their names are known.
    hoisted: Vec<Lexeme>,
    /// How many algorithms were closed early by a nested one, and may yet bring their own `кон`.
    spare_ends: usize,
    /// A `|#%%` that waits for the blocks around it to close.
    teacher_part: Option<Lexeme>,
    problems: &'a mut Problems,
}

impl Blocks<'_> {
    fn add(&mut self, phrase: Phrase, ahead: &[Phrase]) {
        let head = phrase[0].clone();
        if self.open.is_empty() {
            self.output.extend(self.teacher_part.take());
        }
        match head.token {
            Token::TeacherPart => return self.teacher_part = Some(head),
            Token::Description if self.state() == Some(State::Header { described: false }) => return,
            Token::Description => {
                return self
                    .problems
                    .report(messages::misplaced_description(first_character(head.span)).replace_with("|"));
            }
            _ => self.supply_awaited_keyword(&head, ahead),
        }
        let is_kept = match head.token {
            Token::Use if self.innermost(|block| block.state != State::Module).is_some() => {
                self.report_for_line(messages::use_inside_algorithm(head.span));
                return self.hoisted.extend(terminated(phrase));
            }
            Token::Module => self.open_module(&head),
            Token::Algorithm => self.open_algorithm(&head),
            Token::Given | Token::Required => self.contract(&head),
            Token::Begin => self.begin(&head),
            Token::If => self.open(State::Condition, &head),
            Token::Switch => self.open(State::Switch, &head),
            Token::Loop => self.open(State::Loop, &head),
            Token::For | Token::While => self.loop_without_keyword(&head),
            Token::Then => self.then(&head),
            Token::Case => self.case(&head),
            Token::Else => self.otherwise(&head),
            Token::EndLoopIf => self.close(&head, &Token::EndLoop),
            Token::End if self.spare_ends > 0 && self.innermost(|block| block.state != State::Module).is_none() => {
                return self.spare_ends -= 1;
            }
            Token::End if self.is_early_end(ahead) => self.early_end(&head),
            Token::End | Token::EndModule | Token::EndIf | Token::EndLoop => self.close(&head, &head.token),
            _ => true,
        };
        if is_kept {
            self.output.extend(terminated(phrase));
        }
    }

    /// After `алг`, `если` and `выбор` only certain phrases may come.
    fn supply_awaited_keyword(&mut self, next: &Lexeme, ahead: &[Phrase]) {
        let Some(Block { state, opener, .. }) = self.open.last() else { return };
        let problem = match (state, &next.token) {
            (
                State::Header { .. },
                Token::Given | Token::Required | Token::Begin | Token::Algorithm | Token::Module | Token::EndModule,
            )
            | (State::Condition, Token::Then)
            | (State::Switch, Token::Case) => return,
            (State::Header { .. }, _) => {
                let is_boundary = |token: &&Token| matches!(token, Token::Begin | Token::End | Token::Algorithm);
                let mut heads = [&next.token].into_iter().chain(ahead.iter().map(|phrase| &phrase[0].token));
                if heads.find(is_boundary) == Some(&Token::Begin) {
                    self.report_for_line(messages::command_before_begin(next.span));
                    self.imply(next, [Token::Begin]);
                    return self.enter(State::Body { begin_is_late: true });
                }
                messages::missing_begin(opener.span).related(next.span, "«нач» нужно перед этой строкой")
            }
            (State::Condition, Token::Else) => messages::else_before_then(next.span).fix(next.span.before(), "то "),
            (State::Condition, _) => {
                let end = self.output.last().map_or(opener.span, |last| last.span);
                messages::missing_then(opener.span.to(end)).fix(end.after(), " то")
            }
            (State::Switch, _) => messages::missing_case(opener.span).related(next.span, "здесь ожидалось «при»"),
            _ => return,
        };
        // An `если` with a faulty condition may well have its `то` inside that fault.
        if !matches!(&self.output[..], [.., Lexeme { token: Token::Invalid, .. }, _]) || *state != State::Condition {
            self.report_for_line(problem);
        }
        // A missing `то` before a command says nothing about whether the `все` is there.
        let is_excused = self.state() != Some(State::Condition) || next.token.ends_block();
        self.start_body(next);
        if let Some(block) = self.open.last_mut() {
            block.is_excused |= is_excused;
        }
    }

    /// Puts in whatever the innermost block lacks before its commands.
    fn start_body(&mut self, at: &Lexeme) {
        let (tokens, state): (&[Token], _) = match self.state() {
            Some(State::Header { .. }) => (&[Token::Begin], State::Body { begin_is_late: false }),
            Some(State::Condition) => (&[Token::Then], State::Then),
            Some(State::Switch) => (&[Token::Case, Token::Invalid, Token::Break], State::Case),
            _ => return,
        };
        self.imply(at, tokens.iter().cloned());
        self.enter(state);
    }

    fn open(&mut self, state: State, opener: &Lexeme) -> bool {
        self.open.push(Block { state, opener: opener.clone(), is_excused: false, suspect: None });
        true
    }

    /// Opens the block that a stray keyword belongs to, with these tokens for its missing beginning.
    fn open_excused(&mut self, state: State, at: &Lexeme, beginning: impl IntoIterator<Item = Token>) -> bool {
        self.imply(at, beginning);
        self.open.push(Block { state, opener: at.clone(), is_excused: true, suspect: None });
        true
    }

    fn open_module(&mut self, head: &Lexeme) -> bool {
        self.abandon_down_to(0, head);
        self.open(State::Module, head)
    }

    /// How many open blocks an algorithm may stand inside.
    fn module_depth(&self) -> usize {
        usize::from(self.open.first().is_some_and(|block| block.state == State::Module))
    }

    fn open_algorithm(&mut self, head: &Lexeme) -> bool {
        let depth = self.module_depth();
        if let Some(previous) = self.open.get_mut(depth).filter(|block| !block.is_command() && !block.is_excused) {
            previous.is_excused = true;
            self.spare_ends += 1;
            let problem =
                messages::nested_algorithm(head.span).related(previous.opener.span, "этот алгоритм ещё не закончен");
            self.report_for_line(problem);
        }
        self.abandon_down_to(depth, head);
        self.open(State::Header { described: false }, head)
    }

    fn contract(&mut self, head: &Lexeme) -> bool {
        match self.state() {
            Some(State::Header { .. }) => {
                self.enter(State::Header { described: true });
                true
            }
            Some(State::Body { begin_is_late: true }) => false,
            _ => self.refuse(messages::misplaced_contract(head.span, spelling(head))),
        }
    }

    fn begin(&mut self, head: &Lexeme) -> bool {
        let Some(depth) = self.innermost(|block| block.closer() == Token::End) else {
            let depth = self.module_depth();
            self.abandon_down_to(depth, head);
            self.problems.report(messages::missing_header(head.span));
            let header = [Token::Algorithm, Token::Invalid, Token::Break];
            return self.open_excused(State::Body { begin_is_late: false }, head, header);
        };
        let block = &mut self.open[depth];
        let state = std::mem::replace(&mut block.state, State::Body { begin_is_late: false });
        if state == (State::Body { begin_is_late: false }) {
            let problem = messages::second_begin(head.span).related(block.opener.span, "алгоритм уже начат здесь");
            if let Some(command) = self.open.last_mut().filter(|block| block.is_command()) {
                command.is_excused = true;
            }
            return self.refuse(problem);
        }
        block.opener = head.clone();
        matches!(state, State::Header { .. })
    }

    fn loop_without_keyword(&mut self, head: &Lexeme) -> bool {
        self.report_for_line(messages::missing_loop_keyword(head.span, spelling(head)).fix(head.span.before(), "нц "));
        self.open_excused(State::Loop, head, [Token::Loop])
    }

    fn then(&mut self, head: &Lexeme) -> bool {
        if self.state() == Some(State::Condition) {
            self.enter(State::Then);
            return true;
        }
        let is_on_this_line = |lexeme: &&Lexeme| lexeme.line == head.line;
        let mut earlier =
            self.output.iter().rev().skip(1).take_while(is_on_this_line).take_while(|it| it.token != Token::Break);
        match earlier.find(|lexeme| matches!(lexeme.token, Token::Case | Token::Loop)).map(|lexeme| &lexeme.token) {
            Some(Token::Case) => self.report_for_line(messages::then_in_case(head.span).replace_with(":")),
            Some(_) => self.report_for_line(messages::then_in_loop(head.span).replace_with("")),
            None => {
                self.report_for_line(messages::stray_keyword(head.span, "то", "«если»"));
                return self.open_excused(State::Then, head, [Token::If, Token::Invalid, Token::Break]);
            }
        }
        false
    }

    fn case(&mut self, head: &Lexeme) -> bool {
        let Some(depth) = self.innermost(|block| matches!(block.state, State::Switch | State::Case)) else {
            if self.open.last().is_some_and(|block| block.opener.token == Token::Switch) {
                return self.refuse(messages::after_else(head.span, "при"));
            }
            self.report_for_line(messages::stray_keyword(head.span, "при", "«выбор»"));
            return self.open_excused(State::Case, head, [Token::Switch]);
        };
        self.abandon_down_to(depth + 1, head);
        self.enter(State::Case);
        true
    }

    fn otherwise(&mut self, head: &Lexeme) -> bool {
        let Some(depth) = self.innermost(|block| matches!(block.state, State::Then | State::Case)) else {
            if self.state() == Some(State::Else) {
                return self.refuse(messages::after_else(head.span, "иначе"));
            }
            self.report_for_line(messages::stray_keyword(head.span, "иначе", "«если» или «выбор»"));
            return self.open_excused(State::Else, head, [Token::If, Token::Invalid, Token::Break, Token::Then]);
        };
        self.abandon_down_to(depth + 1, head);
        self.enter(State::Else);
        true
    }

    fn close(&mut self, head: &Lexeme, closer: &Token) -> bool {
        let Some(depth) = self.innermost(|block| block.closer() == *closer) else {
            return self.close_nothing(head, closer);
        };
        self.abandon_down_to(depth + 1, head);
        if let Some(block) = self.open.pop()
            && let Some(outer) = self.open.last_mut().filter(|outer| outer.closer() == *closer)
        {
            outer.is_excused |= block.is_excused;
            if head.indent < block.opener.indent && head.indent == outer.opener.indent {
                outer.suspect.get_or_insert(block.suspect.unwrap_or(block.opener));
            }
        }
        true
    }

    /// Whether a `кон` stands inside a command while the algorithm's own is still ahead.
    fn is_early_end(&self, ahead: &[Phrase]) -> bool {
        let mut heads = ahead.iter().map(|phrase| &phrase[0].token);
        let is_boundary =
            |token: &&Token| matches!(token, Token::End | Token::Algorithm | Token::Begin | Token::EndModule);
        self.open.last().is_some_and(Block::is_command) && heads.find(is_boundary) == Some(&Token::End)
    }

    fn early_end(&mut self, head: &Lexeme) -> bool {
        let is_pair_of_extra_begin = self.open.last().is_some_and(|block| block.is_excused);
        !is_pair_of_extra_begin && self.close_nothing(head, &Token::End)
    }

    fn close_nothing(&mut self, head: &Lexeme, closer: &Token) -> bool {
        let opener = match closer {
            Token::EndIf => "«если» или «выбор»",
            Token::EndLoop => "«нц»",
            Token::EndModule => "«исп»",
            _ => "«алг» и «нач»",
        };
        let Some(block) = self.open.last_mut().filter(|block| block.is_command() && !block.is_excused) else {
            return self.refuse(messages::stray_keyword(head.span, spelling(head), opener));
        };
        // It may be the wrong word for this block's end, or just a word too many.
        block.is_excused = true;
        let wanted = block.closer().keyword().unwrap_or_default();
        let problem = messages::wrong_closer(head.span, spelling(head), spelling(&block.opener), wanted)
            .related(block.opener.span, "начало здесь");
        self.refuse(problem)
    }

    /// Closes the blocks that are still open at `at`, leaving `depth` of them.
    fn abandon_down_to(&mut self, depth: usize, at: &Lexeme) {
        while let Some(block) = self.open.last().filter(|_| self.open.len() > depth) {
            let closer = block.closer();
            if !block.is_excused {
                self.problems.report(unclosed(block, at));
            }
            self.start_body(at);
            self.imply(at, [closer.clone()].into_iter().chain((closer == Token::EndModule).then_some(Token::Break)));
            self.open.pop();
        }
    }

    fn innermost(&self, wanted: impl Fn(&Block) -> bool) -> Option<usize> {
        self.open.iter().rposition(wanted)
    }

    fn state(&self) -> Option<State> {
        self.open.last().map(|block| block.state)
    }

    fn enter(&mut self, state: State) {
        if let Some(block) = self.open.last_mut() {
            block.state = state;
        }
    }

    fn imply(&mut self, at: &Lexeme, tokens: impl IntoIterator<Item = Token>) {
        self.output.extend(tokens.into_iter().map(|token| at.implied(token)));
    }

    /// The line is about to be patched up, and the author should hear nothing about the patched one.
    fn report_for_line(&mut self, problem: Diagnostic) {
        self.problems.report(problem.reaching(Reach::Line));
    }

    fn refuse(&mut self, problem: Diagnostic) -> bool {
        self.problems.report(problem);
        false
    }
}

fn terminated(mut phrase: Phrase) -> Phrase {
    if !phrase[0].token.stands_alone() {
        let last = &phrase[phrase.len() - 1];
        phrase.push(Lexeme { token: Token::Break, span: last.span.after(), ..*last });
    }
    phrase
}

fn first_character(description: Span) -> Span {
    Span { end: description.start + 1, ..description }
}
