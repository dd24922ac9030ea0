//! Reading inputs, and writing outputs whole or not at all.

use super::Failure;
use crate::runtime::io::explain;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// More than any stage accepts, so that an endless device is refused like any file that is too large.
const READ_LIMIT: u64 = 64 << 20;

pub fn failure(what: &str, error: &io::Error) -> Failure {
    Failure::Usage(format!("{what}. {}", explain(error)))
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    read_bytes(path).map_err(|error| failure(&format!("не удалось прочитать «{}»", path.display()), &error))
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // Windows would only say that access is denied.
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let mut bytes = Vec::new();
    if File::open(path)?.take(READ_LIMIT + 1).read_to_end(&mut bytes)? as u64 > READ_LIMIT {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// Refuses an output that would replace one of the inputs, or any other program.
pub fn protect_sources<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    let is_program = existing.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("kum"));
    if is_program || inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        let name = output.display();
        return Err(Failure::Usage(format!("результат затёр бы исходный файл «{name}». Укажите другое имя.")));
    }
    Ok(())
}

/// Whether it is something like `/dev/null` or a pipe, which is written to and never replaced.
pub fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir())
}

/// A file in the current folder with the program's name.
pub fn named_after(program: &Path, extension: &str) -> PathBuf {
    PathBuf::from(program.file_stem().unwrap_or_default()).with_added_extension(extension)
}

pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_with_mode(path, bytes, 0o777)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_with_mode(path, bytes, 0o666)
}

fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Failure> {
    let written = if is_device(path) {
        fs::write(path, bytes)
    } else if path.is_dir() {
        Err(io::ErrorKind::IsADirectory.into())
    } else {
        // Through a link, the file that it names is replaced.
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        temporary(path.parent().unwrap_or(&path), bytes, mode).and_then(|file| Ok(file.persist(&path)?))
    };
    written.map_err(|error| failure(&format!("не удалось записать «{}»", path.display()), &error))
}

/// Deleted when dropped.
pub fn temporary_executable(folder: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    temporary(folder, bytes, 0o700)
}

#[cfg_attr(not(unix), allow(unused_variables, reason = "only Unix has modes"))]
fn temporary(folder: &Path, bytes: &[u8], mode: u32) -> io::Result<TempPath> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".kumc-").suffix(std::env::consts::EXE_SUFFIX);
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    let mut file = builder.tempfile_in(folder)?;
    file.write_all(bytes)?;
    Ok(file.into_temp_path())
}
