//! The instruction set.

use super::{CellId, FunctionId, GlobalId, LiteralId, Variable};
pub use crate::builtins::Effects;
pub use crate::check::tree::Comparison;
use crate::runtime::abi::Type;
use crate::runtime::abi::layout::{UNDEFINED_BYTE, UNDEFINED_INT};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// The instruction has no result.
    Unit,
    /// An integer that fits in 32 bits. A лог is 0 or 1, and a сим is its code point.
    Int,
    /// An exact result that may not fit in 32 bits. It serves as an `Int` once a check has shown that it does.
    Wide,
    Real,
    /// A counted reference to a лит or компл, or null.
    Text,
    Table,
    Address,
    /// Four 32-bit lanes, which wrap. A comparison sets every bit of a lane.
    Ints,
    /// Two lanes.
    Reals,
}

impl Ty {
    pub fn of(ty: Type) -> Ty {
        match ty {
            Type::Real => Ty::Real,
            Type::Text | Type::Complex => Ty::Text,
            Type::Int | Type::Bool | Type::Char | Type::File | Type::Color | Type::Scancode => Ty::Int,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Ty::Int | Ty::Wide)
    }
}

/// What a load or store touches at its address. Different slots never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// A simple variable in memory.
    Value(Type),
    /// Whether the variable has a value, or the table's declaration has run.
    Defined,
    /// The address of a reference parameter, for a debugger.
    Reference,
    /// The parts of a global table's description.
    Table,
    Origin,
    Stride(u8),
    Low(u8),
    High(u8),
    Element(Type),
}

impl Slot {
    pub fn ty(self) -> Ty {
        match self {
            Slot::Value(ty) | Slot::Element(ty) => Ty::of(ty),
            Slot::Defined | Slot::Low(_) | Slot::High(_) => Ty::Int,
            Slot::Stride(_) => Ty::Wide,
            Slot::Table => Ty::Table,
            Slot::Origin | Slot::Reference => Ty::Address,
        }
    }
}

/// A comment in brackets lists the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Int(i64),
    /// The bits of an `f64`.
    Real(u64),
    Null,
    /// A лит literal. It is borrowed like any variable's value.
    Literal(LiteralId),
    /// The address of a literal's UTF-8 bytes.
    Utf8(LiteralId),
    Global(GlobalId),
    Cell(CellId),
    /// A global table at a fixed address, and its [`Op::Origin`].
    FixedTable(GlobalId),
    FixedOrigin(GlobalId),
    /// The lanes 0, 1, 2, 3.
    LaneNumbers,

    Parameter,
    Get(Variable),
    Set(Variable),
    /// Stands for its argument until [`super::Function::sweep`].
    Alias,
    Removed,

    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    /// Rounding down. Both operands fit in 32 bits, and the divisor is positive.
    Div,
    Mod,
    /// The same for a dividend that is not negative.
    DivNatural,
    ModNatural,
    Compare(Comparison),
    /// [value, low, high], with `low <= high + 1`.
    InRange,
    And,
    Or,
    Xor,
    /// [condition, if true, if false]. A text as the condition is true unless it is null.
    Select,

    RealAdd,
    RealSubtract,
    RealMultiply,
    RealDivide,
    Abs,
    Sqrt,
    ToReal,
    /// Of a вещ whose floor fits in 32 bits.
    Floor,
    CompareReal(Comparison),
    IsFinite,
    /// Whether it is not a NaN.
    IsNumber,
    /// Its вещ argument, as a value that the back end cannot recognise.
    Opaque,

    Splat,
    /// Of a mask.
    Not,
    Lane(u8),
    /// Whether the top bit of any lane is set.
    AnyLane,

    /// [table]: the address of the element whose indices are all zero.
    Origin,
    /// [table]: how many elements apart neighbours in this dimension are.
    Stride(u8),
    /// [address, offset]: so many elements further on.
    Element(Type),
    /// [loaded value, table]: what is left of a `CheckElement` that cannot fail.
    Defined,
    /// [table, table]
    SameTable,
    TextLength,
    /// [text]: the address of its first character.
    TextStart,
    /// [start, position counted from 1]
    TextChar,

    /// [address]
    Load(Slot),
    /// [address, value]
    Store(Slot),
    /// [value, table, offset]: notes in the side record that the element just stored is defined, if its value is
    /// the one that marks undefined elements.
    Record,
    /// [address, count, value]: stores one value into neighbouring elements.
    Fill(Type),
    /// [low, high, …]. `global` is the variable that will hold it.
    NewTable {
        element: Type,
        global: Option<GlobalId>,
    },
    /// [table]: a copy whose elements have this type.
    CopyTable(Type),
    /// [table, low, high, …]: makes those elements undefined.
    ResetTable,
    FreeTable,
    Retain,
    Release,
    Call(FunctionId),
    Runtime(&'static str, Effects),
    /// Stops the back end from reusing what earlier loads read.
    Fence,

    /// [condition, the fault's operands…]: fails with the site's fault unless the condition holds.
    Check,
    /// [loaded value, table, offset, indices…]: fails if the element is undefined, and otherwise gives its value.
    CheckElement(Marker),
}

/// What an undefined element holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Nan,
    Null,
    /// An integer that is never stored in the table.
    Int(i32),
    /// [`UNDEFINED_INT`], unless the side record says that the program stored it.
    Unrecorded,
}

impl Marker {
    pub fn of(element: Type) -> Self {
        match element {
            Type::Real => Marker::Nan,
            Type::Text | Type::Complex => Marker::Null,
            Type::Bool => Marker::Int(UNDEFINED_BYTE.into()),
            Type::Char => Marker::Int(-1),
            Type::Int | Type::File | Type::Color | Type::Scancode => Marker::Unrecorded,
        }
    }

    pub fn int(self) -> Option<i32> {
        match self {
            Marker::Int(int) => Some(int),
            Marker::Unrecorded => Some(UNDEFINED_INT),
            Marker::Nan | Marker::Null => None,
        }
    }
}

impl Op {
    pub fn is_constant(self) -> bool {
        use Op::*;
        matches!(
            self,
            Int(_)
                | Real(_)
                | Null
                | Literal(_)
                | Utf8(_)
                | Global(_)
                | Cell(_)
                | FixedTable(_)
                | FixedOrigin(_)
                | LaneNumbers
        )
    }

    /// Whether it may be computed anywhere that its arguments are, needed or not.
    pub fn is_speculable(self) -> bool {
        use Op::*;
        matches!(self, Add | Subtract | Multiply | Min | Max | Compare(_) | InRange | And | Or | Xor | Select)
            || matches!(self, RealAdd | RealSubtract | RealMultiply | RealDivide | Abs | Sqrt | ToReal | Floor)
            || matches!(self, CompareReal(_) | IsFinite | IsNumber | Opaque | Splat | Not | Lane(_) | AnyLane)
            || matches!(self, Origin | Stride(_) | Element(_) | Defined | SameTable)
    }

    /// Whether the result depends on the arguments alone. Some of these rely on the checks before them.
    pub fn is_pure(self) -> bool {
        use Op::*;
        self.is_speculable()
            || self.is_division()
            || matches!(self, TextLength | TextStart | TextChar | Runtime(_, Effects::Pure))
    }

    pub fn is_division(self) -> bool {
        matches!(self, Op::Div | Op::Mod | Op::DivNatural | Op::ModNatural)
    }

    /// Whether the result is a table's element, known to be defined.
    pub fn gives_element(self) -> bool {
        matches!(self, Op::CheckElement(_) | Op::Defined)
    }

    pub fn is_check(self) -> bool {
        matches!(self, Op::Check | Op::CheckElement(_))
    }

    /// Whether it must run even if nothing uses its result.
    pub fn has_effect(self) -> bool {
        !(self.is_pure() || self.is_constant() || matches!(self, Op::Load(_) | Op::Get(_) | Op::Parameter))
    }

    /// Whether a user could tell that it ran before a failure rather than after.
    pub fn is_observable(self) -> bool {
        use Op::*;
        self.is_check()
            || matches!(self, Call(_) | NewTable { .. } | CopyTable(_) | Runtime(_, Effects::MayFail | Effects::World))
    }
}

impl Comparison {
    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same comparison with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}
