//! The picture as one SVG file, which needs no script and no other file.

use super::layout::{Bar, Curve, Picture};
use crate::format::one_line;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::fmt::{self, Write};

/// All in pixels.
const MARGIN: f64 = 16.0;
const LINE: f64 = 20.0;
const BAR_HEIGHT: f64 = 30.0;
const ROW_HEIGHT: f64 = 36.0;
const CHART_HEIGHT: f64 = 90.0;
const FONT: f64 = 11.0;
/// Of the font's size.
const LETTER: f64 = 0.62;
/// Bars shrink to fit this width, but a usual one not below the least.
const WIDTH: f64 = 1400.0;
const LEAST_USUAL_BAR: f64 = 44.0;
const LEAST_BAR: f64 = 3.0;
const MOST_WIDTH: f64 = 60_000.0;
const LEAST_FONT: f64 = 7.0;
const BETWEEN_WAVES: f64 = 10.0;
const MOST_LETTERS: usize = 28;
const MOST_CHARTS: usize = 6;
const MOST_CURVES: usize = 10;

/// Pale ones for bars, and the same hues for lines.
const FILLS: [&str; 10] =
    ["#b9d4f0", "#fbd3a2", "#bfe3b4", "#dcc8ee", "#f5eaa0", "#b5e5e0", "#f6c6dc", "#dcc9b6", "#d5d8dc", "#d3dba0"];
const STROKES: [&str; 10] =
    ["#2b6cb0", "#d9770b", "#3a8f2d", "#7b4bb5", "#a8920a", "#16968a", "#c23f80", "#7d5a36", "#5d646d", "#75831a"];

const STYLE: &str = "text{font:11px monospace;fill:#1b1f24;white-space:pre}.head{font-weight:bold}.faint{fill:#5d646d}.end{text-anchor:end}\
.step rect{stroke:#7a828c}.step.chain rect{stroke:#c4161c;stroke-width:2}.wait{fill:none;stroke:#5d646d;stroke-opacity:.45}\
.wait.chain{stroke:#c4161c;stroke-opacity:1;stroke-width:1.5}.grid{stroke:#e1e4e8}.curve{fill:none;stroke-width:1.5}";

/// Users' text stays text.
fn escaped(text: &str) -> String {
    let text = one_line(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn shortened(text: &str, letters: usize) -> String {
    match text.chars().count() {
        count if count <= letters => text.into(),
        _ => text.chars().take(letters.saturating_sub(1)).chain((letters > 1).then_some('…')).collect(),
    }
}

fn width_of(text: &str) -> f64 {
    LETTER * FONT * text.chars().count().min(MOST_LETTERS) as f64
}

/// With at most six digits after the point.
fn number(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

struct Drawing<'a> {
    picture: &'a Picture,
    out: String,
    /// Where time 0 is, and the width of one unit.
    left: f64,
    unit: f64,
    end: f64,
    /// Below all that is drawn so far.
    y: f64,
}

impl Picture {
    /// As a self-contained SVG file. A browser shows the whole of a step where the pointer rests on it.
    pub fn to_svg(&self) -> String {
        let mut drawing = Drawing::new(self);
        drawing.draw().expect("a string takes all");
        let (width, height) = (drawing.right().max(WIDTH / 2.0) + MARGIN, drawing.y + MARGIN);
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        let head = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="ftsat" {size} viewBox="0 0 {width:.0} {height:.0}">"#
        );
        // In a notebook the style would otherwise reach the whole page.
        let style = String::from_iter(STYLE.split_inclusive('}').map(|rule| format!(".ftsat {rule}")));
        format!("{head}\n<style>{style}</style>\n<rect {size} fill=\"#fff\"/>\n{}</svg>\n", drawing.out)
    }

    /// The action's name, and its arguments but for the lane's agent.
    fn caption<'a>(&self, bar: &'a Bar) -> (&'a str, String) {
        let (mut words, lane) = (bar.action.split(' '), &self.lanes[bar.lane]);
        let name = words.next().unwrap_or_default();
        (name, Vec::from_iter(words.filter(|&word| !(lane.is_of_an_agent && word == lane.name))).join(" "))
    }
}

impl<'a> Drawing<'a> {
    fn new(picture: &'a Picture) -> Self {
        let names =
            picture.lanes.iter().map(|lane| &lane.name).chain(picture.curves.iter().map(|curve| &curve.function));
        let left = 2.0 * MARGIN + names.map(|name| width_of(name)).fold(4.0 * FONT, f64::max);
        let end = picture.bars.iter().map(|bar| bar.end).fold(0.0, f64::max);
        let mut lengths =
            Vec::from_iter(picture.bars.iter().map(|bar| bar.end - bar.start).filter(|&length| length > 0.0));
        lengths.sort_by(f64::total_cmp);
        let (usual, end) = (lengths.get(lengths.len() / 2).copied().unwrap_or(1.0), if end > 0.0 { end } else { 1.0 });
        let captions = picture.bars.iter().map(|bar| picture.caption(bar));
        let widest = captions.map(|(name, arguments)| width_of(name).max(width_of(&arguments))).fold(0.0, f64::max)
            + 2.0 * BETWEEN_WAVES;
        let fitting = if picture.is_timed { (WIDTH - left) / end } else { ((WIDTH - left) / end).min(widest) };
        let unit = fitting.max(LEAST_USUAL_BAR / usual).min(MOST_WIDTH / end);
        Self { picture, out: String::new(), left, unit, end, y: MARGIN }
    }

    fn x(&self, time: f64) -> f64 {
        self.left + self.unit * time.min(self.end)
    }

    fn right(&self) -> f64 {
        self.x(self.end) + 3.0 * MARGIN
    }

    /// Its left and right end.
    fn extent(&self, bar: &Bar) -> (f64, f64) {
        let gap = if self.picture.is_timed { 0.0 } else { BETWEEN_WAVES.min(self.unit / 6.0) };
        (self.x(bar.start), (self.x(bar.end) - gap).max(self.x(bar.start) + LEAST_BAR))
    }

    fn text(&mut self, x: f64, y: f64, class: &str, text: &str) -> fmt::Result {
        writeln!(self.out, r#"<text x="{x:.1}" y="{y:.1}" class="{class}">{}</text>"#, escaped(text))
    }

    fn draw(&mut self) -> fmt::Result {
        let Picture { bars, longest_chain, is_timed, curves, .. } = self.picture;
        let end = if bars.is_empty() { 0.0 } else { number(self.end) };
        let span = if *is_timed { format!("with a makespan of {end}") } else { format!("in {end} waves") };
        let heading = format!("{} steps {span}. The longest chain, in red, has {}.", bars.len(), longest_chain.len());
        self.y += FONT;
        self.text(MARGIN, self.y, "head", &heading)?;
        let actions = IndexSet::<_, FxBuildHasher>::from_iter(bars.iter().map(|bar| self.picture.caption(bar).0));
        self.legend(actions.iter().copied().take(FILLS.len()), &FILLS)?;
        let tops = self.lanes()?;
        self.waits(&tops)?;
        for (step, bar) in bars.iter().enumerate() {
            let colour = actions.get_index_of(self.picture.caption(bar).0).and_then(|own| FILLS.get(own));
            self.bar(step, tops[step], colour.unwrap_or(&"#fff"))?;
        }
        let mut charts = Vec::from_iter(curves.chunk_by(|one, next| one.function == next.function));
        charts.sort_by_key(|curves| std::cmp::Reverse(curves.iter().map(|curve| curve.points.len()).sum::<usize>()));
        charts.into_iter().take(MOST_CHARTS).try_for_each(|curves| self.chart(curves))
    }

    fn legend<'n>(&mut self, names: impl Iterator<Item = &'n str>, colours: &[&str]) -> fmt::Result {
        let mut x = f64::INFINITY;
        for (name, colour) in names.zip(colours) {
            if x + LINE + width_of(name) > self.right().clamp(WIDTH / 2.0, WIDTH) {
                (x, self.y) = (self.left, self.y + LINE);
            }
            writeln!(self.out, r#"<rect x="{x:.1}" y="{:.1}" width="10" height="10" fill="{colour}"/>"#, self.y - 9.0)?;
            self.text(x + 14.0, self.y, "", &shortened(name, MOST_LETTERS))?;
            x += width_of(name) + 1.5 * LINE;
        }
        Ok(())
    }

    /// Above what reaches from here down by `height`.
    fn axis(&mut self, height: f64) -> fmt::Result {
        let least = (4.0 * LINE / self.unit).max(if self.picture.is_timed { 1e-6 } else { 1.0 });
        let power = 10f64.powf(least.log10().floor());
        let spacing =
            [1.0, 2.0, 5.0].map(|times| times * power).into_iter().find(|&own| own >= least).unwrap_or(10.0 * power);
        self.y += LINE + 4.0;
        for time in (0..=(self.end / spacing) as usize).map(|count| count as f64 * spacing) {
            let (x, y) = (self.x(time), self.y);
            writeln!(self.out, r#"<path class="grid" d="M{x:.1} {y:.1}v{height:.1}"/>"#)?;
            self.text(x, y - 4.0, "faint", &number(time).to_string())?;
        }
        Ok(())
    }

    /// Returns the top of each bar. A lane has as many rows as it has steps at once.
    fn lanes(&mut self) -> Result<Vec<f64>, fmt::Error> {
        let Picture { bars, lanes, .. } = self.picture;
        let (mut row_ends, mut rows) = (vec![Vec::<f64>::new(); lanes.len()], vec![0; bars.len()]);
        let mut by_start = Vec::from_iter(bars.iter().enumerate());
        by_start.sort_by(|one, other| one.1.start.total_cmp(&other.1.start));
        for (step, bar) in by_start {
            let (ends, (left, right)) = (&mut row_ends[bar.lane], self.extent(bar));
            rows[step] = ends.iter().position(|&end| end <= left + 0.5).unwrap_or(ends.len());
            ends.resize(ends.len().max(rows[step] + 1), 0.0);
            ends[rows[step]] = right;
        }
        self.axis(ROW_HEIGHT * row_ends.iter().map(Vec::len).sum::<usize>() as f64)?;
        let mut tops = Vec::new();
        for (lane, ends) in lanes.iter().zip(&row_ends) {
            writeln!(self.out, r#"<path class="grid" d="M{MARGIN} {:.1}H{:.1}"/>"#, self.y, self.x(self.end))?;
            self.text(MARGIN, self.y + (ROW_HEIGHT + FONT) / 2.0 - 2.0, "head", &shortened(&lane.name, MOST_LETTERS))?;
            tops.push(self.y + (ROW_HEIGHT - BAR_HEIGHT) / 2.0);
            self.y += ROW_HEIGHT * ends.len() as f64;
        }
        Ok(bars.iter().zip(rows).map(|(bar, row)| tops[bar.lane] + ROW_HEIGHT * row as f64).collect())
    }

    fn chain_class(&self, steps: &[usize]) -> &'static str {
        let chain = &self.picture.longest_chain;
        if chain.binary_search(&steps[0]).is_ok_and(|first| chain[first..].starts_with(steps)) { " chain" } else { "" }
    }

    fn waits(&mut self, tops: &[f64]) -> fmt::Result {
        let Picture { bars, waits_for, .. } = self.picture;
        for (step, other) in
            waits_for.iter().enumerate().flat_map(|(step, all)| all.iter().map(move |&other| (step, other)))
        {
            let ((start, end), (to, _)) = (self.extent(&bars[other]), self.extent(&bars[step]));
            // A step that runs during another waits for its start.
            let from = if end <= to + LEAST_BAR { end } else { start };
            let ([y, to_y], bend) =
                ([other, step].map(|own| tops[own] + BAR_HEIGHT / 2.0), ((to - from) / 2.0).max(6.0));
            let curve =
                format!("M{from:.1} {y:.1}C{:.1} {y:.1} {:.1} {to_y:.1} {to:.1} {to_y:.1}", from + bend, to - bend);
            writeln!(self.out, r#"<path class="wait{}" d="{curve}"/>"#, self.chain_class(&[other, step]))?;
        }
        Ok(())
    }

    fn bar(&mut self, step: usize, top: f64, colour: &str) -> fmt::Result {
        let (Picture { bars, waits_for, is_timed, .. }, class) = (self.picture, self.chain_class(&[step]));
        let (bar, (left, right)) = (&bars[step], self.extent(&bars[step]));
        write!(self.out, r#"<g class="step{class}"><title>{}: ({})"#, step + 1, escaped(&bar.action))?;
        if *is_timed {
            write!(self.out, " from {} to {}", number(bar.start), number(bar.end))?;
        }
        waits_for[step]
            .iter()
            .try_for_each(|&other| write!(self.out, "\nwaits for {}: ({})", other + 1, escaped(&bars[other].action)))?;
        let width = right - left;
        write!(
            self.out,
            r#"</title><rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{BAR_HEIGHT}" rx="3" fill="{colour}"/>"#
        )?;
        let (name, arguments) = self.picture.caption(bar);
        for (line, y) in [(name, top + 13.0), (&arguments, top + 25.0)] {
            let size = ((width - 6.0) / LETTER / line.chars().count() as f64).clamp(LEAST_FONT, FONT);
            let shown = shortened(line, ((width - 5.0) / LETTER / size) as usize);
            let style = if size < FONT { format!(r#" style="font-size:{size:.1}px""#) } else { String::new() };
            write!(self.out, r#"<text x="{:.1}" y="{y:.1}"{style}>{}</text>"#, left + 3.0, escaped(&shown))?;
        }
        writeln!(self.out, "</g>")
    }

    /// For one function. Those that change most get a colour and a name.
    fn chart(&mut self, curves: &[Curve]) -> fmt::Result {
        let mut curves = Vec::from_iter(curves);
        curves.sort_by_key(|curve| std::cmp::Reverse(curve.points.len()));
        let values = curves.iter().flat_map(|curve| &curve.points).map(|&(_, value)| value);
        let (low, high) = (values.clone().fold(0.0, f64::min), values.fold(0.0, f64::max));
        self.y += LINE / 2.0;
        self.text(MARGIN, self.y + LINE, "head", &shortened(&curves[0].function, MOST_LETTERS))?;
        let named = curves.iter().take(MOST_CURVES).map(|curve| curve.arguments.as_str());
        self.legend(named, if curves[0].arguments.is_empty() { &[] } else { &STROKES })?;
        self.axis(CHART_HEIGHT)?;
        let (top, range) = (self.y, if high > low { high - low } else { 1.0 });
        let y_of = |value: f64| top + CHART_HEIGHT * (1.0 - (value - low) / range);
        [low, high].into_iter().try_for_each(|value| {
            self.text(
                self.left - 4.0,
                y_of(value) + if value > low { FONT } else { 0.0 },
                "faint end",
                &shortened(&number(value).to_string(), 9),
            )
        })?;
        for (position, Curve { function, arguments, points }) in curves.into_iter().enumerate().rev() {
            let steps = String::from_iter(
                points.iter().map(|&(time, value)| format!("H{:.1}V{:.1}", self.x(time), y_of(value))),
            );
            let (path, colour) = (
                format!("M{:.1} {:.1}{steps}H{:.1}", self.x(points[0].0), y_of(points[0].1), self.x(self.end)),
                STROKES.get(position).unwrap_or(&"#c9cdd2"),
            );
            writeln!(
                self.out,
                r#"<path class="curve" stroke="{colour}" d="{path}"><title>{}</title></path>"#,
                escaped(format!("{function} {arguments}").trim_end())
            )?;
        }
        self.y += CHART_HEIGHT;
        Ok(())
    }
}
