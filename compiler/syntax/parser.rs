//! Runs the parser that LALRPOP makes from `grammar/kumir.lalrpop`, and builds nodes for its actions.

use super::explain::explain;
use super::messages;
use super::terms::{Mode, Operator};
use super::token::{Bracket, Lexeme, Token};
use super::tree::{
    Algorithm, Declaration, DeclaredKind, Expression, ExpressionKind, Header, Initialiser, Item, Link, Name, Statement,
    StatementKind,
};
use crate::diagnostics::Problems;
use crate::runtime::abi::Type;
use crate::source::{Line, Sources, Span};
use lalrpop_util::{ParseError, lalrpop_mod};
use std::cell::RefCell;

lalrpop_mod!(
    #[allow(unused_imports, clippy::all, clippy::pedantic)]
    kumir
);

/// Parses tokens whose blocks are balanced. Gives `None` only after too many mistakes.
pub fn parse(lexemes: &[Lexeme], sources: &Sources, problems: &mut Problems) -> Option<Vec<Item>> {
    let builder = Builder { lexemes, sources, problems: RefCell::new(problems) };
    let tokens = lexemes.iter().enumerate().map(|(index, lexeme)| (index, lexeme.token.clone(), index + 1));
    let items =
        kumir::ProgramParser::new().parse(&builder, tokens.take_while(|_| !builder.problems.borrow().is_full()));
    let problems = builder.problems.into_inner();
    if items.is_err() && problems.errors() == 0 {
        problems.report(messages::unexpected(lexemes.last()?.span, "конец программы"));
    }
    items.ok().filter(|_| !problems.is_full())
}

pub struct Builder<'a> {
    lexemes: &'a [Lexeme],
    sources: &'a Sources,
    problems: RefCell<&'a mut Problems>,
}

pub enum Contract {
    Given(Statement),
    Required(Statement),
}

/// A declaration without its type.
pub struct Declarator {
    pub name: Name,
    pub bounds: Vec<(Expression, Expression)>,
    pub initialiser: Option<Initialiser>,
    pub span: Span,
}

impl Builder<'_> {
    /// Of the tokens `start..end`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        self.lexemes[start].span.to(self.lexemes[end - 1].span)
    }

    pub fn line(&self, token: usize) -> Line {
        self.lexemes[token].line
    }

    pub fn name(&self, token: usize, text: String) -> Name {
        Name { text, span: self.lexemes[token].span }
    }

    pub fn report<T>(&self, error: &ParseError<usize, Token, &'static str>) -> Option<T> {
        if let ParseError::UnrecognizedToken { token: (index, ..), .. } = *error {
            let start = self.phrase_start(index);
            let length = self.lexemes[start..].iter().take_while(|lexeme| lexeme.token != Token::Break).count();
            if let Some(problem) = explain(&self.lexemes[start..=start + length], index - start, self.sources) {
                self.problems.borrow_mut().report(problem);
            }
        }
        None
    }

    fn phrase_start(&self, token: usize) -> usize {
        let line_start =
            self.lexemes[..token].iter().rposition(|lexeme| lexeme.token == Token::Break).map_or(0, |at| at + 1);
        line_start + self.lexemes[line_start..token].iter().take_while(|lexeme| lexeme.token.stands_alone()).count()
    }

    pub fn algorithm(
        &self,
        start: usize,
        header: Header,
        contracts: Vec<Contract>,
        body: Vec<Statement>,
        end: usize,
    ) -> Algorithm {
        let (mut preconditions, mut postconditions) = (Vec::new(), Vec::new());
        for contract in contracts {
            match contract {
                Contract::Given(conditions) => preconditions.push(conditions),
                Contract::Required(conditions) => postconditions.push(conditions),
            }
        }
        let (header_line, end_line) = (self.line(start), self.line(end - 1));
        Algorithm { header, preconditions, postconditions, body, header_line, end_line, span: self.span(start, end) }
    }

    pub fn header(
        &self,
        start: usize,
        parsed: Option<(Option<Type>, Option<Name>, Vec<Declaration>)>,
        end: usize,
    ) -> Header {
        let span = self.span(start, end);
        if let Some((result, name, parameters)) = parsed {
            return Header { result, name, parameters: Ok(parameters), span };
        }
        let bracket = (start..end).find(|&at| self.lexemes[at].token == Token::Open(Bracket::Round)).unwrap_or(end);
        let name = self.mentioned_names(start, bracket).into_iter().next();
        Header { result: None, name, parameters: Err(self.mentioned_names(start, end)), span }
    }

    pub fn statement(&self, start: usize, kind: Option<StatementKind>, end: usize) -> Statement {
        // A recovered line knows where it ends better than where it starts.
        let start = if kind.is_some() { start } else { self.phrase_start(end - 1) };
        let kind = kind.unwrap_or_else(|| {
            let declares = |lexeme: &Lexeme| matches!(lexeme.token, Token::Type(_) | Token::Table);
            let is_declaration = self.lexemes[start..end].iter().any(declares);
            StatementKind::Invalid(if is_declaration { self.mentioned_names(start, end) } else { Vec::new() })
        });
        Statement { kind, line: self.line(start), span: self.span(start, end) }
    }

    pub fn assertion(&self, start: usize, conditions: Option<Vec<Expression>>, end: usize) -> Statement {
        self.statement(start, conditions.map(StatementKind::Assert), end)
    }

    pub fn unary(&self, sign: usize, kind: fn(Box<Expression>) -> ExpressionKind, operand: Expression) -> Expression {
        Expression { span: self.lexemes[sign].span.to(operand.span), kind: kind(Box::new(operand)) }
    }

    fn mentioned_names(&self, start: usize, end: usize) -> Vec<Name> {
        let name = |lexeme: &Lexeme| match &lexeme.token {
            Token::Name(text) | Token::NegatedName(text) => Some(Name { text: text.clone(), span: lexeme.span }),
            _ => None,
        };
        self.lexemes[start..end].iter().filter_map(name).collect()
    }
}

/// Adds a declaration to a list, from which it takes the mode and type that it does not give itself.
pub fn declare(
    mut list: Vec<Declaration>,
    mode: Option<Mode>,
    kind: Option<(Type, bool)>,
    declarator: Declarator,
) -> Vec<Declaration> {
    let earlier = list.last().map_or(DeclaredKind { mode: Mode::In, ty: Type::Int, is_table: false }, |last| last.kind);
    let (ty, is_table) = kind.unwrap_or((earlier.ty, earlier.is_table));
    let kind = DeclaredKind { mode: mode.unwrap_or(earlier.mode), ty, is_table };
    let Declarator { name, bounds, initialiser, span } = declarator;
    list.push(Declaration { kind, name, bounds, initialiser, span });
    list
}

pub fn binary(
    kind: impl FnOnce(Box<Expression>, Box<Expression>) -> ExpressionKind,
    left: Expression,
    right: Expression,
) -> Expression {
    Expression { span: left.span.to(right.span), kind: kind(Box::new(left), Box::new(right)) }
}

pub fn arithmetic(operator: Operator, left: Expression, right: Expression) -> Expression {
    binary(|left, right| ExpressionKind::Arithmetic(operator, left, right), left, right)
}

pub fn chain(first: Expression, links: Vec<Link>) -> Expression {
    match links.last() {
        Some(last) => {
            Expression { span: first.span.to(last.operand.span), kind: ExpressionKind::Compare(Box::new(first), links) }
        }
        None => first,
    }
}
