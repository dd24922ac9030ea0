//! The parameters of a main algorithm: arguments come from the input, and results are printed.

use super::input::{comma_in_real, refuse};
use super::number::{parse_bool, parse_int, parse_real};
use super::output::{kum_write_bool, kum_write_char, kum_write_int, kum_write_real, kum_write_text, write_str};
use super::reader::Comma;
use super::streams::{PLAIN, with_reader};
use crate::runtime::abi::Type;
#[cfg(feature = "executors")]
use crate::runtime::executors::{color, complex};
use crate::runtime::exports::exports;
use crate::runtime::failure::fail_with;
use crate::runtime::table::{Element, Table};
use crate::runtime::text::{Text, TextRef};

exports! { kum_read_argument, kum_read_argument_table, kum_write_result, kum_write_result_table }

const BAD_ARGUMENT: &str = "Не все аргументы первого алгоритма введены корректно";

unsafe extern "C" fn kum_read_argument(ty: Type, place: *mut u8) {
    // SAFETY: compiled code passes room for a value of that type, with no лит in it yet.
    unsafe {
        match read(ty) {
            Element::Int(value) if ty == Type::Bool => place.write(value as u8),
            Element::Int(value) => place.cast::<i32>().write(value),
            Element::Real(value) => place.cast::<f64>().write(value),
            Element::Text(value) => place.cast::<Text>().write(value),
        }
    }
}

extern "C" fn kum_read_argument_table(table: Table) {
    for position in 0..table.count() {
        table.set(position, read(table.header().element));
    }
}

fn read(ty: Type) -> Element {
    let value = match ty {
        Type::Int | Type::Scancode => word(Comma::Separates, |word| parse_int(word).ok().map(Element::Int)),
        Type::Real => word(comma_in_real(), |word| parse_real(word).ok().map(Element::Real)),
        Type::Bool => word(Comma::Separates, |word| Some(Element::Int(parse_bool(word)?.into()))),
        Type::Text => word(Comma::Ordinary, |word| Some(Element::Text(str::from_utf8(word).ok()?.into()))),
        Type::Char => with_reader(PLAIN, |reader| {
            reader.skip_blanks();
            reader.next_char().map(|character| Element::Int(character as i32))
        }),
        #[cfg(feature = "executors")]
        Type::Color => Some(Element::Int(color::kum_read_color(PLAIN).0.cast_signed())),
        #[cfg(feature = "executors")]
        Type::Complex => Some(Element::Text(complex::kum_read_complex(PLAIN))),
        _ => fail_with(BAD_ARGUMENT, &["Аргумент такого типа ввести нельзя.".into()]),
    };
    value.unwrap_or_else(|| fail_with(BAD_ARGUMENT, &["Ввод закончился раньше, чем аргументы.".into()]))
}

/// `None` at the end of the input.
fn word(comma: Comma, parse: impl FnOnce(&[u8]) -> Option<Element>) -> Option<Element> {
    let parse = |word: &[u8]| (!word.is_empty()).then(|| parse(word).unwrap_or_else(|| refuse(BAD_ARGUMENT, word)));
    with_reader(PLAIN, |reader| reader.word(comma, parse))
}

unsafe extern "C" fn kum_write_result(ty: Type, place: *const u8, defined: u32) {
    if defined != 0 {
        // SAFETY: compiled code passes a value of that type.
        let value = unsafe {
            match ty {
                Type::Bool => Element::Int(place.read().into()),
                Type::Real => Element::Real(place.cast::<f64>().read()),
                Type::Text | Type::Complex => Element::Text(place.cast::<TextRef>().read().to_owned()),
                _ => Element::Int(place.cast::<i32>().read()),
            }
        };
        write(ty, value);
        write_str(PLAIN, "\n");
    }
}

extern "C" fn kum_write_result_table(table: Table) {
    write_dimension(table, 0, [0; 3]);
    write_str(PLAIN, "\n");
}

fn write_dimension(table: Table, dimension: usize, mut indices: [i32; 3]) {
    let header = table.header();
    if dimension == header.rank as usize {
        return table.get(table.position(indices)).into_iter().for_each(|value| write(header.element, value));
    }
    for index in header.low[dimension]..=header.high[dimension] {
        write_str(PLAIN, if index == header.low[dimension] { "{ " } else { ", " });
        indices[dimension] = index;
        write_dimension(table, dimension + 1, indices);
    }
    write_str(PLAIN, " }");
}

/// As `вывод` does, but with text in quotes.
fn write(ty: Type, value: Element) {
    let quote = match ty {
        Type::Char => "'",
        Type::Text => "\"",
        _ => "",
    };
    write_str(PLAIN, quote);
    match value {
        Element::Int(value) if ty == Type::Bool => kum_write_bool(PLAIN, value as u32),
        Element::Int(value) if ty == Type::Char => kum_write_char(PLAIN, value as u32),
        #[cfg(feature = "executors")]
        Element::Int(value) if ty == Type::Color => color::kum_write_color(PLAIN, color::Color(value.cast_unsigned())),
        #[cfg(feature = "executors")]
        Element::Text(value) if ty == Type::Complex => complex::kum_write_complex(PLAIN, value.borrow()),
        Element::Int(value) => kum_write_int(PLAIN, value, 0),
        Element::Real(value) => kum_write_real(PLAIN, value, 0, -1),
        Element::Text(value) => kum_write_text(PLAIN, value.borrow()),
    }
    write_str(PLAIN, quote);
}
