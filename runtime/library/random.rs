//! Random numbers, which `--seed` makes repeatable.

use crate::runtime::exports::exports;
use crate::runtime::failure::fail_with;
use crate::runtime::global::Global;
use crate::runtime::io::number::real_to_string;
use crate::runtime::options;
use fastrand::Rng;
use std::time::UNIX_EPOCH;

exports! { kum_irand, kum_irnd, kum_rand, kum_rnd }

const BAD_RANGE: &str = "Неверный диапазон чисел";

static GENERATOR: Global<Option<Rng>> = Global::new(None);

#[inline(always)]
fn draw<R>(action: impl FnOnce(&mut Rng) -> R) -> R {
    GENERATOR.with(|generator| action(generator.get_or_insert_with(seeded)))
}

#[cold]
fn seeded() -> Rng {
    let fresh = || UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64 ^ u64::from(std::process::id()) << 40;
    Rng::with_seed(options::get().seed.unwrap_or_else(fresh))
}

#[cold]
fn fail_range(message: &str, low: &str, high: &str) -> ! {
    fail_with(message, &[format!("Нужно случайное число от {low} до {high}.")])
}

extern "C" fn kum_irand(low: i32, high: i32) -> i32 {
    if low > high {
        fail_range(BAD_RANGE, &low.to_string(), &high.to_string());
    }
    draw(|generator| generator.i32(low..=high))
}

extern "C" fn kum_irnd(high: i32) -> i32 {
    kum_irand(1, high)
}

extern "C" fn kum_rand(low: f64, high: f64) -> f64 {
    let width = high - low;
    if width < 0.0 || width.is_infinite() {
        let message = if width < 0.0 { BAD_RANGE } else { "Слишком широкий диапазон чисел" };
        fail_range(message, &real_to_string(low), &real_to_string(high));
    }
    high.min(low + width * draw(Rng::f64))
}

extern "C" fn kum_rnd(high: f64) -> f64 {
    kum_rand(0.0, high)
}
