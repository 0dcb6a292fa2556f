//! One page with a sweep's three figures, to turn, zoom and hover over. It needs no network.
//!
//! Users' text goes only into the HTML, escaped. None reaches plotly, which would read tags in it.

mod figures;
mod traces;

use quick_xml::escape::escape;

use super::sweep_view::SweepView;
use super::theme;
use crate::error::{Error, Result};
use crate::sweep::Class;

/// A label and its text, above the figures. A class and the labels in `STYLED` have a style of their own.
pub type Fact = (&'static str, String);

const STYLED: [&str; 4] = ["use", "partial", "warning", "command"];

pub fn html(sweep: &SweepView, title: &str, facts: &[Fact]) -> Result<String> {
    let fact = |(label, text): &Fact| {
        let class = if STYLED.contains(label) { *label } else { "fact" };
        let swatch = label.parse::<Class>().map_or(String::new(), |class| {
            format!(
                "<span class=\"swatch\" style=\"background: {}\"></span>",
                traces::colour(theme::marker(class).fill)
            )
        });
        format!("<dt>{swatch}{}</dt><dd class=\"{class}\">{}</dd>\n", escape(*label), escape(text))
    };
    let thinned = if sweep.is_dense() { " The grid is dense, so each cell shows its worst point." } else { "" };
    let section = |id: &str, heading: &str, hint: &str, figure: serde_json::Value| {
        // Within a script element, only a < can begin markup.
        let data = figure.to_string().replace('<', "\\u003c");
        format!(
            "<h2>{heading}</h2>\n<p>{hint}{thinned}</p>\n\
             <div class=\"figure\" id=\"{id}\"></div><script type=\"application/json\">{data}</script>\n"
        )
    };
    let map_hint = "Hover over a point, or tap it, for its gain. A click in the legend hides a class.";
    let space_hint = "With a mouse, drag to turn it and scroll to zoom.";
    let error_hint = "With a mouse, drag to zoom, and double-click to see all again.";
    let sections = [
        section("map", "The admissible region", map_hint, figures::map(sweep)),
        section("space", "The error over the grid", space_hint, figures::space(sweep)),
        section("error", "The error against γ", error_hint, figures::error(sweep)),
    ];
    // MathJax follows plotly's script there, and is not wanted.
    let scripts = plotly::Plot::offline_js_sources();
    let plotly = scripts.split_inclusive("</script>").find(|script| script.contains("* plotly.js v"));
    Ok(format!(
        include_str!("page.html"),
        title = escape(title),
        facts = facts.iter().map(fact).collect::<String>(),
        name = escape(sweep.manifest.settings.name.to_string()),
        sections = sections.concat(),
        script = include_str!("page.js"),
        plotly = plotly.ok_or_else(|| Error::Internal("the plotly crate holds no plotly.js".into()))?,
    ))
}
