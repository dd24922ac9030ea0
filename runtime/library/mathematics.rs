//! Powers and elementary functions, each checked to give a finite result.
//!
//! The common ones are the platform's fastest. The tangent and the inverse functions come from the `libm`
//! crate, because glibc's would add 200 KB of tables to every executable.

use crate::runtime::exports::exports;
use crate::runtime::failure::{fail_argument, fail_with};
use crate::runtime::io::number::real_to_string;
use crate::runtime::platform::{cos, exp, log, log10, pow, sin};

exports! {
    kum_int_power, kum_real_power, kum_ln, kum_lg, kum_exp, kum_sin, kum_cos, kum_tg, kum_ctg, kum_arcsin, kum_arccos,
    kum_arctg, kum_arcctg,
}

const BAD_LOGARITHM: &str = "Логарифм от не положительного числа";
const BAD_ANGLE: &str = "Неверный аргумент тригонометрической функции";
const BAD_RATIO: &str = "Неверный аргумент обратной тригонометрической функции";

extern "C" fn kum_int_power(base: i32, exponent: i32) -> i32 {
    let result = match base {
        _ if exponent >= 0 => base.checked_pow(exponent.unsigned_abs()).ok_or("Целочисленное переполнение"),
        1 | -1 => Ok(if exponent % 2 == 0 { 1 } else { base }),
        0 => Err("Деление на ноль"),
        _ => Err("Результат - не целое число"),
    };
    result.unwrap_or_else(|message| fail_power(message, &base.to_string(), &exponent.to_string()))
}

extern "C" fn kum_real_power(base: f64, exponent: f64) -> f64 {
    let result = pow(base, exponent);
    if !result.is_finite() {
        fail_power("Ошибка возведения в степень", &real_to_string(base), &real_to_string(exponent));
    }
    result
}

#[cold]
fn fail_power(message: &str, base: &str, exponent: &str) -> ! {
    fail_with(message, &[format!("Число {base} возводится в степень {exponent}.")])
}

#[inline(always)]
fn finite(result: f64, argument: f64, message: &str) -> f64 {
    if result.is_finite() { result } else { fail_argument(message, argument) }
}

extern "C" fn kum_ln(x: f64) -> f64 {
    finite(log(x), x, BAD_LOGARITHM)
}

extern "C" fn kum_lg(x: f64) -> f64 {
    finite(log10(x), x, BAD_LOGARITHM)
}

extern "C" fn kum_exp(x: f64) -> f64 {
    finite(exp(x), x, "Неверный аргумент экспоненты")
}

extern "C" fn kum_sin(x: f64) -> f64 {
    sin(x)
}

extern "C" fn kum_cos(x: f64) -> f64 {
    cos(x)
}

extern "C" fn kum_tg(x: f64) -> f64 {
    finite(libm::tan(x), x, BAD_ANGLE)
}

extern "C" fn kum_ctg(x: f64) -> f64 {
    finite(1.0 / libm::tan(x), x, BAD_ANGLE)
}

extern "C" fn kum_arcsin(x: f64) -> f64 {
    finite(libm::asin(x), x, BAD_RATIO)
}

extern "C" fn kum_arccos(x: f64) -> f64 {
    finite(libm::acos(x), x, BAD_RATIO)
}

extern "C" fn kum_arctg(x: f64) -> f64 {
    libm::atan(x)
}

extern "C" fn kum_arcctg(x: f64) -> f64 {
    libm::atan2(1.0, x)
}
