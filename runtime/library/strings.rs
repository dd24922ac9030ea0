//! Строки: the commands of Кумир 2 and the functions of Кумир 1.x. Positions count from 1.

use crate::runtime::exports::exports;
use crate::runtime::failure::fail_with;
use crate::runtime::text::{Text, TextRef, equal};
use std::ops::Range;

exports! {
    kum_upper_case, kum_lower_case, kum_position, kum_position_after, kum_insert, kum_delete, kum_replace, kum_find,
    kum_find_after, kum_inserted, kum_deleted, kum_replaced,
}

/// Each run of small letters, with its first capital.
const ALPHABETS: [(char, char, char); 3] = [('a', 'z', 'A'), ('а', 'я', 'А'), ('ё', 'ё', 'Ё')];

extern "C" fn kum_upper_case(text: TextRef) -> Text {
    recased(text, |small, capital| (small, capital))
}

extern "C" fn kum_lower_case(text: TextRef) -> Text {
    recased(text, |small, capital| (capital, small))
}

/// `direction` orders the first letters of the two cases as "from, to".
fn recased(text: TextRef, direction: impl Fn(u32, u32) -> (u32, u32)) -> Text {
    let recase = |code: u32| {
        ALPHABETS.iter().find_map(|&(first, last, capital)| {
            let (from, to) = direction(first.into(), capital.into());
            code.checked_sub(from).filter(|&offset| offset <= last as u32 - first as u32).map(|offset| to + offset)
        })
    };
    Text::collect(text.chars().len(), text.chars().iter().map(|&code| recase(code).unwrap_or(code)))
}

/// The first match at `from` or later, counting from 0.
fn search(wanted: &[u32], text: &[u32], from: usize) -> Option<usize> {
    const BLOCK: usize = 16;
    let starts = text.get(from..=text.len().checked_sub(wanted.len().max(1))?);
    let first = *wanted.first()?;
    // Testing a block at once compiles to vector instructions.
    let blocks = starts?.chunks(BLOCK).enumerate().filter(|(_, block)| block.contains(&first));
    let mut candidates = blocks.flat_map(|(index, block)| (from + index * BLOCK..).zip(block));
    candidates
        .find(|&(start, &code)| code == first && equal(&text[start..start + wanted.len()], wanted))
        .map(|(start, _)| start)
}

extern "C" fn kum_position(wanted: TextRef, text: TextRef) -> i32 {
    kum_position_after(0, wanted, text)
}

extern "C" fn kum_position_after(skipped: i32, wanted: TextRef, text: TextRef) -> i32 {
    let from = usize::try_from(skipped).unwrap_or_else(|_| fail_position(skipped));
    let found = match wanted.chars() {
        [] => Some(from).filter(|&from| from <= text.chars().len()),
        wanted => search(wanted, text.chars(), from),
    };
    found.map_or(0, |index| (index as i32).saturating_add(1))
}

extern "C" fn kum_find(wanted: TextRef, text: TextRef) -> i32 {
    kum_find_after(0, wanted, text)
}

extern "C" fn kum_find_after(skipped: i32, wanted: TextRef, text: TextRef) -> i32 {
    match kum_position_after(skipped, wanted, text) {
        0 => -1,
        position => position,
    }
}

#[cold]
fn fail_position(position: i32) -> ! {
    fail_with("Индекс меньше 1", &[format!("Индекс равен {position}.")])
}

/// As many of `count` characters from `position` as the text has.
fn span(text: &Text, position: i32, count: i32) -> Range<usize> {
    if position < 1 {
        fail_position(position);
    }
    if count < 0 {
        fail_with("Количество удаляемых символов меньше 0", &[format!("Количество равно {count}.")]);
    }
    let (start, length) = (position as usize - 1, text.chars().len());
    start.min(length)..(start + count as usize).min(length)
}

extern "C" fn kum_insert(new: TextRef, text: &mut Text, position: i32) {
    text.replace(span(text, position, 0), new.chars());
}

extern "C" fn kum_delete(text: &mut Text, position: i32, count: i32) {
    text.replace(span(text, position, count), &[]);
}

extern "C" fn kum_replace(text: &mut Text, old: TextRef, new: TextRef, every: u32) {
    let (old, new) = (old.chars(), new.chars());
    let Some(first) = search(old, text.chars(), 0) else { return };
    if every == 0 {
        return text.replace(first..first + old.len(), new);
    }
    let mut result = Text::from_chars(&[]);
    let mut rest = text.chars();
    while let Some(start) = search(old, rest, 0) {
        result = result.appended(&rest[..start]).appended(new);
        rest = &rest[start + old.len()..];
    }
    *text = result.appended(rest);
}

fn edited(text: TextRef, edit: impl FnOnce(&mut Text)) -> Text {
    let mut copy = text.to_owned();
    edit(&mut copy);
    copy
}

extern "C" fn kum_inserted(new: TextRef, text: TextRef, position: i32) -> Text {
    edited(text, |text| kum_insert(new, text, position))
}

extern "C" fn kum_deleted(text: TextRef, position: i32, count: i32) -> Text {
    edited(text, |text| kum_delete(text, position, count))
}

extern "C" fn kum_replaced(text: TextRef, old: TextRef, new: TextRef, every: u32) -> Text {
    edited(text, |text| kum_replace(text, old, new, every))
}
