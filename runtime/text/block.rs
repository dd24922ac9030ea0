//! The memory of texts: free lists for short ones, shared single characters, and room to grow at both ends.

use super::Text;
use crate::runtime::abi::layout::{LITERAL_REFERENCES, TextHeader};
use crate::runtime::global::Global;
use crate::runtime::{failure, memory};
use std::ops::Range;
use std::ptr::{self, NonNull};

const HEADER: usize = size_of::<TextHeader>();
const CHAR: usize = size_of::<u32>();
const MAX_LENGTH: usize = i32::MAX as usize;

/// Short texts come in sizes that are multiples of this.
const STEP: usize = 32;
const LARGEST_POOLED: usize = 512;
const CHUNK: usize = 32 << 10;

struct FreeBlock {
    next: *mut FreeBlock,
}

/// A free list for each size.
static POOL: Global<[*mut FreeBlock; LARGEST_POOLED / STEP + 1]> = Global::new([ptr::null_mut(); _]);

#[repr(C)]
struct Shared {
    header: TextHeader,
    code: u32,
}

/// Latin, Greek and Cyrillic.
const SHARED_CODES: usize = 0x500;

/// A text for each character, then the empty text. Each is filled in on first use, which keeps them out of the file.
static SHARED: Global<[Shared; SHARED_CODES + 1]> = Global::new(
    [const { Shared { header: TextHeader { references: 0, length: 0, capacity: 0, start: 0 }, code: 0 } }; _],
);

#[inline(always)]
pub fn empty() -> Text {
    shared(SHARED_CODES, 0)
}

#[inline(always)]
pub fn single(code: u32) -> Text {
    if (code as usize) < SHARED_CODES { shared(code as usize, 1) } else { joined([&[code]], 0, 0) }
}

#[inline(always)]
fn shared(index: usize, length: u32) -> Text {
    SHARED.with(|texts| {
        let text = &mut texts[index];
        if text.header.references == 0 {
            text.header = TextHeader { references: LITERAL_REFERENCES, length, capacity: length, start: HEADER as u64 };
            text.code = index as u32;
        }
        text.header.references += 1;
        Text(NonNull::from(text).cast())
    })
}

/// A new text of the parts in turn, with room for at least so many more characters before and after them.
#[inline(always)]
pub fn joined<const N: usize>(parts: [&[u32]; N], before: usize, after: usize) -> Text {
    let length = parts.iter().map(|part| part.len()).sum::<usize>();
    if length > MAX_LENGTH {
        too_long(length);
    }
    let after = after.min(MAX_LENGTH - length);
    let before = before.min(MAX_LENGTH - length - after);
    let bytes = (HEADER + CHAR * (before + length + after)).next_multiple_of(STEP);
    let block = if bytes <= LARGEST_POOLED { take(bytes) } else { memory::allocate(bytes) };
    let start = HEADER + CHAR * before;
    let capacity = ((bytes - HEADER) / CHAR) as u32;
    // SAFETY: the block is new, and holds the header, the room before, and all the parts.
    unsafe {
        block.cast().write(TextHeader { references: 1, length: length as u32, capacity, start: start as u64 });
        let mut next = block.add(start).cast::<u32>().as_ptr();
        for part in parts {
            copy(part, next);
            next = next.add(part.len());
        }
    }
    Text(block.cast())
}

#[cold]
fn too_long(length: usize) -> ! {
    failure::fail_with(
        "Слишком длинная строка",
        &[format!("В строке было бы символов: {length}, а предел — {MAX_LENGTH}.")],
    )
}

/// # Safety
/// The text came from [`joined`] and has no references left.
#[inline(always)]
pub unsafe fn free(text: NonNull<TextHeader>) {
    // SAFETY: the block is ours again, and its capacity gives back the size it was made with.
    unsafe {
        let bytes = HEADER + CHAR * text.as_ref().capacity as usize;
        if bytes <= LARGEST_POOLED { give(text.cast(), bytes) } else { memory::free(text.cast()) }
    }
}

#[inline(always)]
fn take(bytes: usize) -> NonNull<u8> {
    let recycled = POOL.with(|lists| {
        let block = NonNull::new(lists[bytes / STEP])?;
        // SAFETY: the lists hold only free blocks.
        lists[bytes / STEP] = unsafe { block.as_ref().next };
        Some(block.cast())
    });
    recycled.unwrap_or_else(|| take_from_new_chunk(bytes))
}

#[cold]
fn take_from_new_chunk(bytes: usize) -> NonNull<u8> {
    let chunk = memory::allocate(CHUNK);
    for index in (1..CHUNK / bytes).rev() {
        // SAFETY: each block lies in the chunk, and nothing else has it.
        unsafe { give(chunk.add(index * bytes).cast(), bytes) };
    }
    chunk
}

/// # Safety
/// The block has this size and is not in use.
#[inline(always)]
unsafe fn give(block: NonNull<FreeBlock>, bytes: usize) {
    POOL.with(|lists| {
        // SAFETY: the caller gave the block up.
        unsafe { block.write(FreeBlock { next: lists[bytes / STEP] }) };
        lists[bytes / STEP] = block.as_ptr();
    });
}

/// Copies a few characters as two overlapping runs, which is quicker than calling `memcpy`.
///
/// # Safety
/// `target` has room for `source` and does not overlap it.
#[inline(always)]
unsafe fn copy(source: &[u32], target: *mut u32) {
    let (count, source) = (source.len(), source.as_ptr());
    // SAFETY: each run is no longer than `count`.
    unsafe {
        let both_ends = |run: usize| {
            ptr::copy_nonoverlapping(source, target, run);
            ptr::copy_nonoverlapping(source.add(count - run), target.add(count - run), run);
        };
        match count {
            0 => {}
            1 => target.write(source.read()),
            2..4 => both_ends(2),
            4..8 => both_ends(4),
            8..=16 => both_ends(8),
            _ => ptr::copy_nonoverlapping(source, target, count),
        }
    }
}

impl Text {
    #[inline(always)]
    fn sole_header(&mut self) -> Option<&mut TextHeader> {
        // SAFETY: the text is live, and with one reference nobody else can reach the header.
        unsafe { if (*self.0.as_ptr()).references == 1 { Some(self.0.as_mut()) } else { None } }
    }

    /// The characters, unless they are shared.
    #[inline(always)]
    pub fn chars_mut(&mut self) -> Option<&mut [u32]> {
        let &mut TextHeader { start, length, .. } = self.sole_header()?;
        // SAFETY: as in `chars`, and there is no other owner.
        Some(unsafe {
            std::slice::from_raw_parts_mut(self.0.as_ptr().byte_add(start as usize).cast(), length as usize)
        })
    }

    /// How many characters fit before and after the text, unless it is shared.
    #[inline(always)]
    pub(super) fn room(&mut self) -> Option<(usize, usize)> {
        let header = self.sole_header()?;
        let before = (header.start as usize - HEADER) / CHAR;
        Some((before, (header.capacity as usize).min(MAX_LENGTH) - before - header.length as usize))
    }

    /// Appends in place if it can. `tail` may be this text's own characters.
    #[inline(always)]
    pub(super) fn try_append(&mut self, tail: &[u32]) -> bool {
        let fits = self.room().is_some_and(|(_, after)| tail.len() <= after);
        if fits {
            let header = self.0.as_ptr();
            // SAFETY: the room after the text is ours alone.
            unsafe {
                copy(tail, header.byte_add((*header).start as usize).cast::<u32>().add((*header).length as usize));
                (*header).length += tail.len() as u32;
            }
        }
        fits
    }

    /// Appends as many of `chars` as fit in place.
    #[inline(always)]
    pub(super) fn fill_room(&mut self, chars: impl Iterator<Item = u32>) {
        let (_, after) = self.room().unwrap_or_default();
        let header = self.0.as_ptr();
        // SAFETY: the room after the text is ours alone.
        unsafe {
            let first = header.byte_add((*header).start as usize).cast::<u32>();
            let mut length = (*header).length;
            for code in chars.take(after) {
                first.add(length as usize).write(code);
                length += 1;
            }
            (*header).length = length;
        }
    }

    /// Replaces `range` in place if it can, moving the shorter side. `new` must not be this text's own characters.
    pub(super) fn try_replace(&mut self, range: Range<usize>, new: &[u32]) -> bool {
        let Some((before, after)) = self.room() else { return false };
        let tail = self.chars()[range.end..].len();
        let growth = new.len() as isize - range.len() as isize;
        let moves_head = growth <= before as isize && (range.start < tail || growth > after as isize);
        if !moves_head && growth > after as isize {
            return false;
        }
        let header = self.0.as_ptr();
        // SAFETY: the range lies in the text, and the side that moves has room to.
        unsafe {
            let mut first = header.byte_add((*header).start as usize).cast::<u32>();
            if growth != 0 && moves_head {
                ptr::copy(first, first.offset(-growth), range.start);
                first = first.offset(-growth);
            } else if growth != 0 {
                ptr::copy(first.add(range.end), first.add(range.end).offset(growth), tail);
            }
            copy(new, first.add(range.start));
            (*header).start = first.byte_offset_from_unsigned(header) as u64;
            (*header).length = (*header).length.wrapping_add_signed(growth as i32);
        }
        true
    }

    /// Prepends in place if it can. `head` may be this text's own characters.
    #[inline(always)]
    pub(super) fn try_prepend(&mut self, head: &[u32]) -> bool {
        let fits = self.room().is_some_and(|(before, _)| head.len() <= before);
        if fits {
            let header = self.0.as_ptr();
            // SAFETY: the room before the text is ours alone.
            unsafe {
                (*header).start -= size_of_val(head) as u64;
                (*header).length += head.len() as u32;
                copy(head, header.byte_add((*header).start as usize).cast());
            }
        }
        fits
    }
}
