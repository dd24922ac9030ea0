//! Arithmetic and comparisons on single values.

use super::translate::Translator;
use crate::ir::{Comparison, Op, Ty, Value};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, types};

impl Translator<'_> {
    pub fn arithmetic(&mut self, value: Value) -> clif::Value {
        let instruction = &self.function[value];
        let (op, arguments) = (instruction.op, &instruction.arguments);
        match op {
            Op::Compare(_) | Op::CompareReal(_) | Op::InRange | Op::IsFinite | Op::IsNumber | Op::SameTable => {
                let truth = self.condition(value, true);
                return self.builder.ins().uextend(types::I64, truth);
            }
            Op::Select => {
                let (condition, choices) = (self.condition(arguments[0], true), self.all(&arguments[1..]));
                return self.builder.ins().select(condition, choices[0], choices[1]);
            }
            _ if op.is_division() => return self.division(op, arguments[0], arguments[1]),
            _ => {}
        }
        let operands = self.all(arguments);
        match op {
            Op::ToReal => self.builder.ins().fcvt_from_sint(types::F64, operands[0]),
            Op::Floor => self.floor(operands[0]),
            Op::Opaque => {
                let one = self.builder.ins().f64const(1.0);
                self.builder.ins().fmul(operands[0], one)
            }
            Op::Add if self.function.as_int(arguments[1]).is_some() => {
                let sum = self.lanewise(op, instruction.ty, &operands);
                self.once(sum)
            }
            // A constant on the right is read from memory by the instruction itself.
            _ if arguments.len() == 2 && self.function.as_real(arguments[0]).is_some() => {
                let operands = match op {
                    Op::RealAdd | Op::RealMultiply => [operands[1], operands[0]],
                    _ => [self.once(operands[0]), operands[1]],
                };
                self.lanewise(op, instruction.ty, &operands)
            }
            _ => self.lanewise(op, instruction.ty, &operands),
        }
    }

    /// The operations that are spelled the same for one value and for a vector.
    pub fn lanewise(&mut self, op: Op, ty: Ty, operands: &[clif::Value]) -> clif::Value {
        let insert = self.builder.ins();
        match (op, operands) {
            (Op::Add, &[a, b]) => insert.iadd(a, b),
            (Op::Subtract, &[a, b]) => insert.isub(a, b),
            (Op::Multiply, &[a, b]) => insert.imul(a, b),
            (Op::Min, &[a, b]) => insert.smin(a, b),
            (Op::Max, &[a, b]) => insert.smax(a, b),
            (Op::And, &[a, b]) => insert.band(a, b),
            (Op::Or, &[a, b]) => insert.bor(a, b),
            (Op::Xor, &[a, b]) => insert.bxor(a, b),
            (Op::RealAdd, &[a, b]) => insert.fadd(a, b),
            (Op::RealSubtract, &[a, b]) => insert.fsub(a, b),
            (Op::RealMultiply, &[a, b]) => insert.fmul(a, b),
            (Op::RealDivide, &[a, b]) => insert.fdiv(a, b),
            (Op::Abs, &[a]) if matches!(ty, Ty::Real | Ty::Reals) => insert.fabs(a),
            (Op::Abs, &[a]) => insert.iabs(a),
            (Op::Sqrt, &[a]) => insert.sqrt(a),
            _ => unreachable!("{op:?} is not arithmetic"),
        }
    }

    /// A flag that is set when the condition is `wanted`. It is made at each use, so that it fuses with the branch.
    pub fn condition(&mut self, condition: Value, wanted: bool) -> clif::Value {
        let instruction = &self.function[condition];
        let arguments = &instruction.arguments[..];
        let (code, left, right) = match instruction.op {
            Op::Compare(comparison) => (int_code(comparison), self.value(arguments[0]), self.value(arguments[1])),
            Op::SameTable => (IntCC::Equal, self.value(arguments[0]), self.value(arguments[1])),
            Op::InRange => self.range_test(arguments[0], arguments[1], arguments[2]),
            Op::CompareReal(comparison) => {
                let [left, right] = [0, 1].map(|side| {
                    let operand = self.value(arguments[side]);
                    if self.function.as_real(arguments[side]).is_some() { self.once(operand) } else { operand }
                });
                return self.real_flag(real_code(comparison), left, right, wanted);
            }
            Op::IsNumber => {
                let value = self.value(arguments[0]);
                return self.real_flag(FloatCC::Ordered, value, value, wanted);
            }
            Op::IsFinite => {
                // Only an infinity or a NaN gives a NaN when taken from itself.
                let value = self.value(arguments[0]);
                let zero = self.builder.ins().fsub(value, value);
                return self.real_flag(FloatCC::Ordered, zero, zero, wanted);
            }
            _ => (IntCC::NotEqual, self.value(condition), self.int(0)),
        };
        self.builder.ins().icmp(if wanted { code } else { code.complement() }, left, right)
    }

    fn real_flag(&mut self, code: FloatCC, left: clif::Value, right: clif::Value, wanted: bool) -> clif::Value {
        self.builder.ins().fcmp(if wanted { code } else { code.complement() }, left, right)
    }

    fn range_test(&mut self, value: Value, low: Value, high: Value) -> (IntCC, clif::Value, clif::Value) {
        let tested = self.value(value);
        if [low, high].map(|bound| self.function.as_int(bound)) == [i32::MIN, i32::MAX].map(|it| Some(it.into())) {
            let tested = self.once(tested);
            let half = self.builder.ins().ireduce(types::I32, tested);
            return (IntCC::Equal, self.builder.ins().sextend(types::I64, half), tested);
        }
        let (offset, count) = match self.function.as_int(low) {
            Some(low) => {
                let high = self.value(high);
                let count = self.builder.ins().iadd_imm_s(high, 1 - low);
                (self.builder.ins().iadd_imm_s(tested, -low), count)
            }
            None => {
                let (low, high) = (self.value(low), self.value(high));
                let span = self.builder.ins().isub(high, low);
                (self.builder.ins().isub(tested, low), self.builder.ins().iadd_imm_s(span, 1))
            }
        };
        let is_constant = [low, high].iter().all(|&bound| self.function.as_int(bound).is_some());
        (IntCC::UnsignedLessThan, offset, if is_constant { count } else { self.once(count) })
    }

    /// Rounding down a negative `x` is the complement of dividing its complement, which is natural.
    fn division(&mut self, op: Op, dividend: Value, divisor: Value) -> clif::Value {
        let known = self.function.as_int(divisor).filter(|&divisor| divisor > 0).map(|divisor| divisor as u64);
        let (dividend, divisor) = (self.value(dividend), self.value(divisor));
        let wants_quotient = matches!(op, Op::Div | Op::DivNatural);
        if let Some(power) = known.filter(|divisor| divisor.is_power_of_two()) {
            return match wants_quotient {
                true => self.builder.ins().sshr_imm_u(dividend, i64::from(power.ilog2())),
                false => self.builder.ins().band_imm_u(dividend, power as i64 - 1),
            };
        }

        let sign = matches!(op, Op::Div | Op::Mod).then(|| self.builder.ins().sshr_imm_u(dividend, 63));
        let natural = self.flipped(dividend, sign);
        if let Some(known) = known {
            let (multiplier, shift) = reciprocal(known);
            let product = self.builder.ins().imul_imm_u(natural, multiplier as i64);
            let quotient = self.builder.ins().ushr_imm_u(product, i64::from(shift));
            let quotient = self.flipped(quotient, sign);
            let multiple = self.builder.ins().imul(quotient, divisor);
            return if wants_quotient { quotient } else { self.builder.ins().isub(dividend, multiple) };
        }

        let [a, b] = [natural, divisor].map(|operand| self.builder.ins().ireduce(types::I32, operand));
        let result = if wants_quotient { self.builder.ins().udiv(a, b) } else { self.builder.ins().urem(a, b) };
        let result = self.builder.ins().uextend(types::I64, result);
        let result = self.flipped(result, sign);
        let Some(sign) = sign.filter(|_| !wants_quotient) else { return result };
        let correction = self.builder.ins().band(divisor, sign);
        self.builder.ins().iadd(result, correction)
    }

    fn flipped(&mut self, value: clif::Value, sign: Option<clif::Value>) -> clif::Value {
        sign.map_or(value, |sign| self.builder.ins().bxor(value, sign))
    }

    /// The baseline processor has no rounding instruction, so truncate and correct.
    fn floor(&mut self, real: clif::Value) -> clif::Value {
        let truncated = self.builder.ins().fcvt_to_sint_sat(types::I64, real);
        let back = self.builder.ins().fcvt_from_sint(types::F64, truncated);
        let too_high = self.builder.ins().fcmp(FloatCC::GreaterThan, back, real);
        let too_high = self.builder.ins().uextend(types::I64, too_high);
        self.builder.ins().isub(truncated, too_high)
    }
}

/// `m` and `s` such that `x * m >> s` is `x / divisor` for every `x` below 2³¹ (Granlund and Montgomery).
fn reciprocal(divisor: u64) -> (u64, u32) {
    let shift = 31 + divisor.next_power_of_two().ilog2();
    ((1u64 << shift).div_ceil(divisor), shift)
}

pub fn int_code(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::NotEqual => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Greater => IntCC::SignedGreaterThan,
        Comparison::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

/// A NaN never decides anything, so equality takes the forms that test a single flag.
fn real_code(comparison: Comparison) -> FloatCC {
    match comparison {
        Comparison::Equal => FloatCC::UnorderedOrEqual,
        Comparison::NotEqual => FloatCC::OrderedNotEqual,
        ordering => ordered_code(ordering),
    }
}

pub fn ordered_code(comparison: Comparison) -> FloatCC {
    match comparison {
        Comparison::Equal => FloatCC::Equal,
        Comparison::NotEqual => FloatCC::NotEqual,
        Comparison::Less => FloatCC::LessThan,
        Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
        Comparison::Greater => FloatCC::GreaterThan,
        Comparison::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn reciprocals_are_exact_where_they_err_most() {
        let largest = i32::MAX as u64;
        for divisor in (1..5000).chain([65537, 1_000_003, (1 << 30) + 1, largest - 1, largest]) {
            let (multiplier, shift) = super::reciprocal(divisor);
            let last_multiple = largest / divisor * divisor;
            for x in [0, divisor - 1, divisor, last_multiple - 1, last_multiple, largest] {
                assert_eq!((x * multiplier) >> shift, x / divisor, "{x} / {divisor}");
            }
        }
    }
}
