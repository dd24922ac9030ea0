//! The picture of a drawing.

use super::drawing::{Label, Pen, Segment};
use super::view::View;
use super::{Point, Turtle};
use crate::runtime::executors::color::Color;
use crate::runtime::executors::journal::State;
use crate::runtime::executors::picture::svg::{Escaped, Number, Pose, put};
use crate::runtime::executors::picture::{Panel, Timeline, grouped};
use std::collections::BTreeSet;

/// How much SVG the lines may take, and the labels as well.
const MOST_BYTES: usize = 1_500_000;
/// Coordinates are rounded to so many parts of a pixel: the finest at which the lines fit.
const PRECISIONS: [f64; 4] = [100.0, 1.0, 0.5, 0.25];

const TURTLE_SHAPE: &str = r##"<g opacity=".85" transform="scale(1.3)"><path d="M-7-7 7 7M7-7-7 7M0-12v0" stroke="#4d9f3a" stroke-width="4.5" stroke-linecap="round"/><circle cy="-12" r="3.6" fill="#4d9f3a"/><ellipse rx="7" ry="9" fill="#86c96b" stroke="#2f6b22" stroke-width="1.4"/><path d="M0-4 3.4-2v4L0 4-3.4 2v-4z" fill="none" stroke="#2f6b22"/></g>"##;
const PEN_SHAPE: &str = r##"<g transform="rotate(35)" opacity=".9" stroke="#7c4a12" stroke-linejoin="round"><path d="M0 0-3.5-8v-16h7v16z" fill="#fbbf24"/><path d="M0 0-3.5-8h7z" fill="#fde9c8"/></g>"##;

pub fn draw(drawer: Option<&Pen>, turtle: Option<&Turtle>, timeline: &Timeline) -> Panel {
    let pens: Vec<&Pen> = drawer.into_iter().chain(turtle.map(|turtle| &turtle.pen)).collect();
    let segments = || pens.iter().flat_map(|pen| pen.segments()).filter(|segment| segment.ink.alpha() > 0);
    let labels = || pens.iter().flat_map(|pen| &pen.labels);
    let corners = labels().flat_map(|label| [label.at, label.at.plus(label.width, 0.8 * label.font_size())]);
    let resting = pens.iter().filter(|_| pens.iter().all(|pen| pen.is_blank())).flat_map(|pen| [Point::ORIGIN, pen.at]);
    let view = View::around(segments().flat_map(|segment| [segment.from, segment.to]).chain(corners).chain(resting));

    let traced = |precision| {
        let mut lines = Lines { precision, ..Lines::default() };
        segments().for_each(|segment| lines.add(&segment, &view, timeline));
        lines
    };
    let lines = PRECISIONS.into_iter().map(traced).find(|lines| lines.left_out == 0).unwrap_or_else(|| traced(1.0));
    let mut left_out = lines.left_out + pens.iter().map(|pen| pen.forgotten).sum::<u64>();
    let mut svg = view.paper() + &lines.finish() + &view.lattice();
    let limit = svg.len() + MOST_BYTES;
    for label in labels() {
        let fits = svg.len() + label.text.len() <= limit;
        if fits { draw_label(&mut svg, label, &view, timeline) } else { left_out += 1 }
    }

    // A pen that has left the picture waits at its edge.
    let pose = |at: Point, angle: f64| {
        let (x, y) = view.pixel(view.clamp(at));
        Pose { x, y, angle }
    };
    let mut draw_pen = |class, shape, last: Pose, select: &dyn Fn(State) -> Option<Pose>| {
        let poses = timeline.states().filter_map(|(frame, &state)| Some((frame, select(state)?)));
        svg += &timeline.actor(class, shape, pose(Point::ORIGIN, 0.0), poses, last);
    };
    // In a still picture a pen would only cover points that are to be counted.
    if timeline.is_replay() {
        if let Some(pen) = drawer {
            draw_pen("drawer", PEN_SHAPE, pose(pen.at, 0.0), &|state| match state {
                State::Drawer { at, .. } => Some(pose(at, 0.0)),
                _ => None,
            });
        }
        if let Some(turtle) = turtle {
            draw_pen("turtle", TURTLE_SHAPE, pose(turtle.pen.at, turtle.heading), &|state| match state {
                State::Turtle { at, heading, .. } => Some(pose(at, heading)),
                _ => None,
            });
        }
    }
    let too_large = format!("Чертёж слишком велик. Не показано последних отрезков и надписей: {}.", grouped(left_out));
    let (width, height) = view.size();
    Panel { width, height, svg, notes: view.note().into_iter().chain((left_out > 0).then_some(too_large)).collect() }
}

type Spot = (i32, i32);

/// Joins segments into paths, and drops those that add nothing to the picture.
#[derive(Default)]
struct Lines {
    precision: f64,
    svg: String,
    /// The ink, the frame and the end of the path that is being written.
    open: Option<(Color, usize, Spot)>,
    /// The segments drawn since the ink last changed.
    drawn: BTreeSet<(Spot, Spot)>,
    left_out: u64,
}

impl Lines {
    fn add(&mut self, segment: &Segment, view: &View, timeline: &Timeline) {
        if self.svg.len() > MOST_BYTES {
            self.left_out += 1;
            return;
        }
        let [from, to] = [segment.from, segment.to].map(|point| {
            let (x, y) = view.pixel(point);
            ((x * self.precision).round() as i32, (y * self.precision).round() as i32)
        });
        if self.open.is_some_and(|(ink, ..)| ink != segment.ink) {
            self.drawn.clear();
        }
        let continues = self.open.is_some_and(|(.., end)| end == from);
        if (from == to && continues) || !self.drawn.insert((from.min(to), from.max(to))) {
            return;
        }
        let frame = timeline.frame(segment.moment);
        let same_path = self.open.is_some_and(|(ink, since, _)| (ink, since) == (segment.ink, frame));
        if !same_path {
            self.close();
            put!(self.svg, r#"<path {}{} d=""#, paint("stroke", segment.ink), timeline.since(frame));
        }
        let pixels = |coordinate: i32| f64::from(coordinate) / self.precision;
        if !(same_path && continues) {
            put!(self.svg, "M{} {}", pixels(from.0), pixels(from.1));
        }
        put!(self.svg, "L{} {}", pixels(to.0), pixels(to.1));
        self.open = Some((segment.ink, frame, to));
    }

    fn close(&mut self) {
        if self.open.take().is_some() {
            self.svg += "\"/>";
        }
    }

    fn finish(mut self) -> String {
        self.close();
        // Many lines are drawn thin, but wide enough to close the gaps that rounding leaves.
        let width = if self.svg.len() > 20_000 { self.precision.recip().max(1.0) } else { 2.0 };
        let style = format!(r#"fill="none" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#);
        format!(r#"<g class="drawing" {style}>{}</g>"#, self.svg)
    }
}

fn draw_label(svg: &mut String, label: &Label, view: &View, timeline: &Timeline) {
    let (x, y) = view.pixel(label.at);
    let [x, y, size, width] = [x, y, label.font_size() * view.scale, label.width * view.scale].map(Number);
    let (fill, since) = (paint("fill", label.ink), timeline.since(timeline.frame(label.moment)));
    put!(svg, r#"<text class="label" x="{x}" y="{y}" font-size="{size}" textLength="{width}" {fill}{since} "#);
    put!(svg, r#"font-family="'DejaVu Sans Mono', monospace" xml:space="preserve">{}</text>"#, Escaped(&label.text));
}

fn paint(attribute: &str, ink: Color) -> String {
    let mut attributes = format!(r#"{attribute}="{}""#, ink.hex());
    if ink.alpha() < u8::MAX {
        put!(attributes, r#" {attribute}-opacity="{}""#, Number(f64::from(ink.alpha()) / 255.0));
    }
    attributes
}
