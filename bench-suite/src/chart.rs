//! The times as dots on a logarithmic axis, in SVG.

use crate::measure::Row;

const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
/// The axis runs between these powers of ten, in seconds.
const DECADES: [i32; 2] = [-3, 3];
const LEFT: f64 = 150.0;
const DECADE_WIDTH: f64 = 90.0;
const ROW_HEIGHT: usize = 22;

fn position(seconds: f64) -> f64 {
    let [lowest, highest] = DECADES.map(f64::from);
    (LEFT + DECADE_WIDTH * (seconds.log10().clamp(lowest, highest) - lowest)).round()
}

fn label(x: f64, y: usize, anchor: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x}' y='{}' text-anchor='{anchor}'>{text}</text>\n", y + 4)
}

fn dot(x: f64, y: usize, contestant: usize) -> String {
    format!("<circle cx='{x}' cy='{y}' r='5' fill='{}'/>\n", COLOURS[contestant % COLOURS.len()])
}

pub(crate) fn svg(rows: &[Row]) -> String {
    let (right, bottom) = (position(f64::INFINITY), ROW_HEIGHT * (rows.len() + 2));
    let mut text = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n",
        right + 40.0,
        bottom + ROW_HEIGHT + 6,
    );
    for seconds in (DECADES[0]..=DECADES[1]).map(|decade| 10f64.powi(decade)) {
        text += &format!(
            "<path d='M{} {}V{bottom}' stroke='#ddd'/>\n",
            position(seconds),
            ROW_HEIGHT + 10
        );
        text += &label(position(seconds), bottom + 12, "middle", &format!("{seconds} s"));
    }
    let mut names: Vec<&str> = Vec::new();
    for (row, y) in rows.iter().zip((2 * ROW_HEIGHT..).step_by(ROW_HEIGHT)) {
        text += &label(LEFT - 12.0, y, "end", &row.workload);
        text += &format!("<path d='M{LEFT} {y}H{right}' stroke='#eee'/>\n");
        for measurement in &row.measurements {
            let known = names.iter().position(|name| *name == measurement.contestant);
            text += &dot(position(measurement.seconds), y, known.unwrap_or(names.len()));
            names.extend(known.is_none().then_some(&measurement.contestant[..]));
        }
    }
    for (index, name) in names.iter().enumerate() {
        let x = LEFT + 130.0 * index as f64;
        text += &(dot(x, 16, index) + &label(x + 10.0, 16, "start", name));
    }
    text + "</svg>\n"
}
