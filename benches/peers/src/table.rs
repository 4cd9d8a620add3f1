//! Results, before they are formatted.

use crate::timing::{Score, median};

/// Whether a column is another library's. The rest are bumpjson's own, or `memcpy`.
pub fn is_peer(column: &str) -> bool {
    let libraries = [
        "simdjson",
        "yyjson",
        "cJSON",
        "sonic-rs",
        "simd-json",
        "jiter",
        "serde_json",
        "rsonpath",
        "canon-json",
    ];
    libraries.iter().any(|library| column.starts_with(library))
}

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

#[derive(Clone)]
pub struct Row {
    pub name: String,
    pub bytes: usize,
    pub documents: usize,
    /// One for each column; `None` where a library cannot do the work.
    pub scores: Vec<Option<Score>>,
}

#[derive(Clone)]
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

    pub fn is_same_work(&self, other: &Self) -> bool {
        (self.title, &self.set) == (other.title, &other.set)
    }

    /// `None` if the column is empty.
    pub fn summary(&self, column: usize) -> Option<Summary> {
        let scores = || self.rows.iter().filter_map(|row| Some((row, row.scores[column]?)));
        let ratios = || scores().map(|(_, score)| score.ratio);
        scores().next()?;
        Some(Summary {
            mean_ratio: geometric_mean(ratios()),
            mean_figure: geometric_mean(scores().map(|(row, score)| self.figure(row, score))),
        })
    }
}

/// One table, as each run found it.
pub struct Runs {
    pub tables: Vec<Table>,
    /// Whether malloc kept freed memory.
    pub kept: bool,
}

/// A figure's median over the runs, and half of the distance from its least to its greatest.
#[derive(Clone, Copy)]
pub struct Spread {
    pub median: f64,
    pub half_range: f64,
}

impl Runs {
    /// The names, which are the same in every run.
    pub fn shape(&self) -> &Table {
        &self.tables[0]
    }

    pub fn spread(&self, figure: impl Fn(&Table) -> Option<f64>) -> Option<Spread> {
        let figures = self.tables.iter().map(figure).collect::<Option<Vec<_>>>()?;
        let least = figures.iter().copied().reduce(f64::min)?;
        let greatest = figures.iter().copied().reduce(f64::max)?;
        Some(Spread { median: median(figures.into_iter()), half_range: (greatest - least) / 2.0 })
    }

    pub fn ratio(&self, row: usize, column: usize) -> Option<Spread> {
        self.spread(|table| Some(table.rows[row].scores[column]?.ratio))
    }

    pub fn mean_ratio(&self, column: usize) -> Option<Spread> {
        self.spread(|table| Some(table.summary(column)?.mean_ratio))
    }

    /// The column of the peer that does best in a row, and our ratio to it.
    pub fn best_peer(&self, row: usize) -> Option<(usize, f64)> {
        let columns = self.shape().columns.iter().enumerate();
        let peers = columns.filter(|(_, name)| is_peer(name));
        let ratios =
            peers.filter_map(|(column, _)| Some((column, self.ratio(row, column)?.median)));
        ratios.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The geometric mean of our ratio to the peer that does best in each row.
    pub fn mean_to_best(&self) -> Option<Spread> {
        self.spread(|table| {
            let ratio =
                |(index, row): (usize, &Row)| Some(row.scores[self.best_peer(index)?.0]?.ratio);
            let ratios = table.rows.iter().enumerate().map(ratio).collect::<Option<Vec<_>>>()?;
            Some(geometric_mean(ratios.into_iter()))
        })
    }
}

/// For each table, the runs under whichever setting of malloc favours bumpjson less.
pub fn least_favourable(all: &[Runs]) -> Vec<&Runs> {
    let mean = |runs: &Runs| runs.mean_ratio(1).map_or(0.0, |mean| mean.median);
    let mut chosen: Vec<&Runs> = Vec::new();
    for runs in all {
        match chosen.iter_mut().find(|other| other.shape().is_same_work(runs.shape())) {
            Some(other) if mean(runs) < mean(other) => *other = runs,
            Some(_) => {}
            None => chosen.push(runs),
        }
    }
    chosen
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<_> = values.map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each run has one row, with these ratios to simdjson and to yyjson.
    fn runs(kept: bool, ratios: &[[f64; 2]]) -> Runs {
        let table = |&[a, b]: &[f64; 2]| {
            let scores = [1.0, a, b].map(|ratio| Some(Score { cost: ratio, ratio })).to_vec();
            Table {
                name: "parse",
                title: "Parse",
                set: "set".into(),
                unit: Unit::Speed,
                columns: vec!["bumpjson", "simdjson", "yyjson"],
                rows: vec![Row { name: "row".into(), bytes: 1, documents: 1, scores }],
            }
        };
        Runs { tables: ratios.iter().map(table).collect(), kept }
    }

    #[test]
    fn a_figure_is_the_median_of_the_runs_with_half_their_range() {
        let runs = runs(false, &[[4.0, 0.5], [1.0, 0.25], [2.0, 8.0]]);
        let ratio = runs.ratio(0, 1).unwrap();
        assert_eq!((ratio.median, ratio.half_range), (2.0, 1.5));
        assert_eq!(runs.best_peer(0), Some((2, 0.5)));
    }

    #[test]
    fn the_setting_of_malloc_with_the_lower_ratio_is_chosen() {
        for (kept_ratio, chooses_kept) in [(1.5, true), (2.5, false)] {
            let all = [runs(false, &[[2.0, 1.0]]), runs(true, &[[kept_ratio, 1.0]])];
            let chosen: Vec<_> = least_favourable(&all).iter().map(|runs| runs.kept).collect();
            assert_eq!(chosen, [chooses_kept]);
        }
    }
}
