//! The file behind `--field`, which belongs to Робот, Кузнечик or Водолей.

use super::aquarius::Vessels;
use super::grasshopper::NumberLine;
use super::records::{BadLine, Records};
use super::robot::Field;
use crate::runtime::abi::Executor;
use std::path::Path;

pub enum Environment {
    Robot(Field),
    Grasshopper(NumberLine),
    Aquarius(Vessels),
}

impl Environment {
    /// Reads the environment of one of a program's executors, or of any if none of them has one.
    pub fn read(bytes: &[u8], executors: &[Executor]) -> Result<Self, BadLine> {
        let candidates = [likely_owner(bytes), Executor::Robot, Executor::Grasshopper, Executor::Aquarius];
        let owner = candidates.into_iter().find(|owner| executors.contains(owner)).unwrap_or(candidates[0]);
        let records = Records::new(bytes);
        match owner {
            Executor::Grasshopper => NumberLine::read(records).map(Self::Grasshopper),
            Executor::Aquarius => Vessels::read(records).map(Self::Aquarius),
            _ => Field::read(records).map(Self::Robot),
        }
    }
}

/// Finds out, before a run, whether a program with these executors would refuse the file.
pub fn check(file: &Path, bytes: &[u8], executors: &[Executor]) -> Result<(), String> {
    Environment::read(bytes, executors).map(drop).map_err(|bad| bad.describe(file))
}

/// The three formats differ in how many values their first lines hold.
fn likely_owner(bytes: &[u8]) -> Executor {
    match Records::new(bytes).take(2).map(|record| record.values.len()).collect::<Vec<_>>()[..] {
        [3, 3] => Executor::Aquarius,
        [2, 1] => Executor::Grasshopper,
        _ => Executor::Robot,
    }
}
