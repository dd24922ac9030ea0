//! Sums such as `2*i - n + 1`, whose atoms are values that are not sums themselves.

use super::interval::Interval;
use crate::ir::{Comparison, Cursor, Function, Op, Value};
use smallvec::{SmallVec, smallvec};

const MOST_TERMS: usize = 6;
/// Small enough that a sum over 32-bit atoms stays far inside 64 bits.
const LARGEST_FACTOR: i64 = 1 << 26;
const LARGEST_CONSTANT: i64 = 1 << 59;
/// How many instructions [`Linear::of`] looks through.
const REACH: usize = 24;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Sorted by atom. No factor is zero.
    pub terms: SmallVec<[(Value, i64); 3]>,
    pub constant: i64,
}

impl Linear {
    pub fn atom(value: Value) -> Self {
        Self { terms: smallvec![(value, 1)], constant: 0 }
    }

    pub fn constant(constant: i64) -> Self {
        Self { terms: SmallVec::new(), constant }
    }

    /// A value as a sum. The two are equal modulo 2⁶⁴.
    pub fn of(function: &Function, value: Value) -> Self {
        Self::down_to(function, value, &|_| false)
    }

    /// The same, but the values that `is_atom` accepts are not taken apart.
    pub fn down_to(function: &Function, value: Value, is_atom: &dyn Fn(Value) -> bool) -> Self {
        fn expand(function: &Function, value: Value, is_atom: &dyn Fn(Value) -> bool, fuel: &mut usize) -> Linear {
            let may_expand = function[value].block.is_none() || *fuel > 0 && !is_atom(value);
            *fuel = fuel.saturating_sub(1);
            let sum = may_expand
                .then(|| Linear::combine(function, value, |operand| expand(function, operand, is_atom, fuel)));
            sum.flatten().unwrap_or_else(|| Linear::atom(value))
        }
        expand(function, value, is_atom, &mut { REACH })
    }

    /// An instruction as a sum, given its operands as sums.
    pub fn combine(function: &Function, value: Value, mut form: impl FnMut(Value) -> Linear) -> Option<Self> {
        match (function[value].op, &function[value].arguments[..]) {
            (Op::Int(constant), _) => Self::default().shifted(constant),
            (Op::Add, &[a, b]) => form(a).plus(&form(b), 1),
            (Op::Subtract, &[a, b]) => form(a).plus(&form(b), -1),
            (Op::Multiply, &[a, b]) => Self::default().plus(&form(a), function.as_int(b)?),
            _ => None,
        }
    }

    /// `self + factor * other`, unless that is too large to keep.
    pub fn plus(&self, other: &Linear, factor: i64) -> Option<Self> {
        let mut sum = self.shifted(other.constant.checked_mul(factor)?)?;
        for &(atom, own) in &other.terms {
            let position = sum.terms.binary_search_by_key(&atom, |term| term.0).unwrap_or_else(|position| {
                sum.terms.insert(position, (atom, 0));
                position
            });
            sum.terms[position].1 = own.checked_mul(factor)?.checked_add(sum.terms[position].1)?;
        }
        sum.terms.retain(|term| term.1 != 0);
        let is_small = sum.terms.iter().all(|term| (-LARGEST_FACTOR..=LARGEST_FACTOR).contains(&term.1));
        (is_small && sum.terms.len() <= MOST_TERMS).then_some(sum)
    }

    pub fn shifted(&self, by: i64) -> Option<Self> {
        let constant =
            self.constant.checked_add(by).filter(|sum| (-LARGEST_CONSTANT..=LARGEST_CONSTANT).contains(sum))?;
        Some(Self { terms: self.terms.clone(), constant })
    }

    /// The sum with `replacement` in the place of `atom`.
    pub fn substituted(&self, atom: Value, replacement: &Linear) -> Option<Self> {
        self.filtered(|other| other != atom).shifted(self.constant)?.plus(replacement, self.factor(atom))
    }

    /// The sum with its atoms taken apart too.
    pub fn expanded(&self, function: &Function) -> Option<Self> {
        let constant = Self::constant(self.constant);
        self.terms.iter().try_fold(constant, |sum, &(atom, factor)| sum.plus(&Self::of(function, atom), factor))
    }

    /// The terms whose atoms `keep` accepts, without the constant.
    pub fn filtered(&self, keep: impl Fn(Value) -> bool) -> Self {
        Self { terms: self.terms.iter().copied().filter(|term| keep(term.0)).collect(), constant: 0 }
    }

    pub fn factor(&self, atom: Value) -> i64 {
        self.terms.iter().find(|term| term.0 == atom).map_or(0, |term| term.1)
    }

    pub fn atoms(&self) -> impl Iterator<Item = Value> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The least and the greatest that the sum can be.
    pub fn extremes(&self, range: impl Fn(Value) -> Interval) -> (i128, i128) {
        self.terms.iter().fold((self.constant.into(), self.constant.into()), |(low, high), &(atom, factor)| {
            let range = range(atom);
            let [a, b] = [range.low, range.high].map(|bound| i128::from(bound) * i128::from(factor));
            (low + a.min(b), high + a.max(b))
        })
    }

    /// A comparison of the added terms with the subtracted ones.
    pub fn emit_at_most_zero(&self, at: &mut Cursor) -> Value {
        let mut added = self.filtered(|atom| self.factor(atom) > 0);
        let mut taken = self.filtered(|atom| self.factor(atom) < 0);
        taken.terms.iter_mut().for_each(|term| term.1 = -term.1);
        if taken.terms.is_empty() {
            taken.constant = -self.constant
        } else {
            added.constant = self.constant
        }
        let (added, taken) = (added.emit(at), taken.emit(at));
        at.compare(Comparison::LessOrEqual, added, taken)
    }

    /// Instructions that compute the sum.
    pub fn emit(&self, at: &mut Cursor) -> Value {
        let mut terms = self.terms.clone();
        terms.sort_by_key(|term| term.1 < 0);
        let mut sum = None;
        for (atom, factor) in terms {
            let scale = at.int(if sum.is_some() { factor.abs() } else { factor });
            let term = if at.function.as_int(scale) == Some(1) { atom } else { at.wide(Op::Multiply, atom, scale) };
            sum = Some(sum.map_or(term, |sum| at.wide(if factor < 0 { Op::Subtract } else { Op::Add }, sum, term)));
        }
        match sum {
            Some(sum) if self.constant == 0 => sum,
            Some(sum) => at.add_constant(sum, self.constant),
            None => at.int(self.constant),
        }
    }
}
