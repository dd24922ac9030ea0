//! The shorthand in which the table is written.

use super::{Builtin, BuiltinParameter, Effects, Implementation, Intrinsic};
use crate::runtime::abi::Type;
use crate::syntax::terms::Mode;

pub const INT: BuiltinParameter = input(Type::Int);
pub const REAL: BuiltinParameter = input(Type::Real);
pub const BOOL: BuiltinParameter = input(Type::Bool);
pub const CHAR: BuiltinParameter = input(Type::Char);
pub const TEXT: BuiltinParameter = input(Type::Text);
pub const FILE: BuiltinParameter = input(Type::File);
pub const COLOR: BuiltinParameter = input(Type::Color);
pub const SCANCODE: BuiltinParameter = input(Type::Scancode);
pub const COMPLEX: BuiltinParameter = input(Type::Complex);
pub const INT_TABLE: BuiltinParameter = BuiltinParameter { rank: 1, ..INT };
pub const OUT_INT: BuiltinParameter = BuiltinParameter { mode: Mode::Out, ..INT };
pub const OUT_BOOL: BuiltinParameter = BuiltinParameter { mode: Mode::Out, ..BOOL };
pub const IN_OUT_TEXT: BuiltinParameter = BuiltinParameter { mode: Mode::InOut, ..TEXT };

const fn input(ty: Type) -> BuiltinParameter {
    BuiltinParameter { mode: Mode::In, ty, rank: 0 }
}

pub const fn function(
    result: Type,
    name: &'static str,
    parameters: &'static [BuiltinParameter],
    implementation: Implementation,
) -> Builtin {
    Builtin { name, parameters, result: Some(result), implementation }
}

pub const fn command(
    name: &'static str,
    parameters: &'static [BuiltinParameter],
    implementation: Implementation,
) -> Builtin {
    Builtin { name, parameters, result: None, implementation }
}

pub const fn constant(ty: Type, name: &'static str, bits: i32) -> Builtin {
    function(ty, name, &[], Implementation::Int(bits))
}

pub const fn inline(intrinsic: Intrinsic) -> Implementation {
    Implementation::Intrinsic(intrinsic)
}

pub const fn pure(symbol: &'static str) -> Implementation {
    Implementation::Runtime(symbol, Effects::Pure)
}

pub const fn may_fail(symbol: &'static str) -> Implementation {
    Implementation::Runtime(symbol, Effects::MayFail)
}

pub const fn world(symbol: &'static str) -> Implementation {
    Implementation::Runtime(symbol, Effects::World)
}
