//! Stands in for the executors in the image of programs that use none.

use super::failure::refuse;
use super::lifecycle::Ending;
use super::options;

pub fn start() {
    if options::get().picture.is_some() || options::get().robotdump.is_some() {
        refuse("для --picture и --robotdump нужен исполнитель, а программа не использует ни одного");
    }
    // It is of no use here, but a mistyped name is still a mistake.
    options::read_field();
}

pub fn finish(_ending: &Ending) -> bool {
    true
}
