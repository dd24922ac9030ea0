//! All that depends on the operating system.

pub fn available_memory() -> usize {
    usize::MAX
}
