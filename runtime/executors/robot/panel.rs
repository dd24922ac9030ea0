//! The picture of the field.

use super::Robot;
use super::field::{Field, Side};
use crate::runtime::executors::journal::{Moment, State};
use crate::runtime::executors::picture::svg::{ACCENT, DANGER, Escaped, FAINT, GRID, INK, Number, Pose, put};
use crate::runtime::executors::picture::{Panel, Timeline};
use std::collections::BTreeMap;

const CELL: usize = 44;
const HALF: usize = CELL / 2;
/// Room for the numbers of rows and columns.
const MARGIN: usize = 36;
/// Beyond this, arrows and measurements would be too small to read, and too many to store.
const MOST_DETAILED_CELLS: usize = 4096;

const ROBOT_SHAPE: &str = r##"<path d="M0-9v-5M-14 0v4M14 0v4" stroke="#1e3a8a" stroke-width="2.5" stroke-linecap="round"/><circle cy="-15" r="2.5" fill="#f59e0b"/><rect x="-11.5" y="-9" width="23" height="21" rx="6" fill="#2563eb" stroke="#1e3a8a" stroke-width="1.5"/><path d="M-5-1h0M5-1h0" stroke="#fff" stroke-width="6" stroke-linecap="round"/><path d="M-4 6q4 2.5 8 0" fill="none" stroke="#fff" stroke-width="1.5" stroke-linecap="round"/>"##;
const BURST_SHAPE: &str = "M0-12L3-5 10-8 6-2 12 2 5 4 7 11 0 6-6 11-5 4-12 1-6-2-9-9-3-5z";

pub fn draw(robot: &Robot, timeline: &Timeline) -> Panel {
    let field = &robot.field;
    let (width, height) = (field.width * CELL, field.height * CELL);
    let mut svg = format!(r#"<g transform="translate({MARGIN} {MARGIN})">"#);
    draw_paint(&mut svg, robot, timeline);
    draw_grid(&mut svg, field);
    draw_path(&mut svg, robot, timeline);
    draw_walls(&mut svg, field);
    let first = pose(field.coordinates(robot.start));
    let poses = timeline.states().filter_map(|(frame, state)| match *state {
        State::Robot { x, y } => Some((frame, pose((x, y)))),
        _ => None,
    });
    let last = pose(field.coordinates(field.robot));
    svg += &timeline.actor("robot", ROBOT_SHAPE, first, poses, last);
    draw_contents(&mut svg, field);
    if let Some(side) = robot.crash {
        let (dx, dy) = side.offset();
        let (x, y) = (last.x + (dx * HALF as isize) as f64, last.y + (dy * HALF as isize) as f64);
        let (wall, at_end) = (if dx == 0 { 'h' } else { 'v' }, timeline.since(timeline.last_frame()));
        let (back_x, back_y) = if dx == 0 { (HALF, 0) } else { (0, HALF) };
        put!(svg, r#"<g class="crash" transform="translate({x} {y})"{at_end}>"#);
        put!(
            svg,
            r#"<path d="M-{back_x} -{back_y}{wall}{CELL}" stroke="{DANGER}" stroke-width="6" stroke-linecap="round"/>"#
        );
        put!(svg, r##"<path d="{BURST_SHAPE}" fill="#fde047" stroke="{DANGER}" stroke-width="2"/></g>"##);
    }
    svg += "</g>";
    let note = "Поле слишком велико: стрелки, радиация и температура не показаны.";
    let notes = Vec::from_iter((field.cells.len() > MOST_DETAILED_CELLS).then(|| note.into()));
    Panel { width: (width + MARGIN + 20) as f64, height: (height + MARGIN + 20) as f64, svg, notes }
}

fn pose((x, y): (usize, usize)) -> Pose {
    Pose::at((x * CELL + HALF) as f64, (y * CELL + HALF) as f64)
}

/// Joins equal neighbours: the start, the length and the value of each run.
fn runs<T: PartialEq>(items: impl Iterator<Item = Option<T>>) -> Vec<(usize, usize, T)> {
    let mut runs: Vec<(usize, usize, T)> = Vec::new();
    for (index, item) in items.enumerate().filter_map(|(index, item)| Some((index, item?))) {
        match runs.last_mut() {
            Some((start, length, last)) if *start + *length == index && *last == item => *length += 1,
            _ => runs.push((index, 1, item)),
        }
    }
    runs
}

fn draw_paint(svg: &mut String, Robot { field, trail, .. }: &Robot, timeline: &Timeline) {
    // The key is `None` for paint that the field came with.
    let mut layers: BTreeMap<Option<usize>, String> = BTreeMap::new();
    for y in 0..field.height {
        let frame = |cell: usize| Some(timeline.frame(trail.get(cell)?.painted?));
        let row = (y * field.width..(y + 1) * field.width).map(|cell| field.cells[cell].painted.then(|| frame(cell)));
        for (x, length, frame) in runs(row) {
            put!(layers.entry(frame).or_default(), "M{} {}h{}v{CELL}h-{2}z", x * CELL, y * CELL, length * CELL);
        }
    }
    for (frame, path) in layers {
        let fill = if frame.is_some() { "#a7dcb9" } else { "#c9d1dc" };
        put!(svg, r#"<path class="paint" fill="{fill}" d="{path}"{}/>"#, timeline.since(frame.unwrap_or(0)));
    }
}

fn draw_grid(svg: &mut String, field: &Field) {
    let (width, height) = (field.width * CELL, field.height * CELL);
    // The dashes of one very wide line are all the lines across it.
    let dashes = format!(r#"stroke="{GRID}" stroke-dasharray="1 {}" stroke-dashoffset=".5""#, CELL - 1);
    put!(svg, r#"<path d="M0 {}h{width}" stroke-width="{height}" {dashes}/>"#, height / 2);
    put!(svg, r#"<path d="M{} 0v{height}" stroke-width="{width}" {dashes}/>"#, width / 2);
    put!(svg, r#"<g font-size="12" fill="{FAINT}" text-anchor="middle">"#);
    let numbered = |count: usize| (0..count).step_by(count.div_ceil(256));
    for x in numbered(field.width) {
        put!(svg, r#"<text x="{}" y="-12">{}</text>"#, x * CELL + HALF, x + 1);
    }
    for y in numbered(field.height) {
        put!(svg, r#"<text x="-18" y="{}">{}</text>"#, y * CELL + HALF + 4, y + 1);
    }
    *svg += "</g>";
}

fn draw_walls(svg: &mut String, field: &Field) {
    let (width, height) = (field.width, field.height);
    let mut path = format!("M0 0h{}v{}H0z", width * CELL, height * CELL);
    for y in 1..height {
        for (x, length, ()) in runs((0..width).map(|x| field.has_wall(y * width + x, Side::Up).then_some(()))) {
            put!(path, "M{} {}h{}", x * CELL, y * CELL, length * CELL);
        }
    }
    for x in 1..width {
        for (y, length, ()) in runs((0..height).map(|y| field.has_wall(y * width + x, Side::Left).then_some(()))) {
            put!(path, "M{} {}v{}", x * CELL, y * CELL, length * CELL);
        }
    }
    put!(
        svg,
        r#"<path class="walls" d="{path}" fill="none" stroke="{INK}" stroke-width="4" stroke-linecap="square"/>"#
    );
}

fn draw_path(svg: &mut String, Robot { field, trail, start, .. }: &Robot, timeline: &Timeline) {
    if trail.is_empty() {
        return;
    }
    let (width, height) = (field.width, field.height);
    let left_by = |cell: usize, side| *trail[cell].clone().left_by(side);
    // When the Robot first went between a cell and its neighbour, and which way.
    let crossing = |cell: usize, side: Side| -> Option<(Moment, Side)> {
        let back = side.opposite();
        let there = left_by(cell, side).map(|moment| (moment, side));
        let back = left_by(field.neighbour(cell, side)?, back).map(|moment| (moment, back));
        there.into_iter().chain(back).min_by_key(|&(moment, _)| moment)
    };
    let frame = |cell, side| Some(timeline.frame(crossing(cell, side)?.0));
    let mut layers: BTreeMap<usize, String> = BTreeMap::new();
    for y in 0..height {
        for (x, length, frame) in runs((0..width).map(|x| frame(y * width + x, Side::Right))) {
            put!(layers.entry(frame).or_default(), "M{} {}h{}", x * CELL + HALF, y * CELL + HALF, length * CELL);
        }
    }
    for x in 0..width {
        for (y, length, frame) in runs((0..height).map(|y| frame(y * width + x, Side::Down))) {
            put!(layers.entry(frame).or_default(), "M{} {}v{}", x * CELL + HALF, y * CELL + HALF, length * CELL);
        }
    }
    let detailed_cells = if trail.len() <= MOST_DETAILED_CELLS { trail.len() } else { 0 };
    for (cell, side) in (0..detailed_cells).flat_map(|cell| [(cell, Side::Right), (cell, Side::Down)]) {
        let Some((moment, way)) = crossing(cell, side) else { continue };
        let (centre, (dx, dy)) = (pose(field.coordinates(cell)), side.offset());
        let arrow = match way {
            Side::Left => "m2-4-4 4 4 4",
            Side::Right => "m-2-4 4 4-4 4",
            Side::Down => "m-4-2 4 4 4-4",
            Side::Up => "m-4 2 4-4 4 4",
        };
        let (x, y) = (centre.x + (dx * HALF as isize) as f64, centre.y + (dy * HALF as isize) as f64);
        put!(layers.entry(timeline.frame(moment)).or_default(), "M{x} {y}{arrow}");
    }
    put!(svg, r#"<g fill="none" stroke="{ACCENT}" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round">"#);
    for (frame, path) in layers {
        put!(svg, r#"<path class="path" d="{path}"{}/>"#, timeline.since(frame));
    }
    let Pose { x, y, .. } = pose(field.coordinates(*start));
    put!(svg, r##"<circle class="start" cx="{x}" cy="{y}" r="6" fill="#fff"/></g>"##);
}

/// Letters stand on the left of a cell and the mark at its lower right, as in Кумир.
fn draw_contents(svg: &mut String, field: &Field) {
    // A pale outline keeps them readable over the Robot and its path.
    let outline =
        r##"stroke="#fff" stroke-opacity=".8" stroke-width="2" stroke-linejoin="round" paint-order="stroke""##;
    put!(svg, r#"<g fill="{INK}" font-size="13" {outline}>"#);
    for (index, cell) in field.cells.iter().enumerate() {
        let (x, y) = field.coordinates(index);
        let (left, top) = (x * CELL, y * CELL);
        for (letter, baseline) in [(cell.upper, top + 15), (cell.lower, top + CELL - 5)] {
            let Some(letter) = letter.map(String::from) else { continue };
            put!(
                svg,
                r#"<text class="letter" x="{}" y="{baseline}" font-weight="700">{}</text>"#,
                left + 4,
                Escaped(&letter)
            );
        }
        if cell.marked {
            put!(svg, r#"<circle class="mark" cx="{}" cy="{}" r="4"/>"#, left + CELL - 9, top + CELL - 9);
        }
        let lower_right = left + CELL - if cell.marked { 15 } else { 3 };
        let measures = [
            (cell.temperature, "°", "#b91c1c", left + CELL - 3, top + 12),
            (cell.radiation, "☢", "#7e22ce", lower_right, top + CELL - 5),
        ];
        for (value, unit, fill, x, y) in measures {
            if value != 0.0 && field.cells.len() <= MOST_DETAILED_CELLS {
                let style = format!(r#"fill="{fill}" font-size="9" text-anchor="end""#);
                put!(svg, r#"<text x="{x}" y="{y}" {style}>{}{unit}</text>"#, Number(value));
            }
        }
    }
    *svg += "</g>";
}
