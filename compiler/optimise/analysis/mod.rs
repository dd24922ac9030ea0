//! What the passes find out about a program. Nothing here changes it.

pub mod aliases;
pub mod bits;
pub mod calls;
pub mod finite;
pub mod indices;
pub mod induction;
pub mod interval;
pub mod linear;
pub mod ranges;
