//! `plot` draws the same from a table that a spreadsheet, R or pandas saved again.

use crate::kinds::{KINDS, Kind};
use crate::sandbox::{Sandbox, assert_has};

type Cells = Vec<Vec<String>>;

fn joined(cells: &Cells, separator: &str) -> Vec<u8> {
    cells.iter().map(|row| row.join(separator) + "\r\n").collect::<String>().into()
}

/// One sheet. As pandas does with an index, it merges each run of equal cells in the first column.
fn workbook(cells: &Cells) -> Vec<u8> {
    let mut rows = String::new();
    let mut merged = String::new();
    for run in Vec::from_iter(cells.iter().zip(1..)).chunk_by(|a, b| a.0[0] == b.0[0]) {
        if let [(_, first), .., (_, last)] = run {
            merged += &format!(r#"<mergeCell ref="A{first}:A{last}"/>"#);
        }
        for (row, line) in run {
            rows += &format!(r#"<row r="{line}">"#);
            for (column, cell) in row.iter().enumerate() {
                rows += &match cell.parse::<f64>() {
                    _ if cell.is_empty() || (column == 0 && *line > run[0].1) => "<c/>".into(),
                    Ok(number) => format!("<c><v>{number}</v></c>"),
                    Err(_) => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
                };
            }
            rows += "</row>";
        }
    }
    crate::sandbox::workbook(&format!("<sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells>"), "")
}

/// As `write.table` has it.
fn with_row_names(cells: &Cells) -> Vec<u8> {
    let quoted = |cell: &String| if cell.parse::<f64>().is_ok() { cell.clone() } else { format!("\"{cell}\"") };
    let mut named: Cells = cells.iter().map(|row| row.iter().map(quoted).collect()).collect();
    for (number, row) in named.iter_mut().enumerate().skip(1) {
        row.insert(0, format!("\"{number}\""));
    }
    joined(&named, " ")
}

fn with_a_total(cells: &Cells) -> Vec<u8> {
    let sum = |column: usize| cells[1..].iter().filter_map(|row| row[column].parse::<f64>().ok()).sum::<f64>();
    let total = (0..cells[0].len()).map(|column| if column == 0 { "Total".into() } else { sum(column).to_string() });
    joined(&[cells.clone(), vec![total.collect()]].concat(), ",")
}

fn in_german(cells: &Cells) -> Vec<u8> {
    let number = |cell: &String| match cell.parse::<u32>() {
        Ok(whole @ 1000..1_000_000) => format!("{}.{:03}", whole / 1000, whole % 1000),
        _ => cell.replace('.', ","),
    };
    joined(&cells.iter().map(|row| row.iter().map(number).collect()).collect(), ";")
}

#[test]
fn a_table_that_was_saved_again_gives_the_same_figure() {
    let boundary = Kind {
        command: "boundary logged.toml --tolerance 1e-2 --name it",
        table: "it-boundary",
        figure: "it-boundary",
    };
    for kind in KINDS.into_iter().chain([boundary]) {
        let sandbox = Sandbox::new();
        sandbox.run(&kind.with("--format svg"));
        let drawn = sandbox.read(&format!("plots/{}.svg", kind.figure));
        let csv = sandbox.read(&format!("results/{}.csv", kind.table));
        let cells: Cells = csv.lines().map(|line| line.split(',').map(String::from).collect()).collect();
        let reversed = cells.iter().map(|row| row.iter().rev().cloned().collect()).collect();
        let forms = [
            ("tabs", joined(&cells, "\t")),
            ("title", [b"Our kappa, 2, 3, 4\n\nkappa,least\n".to_vec(), joined(&cells, ";")].concat()),
            ("moved", joined(&reversed, ",")),
            ("total", with_a_total(&cells)),
            ("german", in_german(&cells)),
            ("r", with_row_names(&cells)),
            ("merged", workbook(&cells)),
        ];
        let plot = format!("plot saved --manifest results/{}.json --name it --out again", kind.table);
        for (form, bytes) in forms {
            sandbox.write("saved", bytes);
            assert_eq!(sandbox.run(&plot).err, "", "{form}");
            assert!(sandbox.read(&format!("again/plots/{}.svg", kind.figure)) == drawn, "{} {form}", kind.table);
        }

        sandbox.write("saved", joined(&cells[..3].to_vec(), ","));
        assert_has(&sandbox.run(&plot).err, &["saved holds 2 of the"]);
        sandbox.write("saved", csv.replacen(&cells[0][0], "other", 1));
        assert_has(&sandbox.fails(2, &plot).err, &["saved", &format!("column {}", cells[0][0])]);
    }
}
