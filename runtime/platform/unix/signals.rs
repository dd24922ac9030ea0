//! Turning signals into orderly endings.

use super::stack::GUARD_BYTES;
use crate::runtime::platform::{INTERRUPTED, check_interrupt, is_compiled_code};
use crate::runtime::{failure, program};
use libc::{c_int, siginfo_t, ucontext_t};
use std::ptr;
use std::sync::atomic::Ordering;

type Handler = extern "C" fn(c_int, &siginfo_t, &ucontext_t);

const FAULT_STACK_BYTES: usize = 512 << 10;
/// A stack overflow is reported from here.
static mut FAULT_STACK: [u8; FAULT_STACK_BYTES] = [0; _];

const RETRY_MICROSECONDS: libc::suseconds_t = 200;

pub fn install_handlers() {
    let stack = libc::stack_t { ss_sp: (&raw mut FAULT_STACK).cast(), ss_flags: 0, ss_size: FAULT_STACK_BYTES };
    // SAFETY: nothing else uses that stack, and ignoring a signal runs no code.
    unsafe {
        libc::sigaltstack(&stack, ptr::null_mut());
        // A write then fails with an error instead.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    handle(libc::SIGSEGV, on_fault, libc::SA_ONSTACK);
    for signal in [libc::SIGINT, libc::SIGTERM] {
        if handle(signal, on_interrupt, 0) == libc::SIG_IGN {
            // SAFETY: as above. A job started in the background stays deaf to Ctrl-C.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
    }
}

/// Lets the program finish in peace. A second Ctrl-C still kills it.
pub fn ignore_interrupts() {
    INTERRUPTED.store(false, Ordering::Relaxed);
    set_timer(0);
}

/// The handler runs once; returns the one it replaces.
fn handle(signal: c_int, handler: Handler, flags: c_int) -> libc::sighandler_t {
    // SAFETY: the structures are plain data, and the handler has the signature that `SA_SIGINFO` asks for.
    unsafe {
        let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESETHAND | libc::SA_NODEFER | flags;
        libc::sigaction(signal, &action, &mut previous);
        previous.sa_sigaction
    }
}

fn register(context: &ucontext_t, name: c_int) -> usize {
    context.uc_mcontext.gregs[name as usize] as usize
}

/// Ends the program if compiled code was running, and otherwise tries again shortly.
extern "C" fn on_interrupt(_: c_int, _: &siginfo_t, context: &ucontext_t) {
    INTERRUPTED.store(true, Ordering::Relaxed);
    if is_compiled_code(register(context, libc::REG_RIP)) {
        check_interrupt();
    }
    handle(libc::SIGALRM, on_interrupt, 0);
    set_timer(RETRY_MICROSECONDS);
}

fn set_timer(microseconds: libc::suseconds_t) {
    let time = |tv_usec| libc::timeval { tv_sec: 0, tv_usec };
    let timer = libc::itimerval { it_interval: time(0), it_value: time(microseconds) };
    // SAFETY: the call only reads `timer`.
    unsafe { libc::syscall(libc::SYS_setitimer, libc::ITIMER_REAL, &timer, ptr::null_mut::<libc::itimerval>()) };
}

extern "C" fn on_fault(_: c_int, fault: &siginfo_t, context: &ucontext_t) {
    // SAFETY: this signal comes with an address.
    let address = unsafe { fault.si_addr() }.addr();
    let (bottom, _) = program::STACK.get();
    if (bottom.saturating_sub(GUARD_BYTES)..bottom).contains(&address) {
        failure::stack_overflow(register(context, libc::REG_RBP), register(context, libc::REG_RSP).max(bottom));
    }
    failure::internal(&format!("обращение по адресу {address:#x} из {:#x}", register(context, libc::REG_RIP)));
}
