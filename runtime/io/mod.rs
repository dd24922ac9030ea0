//! `ввод` and `вывод`. A stream is [`PLAIN`], [`CONSOLE`] or the key of a file.

mod arguments;
mod input;
pub mod number;
mod output;
mod reader;
mod streams;
mod writer;

pub use arguments::EXPORTS as ARGUMENT_EXPORTS;
pub use input::{EXPORTS as INPUT_EXPORTS, read_word};
pub use output::{EXPORTS as OUTPUT_EXPORTS, write_str};
pub use streams::*;

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;
use std::time::Duration;

pub fn input_is_terminal() -> bool {
    static ANSWER: LazyLock<bool> = LazyLock::new(|| io::stdin().is_terminal());
    *ANSWER
}

/// Tells the user something on stderr, starting on a fresh line.
pub fn notify(text: &str) {
    let start = if take_open_console_line() { "\n" } else { "" };
    // There is nowhere left to complain.
    let _ = io::stderr().write_all(format!("{start}{text}").as_bytes());
}

/// Why the system refused, as a Russian sentence.
pub fn explain(error: &io::Error) -> String {
    let reason = match error.kind() {
        ErrorKind::NotFound => "Нет такого файла или папки.",
        ErrorKind::PermissionDenied => "Нет прав доступа.",
        ErrorKind::IsADirectory => "Это папка, а не файл.",
        ErrorKind::NotADirectory => "Часть пути — не папка.",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "На диске нет места.",
        ErrorKind::FileTooLarge => "Файл слишком велик.",
        ErrorKind::ReadOnlyFilesystem => "Диск доступен только для чтения.",
        ErrorKind::InvalidFilename | ErrorKind::InvalidInput => "Недопустимое имя файла.",
        ErrorKind::OutOfMemory => "Недостаточно памяти.",
        _ => return format!("Система сообщает: {error}."),
    };
    reason.into()
}

/// Lets through the errors that only mean "not yet".
fn wait_to_retry(error: io::Error) -> io::Result<()> {
    match error.kind() {
        ErrorKind::Interrupted => {}
        ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
        _ => return Err(error),
    }
    Ok(())
}
