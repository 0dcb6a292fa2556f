//! No label of any figure covers another or is cut off, as the renderer lays them out.

use resvg::usvg::{self, Group, Node, Rect};

use crate::sandbox::Sandbox;

/// Each text with the box around its ink.
fn labels(group: &Group) -> Vec<(String, Rect)> {
    let of_node = |node: &Node| match node {
        Node::Group(group) => labels(group),
        Node::Text(text) => {
            let ink = text.flattened().bounding_box().transform(text.abs_transform()).unwrap();
            vec![(text.chunks().iter().map(|chunk| chunk.text()).collect(), ink)]
        }
        _ => Vec::new(),
    };
    group.children().iter().flat_map(of_node).collect()
}

fn assert_legible(svg: &str, name: &str) {
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = usvg::Tree::from_str(svg, &options).unwrap();
    let labels = labels(tree.root());
    assert!(labels.len() >= 6, "{name}");
    for (at, (text, ink)) in labels.iter().enumerate() {
        let is_whole = ink.left() >= 0.0
            && ink.top() >= 0.0
            && ink.right() <= tree.size().width()
            && ink.bottom() <= tree.size().height();
        assert!(is_whole, "{name}: {text} is cut off");
        for (other, its_ink) in &labels[..at] {
            assert!(ink.intersect(its_ink).is_none(), "{name}: {text} covers {other}");
        }
    }
}

#[test]
fn at_full_size_and_at_a_columns_width() {
    let runs = [
        "quick.toml",
        "quick.toml --view -120,40 --title Title",
        "quick.toml --view 20,10 --kappa 1000..1100:20",
        "motor.toml --scheme bfv",
        "tune motor.toml",
        "tune duct.toml",
        "tune logged.toml",
        "tune peak-cooler.toml",
        "quick.toml --circuit theorem --kappa 271..289:3 --gamma-log 8.7..9.3 --gamma-steps 7",
        "quick.toml --kappa 150..250:50 --gamma-steps 2000",
        "scan tolerance.toml",
        "scan tolerance.toml --x gamma --y class",
        "scan quick.toml --vary tolerance=1e-3,1e-5 --vary scheme=elgamal,bfv",
        "scan motor.toml --vary excitation.samples=40,80 --x lambda_min --y error",
        "scan noisy.toml --vary excitation.noise.seed=1..6 --share 0.8",
        "scan motor.toml --vary excitation.samples=40,80 --vary tolerance=1e-3,1e-4,1e-5",
    ];
    for size in ["1800x1350", "85x70mm"] {
        for run in runs {
            let sandbox = Sandbox::new();
            sandbox.copy_in("tests/data/margins", "");
            let engine = if run.starts_with("tune") { "--scheme bfv" } else { "--engine plain" };
            sandbox.run(&format!("{run} {engine} --format svg --size {size}"));
            for figure in std::fs::read_dir(sandbox.path("plots")).unwrap() {
                let path = figure.unwrap().path();
                assert_legible(
                    &std::fs::read_to_string(&path).unwrap(),
                    &format!("{run} at {size}, {}", path.display()),
                );
            }
        }
    }
}

#[test]
fn six_sweeps_with_long_names_and_every_remark() {
    let sandbox = Sandbox::new();
    let settings = [
        "--circuit theorem",
        "--circuit lean --tolerance 1.25e-3",
        "--data-scale 2^-10",
        "--scheme bfv --kappa 40..80:10",
        "--kappa 250 --gamma-steps 2000",
        "--kappa 20",
    ];
    for (number, setting) in settings.iter().enumerate() {
        let name = format!("{number}-the-rig-in-the-east-hall-after-the-repair-{number}");
        sandbox.run(&format!("quick.toml --engine plain --no-plots --name {name} {setting}"));
    }
    for size in ["1800x1350", "85x70mm"] {
        sandbox.run(&format!("plot results/*.csv --name all --format svg --title Title --size {size}"));
        assert_legible(&sandbox.read("plots/all-compare.svg"), size);
    }
}
