//! The images that build.rs made.

use crate::runtime::abi::Executor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    Windows,
}

macro_rules! image {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".image"))
    };
}

/// The image for a program that uses these executors; `None` if this kumc was built without that system's runtime.
pub fn embedded_image(system: System, _executors: &[Executor]) -> Option<&'static [u8]> {
    static LINUX: &[u8] = image!("linux-plain");
    static WINDOWS: &[u8] = image!("windows-plain");
    let image = match system {
        System::Linux => LINUX,
        System::Windows => WINDOWS,
    };
    (!image.is_empty()).then_some(image)
}
