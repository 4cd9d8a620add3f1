//! Results as Markdown.

use crate::table::{Runs, Spread, Unit, works};

const MISSING: &str = "–";
const KEPT: &str = ", freed memory kept";

/// A row for each input. The means are left to the summary, so that each figure stands once.
pub fn table(runs: &Runs) -> String {
    let shape = runs.shape();
    let heading = ["Input", "Size"].into_iter().chain(shape.columns.iter().copied());
    let mut lines: Vec<Vec<String>> = vec![heading.map(String::from).collect()];
    for (index, row) in shape.rows.iter().enumerate() {
        let cell = |column| {
            let figure = runs.figure(index, column)?;
            Some(match column {
                0 => significant(figure.median) + &spread(figure),
                _ => format!(
                    "{} ({})",
                    significant(figure.median),
                    times(runs.ratio(index, column)?)
                ),
            })
        };
        let cells = (0..shape.columns.len()).map(|column| cell(column).unwrap_or(MISSING.into()));
        lines.push([row.name.clone(), size(row.bytes)].into_iter().chain(cells).collect());
    }
    if shape.unit == Unit::Growth {
        // The rows are different operations, and the sizes are in the heading.
        lines[0][0] = "Operation".into();
        lines.iter_mut().for_each(|line| drop(line.remove(1)));
    }
    let legend = match shape.unit {
        Unit::Speed => "GB/s of input. In brackets, bumpjson's speed over that column's.",
        Unit::Time => "Microseconds a document. In brackets, that column's time over bumpjson's.",
        Unit::Memory => "Bytes per input byte. In brackets, that column's memory over bumpjson's.",
        Unit::Growth => "In brackets, that column over the first; 1× is linear growth.",
    };
    let kept = if runs.kept { KEPT } else { "" };
    format!("**{}: {}{kept}.** {legend}\n\n{}", shape.title, shape.set, grid(&lines, 1))
}

/// A line for each table that compares bumpjson with something else.
pub fn summary(all: &[Runs]) -> String {
    let heading = ["Work", "Against", "Inputs", "Mean", "Against the best peer"];
    let mut lines = vec![heading.map(String::from).to_vec()];
    let mut last_title = "";
    for runs in works(all).filter(|runs| runs.shape().unit != Unit::Growth) {
        let (shape, Some(mean)) = (runs.shape(), runs.lower(all, |runs| runs.mean_ratio(1))) else {
            continue;
        };
        let repeated = std::mem::replace(&mut last_title, shape.title) == shape.title;
        let [title, against] = if repeated { ["", ""] } else { [shape.title, shape.columns[1]] };
        let (mean, best) = (times(mean), runs.lower(all, Runs::mean_to_best).map(times));
        let best = best.filter(|best| *best != mean).unwrap_or_default();
        lines.push(vec![title.into(), against.into(), shape.set.clone(), mean, best]);
    }
    grid(&lines, 3)
}

/// Every input on which any peer does better, under either setting of malloc, beside the peer that does best.
pub fn losses(all: &[Runs]) -> String {
    let mut by_work: Vec<(&str, &str, Vec<&str>, Spread)> = Vec::new();
    for runs in all {
        let shape = runs.shape();
        for (index, row) in shape.rows.iter().enumerate() {
            let Some((column, ratio)) = runs.best_peer(index) else { continue };
            if ratio.median >= 1.0 {
                continue;
            }
            let (title, peer) = (shape.title, shape.columns[column]);
            match by_work.iter_mut().find(|known| (known.0, known.1) == (title, peer)) {
                Some((.., inputs, worst)) => {
                    if !inputs.contains(&row.name.as_str()) {
                        inputs.push(&row.name);
                    }
                    if ratio.median < worst.median {
                        *worst = ratio;
                    }
                }
                None => by_work.push((title, peer, vec![&row.name], ratio)),
            }
        }
    }
    let mut lines = vec![["Work", "Beaten by", "On", "Worst"].map(String::from).to_vec()];
    let line = |(title, peer, inputs, worst): (&str, &str, Vec<&str>, Spread)| {
        vec![title.into(), peer.into(), inputs.join("; "), times(worst)]
    };
    lines.extend(by_work.into_iter().map(line));
    grid(&lines, 3)
}

/// A grid without the spaces that align it in a terminal.
pub fn unpadded(grid: &str) -> String {
    let cell = |cell: &str| match cell.trim() {
        rule if rule.starts_with("--") => rule[rule.len() - 3..].to_owned(),
        text => text.to_owned(),
    };
    grid.lines()
        .map(|line| line.split('|').map(cell).collect::<Vec<_>>().join("|") + "\n")
        .collect()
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

fn times(ratio: Spread) -> String {
    let median = match ratio.median {
        median @ 0.1..1.0 => format!("{median:.2}"),
        median => significant(median),
    };
    format!("{median}×{}", spread(ratio))
}

/// Nothing for a single run, or for a figure that does not vary.
fn spread(figure: Spread) -> String {
    match figure.half_range / figure.median {
        0.0 => String::new(),
        share => format!(" ±{:.0}%", 100.0 * share),
    }
}

fn size(bytes: usize) -> String {
    match bytes {
        ..1000 => format!("{bytes} B"),
        1000..1_000_000 => significant(bytes as f64 / 1e3) + " kB",
        _ => significant(bytes as f64 / 1e6) + " MB",
    }
}
