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
pub fn embedded_image(system: System, executors: &[Executor]) -> Option<&'static [u8]> {
    static LINUX: [&[u8]; 2] = [image!("linux-plain"), image!("linux-executors")];
    static WINDOWS: [&[u8]; 2] = [image!("windows-plain"), image!("windows-executors")];
    let [plain, full] = match system {
        System::Linux => LINUX,
        System::Windows => WINDOWS,
    };
    let image = if executors.is_empty() { plain } else { full };
    (!image.is_empty()).then_some(image)
}
