//! Tests once, before a loop, that its checks will pass on every pass, and then runs a copy without them.
//!
//! If the guard fails, the checked loop runs instead, so a failure still comes at its own pass and line.

use super::analysis::aliases::Aliases;
use super::analysis::induction::{Change, Counter, fixed_step, repeat_test};
use super::analysis::interval::Interval;
use super::analysis::linear::Linear;
use super::analysis::ranges::{Ranges, by_type};
use super::budget::Budget;
use super::each_function;
use super::prove::{Knowledge, is_overflow_test, prove};
use crate::ir::flow::Flow;
use crate::ir::fragment::Fragment;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Comparison, Effects, Function, Heat, Module, Op, Ty, Value, ssa};

const LARGEST_LOOP: usize = 600;
/// A worst case is trusted for an overflow check only if a pass adds no more than this; else guards would fail
/// where programs do not.
const LARGEST_WORST_STEP: i64 = 16;
/// The same for a value that enters a sum once.
const LARGEST_WORST_TERM: i64 = 1 << 24;

pub fn run(module: &mut Module) {
    let (ranges, growth) = (Ranges::new(module, &Aliases::new(module)), Budget::growth(module));
    each_function(module, |id, function| {
        let knowledge = prove(function, &ranges.values[id]);
        guard_loops(function, &knowledge, growth.of(function));
    });
}

fn guard_loops(function: &mut Function, knowledge: &Knowledge, mut budget: Budget) {
    let (flow, loops) = Loops::prepare(function);
    let mut candidates: Vec<LoopId> = loops.all.ids().filter(|&id| is_worth_copying(function, &loops, id)).collect();
    candidates.sort_by_key(|&id| std::cmp::Reverse(loops[id].depth));
    let mut is_chosen = loops.all.table(false);
    let mut plans = Vec::new();
    for id in candidates {
        let counter = Counter::of(function, &loops, id);
        let plan = Planner { function, flow: &flow, loops: &loops, id, knowledge, counter, needs: Vec::new() }.plan();
        is_chosen[id] = !plan.checks.is_empty() && budget.spend(loops[id].size(function));
        plans.extend(is_chosen[id].then_some((id, plan)));
    }
    if !plans.is_empty() {
        // A guard may use what an earlier loop has made, so all guards are in place before any loop is copied.
        let fallbacks: Vec<Block> =
            plans.iter_mut().map(|(id, plan)| emit_guard(function, &loops, *id, &mut plan.needs)).collect();
        ssa::demote_escaping(function, |block| loops.of(block).filter(|&id| is_chosen[id]));
        for ((id, plan), fallback) in plans.into_iter().zip(fallbacks) {
            split_loop(function, &loops[id].blocks, fallback, plan.checks);
        }
        ssa::construct(function);
        function.sweep();
    }
}

/// Input, output and executors cost far more than the checks around them.
fn is_worth_copying(function: &Function, loops: &Loops, id: LoopId) -> bool {
    let this = &loops[id];
    let is_slow = |value: Value| {
        matches!(function[value].op, Op::Runtime(_, Effects::World) | Op::NewTable { .. } | Op::CopyTable(_))
    };
    this.is_innermost
        && function[this.header].heat == Heat::Normal
        && this.size(function) <= LARGEST_LOOP
        && !function.instructions_of(&this.blocks).any(is_slow)
}

#[derive(Clone, PartialEq)]
enum Need {
    /// A condition that is fixed during the loop.
    Holds(Value),
    AtMostZero(Linear),
}

#[derive(Default)]
struct Plan {
    checks: Vec<Value>,
    needs: Vec<Need>,
}

struct Planner<'a> {
    function: &'a mut Function,
    flow: &'a Flow,
    loops: &'a Loops,
    id: LoopId,
    knowledge: &'a Knowledge,
    counter: Option<Counter>,
    /// What the check at hand needs so far.
    needs: Vec<Need>,
}

impl Planner<'_> {
    fn plan(mut self) -> Plan {
        let mut plan = Plan::default();
        for &block in &self.loops[self.id].blocks {
            let follows_counter = self.depends_on_counter(block);
            for check in self.function[block].instructions.clone() {
                if self.function[check].op == Op::Check
                    && self.cover(self.function[check].arguments[0], follows_counter).is_some()
                {
                    plan.checks.push(check);
                    self.needs.iter().for_each(|need| plan.require(need));
                }
                self.needs.clear();
            }
        }
        plan
    }

    fn is_fixed(&self, value: Value) -> bool {
        self.loops.is_invariant(self.function, self.id, value)
    }

    fn range(&self, value: Value) -> Interval {
        self.knowledge.ranges.get(value).copied().unwrap_or_else(|| by_type(self.function, value))
    }

    /// Whether a block runs only for some values of a loop variable, as in `если i > 1 то a[i - 1]`. An index there
    /// is likely to leave its table on the passes that skip it.
    fn depends_on_counter(&self, block: Block) -> bool {
        let (function, this) = (&*self.function, &self.loops[self.id]);
        let is_stepped = |atom| {
            function[this.header]
                .parameters
                .iter()
                .position(|&it| it == atom)
                .and_then(|it| fixed_step(function, self.loops, self.id, it))
                .is_some()
        };
        let dominators =
            std::iter::successors(Some(block), |&block| (block != this.header).then(|| self.flow.dominator[block]));
        let conditional = dominators.take_while(|&block| !self.flow.dominates(block, this.latch));
        conditional.filter_map(|block| function[self.flow.dominator[block]].terminator.operand()).any(|condition| {
            let sides =
                function[condition].arguments.iter().filter(|_| matches!(function[condition].op, Op::Compare(_)));
            self.is_fixed(condition)
                || sides.flat_map(|&side| Linear::of(function, side).terms).any(|(atom, _)| is_stepped(atom))
        })
    }

    /// Adds needs under which the condition holds on every pass.
    fn cover(&mut self, condition: Value, follows_counter: bool) -> Option<()> {
        let is_overflow = is_overflow_test(self.function, condition).is_some();
        (is_overflow || !follows_counter).then_some(())?;
        match (self.function[condition].op, &self.function[condition].arguments.clone()[..]) {
            (Op::Int(_), _) => None,
            (Op::InRange, &[value, low, high]) => self
                .cover_order(low, value, 0, is_overflow)
                .and_then(|()| self.cover_order(value, high, 0, is_overflow)),
            (Op::Compare(Comparison::LessOrEqual), &[a, b]) | (Op::Compare(Comparison::GreaterOrEqual), &[b, a]) => {
                self.cover_order(a, b, 0, is_overflow)
            }
            (Op::Compare(Comparison::Less), &[a, b]) | (Op::Compare(Comparison::Greater), &[b, a]) => {
                self.cover_order(a, b, 1, is_overflow)
            }
            _ => self.is_fixed(condition).then(|| self.needs.push(Need::Holds(condition))),
        }
    }

    fn cover_order(&mut self, a: Value, b: Value, gap: i64, worst_case: bool) -> Option<()> {
        let excess = Linear::of(self.function, a).plus(&Linear::of(self.function, b), -1)?.shifted(gap)?;
        self.require(excess, worst_case)
    }

    /// Adds the need that `sum <= 0` on every pass.
    fn require(&mut self, sum: Linear, worst_case: bool) -> Option<()> {
        let greatest = self.greatest(sum, worst_case)?;
        let (least_possible, greatest_possible) = greatest.extremes(|atom| self.range(atom));
        (least_possible <= 0).then_some(())?;
        // The guard's own arithmetic must not wrap.
        for atom in greatest.atoms().filter(|&atom| !self.range(atom).is_within(Interval::INT)).collect::<Vec<_>>() {
            let fits = self.function.at(self.loops[self.id].preheader, self.function[atom].site).fits_int(atom);
            self.needs.push(Need::Holds(fits));
        }
        self.needs.extend((greatest_possible > 0).then_some(Need::AtMostZero(greatest)));
        Some(())
    }

    /// A sum of fixed values that `sum` never exceeds. The counter goes last, since other bounds are in its terms.
    fn greatest(&mut self, mut sum: Linear, worst_case: bool) -> Option<Linear> {
        let counter = self.counter.as_ref().map(|counter| counter.variable);
        loop {
            let varying = sum.terms.iter().filter(|term| !self.is_fixed(term.0));
            let Some(&(atom, factor)) = varying.min_by_key(|term| Some(term.0) == counter) else { return Some(sum) };
            let bound = match Some(atom) == counter {
                true => self.counter_bound(factor.signum()),
                false => self.bound(atom, factor.signum(), worst_case),
            };
            sum = sum.substituted(atom, &bound?)?;
        }
    }

    /// The counter's upper bound if `side` is 1, and its lower one if it is -1.
    fn counter_bound(&mut self, side: i64) -> Option<Linear> {
        let counter = self.counter.as_ref()?;
        let (direction, step) = (counter.direction, counter.step.clone());
        let (first, limit) = (Linear::of(self.function, counter.initial), counter.limit.expanded(self.function)?);
        self.require(Linear::default().plus(&step, -direction)?, false)?;
        if side != direction {
            return Some(first);
        }
        let overshoot = Linear::default().plus(&first.plus(&limit, -1)?, direction)?;
        let test = repeat_test(self.function, self.loops, self.id)?;
        if !self.knowledge.tested_on_entry.contains(&(self.loops[self.id].header, test)) {
            self.require(overshoot.clone(), false)?;
        }
        // A longer step may stop short of the limit, as `шаг 2` does where the body reads `a[i + 1]`.
        let Some(stride @ 2..=LARGEST_WORST_TERM) = step.as_constant().map(i64::abs) else { return Some(limit) };
        let span = Linear::default().plus(&overshoot, -1)?;
        self.require(span.shifted(-Interval::INT.high)?, false)?;
        let mut at = self.function.at(self.loops[self.id].preheader, self.function[self.loops[self.id].latch].site);
        let operands = [span.emit(&mut at), at.int(stride)];
        first.plus(&Linear::atom(at.emit(Op::Div, Ty::Int, &operands)), stride * direction)
    }

    /// A bound on any other value that changes.
    fn bound(&mut self, atom: Value, side: i64, worst_case: bool) -> Option<Linear> {
        let (header, range) = (self.loops[self.id].header, self.range(atom));
        let extreme = if side > 0 { range.high } else { range.low };
        let exact = match (self.function[atom].op, &self.function[atom].arguments.clone()[..]) {
            (Op::Parameter, _) if self.function[atom].block == Some(header) => {
                self.variable_bound(atom, side, worst_case)
            }
            (Op::Mod | Op::ModNatural, _) if side < 0 => Some(Linear::constant(0)),
            (Op::Mod | Op::ModNatural, &[_, divisor]) if self.is_fixed(divisor) => {
                Linear::of(self.function, divisor).shifted(-1)
            }
            (Op::Multiply, &[a, b]) if side > 0 && worst_case => self.greatest_product([a, b]),
            _ => None,
        };
        exact.or_else(|| {
            (worst_case && extreme.unsigned_abs() <= LARGEST_WORST_TERM as u64).then(|| Linear::constant(extreme))
        })
    }

    /// A variable that moves along with the counter.
    fn variable_bound(&mut self, variable: Value, side: i64, worst_case: bool) -> Option<Linear> {
        let (function, this) = (&*self.function, &self.loops[self.id]);
        let position = function[this.header].parameters.iter().position(|&parameter| parameter == variable)?;
        let change = Change { function, flow: self.flow, loops: self.loops, range: &|value| self.range(value) }
            .per_pass(self.id, position)?;
        let (first, each) =
            (Linear::of(function, this.initial(function)[position]), if side > 0 { change.high } else { change.low });
        let counter = self.counter.as_ref().filter(|counter| counter.step.as_constant().is_some());
        let is_exact = change.as_point().is_some() && counter.is_some_and(Counter::moves_by_one);
        if !is_exact && each.signum() != side {
            return Some(first);
        }
        (is_exact || worst_case && each.unsigned_abs() <= LARGEST_WORST_STEP as u64).then_some(())?;
        let travelled = Linear::atom(counter?.variable).plus(&Linear::of(function, counter?.initial), -1)?;
        first.plus(&travelled, each.checked_mul(counter?.direction)?)
    }

    fn greatest_product(&mut self, factors: [Value; 2]) -> Option<Linear> {
        let mut greatest = Vec::new();
        for factor in factors {
            let sum = Linear::of(self.function, factor);
            self.require(Linear::default().plus(&sum, -1)?, false)?;
            self.require(sum.shifted(-Interval::INT.high)?, false)?;
            greatest.push(self.greatest(sum, false)?);
        }
        let mut at = self.function.at(self.loops[self.id].preheader, self.function[factors[0]].site);
        let (a, b) = (greatest[0].emit(&mut at), greatest[1].emit(&mut at));
        Some(Linear::atom(at.wide(Op::Multiply, a, b)))
    }
}

impl Plan {
    /// Of two sums that differ by a constant, the greater covers both.
    fn require(&mut self, new: &Need) {
        for old in &mut self.needs {
            match (old, new) {
                (Need::AtMostZero(old), Need::AtMostZero(new)) if old.terms == new.terms => {
                    return old.constant = old.constant.max(new.constant);
                }
                (old, new) if old == new => return,
                _ => {}
            }
        }
        self.needs.push(new.clone());
    }
}

/// Gives the block that is reached if a need is not met. So far it enters the same loop.
fn emit_guard(function: &mut Function, loops: &Loops, id: LoopId, needs: &mut [Need]) -> Block {
    let this = &loops[id];
    let fallback = function.new_block(this.header);
    function[fallback].heat = Heat::Fallback;
    function[fallback].terminator = function[this.preheader].terminator.clone();
    let enter = std::mem::take(&mut function[this.preheader].terminator);
    let mut at = function.at(this.preheader, function[this.latch].site);
    // Comparisons with the limits of цел go last: the others often imply them.
    needs.sort_by_key(|need| match need {
        Need::Holds(_) => 0,
        Need::AtMostZero(sum) => 1 + u8::from(sum.constant.abs() > LARGEST_WORST_TERM),
    });
    for need in needs {
        let holds = match need {
            Need::Holds(condition) => *condition,
            Need::AtMostZero(sum) => sum.emit_at_most_zero(&mut at),
        };
        let next = at.function.new_block(this.preheader);
        at.branch(holds, next, fallback);
        at.block = next;
    }
    at.end(enter);
    fallback
}

/// Sends `fallback` to a copy of the loop, and takes the guarded checks out of the original.
fn split_loop(function: &mut Function, blocks: &[Block], fallback: Block, checks: Vec<Value>) {
    let copy = Fragment::of(function, blocks).paste(function, |_, value| value);
    copy.blocks.values().for_each(|&block| function[block].heat = Heat::Fallback);
    let entry = &mut function[fallback].terminator.edges_mut()[0];
    entry.target = copy.blocks[&entry.target];
    for check in checks {
        function.remark_on(check, RemarkKind::CheckGuarded);
        function.remove(check);
    }
}
