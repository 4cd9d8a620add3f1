//! Results, before they are formatted.

use crate::timing::Score;

/// How a cost is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// Seconds, as gigabytes of input a second.
    Speed,
    /// Seconds, as microseconds a document.
    Time,
    /// Bytes, as a multiple of the input's size.
    Memory,
    /// As it is, in the unit that the title names. The columns are sizes, and all are bumpjson's.
    Growth,
}

pub struct Row {
    pub name: String,
    pub bytes: usize,
    pub documents: usize,
    /// One for each column; `None` where a library cannot do the work.
    pub scores: Vec<Option<Score>>,
}

pub struct Table {
    /// What is measured, as in `parse`.
    pub name: &'static str,
    pub title: &'static str,
    /// What it is measured on, as in `corpus`.
    pub set: String,
    pub unit: Unit,
    /// bumpjson first, then the reference, then any others.
    pub columns: Vec<&'static str>,
    pub rows: Vec<Row>,
}

/// One column over all rows.
pub struct Summary {
    pub mean_figure: f64,
    pub mean_ratio: f64,
    pub min_ratio: f64,
    pub max_ratio: f64,
}

impl Table {
    /// A score in the table's unit.
    pub fn figure(&self, row: &Row, score: Score) -> f64 {
        match self.unit {
            Unit::Speed => row.bytes as f64 / score.cost / 1e9,
            Unit::Time => score.cost * 1e6 / row.documents as f64,
            Unit::Memory => score.cost / row.bytes as f64,
            Unit::Growth => score.cost,
        }
    }

    /// `None` if the column is empty.
    pub fn summary(&self, column: usize) -> Option<Summary> {
        let scores = || self.rows.iter().filter_map(|row| Some((row, row.scores[column]?)));
        let ratios = || scores().map(|(_, score)| score.ratio);
        Some(Summary {
            min_ratio: ratios().reduce(f64::min)?,
            max_ratio: ratios().reduce(f64::max)?,
            mean_ratio: geometric_mean(ratios()),
            mean_figure: geometric_mean(scores().map(|(row, score)| self.figure(row, score))),
        })
    }
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<_> = values.map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}
