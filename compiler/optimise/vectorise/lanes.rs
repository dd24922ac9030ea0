//! One vector's worth of a loop's body: its values, its conditions as masks, and its checks as doubts.

use super::plan::{Access, Plan, require};
use crate::ir::remark::Obstacle;
use crate::ir::{Arena, Block, Comparison, Cursor, Marker, Op, Slot, Terminator, Ty, Value};
use crate::optimise::analysis::finite::{decisive, witness};
use crate::optimise::analysis::induction::address_on_pass;
use crate::optimise::analysis::interval::Interval;
use crate::optimise::prove::is_overflow_test;
use crate::runtime::abi::layout::UNDEFINED_INT;
use rustc_hash::FxHashMap;

type Lanes = Result<Value, Obstacle>;

/// Lanes are in the order of memory, so in a loop that walks down the first lane is the latest pass.
pub struct Vector<'a> {
    pub plan: &'a Plan<'a>,
    pub ranges: &'a Arena<Value, Interval>,
    /// The header's parameters on the group's first pass.
    pub variables: &'a [Value],
    /// How many passes later the first lane is.
    pub first_lane: i64,
    /// Starts with the fixed elements, which are loaded before the loop.
    pub values: FxHashMap<Value, Value>,
    pub masks: FxHashMap<Block, Value>,
}

impl Vector<'_> {
    pub fn address(&self, at: &mut Cursor, access: &Access) -> Value {
        let address = address_on_pass(at, self.plan.the_loop().header, self.variables, access.address);
        let further = at.int(self.first_lane * self.plan.direction);
        at.emit(Op::Element(access.element), Ty::Address, &[address, further])
    }

    pub fn splat(&self, at: &mut Cursor, value: Value) -> Lanes {
        let ty = at.function[value].ty;
        let fits = at.function.as_int(value).is_none_or(|int| Interval::INT.contains(int));
        require(fits && if self.plan.ty == Ty::Ints { ty.is_integer() } else { ty == Ty::Real }, Obstacle::Operation)?;
        Ok(at.emit(Op::Splat, self.plan.ty, &[value]))
    }

    fn constant(&self, at: &mut Cursor, int: impl Into<i64>) -> Lanes {
        let int = at.int(int);
        self.splat(at, int)
    }

    fn binary(&self, at: &mut Cursor, op: Op, a: Value, b: Value) -> Value {
        at.emit(op, self.plan.ty, &[a, b])
    }

    pub fn value(&mut self, at: &mut Cursor, value: Value) -> Lanes {
        if let Some(&lanes) = self.values.get(&value) {
            return Ok(lanes);
        }
        let lanes = self.compute(at, value)?;
        self.values.insert(value, lanes);
        Ok(lanes)
    }

    fn compute(&mut self, at: &mut Cursor, value: Value) -> Lanes {
        let (plan, instruction) = (self.plan, at.function[value].clone());
        if plan.loops.is_invariant(at.function, plan.id, value) {
            return self.splat(at, value);
        }
        require((instruction.ty == Ty::Real) == (plan.ty == Ty::Reals), Obstacle::Operation)?;
        let arguments = &instruction.arguments[..];
        match instruction.op {
            Op::Parameter => self.parameter(at, value),
            Op::CheckElement(_) | Op::Defined => self.value(at, arguments[0]),
            Op::Load(slot @ Slot::Element(_)) => {
                let access =
                    plan.accesses.iter().find(|access| access.instruction == value).ok_or(Obstacle::Operation)?;
                let address = self.address(at, access);
                Ok(at.emit(Op::Load(slot), plan.ty, &[address]))
            }
            Op::Compare(_) | Op::And | Op::Or => {
                let (mask, one) = (self.mask(at, value)?, self.constant(at, 1)?);
                Ok(self.binary(at, Op::And, mask, one))
            }
            Op::Select => {
                let operands =
                    [self.mask(at, arguments[0])?, self.value(at, arguments[1])?, self.value(at, arguments[2])?];
                Ok(at.emit(Op::Select, plan.ty, &operands))
            }
            Op::Mod | Op::ModNatural => {
                let power =
                    at.function.as_int(arguments[1]).filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
                let (dividend, bits) =
                    (self.value(at, arguments[0])?, self.constant(at, power.ok_or(Obstacle::Operation)? - 1)?);
                Ok(self.binary(at, Op::And, dividend, bits))
            }
            Op::Add | Op::Subtract | Op::Multiply | Op::Min | Op::Max | Op::Abs => {
                self.lanewise(at, instruction.op, arguments)
            }
            Op::RealAdd | Op::RealSubtract | Op::RealMultiply | Op::RealDivide | Op::Sqrt => {
                self.lanewise(at, instruction.op, arguments)
            }
            _ => Err(Obstacle::Operation),
        }
    }

    fn lanewise(&mut self, at: &mut Cursor, op: Op, arguments: &[Value]) -> Lanes {
        let operands = arguments.iter().map(|&argument| self.value(at, argument)).collect::<Result<Vec<_>, _>>()?;
        Ok(at.emit(op, self.plan.ty, &operands))
    }

    /// A counter, or the value that arrives from one of several branches.
    fn parameter(&mut self, at: &mut Cursor, parameter: Value) -> Lanes {
        let (plan, block) = (self.plan, at.function[parameter].block.unwrap_or_default());
        let position =
            at.function[block].parameters.iter().position(|&it| it == parameter).ok_or(Obstacle::Operation)?;
        if block == plan.the_loop().header {
            let step = plan.steps.step(parameter).ok_or(Obstacle::Dependence)?;
            let first = at.add_constant(self.variables[position], self.first_lane * step);
            let (first, numbers) = (self.splat(at, first)?, at.function.constant(Op::LaneNumbers, Ty::Ints));
            let offsets = match step * plan.direction {
                1 => numbers,
                step => {
                    let step = self.constant(at, step)?;
                    self.binary(at, Op::Multiply, numbers, step)
                }
            };
            return Ok(self.binary(at, Op::Add, first, offsets));
        }
        let mut chosen = None;
        for (from, side) in self.ways_in(at, block) {
            let arriving = self.value(at, at.function[from].terminator.edges()[side].arguments[position])?;
            chosen = Some(match (chosen, self.edge_mask(at, from, side)?) {
                (Some(otherwise), Some(mask)) => at.emit(Op::Select, plan.ty, &[mask, arriving, otherwise]),
                _ => arriving,
            });
        }
        chosen.ok_or(Obstacle::Operation)
    }

    fn ways_in(&self, at: &Cursor, block: Block) -> Vec<(Block, usize)> {
        let sides = |&from: &Block| {
            let edges = at.function[from].terminator.edges().iter().enumerate();
            edges.filter(move |(_, edge)| edge.target == block).map(move |(side, _)| (from, side))
        };
        self.plan.the_loop().blocks.iter().flat_map(sides).collect()
    }

    /// All bits set in the lanes where a condition holds.
    fn mask(&mut self, at: &mut Cursor, condition: Value) -> Lanes {
        let (op, arguments) = (at.function[condition].op, at.function[condition].arguments.clone());
        match op {
            Op::Compare(_) if self.plan.ty == Ty::Ints => self.lanewise(at, op, &arguments),
            Op::CompareReal(_) if self.plan.ty == Ty::Reals => self.lanewise(at, op, &arguments),
            Op::And | Op::Or => {
                let (a, b) = (self.mask(at, arguments[0])?, self.mask(at, arguments[1])?);
                Ok(self.binary(at, op, a, b))
            }
            _ => {
                let (zero, truth) = (self.constant(at, 0)?, self.value(at, condition)?);
                Ok(self.binary(at, Op::Subtract, zero, truth))
            }
        }
    }

    /// The lanes that reach a block; `None` for all of them.
    pub fn block_mask(&mut self, at: &mut Cursor, block: Block) -> Result<Option<Value>, Obstacle> {
        if self.plan.always_runs(block) {
            return Ok(None);
        }
        let mut any = self.masks.get(&block).copied();
        for (from, side) in if any.is_none() { self.ways_in(at, block) } else { Vec::new() } {
            let mask = self.edge_mask(at, from, side)?.ok_or(Obstacle::Operation)?;
            any = Some(any.map_or(mask, |any| self.binary(at, Op::Or, any, mask)));
        }
        self.masks.extend(any.map(|mask| (block, mask)));
        Ok(any)
    }

    fn edge_mask(&mut self, at: &mut Cursor, from: Block, side: usize) -> Result<Option<Value>, Obstacle> {
        let reached = self.block_mask(at, from)?;
        let Terminator::Branch(condition, _) = at.function[from].terminator else { return Ok(reached) };
        let holds = self.mask(at, condition)?;
        let taken = if side == 0 { holds } else { at.emit(Op::Not, self.plan.ty, &[holds]) };
        Ok(Some(reached.map_or(taken, |reached| self.binary(at, Op::And, reached, taken))))
    }

    /// Vectors in which a check may have failed: where an integer lane is negative, or a вещ one is not finite.
    pub fn doubts(&mut self, at: &mut Cursor) -> Result<Vec<Value>, Obstacle> {
        let code: Vec<Value> = at.function.instructions_of(&self.plan.the_loop().blocks).collect();
        let (mut doubts, mut witnesses) = (Vec::new(), Vec::new());
        for (position, &value) in code.iter().enumerate() {
            match at.function[value].op {
                Op::Store(Slot::Element(_)) => {}
                op if op.is_check() && self.plan.ty == Ty::Reals => {
                    witnesses.push(witness(at.function, value, &code[position + 1..]).ok_or(Obstacle::Check)?);
                }
                Op::Check | Op::CheckElement(_) | Op::Record => {
                    let doubt = self.integer_doubt(at, value)?;
                    let reached = self.block_mask(at, at.function[value].block.unwrap_or_default())?;
                    doubts.push(reached.map_or(doubt, |reached| self.binary(at, Op::And, doubt, reached)));
                }
                op => require(!op.has_effect(), Obstacle::Operation)?,
            }
        }
        for witness in decisive(at.function, &code, &witnesses) {
            doubts.push(self.value(at, witness)?);
        }
        Ok(doubts)
    }

    fn integer_doubt(&mut self, at: &mut Cursor, check: Value) -> Lanes {
        let tested = at.function[check].arguments[0];
        let marker = match at.function[check].op {
            Op::CheckElement(marker) => Marker::int(marker).ok_or(Obstacle::Operation)?,
            Op::Record => UNDEFINED_INT,
            _ => return self.overflow(at, is_overflow_test(at.function, tested).ok_or(Obstacle::Check)?),
        };
        let lanes = self.value(at, tested)?;
        if marker < 0 && at.function[check].op != Op::Record && self.is_natural(check) {
            return Ok(lanes);
        }
        let marker = self.constant(at, marker)?;
        Ok(self.binary(at, Op::Compare(Comparison::Equal), lanes, marker))
    }

    /// Lanes wrap, and a wrapped result has the wrong sign.
    fn overflow(&mut self, at: &mut Cursor, result: Value) -> Lanes {
        let (op @ (Op::Add | Op::Subtract), &[a, b]) = (at.function[result].op, &at.function[result].arguments[..])
        else {
            return Err(Obstacle::Check);
        };
        let (natural_a, natural_b) = (self.is_natural(a), self.is_natural(b));
        let (a, b, result) = (self.value(at, a)?, self.value(at, b)?, self.value(at, result)?);
        Ok(match (op, natural_a, natural_b) {
            (Op::Add, true, true) => result,
            (Op::Add, _, true) => self.binary(at, Op::Compare(Comparison::Greater), a, result),
            _ => {
                let sign_changed = self.binary(at, Op::Xor, a, result);
                let could_not = self.binary(at, Op::Xor, b, if op == Op::Add { result } else { a });
                self.binary(at, Op::And, sign_changed, could_not)
            }
        })
    }

    fn is_natural(&self, value: Value) -> bool {
        self.ranges.get(value).is_some_and(|range| range.low >= 0)
    }
}
