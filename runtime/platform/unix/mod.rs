//! Linux.

mod signals;
mod stack;
mod terminal;

pub use signals::{ignore_interrupts, install_handlers};
pub use stack::run_on_stack;
pub use terminal::{key_waiting, read_key, restore_terminal};

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::ops::Range;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::LazyLock;
use std::time::SystemTime;
use tz::TimeZone;

// SAFETY: these are the C library's signatures, and every argument is allowed.
unsafe extern "C" {
    pub safe fn sin(x: f64) -> f64;
    pub safe fn cos(x: f64) -> f64;
    pub safe fn exp(x: f64) -> f64;
    pub safe fn log(x: f64) -> f64;
    pub safe fn log10(x: f64) -> f64;
    pub safe fn pow(x: f64, y: f64) -> f64;
}

/// Unbuffered, unlike `std::io::stdin`.
pub fn standard_input() -> Box<dyn Read> {
    // SAFETY: the console's reader is made once and never dropped.
    Box::new(unsafe { File::from_raw_fd(libc::STDIN_FILENO) })
}

pub fn standard_output() -> Box<dyn Write> {
    // SAFETY: the console's writer is made once and never dropped.
    Box::new(unsafe { File::from_raw_fd(libc::STDOUT_FILENO) })
}

pub fn exit(status: i32) -> ! {
    std::process::exit(status)
}

/// Whether the terminal on stderr understands colour codes.
pub fn enable_colour() -> bool {
    std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Has the system kill the program once it has computed for so long.
pub fn limit_processor_time(seconds: u64) {
    // SAFETY: the structure is plain data that outlives the call.
    unsafe { libc::setrlimit(libc::RLIMIT_CPU, &libc::rlimit { rlim_cur: seconds, rlim_max: seconds }) };
}

pub fn is_writable(path: &Path) -> bool {
    // SAFETY: the string outlives the call.
    CString::new(path.as_os_str().as_bytes()).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), libc::W_OK) } == 0)
}

/// It does without `localtime`, which would bring all of `scanf` into every executable.
pub fn milliseconds_since_midnight() -> i32 {
    const DAY: i64 = 24 * 60 * 60 * 1000;
    static ZONE: LazyLock<Option<TimeZone>> = LazyLock::new(|| {
        std::env::var("TZ").map_or_else(|_| TimeZone::local(), |name| TimeZone::from_posix_tz(&name)).ok()
    });
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as i64;
    let offset = ZONE.as_ref().and_then(|zone| zone.find_local_time_type(now / 1000).ok());
    (now + offset.map_or(0, |offset| 1000 * i64::from(offset.ut_offset()))).rem_euclid(DAY) as i32
}

/// Asks for large pages, which come several times faster, in memory that will be written whole.
#[inline]
pub fn prefer_large_pages(addresses: Range<usize>) {
    const LARGE_PAGE: usize = 2 << 20;
    let start = addresses.start.next_multiple_of(LARGE_PAGE);
    let length = addresses.end.saturating_sub(start) / LARGE_PAGE * LARGE_PAGE;
    if length > 0 {
        // SAFETY: this advice changes no contents, and may be refused.
        unsafe { libc::madvise(std::ptr::without_provenance_mut(start), length, libc::MADV_HUGEPAGE) };
    }
}

/// How many more bytes the program can touch before the system, or its container, kills it.
pub fn available_memory() -> usize {
    [system_memory(), container_memory()].into_iter().flatten().min().unwrap_or(usize::MAX)
}

fn system_memory() -> Option<usize> {
    if let Some(kibibytes) = number_in("/proc/meminfo", "MemAvailable:") {
        return Some(kibibytes << 10);
    }
    // SAFETY: the structure is plain data that the call fills in.
    let (status, system) = unsafe {
        let mut system = std::mem::zeroed();
        (libc::sysinfo(&mut system), system)
    };
    (status == 0).then(|| system.totalram as usize * system.mem_unit as usize)
}

/// Cached files count against a control group too, but the kernel gives those up.
fn container_memory() -> Option<usize> {
    let room = |folder: &str, limit: &str, used: &str| {
        let limit = number_in(&format!("{folder}/{limit}"), "")?;
        Some(limit.saturating_sub(number_in(&format!("{folder}/memory.stat"), used).unwrap_or(0)))
    };
    room("/sys/fs/cgroup", "memory.max", "anon ")
        .or_else(|| room("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "))
}

fn number_in(file: &str, label: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
