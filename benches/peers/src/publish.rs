//! Writing results into the documentation.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

const OPEN: &str = "<!-- table:";
const CLOSE: &str = "<!-- /table -->";

/// Some Markdown, and the marker names that ask for it.
pub struct Section {
    pub names: Vec<String>,
    pub markdown: String,
}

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

pub fn write_page(sections: &[Section]) -> Result<()> {
    let mut placed = vec![false; sections.len()];
    let filled = fill(&read_page()?, |marker| {
        let mut parts = Vec::new();
        for (section, placed) in sections.iter().zip(&mut placed) {
            if section.names.iter().any(|name| name == marker) {
                parts.push(section.markdown.as_str());
                *placed = true;
            }
        }
        if parts.is_empty() {
            eprintln!("note: table:{marker} was not measured, and is left as it was");
            return None;
        }
        Some(parts.join("\n"))
    })?;
    let unplaced = sections.iter().zip(placed).filter(|(_, placed)| !placed);
    let names: Vec<_> = unplaced.filter_map(|(section, _)| section.names.last().cloned()).collect();
    if !names.is_empty() {
        eprintln!("note: the page has no marker for {}", names.join(", "));
    }
    fs::write(page(), filled).context("cannot write docs/performance.md")
}

pub fn write_chart(svg: &str) -> Result<()> {
    fs::write(page().with_file_name("chart.svg"), svg).context("cannot write docs/chart.svg")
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
