//! The built-in algorithms that belong to no executor.

pub mod clock;
pub mod conversions;
pub mod files;
pub mod mathematics;
pub mod random;
pub mod strings;
