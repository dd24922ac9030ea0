//! Expressions, and the checks of arithmetic.

use super::{Builder, Operand};
use crate::builtins::Intrinsic;
use crate::check::tree::{Constant, Expression, ExpressionKind, Operator};
use crate::ir::{Comparison, Op, Ty, Value};
use crate::runtime::abi::Type;
use crate::runtime::abi::metadata::{Fault, Operation};

/// Larger constant powers call the runtime.
const LARGEST_PRODUCT_POWER: i64 = 5;

impl<'p> Builder<'_, 'p> {
    /// An expression that is not a text.
    pub(super) fn scalar(&mut self, expression: &'p Expression) -> Value {
        self.expression(expression).value
    }

    /// Operands go from left to right.
    pub(super) fn expression(&mut self, expression: &'p Expression) -> Operand {
        Operand::borrowed(match &expression.kind {
            ExpressionKind::Constant(constant) => self.constant(constant),
            ExpressionKind::Read(place) => return self.read_place(place),
            ExpressionKind::IndexedLength => {
                let text = *self.indexed.last().expect("the checker allows `дс` only in a text's brackets");
                self.emit(Op::TextLength, Ty::Int, &[text])
            }
            ExpressionKind::Call(call) => return self.call(call).expect("the checker allows only functions here"),
            ExpressionKind::Convert(inner) => {
                let inner = self.expression(inner);
                return self.convert(inner, expression.ty);
            }
            ExpressionKind::Negate(inner) => {
                let (inner, zero) = (self.scalar(inner), self.function.zero(Ty::of(expression.ty)));
                match expression.ty {
                    Type::Real => self.emit(Op::RealSubtract, Ty::Real, &[zero, inner]),
                    _ => self.int_arithmetic(Operator::Subtract, zero, inner),
                }
            }
            ExpressionKind::Arithmetic(..) if expression.ty == Type::Text => return self.concatenation(expression),
            ExpressionKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.scalar(left), self.scalar(right));
                match expression.ty {
                    Type::Real => self.real_arithmetic(*operator, left, right),
                    _ => self.int_arithmetic(*operator, left, right),
                }
            }
            ExpressionKind::Not(inner) => {
                let inner = self.scalar(inner);
                self.at().not(inner)
            }
            ExpressionKind::Compare(left, links) if links.len() == 1 => self.comparison(links[0].0, left, &links[0].1),
            ExpressionKind::Compare(..) | ExpressionKind::And(..) | ExpressionKind::Or(..) => self.truth_of(expression),
        })
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Value {
        match *constant {
            Constant::Int(int) => self.int(int),
            Constant::Real(real) => self.function.real(real),
            Constant::Bool(truth) => self.int(truth),
            Constant::Char(char) => self.int(char as u32),
            Constant::Text(ref text) => {
                let literal = self.unit.literal(text);
                self.function.constant(Op::Literal(literal), Ty::Text)
            }
        }
    }

    /// Makes a вещ of a цел, or a лит of a сим. Anything else stays as it is.
    pub(super) fn convert(&mut self, operand: Operand, to: Type) -> Operand {
        let known = self.function.as_int(operand.value);
        match (self.function[operand.value].ty.is_integer(), to, known) {
            (true, Type::Real, Some(int)) => Operand::borrowed(self.function.real(int as f64)),
            (true, Type::Real, None) => Operand::borrowed(self.emit(Op::ToReal, Ty::Real, &[operand.value])),
            (true, Type::Text, _) => match known.and_then(|code| char::from_u32(code as u32)) {
                Some(char) => Operand::borrowed(self.constant(&Constant::Text(char.into()))),
                None => Operand::owned(self.compute("kum_text_from_char", Ty::Text, &[operand.value])),
            },
            _ => operand,
        }
    }

    /// Every intermediate result must fit in a цел.
    fn int_arithmetic(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let (op, operation) = match operator {
            Operator::Add => (Op::Add, Operation::Add),
            Operator::Subtract => (Op::Subtract, Operation::Subtract),
            Operator::Multiply => (Op::Multiply, Operation::Multiply),
            Operator::Divide => unreachable!("`/` gives a вещ"),
            Operator::Power => {
                return match self.function.as_int(right) {
                    Some(power @ 1..=LARGEST_PRODUCT_POWER) => {
                        (1..power).fold(left, |product, _| self.int_arithmetic(Operator::Multiply, product, left))
                    }
                    _ => self.compute("kum_int_power", Ty::Int, &[left, right]),
                };
            }
        };
        let result = self.at().wide(op, left, right);
        let fits = self.at().fits_int(result);
        let first = if op == Op::Multiply { left } else { result };
        self.check(fits, Fault::IntOverflow(operation), "", &[first, right]);
        result
    }

    /// Every intermediate result must be finite.
    fn real_arithmetic(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let (op, operands, fault) = match operator {
            Operator::Add => (Op::RealAdd, [left, right], Fault::RealOverflow(Operation::Add)),
            Operator::Subtract => (Op::RealSubtract, [left, right], Fault::RealOverflow(Operation::Subtract)),
            Operator::Multiply => (Op::RealMultiply, [left, right], Fault::RealOverflow(Operation::Multiply)),
            Operator::Divide => {
                let nonzero = self.compare_with_real(Comparison::NotEqual, right, 0.0);
                self.check(nonzero, Fault::DivisionByZero, "", &[left]);
                (Op::RealDivide, [left, right], Fault::RealOverflow(Operation::Divide))
            }
            // Only a square is rounded the same as a product.
            Operator::Power if self.function.as_real(right) == Some(2.0) => {
                (Op::RealMultiply, [left, left], Fault::SquareOverflow)
            }
            Operator::Power => return self.compute("kum_real_power", Ty::Real, &[left, right]),
        };
        let result = self.emit(op, Ty::Real, &operands);
        let finite = self.emit(Op::IsFinite, Ty::Int, &[result]);
        self.check(finite, fault, "", &operands);
        result
    }

    fn compare_with_real(&mut self, comparison: Comparison, value: Value, constant: f64) -> Value {
        let constant = self.function.real(constant);
        self.emit(Op::CompareReal(comparison), Ty::Int, &[value, constant])
    }

    pub(super) fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Value]) -> Value {
        let first = arguments[0];
        match intrinsic {
            Intrinsic::Abs => self.emit(Op::Abs, Ty::Real, arguments),
            Intrinsic::Min | Intrinsic::Max => {
                let order = if intrinsic == Intrinsic::Min { [first, arguments[1]] } else { [arguments[1], first] };
                let first_wins = self.emit(Op::CompareReal(Comparison::Less), Ty::Int, &order);
                self.emit(Op::Select, Ty::Real, &[first_wins, first, arguments[1]])
            }
            Intrinsic::IntAbs => {
                let result = self.emit(Op::Abs, Ty::Wide, arguments);
                let fits = self.at().fits_int(result);
                self.check(fits, Fault::AbsOverflow, "", arguments);
                result
            }
            Intrinsic::IntMin => self.emit(Op::Min, Ty::Wide, arguments),
            Intrinsic::IntMax => self.emit(Op::Max, Ty::Wide, arguments),
            Intrinsic::Sign => {
                let positive = self.compare_with_real(Comparison::Greater, first, 0.0);
                let negative = self.compare_with_real(Comparison::Less, first, 0.0);
                self.at().wide(Op::Subtract, positive, negative)
            }
            Intrinsic::Div | Intrinsic::Mod => {
                let zero = self.int(0);
                let natural = self.at().compare(Comparison::Greater, arguments[1], zero);
                self.check(natural, Fault::DivisorNotNatural, "", &arguments[1..]);
                self.emit(if intrinsic == Intrinsic::Div { Op::Div } else { Op::Mod }, Ty::Int, arguments)
            }
            Intrinsic::Floor => {
                let above = self.compare_with_real(Comparison::GreaterOrEqual, first, f64::from(i32::MIN));
                let below = self.compare_with_real(Comparison::Less, first, -f64::from(i32::MIN));
                let fits = self.emit(Op::And, Ty::Int, &[above, below]);
                self.check(fits, Fault::FloorOverflow, "", arguments);
                self.emit(Op::Floor, Ty::Int, arguments)
            }
            Intrinsic::Sqrt => {
                let has_root = self.compare_with_real(Comparison::GreaterOrEqual, first, 0.0);
                self.check(has_root, Fault::NegativeRoot, "", arguments);
                self.emit(Op::Sqrt, Ty::Real, arguments)
            }
            Intrinsic::Length => self.emit(Op::TextLength, Ty::Int, arguments),
            Intrinsic::CodePoint | Intrinsic::Identity => first,
        }
    }
}
