//! Decides whether a loop's passes can run side by side.

use super::VECTORS;
use crate::ir::flow::Flow;
use crate::ir::loops::{Loop, LoopId, Loops};
use crate::ir::remark::Obstacle;
use crate::ir::{Block, Function, Op, Slot, Terminator, Ty, Value};
use crate::optimise::analysis::aliases::{Memory, distance};
use crate::optimise::analysis::induction::{Counter, Steps};
use crate::optimise::hoist::may_guard;
use crate::optimise::prove::is_overflow_test;
use crate::runtime::abi::Type;

const LARGEST_LOOP: usize = 160;
/// More tests of overlap than this would eat the gain.
const MOST_OVERLAP_TESTS: usize = 12;

pub struct Plan<'a> {
    pub flow: &'a Flow,
    pub loops: &'a Loops,
    pub id: LoopId,
    pub counter: Counter,
    pub steps: Steps,
    /// `Ints` or `Reals`.
    pub ty: Ty,
    /// 1 if the loop walks up through memory, and -1 if down.
    pub direction: i64,
    pub accesses: Vec<Access>,
    pub reductions: Vec<Reduction>,
    /// Pairs of accesses that may turn out, when the loop starts, to be too close.
    pub overlaps: Vec<Overlap>,
    /// A load of one fixed element, and a store that may pass over it.
    pub crossings: Vec<(Access, Access)>,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub instruction: Value,
    pub address: Value,
    pub element: Type,
    pub is_store: bool,
    /// Whether it is the same element on every pass.
    pub is_fixed: bool,
    pub block: Block,
}

/// A variable that gathers a sum, a least or a greatest value, which lanes may do separately.
pub struct Reduction {
    pub position: usize,
    pub op: Op,
    pub operand: Value,
}

/// The passes cannot run together if `store` is from `nearest` to `farthest` passes ahead of `other`.
pub struct Overlap {
    pub store: Access,
    pub other: Access,
    pub nearest: i64,
    pub farthest: i64,
}

impl<'a> Plan<'a> {
    pub fn new(
        function: &Function,
        flow: &'a Flow,
        loops: &'a Loops,
        id: LoopId,
        memory: Memory,
    ) -> Result<Self, Obstacle> {
        let this = &loops[id];
        require(this.size(function) <= LARGEST_LOOP, Obstacle::TooLarge)?;
        let code: Vec<Value> = function.instructions_of(&this.blocks).collect();
        require(
            !code.iter().any(|&it| matches!(function[it].op, Op::Call(_) | Op::Runtime(..) | Op::Retain | Op::Release)),
            Obstacle::Call,
        )?;
        let counter = Counter::of(function, loops, id).filter(|counter| counter.step.as_constant().is_some());
        let counter = counter.filter(|_| this.has_one_exit).ok_or(Obstacle::NotCounted)?;
        let (accesses, reductions, overlaps, crossings) = Default::default();
        let steps = Steps::of(function, loops, id);
        let mut plan = Self {
            flow,
            loops,
            id,
            counter,
            steps,
            ty: Ty::Ints,
            direction: 0,
            accesses,
            reductions,
            overlaps,
            crossings,
        };
        plan.find_accesses(function, &code)?;
        require(plan.counter.passes(function).is_none_or(|passes| passes > 2 * plan.group()), Obstacle::NoGain)?;
        plan.find_reductions(function, &code)?;
        plan.find_overlaps(function, memory)?;
        plan.allow_early_access(function, &code)?;
        Ok(plan)
    }

    pub fn the_loop(&self) -> &'a Loop {
        &self.loops[self.id]
    }

    pub fn lanes(&self) -> i64 {
        if self.ty == Ty::Ints { 4 } else { 2 }
    }

    /// The passes that run together.
    pub fn group(&self) -> i64 {
        self.lanes() * VECTORS
    }

    pub fn always_runs(&self, block: Block) -> bool {
        self.flow.dominates(block, self.the_loop().latch)
    }

    fn find_accesses(&mut self, function: &Function, code: &[Value]) -> Result<(), Obstacle> {
        for &instruction in code {
            let (element, is_store) = match function[instruction].op {
                Op::Load(Slot::Element(element)) => (element, false),
                Op::Store(Slot::Element(element)) => (element, true),
                _ => continue,
            };
            let (address, block) =
                (function[instruction].arguments[0], function[instruction].block.unwrap_or_default());
            let stride = self.steps.stride(function, self.loops, self.id, address).ok_or(Obstacle::Scattered)?;
            require(stride != 0 || !is_store, Obstacle::Dependence)?;
            require(stride.abs() <= 1 && stride * self.direction >= 0, Obstacle::Scattered)?;
            let ty = if element == Type::Real { Ty::Reals } else { Ty::Ints };
            require(!element.is_boxed() && (self.accesses.is_empty() || ty == self.ty), Obstacle::Operation)?;
            (self.ty, self.direction) = (ty, (self.direction + stride).signum());
            self.accesses.push(Access { instruction, address, element, is_store, is_fixed: stride == 0, block });
        }
        require(self.direction != 0, Obstacle::NoGain)
    }

    /// Sums of вещ values are not among them: another order would round differently.
    fn find_reductions(&mut self, function: &Function, code: &[Value]) -> Result<(), Obstacle> {
        let this = self.the_loop();
        let uses = |value: Value| {
            let inside = this.blocks.iter().flat_map(|&block| {
                let edges = function[block].terminator.edges().iter().filter(|edge| this.blocks.contains(&edge.target));
                edges.flat_map(|edge| edge.arguments.iter().copied()).chain(function[block].terminator.operand())
            });
            code.iter()
                .flat_map(|&it| function[it].arguments.iter().copied())
                .chain(inside)
                .filter(|&used| used == value)
                .count()
        };
        for (position, &variable) in
            function[this.header].parameters.iter().enumerate().filter(|&(_, &it)| self.steps.step(it).is_none())
        {
            let next = this.next(function)[position];
            let (op @ (Op::Add | Op::Min | Op::Max), &[a, b]) = (function[next].op, &function[next].arguments[..])
            else {
                return Err(Obstacle::Dependence);
            };
            require(
                self.ty == Ty::Ints && [a, b].contains(&variable) && uses(variable) == 1 && uses(next) == 1,
                Obstacle::Dependence,
            )?;
            self.reductions.push(Reduction { position, op, operand: if a == variable { b } else { a } });
        }
        Ok(())
    }

    /// A group loads everything and then stores everything, so no load may need a store of the same group.
    fn find_overlaps(&mut self, function: &Function, memory: Memory) -> Result<(), Obstacle> {
        let farthest = self.group() - 1;
        for (index, &store) in self.accesses.iter().enumerate().filter(|(_, access)| access.is_store) {
            for (other_index, &other) in self.accesses.iter().enumerate() {
                if other_index == index
                    || other.element != store.element
                    || !memory.may_share(function, store.address, other.address)
                {
                    continue;
                }
                if other.is_fixed {
                    self.crossings.push((other, store));
                    continue;
                }
                let nearest = i64::from(other.is_store || other_index < index);
                match distance(function, store.address, other.address) {
                    Some(ahead) => {
                        require(!(nearest..=farthest).contains(&(ahead * self.direction)), Obstacle::Dependence)?
                    }
                    None => self.overlaps.push(Overlap { store, other, nearest, farthest }),
                }
            }
        }
        require(self.overlaps.len() + self.crossings.len() <= MOST_OVERLAP_TESTS, Obstacle::Dependence)
    }

    /// Lanes reach elements before the checks and conditions of their passes. That is safe only if no proof about an
    /// index can rest on those, which holds when they speak of tables' contents alone.
    fn allow_early_access(&self, function: &Function, code: &[Value]) -> Result<(), Obstacle> {
        let is_harmless = |check: Value| {
            !may_guard(function, check)
                || is_overflow_test(function, function[check].arguments[0])
                    .is_some_and(|sum| has_element(function, sum, 6))
        };
        require(code.iter().all(|&value| is_harmless(value)), Obstacle::Check)?;

        let this = self.the_loop();
        let mut branches =
            this.blocks.iter().filter(|&&block| block != this.latch).map(|&block| &function[block].terminator);
        let branches_on_data =
            branches.all(|it| !matches!(*it, Terminator::Branch(condition, _) if !is_data(function, condition, 8)));
        let is_reached_anyway = |access: &Access| {
            self.accesses.iter().any(|other| {
                self.always_runs(other.block) && distance(function, access.address, other.address) == Some(0)
            })
        };
        require(branches_on_data || self.accesses.iter().all(is_reached_anyway), Obstacle::ConditionalAccess)
    }
}

fn has_element(function: &Function, value: Value, reach: usize) -> bool {
    function[value].op.gives_element()
        || reach > 0
            && function[value].op.is_speculable()
            && function[value].arguments.iter().any(|&it| has_element(function, it, reach - 1))
}

/// Whether a value is made of elements, вещ values and constants alone.
fn is_data(function: &Function, value: Value, reach: usize) -> bool {
    matches!(function[value].op, Op::CheckElement(_) | Op::Defined | Op::Int(_) | Op::CompareReal(_))
        || reach > 0
            && function[value].op.is_speculable()
            && function[value].arguments.iter().all(|&it| is_data(function, it, reach - 1))
}

pub fn require(condition: bool, obstacle: Obstacle) -> Result<(), Obstacle> {
    if condition { Ok(()) } else { Err(obstacle) }
}
