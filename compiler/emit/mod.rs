//! The front end's results as text for people. The later stages print themselves, through [`crate::ir::listing`].

pub mod outline;
pub mod syntax;
pub mod tokens;
pub mod tree;
