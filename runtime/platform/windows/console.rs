//! The console. The standard library converts between its UTF-16 and our UTF-8, and leaves pipes alone.

use super::thread::abandonable;
use crate::runtime::keys::Key;
use std::io::{self, IsTerminal, Read, Write};
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, FlushConsoleInputBuffer, GetConsoleMode, GetConsoleProcessList,
    GetConsoleWindow, GetStdHandle, INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleInputW, STD_ERROR_HANDLE,
    STD_INPUT_HANDLE, SetConsoleMode,
};

struct Input(io::Stdin);

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        abandonable(|| self.0.read(buffer))
    }
}

pub fn standard_input() -> Box<dyn Read> {
    Box::new(Input(io::stdin()))
}

pub fn standard_output() -> Box<dyn Write> {
    Box::new(io::stdout())
}

/// Whether the terminal on stderr understands colour codes, which an old console does only when asked.
pub fn enable_colour() -> bool {
    let mut mode = 0;
    // SAFETY: the calls check the handle, and write only to `mode`.
    unsafe {
        let console = GetStdHandle(STD_ERROR_HANDLE);
        GetConsoleMode(console, &mut mode) == 0
            || SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0
    }
}

/// Reading keys changes no mode here.
pub fn restore_terminal() {}

pub fn key_waiting() -> bool {
    while let Some(event) = peek_event() {
        if pressed_key(&event).is_some() {
            return true;
        }
        read_event();
    }
    false
}

/// Waits for a key; `None` if the console is gone.
pub fn read_key() -> Option<Key> {
    std::iter::from_fn(read_event).find_map(|event| pressed_key(&event))
}

fn peek_event() -> Option<INPUT_RECORD> {
    let (mut event, mut count) = (INPUT_RECORD::default(), 0);
    // SAFETY: there is room for the one event asked for.
    unsafe { PeekConsoleInputW(GetStdHandle(STD_INPUT_HANDLE), &mut event, 1, &mut count) };
    (count == 1).then_some(event)
}

fn read_event() -> Option<INPUT_RECORD> {
    let (mut event, mut count) = (INPUT_RECORD::default(), 0);
    // SAFETY: there is room for the one event asked for.
    abandonable(|| unsafe { ReadConsoleInputW(GetStdHandle(STD_INPUT_HANDLE), &mut event, 1, &mut count) });
    (count == 1).then_some(event)
}

fn pressed_key(event: &INPUT_RECORD) -> Option<Key> {
    // SAFETY: every variant of both unions is plain integers.
    let (key, unit) = unsafe { (event.Event.KeyEvent, event.Event.KeyEvent.uChar.UnicodeChar) };
    if u32::from(event.EventType) != KEY_EVENT || key.bKeyDown == 0 {
        return None;
    }
    Some(match key.wVirtualKeyCode {
        _ if unit != 0 => char::from_u32(unit.into())?.into(),
        0x21 => Key::PageUp,
        0x22 => Key::PageDown,
        0x23 => Key::End,
        0x24 => Key::Home,
        0x25 => Key::Left,
        0x26 => Key::Up,
        0x27 => Key::Right,
        0x28 => Key::Down,
        0x2D => Key::Insert,
        0x2E => Key::Delete,
        code @ 0x70..=0x7B => Key::Function((code - 0x6F) as u8),
        _ => return None,
    })
}

/// After a double click the console belongs to this process alone, and would vanish with all that it shows.
pub fn hold_window() {
    let mut processes = [0; 2];
    // SAFETY: the list has the length given.
    let is_alone = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 && !GetConsoleWindow().is_null() };
    if is_alone && io::stdin().is_terminal() && io::stdout().is_terminal() {
        // SAFETY: the call checks the handle.
        unsafe { FlushConsoleInputBuffer(GetStdHandle(STD_INPUT_HANDLE)) };
        crate::runtime::io::notify("\nНажмите любую клавишу, чтобы закрыть окно.");
        read_key();
    }
}
