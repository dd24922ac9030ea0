//! What the runtime knows about the program that was linked to it.

use super::abi::layout::{CONTEXT_SYMBOL, Context, ProgramHeader};
use super::abi::metadata::{Metadata, Settings, Site};
use super::exports::{Export, List, MODULES};
use super::global::Global;
use nanoserde::DeBin;
use std::sync::OnceLock;

/// The image's section that holds its [`Socket`].
pub const SOCKET_SECTION: &str = ".kumc";

/// Where the program plugs into the image. The linker reads `exports` and fills in the rest.
#[repr(C)]
pub struct Socket {
    pub exports: List<List<Export>>,
    pub header: *const ProgramHeader,
    pub entry: Option<extern "C" fn()>,
    /// The addresses of all compiled code.
    pub code_start: usize,
    pub code_end: usize,
}

const EXPORT_LISTS: [List<Export>; MODULES.len()] = {
    let mut lists = [const { List::new(&[]) }; MODULES.len()];
    let mut index = 0;
    while index < lists.len() {
        lists[index] = List::new(MODULES[index]);
        index += 1;
    }
    lists
};

#[cfg_attr(feature = "image", unsafe(link_section = ".kumc"))]
static mut SOCKET: Socket =
    Socket { exports: List::new(&EXPORT_LISTS), header: std::ptr::null(), entry: None, code_start: 0, code_end: 0 };

pub const NO_SITE: u32 = u32::MAX;

static mut CONTEXT: Context = Context { frame: std::ptr::null(), site: NO_SITE };

/// The lowest address of the stack that compiled code runs on, and its end.
pub static STACK: Global<(usize, usize)> = Global::new((0, 0));

pub const EXPORTS: &[Export] = &[Export::new(CONTEXT_SYMBOL, (&raw const CONTEXT).cast())];

pub fn socket() -> Socket {
    // SAFETY: nothing writes it at run time. The read is volatile because the linker has replaced its initialiser.
    unsafe { (&raw const SOCKET).read_volatile() }
}

/// Where compiled code last called the runtime from.
pub fn context() -> Context {
    // SAFETY: only this thread writes it.
    unsafe { (&raw const CONTEXT).read_volatile() }
}

/// What fails from now on belongs to no line.
pub fn leave_site() {
    // SAFETY: compiled code is not running.
    unsafe { CONTEXT.site = NO_SITE };
}

/// Absent in a bare image and in unit tests.
pub fn header() -> Option<&'static ProgramHeader> {
    // SAFETY: it is null, or the linker pointed it at the program's read-only data.
    unsafe { socket().header.as_ref() }
}

/// The serialised settings and metadata.
fn serialised() -> (&'static [u8], &'static [u8]) {
    let Some(header) = header() else { return (&[], &[]) };
    let (settings, metadata) = (header.settings_bytes as usize, header.metadata_bytes as usize);
    // SAFETY: the compiler puts both right after the header.
    unsafe { std::slice::from_raw_parts(socket().header.add(1).cast(), settings + metadata) }.split_at(settings)
}

pub fn settings() -> &'static Settings {
    static SETTINGS: OnceLock<Settings> = OnceLock::new();
    SETTINGS.get_or_init(|| Settings::deserialize_bin(serialised().0).unwrap_or_default())
}

/// Decoded on first use: most runs never need it.
pub fn metadata() -> &'static Metadata {
    static METADATA: OnceLock<Metadata> = OnceLock::new();
    METADATA.get_or_init(|| Metadata::deserialize_bin(serialised().1).unwrap_or_default())
}

/// The place, with its file and line, of the runtime call in progress.
pub fn current_site() -> Option<&'static Site> {
    metadata().sites.get(context().site as usize)
}
