//! What every executable carries: tables, text, input and output, failures and executors.

pub mod abi;
pub mod encoding;
pub mod exports;
pub mod failure;
pub mod global;
pub mod memory;
pub mod platform;
pub mod program;
pub mod table;
pub mod text;
