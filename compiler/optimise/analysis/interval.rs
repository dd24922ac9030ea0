//! Ranges of integers, and what each operation does to them.

use crate::ir::{Comparison, Op};

/// Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    /// Also the range of a result that may have wrapped.
    pub const ANY: Self = Self::new(i64::MIN, i64::MAX);
    pub const INT: Self = Self::new(i32::MIN as i64, i32::MAX as i64);
    pub const NATURAL: Self = Self::new(0, i32::MAX as i64);
    pub const TRUTH: Self = Self::new(0, 1);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: i64) -> Self {
        Self::new(value, value)
    }

    /// `ANY` if a bound does not fit in 64 bits.
    pub fn exact(low: i128, high: i128) -> Self {
        low.try_into().ok().zip(high.try_into().ok()).map_or(Self::ANY, |(low, high)| Self::new(low, high))
    }

    pub fn as_point(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn is_within(self, outer: Self) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Some(Self::new(self.low.max(other.low), self.high.min(other.high))).filter(|common| common.low <= common.high)
    }

    /// The common part. There is none only in code that never runs, where any answer will do.
    pub fn narrowed(self, other: Self) -> Self {
        self.meet(other).unwrap_or(self)
    }

    pub fn plus(self, other: Self) -> Self {
        Self::exact(i128::from(self.low) + i128::from(other.low), i128::from(self.high) + i128::from(other.high))
    }

    pub fn minus(self, other: Self) -> Self {
        Self::exact(i128::from(self.low) - i128::from(other.high), i128::from(self.high) - i128::from(other.low))
    }

    pub fn times(self, other: Self) -> Self {
        self.corners(other, |a, b| a * b)
    }

    /// A value times itself is never negative.
    pub fn squared(self) -> Self {
        self.abs().times(self.abs())
    }

    fn abs(self) -> Self {
        let (low, high) = (i128::from(self.low), i128::from(self.high));
        Self::exact(low.max(-high).max(0), high.max(-low))
    }

    fn corners(self, other: Self, operation: fn(i128, i128) -> i128) -> Self {
        let [a, b] = [self.low, self.high].map(|a| [other.low, other.high].map(|b| operation(a.into(), b.into())));
        Self::exact(a[0].min(a[1]).min(b[0]).min(b[1]), a[0].max(a[1]).max(b[0]).max(b[1]))
    }

    /// Whether `self <comparison> other` has one answer.
    pub fn decide(self, comparison: Comparison, other: Self) -> Option<bool> {
        let always = |comparison| match comparison {
            Comparison::Equal => self.as_point().is_some() && self == other,
            Comparison::NotEqual => self.meet(other).is_none(),
            Comparison::Less | Comparison::LessOrEqual => comparison.holds(self.high, other.low),
            Comparison::Greater | Comparison::GreaterOrEqual => comparison.holds(self.low, other.high),
        };
        [true, false].into_iter().find(|&answer| always(if answer { comparison } else { comparison.negated() }))
    }

    /// The range of an integer operation's result, if its operands' ranges tell anything.
    pub fn apply(op: Op, operands: &[Self]) -> Option<Self> {
        let truth = |known: Option<bool>| known.map_or(Self::TRUTH, |truth| Self::point(truth.into()));
        let divisor = |range: Self| range.meet(Self::new(1, Self::INT.high)).unwrap_or(Self::point(1));
        Some(match (op, operands) {
            (Op::Add, &[a, b]) => a.plus(b),
            (Op::Subtract, &[a, b]) => a.minus(b),
            (Op::Multiply, &[a, b]) => a.times(b),
            (Op::Min | Op::And, &[a, b]) => Self::new(a.low.min(b.low), a.high.min(b.high)),
            (Op::Max | Op::Or, &[a, b]) => Self::new(a.low.max(b.low), a.high.max(b.high)),
            (Op::Abs, &[a]) => a.abs(),
            (Op::Div, &[a, b]) => a.narrowed(Self::INT).corners(divisor(b), i128::div_euclid),
            (Op::DivNatural, &[a, b]) => a.narrowed(Self::NATURAL).corners(divisor(b), i128::div_euclid),
            (Op::Mod | Op::ModNatural, &[a, b]) => match a.as_point().zip(divisor(b).as_point()) {
                Some((a, b)) => Self::point(a.rem_euclid(b)),
                None => Self::new(0, divisor(b).high - 1),
            },
            (Op::Compare(comparison), &[a, b]) => truth(a.decide(comparison, b)),
            (Op::InRange, &[value, low, high]) => {
                let sides = [low.decide(Comparison::LessOrEqual, value), value.decide(Comparison::LessOrEqual, high)];
                return Self::apply(Op::And, &sides.map(truth));
            }
            (Op::Select, &[condition, a, b]) => {
                condition.as_point().map_or(a.hull(b), |it| if it == 0 { b } else { a })
            }
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Comparison::*;

    /// Every interval of so many bits, moved by `shift`.
    fn intervals(bits: u32, shift: i64) -> Vec<Interval> {
        let values = (-1 << (bits - 1)) + shift..=(1 << (bits - 1)) - 1 + shift;
        values.clone().flat_map(|low| (low..=*values.end()).map(move |high| Interval::new(low, high))).collect()
    }

    /// What the machine computes, or `None` where the operation must not be used.
    fn run(op: Op, a: i64, b: i64) -> Option<i64> {
        let divides = b > 0 && Interval::INT.contains(a) && Interval::INT.contains(b);
        let is_truths = [a, b].iter().all(|&it| Interval::TRUTH.contains(it));
        match op {
            Op::Add => Some(a.wrapping_add(b)),
            Op::Subtract => Some(a.wrapping_sub(b)),
            Op::Multiply => Some(a.wrapping_mul(b)),
            Op::Min => Some(a.min(b)),
            Op::Max => Some(a.max(b)),
            Op::And => is_truths.then_some(a & b),
            Op::Or => is_truths.then_some(a | b),
            Op::Div => divides.then(|| a.div_euclid(b)),
            Op::Mod => divides.then(|| a.rem_euclid(b)),
            Op::DivNatural => (divides && a >= 0).then(|| a / b),
            Op::ModNatural => (divides && a >= 0).then(|| a % b),
            Op::Compare(comparison) => Some(comparison.holds(a, b).into()),
            _ => unreachable!(),
        }
    }

    fn assert_sound(lefts: &[Interval], rights: &[Interval]) {
        let comparisons = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual].map(Op::Compare);
        let others = [Op::Add, Op::Subtract, Op::Multiply, Op::Min, Op::Max, Op::And, Op::Or];
        for op in comparisons.into_iter().chain(others).chain([Op::Div, Op::Mod, Op::DivNatural, Op::ModNatural]) {
            for (&left, &right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
                let range = Interval::apply(op, &[left, right]).unwrap();
                for (a, b) in (left.low..=left.high).flat_map(|a| (right.low..=right.high).map(move |b| (a, b))) {
                    assert!(
                        run(op, a, b).is_none_or(|result| range.contains(result)),
                        "{op:?} {a} {b} is not in {range:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn binary_operations_cover_every_result_at_four_bits() {
        assert_sound(&intervals(4, 0), &intervals(4, 0));
    }

    #[test]
    fn binary_operations_cover_every_result_at_the_limits() {
        let shifts = [0, i32::MAX.into(), i32::MIN.into(), i64::MAX - 1, i64::MIN + 2];
        let near_limits: Vec<Interval> = shifts.into_iter().flat_map(|shift| intervals(2, shift)).collect();
        assert_sound(&near_limits, &near_limits);
    }

    #[test]
    fn unary_operations_are_tight() {
        for range in intervals(5, 0) {
            let hull =
                |of: fn(i64) -> i64| (range.low..=range.high).map(of).map(Interval::point).reduce(Interval::hull);
            assert_eq!(Interval::apply(Op::Abs, &[range]), hull(i64::abs));
            assert_eq!(Some(range.squared()), hull(|x| x * x));
        }
    }

    #[test]
    fn range_tests_cover_every_result() {
        let all = intervals(3, 0);
        for [value, low, high] in all
            .iter()
            .flat_map(|&a| all.iter().map(move |&b| (a, b)))
            .flat_map(|(a, b)| all.iter().map(move |&c| [a, b, c]))
        {
            let range = Interval::apply(Op::InRange, &[value, low, high]).unwrap();
            for x in value.low..=value.high {
                assert!(range.contains((low.low <= x && x <= high.high).into()));
                assert!(range.contains((low.high <= x && x <= high.low).into()));
            }
        }
    }
}
