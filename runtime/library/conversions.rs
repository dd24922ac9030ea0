//! Between numbers, text and character codes.

use crate::runtime::abi::Dialect;
use crate::runtime::encoding::{Decoded, Encoding};
use crate::runtime::exports::exports;
use crate::runtime::failure::fail_with;
use crate::runtime::io::number::{parse_bool, parse_int, parse_real, real_to_string};
use crate::runtime::program;
use crate::runtime::text::{Text, TextRef, to_char};

exports! {
    kum_int_to_text, kum_real_to_text, kum_text_to_int, kum_text_to_real, kum_text_to_int_or, kum_text_to_real_or,
    kum_text_to_bool_or, kum_code, kum_char, kum_unicode_char,
}

extern "C" fn kum_int_to_text(value: i32) -> Text {
    match value {
        0..10 => Text::from_char(u32::from(b'0') + value as u32),
        _ => many_digits(value),
    }
}

#[inline(never)]
fn many_digits(value: i32) -> Text {
    itoa::Buffer::new().format(value).into()
}

extern "C" fn kum_real_to_text(value: f64) -> Text {
    real_to_string(value).as_str().into()
}

/// Gives `parse` the text as UTF-8, with no allocation if it is short and ASCII.
fn parsed<R>(text: TextRef, parse: impl FnOnce(&[u8]) -> R) -> R {
    let mut buffer = [0; 32];
    match buffer.get_mut(..text.chars().len()) {
        Some(bytes) if text.chars().iter().all(|&code| code < 0x80) => {
            bytes.iter_mut().zip(text.chars()).for_each(|(byte, &code)| *byte = code as u8);
            parse(bytes)
        }
        _ => parse(text.to_string().as_bytes()),
    }
}

extern "C" fn kum_text_to_int(text: TextRef, success: &mut u8) -> i32 {
    let value = parsed(text, parse_int);
    *success = value.is_ok().into();
    value.unwrap_or(0)
}

extern "C" fn kum_text_to_real(text: TextRef, success: &mut u8) -> f64 {
    let value = parsed(text, parse_real);
    *success = value.is_ok().into();
    value.unwrap_or(0.0)
}

extern "C" fn kum_text_to_int_or(text: TextRef, default: i32) -> i32 {
    parsed(text, parse_int).unwrap_or(default)
}

extern "C" fn kum_text_to_real_or(text: TextRef, default: f64) -> f64 {
    parsed(text, parse_real).unwrap_or(default)
}

extern "C" fn kum_text_to_bool_or(text: TextRef, default: u32) -> u32 {
    parsed(text, parse_bool).map_or(default, u32::from)
}

/// The table of `код` and `символ`, and the failure for a character outside it.
fn code_page() -> (Encoding, &'static str) {
    match program::settings().dialect {
        Dialect::Kumir1 => (Encoding::Koi8r, "Символ вне таблицы КОИ8"),
        Dialect::Kumir2 => (Encoding::Cp1251, "Символ вне кодировки CP-1251"),
    }
}

extern "C" fn kum_code(character: u32) -> i32 {
    if character < 0x80 { character as i32 } else { upper_code(to_char(character)) }
}

#[inline(never)]
fn upper_code(character: char) -> i32 {
    let (encoding, message) = code_page();
    match encoding.encode_char(character, &mut [0; 4]) {
        Some(&[code]) => code.into(),
        _ => fail_with(message, &[format!("Это символ «{character}». Код любого символа даёт функция юникод.")]),
    }
}

extern "C" fn kum_char(code: i32) -> u32 {
    match u8::try_from(code)
        .map(|code| if code.is_ascii() { Decoded::Char(code.into(), 1) } else { code_page().0.decode_char(&[code]) })
    {
        Ok(Decoded::Char(character, _)) => character.into(),
        _ => fail_code("Код вне диапазона [0..255]", code),
    }
}

extern "C" fn kum_unicode_char(code: i32) -> u32 {
    u16::try_from(code).unwrap_or_else(|_| fail_code("Код вне диапазона [0..65535]", code)).into()
}

#[cold]
fn fail_code(message: &str, code: i32) -> ! {
    fail_with(message, &[format!("Код равен {code}.")])
}
