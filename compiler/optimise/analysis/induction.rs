//! How a loop's variables change from pass to pass.

use super::aliases::{base, offset};
use super::interval::Interval;
use super::linear::Linear;
use crate::ir::flow::Flow;
use crate::ir::loops::{Loop, LoopId, Loops};
use crate::ir::{Block, Comparison, Cursor, Function, Op, Terminator, Ty, Value};

/// How many instructions are followed from a variable's next value back to the variable.
const REACH: usize = 48;
/// Stands for a change with no limit. Sums of a few of these still fit in 64 bits.
const UNLIMITED: i64 = 1 << 50;

/// The test that takes a loop round again.
pub fn repeat_test(function: &Function, loops: &Loops, id: LoopId) -> Option<(Comparison, Value, Value)> {
    let Terminator::Branch(condition, edges) = &function[loops[id].latch].terminator else { return None };
    let (Op::Compare(comparison), &[left, right]) = (function[*condition].op, &function[*condition].arguments[..])
    else {
        return None;
    };
    let repeats_if_true = edges[0].target == loops[id].header;
    let is_on_integers = function[left].ty.is_integer();
    is_on_integers.then_some((if repeats_if_true { comparison } else { comparison.negated() }, left, right))
}

/// A loop that goes on while a counter, moving by a fixed step, has not passed a fixed limit.
pub struct Counter {
    /// The header's parameter, and its place among them.
    pub variable: Value,
    pub position: usize,
    pub initial: Value,
    /// Fixed during the loop. Unless it is a constant, it may have the wrong sign.
    pub step: Linear,
    /// The last value for which the loop repeats.
    pub limit: Linear,
    /// 1 if the limit is an upper one, else -1.
    pub direction: i64,
}

impl Counter {
    pub fn of(function: &Function, loops: &Loops, id: LoopId) -> Option<Self> {
        let (comparison, left, right) = repeat_test(function, loops, id)?;
        let is_fixed = |value| loops.is_invariant(function, id, value);
        let (comparison, next, limit) =
            if is_fixed(right) { (comparison, left, right) } else { (comparison.mirrored(), right, left) };
        let (direction, inward) = match comparison {
            Comparison::LessOrEqual => (1, 0),
            Comparison::Less => (1, -1),
            Comparison::GreaterOrEqual => (-1, 0),
            Comparison::Greater => (-1, 1),
            Comparison::Equal | Comparison::NotEqual => return None,
        };
        let mut candidates =
            loops[id].next(function).iter().enumerate().filter(|&(_, &value)| value == next && is_fixed(limit));
        let (position, step) =
            candidates.find_map(|(position, _)| Some((position, fixed_step(function, loops, id, position)?)))?;
        step.as_constant().is_none_or(|step| step.signum() == direction).then_some(())?;
        Some(Self {
            variable: function[loops[id].header].parameters[position],
            position,
            initial: loops[id].initial(function)[position],
            step,
            limit: Linear::down_to(function, limit, &|_| true).shifted(inward)?,
            direction,
        })
    }

    /// Whether more than `passes` passes are left, counting the one on which the counter is `current`.
    pub fn has_more_than(&self, at: &mut Cursor, current: Value, passes: i64) -> Option<Value> {
        let last_start = self.limit.plus(&self.step, -passes)?.emit(at);
        Some(at.compare(
            if self.direction > 0 { Comparison::LessOrEqual } else { Comparison::GreaterOrEqual },
            current,
            last_start,
        ))
    }

    /// The number of passes, if it is a constant.
    pub fn passes(&self, function: &Function) -> Option<i64> {
        Some((self.limit.as_constant()? - function.as_int(self.initial)?) / self.step.as_constant()? + 1)
    }

    pub fn moves_by_one(&self) -> bool {
        self.step.as_constant() == Some(self.direction)
    }
}

/// What every pass adds to a header's parameter, if that is always the same.
pub fn fixed_step(function: &Function, loops: &Loops, id: LoopId, position: usize) -> Option<Linear> {
    let (variable, next) = (function[loops[id].header].parameters[position], loops[id].next(function)[position]);
    function[variable].ty.is_integer().then_some(())?;
    let is_fixed = |value| loops.is_invariant(function, id, value);
    let step = Linear::down_to(function, next, &is_fixed).plus(&Linear::atom(variable), -1)?;
    step.atoms().all(is_fixed).then_some(())?;
    Some(step)
}

/// The values among which the branches of an innermost loop choose this one.
pub fn choices(function: &Function, flow: &Flow, this: &Loop, value: Value) -> Vec<Value> {
    let (mut sources, mut pending) = (Vec::new(), vec![value]);
    for _ in 0..REACH {
        let Some(value) = pending.pop() else { break };
        match (function[value].op, function[value].block.filter(|block| this.blocks[1..].contains(block))) {
            (Op::Parameter, Some(block)) => pending.extend(flow.sources(function, block, value)),
            (Op::Select, _) => pending.extend(&function[value].arguments[1..]),
            _ => sources.push(value),
        }
    }
    [sources, pending].concat()
}

/// The variables of a loop that change by a constant, with their positions and steps.
pub struct Steps(pub Vec<(Value, usize, i64)>);

impl Steps {
    pub fn of(function: &Function, loops: &Loops, id: LoopId) -> Self {
        let parameters = function[loops[id].header].parameters.iter().enumerate();
        let step = |position| {
            fixed_step(function, loops, id, position)?.as_constant().filter(|&step| Interval::INT.contains(step))
        };
        Self(parameters.filter_map(|(position, &variable)| Some((variable, position, step(position)?))).collect())
    }

    pub fn step(&self, variable: Value) -> Option<i64> {
        self.0.iter().find(|entry| entry.0 == variable).map(|entry| entry.2)
    }

    /// By how many elements an address moves on each pass.
    pub fn stride(&self, function: &Function, loops: &Loops, id: LoopId, address: Value) -> Option<i64> {
        loops.is_invariant(function, id, base(function, address)).then_some(())?;
        let step = |atom| if loops.is_invariant(function, id, atom) { Some(0) } else { self.step(atom) };
        offset(function, address)?.terms.iter().map(|&(atom, factor)| Some(factor * step(atom)?)).sum()
    }
}

/// Computes an address that has a [`Steps::stride`] for the pass on which the header's parameters are `variables`.
pub fn address_on_pass(at: &mut Cursor, header: Block, variables: &[Value], address: Value) -> Value {
    let (origin, op) = (base(at.function, address), at.function[address].op);
    if origin == address {
        return address;
    }
    let mut offset = offset(at.function, address).expect("an address with a stride has an offset");
    for term in &mut offset.terms {
        term.0 = at.function[header].parameters.iter().position(|&it| it == term.0).map_or(term.0, |it| variables[it]);
    }
    let offset = offset.emit(at);
    at.emit(op, Ty::Address, &[origin, offset])
}

/// Finds by how much one pass can change a variable.
pub struct Change<'a> {
    pub function: &'a Function,
    pub flow: &'a Flow,
    pub loops: &'a Loops,
    pub range: &'a dyn Fn(Value) -> Interval,
}

impl Change<'_> {
    pub fn per_pass(&self, id: LoopId, position: usize) -> Option<Interval> {
        self.of_parameter(id, position, &mut { REACH })
    }

    fn of_parameter(&self, id: LoopId, position: usize, fuel: &mut usize) -> Option<Interval> {
        let variable = self.function[self.loops[id].header].parameters[position];
        self.between(id, variable, self.loops[id].next(self.function)[position], fuel)
    }

    /// `value - variable`.
    fn between(&self, id: LoopId, variable: Value, value: Value, fuel: &mut usize) -> Option<Interval> {
        if value == variable {
            return Some(Interval::point(0));
        }
        *fuel = fuel.checked_sub(1)?;
        let instruction = &self.function[value];
        let block = instruction.block.filter(|&block| self.loops.contains(id, block))?;
        let amount =
            |value| Some((self.range)(value)).filter(|range| range.is_within(Interval::new(-UNLIMITED, UNLIMITED)));
        let mut from = |value| self.between(id, variable, value, fuel);
        match (instruction.op, &instruction.arguments[..]) {
            (Op::Add, &[a, b]) => [(a, b), (b, a)].into_iter().find_map(|(a, b)| Some(from(a)?.plus(amount(b)?))),
            (Op::Subtract, &[a, b]) => Some(from(a)?.minus(amount(b)?)),
            (Op::Select, &[_, a, b]) => Some(from(a)?.hull(from(b)?)),
            (Op::Parameter, _) if block != self.loops[id].header => {
                let position = self.function[block].parameters.iter().position(|&parameter| parameter == value)?;
                let Some(inner) = self.loops.of(block).filter(|&inner| self.loops[inner].header == block) else {
                    let mut incoming =
                        self.flow.incoming(self.function, block).map(|(_, edge)| from(edge.arguments[position]));
                    return incoming
                        .next()?
                        .and_then(|first| incoming.try_fold(first, |all, one| Some(all.hull(one?))));
                };
                let entered = from(self.loops[inner].initial(self.function)[position])?;
                let each = self.of_parameter(inner, position, fuel)?;
                Some(
                    entered.plus(Interval::new(
                        each.low.signum().min(0) * UNLIMITED,
                        each.high.signum().max(0) * UNLIMITED,
                    )),
                )
            }
            _ => None,
        }
    }
}
