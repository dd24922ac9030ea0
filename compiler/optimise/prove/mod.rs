//! Removes the checks and branches that ranges and orderings settle, in one walk down the dominator tree.

mod facts;

pub use facts::is_overflow_test;

use super::analysis::aliases::Aliases;
use super::analysis::induction::{Change, repeat_test};
use super::analysis::interval::Interval;
use super::analysis::linear::Linear;
use super::analysis::ranges::{Ranges, evaluate, is_arithmetic};
use super::each_function;
use crate::ir::flow::{Flow, Step};
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::{Proof, RemarkKind};
use crate::ir::{Arena, Block, Comparison, Function, Module, Op, Terminator, Ty, Value};
use facts::Facts;
use rustc_hash::FxHashSet;

pub fn run(module: &mut Module) {
    let ranges = Ranges::new(module, &Aliases::new(module));
    each_function(module, |id, function| _ = prove(function, &ranges.values[id]));
}

/// What outlasts the walk.
pub struct Knowledge {
    /// Each value's range where it is made, given that every check before it has passed.
    pub ranges: Arena<Value, Interval>,
    /// Each loop's header with a test that takes it round again, where that test also holds for the first pass.
    pub tested_on_entry: FxHashSet<(Block, (Comparison, Value, Value))>,
}

pub fn prove(function: &mut Function, ranges: &Arena<Value, Interval>) -> Knowledge {
    let (flow, loops) = Loops::prepare(function);
    let mut prover = Prover {
        facts: Facts::new(ranges),
        arriving: function.values.table(None),
        tested_on_entry: FxHashSet::default(),
        settled: Vec::new(),
        function,
        flow: &flow,
        loops: &loops,
    };
    prover.facts.catch_up(prover.function);
    let mut marks = Vec::new();
    for &step in &flow.walk {
        match step {
            Step::Enter(block) => {
                marks.push(prover.facts.mark());
                prover.block(block);
            }
            Step::Leave => marks.pop().into_iter().for_each(|mark| prover.facts.undo(mark)),
        }
    }
    let Prover { facts, tested_on_entry, settled, .. } = prover;
    for (block, truth) in settled {
        let edge = function[block].terminator.edges()[usize::from(!truth)].clone();
        function[block].terminator = Terminator::Jump(edge);
    }
    function.sweep();
    Knowledge { ranges: facts.into_ranges(), tested_on_entry }
}

struct Prover<'a> {
    function: &'a mut Function,
    flow: &'a Flow,
    loops: &'a Loops,
    facts: Facts,
    /// For a block's parameter, the ranges on the edges seen so far.
    arriving: Arena<Value, Option<Interval>>,
    tested_on_entry: FxHashSet<(Block, (Comparison, Value, Value))>,
    /// Branches that go one way. They change after the walk, which relies on the graph.
    settled: Vec<(Block, bool)>,
}

impl Prover<'_> {
    fn block(&mut self, block: Block) {
        if let [from] = self.flow.predecessors[block][..]
            && let Terminator::Branch(condition, ref edges) = self.function[from].terminator
        {
            self.facts.assume(self.function, condition, edges[0].target == block);
        }
        let heads = self.loops.of(block).filter(|&id| self.loops[id].header == block);
        for &parameter in &self.function[block].parameters {
            let arriving = self.arriving[parameter].filter(|_| heads.is_none());
            self.facts.define(self.function, parameter, arriving.unwrap_or(Interval::ANY));
        }
        heads.into_iter().for_each(|id| self.enter_loop(id));

        for value in std::mem::take(&mut self.function[block].instructions) {
            self.function.resolve_arguments(value);
            self.instruction(value, block);
            self.function[block].instructions.push(value);
            self.facts.catch_up(self.function);
        }

        self.function.map_terminator(block, Function::resolve);
        let terminator = &self.function[block].terminator;
        let known = if let Terminator::Branch(condition, _) = *terminator {
            self.facts.decide(self.function, condition)
        } else {
            None
        };
        self.settled.extend(known.map(|truth| (block, truth)));
        for (side, edge) in terminator.edges().iter().enumerate().filter(|(_, edge)| !edge.arguments.is_empty()) {
            let mark = self.facts.mark();
            terminator
                .operand()
                .into_iter()
                .for_each(|condition| self.facts.assume(self.function, condition, side == 0));
            for (&argument, &parameter) in edge.arguments.iter().zip(&self.function[edge.target].parameters) {
                let range = self.facts.range(argument);
                self.arriving[parameter] = Some(self.arriving[parameter].map_or(range, |seen| seen.hull(range)));
            }
            self.facts.undo(mark);
        }
    }

    /// A variable that only grows never falls below its first value, and what holds on both edges holds inside.
    fn enter_loop(&mut self, id: LoopId) {
        // The test is yet to be visited, but what it compares may have been replaced already.
        self.function[self.loops[id].latch]
            .terminator
            .operand()
            .into_iter()
            .for_each(|test| self.function.resolve_arguments(test));
        let (function, this) = (&*self.function, &self.loops[id]);
        let (parameters, initial) = (&function[this.header].parameters, this.initial(function));
        for (position, &parameter) in parameters.iter().enumerate().filter(|&(_, &it)| function[it].ty.is_integer()) {
            let range = |value| self.facts.range(value);
            let change = Change { function, flow: self.flow, loops: self.loops, range: &range }.per_pass(id, position);
            if change.is_some_and(|change| change.low >= 0) {
                self.facts.assume_order(function, initial[position], parameter, 0);
            }
            if change.is_some_and(|change| change.high <= 0) {
                self.facts.assume_order(function, parameter, initial[position], 0);
            }
        }

        let Some(test @ (comparison, left, right)) = repeat_test(function, self.loops, id) else { return };
        // Each side as it is in the header, and as it is on entry.
        let views = |side: Value| -> Vec<(Value, Value)> {
            let carried = this.next(function).iter().enumerate().filter(|&(_, &next)| next == side);
            let fixed = self.loops.is_invariant(function, id, side);
            if fixed {
                vec![(side, side)]
            } else {
                carried.map(|(position, _)| (parameters[position], initial[position])).collect()
            }
        };
        let (lefts, rights) = (views(left), views(right));
        let pairs: Vec<_> = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right))).collect();
        let holding: Vec<_> =
            pairs.iter().filter(|(left, right)| self.facts.proves(function, comparison, left.1, right.1)).collect();
        holding.iter().for_each(|(left, right)| self.facts.assume_comparison(function, comparison, left.0, right.0));
        if !pairs.is_empty() && holding.len() == pairs.len() {
            self.tested_on_entry.insert((this.header, test));
        }
    }

    fn instruction(&mut self, value: Value, block: Block) {
        match self.function[value].op {
            Op::Check => return self.check(value, block),
            Op::Record if self.facts.range(self.function[value].arguments[0]).low > Interval::INT.low => {
                return self.function.remove(value);
            }
            _ if !self.function[value].ty.is_integer() => return,
            _ if !is_arithmetic(self.function, value) => return self.facts.define(self.function, value, Interval::ANY),
            _ => {}
        }
        let range = evaluate(self.function, value, |operand| Some(self.facts.range(operand)));
        self.facts.define(self.function, value, range.unwrap_or(Interval::ANY));
        // A condition is settled where it is used, which may know more.
        if matches!(self.function[value].op, Op::Compare(_) | Op::InRange) {
            return;
        }
        match self.simpler(value) {
            Some(simpler) => self.function.replace(value, simpler),
            None => self.relate(value),
        }
    }

    fn simpler(&mut self, value: Value) -> Option<Value> {
        if let Some(constant) = self.facts.range(value).as_point() {
            return Some(self.function.int(constant));
        }
        let zero = self.function.int(0);
        self.facts.catch_up(self.function);
        let function = &*self.function;
        let at_most = |a, b| self.facts.proves_order(function, a, b, 0);
        match (function[value].op, &function[value].arguments[..]) {
            (Op::Min, &[a, b]) => [(a, b), (b, a)].into_iter().find(|&(a, b)| at_most(a, b)).map(|(least, _)| least),
            (Op::Max, &[a, b]) => {
                [(a, b), (b, a)].into_iter().find(|&(a, b)| at_most(a, b)).map(|(_, greatest)| greatest)
            }
            (Op::Abs, &[a]) => at_most(zero, a).then_some(a),
            (Op::Select, &[condition, a, b]) => {
                self.facts.decide(function, condition).map(|truth| if truth { a } else { b })
            }
            (Op::Mod | Op::ModNatural, &[a, b]) if at_most(zero, a) && self.facts.proves_order(function, a, b, 1) => {
                Some(a)
            }
            (op @ (Op::Div | Op::Mod), &[a, _]) if at_most(zero, a) => {
                self.function[value].op = if op == Op::Div { Op::DivNatural } else { Op::ModNatural };
                None
            }
            _ => None,
        }
    }

    /// How a product, a quotient or a remainder compares with its operands.
    fn relate(&mut self, value: Value) {
        let function = &*self.function;
        let (op, &[a, b]) = (function[value].op, &function[value].arguments[..]) else { return };
        let (range_a, range_b) = (self.facts.range(a), self.facts.range(b));
        match (op, function.as_int(b)) {
            (Op::Div | Op::DivNatural, Some(divisor @ 1..)) if range_a.is_within(Interval::INT) => {
                if let Some(remainder) = self.facts.form(a).plus(&Linear::atom(value), -divisor) {
                    let bounds = [Linear::default().plus(&remainder, -1), remainder.shifted(1 - divisor)];
                    bounds.into_iter().flatten().for_each(|bound| self.facts.assume_sum(function, bound));
                }
            }
            (Op::DivNatural, None) => self.facts.assume_order(function, value, a, 0),
            (Op::Mod | Op::ModNatural, None) => self.facts.assume_order(function, value, b, 1),
            (Op::Multiply, None) if range_a.is_within(Interval::INT) && range_b.is_within(Interval::INT) => {
                for (factor, own, other) in
                    [(a, range_a, range_b), (b, range_b, range_a)].into_iter().take(if a == b { 1 } else { 2 })
                {
                    if a == b || own.low >= 0 && other.low >= 1 {
                        self.facts.assume_order(function, factor, value, 0);
                    }
                }
            }
            _ => {}
        }
    }

    /// A range check of which one side is proved becomes a single comparison.
    fn check(&mut self, check: Value, block: Block) {
        let condition = self.function[check].arguments[0];
        let operands = self.function[condition].arguments.clone();
        let mut holds = self.facts.decide(self.function, condition) == Some(true);
        if let (false, Op::InRange, &[value, low, high]) = (holds, self.function[condition].op, &operands[..]) {
            let sides = [(Comparison::GreaterOrEqual, low), (Comparison::LessOrEqual, high)];
            let open: Vec<_> = sides
                .into_iter()
                .filter(|&(side, bound)| !self.facts.proves(self.function, side, value, bound))
                .collect();
            holds = open.is_empty();
            if let [(side, bound)] = open[..] {
                let narrower = self.function.at(block, self.function[check].site).emit(
                    Op::Compare(side),
                    Ty::Int,
                    &[value, bound],
                );
                self.function[check].arguments[0] = narrower;
            }
        }
        if holds {
            self.function.remark_on(check, RemarkKind::CheckRemoved(self.proof_of(condition)));
            self.function.remove(check);
        }
        // What took a search to prove is at hand for the next question.
        self.facts.assume(self.function, condition, true);
    }

    fn proof_of(&self, condition: Value) -> Proof {
        let by_ranges = evaluate(self.function, condition, |operand| Some(self.facts.range(operand)));
        match self.function[condition].arguments.first() {
            _ if !is_arithmetic(self.function, condition) => Proof::Repeated,
            Some(&tested) if by_ranges == Some(Interval::point(1)) => {
                let range = self.facts.range(tested);
                Proof::Range(range.low, range.high)
            }
            _ => Proof::Ordering,
        }
    }
}
