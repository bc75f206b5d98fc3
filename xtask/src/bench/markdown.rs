//! Tables and numbers that read well both in a terminal and on a page.

use std::fmt;

use super::process::Stop;
use super::results::Row;
use super::timing::Timing;

/// The cell of something that was not measured.
pub const MISSING: &str = "–";

/// A table whose first column is set to the left and the others to the right.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut lines = vec![header.iter().map(|&cell| cell.to_owned()).collect::<Vec<_>>()];
    lines.extend(rows);
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<usize> = (0..header.len()).filter_map(width).collect();
    let rule = widths.iter().enumerate().map(|(column, &width)| match column {
        0 => "-".repeat(width),
        _ => format!("{:->width$}", ":"),
    });
    lines.insert(1, rule.collect());
    let pad = |(column, cell): (usize, &String)| match column {
        0 => format!("{cell:<0$}", widths[column]),
        _ => format!("{cell:>0$}", widths[column]),
    };
    let join =
        |line: &Vec<String>| line.iter().enumerate().map(pad).collect::<Vec<_>>().join(" | ");
    lines.iter().map(|line| format!("| {} |\n", join(line))).collect()
}

/// Three significant digits, or all that stand before the point.
pub fn number(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 6.0) } else { 0.0 };
    format!("{value:.0$}", decimals as usize)
}

pub fn optional(value: Option<f64>) -> String {
    value.map_or_else(|| MISSING.into(), number)
}

/// The name of a row and its states, with which most tables begin.
pub fn input_cells(row: &Row) -> Vec<String> {
    let with_commas = |count: u64| {
        let digits = count.to_string();
        let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
        groups.collect::<Vec<_>>().join(",")
    };
    vec![row.name.clone(), row.states.map_or_else(|| MISSING.into(), with_commas)]
}

pub fn seconds_cell(row: &Row, program: &str) -> String {
    row.timing(program).map_or_else(|| MISSING.into(), ToString::to_string)
}

pub fn megabytes_cell(row: &Row, program: &str) -> String {
    optional(row.timing(program).and_then(|timing| timing.peak_megabytes()))
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (logarithms / values.len() as f64).exp())
}

/// The median and spread in seconds, or why there is none.
impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stop {
            Some(Stop::Exceeded(limit)) => write!(f, "> {}", number(*limit)),
            Some(Stop::Unsupported(_)) => f.write_str("n/a"),
            Some(Stop::Failed(_)) => f.write_str("failed"),
            Some(Stop::Wrong(_)) => f.write_str("wrong"),
            None => {
                f.write_str(&optional(self.median()))?;
                self.spread().map_or(Ok(()), |spread| write!(f, " ±{:.0}%", spread * 100.0))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up() {
        let row = Row { name: "ε".into(), states: Some(1_048_576), ..Row::default() };
        let expected = "| Input |    States |\n| ----- | --------: |\n| ε     | 1,048,576 |\n";
        assert_eq!(table(&["Input", "States"], [input_cells(&row)]), expected);
    }

    #[test]
    fn a_timing_shows_its_median_and_spread() {
        let show = |seconds: &[f64]| {
            Timing { program: String::new(), seconds: seconds.into(), peak_bytes: 0, stop: None }
                .to_string()
        };
        assert_eq!(show(&[0.5]), "0.500");
        assert_eq!(show(&[3.0, 1.0, 2.0]), "2.00 ±50%");
        assert_eq!(show(&[4.0, 1.0, 2.0, 3.0]), "2.50 ±60%");
    }

    #[test]
    fn numbers_keep_three_digits() {
        assert_eq!([0.001234, 12.34, 1234.4, 0.0].map(number), ["0.00123", "12.3", "1234", "0"]);
        assert_eq!(optional(geometric_mean(&[2.0, 8.0])), "4.00");
        assert_eq!(geometric_mean(&[]), None);
    }
}
