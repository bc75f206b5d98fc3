//! A corpus folder's `expected.tsv`: a header, then the right answers for one input on each line.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::workspace;

pub const FILE_NAME: &str = "expected.tsv";

/// One line, by column name.
#[derive(Debug)]
pub struct Record(BTreeMap<String, String>);

/// The lines of `folder`'s table.
pub fn read(folder: &Path) -> Result<Vec<Record>> {
    read_table(&folder.join(FILE_NAME))
}

/// The lines of any table of this form.
pub fn read_table(path: &Path) -> Result<Vec<Record>> {
    parse(&workspace::read(path)?).with_context(|| path.display().to_string())
}

fn parse(text: &str) -> Result<Vec<Record>> {
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let header: Vec<&str> = lines.next().context("there is no header")?.0.split('\t').collect();
    lines
        .map(|(line, number)| {
            let cells: Vec<&str> = line.split('\t').collect();
            let (found, wanted) = (cells.len(), header.len());
            ensure!(found == wanted, "line {number} has {found} cells, and the header {wanted}");
            let named = header.iter().zip(cells).map(|(&name, cell)| (name.into(), cell.into()));
            Ok(Record(named.collect()))
        })
        .collect()
}

impl Record {
    /// The cell in a column, if there is such a column.
    pub fn text(&self, column: &str) -> Option<&str> {
        self.0.get(column).map(String::as_str)
    }

    /// The input's path inside the folder.
    pub fn file(&self) -> Result<&str> {
        self.text("file").context("there is no column `file`")
    }

    /// The number in a column; `None` for `-` or a column that is not there.
    pub fn count(&self, column: &str) -> Result<Option<u64>> {
        let cell = self.text(column).filter(|&cell| cell != "-");
        cell.map(|cell| cell.parse().with_context(|| format!("`{column}` is {cell:?}"))).transpose()
    }

    /// The methods of the `*_s` columns that finished, and their published seconds.
    pub fn published_seconds(&self) -> impl Iterator<Item = (&str, f64)> {
        let cells = self.0.iter();
        cells.filter_map(|(column, cell)| Some((column.strip_suffix("_s")?, cell.parse().ok()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn cells_are_found_by_column() {
        let records = parse("file\tstates\tminimal\tsc_s\tbrz_s\r\nx\t7\t-\tTO\t0.5\r\n").unwrap();
        assert_eq!(records[0].count("states").unwrap(), Some(7));
        assert_eq!(records[0].count("minimal").unwrap(), None);
        assert!(records[0].count("file").is_err());
        assert_eq!(records[0].published_seconds().collect::<Vec<_>>(), [("brz", 0.5)]);
    }

    #[test]
    fn a_short_line_is_named() {
        let error = parse("file\tstates\n\nx\n").unwrap_err();
        assert_eq!(error.to_string(), "line 3 has 1 cells, and the header 2");
    }
}
