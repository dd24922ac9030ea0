//! Resolves names and checks types.

pub mod tree;
