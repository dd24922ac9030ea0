//! Finding the calls in progress, from frame pointers and the sites that inlining left behind.

use crate::runtime::abi::metadata::Site;
use crate::runtime::program;

/// The calls that led to `site`, innermost first. `frame` is that of the code which holds the site.
/// Those from line 0 are the compiler's own.
pub fn chain(site: Option<&'static Site>, mut frame: usize) -> impl Iterator<Item = &'static Site> {
    let caller = move |site: &&Site| {
        let index = site.inlined_at.or_else(|| {
            let (index, caller_frame) = call_of(frame)?;
            frame = caller_frame;
            Some(index)
        })?;
        program::metadata().sites.get(index as usize)
    };
    std::iter::successors(site, caller).skip(1).filter(|site| site.line != 0)
}

/// The site and the frame of the last call that an algorithm made before the stack overflowed.
///
/// The runtime keeps no frame pointers, so if it was running, the nearest frame of an algorithm is searched for.
pub fn innermost_call(frame_pointer: usize, stack_pointer: usize) -> Option<(u32, usize)> {
    let live = stack_pointer..program::STACK.get().1;
    let named = Some(frame_pointer).filter(|frame| live.contains(frame));
    let is_in_source = |&(site, _): &(u32, usize)| program::metadata().sites[site as usize].line != 0;
    named.into_iter().chain(live.step_by(size_of::<usize>())).filter_map(call_of).find(is_in_source)
}

/// The site of the call that made a frame, and the caller's frame; `None` unless an algorithm made it.
fn call_of(frame: usize) -> Option<(u32, usize)> {
    let (bottom, top) = program::STACK.get();
    if frame < bottom || frame.saturating_add(size_of::<[usize; 2]>()) > top {
        return None;
    }
    // SAFETY: both words lie in the stack.
    let [caller_frame, return_address] =
        unsafe { std::ptr::with_exposed_provenance::<[usize; 2]>(frame).read_unaligned() };
    let offset = i32::try_from(return_address.wrapping_sub(program::socket().entry? as usize) as isize).ok()?;
    let calls = &program::metadata().calls;
    let index = calls.binary_search_by_key(&offset, |call| call.offset).ok()?;
    (frame < caller_frame && caller_frame < top).then_some((calls[index].site, caller_frame))
}
