//! A test run, and the limits that `kumc test` puts on it.
//!
//! The mark leaves the process as its exit status and as the last line on stderr. A program can touch neither.

use super::exports::exports;
use super::global::Global;
use super::lifecycle::{Ending, status};
use super::{files, io, memory, options, platform, program};

exports! { kum_test_requested, kum_test_finished, kum_set_mark }

pub const BEST_MARK: i32 = 10;
pub const MARK_PREFIX: &str = "Оценка: ";
pub const NO_TEST: &str = "В ПРОГРАММЕ НЕТ ТЕСТОВОГО АЛГОРИТМА";
const NO_TEST_STATUS: i32 = 125;

/// `kumc test` sets it to the time limit in whole seconds, which also turns the other limits on.
pub const LIMITS_VARIABLE: &str = "KUMC_TEST_LIMITS";
const MOST_HEAP_BYTES: usize = 512 << 20;
/// For the console and all files together.
const MOST_OUTPUT_BYTES: usize = 16 << 20;
/// What a file or a folder counts as, even if it stays empty.
pub const BYTES_PER_FILE: usize = 4096;

/// The last `@поставить оценку`, and the test's own result.
static SET_MARK: Global<i32> = Global::new(0);
static RESULT: Global<i32> = Global::new(0);
static OUTPUT_LEFT: Global<Option<usize>> = Global::new(None);

pub fn start() {
    if !options::get().test {
        return;
    }
    if !program::settings().has_test {
        io::notify(&format!("{NO_TEST}\n"));
        platform::exit(NO_TEST_STATUS);
    }
    if let Some(seconds) = time_limit() {
        files::confine();
        memory::set_limit(MOST_HEAP_BYTES);
        OUTPUT_LEFT.set(Some(MOST_OUTPUT_BYTES));
        // `kumc test` keeps the time. This only ends a program that has outlived it.
        platform::limit_processor_time(seconds.saturating_add(2));
    }
}

/// Present only under `kumc test`.
pub fn time_limit() -> Option<u64> {
    options::get().test.then(|| std::env::var(LIMITS_VARIABLE).ok()?.parse().ok())?
}

/// Ends the program, with nothing more written, if it may not write so much.
pub fn charge_output(bytes: usize) {
    let Some(left) = OUTPUT_LEFT.get() else { return };
    if bytes > left {
        io::notify(&format!("ОШИБКА ВЫПОЛНЕНИЯ: Слишком много вывода: больше {} МБ\n", MOST_OUTPUT_BYTES >> 20));
        platform::exit(status::FAILED);
    }
    OUTPUT_LEFT.set(Some(left - bytes));
}

/// Announces and returns the mark, if this is a test run that has earned one.
pub fn finish(ending: &Ending) -> Option<i32> {
    (options::get().test && matches!(ending, Ending::Completed | Ending::Stopped)).then(|| {
        let mark = SET_MARK.get().max(RESULT.get()).clamp(0, BEST_MARK);
        io::notify(&format!("{MARK_PREFIX}{mark}\n"));
        mark
    })
}

extern "C" fn kum_test_requested() -> u32 {
    options::get().test.into()
}

extern "C" fn kum_test_finished(mark: i32) {
    RESULT.set(mark);
}

extern "C" fn kum_set_mark(mark: i32) {
    SET_MARK.set(mark);
}
