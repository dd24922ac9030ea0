//! Rewrites of one instruction that need no context: constants and identities.

use super::analysis::interval::Interval;
use super::analysis::ranges::{by_type, evaluate, is_arithmetic};
use crate::ir::{Comparison, Function, Op, Ty, Value};

/// How deep [`magnitude`] looks into an expression.
const REACH: usize = 5;

/// A value that the instruction always equals. It may also be rewritten in place, or get new operands, which
/// are appended to its block.
pub fn fold(function: &mut Function, value: Value) -> Option<Value> {
    if matches!(function[value].ty, Ty::Ints | Ty::Reals) {
        return None;
    }
    if is_arithmetic(function, value) {
        let known = |operand| Some(function.as_int(operand).map_or(Interval::ANY, Interval::point));
        let is_constant = function[value].arguments.iter().all(|&operand| function.as_int(operand).is_some());
        return match evaluate(function, value, known).and_then(Interval::as_point).filter(|_| is_constant) {
            Some(constant) => Some(function.int(constant)),
            None => integer(function, value),
        };
    }
    real(function, value).or_else(|| table(function, value))
}

fn integer(function: &mut Function, value: Value) -> Option<Value> {
    canonical_order(function, value);
    let op = function[value].op;
    let (a, b) = match function[value].arguments[..] {
        [condition, a, b] if op == Op::Select => {
            return match (function.as_int(condition), function.as_int(a), function.as_int(b)) {
                (Some(truth), ..) => Some(if truth == 0 { b } else { a }),
                (_, Some(1), Some(0)) => Some(condition),
                (_, Some(0), Some(1)) => rewrite(function, value, Op::Compare(Comparison::Equal), condition, 0),
                _ if a == b => Some(a),
                _ => choice(function, value, condition, a, b),
            };
        }
        [a, b] => (a, b),
        _ => return None,
    };
    let inner = (function[a].op, function[a].arguments.get(1).and_then(|&second| function.as_int(second)));
    match (op, function.as_int(b), inner) {
        (Op::Add | Op::Or, Some(0), _) | (Op::Multiply | Op::And | Op::Div | Op::DivNatural, Some(1), _) => Some(a),
        (Op::Multiply | Op::And, Some(0), _) | (Op::Or, Some(1), _) => Some(b),
        (Op::Min | Op::Max | Op::And | Op::Or, ..) if a == b => Some(a),
        (Op::Subtract, ..) if a == b => Some(function.int(0)),
        (Op::Compare(comparison), ..) if a == b => Some(function.int(comparison.holds(0, 0))),
        (Op::Subtract, Some(constant), _) => rewrite(function, value, Op::Add, a, constant.checked_neg()?),
        (Op::Add, Some(outer), (Op::Add, Some(inner))) => {
            rewrite(function, value, Op::Add, function[a].arguments[0], outer.checked_add(inner)?)
        }
        (Op::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual)), Some(constant @ (0 | 1)), _)
            if by_type(function, a) == Interval::TRUTH =>
        {
            if (comparison == Comparison::Equal) == (constant == 1) {
                return Some(a);
            }
            let Op::Compare(inner) = function[a].op else { return None };
            function[value].arguments = function[a].arguments.clone();
            function[value].op = Op::Compare(inner.negated());
            None
        }
        _ => None,
    }
}

/// Choices that arithmetic does better: the lesser of two, and counting.
fn choice(function: &mut Function, value: Value, condition: Value, yes: Value, no: Value) -> Option<Value> {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
    let (op, operands) = match (function[condition].op, &function[condition].arguments[..]) {
        (Op::Compare(comparison @ (Less | LessOrEqual | Greater | GreaterOrEqual)), &[left, right])
            if [left, right] == [yes, no] || [left, right] == [no, yes] =>
        {
            (if matches!(comparison, Less | LessOrEqual) == (left == yes) { Op::Min } else { Op::Max }, [yes, no])
        }
        _ => match (function[yes].op, &function[yes].arguments[..]) {
            (Op::Add, &[base, one]) if base == no && function.as_int(one) == Some(1) => (Op::Add, [no, condition]),
            _ => return None,
        },
    };
    (function[value].op, function[value].arguments) = (op, operands[..].into());
    None
}

fn rewrite(function: &mut Function, value: Value, op: Op, operand: Value, constant: i64) -> Option<Value> {
    function[value].arguments = [operand, function.int(constant)][..].into();
    function[value].op = op;
    integer(function, value)
}

/// A constant goes to the right.
fn canonical_order(function: &mut Function, value: Value) {
    let swapped = match function[value].op {
        op @ (Op::Add | Op::Multiply | Op::Min | Op::Max | Op::And | Op::Or) => op,
        Op::Compare(comparison) => Op::Compare(comparison.mirrored()),
        _ => return,
    };
    if function.as_int(function[value].arguments[0]).is_some() {
        function[value].arguments.swap(0, 1);
        function[value].op = swapped;
    }
}

/// Nothing here changes how a result is rounded.
fn real(function: &mut Function, value: Value) -> Option<Value> {
    let (op, arguments) = (function[value].op, function[value].arguments.clone());
    let constant = |position: usize| function.as_real(*arguments.get(position)?);
    let folded = match (op, constant(0), constant(1)) {
        (Op::RealAdd, Some(a), Some(b)) => a + b,
        (Op::RealSubtract, Some(a), Some(b)) => a - b,
        (Op::RealMultiply, Some(a), Some(b)) => a * b,
        (Op::RealDivide, Some(a), Some(b)) => a / b,
        (Op::Abs, Some(a), _) => a.abs(),
        (Op::Sqrt, Some(a), _) => a.sqrt(),
        (Op::ToReal, ..) => function.as_int(arguments[0])? as f64,
        (Op::CompareReal(comparison), Some(a), Some(b)) => return Some(function.int(comparison.holds(a, b))),
        (Op::CompareReal(comparison), _, Some(0.0)) if function[arguments[0]].op == Op::ToReal => {
            return rewrite(function, value, Op::Compare(comparison), function[arguments[0]].arguments[0], 0);
        }
        (Op::CompareReal(Comparison::GreaterOrEqual), _, Some(0.0)) => {
            return is_never_negative(function, arguments[0], REACH).then(|| function.int(1));
        }
        (Op::IsFinite, ..) => return magnitude(function, arguments[0], REACH).is_finite().then(|| function.int(1)),
        (Op::RealDivide, _, Some(divisor)) if is_power_of_two(divisor) && (1.0 / divisor).is_normal() => {
            function[value].arguments[1] = function.real(1.0 / divisor);
            function[value].op = Op::RealMultiply;
            return None;
        }
        _ => return None,
    };
    folded.is_finite().then(|| function.real(folded))
}

fn is_power_of_two(real: f64) -> bool {
    real.is_normal() && real.to_bits() << 12 == 0
}

/// A limit on the size of a result whose operands have passed their own checks.
fn magnitude(function: &Function, value: Value, reach: usize) -> f64 {
    let arguments = &function[value].arguments;
    let operand = |position: usize| {
        reach.checked_sub(1).map_or(f64::MAX, |reach| magnitude(function, arguments[position], reach).min(f64::MAX))
    };
    match function[value].op {
        Op::Real(bits) => f64::from_bits(bits).abs(),
        Op::ToReal => -f64::from(i32::MIN),
        Op::RealAdd | Op::RealSubtract => operand(0) + operand(1),
        Op::RealMultiply => operand(0) * operand(1),
        Op::RealDivide => match function[arguments[1]].op {
            Op::Real(bits) if f64::from_bits(bits) != 0.0 => operand(0) / f64::from_bits(bits).abs(),
            // It has been checked for zero.
            Op::ToReal => operand(0),
            _ => f64::INFINITY,
        },
        Op::Abs => operand(0),
        Op::Sqrt => operand(0).sqrt(),
        Op::Runtime("kum_sin" | "kum_cos", _) => 1.0,
        _ => f64::MAX,
    }
}

fn is_never_negative(function: &Function, value: Value, reach: usize) -> bool {
    match (function[value].op, &function[value].arguments[..]) {
        (Op::Real(bits), _) => f64::from_bits(bits) >= 0.0,
        (Op::Abs | Op::Sqrt, _) => true,
        (Op::RealMultiply, [a, b]) if a == b => true,
        (Op::RealAdd | Op::RealMultiply | Op::RealDivide, operands) => {
            reach > 0 && operands.iter().all(|&operand| is_never_negative(function, operand, reach - 1))
        }
        _ => false,
    }
}

fn table(function: &mut Function, value: Value) -> Option<Value> {
    let arguments = function[value].arguments.clone();
    match function[value].op {
        Op::Stride(dimension) if matches!(function[arguments[0]].op, Op::NewTable { .. }) => {
            let bounds = function[arguments[0]].arguments.clone();
            let mut at = function.at(function[value].block?, function[value].site);
            let extents = bounds.chunks(2).skip(usize::from(dimension) + 1).map(|bounds| {
                let span = at.wide(Op::Subtract, bounds[1], bounds[0]);
                at.add_constant(span, 1)
            });
            extents.collect::<Vec<_>>().into_iter().reduce(|product, extent| at.wide(Op::Multiply, product, extent))
        }
        Op::SameTable if arguments[0] == arguments[1] => Some(function.int(1)),
        Op::SameTable
            if arguments.iter().all(|&table| matches!(function[table].op, Op::NewTable { .. } | Op::FixedTable(_))) =>
        {
            let global = |table: Value| match function[table].op {
                Op::NewTable { global, .. } => global,
                Op::FixedTable(global) => Some(global),
                _ => None,
            };
            (global(arguments[0]).is_none() || global(arguments[0]) != global(arguments[1])).then(|| function.int(0))
        }
        Op::Element(_) if function.as_int(arguments[1]) == Some(0) => Some(arguments[0]),
        _ => None,
    }
}
