//! The figure of a scan: κ, and under it the cost, against the first varied key.

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::{Chart, X_LABELS, y_labels};
use super::legend::{self, Entry, Key};
use super::scan_lines::{Line, Lines};
use super::scan_view::{RECIPE, RECIPE_POINT, ScanView};
use super::theme::{self, Marker, Shape, Stroke};
use crate::store::SavedOutcome;
use crate::sweep::Class;

/// The most of the figure's height that the legend may take.
const LEGEND_SHARE: f64 = 0.3;

pub fn draw(scan: &ScanView, canvas: &mut Canvas) {
    let Lines { x, lines } = &Lines::of(scan);
    draw_legend(lines, scan.recipe_name(), canvas);
    let outcomes = || lines.iter().flat_map(Line::outcomes);
    let kappas = outcomes().flat_map(|outcome| [kappa(outcome), recipe(outcome)]);
    let kappas = Axis::around(kappas.flat_map(|bits| [bits - 1.0, bits + 1.0]), 0.07, Ticks::Whole, "κ (bits)");
    let costs = Axis::around(outcomes().map(cost), 0.1, Ticks::Decades, "bytes sent");
    let [upper, lower] = charts(x, kappas, costs, canvas);

    let most_cases = lines.iter().map(|line| line.cases.len()).max().unwrap_or(0);
    let radius = (0.3 * upper.area.size().x / most_cases as f64).clamp(1.5, if lines.len() > 6 { 3.5 } else { 5.0 });
    draw_recipes(lines, &upper, radius, canvas);
    for (number, line) in lines.iter().enumerate() {
        let (stroke, marker) = look(number, lines.len());
        for (chart, points) in [(&upper, line.points(kappa)), (&lower, line.points(cost))] {
            chart.curve(canvas, &points, Stroke { width: stroke.width.min(0.6 * radius), ..stroke });
            mark(chart, &points, radius, marker, canvas);
        }
    }
}

fn kappa(outcome: &SavedOutcome) -> f64 {
    outcome.kappa
}

/// One that is out of reach is not drawn, as it would squeeze all the others together.
fn recipe(outcome: &SavedOutcome) -> f64 {
    outcome.paper_class.map_or(f64::NAN, |_| outcome.paper_kappa)
}

fn recipe_fails(outcome: &SavedOutcome) -> bool {
    outcome.paper_class.is_some_and(|class| !class.is_admissible())
}

/// log₁₀ of the job and the reply together. Unlike the time, it is the same on every machine.
fn cost(outcome: &SavedOutcome) -> f64 {
    outcome.bytes.log10()
}

impl Line<'_> {
    fn outcomes(&self) -> impl Iterator<Item = &SavedOutcome> {
        self.cases.iter().filter_map(|(_, outcome)| *outcome)
    }

    fn points(&self, height: impl Fn(&SavedOutcome) -> f64) -> Vec<DVec2> {
        self.cases.iter().map(|&(x, outcome)| dvec2(x, outcome.map_or(f64::NAN, &height))).collect()
    }
}

fn look(line: usize, count: usize) -> (Stroke, Marker) {
    let colour = theme::line_colour(line, count);
    let shape = [Shape::Disc, Shape::Triangle, Shape::Diamond][line % 3];
    (Stroke::solid(colour, 2.0), Marker { shape, fill: colour, outline: None })
}

fn charts(x: &Axis, upper: Axis, lower: Axis, canvas: &mut Canvas) -> [Chart; 2] {
    const BETWEEN: f64 = 14.0;
    let Area { min, max } = canvas.free;
    let height = max.y - min.y - X_LABELS - BETWEEN;
    let left = y_labels(&upper, 0.58 * height).max(y_labels(&lower, 0.42 * height));
    let chart = |y, top: f64, bottom: f64| Chart {
        area: Area { min: dvec2(min.x + left, top), max: dvec2(max.x - 12.0, bottom) },
        x: x.clone(),
        y,
    };
    let split = min.y + 0.58 * height;
    let charts = [chart(upper, min.y + 4.0, split), chart(lower, split + BETWEEN, max.y - X_LABELS)];
    charts[0].draw_axes(canvas, left, false);
    charts[1].draw_axes(canvas, left, true);
    charts
}

fn mark(chart: &Chart, points: &[DVec2], radius: f64, marker: Marker, canvas: &mut Canvas) {
    for point in points.iter().filter(|point| point.is_finite()) {
        canvas.marker(chart.at(*point), radius, marker);
    }
}

/// The recipe is often the same for every line, and is then grey. Otherwise each has its line's colour.
fn draw_recipes(lines: &[Line], chart: &Chart, radius: f64, canvas: &mut Canvas) {
    let is_shared = lines.iter().all(|line| line.points(recipe) == lines[0].points(recipe));
    for (number, line) in lines.iter().enumerate().take(if is_shared { 1 } else { lines.len() }) {
        let colour = if is_shared { RECIPE.colour } else { theme::line_colour(number, lines.len()) };
        chart.curve(canvas, &line.points(recipe), Stroke { colour, ..RECIPE });
        mark(chart, &line.points(recipe), radius, RECIPE_POINT, canvas);
    }
    for line in lines {
        let failures = line.points(|outcome| if recipe_fails(outcome) { recipe(outcome) } else { f64::NAN });
        mark(chart, &failures, 1.2 * radius, theme::marker(Class::Overflow), canvas);
    }
}

/// Of more lines than there is room for, it names some at even steps. Their colours run in order.
fn draw_legend(lines: &[Line], recipe_name: String, canvas: &mut Canvas) {
    let outcomes = || lines.iter().flat_map(Line::outcomes);
    let mut of_recipe = vec![(Key::MarkedLine(RECIPE, RECIPE_POINT), recipe_name)];
    if outcomes().any(recipe_fails) {
        of_recipe.push((Key::Marker(theme::marker(Class::Overflow)), "it fails".into()));
    }
    let entries_for = |shown: usize| -> Vec<Entry> {
        let entry = |step: usize| {
            let number = step * (lines.len() - 1) / (shown - 1).max(1);
            let (stroke, marker) = look(number, lines.len());
            (Key::MarkedLine(stroke, marker), lines[number].label.clone())
        };
        (0..shown).map(entry).chain(of_recipe.clone()).collect()
    };
    let fits = |&shown: &usize| legend::height(canvas, &entries_for(shown)) <= LEGEND_SHARE * canvas.free.size().y;
    let shown = (2..=lines.len().min(40)).rev().find(fits).unwrap_or(lines.len().min(2));
    legend::draw(canvas, &entries_for(shown));
}
