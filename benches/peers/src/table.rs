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

impl Table {
    /// A score in the table's unit.
    fn figure(&self, row: &Row, score: Score) -> f64 {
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

    fn spread(&self, figure: impl Fn(&Table) -> Option<f64>) -> Option<Spread> {
        let figures = self.tables.iter().map(figure).collect::<Option<Vec<_>>>()?;
        let least = figures.iter().copied().reduce(f64::min)?;
        let greatest = figures.iter().copied().reduce(f64::max)?;
        Some(Spread { median: median(figures.into_iter()), half_range: (greatest - least) / 2.0 })
    }

    pub fn figure(&self, row: usize, column: usize) -> Option<Spread> {
        self.spread(|table| Some(table.figure(&table.rows[row], table.rows[row].scores[column]?)))
    }

    pub fn ratio(&self, row: usize, column: usize) -> Option<Spread> {
        self.spread(|table| Some(table.rows[row].scores[column]?.ratio))
    }

    /// The column of the peer that does best in a row, and our ratio to it.
    pub fn best_peer(&self, row: usize) -> Option<(usize, Spread)> {
        let ratios = self.peers().filter_map(|column| Some((column, self.ratio(row, column)?)));
        ratios.min_by(|a, b| a.1.median.total_cmp(&b.1.median))
    }

    /// The geometric mean of our ratio to the peer that does best in each row. A row that the strongest
    /// peer sits out is left out, because the ratio to a slow one would swell the mean.
    pub fn mean_to_best(&self) -> Option<Spread> {
        let means = self.peers().filter_map(|column| Some((column, self.mean_ratio(column)?)));
        let (strongest, _) = means.min_by(|a, b| a.1.median.total_cmp(&b.1.median))?;
        let contested =
            (0..self.shape().rows.len()).filter(|&row| self.ratio(row, strongest).is_some());
        Spread::mean(contested.filter_map(|row| Some(self.best_peer(row)?.1)))
    }

    /// bumpjson's own figure, over all rows.
    pub fn mean_figure(&self) -> Option<Spread> {
        Spread::mean((0..self.shape().rows.len()).filter_map(|row| self.figure(row, 0)))
    }

    /// `None` if the column is empty.
    pub fn mean_ratio(&self, column: usize) -> Option<Spread> {
        Spread::mean((0..self.shape().rows.len()).filter_map(|row| self.ratio(row, column)))
    }

    fn peers(&self) -> impl Iterator<Item = usize> {
        let columns = &self.shape().columns;
        (0..columns.len()).filter(|&column| is_peer(columns[column]))
    }

    /// Of a figure under each setting of malloc that this work ran with, the one that favours bumpjson less.
    pub fn lower(&self, all: &[Self], figure: impl Fn(&Self) -> Option<Spread>) -> Option<Spread> {
        let settings = all.iter().filter(|other| other.shape().is_same_work(self.shape()));
        settings.filter_map(figure).min_by(|a, b| a.median.total_cmp(&b.median))
    }
}

impl Spread {
    /// The geometric mean of the medians. It gets their mean spread, as if all had moved together.
    fn mean(figures: impl Iterator<Item = Self>) -> Option<Self> {
        let figures: Vec<_> = figures.collect();
        figures.first()?;
        let mean =
            |of: fn(&Self) -> f64| figures.iter().map(of).sum::<f64>() / figures.len() as f64;
        let median = mean(|figure| figure.median.ln()).exp();
        Some(Self { median, half_range: median * mean(|figure| figure.half_range / figure.median) })
    }
}

/// The first runs of each work, whatever the setting of malloc.
pub fn works(all: &[Runs]) -> impl Iterator<Item = &Runs> {
    let is_first = |&(at, runs): &(usize, &Runs)| {
        !all[..at].iter().any(|other| other.shape().is_same_work(runs.shape()))
    };
    all.iter().enumerate().filter(is_first).map(|(_, runs)| runs)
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
        assert_eq!(runs.best_peer(0).map(|(peer, ratio)| (peer, ratio.median)), Some((2, 0.5)));
    }

    #[test]
    fn each_figure_takes_the_setting_of_malloc_that_makes_it_lower() {
        let all = [runs(false, &[[2.0, 4.0]]), runs(true, &[[4.0, 1.0]])];
        let lower = |figure: fn(&Runs) -> _| all[0].lower(&all, figure).unwrap().median;
        assert_eq!((lower(|runs| runs.mean_ratio(1)), lower(Runs::mean_to_best)), (2.0, 1.0));
        assert_eq!(works(&all).count(), 1);
    }

    #[test]
    fn a_row_that_the_strongest_peer_sits_out_does_not_count_against_the_best() {
        let mut runs = runs(false, &[[16.0, 1.0]]);
        let mut row = runs.shape().rows[0].clone();
        row.scores[2] = None;
        runs.tables[0].rows.push(row);
        assert_eq!(runs.mean_to_best().unwrap().median, 1.0);
    }
}
