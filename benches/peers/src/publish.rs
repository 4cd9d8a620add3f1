//! Writing results into the documentation.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::table::Runs;
use crate::{chart, report, setup};

const NOTE: &str = "Written by `benches/peers --publish`. [Performance](../../docs/performance.md) has the means and the method.";
const OPEN: &str = "<!-- table:";
const CLOSE: &str = "<!-- /table -->";

fn page() -> PathBuf {
    crate::repository().join("docs/performance.md")
}

fn read_page() -> Result<String> {
    fs::read_to_string(page()).context("cannot read docs/performance.md")
}

/// Finds a missing page or a broken marker before minutes are spent on measuring.
pub fn check_page() -> Result<()> {
    fill(&read_page()?, |_| None).map(drop)
}

/// Rewrites the page's tables, its chart, and a file under `benches/results` for each measurement.
pub fn write(all: &[Runs]) -> Result<()> {
    let folder = crate::repository().join("benches/results");
    // A measurement that no longer exists must not leave its file behind.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder)?;
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for runs in all {
        files.entry(runs.shape().name).or_default().push(report::table(runs));
    }
    files.insert("libraries", vec![setup::libraries()]);
    for (name, tables) in files {
        let text = format!("# {name}\n\n{NOTE}\n\n{}", tables.join("\n"));
        fs::write(folder.join(format!("{name}.md")), text)?;
    }

    let svg = chart::svg(all, &setup::processor()).context("nothing to chart")?;
    fs::write(page().with_file_name("chart.svg"), svg).context("cannot write docs/chart.svg")?;
    let filled = fill(&read_page()?, |marker| {
        Some(report::unpadded(&match marker {
            "setup" => setup::machine(),
            "summary" => report::summary(all),
            "losses" => report::losses(all),
            _ => return None,
        }))
    })?;
    fs::write(page(), filled).context("cannot write docs/performance.md")
}

/// Replaces what stands between each pair of markers for which `content` has something.
fn fill(mut page: &str, mut content: impl FnMut(&str) -> Option<String>) -> Result<String> {
    let mut out = String::new();
    while let Some((before, rest)) = page.split_once(OPEN) {
        let (name, rest) = rest.split_once(" -->").context("a table marker has no end")?;
        let unclosed = || format!("table:{name} has no {CLOSE}");
        let (old, after) = rest.split_once(CLOSE).with_context(unclosed)?;
        // Otherwise the prose up to the next table's end would be overwritten.
        ensure!(!old.contains(OPEN), unclosed());
        let new = content(name).map_or(old.into(), |markdown| format!("\n\n{markdown}\n"));
        out += &format!("{before}{OPEN}{name} -->{new}{CLOSE}");
        page = after;
    }
    Ok(out + page)
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn only_measured_tables_change() {
        let page = "a<!-- table:x -->old<!-- /table -->b<!-- table:y -->old<!-- /table -->c";
        let filled = fill(page, |name| (name == "x").then(|| "new\n".into())).unwrap();
        assert_eq!(filled, page.replacen("old", "\n\nnew\n\n", 1));
    }

    #[test]
    fn an_unclosed_table_is_refused() {
        let page = "<!-- table:x -->prose<!-- table:y --><!-- /table -->";
        assert!(fill(page, |_| None).is_err());
    }
}
