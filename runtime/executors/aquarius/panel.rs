//! The picture of the vessels.

use super::{NAMES, Vessels};
use crate::runtime::executors::journal::State;
use crate::runtime::executors::picture::svg::{ACCENT, FAINT, INK, Number, multiples, put, round_step};
use crate::runtime::executors::picture::{Panel, Timeline};

const TALLEST: f64 = 240.0;
const FLOOR: f64 = 280.0;
const WIDTH: f64 = 90.0;
const PITCH: f64 = 150.0;

pub fn draw(vessels: &Vessels, timeline: &Timeline) -> Panel {
    let litre = TALLEST / f64::from(vessels.sizes.into_iter().fold(1, i32::max));
    let level = |litres: f64| Number(FLOOR - litres * litre);
    let mut svg = String::new();
    for (vessel, name) in NAMES.into_iter().enumerate() {
        let size = vessels.sizes[vessel];
        let middle = WIDTH / 2.0;
        put!(
            svg,
            r#"<g class="vessel" transform="translate({} 0)" text-anchor="middle">"#,
            50.0 + PITCH * vessel as f64
        );
        let contents = timeline.states().filter_map(|(frame, state)| match state {
            State::Aquarius(contents) => Some((frame, contents[vessel])),
            _ => None,
        });
        svg += &timeline.phases(vessels.initial[vessel], contents, vessels.contents[vessel], |&content| {
            let (water, text) = if content == vessels.goal { ("#6ed49a", "#15753a") } else { ("#7cc4f5", INK) };
            let (top, y) = (level(content.into()), FLOOR + 28.0);
            format!(
                r#"<path d="M0 {FLOOR}V{top}h{WIDTH}V{FLOOR}" fill="{water}"/><text x="{middle}" y="{y}" fill="{text}">{content} из {size}</text>"#
            )
        });
        for litres in multiples(round_step(20.0 / litre).max(1.0), 1.0, size.into()) {
            let y = level(litres);
            put!(svg, r#"<path d="M0 {y}h10" stroke="{INK}"/>"#);
            put!(svg, r#"<text x="-8" y="{y}" dy="4" font-size="12" fill="{FAINT}" text-anchor="end">{litres}</text>"#);
        }
        if vessels.goal <= size {
            let y = level(vessels.goal.into());
            put!(svg, r#"<path d="M0 {y}h{WIDTH}" stroke="{ACCENT}" stroke-width="2" stroke-dasharray="6 4"/>"#);
        }
        let brim = level(size.into());
        put!(
            svg,
            r#"<path d="M0 {brim}V{FLOOR}h{WIDTH}V{brim}" fill="none" stroke="{INK}" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/>"#
        );
        put!(
            svg,
            r#"<text x="{middle}" y="{brim}" dy="-10" font-size="20" font-weight="700" fill="{INK}">{name}</text></g>"#
        );
    }
    let notes = vec![format!("Надо отмерить {} (пунктир).", vessels.goal)];
    Panel { width: 3.0 * PITCH + 30.0, height: FLOOR + 54.0, svg, notes }
}
