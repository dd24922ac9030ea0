//! The operators of лит, as compiled code calls them. Positions count from 0 and are already checked, unless said.

use super::{Text, TextRef, block};
use crate::runtime::abi::layout::TextHeader;
use crate::runtime::abi::metadata::Fault;
use crate::runtime::exports::exports;
use crate::runtime::failure;
use std::ops::Range;
use std::ptr::NonNull;

exports! {
    kum_text_free, kum_text_from_char, kum_text_concat, kum_text_append, kum_text_append_char, kum_text_prepend,
    kum_text_prepend_char, kum_text_slice, kum_text_compare, kum_text_equal, kum_text_slice_equal, kum_text_set_char,
    kum_text_splice,
}

/// The least room that a growing text gets.
const SPARE: usize = 12;

unsafe extern "C" fn kum_text_free(text: NonNull<TextHeader>) {
    // SAFETY: compiled code has dropped the last reference, which never happens to a literal.
    unsafe { block::free(text) }
}

extern "C" fn kum_text_from_char(code: u32) -> Text {
    block::single(code)
}

extern "C" fn kum_text_concat(left: TextRef, right: TextRef) -> Text {
    block::joined([left.chars(), right.chars()], 0, 0)
}

extern "C" fn kum_text_append(text: Text, tail: TextRef) -> Text {
    text.appended(tail.chars())
}

extern "C" fn kum_text_append_char(mut text: Text, code: u32) -> Text {
    if text.try_append(&[code]) { text } else { append_char_to_copy(text, code) }
}

extern "C" fn kum_text_prepend(text: Text, head: TextRef) -> Text {
    text.prepended(head.chars())
}

extern "C" fn kum_text_prepend_char(mut text: Text, code: u32) -> Text {
    if text.try_prepend(&[code]) { text } else { prepend_char_to_copy(text, code) }
}

// The slow paths stand apart, so that the fast ones need no frame.

#[inline(never)]
fn append_to_copy(text: Text, tail: &[u32]) -> Text {
    grown_at_end(text, tail)
}

#[inline(never)]
extern "C" fn append_char_to_copy(text: Text, code: u32) -> Text {
    grown_at_end(text, &[code])
}

#[inline(never)]
fn prepend_to_copy(text: Text, head: &[u32]) -> Text {
    grown_at_start(text, head)
}

#[inline(never)]
extern "C" fn prepend_char_to_copy(text: Text, code: u32) -> Text {
    grown_at_start(text, &[code])
}

/// A text that outgrew its block doubles, and keeps the room at its other end. A shared one gets only a little:
/// its copy may never grow again.
#[inline(always)]
fn grown_at_end(mut text: Text, tail: &[u32]) -> Text {
    let (before, after) = text.room().map_or((0, 0), |(before, _)| (before, text.chars().len()));
    block::joined([text.chars(), tail], before, after + SPARE)
}

#[inline(always)]
fn grown_at_start(mut text: Text, head: &[u32]) -> Text {
    let (before, after) = text.room().map_or((0, 0), |(_, after)| (text.chars().len(), after));
    block::joined([head, text.chars()], before + SPARE, after)
}

extern "C" fn kum_text_slice(text: TextRef, start: u32, count: u32) -> Text {
    Text::from_chars(slice(text, start, count))
}

#[inline(always)]
fn slice<'a>(text: TextRef<'a>, start: u32, count: u32) -> &'a [u32] {
    text.chars().get(start as usize..start as usize + count as usize).unwrap_or_default()
}

extern "C" fn kum_text_compare(left: TextRef, right: TextRef) -> i32 {
    left.chars().cmp(right.chars()) as i32
}

extern "C" fn kum_text_equal(left: TextRef, right: TextRef) -> u32 {
    equal(left.chars(), right.chars()).into()
}

extern "C" fn kum_text_slice_equal(text: TextRef, start: u32, count: u32, other: TextRef) -> u32 {
    equal(slice(text, start, count), other.chars()).into()
}

/// Most unequal texts differ early, sooner than a call of `memcmp` pays.
#[inline(always)]
pub fn equal(left: &[u32], right: &[u32]) -> bool {
    match left.len() {
        length if length != right.len() => false,
        ..=16 => left.iter().zip(right).all(|(left, right)| left == right),
        _ => left == right,
    }
}

extern "C" fn kum_text_set_char(mut text: Text, position: u32, code: u32) -> Text {
    match text.chars_mut().and_then(|chars| chars.get_mut(position as usize)) {
        Some(place) => *place = code,
        None => return set_char_in_copy(text, position as usize, code),
    }
    text
}

#[inline(never)]
fn set_char_in_copy(text: Text, position: usize, code: u32) -> Text {
    block::joined([&text.chars()[..position], &[code], &text.chars()[position + 1..]], 0, 0)
}

/// `s[first:last] := new`, counting from 1 and not yet checked. The first rule that matches decides.
extern "C" fn kum_text_splice(mut text: Text, first: i32, last: i32, new: TextRef) -> Text {
    let length = text.chars().len() as i32;
    let fail = |fault, bound: i32| -> ! { failure::fail_check(fault, [bound.into(), length.into(), 0]) };
    let replaced = match () {
        _ if first == 0 && last < 0 => 0..0,
        _ if first > length => fail(Fault::SliceLeft, first),
        _ if first >= 1 && last < first => first..first,
        _ if last < 1 || last > length => fail(Fault::SliceRight, last),
        _ if first < 1 => fail(Fault::SliceLeft, first),
        _ => first - 1..last,
    };
    text.replace(replaced.start as usize..replaced.end as usize, new.chars());
    text
}

impl Text {
    /// `tail` may be the text's own characters.
    #[inline(always)]
    pub fn appended(mut self, tail: &[u32]) -> Text {
        if self.try_append(tail) { self } else { append_to_copy(self, tail) }
    }

    /// `head` may be the text's own characters.
    #[inline(always)]
    pub fn prepended(mut self, head: &[u32]) -> Text {
        if self.try_prepend(head) { self } else { prepend_to_copy(self, head) }
    }

    /// Puts `new`, which may be the text's own characters, in place of those in `range`.
    pub fn replace(&mut self, range: Range<usize>, new: &[u32]) {
        if std::ptr::eq(self.chars(), new) || !self.try_replace(range.clone(), new) {
            let spare = self.room().map_or(0, |_| self.chars().len() / 2);
            *self = block::joined([&self.chars()[..range.start], new, &self.chars()[range.end..]], spare, spare);
        }
    }
}
