//! Робот: its commands, its sensors and the teacher's view of the field.

mod field;
mod fil;
mod panel;
mod sketch;
#[cfg(test)]
mod tests;

pub use field::Field;

use super::journal::{self, Moment, State};
use super::picture::{Panel, Timeline};
use crate::runtime::exports::exports;
use crate::runtime::failure::fail_with;
use crate::runtime::global::Global;
use field::{Cell, Side};

exports! {
    kum_robot_up, kum_robot_down, kum_robot_left, kum_robot_right, kum_robot_paint,
    kum_robot_wall_up, kum_robot_wall_down, kum_robot_wall_left, kum_robot_wall_right,
    kum_robot_free_up, kum_robot_free_down, kum_robot_free_left, kum_robot_free_right,
    kum_robot_is_painted, kum_robot_is_clean, kum_robot_radiation, kum_robot_temperature, kum_robot_real_temperature,
    kum_robot_field_size, kum_robot_position, kum_robot_cell_painted, kum_robot_cell_marked, kum_robot_cell_radiation,
    kum_robot_cell_temperature, kum_robot_cell_upper_letter, kum_robot_cell_lower_letter,
}

struct Robot {
    field: Field,
    start: usize,
    crash: Option<Side>,
    /// A record for each cell; empty unless a picture was asked for.
    trail: Vec<Visits>,
}

/// When things first happened to a cell.
#[derive(Clone, Copy, Default)]
struct Visits {
    painted: Option<Moment>,
    /// In the order of [`Side::ALL`].
    left_by: [Option<Moment>; 4],
}

impl Visits {
    fn left_by(&mut self, side: Side) -> &mut Option<Moment> {
        &mut self.left_by[(side as u8).trailing_zeros() as usize]
    }
}

static ROBOT: Global<Robot> = Global::new(Robot { field: Field::NONE, start: 0, crash: None, trail: Vec::new() });

pub fn load(field: Field) {
    let trail = if journal::is_kept() { vec![Visits::default(); field.cells.len()] } else { Vec::new() };
    ROBOT.set(Robot { start: field.robot, field, crash: None, trail });
}

pub fn dump() -> String {
    ROBOT.with(|robot| robot.field.to_fil())
}

pub fn panel(timeline: &Timeline) -> Panel {
    ROBOT.with(|robot| panel::draw(robot, timeline))
}

/// The field as text, if it fits a terminal.
pub fn sketch() -> Option<String> {
    ROBOT.with(|robot| sketch::draw(&robot.field, robot.crash))
}

impl Robot {
    #[inline(always)]
    fn step(&mut self, side: Side, command: &'static str) {
        let from = self.field.robot;
        if !self.field.try_step(side) {
            self.crash_into(side);
        }
        if !self.trail.is_empty() {
            self.record_step(from, side, command);
        }
    }

    #[cold]
    fn crash_into(&mut self, side: Side) -> ! {
        self.crash = Some(side);
        let place = match side {
            Side::Left => "слева",
            Side::Right => "справа",
            Side::Down => "снизу",
            Side::Up => "сверху",
        };
        fail_with(&format!("Робот разбился: {place} стена!"), &[format!("{}.", self.state())])
    }

    #[cold]
    fn record_step(&mut self, from: usize, side: Side, command: &'static str) {
        let moment = journal::record(command, self.state());
        self.trail[from].left_by(side).get_or_insert(moment);
    }

    #[cold]
    fn record_paint(&mut self) {
        let moment = journal::record("закрасить", self.state());
        if !self.field.cells[self.field.robot].painted {
            self.trail[self.field.robot].painted = Some(moment);
        }
    }

    fn state(&self) -> State {
        let (x, y) = self.field.coordinates(self.field.robot);
        State::Robot { x, y }
    }
}

macro_rules! directions {
    ($($side:ident $command:literal: $step:ident, $wall:ident, $free:ident;)*) => {$(
        extern "C" fn $step() {
            ROBOT.with(|robot| robot.step(Side::$side, $command));
        }

        extern "C" fn $wall() -> u32 {
            ROBOT.with(|robot| robot.field.has_wall(robot.field.robot, Side::$side)).into()
        }

        extern "C" fn $free() -> u32 {
            1 - $wall()
        }
    )*};
}

directions! {
    Up "вверх": kum_robot_up, kum_robot_wall_up, kum_robot_free_up;
    Down "вниз": kum_robot_down, kum_robot_wall_down, kum_robot_free_down;
    Left "влево": kum_robot_left, kum_robot_wall_left, kum_robot_free_left;
    Right "вправо": kum_robot_right, kum_robot_wall_right, kum_robot_free_right;
}

extern "C" fn kum_robot_paint() {
    ROBOT.with(|robot| {
        if !robot.trail.is_empty() {
            robot.record_paint();
        }
        robot.field.cells[robot.field.robot].painted = true;
    });
}

fn current_cell() -> Cell {
    ROBOT.with(|robot| robot.field.cells[robot.field.robot])
}

extern "C" fn kum_robot_is_painted() -> u32 {
    current_cell().painted.into()
}

extern "C" fn kum_robot_is_clean() -> u32 {
    (!current_cell().painted).into()
}

extern "C" fn kum_robot_radiation() -> f64 {
    current_cell().radiation
}

extern "C" fn kum_robot_temperature() -> i32 {
    current_cell().temperature as i32
}

extern "C" fn kum_robot_real_temperature() -> f64 {
    current_cell().temperature
}

extern "C" fn kum_robot_field_size(rows: &mut i32, columns: &mut i32) {
    (*rows, *columns) = ROBOT.with(|robot| (robot.field.height as i32, robot.field.width as i32));
}

extern "C" fn kum_robot_position(row: &mut i32, column: &mut i32) {
    let (x, y) = ROBOT.with(|robot| robot.field.coordinates(robot.field.robot));
    (*row, *column) = (y as i32 + 1, x as i32 + 1);
}

/// The teacher's functions take the row first, and count from 1.
fn teachers_cell(row: i32, column: i32) -> Cell {
    let from_zero = |number: i32| usize::try_from(number).ok()?.checked_sub(1);
    ROBOT.with(|Robot { field, .. }| {
        let Some(cell) = from_zero(column).zip(from_zero(row)).and_then(|(x, y)| field.cell_at(x, y)) else {
            let Field { width, height, .. } = field;
            let detail =
                format!("Указаны строка {row} и столбец {column}, а на поле строк — {height}, столбцов — {width}.");
            fail_with("Нет какой клетки!", &[detail])
        };
        field.cells[cell]
    })
}

extern "C" fn kum_robot_cell_painted(row: i32, column: i32) -> u32 {
    teachers_cell(row, column).painted.into()
}

extern "C" fn kum_robot_cell_marked(row: i32, column: i32) -> u32 {
    teachers_cell(row, column).marked.into()
}

extern "C" fn kum_robot_cell_radiation(row: i32, column: i32) -> f64 {
    teachers_cell(row, column).radiation
}

extern "C" fn kum_robot_cell_temperature(row: i32, column: i32) -> i32 {
    teachers_cell(row, column).temperature as i32
}

extern "C" fn kum_robot_cell_upper_letter(row: i32, column: i32) -> u32 {
    teachers_cell(row, column).upper.unwrap_or(' ').into()
}

extern "C" fn kum_robot_cell_lower_letter(row: i32, column: i32) -> u32 {
    teachers_cell(row, column).lower.unwrap_or(' ').into()
}
