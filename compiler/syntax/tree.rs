//! The syntax tree: the program as written. A part that is `None` or `Invalid` had a mistake, already reported.

use super::terms::{Comparison, Mode, Operator};
pub use super::token::Literal;
use crate::runtime::abi::Type;
use crate::source::{Line, Span};

#[derive(Debug)]
pub enum Item {
    Use(Option<Import>),
    Statement(Statement),
    Algorithm(Algorithm),
    Module(Module),
    /// `|#%%`.
    TeacherPart,
}

#[derive(Debug)]
pub enum Import {
    Module(Name),
    File(Name),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Module {
    pub name: Option<Name>,
    pub items: Vec<Item>,
    /// The name repeated after `кон_исп`.
    pub closing_name: Option<Name>,
}

#[derive(Debug)]
pub struct Algorithm {
    pub header: Header,
    pub preconditions: Vec<Statement>,
    pub postconditions: Vec<Statement>,
    pub body: Vec<Statement>,
    pub header_line: Line,
    pub end_line: Line,
    pub span: Span,
}

#[derive(Debug)]
pub struct Header {
    pub result: Option<Type>,
    pub name: Option<Name>,
    /// The names that a faulty header mentions stand in for its parameters.
    pub parameters: Result<Vec<Declaration>, Vec<Name>>,
    pub span: Span,
}

/// One variable or parameter, with the mode and type that hold for it.
#[derive(Debug)]
pub struct Declaration {
    pub kind: DeclaredKind,
    pub name: Name,
    pub bounds: Vec<(Expression, Expression)>,
    pub initialiser: Option<Initialiser>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct DeclaredKind {
    pub mode: Mode,
    pub ty: Type,
    pub is_table: bool,
}

#[derive(Debug)]
pub enum Initialiser {
    Value(Expression),
    List(Vec<Initialiser>, Span),
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub line: Line,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Declare(Vec<Declaration>),
    Assign(Expression, Expression),
    /// A call, if the program is right.
    Evaluate(Expression),
    /// `если` has one arm and `выбор` any number.
    Branch {
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    Loop {
        header: Option<Box<LoopHeader>>,
        body: Vec<Statement>,
        until: Option<Condition>,
    },
    Assert(Vec<Expression>),
    /// `keyed` for `ф_ввод` and `ф_вывод`.
    Input {
        keyed: bool,
        items: Vec<Expression>,
    },
    Output {
        keyed: bool,
        items: Vec<OutputItem>,
    },
    Exit,
    Pause,
    Stop,
    /// With the names that it may have been meant to declare.
    Invalid(Vec<Name>),
}

#[derive(Debug)]
pub struct Arm {
    pub condition: Condition,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Condition {
    pub value: Option<Expression>,
    pub line: Line,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a statement holds it in a box")]
pub enum LoopHeader {
    Forever,
    Times(Expression),
    While(Expression),
    For { variable: Expression, from: Expression, to: Expression, step: Option<Expression> },
}

#[derive(Debug)]
pub struct OutputItem {
    pub value: Expression,
    pub width: Option<Expression>,
    pub precision: Option<Expression>,
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    /// A сим if it has exactly one character, and otherwise a лит.
    Text(String),
    /// A variable or a call. `знач` is the name `знач`.
    Named(Name, Suffix),
    /// A name with `не` between its words.
    NegatedName(Name, Suffix),
    /// `дс`.
    Length,
    Bracketed(Box<Expression>),
    Plus(Box<Expression>),
    Minus(Box<Expression>),
    Not(Box<Expression>),
    Arithmetic(Operator, Box<Expression>, Box<Expression>),
    Compare(Box<Expression>, Vec<Link>),
    And(Box<Expression>, Box<Expression>),
    Or(Box<Expression>, Box<Expression>),
}

/// What follows a name.
#[derive(Debug)]
pub enum Suffix {
    None,
    Arguments(Vec<Expression>),
    Indices(Vec<Index>),
}

impl Suffix {
    pub fn argument_count(&self) -> Option<usize> {
        if let Suffix::Arguments(arguments) = self { Some(arguments.len()) } else { None }
    }
}

/// `i`, or the `i:j` of a slice.
#[derive(Debug)]
pub struct Index {
    pub first: Expression,
    pub last: Option<Expression>,
}

/// A comparison sign, its place, and the operand to its right.
#[derive(Debug)]
pub struct Link {
    pub comparison: Comparison,
    pub sign: Span,
    /// `не` stands after the sign.
    pub is_negated: bool,
    pub operand: Expression,
}
