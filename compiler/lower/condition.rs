//! Comparisons, and the logical operators, which evaluate no more than they need.

use super::{Builder, Operand};
use crate::check::tree::{Expression, ExpressionKind, TextPart};
use crate::ir::{Block, Comparison, Effects, Op, Ty, Value};
use crate::runtime::abi::Type;
use crate::runtime::abi::metadata::Fault;

impl<'p> Builder<'_, 'p> {
    pub(super) fn branch_on(&mut self, condition: &'p Expression, if_true: Block, if_false: Block) {
        match &condition.kind {
            ExpressionKind::Not(inner) => self.branch_on(inner, if_false, if_true),
            ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                let undecided = self.new_block();
                match condition.kind {
                    ExpressionKind::And(..) => self.branch_on(left, undecided, if_false),
                    _ => self.branch_on(left, if_true, undecided),
                }
                self.block = undecided;
                self.branch_on(right, if_true, if_false);
            }
            ExpressionKind::Compare(first, links) if links.len() > 1 => self.chain(first, links, if_true, if_false),
            _ => {
                let holds = self.scalar(condition);
                self.at().branch(holds, if_true, if_false);
            }
        }
    }

    /// Each part is tested on its own, so that the optimiser learns it.
    pub(super) fn assert(&mut self, condition: &'p Expression) {
        match &condition.kind {
            ExpressionKind::And(left, right) => [left, right].into_iter().for_each(|part| self.assert(part)),
            ExpressionKind::Compare(first, links) if links.len() > 1 => {
                let mut left = self.expression(first);
                for (comparison, right) in links {
                    let right = self.expression(right);
                    let holds = self.compare(*comparison, left, Operand::borrowed(right.value));
                    self.check(holds, Fault::Assertion, "", &[]);
                    left = right;
                }
                self.discard(left);
            }
            _ => {
                let holds = self.scalar(condition);
                self.check(holds, Fault::Assertion, "", &[]);
            }
        }
    }

    pub(super) fn truth_of(&mut self, condition: &'p Expression) -> Value {
        let (result, yes, no, end) = (self.temporary(Ty::Int), self.new_block(), self.new_block(), self.new_block());
        self.branch_on(condition, yes, no);
        for (block, truth) in [(yes, self.int(1)), (no, self.int(0))] {
            self.block = block;
            self.set(result, truth);
            self.enter(end);
        }
        self.get(result)
    }

    /// `a < b <= c` evaluates each operand once, and stops at the first link that is false.
    fn chain(&mut self, first: &'p Expression, links: &'p [(Comparison, Expression)], if_true: Block, if_false: Block) {
        let mut left = self.expression(first);
        for (comparison, right) in links {
            let right = self.expression(right);
            let holds = self.compare(*comparison, left, Operand::borrowed(right.value));
            let (next, broken) = (self.new_block(), self.new_block());
            self.at().branch(holds, next, broken);
            self.block = broken;
            self.discard(right);
            self.at().jump(if_false);
            (self.block, left) = (next, right);
        }
        self.discard(left);
        self.at().jump(if_true);
    }

    /// A slice that is only tested for equality is never built.
    pub(super) fn comparison(&mut self, comparison: Comparison, left: &'p Expression, right: &'p Expression) -> Value {
        let as_slice = |side: &'p Expression| match &side.kind {
            ExpressionKind::Read(place) if matches!(place.part, Some(TextPart::Slice(..))) => Some(place),
            _ => None,
        };
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let (slice, other) = match (as_slice(left), as_slice(right)) {
            (Some(place), _) if is_equality => (self.slice(place), self.expression(right)),
            (_, Some(place)) if is_equality => {
                let other = self.expression(left);
                (self.slice(place), other)
            }
            _ => {
                let (left, right) = (self.expression(left), self.expression(right));
                return self.compare(comparison, left, right);
            }
        };
        let other = self.convert(other, Type::Text);
        let arguments = [slice.text.value, slice.start, slice.count, other.value];
        let equal = self.emit(Op::Runtime("kum_text_slice_equal", Effects::Pure), Ty::Int, &arguments);
        [slice.text, other].into_iter().for_each(|operand| self.discard(operand));
        if comparison == Comparison::Equal { equal } else { self.at().not(equal) }
    }

    /// Discards both operands.
    fn compare(&mut self, comparison: Comparison, left: Operand, right: Operand) -> Value {
        let types = [left, right].map(|operand| self.function[operand.value].ty);
        let Some(common) = [Type::Real, Type::Text].into_iter().find(|&ty| types.contains(&Ty::of(ty))) else {
            return self.at().compare(comparison, left.value, right.value);
        };
        let operands = [self.convert(left, common), self.convert(right, common)];
        let values = operands.map(|operand| operand.value);
        if common == Type::Real {
            return self.emit(Op::CompareReal(comparison), Ty::Int, &values);
        }
        let (symbol, neutral) = match comparison {
            Comparison::Equal | Comparison::NotEqual => ("kum_text_equal", self.int(1)),
            _ => ("kum_text_compare", self.int(0)),
        };
        let answer = self.emit(Op::Runtime(symbol, Effects::Pure), Ty::Int, &values);
        operands.into_iter().for_each(|operand| self.discard(operand));
        self.at().compare(comparison, answer, neutral)
    }
}
