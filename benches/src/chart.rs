//! Bar charts in SVG: a row for each implementation and a panel for each input.

use crate::benchmark::Measurements;
use crate::report::figure;

const NAMES_WIDTH: usize = 210;
const PANELS_WIDTH: usize = 630;
const LABEL_WIDTH: usize = 55;
const ROW_HEIGHT: usize = 22;
const TOP: usize = 56;

/// Bars show speed rather than time, so that the slowest peers do not flatten the differences among the fastest.
pub fn draw(results: &[Measurements], baseline: &str) -> String {
    let names: Vec<_> =
        results.iter().take(1).flat_map(|benchmark| &benchmark.figures).map(|(name, _)| name.as_str()).collect();
    let speeds = results.iter().flat_map(|benchmark| names.iter().filter_map(|name| benchmark.ratio(baseline, name)));
    let panel_width = PANELS_WIDTH / results.len().max(1);
    let scale = (panel_width - LABEL_WIDTH) as f64 / speeds.fold(1.0, f64::max);
    let (width, height) = (NAMES_WIDTH + PANELS_WIDTH, TOP + names.len() * ROW_HEIGHT + 10);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(r#"<text x="10" y="20" font-weight="bold">Speed relative to {baseline} (longer is faster)</text>"#),
    ];
    for (row, name) in names.iter().enumerate() {
        let (x, y) = (NAMES_WIDTH - 10, TOP + row * ROW_HEIGHT + 13);
        lines.push(format!(r#"<text x="{x}" y="{y}" text-anchor="end">{name}</text>"#));
    }
    for (panel, benchmark) in results.iter().enumerate() {
        let x = NAMES_WIDTH + panel * panel_width;
        lines.push(format!(r#"<text x="{x}" y="{}" font-style="italic">{}</text>"#, TOP - 10, benchmark.input));
        for (row, name) in names.iter().enumerate() {
            let Some(speed) = benchmark.ratio(baseline, name) else { continue };
            let (y, length) = (TOP + row * ROW_HEIGHT, (speed * scale).ceil() as usize);
            let colour = if name.starts_with("Boxwood") { "#2e7d32" } else { "#9aa5ad" };
            lines.push(format!(r#"<rect x="{x}" y="{y}" width="{length}" height="17" fill="{colour}"/>"#));
            lines.push(format!(r#"<text x="{}" y="{}">{}</text>"#, x + length + 5, y + 13, figure(speed)));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
