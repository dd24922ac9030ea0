//! Ending the program with a report of what went wrong.

/// Stops the program at the current site with Кумир 2's message.
#[cold]
pub fn fail(message: &str) -> ! {
    fail_with(message, &[])
}

/// As [`fail`], with lines that show the offending values.
#[cold]
pub fn fail_with(message: &str, details: &[String]) -> ! {
    panic!("{message} {details:?}")
}

/// Stops the program as a failed check of compiled code would.
#[cold]
pub fn fail_check(fault: super::abi::metadata::Fault, operands: [i64; 3]) -> ! {
    fail(&format!("{fault:?} {operands:?}"))
}
