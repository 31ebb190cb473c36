//! Replaces a scanner's DFA for names and keywords by a word table: SIMD finds the word's end, and a hash its outcome.
//!
//! The table is derived from the automaton. One node must loop on the bytes of a word, and all but a few words, the
//! keywords, must lead there.

use super::ranges::{encode_byte_set, find_widest_ranges};
use crate::base::{BitSet, IndexVec};
use crate::lexer::{ClassId, Decision, DecisionId, DecisionTarget, ScanOutcome};
use boxwood_tables::Record;
use boxwood_tables::scanner::{BYTE_COUNT, CHUNK_LEN, ENDS_WORD, KeywordSlot, STARTS_WORD, STOP, WordTable, hash_key};

/// The most prefixes of keywords that may start with one byte. Case-insensitive keywords have more.
const MAX_PREFIX_COUNT: usize = 400;
const MIN_SLOTS_PER_KEYWORD: usize = 4;
/// The most keys that are hashed in search of a seed.
const MAX_HASH_COUNT: usize = 8_000;

/// A perfect hash table of keywords.
#[derive(Default)]
pub struct KeywordTable {
    pub slots: Vec<KeywordSlot>,
    pub slot_bits: u32,
    pub seed: u32,
}

/// The part of a DFA that matches names and keywords.
pub struct WordAutomaton<'a> {
    nodes: &'a IndexVec<DecisionId, Decision>,
    ascii_classes: &'a [ClassId],
    /// The node of every word that is no prefix of a keyword.
    name_node: DecisionId,
    /// The bytes that words consist of.
    pub bytes: Vec<u8>,
    /// The first bytes of the words that the table covers.
    pub starts: Vec<u8>,
    /// The nodes at which such a word can end.
    end_nodes: BitSet<DecisionId>,
    /// Each key with its outcome, or with `None` if it has lookahead, or if it fills a chunk, so that the word may be longer.
    keywords: Vec<(u128, Option<ScanOutcome>)>,
}

impl<'a> WordAutomaton<'a> {
    pub fn find(nodes: &'a IndexVec<DecisionId, Decision>, ascii_classes: &'a [ClassId]) -> Option<Self> {
        let step = |node: DecisionId, byte: u8| nodes[node].next[ascii_classes[usize::from(byte)].index()];
        // No keyword is likely to continue like this.
        let read_name = |first: u8| {
            [first].into_iter().chain(*b"qzqz").try_fold(DecisionId(0), |node, byte| match step(node, byte) {
                DecisionTarget::Node(next) => Some(next),
                _ => None,
            })
        };
        let name_node = (b'a'..=b'z').rev().find_map(read_name).filter(|&node| nodes[node].marks_end)?;
        let looping =
            (b'!'..=b'~').filter(|&byte| step(name_node, byte) == DecisionTarget::Node(name_node)).collect::<Vec<_>>();
        let bytes = find_widest_ranges(&looping).into_iter().flat_map(|(low, high)| low..=high).collect::<Vec<_>>();
        let (end_nodes, starts, keywords) = (BitSet::of(nodes.len(), [name_node]), Vec::new(), Vec::new());
        let mut words = WordAutomaton { nodes, ascii_classes, name_node, bytes, starts, end_nodes, keywords };
        for first in words.bytes.clone() {
            words.add_words_from(first);
        }
        (!words.starts.is_empty()).then_some(words)
    }

    fn step(&self, node: DecisionId, byte: u8) -> DecisionTarget {
        self.nodes[node].next[self.ascii_classes[usize::from(byte)].index()]
    }

    /// Adds the words that start with `first`, unless one of them is no whole token or they have too many keywords.
    fn add_words_from(&mut self, first: u8) -> Option<()> {
        let mut pending = vec![(self.step(DecisionId(0), first), u128::from(first), 1)];
        let (mut keywords, mut end_nodes, mut prefix_count) = (Vec::new(), Vec::new(), 0);
        while let Some((target, key, len)) = pending.pop() {
            let DecisionTarget::Node(node) = target else { return None };
            if node == self.name_node {
                continue;
            }
            if len == CHUNK_LEN {
                keywords.push((key, None));
                continue;
            }
            prefix_count += 1;
            if !self.nodes[node].marks_end || prefix_count > MAX_PREFIX_COUNT {
                return None;
            }
            // A keyword with lookahead is left to the DFA, so that the bytes which it examines still end other words.
            let has_lookahead = self.has_lookahead(node);
            end_nodes.extend((!has_lookahead).then_some(node));
            if has_lookahead || self.nodes[node].at_end != self.nodes[self.name_node].at_end {
                keywords.push((key, (!has_lookahead).then_some(self.nodes[node].at_end)));
            }
            for &byte in &self.bytes {
                let next = self.step(node, byte);
                if next != DecisionTarget::Node(self.name_node) {
                    pending.push((next, key | u128::from(byte) << (8 * len), len + 1));
                }
            }
        }
        self.starts.push(first);
        self.keywords.append(&mut keywords);
        self.end_nodes.union_with(&BitSet::of(self.nodes.len(), end_nodes));
        Some(())
    }

    /// Whether an assertion gives the word that ends at `node` another outcome before a character that ends a name.
    fn has_lookahead(&self, node: DecisionId) -> bool {
        let (node, name) = (&self.nodes[node], &self.nodes[self.name_node]);
        node.next.iter().zip(&name.next).any(|(&target, &after_name)| {
            after_name == DecisionTarget::Stop(name.at_end)
                && match target {
                    DecisionTarget::Stop(outcome) => outcome != node.at_end && outcome != ScanOutcome::FallBack,
                    DecisionTarget::Jump(_) | DecisionTarget::Test(..) => true,
                    DecisionTarget::Node(_) => false,
                }
        })
    }

    /// Returns the bytes with which no token continues after any word.
    pub fn find_terminators(&self) -> Vec<u8> {
        let end_nodes: Vec<DecisionId> = self.end_nodes.iter().collect();
        let ends_all =
            |byte: u8| end_nodes.iter().all(|&it| self.step(it, byte) == DecisionTarget::Stop(self.nodes[it].at_end));
        (0..0x80).filter(|byte| !self.bytes.contains(byte) && ends_all(*byte)).collect()
    }

    /// Appends the word table to a scanner's `entries`, and returns the offset of its record.
    pub fn write(&self, entries: &mut Vec<u32>, number_outcome: &mut dyn FnMut(ScanOutcome) -> u32) -> usize {
        let byte_flags = entries.len();
        entries.resize(byte_flags + BYTE_COUNT, 0);
        self.starts.iter().for_each(|&byte| entries[byte_flags + usize::from(byte)] |= STARTS_WORD);
        self.find_terminators().into_iter().for_each(|byte| entries[byte_flags + usize::from(byte)] |= ENDS_WORD);
        let KeywordTable { slots: table, slot_bits, seed } = self.hash_keywords(number_outcome);
        let slots = entries.len();
        table.into_iter().for_each(|slot| slot.write(entries));
        let ranges = entries.len();
        entries.extend(encode_byte_set(&self.bytes));
        WordTable { ranges, byte_flags, slots, slot_bits, seed }.write(entries);
        entries.len() - WordTable::LEN
    }

    pub fn hash_keywords(&self, number_outcome: &mut dyn FnMut(ScanOutcome) -> u32) -> KeywordTable {
        let slot_bits = (self.keywords.len() * MIN_SLOTS_PER_KEYWORD).next_power_of_two().ilog2().max(1);
        let seed = find_seed(&self.keywords.iter().map(|keyword| keyword.0).collect::<Vec<_>>(), slot_bits);
        let name_outcome = number_outcome(self.nodes[self.name_node].at_end);
        let mut slots = vec![KeywordSlot::new(0, name_outcome, name_outcome); 1 << slot_bits];
        for &(key, outcome) in &self.keywords {
            let slot = &mut slots[hash_key(key, slot_bits, seed)];
            if slot.key_0 == 0 {
                *slot = KeywordSlot::new(key, outcome.map_or(STOP, &mut *number_outcome), name_outcome);
            } else {
                slot.other_outcome = STOP;
            }
        }
        KeywordTable { slots, slot_bits, seed }
    }
}

/// Returns the seed with which the fewest `keys` share a slot. For the few dozen keywords of most languages, none do.
fn find_seed(keys: &[u128], slot_bits: u32) -> u32 {
    let (mut best_seed, mut fewest_collisions) = (0, usize::MAX);
    // By slot: the last seed that has filled it.
    let mut filled_by = vec![u32::MAX; 1 << slot_bits];
    for seed in 0..(MAX_HASH_COUNT / keys.len().max(1)) as u32 {
        let mut collision_count = 0;
        for &key in keys {
            collision_count +=
                usize::from(std::mem::replace(&mut filled_by[hash_key(key, slot_bits, seed)], seed) == seed);
        }
        if collision_count < fewest_collisions {
            (best_seed, fewest_collisions) = (seed, collision_count);
        }
        if fewest_collisions == 0 {
            break;
        }
    }
    best_seed
}
