//! The type лит: immutable while shared, edited in place when it has one owner.

mod block;
mod operations;
#[cfg(test)]
mod tests;

pub use operations::{EXPORTS, equal};

use super::abi::layout::TextHeader;
use std::fmt::{self, Write};
use std::marker::PhantomData;
use std::ptr::NonNull;

/// One counted reference. `Option<Text>` is a variable that may be undefined.
#[repr(transparent)]
pub struct Text(NonNull<TextHeader>);

/// A borrowed лит, as an `арг` parameter is.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct TextRef<'a>(NonNull<TextHeader>, PhantomData<&'a Text>);

impl Text {
    pub fn from_chars(chars: &[u32]) -> Self {
        match *chars {
            [] => block::empty(),
            [code] => block::single(code),
            _ => block::joined([chars], 0, 0),
        }
    }

    #[inline(always)]
    pub fn from_char(code: u32) -> Self {
        block::single(code)
    }

    /// A text of at most `most` characters.
    pub fn collect(most: usize, chars: impl Iterator<Item = u32>) -> Self {
        let mut text = block::joined([], 0, most);
        text.fill_room(chars);
        text
    }

    #[inline(always)]
    pub fn borrow(&self) -> TextRef<'_> {
        TextRef(self.0, PhantomData)
    }

    #[inline(always)]
    pub fn chars(&self) -> &[u32] {
        self.borrow().chars()
    }
}

impl<'a> TextRef<'a> {
    /// The code points. `юнисимвол` can make surrogates, so they are not all `char`s.
    #[inline(always)]
    pub fn chars(self) -> &'a [u32] {
        // SAFETY: a live text holds `length` characters at `start`.
        unsafe {
            let TextHeader { start, length, .. } = *self.0.as_ptr();
            std::slice::from_raw_parts(self.0.as_ptr().byte_add(start as usize).cast(), length as usize)
        }
    }

    #[inline(always)]
    pub fn to_owned(self) -> Text {
        // SAFETY: the text is live, and no Rust reference to its header exists.
        unsafe { (*self.0.as_ptr()).references += 1 };
        Text(self.0)
    }
}

/// The character that stands for a сим in Rust strings and in output.
pub fn to_char(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::collect(text.chars().count(), text.chars().map(u32::from))
    }
}

impl Drop for Text {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this is one of the counted references, and the last of them frees the text.
        unsafe {
            (*self.0.as_ptr()).references -= 1;
            if (*self.0.as_ptr()).references == 0 {
                block::free(self.0);
            }
        }
    }
}

impl fmt::Display for TextRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.chars().iter().try_for_each(|&code| formatter.write_char(to_char(code)))
    }
}
