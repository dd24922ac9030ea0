//! Finds which of a loop's checks can be tested before it, and what must hold there for them to pass.

use crate::ir::flow::Flow;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::{Block, Comparison, Function, Op, Ty, Value};
use crate::optimise::analysis::induction::{Change, Counter, choices, fixed_step, repeat_test};
use crate::optimise::analysis::interval::Interval;
use crate::optimise::analysis::linear::Linear;
use crate::optimise::analysis::ranges::{by_type, checked_range};
use crate::optimise::prove::{Knowledge, is_overflow_test};

/// In a loop of unknown length, a worst case is trusted for an overflow check only if a pass adds no more than this;
/// else guards would fail where programs do not.
const LARGEST_WORST_STEP: i64 = 16;
/// The same for a value that enters a sum once.
pub const LARGEST_WORST_TERM: i64 = 1 << 24;

#[derive(Clone, PartialEq)]
pub enum Need {
    /// A condition that is fixed during the loop.
    Holds(Value),
    AtMostZero(Linear),
}

#[derive(Default)]
pub struct Plan {
    pub checks: Vec<Value>,
    pub needs: Vec<Need>,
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
    /// Whether every pass makes that check.
    always_runs: bool,
}

impl Planner<'_> {
    fn plan(mut self) -> Plan {
        let mut plan = Plan::default();
        for &block in &self.loops[self.id].blocks {
            let follows_counter = self.depends_on_counter(block);
            self.always_runs = self.flow.dominates(block, self.loops[self.id].latch);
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
                self.variable_bound(atom, side, worst_case).or_else(|| self.remembered_counter_bound(atom, side))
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
        (is_exact || worst_case && each.unsigned_abs() <= self.largest_worst_step() as u64).then_some(())?;
        let travelled = Linear::atom(counter?.variable).plus(&Linear::of(function, counter?.initial), -1)?;
        first.plus(&travelled, each.checked_mul(counter?.direction)?)
    }

    /// A loop over a table of a known size is short, so each pass may add more.
    fn largest_worst_step(&self) -> i64 {
        let (function, Some(counter)) = (&*self.function, &self.counter) else { return LARGEST_WORST_STEP };
        let checked = checked_range(function, function.instructions_of(&self.loops[self.id].blocks), counter.variable);
        let range = self.range(counter.variable).narrowed(Interval::INT).narrowed(checked.unwrap_or(Interval::INT));
        LARGEST_WORST_STEP.max(Interval::INT.high / (range.high - range.low + 1))
    }

    /// A variable that only ever takes the counter's value, as the place of the least element so far does.
    fn remembered_counter_bound(&mut self, variable: Value, side: i64) -> Option<Linear> {
        let (function, this, counter) = (&*self.function, &self.loops[self.id], self.counter.as_ref()?.variable);
        let position = function[this.header].parameters.iter().position(|&parameter| parameter == variable)?;
        let sources = choices(function, self.flow, this, this.next(function)[position]);
        // Where it is used under a condition, it may well start outside the table, to say that nothing is found yet.
        (self.always_runs && sources.iter().all(|source| [variable, counter].contains(source))).then_some(())?;

        let (first, preheader, site) = (this.initial(function)[position], this.preheader, function[this.latch].site);
        let bound = self.counter_bound(side)?;
        let mut at = self.function.at(preheader, site);
        let bound = bound.emit(&mut at);
        Some(Linear::atom(at.wide(if side > 0 { Op::Max } else { Op::Min }, first, bound)))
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
    pub fn new(function: &mut Function, flow: &Flow, loops: &Loops, id: LoopId, knowledge: &Knowledge) -> Self {
        let counter = Counter::of(function, loops, id);
        Planner { function, flow, loops, id, knowledge, counter, needs: Vec::new(), always_runs: false }.plan()
    }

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
