//! Writes decision automata as the scanners of `boxwood-tables`.

use super::ranges::encode_byte_set;
use super::words::WordAutomaton;
use crate::base::{BitSet, IndexVec, Interner, Map, index_type};
use crate::lexer::{Alphabet, ClassId, Decision, DecisionId, DecisionTarget, ScanOutcome};
use boxwood_tables::Record;
use boxwood_tables::assertion::AssertionId;
use boxwood_tables::scanner::{
    BRANCH, BYTE_COUNT, Branch, DECODE, FIXED_COLUMN_COUNT, NON_ASCII_COLUMN, STOP, Scanner, ScannerId,
    ScannersBuilder, SelfLoop, Stops,
};

/// The first byte that is no control character.
const SPACE: u8 = 0x20;

index_type! {
    BranchId;
}

/// A node of a decision automaton, as a row of a scanner.
type ScannerRow = (DecisionId, Option<SelfLoop>);

pub struct ScannerTables<'a> {
    alphabet: &'a Alphabet,
    /// For each non-ASCII byte, the classes of the characters that start with it. Empty for a continuation byte.
    non_ascii_classes: Vec<BitSet<ClassId>>,
    /// By byte.
    pub ascii_classes: Vec<ClassId>,
    builder: ScannersBuilder,
    /// The offsets of the byte ranges written so far, by their bytes.
    known_ranges: Map<Vec<u8>, usize>,
}

impl<'a> ScannerTables<'a> {
    pub fn new(alphabet: &'a Alphabet, reads_bytes: bool) -> Self {
        let builder = ScannersBuilder { scanners: Vec::new(), entries: Vec::new() };
        let ascii_classes = (0..0x80).map(|byte| alphabet.class_of(byte)).collect::<Vec<_>>();
        let non_ascii_classes =
            (0x80..=0xff).map(|byte| find_classes_of_byte(alphabet, byte, reads_bytes)).collect::<Vec<_>>();
        ScannerTables { alphabet, non_ascii_classes, ascii_classes, builder, known_ranges: Map::default() }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.builder.to_bytes()
    }

    /// Adds the scanner for `nodes`. It returns the numbers that `number_outcome` gives.
    pub fn add(
        &mut self,
        nodes: &IndexVec<DecisionId, Decision>,
        number_outcome: &mut dyn FnMut(ScanOutcome) -> u32,
    ) -> ScannerId {
        let (mut plain, mut accepting, mut looping) = (Vec::new(), Vec::new(), Vec::new());
        for id in find_reachable_nodes(nodes) {
            match self.add_self_loop(id, &nodes[id]) {
                Some(self_loop) => looping.push((id, Some(self_loop))),
                None if nodes[id].marks_end => accepting.push((id, None)),
                None => plain.push((id, None)),
            }
        }
        let (first_accepting, first_looping) = (plain.len(), plain.len() + accepting.len());
        let rows: Vec<ScannerRow> = [plain, accepting, looping].concat();
        let (column_entries, class_of_column) = self.assign_columns(nodes, &rows);
        let entries = &mut self.builder.entries;
        let (columns, row_len) = (entries.len(), FIXED_COLUMN_COUNT as usize + class_of_column.len());
        entries.extend(column_entries);

        let (mut node_offsets, mut row_offsets) = (IndexVec::<DecisionId, u32>::filled(0, nodes.len()), Vec::new());
        let mut offset = entries.len();
        for &(id, self_loop) in &rows {
            offset += if self_loop.is_some() { SelfLoop::LEN } else { 0 };
            node_offsets[id] = offset as u32;
            row_offsets.push(offset as u32);
            offset += row_len;
        }
        row_offsets.push(offset as u32);
        // The branch records follow the rows.
        let mut branches = Interner::<BranchId, DecisionTarget>::default();
        let mut encode_branch = |target| BRANCH + (offset + branches.intern(target).index() * Branch::LEN) as u32;
        for &(id, self_loop) in &rows {
            let node = &nodes[id];
            if let Some(self_loop) = self_loop {
                self_loop.write(entries);
            }
            let at_end = STOP + number_outcome(node.at_end);
            entries.extend([node.end_jump.map_or(at_end, |it| encode_branch(DecisionTarget::Jump(it))), DECODE]);
            for &class in &class_of_column {
                entries.push(match node.next[class] {
                    DecisionTarget::Node(target) => node_offsets[target],
                    DecisionTarget::Stop(outcome) if outcome == node.at_end => at_end,
                    DecisionTarget::Stop(outcome) => STOP + number_outcome(outcome),
                    target => encode_branch(target),
                });
            }
        }
        for target in branches.values.iter() {
            let assertion = if let DecisionTarget::Test(id, _) = target { Some(AssertionId(id.0)) } else { None };
            let [if_true, if_false] = [0, target.nodes().len() - 1].map(|index| node_offsets[target.nodes()[index]]);
            Branch { assertion, if_true, if_false, fallback: number_outcome(ScanOutcome::FallBack) }.write(entries);
        }
        let words = WordAutomaton::find(nodes, &self.ascii_classes).map(|it| it.write(entries, number_outcome));
        self.builder.scanners.push(Scanner {
            columns,
            root: node_offsets[DecisionId(0)],
            first_accepting: row_offsets[first_accepting],
            first_looping: row_offsets[first_looping],
            words,
        });
        ScannerId(self.builder.scanners.len() as u32 - 1)
    }

    /// Returns the offset of byte ranges with all or most of the sorted `bytes`.
    fn add_ranges(&mut self, bytes: &[u8]) -> usize {
        *self.known_ranges.entry(bytes.to_vec()).or_insert_with(|| {
            let offset = self.builder.entries.len();
            self.builder.entries.extend(encode_byte_set(bytes));
            offset
        })
    }

    /// Returns the column of each byte and each character class, and a class for each column after the fixed ones.
    fn assign_columns(&self, nodes: &IndexVec<DecisionId, Decision>, rows: &[ScannerRow]) -> (Vec<u32>, Vec<usize>) {
        let (mut class_of_column, mut column_of_class) = (Vec::<usize>::new(), Vec::new());
        for class in 0..self.alphabet.class_count {
            let is_equal = |&other: &usize| rows.iter().all(|row| nodes[row.0].next[class] == nodes[row.0].next[other]);
            let column = class_of_column.iter().position(is_equal).unwrap_or_else(|| {
                class_of_column.push(class);
                class_of_column.len() - 1
            });
            column_of_class.push(FIXED_COLUMN_COUNT + column as u32);
        }
        let mut columns: Vec<u32> = self.ascii_classes.iter().map(|it| column_of_class[it.index()]).collect();
        columns.resize(BYTE_COUNT, NON_ASCII_COLUMN);
        columns.extend(column_of_class);
        (columns, class_of_column)
    }

    fn add_self_loop(&mut self, id: DecisionId, node: &Decision) -> Option<SelfLoop> {
        let is_loop = |target: &DecisionTarget| *target == DecisionTarget::Node(id);
        if !node.next.iter().any(is_loop) {
            return None;
        }
        let stays = |&byte: &u8| is_loop(&node.next[self.ascii_classes[usize::from(byte)].index()]);
        let mut bytes = (0..0x80).filter(stays).collect::<Vec<_>>();
        if node.next[self.alphabet.first_non_ascii().index()..].iter().any(is_loop) {
            let leaving = self.alphabet.classes().filter(|class| !is_loop(&node.next[class.index()]));
            let leaving = BitSet::of(self.alphabet.class_count, leaving);
            bytes.extend(
                (0x80..=0xff).filter(|&it: &u8| !self.non_ascii_classes[usize::from(it - 0x80)].intersects(&leaving)),
            );
        }
        (!bytes.is_empty()).then(|| SelfLoop { ranges: self.add_ranges(&bytes), is_accepting: node.marks_end })
    }
}

/// Returns the classes of the characters whose encoding starts with the non-ASCII `byte`.
fn find_classes_of_byte(alphabet: &Alphabet, byte: u8, reads_bytes: bool) -> BitSet<ClassId> {
    let (payload, payload_shift) = match byte {
        _ if reads_bytes => (byte, 0),
        0xc2..=0xdf => (byte & 0x1f, 6),
        0xe0..=0xef => (byte & 0x0f, 12),
        0xf0..=0xf4 => (byte & 0x07, 18),
        _ => return BitSet::empty(alphabet.class_count),
    };
    let (first, end) = ((u32::from(payload) << payload_shift).max(0x80), (u32::from(payload) + 1) << payload_shift);
    let runs = &alphabet.runs[alphabet.runs.partition_point(|run| run.0 <= first) - 1..];
    BitSet::of(alphabet.class_count, runs.iter().take_while(|run| run.0 < end).map(|run| run.1))
}

/// Returns a superset of the ASCII bytes that leave a self-loop, unless more than three of them are printable.
pub fn find_stops(stays: impl Fn(u8) -> bool) -> Option<Stops> {
    let mut leaving = (SPACE..0x80).filter(|&byte| !stays(byte));
    let printable: Vec<u8> = leaving.by_ref().take(3).collect();
    if leaving.next().is_some() {
        return None;
    }
    let controls: Vec<u8> = (0..SPACE).filter(|&byte| !stays(byte)).collect();
    let (mut bytes, mut floor) = ([printable, controls.clone()].concat(), 0);
    if bytes.len() > 3 {
        bytes.truncate(bytes.len() - controls.len());
        floor = controls[controls.len() - 1] + 1;
    }
    bytes.resize(3, bytes.first().copied().unwrap_or(0));
    Some(Stops { bytes: [bytes[0], bytes[1], bytes[2]], floor })
}

/// Returns the nodes that the root reaches, the root first.
pub fn find_reachable_nodes(nodes: &IndexVec<DecisionId, Decision>) -> Vec<DecisionId> {
    let (mut found, mut is_found) = (vec![DecisionId(0)], IndexVec::<DecisionId, bool>::filled(false, nodes.len()));
    is_found[DecisionId(0)] = true;
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        next += 1;
        for target in nodes[node].list_successors() {
            if !std::mem::replace(&mut is_found[target], true) {
                found.push(target);
            }
        }
    }
    found
}
