//! Determines the delimiter and the columns of an edge list from its first rows.

use super::labels::LabelMatcher;
use super::table::{DELIMITERS, Row, for_each_row, normalize_name};

/// The number of rows that determine the layout.
const SAMPLE_ROW_COUNT: usize = 100;

/// The headings of the columns `from`, `label` and `to`.
const HEADINGS: [&[&str]; 3] = [
    &["from", "source", "src", "start", "subject", "child"],
    &["label", "edge", "type", "relation", "relationship", "predicate", "property"],
    &["to", "target", "dst", "dest", "destination", "end", "object", "parent"],
];

const HEADING_SUFFIXES: [&str; 6] = ["", "id", "node", "vertex", "label", "type"];

const INDEX_HEADINGS: [&str; 5] = ["index", "idx", "field", "site", "callsite"];

pub struct Layout {
    pub delimiter: u8,
    /// The row that names the columns. The rows before it are titles.
    pub header: Option<Row>,
    /// The indices of the columns `from`, `label` and `to`.
    pub edge_columns: [usize; 3],
    pub index_column: Option<usize>,
}

impl Layout {
    /// Selects the first delimiter under which `text` has a header, or else the one that gives the most edges.
    pub fn detect(text: &str, labels: &LabelMatcher) -> Layout {
        let mut best = ([0; 3], b' ');
        for delimiter in DELIMITERS {
            // `score` counts the edges with a label of the grammar, all edges, and the rows with several fields.
            let (mut row_count, mut score, mut layout) = (0, [0; 3], None);
            // An error is reported when the edges are read.
            _ = for_each_row(text, delimiter, |row| {
                let is_edge = matches!(row.fields.len(), 3 | 4) && !row.fields.iter().any(String::is_empty);
                let points = [is_edge && labels.get_usage(&row.fields[1]).is_matched, is_edge, row.fields.len() > 1];
                layout = if score[0] == 0 { Layout::from_header(delimiter, row) } else { None };
                score = std::array::from_fn(|index| score[index] + usize::from(points[index]));
                row_count += 1;
                Ok(layout.is_none() && row_count < SAMPLE_ROW_COUNT)
            });
            if let Some(layout) = layout {
                return layout;
            }
            if score > best.0 {
                best = (score, delimiter);
            }
        }
        Layout { delimiter: best.1, header: None, edge_columns: [0, 1, 2], index_column: Some(3) }
    }

    /// Returns `None` unless `row` names the columns `from`, `label` and `to`. Other columns are ignored.
    fn from_header(delimiter: u8, row: Row) -> Option<Layout> {
        let headings = Vec::from_iter(row.fields.iter().map(|field| normalize_name(field)));
        let [from, label, to] = HEADINGS.map(|known| {
            let mut names =
                HEADING_SUFFIXES.iter().flat_map(|suffix| known.iter().map(move |it| format!("{it}{suffix}")));
            names.find_map(|name| headings.iter().position(|heading| *heading == name))
        });
        // The first column of a table often numbers its rows under the heading `index`, so the last one counts.
        let index_column = (0..headings.len()).rfind(|&column| INDEX_HEADINGS.contains(&headings[column].as_str()));
        Some(Layout { delimiter, header: Some(row), edge_columns: [from?, label?, to?], index_column })
    }
}
