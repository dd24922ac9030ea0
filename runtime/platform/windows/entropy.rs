//! Lets `kumc.exe` start under Wine 8, which lacks `bcryptprimitives.dll`.
//!
//! The standard library imports `ProcessPrng` from there to key its hash maps. Defining the function and its import
//! slot ourselves keeps the linker from asking for the DLL, and the older name of the same generator serves instead.

use windows_sys::Win32::Security::Authentication::Identity::RtlGenRandom;
use windows_sys::core::BOOL;

#[used]
#[unsafe(export_name = "__imp_ProcessPrng")]
static SLOT: unsafe extern "system" fn(*mut u8, usize) -> BOOL = fill;

#[unsafe(export_name = "ProcessPrng")]
unsafe extern "system" fn fill(buffer: *mut u8, length: usize) -> BOOL {
    // SAFETY: the caller's promise is the same.
    u32::try_from(length).is_ok_and(|length| unsafe { RtlGenRandom(buffer.cast(), length) }).into()
}
