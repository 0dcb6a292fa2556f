//! The figure of a scan: one column against another, or else κ and under it the cost.

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::{Chart, X_LABELS, y_labels};
use super::legend::{self, Entry, Key};
use super::scan_lines::{Line, Lines, PlacedCase};
use super::scan_view::{RECIPE, RECIPE_POINT, ScanView};
use super::theme::{self, Marker, Shape, Stroke};
use crate::store::SavedOutcome;
use crate::sweep::Class;

/// The most of the figure's height that the legend may take.
const LEGEND_SHARE: f64 = 0.3;

pub fn draw(scan: &ScanView, all: &Lines, canvas: &mut Canvas) {
    let Lines { x, y, lines, .. } = all;
    let outcomes = || lines.iter().flat_map(Line::drawn);
    let mut remarks = Vec::from_iter(scan.partial(outcomes().count()));
    let has_kappa = [&scan.options.x, &scan.options.y].into_iter().flatten().any(|name| name.ends_with("kappa"));
    if scan.manifest.schemes.len() > 1 && (y.is_none() || has_kappa) {
        remarks.push(legend::two_kappas());
    }
    legend::draw_remarks(canvas, &remarks);
    if let Some(y) = y {
        draw_legend(lines, Vec::new(), canvas);
        let chart = Chart::filling(canvas, x.clone(), y.clone());
        return draw_lines(all, &chart, |line| line.points(|case, _| case.y), canvas);
    }

    let mut of_recipe = vec![(Key::MarkedLine(RECIPE, RECIPE_POINT), scan.recipe_name())];
    if outcomes().any(recipe_fails) {
        of_recipe.push((Key::Marker(theme::marker(Class::Overflow)), "it fails".into()));
    }
    draw_legend(lines, of_recipe, canvas);
    let kappas = outcomes().flat_map(|outcome| [kappa(outcome), recipe(outcome)]);
    let kappas = Axis::around(kappas.flat_map(|bits| [bits - 1.0, bits + 1.0]), 0.07, Ticks::Whole, "κ (bits)");
    let costs = Axis::around(outcomes().map(cost), 0.1, Ticks::Decades, "bytes sent");
    let [upper, lower] = charts(x, kappas, costs, canvas);
    draw_recipes(all, &upper, canvas);
    draw_lines(all, &upper, |line| line.heights(kappa), canvas);
    draw_lines(all, &lower, |line| line.heights(cost), canvas);
}

fn radius(lines: &[Line], chart: &Chart) -> f64 {
    let most_cases = lines.iter().map(|line| line.cases.len()).max().unwrap_or(0);
    (0.3 * chart.area.size().x / most_cases as f64).clamp(1.5, if lines.len() > 6 { 3.5 } else { 5.0 })
}

fn draw_lines(all: &Lines, chart: &Chart, points: impl Fn(&Line) -> Vec<DVec2>, canvas: &mut Canvas) {
    let radius = radius(&all.lines, chart).max(if all.are_joined { 0.0 } else { 3.0 });
    for (number, line) in all.lines.iter().enumerate() {
        let (stroke, marker) = look(number, all.lines.len());
        if all.are_joined {
            chart.curve(canvas, &points(line), Stroke { width: stroke.width.min(0.6 * radius), ..stroke });
        }
        mark(chart, &points(line), radius, marker, canvas);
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
    fn points(&self, height: impl Fn(&PlacedCase, &SavedOutcome) -> f64) -> Vec<DVec2> {
        self.cases.iter().map(|case| dvec2(case.x, case.outcome.map_or(f64::NAN, |of| height(case, of)))).collect()
    }

    fn heights(&self, height: impl Fn(&SavedOutcome) -> f64) -> Vec<DVec2> {
        self.points(|_, outcome| height(outcome))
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
fn draw_recipes(Lines { lines, are_joined, .. }: &Lines, chart: &Chart, canvas: &mut Canvas) {
    let radius = radius(lines, chart);
    let is_shared = lines.iter().all(|line| line.heights(recipe) == lines[0].heights(recipe));
    for (number, line) in lines.iter().enumerate().take(if is_shared { 1 } else { lines.len() }) {
        let colour = if is_shared { RECIPE.colour } else { theme::line_colour(number, lines.len()) };
        if *are_joined {
            chart.curve(canvas, &line.heights(recipe), Stroke { colour, ..RECIPE });
        }
        mark(chart, &line.heights(recipe), radius, RECIPE_POINT, canvas);
    }
    for line in lines {
        let failures = line.heights(|outcome| if recipe_fails(outcome) { recipe(outcome) } else { f64::NAN });
        mark(chart, &failures, 1.2 * radius, theme::marker(Class::Overflow), canvas);
    }
}

/// Of more lines than there is room for, it names some at even steps. Their colours run in order.
fn draw_legend(lines: &[Line], of_recipe: Vec<Entry>, canvas: &mut Canvas) {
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
