//! Programs on a terminal: prompts, raw keys, Ctrl-C, and leaving it as it was.
#![cfg(target_os = "linux")]

mod support;

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::ptr;
use std::time::{Duration, Instant};
use support::Folder;

struct Session {
    keyboard_and_screen: File,
    terminal: File,
    child: Child,
    _folder: Folder,
}

impl Session {
    fn start(statements: &str) -> Self {
        let folder = Folder::with_program(&format!("алг\nнач\n{statements}\nкон\n"));
        let mut command = folder.build(&[]);
        let (mut outer, mut inner) = (0, 0);
        // SAFETY: the two new descriptors get one owner each, and the calls after the fork are async-signal-safe.
        let (keyboard_and_screen, terminal) = unsafe {
            assert_eq!(libc::openpty(&mut outer, &mut inner, ptr::null_mut(), ptr::null(), ptr::null()), 0);
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::setsid();
                libc::ioctl(libc::STDIN_FILENO, libc::TIOCSCTTY, 0);
                Ok(())
            });
            (File::from_raw_fd(outer), File::from_raw_fd(inner))
        };
        let stream = || terminal.try_clone().expect("another descriptor");
        let child = command.stdin(stream()).stdout(stream()).stderr(stream()).spawn().expect("it starts");
        Self { keyboard_and_screen, terminal, child, _folder: folder }
    }

    #[track_caller]
    fn expect(&mut self, text: &str) {
        let mut shown = vec![0; text.len()];
        for byte in shown.chunks_mut(1) {
            let mut request =
                libc::pollfd { fd: self.keyboard_and_screen.as_raw_fd(), events: libc::POLLIN, revents: 0 };
            // SAFETY: the list has the one request.
            assert_eq!(unsafe { libc::poll(&mut request, 1, 20_000) }, 1, "{text} did not appear");
            self.keyboard_and_screen.read_exact(byte).expect("the terminal is open");
        }
        assert_eq!(String::from_utf8_lossy(&shown), text);
    }

    fn press(&mut self, keys: &str) {
        self.keyboard_and_screen.write_all(keys.as_bytes()).expect("the terminal is open");
    }

    fn echoes(&self) -> bool {
        // SAFETY: `termios` is plain data, which the call fills in.
        unsafe {
            let mut settings = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.terminal.as_raw_fd(), &mut settings), 0);
            settings.c_lflag & libc::ECHO != 0
        }
    }

    fn wait_for_echo(&self, wanted: bool) {
        let start = Instant::now();
        while self.echoes() != wanted {
            assert!(start.elapsed() < Duration::from_secs(20), "the terminal's mode did not change");
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    #[track_caller]
    fn ends_with(mut self, status: i32) {
        assert_eq!(self.child.wait().expect("it ends").code(), Some(status));
        assert!(self.echoes());
    }
}

#[test]
fn keys_are_read_raw_and_lines_are_echoed() {
    let mut session = Session::start("цел n\nнц 3 раз\nвывод клав, \";\"\nкц\nввод n\nвывод 2 * n");
    session.wait_for_echo(false);
    session.press("я\x1b[A\r");
    session.expect("1103;16777235;16777220;");
    session.wait_for_echo(true);
    session.press("21\r");
    session.expect("21\r\n42");
    session.ends_with(0);
}

#[test]
fn pause_waits_for_enter() {
    let mut session = Session::start("вывод 1\nпауза\nвывод 2");
    session.expect("1\r\nПауза. Нажмите Enter, чтобы продолжить.\r\n");
    session.wait_for_echo(false);
    session.press("x\r");
    session.expect("2");
    session.ends_with(0);
}

#[test]
fn ctrl_c_restores_the_terminal() {
    let mut session = Session::start("вывод клав");
    session.wait_for_echo(false);
    session.press("\x03");
    session.ends_with(130);
}

#[test]
fn a_failure_restores_the_terminal_and_starts_a_new_line() {
    let mut session = Session::start("вывод клав\nутв нет");
    session.wait_for_echo(false);
    session.press("a");
    session.expect("97\r\nОШИБКА ВЫПОЛНЕНИЯ В СТРОКЕ 4");
    session.ends_with(120);
}
