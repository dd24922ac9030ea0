//! Numbers and лог values as text, in both directions.

use std::io::Write;

/// The significant digits of a вещ, after the first.
const DIGITS: i32 = 13;
/// No вещ has a nonzero digit further after the point.
pub const MOST_DECIMALS: usize = 1074;

/// As many as fit in 128 bits when multiplied by a mantissa.
const POWERS_OF_TEN: [u128; 23] = {
    let mut powers = [1; 23];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

pub fn real_to_string(value: f64) -> String {
    let mut text = Vec::new();
    push_real(&mut text, value);
    String::from_utf8_lossy(&text).into_owned()
}

/// The form that `вывод` uses when no precision is given.
pub fn push_real(text: &mut Vec<u8>, value: f64) {
    const DECADES: [f64; 10] = [1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5];
    let size = value.abs();
    if size != 0.0 && !(1e-4..1e6).contains(&size) {
        return push_scientific(text, value);
    }
    let exponent = DECADES.iter().filter(|&&decade| decade <= size).count() as i32 - 5;
    push_fixed(text, value, (DIGITS - exponent) as usize);
    while text.ends_with(b"0") && !text.ends_with(b".0") {
        text.pop();
    }
}

fn push_scientific(text: &mut Vec<u8>, value: f64) {
    let exact = format!("{value:.*e}", DIGITS as usize);
    let (mantissa, exponent) = exact.split_once('e').unwrap_or((&exact, "0"));
    text.extend(mantissa.trim_end_matches('0').trim_end_matches('.').bytes());
    let (sign, digits) = exponent.strip_prefix('-').map_or((b"e+", exponent), |digits| (b"e-", digits));
    text.extend(sign);
    text.extend((digits.len() < 2).then_some(b'0'));
    text.extend(digits.bytes());
}

/// C's `%.Nf`, for at most [`MOST_DECIMALS`].
pub fn push_fixed(text: &mut Vec<u8>, value: f64, decimals: usize) {
    let Some(scaled) = scaled(value.abs(), decimals) else {
        return write!(text, "{value:.decimals$}").unwrap_or_default();
    };
    text.extend(value.is_sign_negative().then_some(b'-'));
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled).as_bytes();
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    text.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
    if decimals > 0 {
        text.push(b'.');
        text.resize(text.len() + decimals - fraction.len(), b'0');
        text.extend_from_slice(fraction);
    }
}

/// `size` × 10^`decimals`, rounded exactly with ties to even, where 128-bit integers can do it.
fn scaled(size: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    if size == 0.0 {
        return Some(0);
    }
    let mantissa = size.to_bits() & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let shift = 1075u64.checked_sub(size.to_bits() >> FRACTION_BITS).filter(|shift| (1..128).contains(shift))?;
    let product = u128::from(mantissa) * POWERS_OF_TEN.get(decimals)?;
    let (quotient, remainder) = (product >> shift, product & ((1 << shift) - 1));
    let rounds_up = remainder + (quotient & 1) > 1 << (shift - 1);
    u64::try_from(quotient + u128::from(rounds_up)).ok()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadNumber {
    Empty,
    Malformed,
    BadExponent,
    TooLarge,
}

/// A sign, then decimal digits or `$` and hexadecimal ones.
#[inline]
pub fn parse_int(word: &[u8]) -> Result<i32, BadNumber> {
    let (negative, unsigned) = match word {
        [] => return Err(BadNumber::Empty),
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, word),
    };
    let size = match unsigned {
        [b'$', digits @ ..] => parse_digits(digits, 16),
        digits => parse_digits(digits, 10),
    }?;
    i32::try_from(if negative { -size } else { size }).map_err(|_| BadNumber::TooLarge)
}

#[inline(always)]
fn parse_digits(digits: &[u8], radix: u32) -> Result<i64, BadNumber> {
    const TOO_LARGE: i64 = 1 << 32;
    let add = |size: i64, &digit: &u8| {
        Some(TOO_LARGE.min(size * i64::from(radix) + i64::from(char::from(digit).to_digit(radix)?)))
    };
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty()).ok_or(BadNumber::Malformed)
}

/// A sign, digits with a point, and an exponent after a Latin or Cyrillic `e`.
pub fn parse_real(word: &[u8]) -> Result<f64, BadNumber> {
    let text = str::from_utf8(word).map_err(|_| BadNumber::Malformed)?;
    if text.contains(['е', 'Е']) {
        return parse_real(text.replace(['е', 'Е'], "e").as_bytes());
    }
    // Rust's own syntax is the same, but for `inf` and `nan`.
    let parse = |text: &str| text.parse::<f64>().ok().filter(|_| text.ends_with(|last: char| !last.is_alphabetic()));
    match parse(text) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(BadNumber::TooLarge),
        None if text.is_empty() => Err(BadNumber::Empty),
        None if text.split_once(['e', 'E']).and_then(|(mantissa, _)| parse(mantissa)).is_some() => {
            Err(BadNumber::BadExponent)
        }
        None => Err(BadNumber::Malformed),
    }
}

pub fn parse_bool(word: &[u8]) -> Option<bool> {
    match str::from_utf8(word).ok()?.to_lowercase().as_str() {
        "да" | "истина" | "true" | "yes" | "1" => Some(true),
        "нет" | "ложь" | "false" | "no" | "0" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{BadNumber::*, *};

    #[test]
    fn reals_take_the_form_of_their_size() {
        let cases = [
            (0.0, "0.0"),
            (-0.0, "-0.0"),
            (100.0, "100.0"),
            (1.0 / 3.0, "0.33333333333333"),
            (0.0001, "0.0001"),
            (0.00009, "9e-05"),
            (999_999.999_999_999_9, "1000000.0"),
            (-1_234_567.25, "-1.23456725e+06"),
            (f64::MAX, "1.7976931348623e+308"),
        ];
        for (value, text) in cases {
            assert_eq!(real_to_string(value), text);
        }
    }

    #[test]
    fn the_quick_fixed_form_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            // Short mantissas give exact ties.
            let value = (random.i64(..) >> random.u32(..64)) as f64 * 2f64.powi(random.i32(-90..10));
            let decimals = random.usize(..25);
            let mut text = Vec::new();
            push_fixed(&mut text, value, decimals);
            assert_eq!(String::from_utf8_lossy(&text), format!("{value:.decimals$}"));
        }
    }

    #[test]
    fn words_are_parsed_or_refused_for_a_reason() {
        let ints = [
            ("-2147483648", Ok(i32::MIN)),
            ("+$fF", Ok(255)),
            ("2147483648", Err(TooLarge)),
            ("99999999999999999999999", Err(TooLarge)),
            ("-", Err(Malformed)),
            ("1f", Err(Malformed)),
        ];
        for (word, value) in ints {
            assert_eq!(parse_int(word.as_bytes()), value, "{word}");
        }
        let reals = [
            ("5.", Ok(5.0)),
            ("-.5Е1", Ok(-5.0)),
            ("1e", Err(BadExponent)),
            ("1e999", Err(TooLarge)),
            ("inf", Err(Malformed)),
            (".", Err(Malformed)),
        ];
        for (word, value) in reals {
            assert_eq!(parse_real(word.as_bytes()), value, "{word}");
        }
    }
}
