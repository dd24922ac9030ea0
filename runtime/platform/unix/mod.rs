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
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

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
    // SAFETY: it has no preconditions.
    unsafe { libc::_exit(status) }
}

pub fn is_writable(path: &Path) -> bool {
    // SAFETY: the string outlives the call.
    CString::new(path.as_os_str().as_bytes()).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), libc::W_OK) } == 0)
}

pub fn milliseconds_since_midnight() -> i32 {
    // SAFETY: both structures are plain data that the calls fill in.
    let (now, local) = unsafe {
        let (mut now, mut local): (libc::timespec, libc::tm) = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_REALTIME, &mut now);
        libc::localtime_r(&now.tv_sec, &mut local);
        (now, local)
    };
    ((local.tm_hour * 60 + local.tm_min) * 60 + local.tm_sec) * 1000 + (now.tv_nsec / 1_000_000) as i32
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
