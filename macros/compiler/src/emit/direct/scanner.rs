//! Writes a decision automaton as a function from an offset to the number of an outcome and the end of the token.

use super::control_flow::{Block, BlockId, BlockPart, ControlFlow};
use crate::base::{IndexVec, Interner, index_type};
use crate::grammar::Grammar;
use crate::lexer::{Alphabet, ClassId, Decision, DecisionId, DecisionTarget, ScanOutcome};
use crate::tables::{ScannerTables, find_reachable_nodes, find_stops};
use boxwood_tables::scanner::Stops;
use std::fmt::Write;

/// A larger automaton, such as that of the keywords, is written as data: rustc would take too long over it as code.
const MAX_CODE_NODES: usize = 20;

index_type! {
    OutcomeId;
}

pub struct ScannerCode {
    /// The body of the function, whose parameters are `__bytes` and `__at`.
    pub body: String,
    pub outcomes: IndexVec<OutcomeId, ScanOutcome>,
}

/// Returns the Rust pattern for the sorted `bytes`.
pub fn byte_pattern(bytes: &[u8]) -> String {
    let runs = bytes.chunk_by(|a, b| a.checked_add(1) == Some(*b));
    let spell = |run: &[u8]| if let [first, .., last] = run { format!("{first}..={last}") } else { run[0].to_string() };
    runs.map(spell).collect::<Vec<_>>().join("|")
}

fn byte_string(bytes: &[u8]) -> String {
    format!("b\"{}\"", bytes.escape_ascii())
}

pub struct ScannerWriter<'a> {
    alphabet: &'a Alphabet,
    ascii_classes: Vec<ClassId>,
    reads_bytes: bool,
    nodes: &'a IndexVec<DecisionId, Decision>,
    /// The nodes that the root reaches, as blocks.
    blocks: Interner<BlockId, DecisionId>,
    outcomes: Interner<OutcomeId, ScanOutcome>,
}

impl<'a> ScannerWriter<'a> {
    pub fn write(
        grammar: &Grammar,
        alphabet: &'a Alphabet,
        tables: &mut ScannerTables,
        nodes: &'a IndexVec<DecisionId, Decision>,
    ) -> ScannerCode {
        let (reads_bytes, blocks, outcomes) = (grammar.options.bytes, Interner::default(), Interner::default());
        let ascii_classes = tables.ascii_classes.clone();
        let mut writer = ScannerWriter { alphabet, ascii_classes, reads_bytes, nodes, blocks, outcomes };
        for node in find_reachable_nodes(nodes) {
            writer.blocks.intern(node);
        }
        let is_small = writer.blocks.values.len() <= MAX_CODE_NODES;
        let body = if is_small { writer.write_as_code() } else { writer.write_as_data(tables) };
        ScannerCode { body, outcomes: writer.outcomes.values }
    }

    /// Returns the target of all non-ASCII characters, if they agree.
    fn non_ascii(&self, node: &Decision) -> Option<DecisionTarget> {
        let targets = &node.next[self.alphabet.first_non_ascii().index()..];
        targets.iter().all(|&target| target == targets[0]).then_some(targets[0])
    }

    fn write_as_code(&mut self) -> String {
        let blocks: IndexVec<BlockId, Block> = self
            .blocks
            .values
            .clone()
            .iter()
            .map(|&node| Block { parameters: Vec::new(), pieces: self.write_node(node) })
            .collect();
        let jumps = |block: &Block| {
            block
                .pieces
                .iter()
                .filter_map(|piece| if let BlockPart::Jump(to, _) = piece { Some(*to) } else { None })
                .collect::<Vec<_>>()
        };
        let code = ControlFlow::new(&blocks.iter().map(jumps).collect(), vec![BlockId(0)]).render(&blocks);
        format!("let (mut __end, mut __next) = (__at, 0); {code}")
    }

    fn write_transition(&mut self, pattern: &str, width: &str, target: DecisionTarget, pieces: &mut Vec<BlockPart>) {
        match target {
            DecisionTarget::Stop(outcome) => {
                pieces.push(BlockPart::Text(format!(
                    "{pattern} => return ({}, __end),",
                    self.outcomes.intern(outcome).0
                )));
            }
            DecisionTarget::Node(node) => pieces.extend([
                BlockPart::Text(format!("{pattern} => {{ __at += {width};")),
                BlockPart::Jump(self.blocks.intern(node), Vec::new()),
                BlockPart::Text("}".to_owned()),
            ]),
            DecisionTarget::Jump(node) => pieces.extend([
                BlockPart::Text(format!("{pattern} => {{")),
                BlockPart::Jump(self.blocks.intern(node), Vec::new()),
                BlockPart::Text("}".to_owned()),
            ]),
            DecisionTarget::Test(assertion, [if_true, if_false]) => {
                let call = format!("__GRAMMAR.test_assertion({}, __bytes, __at)", assertion.0);
                pieces.push(BlockPart::Text(format!("{pattern} => match {call} {{")));
                self.write_transition("__rt::Some(true)", "", DecisionTarget::Jump(if_true), pieces);
                self.write_transition("__rt::Some(false)", "", DecisionTarget::Jump(if_false), pieces);
                self.write_transition("_", "", DecisionTarget::Stop(ScanOutcome::FallBack), pieces);
                pieces.push(BlockPart::Text("},".to_owned()));
            }
        }
    }

    fn write_node(&mut self, id: DecisionId) -> Vec<BlockPart> {
        let node = &self.nodes[id];
        let (own, otherwise, non_ascii) =
            (DecisionTarget::Node(id), DecisionTarget::Stop(node.at_end), self.non_ascii(node));
        let mut groups =
            group((0..0x80).map(|byte: u8| (node.next[self.ascii_classes[usize::from(byte)].index()], byte)));
        let (mut code, mut loops_on_non_ascii) = (String::new(), false);
        if let Some(at) = groups.iter().position(|group| group.0 == own) {
            loops_on_non_ascii = non_ascii == Some(own);
            (code, groups[at].1) = write_self_loop(groups[at].1.clone(), loops_on_non_ascii);
            groups.retain(|group| !group.1.is_empty());
        }
        code += if node.marks_end { "__end = __at;" } else { "" };
        let mut pieces = vec![BlockPart::Text(code + "match __bytes.get(__at) {")];
        for (target, bytes) in groups.into_iter().filter(|group| group.0 != otherwise) {
            self.write_transition(&format!("__rt::Some({})", byte_pattern(&bytes)), "1", target, &mut pieces);
        }
        match non_ascii {
            Some(target) if target == otherwise || loops_on_non_ascii => {}
            Some(target) if self.reads_bytes => self.write_transition("__rt::Some(128..)", "1", target, &mut pieces),
            Some(target) => {
                self.write_transition("__rt::Some(__byte @ 128..)", "__rt::char_width(*__byte)", target, &mut pieces)
            }
            None => {
                pieces
                    .push(BlockPart::Text("__rt::Some(128..) => match __GRAMMAR.class_at(__bytes, __at) {".to_owned()));
                let classes = self.alphabet.classes().skip(self.alphabet.first_non_ascii().index());
                for (target, classes) in group(classes.map(|class| (node.next[class.index()], class.0.to_string()))) {
                    self.write_transition(&format!("({}, __width)", classes.join("|")), "__width", target, &mut pieces);
                }
                pieces.push(BlockPart::Text("_ => __rt::panic_on_mismatch() }".to_owned()));
            }
        }
        if let Some(target) = node.end_jump {
            self.write_transition("__rt::None", "", DecisionTarget::Jump(target), &mut pieces);
        }
        self.write_transition("_", "", otherwise, &mut pieces);
        pieces.push(BlockPart::Text("}".to_owned()));
        pieces
    }

    fn write_as_data(&mut self, tables: &mut ScannerTables) -> String {
        let scanner = tables.add(self.nodes, &mut |outcome| self.outcomes.intern(outcome).0);
        format!("__GRAMMAR.scan({}, __bytes, __at)", scanner.0)
    }
}

/// Groups values by their keys, in the order in which the keys first occur.
pub fn group<K: PartialEq, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.iter_mut().rfind(|group| group.0 == key) {
            Some(group) => group.1.push(value),
            None => groups.push((key, vec![value])),
        }
    }
    groups
}

/// Returns code that skips the ASCII bytes `stays`, and all others too if `includes_non_ascii`. Also returns the bytes
/// of `stays` at which that code stops.
fn write_self_loop(mut stays: Vec<u8>, includes_non_ascii: bool) -> (String, Vec<u8>) {
    let floor = stays[0];
    if let Some(Stops { bytes, floor }) = find_stops(|byte| stays.binary_search(&byte).is_ok()) {
        let mut stops = bytes.to_vec();
        stops.retain(|&byte| byte >= floor);
        stops.sort_unstable();
        stops.dedup();
        stays.retain(|byte| *byte < floor || stops.contains(byte));
        return (format!("__at = __rt::find_stop(__bytes, __at, {stops:?}, {floor}, {});", !includes_non_ascii), stays);
    }
    if includes_non_ascii {
        stays.extend(0x80..=0xff);
    }
    let mut code = String::new();
    // rustc tests one range, or bytes that lie close together, without a table.
    if stays[stays.len() - 1] - floor < 64 {
        _ = write!(code, "while let __rt::Some({}) = __bytes.get(__at) {{ __at += 1; }}", byte_pattern(&stays));
    } else {
        let table: Vec<u8> = (0..=0xff).map(|byte| stays.binary_search(&byte).is_ok().into()).collect();
        _ = write!(code, "__at = __rt::pass_over(__bytes, __at, {});", byte_string(&table));
    }
    (code, Vec::new())
}
