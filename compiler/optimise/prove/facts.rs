//! What is known at one point of a function: a range for each value, and inequalities between them.
//!
//! Facts are added on the way down the dominator tree and taken back on the way up. The search for a proof is
//! Fourier–Motzkin elimination with a small budget, so it is sound but not complete.

use crate::ir::{Arena, Comparison, Function, Op, Value};
use crate::optimise::analysis::interval::Interval;
use crate::optimise::analysis::linear::Linear;
use crate::optimise::analysis::ranges::by_type;
use smallvec::SmallVec;

/// The longest chain of facts in a proof.
const DEPTH: usize = 6;
/// The steps that one question may take.
const FUEL: usize = 40;
/// The share of `DEPTH` taken by a step that brings in a newer value, which mostly leads in a circle.
const DETOUR: usize = 3;
/// Only the newest facts about a value are tried.
const FACTS_TRIED: usize = 6;

#[derive(Clone)]
struct Entry {
    range: Interval,
    /// The value as an exact sum, if it is one.
    form: Option<Linear>,
    /// Later definitions have higher numbers.
    age: u32,
    /// The inequalities in which it is an atom.
    facts: SmallVec<[u32; 2]>,
}

pub struct Facts {
    entries: Arena<Value, Entry>,
    /// Each is at most zero.
    inequalities: Vec<Linear>,
    old_ranges: Vec<(Value, Interval)>,
    defined: u32,
}

/// A state to go back to.
pub struct Mark(usize, usize);

impl Facts {
    pub fn new(ranges: &Arena<Value, Interval>) -> Self {
        let entries = ranges.items().iter().map(|&range| Entry { range, form: None, age: 0, facts: SmallVec::new() });
        Self { entries: entries.collect(), inequalities: Vec::new(), old_ranges: Vec::new(), defined: 0 }
    }

    /// Takes in the values made since the last call.
    pub fn catch_up(&mut self, function: &Function) {
        for value in function.values.ids().skip(self.entries.len()) {
            self.entries.push(Entry { range: by_type(function, value), form: None, age: 0, facts: SmallVec::new() });
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.inequalities.len(), self.old_ranges.len())
    }

    pub fn undo(&mut self, mark: Mark) {
        for inequality in self.inequalities.drain(mark.0..) {
            inequality.atoms().for_each(|atom| _ = self.entries[atom].facts.pop());
        }
        self.old_ranges.drain(mark.1..).rev().for_each(|(value, range)| self.entries[value].range = range);
    }

    /// After the last `undo`: each value's range where it is made.
    pub fn into_ranges(self) -> Arena<Value, Interval> {
        self.entries.items().iter().map(|entry| entry.range).collect()
    }

    /// Enters a value with the range that it has wherever it is available.
    pub fn define(&mut self, function: &Function, value: Value, range: Interval) {
        self.defined += 1;
        let form = Linear::combine(function, value, |operand| self.form(operand));
        // A sum that stays inside 64 bits has not wrapped.
        let form = form.filter(|form| self.range_of_sum(form) != Interval::ANY);
        let entry = &mut self.entries[value];
        (entry.range, entry.form, entry.age) = (entry.range.narrowed(range), form, self.defined);
        self.entries[value].range = self.range(value);
    }

    pub fn range(&self, value: Value) -> Interval {
        let entry = &self.entries[value];
        entry.form.as_ref().map_or(entry.range, |form| entry.range.narrowed(self.range_of_sum(form)))
    }

    fn range_of_sum(&self, sum: &Linear) -> Interval {
        let (low, high) = sum.extremes(|atom| self.entries[atom].range);
        Interval::exact(low, high)
    }

    pub fn form(&self, value: Value) -> Linear {
        let entry = &self.entries[value];
        let constant = entry.range.as_point().and_then(|constant| Linear::default().shifted(constant));
        constant.or_else(|| entry.form.clone()).unwrap_or_else(|| Linear::atom(value))
    }

    pub fn narrow(&mut self, function: &Function, value: Value, range: Interval) {
        let old = self.entries[value].range;
        let Some(new) = old.meet(range).filter(|&new| new != old) else { return };
        self.old_ranges.push((value, old));
        self.entries[value].range = new;
        if let (Op::Multiply, &[a, b]) = (function[value].op, &function[value].arguments[..])
            && a == b
            && self.range(a).is_within(Interval::INT)
        {
            let root = new.high.max(0).isqrt();
            self.narrow(function, a, Interval::new(-root, root));
        }
    }

    /// Learns that a condition has this value.
    pub fn assume(&mut self, function: &Function, condition: Value, truth: bool) {
        self.narrow(function, condition, Interval::point(truth.into()));
        match (function[condition].op, &function[condition].arguments[..], truth) {
            (Op::Compare(comparison), &[a, b], _) => {
                self.assume_comparison(function, if truth { comparison } else { comparison.negated() }, a, b);
            }
            (Op::InRange, &[value, low, high], true) => {
                self.assume_order(function, low, value, 0);
                self.assume_order(function, value, high, 0);
            }
            (Op::And, &[a, b], true) | (Op::Or, &[a, b], false) => {
                [a, b].into_iter().for_each(|it| self.assume(function, it, truth))
            }
            _ => {}
        }
    }

    pub fn assume_comparison(&mut self, function: &Function, comparison: Comparison, a: Value, b: Value) {
        match comparison {
            Comparison::Less => self.assume_order(function, a, b, 1),
            Comparison::LessOrEqual => self.assume_order(function, a, b, 0),
            Comparison::Greater | Comparison::GreaterOrEqual => {
                self.assume_comparison(function, comparison.mirrored(), b, a)
            }
            Comparison::Equal => [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.assume_order(function, a, b, 0)),
            Comparison::NotEqual => {
                if let Some((a, b)) = [(a, b), (b, a)].into_iter().find(|&(a, b)| self.proves_order(function, a, b, 0))
                {
                    self.assume_order(function, a, b, 1);
                }
            }
        }
    }

    /// Learns `a + gap <= b`.
    pub fn assume_order(&mut self, function: &Function, a: Value, b: Value, gap: i64) {
        let (range_a, range_b) = (self.range(a), self.range(b));
        self.narrow(function, a, Interval::new(i64::MIN, range_b.high.saturating_sub(gap)));
        self.narrow(function, b, Interval::new(range_a.low.saturating_add(gap), i64::MAX));
        let Some(inequality) = self.difference(a, b, gap) else { return };
        // That a sum did not overflow says nothing useful about its terms, and must not: see `is_overflow_test`.
        if inequality.terms.len() == 1 || ![a, b].into_iter().any(|side| is_int_limit(function, side)) {
            self.assume_sum(function, inequality);
        }
    }

    /// Learns `sum <= 0`.
    pub fn assume_sum(&mut self, function: &Function, sum: Linear) {
        match sum.terms[..] {
            [] => {}
            [(atom, factor)] => {
                let bound = (-sum.constant).div_euclid(factor.abs());
                self.narrow(
                    function,
                    atom,
                    if factor > 0 { Interval::new(i64::MIN, bound) } else { Interval::new(-bound, i64::MAX) },
                );
            }
            _ => {
                let number = self.inequalities.len() as u32;
                sum.atoms().for_each(|atom| self.entries[atom].facts.push(number));
                self.inequalities.push(sum);
            }
        }
    }

    fn difference(&self, a: Value, b: Value, gap: i64) -> Option<Linear> {
        self.form(a).plus(&self.form(b), -1)?.shifted(gap)
    }

    /// The value of a condition, if the facts settle it.
    pub fn decide(&self, function: &Function, condition: Value) -> Option<bool> {
        if let Some(known) = self.range(condition).as_point() {
            return Some(known != 0);
        }
        match (function[condition].op, &function[condition].arguments[..]) {
            (Op::Compare(comparison), &[a, b]) => {
                let proves = |truth| self.proves(function, if truth { comparison } else { comparison.negated() }, a, b);
                [true, false].into_iter().find(|&truth| proves(truth))
            }
            _ => None,
        }
    }

    pub fn proves(&self, function: &Function, comparison: Comparison, a: Value, b: Value) -> bool {
        match comparison {
            Comparison::Less => self.proves_order(function, a, b, 1),
            Comparison::LessOrEqual => self.proves_order(function, a, b, 0),
            Comparison::Greater | Comparison::GreaterOrEqual => self.proves(function, comparison.mirrored(), b, a),
            Comparison::Equal => self.proves_order(function, a, b, 0) && self.proves_order(function, b, a, 0),
            Comparison::NotEqual => self.proves_order(function, a, b, 1) || self.proves_order(function, b, a, 1),
        }
    }

    /// Whether `a + gap <= b`.
    pub fn proves_order(&self, function: &Function, a: Value, b: Value, gap: i64) -> bool {
        i128::from(self.range(a).high) + i128::from(gap) <= self.range(b).low.into()
            || self.difference(a, b, gap).is_some_and(|goal| self.search(function, &goal, DEPTH, &mut { FUEL }))
    }

    /// Whether `goal <= 0`. Any proof must get rid of the newest atom, so only that one is tried.
    fn search(&self, function: &Function, goal: &Linear, depth: usize, fuel: &mut usize) -> bool {
        let (least, greatest) = goal.extremes(|atom| self.entries[atom].range);
        if greatest <= 0 || least > 0 || depth == 0 {
            return greatest <= 0;
        }
        let age = |atom: Value| self.entries[atom].age;
        let Some(&(atom, factor)) = goal.terms.iter().max_by_key(|term| age(term.0)) else { return false };
        let mut holds = |cost: usize, goal: &dyn Fn() -> Option<Linear>| {
            let is_affordable = cost <= depth && fuel.checked_sub(1).map(|left| *fuel = left).is_some();
            is_affordable && goal().is_some_and(|goal| self.search(function, &goal, depth - cost, fuel))
        };

        let mut facts =
            self.entries[atom].facts.iter().rev().take(FACTS_TRIED).map(|&it| &self.inequalities[it as usize]);
        let by_fact = facts.any(|fact| {
            let scale = fact.factor(atom) * factor.signum();
            let cost = if fact.atoms().any(|other| age(other) > age(atom)) { DETOUR } else { 1 };
            // Among integers, `scale * goal < scale` is enough.
            scale > 0 && holds(cost, &|| Linear::constant(1 - scale).plus(goal, scale)?.plus(fact, -factor.abs()))
        });
        let by_cases = by_fact
            || match (function[atom].op, &function[atom].arguments[..]) {
                (op @ (Op::Min | Op::Max), &[a, b]) => {
                    let mut cases =
                        [a, b].into_iter().map(|case| holds(1, &|| goal.substituted(atom, &self.form(case))));
                    if (op == Op::Max) == (factor > 0) { cases.all(|holds| holds) } else { cases.any(|holds| holds) }
                }
                _ => false,
            };
        let range = self.entries[atom].range;
        let extreme = Linear::constant(if factor > 0 { range.high } else { range.low });
        by_cases || goal.terms.len() > 1 && holds(1, &|| goal.substituted(atom, &extreme))
    }
}

fn is_int_limit(function: &Function, value: Value) -> bool {
    function.as_int(value).is_some_and(|int| int == Interval::INT.low || int == Interval::INT.high)
}

/// The value that a condition tests against the limits of цел. If that value depends on a table's contents, no
/// proof about an index rests on the test, so loads may move above it.
pub fn is_overflow_test(function: &Function, condition: Value) -> Option<Value> {
    let (&value, limits) = function[condition].arguments.split_first()?;
    let limits: SmallVec<[_; 2]> = limits.iter().map(|&limit| function.as_int(limit)).collect::<Option<_>>()?;
    let Interval { low, high } = Interval::INT;
    match function[condition].op {
        Op::InRange => limits[..] == [low, high],
        Op::Compare(Comparison::LessOrEqual) => limits[..] == [high],
        Op::Compare(Comparison::GreaterOrEqual) => limits[..] == [low],
        _ => false,
    }
    .then_some(value)
}
