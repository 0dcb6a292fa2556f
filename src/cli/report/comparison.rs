//! What is printed about several sweeps that are drawn together.

use super::wording::{self, counted};
use crate::plot::Compared;

pub fn of_sweeps(compared: &[Compared]) -> String {
    let header = ["sweep", "scheme", "ε", "points", "usable", "smallest κ"];
    let mut lines = vec![wording::columns(&header, compared.iter().map(cells).collect()), String::new()];
    for (at, first) in compared.iter().enumerate() {
        lines.extend(compared[at + 1..].iter().filter_map(|second| of_shared_points(first, second)));
    }
    if lines.len() == 2 {
        lines.push("No two of them share a point.".into());
    }
    lines.join("\n")
}

fn cells(Compared { name, manifest, points }: &Compared) -> Vec<String> {
    let settings = &manifest.settings;
    let usable = || points.iter().filter(|point| point.class.is_admissible());
    vec![
        name.clone(),
        settings.scheme.to_string(),
        settings.tolerance.to_string(),
        points.len().to_string(),
        usable().count().to_string(),
        usable().next().map_or("-".into(), |point| settings.grid.kappa_of(point.index).to_string()),
    ]
}

fn of_shared_points(first: &Compared, second: &Compared) -> Option<String> {
    let [own, other] = [first, second].map(|one| &one.manifest.settings);
    let mut shared = 0;
    let mut differing = 0;
    for point in &first.points {
        let index = other.grid.index(own.grid.kappa_of(point.index), own.grid.gamma_of(point.index));
        if let Some(Ok(at)) = index.map(|index| second.points.binary_search_by_key(&index, |point| point.index)) {
            shared += 1;
            differing += usize::from(point.class != second.points[at].class);
        }
    }
    let mut text = format!(
        "{} and {} share {}, and the class differs at {differing}.",
        first.name,
        second.name,
        counted(shared, "point")
    );
    if own.scheme != other.scheme {
        let [own, other] = [own, other].map(|settings| settings.scheme.facts());
        text += &format!(
            " But κ is {}'s {} in one, and {}'s {} in the other.",
            own.name, own.kappa, other.name, other.kappa
        );
    }
    (shared > 0).then_some(text)
}
