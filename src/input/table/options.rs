//! The options of a table.

use super::number::Decimal;

/// What a sweep file may say to settle an ambiguous table.
#[derive(Clone, Default)]
pub struct TableOptions {
    pub decimal: Option<Decimal>,
    pub sheet: Option<String>,
    /// The sheet to take, in any letter case, if `sheet` names none and there is one of this name.
    pub usual_sheet: Option<&'static str>,
    /// A name that the header is known to have. It settles what separates the cells.
    pub known_column: Option<&'static str>,
    /// Whether to read a workbook as it looks: with no hidden rows, and with a merged cell in each row that it spans.
    pub as_shown: bool,
}
