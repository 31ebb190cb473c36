//! Reads a graph from rows of `from label to` or `from label to index`.

use super::labels::{LabelMatcher, LabelUsage, REVERSE_SUFFIX};
use super::layout::Layout;
use super::table::{LineError, Row, for_each_row, normalize_lines};
use boxwood::Graph;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;

pub struct EdgeList {
    pub graph: Graph,
    /// The name of each vertex, in the order of first appearance.
    pub vertices: IndexSet<String>,
    pub warnings: Vec<LineError>,
}

struct EdgeReader<'a> {
    matcher: &'a LabelMatcher<'a>,
    layout: &'a Layout,
    vertices: IndexSet<String>,
    /// For each vertex, the line of its first appearance.
    vertex_lines: Vec<usize>,
    labels: IndexMap<String, LabelUsage>,
    /// Each edge as `(from, index in labels, edge index, to)`.
    edges: Vec<(u32, usize, u32, u32)>,
    /// The line of the first edge whose index the grammar compares, and whether it has an index.
    first_indexed: Option<(usize, bool)>,
    /// The first row whose label no token matches.
    first_unmatched: Option<Row>,
}

pub fn parse_edge_list(text: &str, matcher: &LabelMatcher) -> Result<EdgeList, LineError> {
    let text = normalize_lines(text);
    let layout = &Layout::detect(&text, matcher);
    let (vertices, vertex_lines, labels, edges, first_indexed, first_unmatched) = Default::default();
    let mut reader =
        EdgeReader { matcher, layout, vertices, vertex_lines, labels, edges, first_indexed, first_unmatched };
    for_each_row(&text, layout.delimiter, |row| {
        // Concatenated files repeat the header.
        if layout.header.as_ref().is_none_or(|header| row.line > header.line && row.fields != header.fields) {
            let line = row.line;
            reader.add_edge(row).map_err(|cause| (line, cause))?;
        }
        Ok(true)
    })?;
    if reader.edges.is_empty() {
        return Err((1, "the file has no edges".to_owned()));
    }
    reader.check_row_numbers()?;
    let warnings = reader.check_unmatched_labels()?.into_iter().chain(reader.find_respelled_number()).collect();
    Ok(EdgeList { graph: reader.build_graph(), vertices: reader.vertices, warnings })
}

impl EdgeReader<'_> {
    fn add_edge(&mut self, row: Row) -> Result<(), String> {
        let [from, label, to] = self.get_edge_fields(&row)?;
        if !self.labels.contains_key(label) {
            let usage = self.matcher.get_usage(label);
            if !usage.is_matched
                && let Some(mistake) = self.matcher.describe_misspelling(label)
            {
                return Err(mistake);
            }
            self.labels.insert(label.to_owned(), usage);
        }
        let (label_index, _, &usage) = self.labels.get_full(label).expect("the label is inserted");
        let index = self.parse_index(&row, label, usage)?;
        let [from, to] = [from, to].map(|name| {
            self.vertices.get_index_of(name).unwrap_or_else(|| self.vertices.insert_full(name.to_owned()).0) as u32
        });
        self.vertex_lines.resize(self.vertices.len(), row.line);
        self.edges.push((from, label_index, index, to));
        if !usage.is_matched {
            self.first_unmatched.get_or_insert(row);
        }
        Ok(())
    }

    fn get_edge_fields<'r>(&self, Row { fields, .. }: &'r Row) -> Result<[&'r str; 3], String> {
        let (columns, header_len) = (self.layout.edge_columns, self.layout.header.as_ref().map(|it| it.fields.len()));
        if fields.len() > header_len.unwrap_or(4) || columns.iter().any(|&column| column >= fields.len()) {
            let expected = match header_len {
                None if fields.len() > 4 => "at most the 4 fields `from label to index`".to_owned(),
                None => "the 3 fields `from label to`".to_owned(),
                Some(count) => format!("the {count} fields of the header"),
            };
            let (count, delimiter) = (fields.len(), char::from(self.layout.delimiter));
            return Err(format!(
                "expected {expected}, separated by {delimiter:?}, but found {count}; a title or comment starts with `# `"
            ));
        }
        let edge = columns.map(|column| fields[column].as_str());
        if edge.contains(&"") { Err("expected `from label to`, found an empty field".to_owned()) } else { Ok(edge) }
    }

    /// Returns the index of the edge in `row`, or 0 if it has none or the grammar ignores it.
    fn parse_index(&mut self, row: &Row, label: &str, usage: LabelUsage) -> Result<u32, String> {
        let Layout { header, index_column, .. } = self.layout;
        if usage.is_indexed && index_column.is_none() && header.as_ref().is_some_and(|it| it.fields.len() > 3) {
            return Err(format!("the index of a {label:?} edge is read from a column `index`, which the header lacks"));
        }
        // Under a header, that column may serve another purpose on other edges.
        let column = index_column.filter(|_| header.is_none() || usage.is_indexed);
        let field = column.and_then(|column| row.fields.get(column)).filter(|field| !field.is_empty());
        let describe_error = |field| format!("the index {field:?} is not a number from 0 to {}", u32::MAX);
        // Data frames write a column with empty cells as floats.
        let index = field
            .map(|field: &String| field.strip_suffix(".0").unwrap_or(field).parse().map_err(|_| describe_error(field)))
            .transpose()?;
        if !usage.is_indexed {
            return Ok(0);
        }
        // With no index at all, every call matches every return. With only some, a field has been lost.
        match (*self.first_indexed.get_or_insert((row.line, index.is_some())), index) {
            ((line, true), None) => Err(format!("this edge has no index, but the one on line {line} has")),
            ((line, false), Some(_)) => Err(format!("this edge has an index, but the one on line {line} has none")),
            _ => Ok(index.unwrap_or(0)),
        }
    }

    /// Fails if the indices come from the first column and are all distinct, since that column then numbers the rows.
    fn check_row_numbers(&self) -> Result<(), LineError> {
        let Some((line, _)) = self.first_indexed.filter(|_| self.layout.index_column == Some(0)) else { return Ok(()) };
        let mut seen = HashSet::new();
        if self.edges.iter().filter(|edge| self.labels[edge.1].is_indexed).all(|edge| seen.insert(edge.2)) {
            return Err((
                line,
                "the first column seems to number the rows; put the indices in a later column `index`".into(),
            ));
        }
        Ok(())
    }

    /// Returns a warning if two vertices are one number in two spellings, such as `1` and `1.0`.
    fn find_respelled_number(&self) -> Option<LineError> {
        self.vertices.iter().zip(&self.vertex_lines).find_map(|(name, &line)| {
            let number = name.parse::<f64>().ok().filter(|_| name.len() <= f64::DIGITS as usize)?.to_string();
            (number != *name && self.vertices.contains(&number))
                .then(|| (line, format!("{name:?} and {number:?} are two vertices, since names are compared as text")))
        })
    }

    /// Returns a warning if a label matches no token, or an error if the labels seem to be in another column.
    fn check_unmatched_labels(&self) -> Result<Option<LineError>, LineError> {
        let Some(Row { line, fields }) = &self.first_unmatched else { return Ok(None) };
        let (label, edge_count) = (&fields[self.layout.edge_columns[1]], self.edges.len());
        let unmatched_count = self.edges.iter().filter(|edge| !self.labels[edge.1].is_matched).count();
        if unmatched_count == edge_count
            && let Some(vertex) = self.vertices.iter().find(|name| self.matcher.get_usage(name).is_matched)
        {
            let help = "name the columns in a header, such as `from,to,label`";
            return Err((*line, format!("no token matches any label, but one matches the vertex {vertex:?}; {help}")));
        }
        let cause =
            format!("no token matches the label {label:?}, so {unmatched_count} of {edge_count} edges are unused");
        Ok(Some((*line, cause)))
    }

    fn build_graph(&self) -> Graph {
        let reversed_labels = Vec::from_iter(self.labels.iter().map(|(label, usage)| {
            Some(format!("{label}{REVERSE_SUFFIX}")).filter(|it| usage.is_reversed && !self.labels.contains_key(it))
        }));
        let labels = Vec::from_iter(self.labels.keys());
        Graph::from_indexed_edges(self.edges.iter().flat_map(|&(from, label, index, to)| {
            let reversed = reversed_labels[label].as_ref().map(|label| (to, label, index, from));
            std::iter::once((from, labels[label], index, to)).chain(reversed)
        }))
    }
}
