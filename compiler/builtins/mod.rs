//! The table of built-in algorithms. Adding one is a row here and a function in the runtime.

use crate::check::tree::Mode;
use crate::runtime::abi::Type;

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [BuiltinParameter],
    pub result: Option<Type>,
    pub implementation: Implementation,
}

#[derive(Clone, Copy, Debug)]
pub struct BuiltinParameter {
    pub mode: Mode,
    pub ty: Type,
    pub rank: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Implementation {
    /// Lowered to IR instructions, which the optimiser sees through.
    Intrinsic(Intrinsic),
    /// A call of the runtime function with this symbol; `runtime::abi` gives the convention.
    Runtime(&'static str, Effects),
    /// A named цел, цвет or сканкод.
    Int(i32),
    Real(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Abs,
    Min,
    Max,
    IntAbs,
    IntMin,
    IntMax,
    Sign,
    Div,
    Mod,
    Floor,
    Sqrt,
    Length,
    /// `юникод`.
    CodePoint,
    /// The argument's bits under another type, as from цел to сканкод.
    Identity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effects {
    /// Never fails, returns no лит, and equal arguments give an equal result.
    Pure,
    /// May fail, but does nothing else that a user can see.
    MayFail,
    /// Reads or changes the world: input, output, files, the clock, an executor.
    World,
}
