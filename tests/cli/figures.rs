//! Figures, and drawing them again from what a spreadsheet saved.

use std::fs;

use resvg::usvg::roxmltree::Document;

use crate::sandbox::{Sandbox, assert_has, finish, native, rows};

const QUICK: &str = "quick.toml --engine plain --format svg";

/// The text of a figure, which must be well-formed XML with only finite numbers.
pub fn text_of(sandbox: &Sandbox, path: &str) -> String {
    let svg = sandbox.read(path);
    assert!(!svg.contains("NaN") && !svg.contains("\"inf"), "{path}");
    Document::parse(&svg).unwrap().descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}

#[test]
fn figures_carry_their_titles_boundaries_and_counts() {
    let sandbox = Sandbox::new();
    sandbox.run(QUICK);
    let feasible = format!("feasible ({})", sandbox.json("results/quick.json")["counts"]["feasible"]);
    let boundaries = ["boundary of Q", "boundary of Γ", "overflow boundary", "certified γ", "paper's design point"];
    assert_has(&text_of(&sandbox, "plots/quick-2d.svg"), &[&boundaries[..], &[&feasible]].concat());
    assert_has(
        &text_of(&sandbox, "plots/quick-3d.svg"),
        &["log₁₀ γ", "κ (bits)", "log₁₀ error", "ε = 1e−5", &feasible],
    );
    assert_has(&text_of(&sandbox, "plots/quick-error.svg"), &["paper's bound", "certified bound", "expected error"]);

    let front = sandbox.read("plots/quick-3d.svg");
    sandbox.run("plot results/quick.csv --view -120,40");
    assert_ne!(sandbox.read("plots/quick-3d.svg"), front);
    sandbox.run(&format!("{QUICK} --kappa 100..120"));
    assert!(!text_of(&sandbox, "plots/quick-2d.svg").contains("design point"));
}

#[test]
fn degenerate_sweeps_still_draw() {
    let sandbox = Sandbox::new();
    sandbox.write("E.csv", "1\n1");
    sandbox.write("W.csv", "1\n1");
    sandbox.write("exact.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    let sweeps = [
        "--kappa 280 --gamma 1.92e9",
        "--kappa 280 --view 0,90",
        "--gamma 1 --view 90,0 --size 200x8000",
        "--kappa 16,17 --gamma 1e300,1e400",
        "--kappa 280 --gamma 1000000000000000000,1000000000000000001",
        "exact.toml --kappa 64 --gamma 2,4",
    ];
    for sweep in sweeps {
        sandbox.run(&format!("{sweep} --engine plain --format svg,pdf --name odd"));
        // Seen along an axis, the 3-D figure leaves out that axis's title; no view here looks along κ.
        for (kind, title) in [("2d", "log₁₀ γ"), ("3d", "κ (bits)"), ("error", "gain γ")] {
            assert_has(&text_of(&sandbox, &format!("plots/odd-{kind}.svg")), &[title]);
        }
    }
    assert_eq!(rows(&sandbox.read("results/odd.csv"))[0]["error"], "0.0");
    assert_has(&text_of(&sandbox, "plots/odd-3d.svg"), &["0 on the floor"]);
}

#[test]
fn formats_and_sizes() {
    let sandbox = Sandbox::new();
    sandbox.run("quick.toml --engine plain --format pdf,png --size 4x3in");
    let png = fs::read(sandbox.path("plots/quick-2d.png")).unwrap();
    assert_eq!(png::Decoder::new(&png[..]).read_info().unwrap().info().size(), (1200, 900));
    let pdf = String::from_utf8_lossy(&fs::read(sandbox.path("plots/quick-3d.pdf")).unwrap()).into_owned();
    assert!(pdf.starts_with("%PDF") && pdf.contains("/FontFile2") && pdf.contains("/MediaBox [0 0 288 216]"));
    assert!(!pdf.contains("/Subtype /Image") && !sandbox.path("plots/quick-2d.svg").exists());

    // The manifest keeps the unit.
    sandbox.run("plot results/quick.csv --format svg");
    assert_has(&sandbox.read("plots/quick-2d.svg"), &[r#"width="4in" height="3in" viewBox"#]);
    sandbox.run("plot results/quick.csv --format svg --size 85x70mm");
    assert_has(&sandbox.read("plots/quick-3d.svg"), &[r#"width="85mm" height="70mm" viewBox"#]);
}

/// `make test-page` opens such pages in a browser.
#[test]
fn the_page_is_one_file_that_plot_can_write_again() {
    let sandbox = Sandbox::new();
    let said = sandbox.run("quick.toml --engine plain --format html --title </script><i> --fresh --json").json();
    assert_eq!(
        said["written"],
        serde_json::json!(["results/quick.csv", "results/quick.json", "plots/quick.html"].map(native))
    );
    assert_eq!(said["counts"], sandbox.json("results/quick.json")["counts"]);
    let page = sandbox.read("plots/quick.html");
    let quote = if cfg!(windows) { "&quot;" } else { "&apos;" };
    let command = format!(
        "cfrit-sweep quick.toml --engine plain --format html --title {quote}&lt;/script&gt;&lt;i&gt;{quote}</dd>"
    );
    assert!(
        page.contains(&command) && page.contains("<h1>&lt;/script&gt;&lt;i&gt;</h1>") && !page.contains("<script src")
    );
    sandbox.run("plot results/quick.csv --out again");
    assert!(sandbox.read("again/plots/quick.html") == page);

    sandbox.run("quick.toml --engine plain --format html --tolerance 1e-3");
    assert!(sandbox.read("plots/quick.kept-1.html") == page);
}

#[test]
fn plot_leaves_out_the_rows_that_a_filter_hides() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/v1/results", "");
    sandbox.copy_in("tests/data/binary", "");
    let counts = &sandbox.json("small.json")["counts"];
    assert_ne!(counts["overflow"], 0);
    sandbox.run("plot filtered.xlsx --manifest small.json --format svg");
    let feasible = format!("feasible ({})", counts["feasible"]);
    let map = text_of(&sandbox, "plots/filtered-2d.svg");
    assert_has(&map, &[&feasible, "points are drawn"]);
    assert!(!map.contains("overflow ("), "{map}");
}

#[test]
fn a_dense_grid_gives_small_files() {
    let sandbox = Sandbox::new();
    sandbox.run("logged.toml --engine plain --format svg --kappa 200..400 --gamma-log 5..8 --gamma-steps 201");
    for figure in sandbox.list("plots") {
        assert!(sandbox.read(&format!("plots/{figure}")).len() < 700_000, "{figure}");
    }
}

/// The colour that a figure paints across its chart at a share of its width.
fn painted(svg: &str, along: f64) -> String {
    let document = Document::parse(svg).unwrap();
    let stretch = |node: resvg::usvg::roxmltree::Node| {
        let corners = node.attribute("points").filter(|_| node.has_tag_name("polygon"))?.split_whitespace();
        let xs: Vec<f64> = corners.map(|corner| corner.split_once(',').unwrap().0.parse().unwrap()).collect();
        Some((xs.into_iter().fold(f64::INFINITY, f64::min), node.attribute("fill")?.to_owned()))
    };
    // The legend's keys are drawn first, and the patches then run from left to right.
    let polygons: Vec<_> = document.descendants().filter_map(stretch).collect();
    let patches = polygons.chunk_by(|a, b| a.0 <= b.0).max_by_key(|run| run.len()).unwrap();
    patches[(along * patches.len() as f64) as usize].1.clone()
}

#[test]
fn a_dense_map_shades_each_cell_by_the_share_that_works() {
    let sandbox = Sandbox::new();
    let sweep = "--kappa 250 --gamma-log 5..7.5 --gamma-scale 1 --gamma-steps 10000 --engine plain --format svg";
    sandbox.run(sweep);
    let rows = rows(&sandbox.read("results/paper.csv"));
    let share = |from: usize| rows[from..from + 200].iter().filter(|row| row["class"] == "feasible").count() / 2;
    assert!(share(0) == 0 && (60..80).contains(&share(5400)) && share(9000) == 100, "{}", share(5400));
    let svg = sandbox.read("plots/paper-2d.svg");
    assert_eq!([0.01, 0.55, 0.91].map(|along| painted(&svg, along)), ["#E191EB", "#8058CC", "#143EA0"]);

    let map = text_of(&sandbox, "plots/paper-2d.svg");
    assert_has(&map, &["under 25% work", "50 to 90% work"]);
    assert!(!map.contains("overflow (") && !map.contains("are drawn"), "{map}");
    assert_has(&text_of(&sandbox, "plots/paper-3d.svg"), &["A tile is the worst of up to"]);
}

#[test]
fn points_where_the_papers_guarantee_fails_are_marked_over_any_star() {
    let sandbox = Sandbox::new();
    sandbox.run("--circuit theorem --engine plain --format svg");
    for kind in ["2d", "3d", "error"] {
        assert_has(&text_of(&sandbox, &format!("plots/paper-{kind}.svg")), &["paper's guarantee fails (15)"]);
    }
    // The star is the last polygon that is white, and each ring has a white disc.
    let svg = sandbox.read("plots/paper-2d.svg");
    let is_white = |line: &&str| line.contains(r##"fill="#FFFFFF""##);
    let over_the_star = svg.lines().rev().filter(is_white).take_while(|line| line.starts_with("<circle"));
    assert_eq!(over_the_star.count(), 15);

    let csv = sandbox.read("results/paper.csv");
    sandbox.write("results/paper.csv", csv.replace("true", "TRUE"));
    sandbox.run("plot results/paper.csv");
    assert!(sandbox.read("plots/paper-2d.svg") == svg);
    sandbox.write("results/paper.csv", csv.replace("guarantee_broken", "other"));
    sandbox.run("plot results/paper.csv");
    assert_has(&text_of(&sandbox, "plots/paper-2d.svg"), &["fails at 15; the table does not say where"]);
}

#[test]
fn the_plane_of_the_tolerance_covers_all_points_beyond_it_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.run(QUICK);
    let counts = &sandbox.json("results/quick.json")["counts"];
    for (view, is_from_above) in [("-20,14", true), ("130,3", true), ("-20,-30", false)] {
        sandbox.run(&format!("plot results/quick.csv --view {view}"));
        let svg = sandbox.read("plots/quick-3d.svg");
        let (_, in_front) = svg.rsplit_once("#FFE6C3").unwrap();
        let feasible = in_front.lines().filter(|line| line.starts_with("<circle") && line.contains("#143EA0")).count();
        assert_eq!(counts["feasible"].as_u64().filter(|_| !is_from_above).unwrap_or(0), feasible as u64, "{view}");
    }
}

#[test]
fn names_and_titles_stay_text() {
    let sandbox = Sandbox::new();
    let name = if cfg!(windows) { "=a 'b' %c% & $(touch d)" } else { "=a \"b\" <c> & $(touch d)" };
    let title = "=1+1 </text><script>\"&amp;' $(x)";
    finish(sandbox.command(QUICK).args(["--name", name, "--title", &format!("{title}\u{1}")]), 0);
    assert_eq!(sandbox.list("results"), [format!("{name}.csv"), format!("{name}.json")]);
    assert_eq!(sandbox.json(&format!("results/{name}.json"))["settings"]["name"], name);
    for figure in sandbox.list("plots") {
        assert_has(&text_of(&sandbox, &format!("plots/{figure}")), &[title]);
    }
}

#[test]
fn plot_reads_results_that_a_spreadsheet_saved() {
    let sandbox = Sandbox::new();
    sandbox.run(QUICK);
    let csv = sandbox.read("results/quick.csv");
    let drawn = sandbox.read("plots/quick-2d.svg");
    let semicolons = sandbox.csv("quick.toml --engine plain --csv-style semicolon");
    assert_eq!(semicolons, csv.replace(',', ";").replace('.', ","));

    // Sorted the other way, with three digits of γ, no logarithm, and a column of the user's own.
    let resaved = |keep: fn(&str) -> bool| {
        let row = |row: &std::collections::BTreeMap<String, String>| {
            let [gamma, error] =
                ["gamma", "error"].map(|column| format!("{:.2E}", row[column].parse::<f64>().unwrap()));
            format!("\"a; b\";{};{};{};{};TRUE\r\n", row["class"], gamma.replace('E', "E+"), row["kappa"], error)
        };
        let body: String = rows(&csv).iter().rev().filter(|row| keep(&row["class"])).map(row).collect();
        format!("\u{feff}Note;Class;Gamma;Kappa;Error;in_q\r\n{}", body.replace('.', ","))
    };
    for saved in [csv.replace(',', "\t"), semicolons, resaved(|_| true)] {
        sandbox.write("saved.csv", saved);
        sandbox.run("plot saved.csv --manifest results/quick.json");
        assert!(sandbox.read("plots/saved-2d.svg") == drawn);
    }
    sandbox.write("results/quick.csv", resaved(|class| class != "overflow"));
    assert_has(&sandbox.run("plot results/quick.csv").err, &["of the sweep's 121 points"]);
    for kind in ["2d", "3d", "error"] {
        let text = text_of(&sandbox, &format!("plots/quick-{kind}.svg"));
        assert_has(&text, &["of the 121 points are drawn"]);
        assert!(!text.replace("overflow boundary", "").contains("overflow"), "{text}");
    }

    sandbox.write("results/quick.csv", csv.replacen("200,192000,", "199,192000,", 1));
    assert_has(&sandbox.fails(2, "plot results/quick.csv").err, &["quick.csv: line 2, column 1"]);
}

#[test]
fn a_record_outside_its_envelope_has_no_guarantee_and_its_gain_is_not_doubted() {
    let sandbox = Sandbox::new();
    let sweep = |e_max: f64| {
        let limits = format!("[envelope]\ne_max = {e_max}\nw_max = 0.6\nlambda_min = 0.02\nlambda_max = 50");
        sandbox.write("it.toml", format!("{}\n{limits}", sandbox.read("quick.toml")));
        let said = sandbox.run("it.toml --engine plain --format svg --name it --kappa 200..400:50 --gamma-log 8..14");
        (said.out, text_of(&sandbox, "plots/it-2d.svg"))
    };
    assert_has(&sweep(1.0).1, &["guaranteed by the envelope"]);
    let (report, map) = sweep(0.1);
    assert!(!map.contains("guaranteed") && !report.contains("IN DOUBT"), "{report}");
    assert_has(&map, &["this record is outside the envelope"]);
    assert_has(&report, &["NOT proved for this record"]);
}
