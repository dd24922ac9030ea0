//! What every executable carries: tables, text, input and output, failures and executors.

pub mod abi;
