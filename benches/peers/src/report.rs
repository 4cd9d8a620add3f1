//! Results as Markdown, aligned so that it also reads well in a terminal.

use crate::table::{Table, Unit};

const MISSING: &str = "–";

pub fn table(table: &Table) -> String {
    let cell = |column, figure, ratio| match column {
        0 => significant(figure),
        _ => format!("{} ({})", significant(figure), times(ratio)),
    };
    let line = |first: &str, second: String, cell: &dyn Fn(usize) -> Option<String>| {
        let cells = (0..table.columns.len()).map(|column| cell(column).unwrap_or(MISSING.into()));
        [first.into(), second].into_iter().chain(cells).collect()
    };

    let mut lines: Vec<Vec<String>> =
        vec![line("Input", "Size".into(), &|column| Some(table.columns[column].into()))];
    for row in &table.rows {
        lines.push(line(&row.name, size(row.bytes), &|column| {
            let score = row.scores[column]?;
            Some(cell(column, table.figure(row, score), score.ratio))
        }));
    }
    if table.unit == Unit::Growth {
        // The rows are different operations, and the sizes are in the heading.
        lines[0][0] = "Operation".into();
        lines.iter_mut().for_each(|line| drop(line.remove(1)));
    } else if table.rows.len() > 1 {
        lines.push(line("**Geometric mean**", String::new(), &|column| {
            let summary = table.summary(column)?;
            Some(cell(column, summary.mean_figure, summary.mean_ratio))
        }));
        lines.push(line("**Minimum**", String::new(), &|column| match column {
            0 => Some(String::new()),
            _ => Some(format!("({})", times(table.summary(column)?.min_ratio))),
        }));
    }

    let legend = match table.unit {
        Unit::Speed => "GB/s of input. In brackets, bumpjson's speed over that column's.",
        Unit::Time => "Microseconds a document. In brackets, that column's time over bumpjson's.",
        Unit::Memory => "Bytes per input byte. In brackets, that column's memory over bumpjson's.",
        Unit::Growth => "In brackets, that column over the first; 1× is linear growth.",
    };
    format!("**{}: {}.** {legend}\n\n{}", table.title, table.set, grid(&lines, 1))
}

/// A line for each table: against its reference alone, or its largest size against its smallest.
pub fn summary(tables: &[Table]) -> String {
    let heading = |names: [&str; 5]| vec![names.map(String::from).to_vec()];
    let mut races = heading(["Workload", "Inputs", "Against", "Geometric mean", "Minimum"]);
    let mut growth = heading(["Cost", "From", "To", "Geometric mean", "Maximum"]);
    for table in tables {
        let (title, last) = (table.title.to_owned(), table.columns.len() - 1);
        if table.unit == Unit::Growth {
            growth.extend(table.summary(last).map(|summary| {
                let (from, to) = (table.columns[0].into(), table.columns[last].into());
                vec![title, from, to, times(summary.mean_ratio), times(summary.max_ratio)]
            }));
        } else {
            races.extend(table.summary(1).map(|summary| {
                let (set, against) = (table.set.clone(), table.columns[1].into());
                vec![title, set, against, times(summary.mean_ratio), times(summary.min_ratio)]
            }));
        }
    }
    let parts = [
        ("**Summary.** Above 1×, bumpjson is faster or smaller.", races),
        (
            "**Growth.** The cost of a member or a byte at one size over another; 1× is linear.",
            growth,
        ),
    ];
    let parts = parts.iter().filter(|(_, lines)| lines.len() > 1);
    let parts = parts.map(|(legend, lines)| format!("{legend}\n\n{}", grid(lines, 3)));
    parts.collect::<Vec<_>>().join("\n")
}

/// The first line is the heading. Columns after the first `text_columns` are aligned to the right.
pub fn grid(lines: &[Vec<String>], text_columns: usize) -> String {
    // Padding a column of sentences would only make every line as long as the longest.
    const WIDEST: usize = 44;
    let width = |column: usize| {
        let widths = lines.iter().map(|line| line[column].chars().count());
        widths.max().unwrap_or(0).clamp(3, WIDEST)
    };
    let widths: Vec<_> = (0..lines[0].len()).map(width).collect();
    let rule = widths.iter().enumerate().map(|(column, width)| {
        "-".repeat(width - 1) + if column < text_columns { "-" } else { ":" }
    });
    let rule = rule.collect();

    let mut out = String::new();
    for line in [&lines[0], &rule].into_iter().chain(&lines[1..]) {
        for (column, (cell, &width)) in line.iter().zip(&widths).enumerate() {
            out += &if column < text_columns {
                format!("| {cell:<width$} ")
            } else {
                format!("| {cell:>width$} ")
            };
        }
        out += "|\n";
    }
    out
}

/// At least three significant digits, down to a thousandth.
fn significant(value: f64) -> String {
    let decimals = match value {
        100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$}")
}

fn times(ratio: f64) -> String {
    match ratio {
        0.1..1.0 => format!("{ratio:.2}×"),
        _ => significant(ratio) + "×",
    }
}

fn size(bytes: usize) -> String {
    match bytes {
        ..1000 => format!("{bytes} B"),
        1000..1_000_000 => significant(bytes as f64 / 1e3) + " kB",
        _ => significant(bytes as f64 / 1e6) + " MB",
    }
}
