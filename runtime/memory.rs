//! The heap, with a budget: a system that overcommits memory would kill the program rather than refuse it.

use super::global::Global;
use super::{failure, platform};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::NonNull;

const ALIGNMENT: usize = 16;
/// How much the heap may grow before the system is asked again what is left.
const CHECK_INTERVAL: usize = 64 << 20;

struct Budget {
    used: usize,
    /// Up to here, growth needs no check.
    granted: usize,
    limit: usize,
}

static BUDGET: Global<Budget> = Global::new(Budget { used: 0, granted: CHECK_INTERVAL, limit: usize::MAX });
/// Address space kept back, so that there is room to report its running out.
static RESERVE: Global<Vec<u8>> = Global::new(Vec::new());

/// A block aligned to 16 bytes, or `None` if there is not so much memory.
#[inline]
pub fn try_allocate(bytes: usize) -> Option<NonNull<u8>> {
    sized_block(bytes, System::alloc)
}

/// As [`try_allocate`], but zeroed. Pages of a large block take no memory until they are written.
pub fn try_allocate_zeroed(bytes: usize) -> Option<NonNull<u8>> {
    sized_block(bytes, System::alloc_zeroed)
}

#[inline]
fn sized_block(bytes: usize, obtain: unsafe fn(&System, Layout) -> *mut u8) -> Option<NonNull<u8>> {
    let layout = Layout::from_size_align(bytes.checked_add(ALIGNMENT)?, ALIGNMENT).ok()?;
    // SAFETY: the size is not zero, and the block begins with room for it.
    unsafe {
        let block = charged(layout.size(), || obtain(&System, layout))?;
        block.cast().write(layout.size());
        Some(block.add(ALIGNMENT))
    }
}

/// As [`try_allocate`], but ends the program if there is not so much memory.
#[inline]
pub fn allocate(bytes: usize) -> NonNull<u8> {
    try_allocate(bytes).unwrap_or_else(|| exhausted(bytes))
}

/// # Safety
/// `block` came from [`allocate`], [`try_allocate`] or [`try_allocate_zeroed`], and is not used again.
#[inline]
pub unsafe fn free(block: NonNull<u8>) {
    // SAFETY: `sized_block` left the size before the block.
    unsafe {
        let block = block.sub(ALIGNMENT);
        Heap.dealloc(block.as_ptr(), Layout::from_size_align_unchecked(block.cast().read(), ALIGNMENT));
    }
}

/// Caps the heap.
pub fn set_limit(bytes: usize) {
    BUDGET.with(|budget| (budget.limit, budget.granted) = (bytes, budget.granted.min(bytes)));
}

pub fn reserve_for_report(bytes: usize) {
    RESERVE.with(|reserve| reserve.try_reserve_exact(bytes).unwrap_or_default());
}

/// Lets the failure report and the pictures be written, however the program ended.
pub fn release_reserve() {
    BUDGET.with(|budget| budget.granted = usize::MAX);
    RESERVE.set(Vec::new());
}

#[inline(always)]
fn charged(bytes: usize, obtain: impl FnOnce() -> *mut u8) -> Option<NonNull<u8>> {
    if BUDGET.with(|budget| budget.used.saturating_add(bytes) > budget.granted) {
        grant(bytes)?;
    }
    let block = NonNull::new(obtain())?;
    BUDGET.with(|budget| budget.used += bytes);
    Some(block)
}

#[cold]
fn grant(bytes: usize) -> Option<()> {
    let (wanted, limit) = BUDGET.with(|budget| (budget.used.saturating_add(bytes), budget.limit));
    // Asking the system allocates too.
    let before = BUDGET.with(|budget| std::mem::replace(&mut budget.granted, usize::MAX));
    let fits = wanted <= limit && bytes.saturating_add(2 * CHECK_INTERVAL) <= platform::available_memory();
    BUDGET.with(|budget| budget.granted = if fits { limit.min(wanted.saturating_add(CHECK_INTERVAL)) } else { before });
    fits.then_some(())
}

#[cold]
fn exhausted(bytes: usize) -> ! {
    let used = BUDGET.with(|budget| budget.used);
    release_reserve();
    let detail = format!("Программа заняла {} МБ и просит ещё {} МБ.", used >> 20, bytes.div_ceil(1 << 20));
    failure::fail_with("Недостаточно памяти", &[detail])
}

/// The allocator of an executable: whatever runs out of memory ends the program with a failure report.
pub struct Heap;

// SAFETY: every block comes from `System` and returns to it.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        charged(layout.size(), || unsafe { System.alloc(layout) }).unwrap_or_else(|| exhausted(layout.size())).as_ptr()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BUDGET.with(|budget| budget.used -= layout.size());
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        let moved = charged(size, || unsafe { System.realloc(block, layout, size) }).unwrap_or_else(|| exhausted(size));
        BUDGET.with(|budget| budget.used -= layout.size());
        moved.as_ptr()
    }
}
