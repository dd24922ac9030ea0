//! The stack that compiled code runs on.

use crate::runtime::{failure, program};
use std::ptr;

/// Unmapped bytes below the stack.
pub const GUARD_BYTES: usize = 1 << 20;
const SMALLEST: usize = 1 << 20;
/// A recursion that has gone this deep is likely to go on.
const SHALLOW: usize = 2 << 20;

/// Calls `body` on a stack of up to `bytes`, whose pages cost nothing until they are touched.
pub fn run_on_stack(bytes: usize, body: extern "C" fn() -> !) -> ! {
    let mut bytes = bytes.min(address_space() / 3).next_multiple_of(SMALLEST);
    let base = loop {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
        // SAFETY: a new anonymous mapping disturbs nothing.
        match unsafe {
            libc::mmap(ptr::null_mut(), GUARD_BYTES + bytes, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0)
        } {
            libc::MAP_FAILED if bytes > SMALLEST => bytes = (bytes / 2).next_multiple_of(SMALLEST),
            libc::MAP_FAILED => failure::fail("Недостаточно памяти"),
            base => break base,
        }
    };
    let bottom = base.expose_provenance() + GUARD_BYTES;
    program::STACK.set((bottom, bottom + bytes));
    super::prefer_large_pages(bottom..bottom + bytes.saturating_sub(SHALLOW));
    // SAFETY: the mapping is ours and its top is aligned. `body` never returns, so the old stack is not needed again.
    // The undefined return address and the zero frame pointer tell debuggers where the stack ends.
    unsafe {
        libc::mprotect(base, GUARD_BYTES, libc::PROT_NONE);
        std::arch::asm!(
            "mov rsp, rax",
            "xor ebp, ebp",
            ".cfi_remember_state",
            ".cfi_undefined rip",
            "call rcx",
            "ud2",
            ".cfi_restore_state",
            in("rax") bottom + bytes,
            in("rcx") body,
            options(noreturn),
        )
    }
}

fn address_space() -> usize {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only fills in `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur as usize
    };
    limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA))
}
