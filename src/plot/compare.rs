//! The usable regions of several sweeps in one plane. Each has a hatching and an outline of its own, to read in grey.

use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::canvas::Canvas;
use super::chart::Chart;
use super::hatch::Hatch;
use super::legend::{self, Entry, Key};
use super::sweep_view::SweepView;
use super::theme::{self, Stroke};
use super::usable_region::UsableRegion;
use super::{View, short_text};
use crate::store::{PlottedPoint, SweepManifest};

pub const MAX_COMPARED: usize = 6;

/// For each sweep: a colour that is dark in grey too, the angle of its hatching, and the dashes of its outline.
const LOOKS: [(RGBColor, f64, &[f64]); MAX_COMPARED] = [
    (theme::BLUE, 45.0, &[]),
    (RGBColor(225, 95, 0), 135.0, &[7.0, 4.0]),
    (theme::GREEN, 15.0, &[2.0, 3.0]),
    (RGBColor(190, 50, 180), 105.0, &[10.0, 3.0, 2.0, 3.0]),
    (RGBColor(0, 145, 160), 165.0, &[4.0, 4.0]),
    (RGBColor(90, 55, 20), 75.0, &[14.0, 5.0]),
];

/// The widest that a sweep's name may be.
const NAME_ROOM: f64 = 170.0;

pub struct Compared {
    pub name: String,
    pub manifest: SweepManifest,
    /// In the order of the grid. There is at least one.
    pub points: Vec<PlottedPoint>,
}

pub fn draw(compared: &[Compared], canvas: &mut Canvas) {
    let sweeps: Vec<_> =
        compared.iter().map(|one| SweepView::new(&one.manifest, &one.points, View::default())).collect();
    let facts = compared[0].manifest.settings.scheme.facts();
    let kappa_title = if has_one_scheme(compared) { format!("{} κ (bits)", facts.kappa) } else { "κ (bits)".into() };
    let columns = sweeps.iter().flat_map(|sweep| sweep.columns.iter().copied());
    let x = Axis::around(columns, 0.04, Ticks::Real, "quantization gain, log₁₀ γ");
    let y = Axis::around(sweeps.iter().flat_map(|sweep| sweep.rows.iter().copied()), 0.04, Ticks::Whole, &kappa_title);
    let regions: Vec<_> = sweeps.iter().map(|sweep| UsableRegion::of(sweep, &x, &y)).collect();

    legend::draw_remarks(canvas, &remarks(compared, &regions));
    legend::draw(canvas, &entries(compared));
    let chart = Chart::filling(canvas, x, y);
    for (number, region) in regions.iter().enumerate() {
        let (hatch, _) = look(number, compared.len());
        region.tint(hatch.colour, &chart, canvas);
        hatch.draw(chart.area, |at| region.contains(chart.value_at(at)), canvas);
    }
    for (number, region) in regions.iter().enumerate() {
        for line in region.outline() {
            canvas.line(&chart.all_at(&line), look(number, compared.len()).1);
        }
    }
}

fn has_one_scheme(compared: &[Compared]) -> bool {
    compared.iter().all(|one| one.manifest.settings.scheme == compared[0].manifest.settings.scheme)
}

/// An earlier outline is wider, so that it shows where a later one runs along it.
fn look(number: usize, count: usize) -> (Hatch, Stroke) {
    let (colour, degrees, dashes) = LOOKS[number];
    let width = 3.6 - 1.5 * number as f64 / (count - 1) as f64;
    (Hatch { colour, degrees, spacing: 6.0 + 3.0 * count as f64 }, Stroke { colour, width, dashes })
}

/// Each name, with those settings that are not the same in all.
fn entries(compared: &[Compared]) -> Vec<Entry> {
    let settings: [fn(&SweepManifest) -> Option<String>; 4] = [
        |manifest| Some(manifest.settings.scheme.facts().name.into()),
        |manifest| Some(format!("ε = {}", manifest.settings.tolerance).replace('-', "−")),
        |manifest| manifest.settings.setup().circuit_in_use().map(|circuit| format!("circuit {circuit}")),
        |manifest| Some(format!("scale {}", manifest.settings.data_scale)),
    ];
    let differs = |setting: &fn(&SweepManifest) -> Option<String>| {
        let values: Vec<_> = compared.iter().filter_map(|one| setting(&one.manifest)).collect();
        values.iter().any(|value| *value != values[0])
    };
    let names: Vec<_> = compared.iter().map(|one| one.name.as_str()).collect();
    let names = short_text::told_apart(&names, theme::TICK_TEXT, NAME_ROOM);

    let mut entries = Vec::new();
    for (number, (one, name)) in compared.iter().zip(names).enumerate() {
        let mut parts: Vec<_> = settings.into_iter().filter(differs).filter_map(|part| part(&one.manifest)).collect();
        if !one.points.iter().any(|point| point.class.is_admissible()) {
            parts.push("none usable".into());
        }
        let label = if parts.is_empty() { name } else { format!("{name}: {}", parts.join(", ")) };
        let (hatch, stroke) = look(number, compared.len());
        entries.push((Key::Hatched(hatch, stroke), label));
    }
    entries
}

fn remarks(compared: &[Compared], regions: &[UsableRegion]) -> Vec<String> {
    let mut remarks = vec!["Hatched: usable. An edge with no line is where that grid ends.".to_owned()];
    if regions.iter().any(UsableRegion::has_mixed_cells) {
        remarks.push("Where only some points work, a tint shows their share.".into());
    }
    if !has_one_scheme(compared) {
        remarks.push(legend::two_kappas());
    }
    let in_all = compared.iter().map(|one| one.manifest.settings.grid.size()).sum();
    remarks.extend(legend::partial(compared.iter().map(|one| one.points.len()).sum(), in_all, "points"));
    remarks
}
