//! Рисователь: its commands.

mod film;
mod font;
mod shapes;
mod sheet;

use super::color::Color;
use super::journal::{self, State};
use super::picture::{Panel, Timeline};
use super::saving;
use crate::runtime::abi::metadata::Fault;
use crate::runtime::exports::exports;
use crate::runtime::failure::{excerpt, fail_check, fail_with};
use crate::runtime::global::Global;
use crate::runtime::table::{Element, Table};
use crate::runtime::text::TextRef;
use crate::runtime::{files, io, testing};
use film::Film;
use font::Font;
use shapes::{Pixel, SOLID, THICKEST, Tools};
use sheet::{LONGEST_SIDE, Sheet};
use std::path::PathBuf;

exports! {
    kum_painter_new_sheet, kum_painter_load, kum_painter_save, kum_painter_width, kum_painter_height,
    kum_painter_centre_x, kum_painter_centre_y, kum_painter_pen, kum_painter_brush, kum_painter_no_brush,
    kum_painter_density, kum_painter_pixel, kum_painter_line, kum_painter_move_to, kum_painter_line_to,
    kum_painter_rectangle, kum_painter_ellipse, kum_painter_circle, kum_painter_polygon, kum_painter_flood,
    kum_painter_font, kum_painter_write, kum_painter_text_width, kum_painter_color_at,
}

struct Painter {
    sheet: Sheet,
    tools: Tools,
    font: Font,
    at: Pixel,
    film: Film,
    /// The file that holds the sheet as it is now.
    saved_as: Option<PathBuf>,
}

fn with_painter<R>(action: impl FnOnce(&mut Painter) -> R) -> R {
    static PAINTER: Global<Option<Painter>> = Global::new(None);
    let fresh = || Painter {
        sheet: blank_sheet(640, 480, Color::WHITE),
        tools: Tools { pen: Color::BLACK, pen_width: 1, brush: None, density: SOLID },
        font: Font { size: 12, bold: false, italic: false },
        at: (0, 0),
        film: Film::default(),
        saved_as: None,
    };
    PAINTER.with(|painter| action(painter.get_or_insert_with(fresh)))
}

fn command(name: &'static str, action: impl FnOnce(&mut Painter)) {
    with_painter(|painter| {
        action(painter);
        let moment = journal::record(name, State::Painter);
        let changed = std::mem::take(&mut painter.sheet.changed);
        if !changed.is_empty() {
            painter.saved_as = None;
            if journal::is_kept() {
                painter.film.record(moment, &painter.sheet, changed);
            }
        }
    });
}

pub fn png() -> Vec<u8> {
    with_painter(|painter| painter.sheet.to_png())
}

pub fn saved_as() -> Option<PathBuf> {
    with_painter(|painter| painter.saved_as.clone())
}

pub fn panel(timeline: &Timeline) -> Panel {
    with_painter(|painter| painter.film.panel(&painter.sheet, timeline))
}

fn blank_sheet(width: i32, height: i32, background: Color) -> Sheet {
    Sheet::new(width, height, background).unwrap_or_else(|| {
        let detail = format!("Указано {width} на {height}, а каждая сторона должна быть от 1 до {LONGEST_SIDE}.");
        fail_with("Недопустимый размер листа", &[detail])
    })
}

extern "C" fn kum_painter_new_sheet(width: i32, height: i32, background: Color) {
    command("новый лист", |painter| painter.sheet = blank_sheet(width, height, background));
}

extern "C" fn kum_painter_load(name: TextRef) {
    let name = name.to_string();
    let path = files::resolve(&name);
    let bytes = if path.is_file() { std::fs::read(path) } else { Err(std::io::ErrorKind::NotFound.into()) };
    let bytes =
        bytes.unwrap_or_else(|error| fail_with(&format!("Файл не найден: {}", excerpt(&name)), &[io::explain(&error)]));
    let sheet = Sheet::from_png(&bytes).unwrap_or_else(|| {
        let detail = format!("Нужен рисунок PNG со сторонами не больше {LONGEST_SIDE}.");
        fail_with(&format!("Не могу прочитать рисунок: {}", excerpt(&name)), &[detail])
    });
    command("загрузить лист", |painter| painter.sheet = sheet);
}

extern "C" fn kum_painter_save(name: TextRef) {
    let (name, bytes) = (name.to_string(), png());
    let path = files::resolve(&name);
    testing::charge_output(testing::BYTES_PER_FILE + bytes.len());
    if let Err(error) = saving::replace(&path, &bytes) {
        fail_with(&format!("Не могу открыть файл на запись: {}", excerpt(&name)), &[io::explain(&error)]);
    }
    command("сохранить лист", |_| ());
    with_painter(|painter| painter.saved_as = Some(name.into()));
}

extern "C" fn kum_painter_width() -> i32 {
    with_painter(|painter| painter.sheet.width)
}

extern "C" fn kum_painter_height() -> i32 {
    with_painter(|painter| painter.sheet.height)
}

extern "C" fn kum_painter_centre_x() -> i32 {
    kum_painter_width() / 2
}

extern "C" fn kum_painter_centre_y() -> i32 {
    kum_painter_height() / 2
}

extern "C" fn kum_painter_pen(width: i32, color: Color) {
    command("перо", |painter| (painter.tools.pen_width, painter.tools.pen) = (width, color));
}

extern "C" fn kum_painter_brush(color: Color) {
    command("кисть", |painter| painter.tools.brush = Some(color));
}

extern "C" fn kum_painter_no_brush() {
    command("убрать кисть", |painter| painter.tools.brush = None);
}

extern "C" fn kum_painter_density(density: i32) {
    command("плотность", |painter| painter.tools.density = SOLID.min(density.max(0) as usize));
}

extern "C" fn kum_painter_pixel(x: i32, y: i32, color: Color) {
    command("пиксель", |painter| painter.sheet.set(x, y, color));
}

extern "C" fn kum_painter_line(x0: i32, y0: i32, x: i32, y: i32) {
    command("линия", |Painter { tools, sheet, .. }| tools.line(sheet, (x0, y0), (x, y)));
}

extern "C" fn kum_painter_move_to(x: i32, y: i32) {
    command("в точку", |painter| painter.at = (x, y));
}

extern "C" fn kum_painter_line_to(x: i32, y: i32) {
    command("линия в точку", |Painter { tools, sheet, at, .. }| {
        tools.line(sheet, std::mem::replace(at, (x, y)), (x, y))
    });
}

extern "C" fn kum_painter_rectangle(x0: i32, y0: i32, x: i32, y: i32) {
    command("прямоугольник", |Painter { tools, sheet, at, .. }| {
        tools.polygon(sheet, &[(x0, y0), (x, y0), (x, y), (x0, y)]);
        *at = (x, y);
    });
}

extern "C" fn kum_painter_ellipse(x0: i32, y0: i32, x: i32, y: i32) {
    command("эллипс", |Painter { tools, sheet, .. }| tools.ellipse(sheet, (x0, y0), (x, y)));
}

extern "C" fn kum_painter_circle(x: i32, y: i32, radius: i32) {
    let [low, high] = [i32::saturating_sub, i32::saturating_add].map(|shift| (shift(x, radius), shift(y, radius)));
    command("окружность", |Painter { tools, sheet, .. }| tools.ellipse(sheet, low, high));
}

extern "C" fn kum_painter_polygon(count: i32, xs: Table, x_low: i32, x_high: i32, ys: Table, y_low: i32, y_high: i32) {
    let [xs, ys] = [(xs, x_low..=x_high), (ys, y_low..=y_high)].map(|(table, indices)| {
        let length = i64::from(*indices.end()) - i64::from(*indices.start()) + 1;
        if length != i64::from(count) {
            fail_with("Неверное число точек", &[format!("Указано точек: {count}, а элементов в таблице: {length}.")]);
        }
        indices.map(move |index| match table.get(table.position([index, 0, 0])) {
            Some(Element::Int(coordinate)) => coordinate,
            _ => fail_check(Fault::UndefinedElement { rank: 1 }, [index.into(), 0, 0]),
        })
    });
    let corners: Vec<Pixel> = xs.zip(ys).collect();
    command("многоугольник", |Painter { tools, sheet, .. }| tools.polygon(sheet, &corners));
}

extern "C" fn kum_painter_flood(x: i32, y: i32) {
    command("залить", |Painter { tools, sheet, .. }| {
        if let Some(brush) = tools.brush.filter(|brush| brush.alpha() > 0) {
            sheet.flood(x, y, brush);
        }
    });
}

/// There is one typeface, whatever its name.
extern "C" fn kum_painter_font(_name: TextRef, size: i32, bold: u32, italic: u32) {
    command("шрифт", |Painter { font, .. }| {
        *font =
            Font { size: if size > 0 { size.min(THICKEST) } else { font.size }, bold: bold != 0, italic: italic != 0 };
    });
}

extern "C" fn kum_painter_write(x: i32, y: i32, text: TextRef) {
    command("надпись", |Painter { tools, sheet, font, .. }| {
        font.write(sheet, (x, y), &text.to_string(), tools.pen)
    });
}

extern "C" fn kum_painter_text_width(text: TextRef) -> i32 {
    with_painter(|painter| painter.font.width(&text.to_string()))
}

extern "C" fn kum_painter_color_at(x: i32, y: i32) -> Color {
    with_painter(|Painter { sheet, .. }| {
        sheet.get(x, y).unwrap_or_else(|| {
            let message = if x < 0 || y < 0 {
                "Координата меньше 0"
            } else {
                "Координата за пределами листа"
            };
            fail_with(message, &[format!("Точка ({x}; {y}), а размер листа — {} на {}.", sheet.width, sheet.height)])
        })
    })
}
