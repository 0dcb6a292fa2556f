//! One page with a sweep's three figures, to turn, zoom and hover over. It needs no network.
//!
//! Users' text goes only into the HTML, escaped. None reaches plotly, which would read tags in it.

mod figures;
mod rows;
mod traces;

use quick_xml::escape::escape;
use serde_json::{Value, json};

use self::rows::{MAX_POINTS, Rows};
use super::sweep_view::SweepView;
use super::{FigureOptions, canvas, theme};
use crate::error::{Error, Result};
use crate::sweep::Class;

/// A label and its text, above the figures. A class and the labels in `STYLED` have a style of their own.
pub type Fact = (&'static str, String);

const STYLED: [&str; 4] = ["use", "partial", "warning", "command"];

/// Each uses only those before it.
const SCRIPTS: [&str; 5] = [
    include_str!("rows.js"),
    include_str!("points.js"),
    include_str!("scene.js"),
    include_str!("picture.js"),
    include_str!("page.js"),
];

pub fn html(sweep: &SweepView, options: &FigureOptions, facts: &[Fact]) -> Result<String> {
    let rows = Rows::of(sweep);
    let mut facts = facts.to_vec();
    if rows.count() < sweep.points.len() {
        let text = format!(
            "A page holds up to {MAX_POINTS} points, so this one has {} of the {}, at even steps of κ and γ. The counts \
             are of all, and so are the figures of --format png.",
            rows.count(),
            sweep.points.len()
        );
        facts.insert(0, ("partial", text));
    }
    let room = canvas::room_of(options.size);
    let settings = json!({
        "looks": figures::looks(sweep),
        "figures": { "map": figures::map(sweep), "space": figures::space(sweep), "error": figures::error(sweep) },
        "picture": { "width": options.size.width, "height": options.size.height, "room": room.x },
    });
    // MathJax follows plotly's script there, and is not wanted.
    let scripts = plotly::Plot::offline_js_sources();
    let plotly = scripts.split_inclusive("</script>").find(|script| script.contains("* plotly.js v"));
    let name = sweep.manifest.settings.name.to_string();
    Ok(format!(
        include_str!("page.html"),
        heading = escape(options.title.as_ref().unwrap_or(&name)),
        title = escape(options.title.as_deref().unwrap_or("")),
        name = escape(&name),
        facts = facts.iter().map(fact).collect::<String>(),
        rows = within_a_script(&rows.json()),
        settings = within_a_script(&settings),
        script = SCRIPTS.join("\n"),
        plotly = plotly.ok_or_else(|| Error::Internal("the plotly crate holds no plotly.js".into()))?,
    ))
}

fn fact((label, text): &Fact) -> String {
    let style = if STYLED.contains(label) { *label } else { "fact" };
    let swatch = label.parse::<Class>().map_or(String::new(), |class| {
        format!("<span class=\"swatch\" style=\"background: {}\"></span>", traces::colour(theme::marker(class).fill))
    });
    format!("<dt>{swatch}{}</dt><dd class=\"{style}\">{}</dd>\n", escape(*label), escape(text))
}

/// There only a < can begin markup.
fn within_a_script(json: &Value) -> String {
    json.to_string().replace('<', "\\u003c")
}
