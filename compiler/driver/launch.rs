//! Running an executable that exists only as bytes, and leaving no file behind.

use super::disk;
use std::io;
use std::process::Command;

/// Runs the program in place of kumc. Returns its status only where a process cannot be replaced.
pub fn hand_over(executable: &[u8], configure: impl Fn(&mut Command)) -> io::Result<i32> {
    // It returns only if the system forbids running from memory.
    #[cfg(target_os = "linux")]
    let _ = replace_process(executable, &configure);

    let path = disk::temporary_executable(&std::env::temp_dir(), executable)?;
    let mut command = Command::new(&path);
    configure(&mut command);
    #[cfg(windows)]
    crate::runtime::platform::leave_interrupts_to_child();
    let mut child = command.spawn()?;
    // Linux lets a running program be deleted, and then even a killed kumc leaves nothing.
    #[cfg(unix)]
    drop(path);
    Ok(child.wait()?.code().unwrap_or(crate::runtime::lifecycle::status::INTERRUPTED))
}

#[cfg(target_os = "linux")]
fn replace_process(executable: &[u8], configure: impl Fn(&mut Command)) -> io::Result<std::convert::Infallible> {
    use rustix::fs::{MemfdFlags, memfd_create};
    use std::io::Write;
    use std::os::{fd::AsRawFd, unix::process::CommandExt};

    let mut file = std::fs::File::from(memfd_create("kumc", MemfdFlags::CLOEXEC)?);
    file.write_all(executable)?;
    let mut command = Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
    configure(&mut command);
    Err(command.arg0("kumc").exec())
}
