//! Which вещ checks one test can stand for.
//!
//! An infinity or a NaN survives `+`, `-`, `*`, a dividend, `abs` and `sqrt`; an undefined element is a NaN; a zero
//! divisor and a negative root give one of the two. So a few finite results show that all the checks passed.

use crate::ir::{Comparison, Function, Marker, Op, Value};
use rustc_hash::FxHashSet;

/// The value that is not finite whenever this check fails. `later` are the instructions after the check.
pub fn witness(function: &Function, check: Value, later: &[Value]) -> Option<Value> {
    let tested = function[check].arguments.first().copied()?;
    let used_by = |op: Op, position: usize, operand: Value| {
        let mut next = later.iter().copied().take_while(|&value| function[value].op.is_speculable());
        next.find(|&value| function[value].op == op && function[value].arguments[position] == operand)
    };
    match (function[check].op, function[tested].op, &function[tested].arguments[..]) {
        (Op::CheckElement(Marker::Nan), ..) => Some(check),
        (Op::Check, Op::IsFinite, &[result]) => Some(result),
        (Op::Check, Op::CompareReal(comparison), &[operand, zero]) if function.as_real(zero) == Some(0.0) => {
            match comparison {
                Comparison::NotEqual => used_by(Op::RealDivide, 1, operand),
                Comparison::GreaterOrEqual => used_by(Op::Sqrt, 0, operand),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The fewest of the witnesses whose being finite shows that all are. `code` holds the instructions that make them.
pub fn decisive(function: &Function, code: &[Value], witnesses: &[Value]) -> Vec<Value> {
    let wanted: FxHashSet<Value> = witnesses.iter().copied().collect();
    let mut implied = FxHashSet::default();
    for &value in code.iter().rev() {
        if wanted.contains(&value) || implied.contains(&value) {
            let arguments = &function[value].arguments[..];
            implied.extend(match function[value].op {
                Op::RealAdd | Op::RealSubtract | Op::RealMultiply | Op::Abs | Op::Sqrt => arguments,
                Op::RealDivide | Op::CheckElement(_) | Op::Defined => &arguments[..1],
                _ => &[],
            });
        }
    }
    witnesses.iter().copied().filter(|&witness| implied.insert(witness)).collect()
}
