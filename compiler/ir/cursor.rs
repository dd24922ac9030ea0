//! Building code at the end of a block.

use super::{Block, Comparison, Edge, Function, Op, SiteId, Terminator, Ty, Value};

/// Appends instructions to a block.
pub struct Cursor<'a> {
    pub function: &'a mut Function,
    pub block: Block,
    pub site: SiteId,
}

impl Cursor<'_> {
    pub fn emit(&mut self, op: Op, ty: Ty, arguments: &[Value]) -> Value {
        let value = self.function.create(self.block, self.site, op, ty, arguments);
        self.function[self.block].instructions.push(value);
        value
    }

    pub fn int(&mut self, value: impl Into<i64>) -> Value {
        self.function.int(value)
    }

    /// Exact arithmetic.
    pub fn wide(&mut self, op: Op, left: Value, right: Value) -> Value {
        self.emit(op, Ty::Wide, &[left, right])
    }

    pub fn add_constant(&mut self, value: Value, constant: i64) -> Value {
        let constant = self.int(constant);
        self.wide(Op::Add, value, constant)
    }

    pub fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(comparison), Ty::Int, &[left, right])
    }

    pub fn not(&mut self, condition: Value) -> Value {
        let zero = self.int(0);
        self.compare(Comparison::Equal, condition, zero)
    }

    pub fn fits_int(&mut self, value: Value) -> Value {
        let range = [value, self.int(i32::MIN), self.int(i32::MAX)];
        self.emit(Op::InRange, Ty::Int, &range)
    }

    pub fn end(&mut self, terminator: Terminator) {
        self.function[self.block].terminator = terminator;
        self.function[self.block].site = self.site;
    }

    pub fn jump(&mut self, target: Block) {
        self.end(Terminator::Jump(Edge::to(target)));
    }

    pub fn branch(&mut self, condition: Value, if_true: Block, if_false: Block) {
        self.end(Terminator::Branch(condition, [Edge::to(if_true), Edge::to(if_false)]));
    }
}
