//! All that depends on the operating system. Each side offers the same functions, but for
//! `leave_interrupts_to_child`, which only Windows needs.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;

use super::lifecycle::{self, Ending};
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Ends the program if Ctrl-C was pressed. Whatever waits calls this on waking.
pub fn check_interrupt() {
    if INTERRUPTED.swap(false, Ordering::Relaxed) {
        lifecycle::finish(Ending::Interrupted);
    }
}

/// Compiled code can be abandoned at any instruction, whereas the runtime may be halfway through a change.
fn is_compiled_code(address: usize) -> bool {
    let socket = super::program::socket();
    (socket.code_start..socket.code_end).contains(&address)
}
