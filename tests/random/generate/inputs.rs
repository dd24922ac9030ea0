//! The values that a program reads, so that the compiler cannot know them.
//!
//! | Knob | Tame | Wild |
//! |---|---|---|
//! | `salt` | any small number | |
//! | `step` | 1 to 3 | |
//! | `big`, `low` | ±10⁹ | at or near the limits of цел |
//! | `huge` | 1000 | so large that a product or a sum overflows |
//! | `spot` | a position that no loop reaches | one that it may: a zero divisor, a gap or a spike is there |
//! | `extra` | 0 | 1 to 3, added to a bound or an index |

use super::Generator;
use super::scope::{Axis, End, MAX, MIN, Place};

const INPUTS: usize = 5;
/// How many numbers follow the knobs, for loops that read.
const DATA: usize = 50;

impl Generator {
    pub(super) fn read_knobs(&mut self) {
        self.line("цел salt, step, big, low, spot, extra, вещ huge; ввод salt, step, big, low, spot, extra, huge");
    }

    pub(super) fn read_ends(&mut self) {
        let names = self.end_names().join(", ");
        if !names.is_empty() {
            self.line(format!("цел {names}; ввод {names}"));
        }
    }

    pub(super) fn end_names(&self) -> Vec<String> {
        let ends = self.axes.iter().flat_map(|axis| [&axis.low, &axis.high]);
        ends.filter_map(|end| if let End::Input(name) = end { Some(name.clone()) } else { None }).collect()
    }

    pub(super) fn inputs(&self) -> Vec<String> {
        (0..INPUTS).map(|number| self.input(if number == 0 { 0 } else { 35 })).collect()
    }

    fn input(&self, wildness: i64) -> String {
        let dice = &self.dice;
        let knob = |tame: i64, wild: i64| if dice.percent(wildness) { wild } else { tame };
        let gap = || dice.within(0..=dice.pick(&[0, 3, 40, 150, 2000]));
        let huge = if dice.percent(wildness) { dice.pick(&["1e154", "1e305", "1e307", "-1.7e308"]) } else { "1000" };
        let knobs = [
            dice.within(-20..=60),
            dice.within(1..=3),
            knob(1_000_000_000, MAX - gap()),
            knob(-1_000_000_000, MIN + gap()),
            knob(1000, dice.within(0..=dice.pick(&[4, 12, 40]))),
            knob(0, dice.pick(&[1, 1, 2, 3])),
        ];
        let ends = self.axes.iter().flat_map(|axis| self.end_values(axis));
        let data = (0..DATA).map(|_| dice.within(-99..=99));
        let words =
            knobs.iter().map(i64::to_string).chain([huge.into()]).chain(ends.chain(data).map(|it| it.to_string()));
        words.collect::<Vec<_>>().join(" ") + "\n"
    }

    fn end_values(&self, axis: &Axis) -> Vec<i64> {
        let span = self.length(axis.longest) - 1;
        match (&axis.low, &axis.high) {
            (End::Constant(_), End::Constant(_)) => Vec::new(),
            (End::Constant(low), End::Input(_)) => vec![low + span],
            (End::Input(_), End::Constant(high)) => vec![high - span],
            (End::Input(_), End::Input(_)) => self.placed(axis.place, span).to_vec(),
        }
    }

    pub(super) fn length(&self, longest: i64) -> i64 {
        self.dice.within(self.dice.pick(&[1..=longest.min(9), 1..=longest, longest / 2..=longest]))
    }

    /// The two ends of an axis.
    pub(super) fn placed(&self, place: Place, span: i64) -> [i64; 2] {
        let low = match place {
            Place::NearZero => self.dice.pick(&[1, 1, 1, 0, 0, 2, -3, -20]),
            Place::Bottom(room) => MIN + room,
            Place::Top(room) => MAX - room - span,
        };
        [low, low + span]
    }
}
