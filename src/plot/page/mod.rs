//! One page with a sweep's three figures, to turn, zoom and hover over. It needs no network.
//!
//! Users' text goes only into the HTML, escaped. None reaches plotly, which would read tags in it.

mod figures;
mod traces;

use quick_xml::escape::escape;

use super::sweep_view::SweepView;
use crate::error::{Error, Result};

/// A label and its text, above the figures. The labels `warning` and `command` have a style of their own.
pub type Fact = (&'static str, String);

pub fn html(sweep: &SweepView, title: &str, facts: &[Fact]) -> Result<String> {
    let fact = |(label, text): &Fact| {
        let class = if matches!(*label, "warning" | "command") { *label } else { "fact" };
        format!("<dt>{}</dt><dd class=\"{class}\">{}</dd>\n", escape(*label), escape(text))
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
    let map_hint = "Hover over a point for its gain. A click in the legend hides a class.";
    let space_hint = "Drag to turn it, and scroll or pinch to zoom.";
    let error_hint = "Drag to zoom, and double-click to see all again.";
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
        sections = sections.concat(),
        plotly = plotly.ok_or_else(|| Error::Internal("the plotly crate holds no plotly.js".into()))?,
    ))
}
