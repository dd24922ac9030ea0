//! Reading single keys from a terminal.

use crate::runtime::encoding::{Decoded, Encoding};
use crate::runtime::global::Global;
use crate::runtime::keys::Key;
use crate::runtime::platform::check_interrupt;
use libc::STDIN_FILENO;

const ESCAPE: u8 = 0x1B;
/// The bytes of one key come together, so a longer gap after Escape means that key itself.
const SEQUENCE_MILLISECONDS: i32 = 30;

/// The settings to go back to, while the terminal is raw.
static SAVED: Global<Option<libc::termios>> = Global::new(None);

/// The terminal stays raw between keys, or those pressed meanwhile would be echoed.
fn make_raw() {
    // SAFETY: `termios` is plain data, which the first call fills in and the second reads.
    unsafe {
        let mut settings = std::mem::zeroed();
        if SAVED.get().is_none() && libc::tcgetattr(STDIN_FILENO, &mut settings) == 0 {
            SAVED.set(Some(settings));
            settings.c_lflag &= !(libc::ICANON | libc::ECHO);
            settings.c_cc[libc::VMIN] = 1;
            settings.c_cc[libc::VTIME] = 0;
            libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, &settings);
        }
    }
}

pub fn restore_terminal() {
    if let Some(settings) = SAVED.with(Option::take) {
        // SAFETY: the call only reads `settings`.
        unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, &settings) };
    }
}

pub fn key_waiting() -> bool {
    make_raw();
    is_ready(0)
}

/// Waits for a key; `None` if the terminal is gone.
pub fn read_key() -> Option<Key> {
    make_raw();
    loop {
        let key = match read_byte()? {
            ESCAPE if is_ready(SEQUENCE_MILLISECONDS) => named_key(&read_sequence()?),
            0x7F => Some(Key::Backspace),
            first => read_char(first).map(Key::from),
        };
        if key.is_some() {
            return key;
        }
    }
}

fn is_ready(milliseconds: i32) -> bool {
    let mut request = libc::pollfd { fd: STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the list has the one request.
    unsafe { libc::poll(&mut request, 1, milliseconds) > 0 }
}

fn read_byte() -> Option<u8> {
    loop {
        check_interrupt();
        let mut byte = 0u8;
        // SAFETY: the buffer has the one byte.
        match unsafe { libc::read(STDIN_FILENO, (&raw mut byte).cast(), 1) } {
            1 => return Some(byte),
            -1 if std::io::Error::last_os_error().kind() == std::io::ErrorKind::Interrupted => {}
            _ => return None,
        }
    }
}

fn read_char(first: u8) -> Option<char> {
    let mut bytes = vec![first];
    loop {
        match Encoding::Utf8.decode_char(&bytes) {
            Decoded::Char(character, _) => return Some(character),
            Decoded::Incomplete if is_ready(SEQUENCE_MILLISECONDS) => bytes.push(read_byte()?),
            _ => return None,
        }
    }
}

/// What follows Escape, up to the sequence's last byte.
fn read_sequence() -> Option<String> {
    let mut sequence = String::new();
    loop {
        let byte = read_byte()?;
        sequence.push(byte.into());
        let unfinished = matches!(sequence.as_str(), "[" | "O" | "[[") || (sequence.len() > 1 && byte < b'@');
        if !unfinished || !is_ready(SEQUENCE_MILLISECONDS) {
            return Some(sequence);
        }
    }
}

/// The sequences of xterm and of the Linux console. Modifiers are ignored.
fn named_key(sequence: &str) -> Option<Key> {
    let last = sequence.bytes().last()?;
    if sequence.starts_with("[[") {
        return matches!(last, b'A'..=b'E').then(|| Key::Function(last - b'A' + 1));
    }
    let number = sequence.strip_prefix(['[', 'O'])?.split([';', '~']).next()?.parse().unwrap_or(0u8);
    Some(match (last, number) {
        (b'A', _) => Key::Up,
        (b'B', _) => Key::Down,
        (b'C', _) => Key::Right,
        (b'D', _) => Key::Left,
        (b'H', _) | (b'~', 1 | 7) => Key::Home,
        (b'F', _) | (b'~', 4 | 8) => Key::End,
        (b'P'..=b'S', _) => Key::Function(last - b'P' + 1),
        (b'~', 2) => Key::Insert,
        (b'~', 3) => Key::Delete,
        (b'~', 5) => Key::PageUp,
        (b'~', 6) => Key::PageDown,
        (b'~', 11..=15) => Key::Function(number - 10),
        (b'~', 17..=21) => Key::Function(number - 11),
        (b'~', 23 | 24) => Key::Function(number - 12),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_name_their_keys() {
        let cases = [
            ("[A", Some(Key::Up)),
            ("OD", Some(Key::Left)),
            ("[1;5C", Some(Key::Right)),
            ("[3~", Some(Key::Delete)),
            ("OP", Some(Key::Function(1))),
            ("[[E", Some(Key::Function(5))),
            ("[17~", Some(Key::Function(6))),
            ("[24;2~", Some(Key::Function(12))),
            ("[99~", None),
            ("A", None),
        ];
        for (sequence, key) in cases {
            assert_eq!(named_key(sequence), key, "{sequence}");
        }
    }
}
