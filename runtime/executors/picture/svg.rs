//! What every picture is written with: the palette, numbers and escaped text.

use std::fmt::{self, Write};

pub const INK: &str = "#1e293b";
pub const FAINT: &str = "#64748b";
pub const GRID: &str = "#d5dce6";
pub const ACCENT: &str = "#ea7a12";
pub const DANGER: &str = "#dc2626";

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($text, $($format)*);
    }};
}
pub(crate) use put;

/// Text that stays text in an element or an attribute of SVG or HTML.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '&' => formatter.write_str("&amp;"),
            '"' => formatter.write_str("&quot;"),
            '\t' | '\n' | '\r' => formatter.write_char(' '),
            // XML has no way to write these.
            '\0'..'\u{20}' | '\u{fffe}' | '\u{ffff}' => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ => formatter.write_char(character),
        })
    }
}

/// A number rounded to hundredths, with no trailing zeros.
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.0.abs() >= 1e12 {
            return write!(formatter, "{:.2e}", self.0);
        }
        // Adding zero turns -0 into 0.
        write!(formatter, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

/// Where a moving figure stands.
#[derive(Clone, Copy, PartialEq)]
pub struct Pose {
    pub x: f64,
    pub y: f64,
    /// Clockwise, in degrees.
    pub angle: f64,
}

impl Pose {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, angle: 0.0 }
    }
}

/// The least of 1, 2, 5, 10, 20, … (or of their tenths, hundredths, …) that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powi(libm::log10(least).floor() as i32);
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`.
pub fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64).map(move |count| count as f64 * step)
}
