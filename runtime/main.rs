//! The image: an executable that lacks only a program.

// Rust's own start-up would set up a stack guard that the runtime replaces anyway.
#![no_main]

#[global_allocator]
static HEAP: kumc::Heap = kumc::Heap;

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    kumc::start()
}
