//! The bar chart for the README.
//!
//! It has no background, and only mid-tone colours, so one file suits light and dark pages.

use crate::table::Runs;

const PANELS: [&str; 4] = ["parse", "read", "oneshot", "print"];

const TEXT: &str = "#737d89";
const OUR_BAR: &str = "#d9620f";
const PEER_BAR: &str = "#8c96a3";

const MARGIN: usize = 12;
const PANEL_WIDTH: usize = 450;
const LABEL_WIDTH: usize = 150;
const LONGEST_BAR: f64 = 230.0;
const TITLE_HEIGHT: usize = 28;
const ROW_HEIGHT: usize = 21;

/// A panel for each main workload on the first set of inputs. `None` if none of them was run.
pub fn svg(all: &[Runs], processor: &str) -> Option<String> {
    let first_named = |&name: &&str| all.iter().find(|runs| runs.shape().name == name);
    let panels: Vec<_> = PANELS.iter().filter_map(first_named).collect();
    let bars = panels.iter().map(|runs| runs.shape().columns.len()).max()?;
    let panel_height = TITLE_HEIGHT + (bars + 1) * ROW_HEIGHT;
    let width = 2 * (MARGIN + PANEL_WIDTH);
    let height = 2 * MARGIN + panels.len().div_ceil(2) * panel_height + 8;

    let caption = escape(&format!(
        "GB/s of input; longer is better. Geometric mean of {} files ({}) on one core of {processor}.",
        panels[0].shape().rows.len(),
        panels[0].shape().set,
    ));
    let mut out = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' role='img' fill='{TEXT}' font-size='13' \
         font-family='system-ui, Helvetica, Arial, sans-serif'>\n\
         <title>bumpjson beside other JSON libraries. {caption}</title>\n"
    );
    for (index, table) in panels.iter().enumerate() {
        let x = MARGIN + index % 2 * PANEL_WIDTH;
        let y = MARGIN + index / 2 * panel_height;
        out += &format!("<g transform='translate({x} {y})'>\n{}</g>\n", panel(table, all));
    }
    let y = height - MARGIN;
    out += &format!("<text x='{MARGIN}' y='{y}' font-size='12'>{caption}</text>\n</svg>\n");
    Some(out)
}

/// A peer's bar is ours over the ratio to it, since ratios are steadier than speeds. Each peer has the
/// setting of malloc that suits it.
fn panel(runs: &Runs, all: &[Runs]) -> String {
    let table = runs.shape();
    let ours = runs.mean_figure().map_or(0.0, |ours| ours.median);
    let ratio = |column| runs.lower(all, |runs| runs.mean_ratio(column));
    let mut bars: Vec<_> = (0..table.columns.len())
        .filter_map(|column| Some((column, ours / ratio(column)?.median)))
        .collect();
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));

    let title = escape(table.title);
    let mut out = format!("<text y='15' font-size='15' font-weight='bold'>{title}</text>\n");
    for (place, &(column, speed)) in bars.iter().enumerate() {
        let (colour, emphasis) = match column {
            0 => (OUR_BAR, format!(" fill='{OUR_BAR}' font-weight='bold'")),
            _ => (PEER_BAR, String::new()),
        };
        let y = TITLE_HEIGHT + place * ROW_HEIGHT;
        let length = LONGEST_BAR * speed / bars[0].1;
        let name = escape(table.columns[column]);
        out += &format!(
            "<g transform='translate({LABEL_WIDTH} {y})'{emphasis}>\
             <text x='-8' y='12' text-anchor='end'>{name}</text>\
             <rect width='{length:.1}' height='15' rx='2' fill='{colour}'/>\
             <text x='{:.1}' y='12'>{speed:.2}</text></g>\n",
            length + 6.0,
        );
    }
    out
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
