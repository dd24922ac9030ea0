//! The typed tree: a valid program with every name resolved and every conversion written out.

use crate::builtins::Builtin;
use crate::runtime::abi::{Dialect, Executor, Type};
use crate::source::{Line, Span};
pub use crate::syntax::terms::{Comparison, Mode, Operator};

/// The program together with every file that it uses.
#[derive(Debug)]
pub struct Program {
    pub dialect: Dialect,
    pub executors: Vec<Executor>,
    /// Globals, parameters, locals and each function's `знач`.
    pub variables: Vec<Variable>,
    pub algorithms: Vec<Algorithm>,
    /// All introductions, joined in the order in which they run.
    pub introduction: Vec<Statement>,
    pub main: Option<AlgorithmId>,
    /// `алг цел @тестирование`, which a test run starts instead of `main`.
    pub test: Option<AlgorithmId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlgorithmId(pub usize);

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// For a table, the type of an element.
    pub ty: Type,
    /// The number of dimensions; 0 for a simple variable.
    pub rank: usize,
    pub kind: VariableKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Global,
    /// A local variable or `знач`.
    Local,
    Parameter(Mode),
}

#[derive(Debug)]
pub struct Algorithm {
    /// Empty for a main algorithm with no name.
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// A function's `знач`.
    pub result: Option<VariableId>,
    /// `дано` and `надо`, as `Assert` statements.
    pub preconditions: Vec<Statement>,
    pub postconditions: Vec<Statement>,
    pub body: Vec<Statement>,
    /// The `алг` and `кон` lines.
    pub header_line: Line,
    pub end_line: Line,
    pub span: Span,
}

#[derive(Debug)]
pub struct Parameter {
    pub variable: VariableId,
    pub bounds: Vec<Bounds>,
}

#[derive(Debug)]
pub struct Bounds {
    pub low: Expression,
    pub high: Expression,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub line: Line,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// One variable; a list of declarations is several statements.
    Declare {
        variable: VariableId,
        bounds: Vec<Bounds>,
        initialiser: Option<Initialiser>,
    },
    /// `value` has the target's type; a character target takes a сим and a slice a лит.
    Assign {
        target: Place,
        value: Expression,
    },
    Call(Call),
    /// `если` and `выбор`: the first arm whose condition holds, or else `otherwise`.
    Branch {
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    Loop {
        header: LoopHeader,
        body: Vec<Statement>,
        until: Option<Condition>,
    },
    /// `выход`. The checker drops one that stands in an introduction.
    Exit,
    /// One condition; a list of them is several statements.
    Assert(Expression),
    /// `file` is a файл, or the цел key of `ф_ввод`.
    Input {
        file: Option<Expression>,
        items: Vec<InputItem>,
    },
    /// `нс` is the сим constant LF.
    Output {
        file: Option<Expression>,
        items: Vec<OutputItem>,
    },
    Pause,
    Stop,
}

#[derive(Debug)]
pub enum Initialiser {
    /// Of exactly the variable's type.
    Value(Constant),
    /// Nested once for each dimension.
    List(Vec<Initialiser>),
}

#[derive(Debug)]
pub struct Arm {
    pub condition: Condition,
    pub body: Vec<Statement>,
}

/// A condition with the line of its `если`, `при` or `кц при`.
#[derive(Debug)]
pub struct Condition {
    pub value: Expression,
    pub line: Line,
}

#[derive(Debug)]
pub enum LoopHeader {
    Forever,
    Times(Expression),
    While(Expression),
    For { variable: VariableId, from: Expression, to: Expression, step: Option<Expression> },
}

#[derive(Debug)]
pub enum InputItem {
    Value {
        target: Place,
        ty: Type,
    },
    /// `нс`.
    SkipLine,
}

#[derive(Debug)]
pub struct OutputItem {
    pub value: Expression,
    pub width: Option<Expression>,
    pub precision: Option<Expression>,
}

/// A simple variable or a table's element, or a part of the лит that it holds.
#[derive(Debug)]
pub struct Place {
    pub variable: VariableId,
    /// One for each of the variable's dimensions.
    pub indices: Vec<Expression>,
    pub part: Option<TextPart>,
}

#[derive(Debug)]
pub enum TextPart {
    Character(Box<Expression>),
    Slice(Box<Expression>, Box<Expression>),
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    Constant(Constant),
    Read(Place),
    /// `дс`: the length of the лит whose innermost enclosing [`TextPart`] this stands in.
    IndexedLength,
    Call(Call),
    /// цел to вещ, or сим to лит. Other conversions are built-in calls.
    Convert(Box<Expression>),
    /// Of a цел or вещ. A signed literal that stands alone is a `Constant`.
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Both operands have the expression's type: цел (never for `Divide`), вещ, or лит (`Add` only).
    Arithmetic(Operator, Box<Expression>, Box<Expression>),
    /// `a < b <= c`. Neighbours may mix цел with вещ and сим with лит, since the middle operand serves two links;
    /// otherwise they have one type. лог, файл and цвет have only `=` and `<>`.
    Compare(Box<Expression>, Vec<(Comparison, Expression)>),
    And(Box<Expression>, Box<Expression>),
    Or(Box<Expression>, Box<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// A цел or a сканкод, or the bits of a цвет.
    Int(i32),
    Real(f64),
    Bool(bool),
    Char(char),
    Text(String),
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Algorithm(AlgorithmId),
    Builtin(&'static Builtin),
}

#[derive(Debug)]
pub enum Argument {
    /// For a simple `арг` parameter, of exactly its type.
    Value(Expression),
    /// For a `рез` or `аргрез` parameter, or any table. Only an `арг` table may differ from its parameter in type:
    /// цел for вещ, or сим for лит.
    Variable(VariableId),
}
