//! The executors. They work with no window and no delay; what they did is shown when the program ends.

pub mod aquarius;
pub mod color;
pub mod complex;
mod environment;
pub mod grasshopper;
mod journal;
pub mod keyboard;
pub mod painter;
mod picture;
pub mod plane;
mod records;
mod results;
pub mod robot;
mod saving;

#[cfg(feature = "frontend")]
pub use environment::check as check_environment;
pub use results::save as finish;

use super::abi::Executor;
use super::failure::refuse;
use super::{options, program};
use environment::Environment;

/// Loads the environment, and gets ready for what the options ask.
pub fn start() {
    results::prepare();
    let environment = given_environment();
    if (uses(Executor::Robot) || options::get().robotdump.is_some())
        && !matches!(environment, Some(Environment::Robot(_)))
    {
        robot::load(robot::Field::default());
    }
    match environment {
        Some(Environment::Robot(field)) => robot::load(field),
        Some(Environment::Grasshopper(line)) => grasshopper::load(line),
        Some(Environment::Aquarius(vessels)) => aquarius::load(vessels),
        None => {}
    }
}

fn uses(executor: Executor) -> bool {
    program::settings().executors.contains(&executor)
}

/// The one that `--field` names, or else the one built into the executable.
fn given_environment() -> Option<Environment> {
    let settings = program::settings();
    let Some((path, bytes)) = options::read_field() else {
        return Environment::read(settings.field.as_ref()?, &settings.executors).ok();
    };
    Some(Environment::read(&bytes, &settings.executors).unwrap_or_else(|bad| refuse(&bad.describe(path))))
}
