//! Runs the scanners that are stored as data, for direct code, the classifier and the LR driver.

use super::Lexer;
use super::assertions::test_assertion;
use super::wide::{ByteSet, load_chunk};
use boxwood_tables::scanner::{
    BRANCH, BYTE_COUNT, Branch, CHUNK_LEN, DECODE, END_COLUMN, ENDS_WORD, KeywordSlot, STARTS_WORD, STOP, Scanner,
    ScannerId, Scanners, SelfLoop, WordTable, hash_key,
};
use boxwood_tables::{Record, Table};
use core::hint::select_unpredictable;

/// A longer word is left to the DFA. The classifier reads words that the parser may not expect, so this bounds its work.
const MAX_WORD_LEN: usize = 64;

/// `PREFIX_MASKS[len]` keeps the first `len` bytes of a chunk.
static PREFIX_MASKS: [u128; CHUNK_LEN + 1] = {
    let (mut masks, mut len) = ([u128::MAX; CHUNK_LEN + 1], 0);
    while len < CHUNK_LEN {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

#[derive(Clone, Copy)]
pub struct ScanResult {
    pub outcome: u32,
    /// The end of the longest match.
    pub end: usize,
    /// The offset of the first byte that the scanner has not consumed.
    pub stop: usize,
}

/// Runs the scanner `id` on `text` from `start`, and reads no byte from `limit` on. `start` is less than `limit`.
#[inline(always)]
pub fn scan(scanners: &Scanners, id: ScannerId, lexer: &Lexer, text: &[u8], start: usize, limit: usize) -> ScanResult {
    scan_word(scanners, id, text, start).unwrap_or_else(|| run_dfa(scanners, id, lexer, text, start, limit))
}

/// Returns `None` unless the scanner's word table covers the text at `start`.
#[inline(always)]
fn scan_word(scanners: &Scanners, id: ScannerId, text: &[u8], start: usize) -> Option<ScanResult> {
    let words: WordTable = scanners.get_records(scanners.scanners.get(id.index()).words?, 1).get(0);
    let byte_flags = scanners.get_records::<u32>(words.byte_flags, BYTE_COUNT);
    if byte_flags.get(text[start].into()) & STARTS_WORD == 0 {
        return None;
    }
    let (word_bytes, chunk) = (ByteSet::new(scanners.get_ranges(words.ranges)), load_chunk(text, start));
    let len = word_bytes.count_leading(&chunk);
    let end = if len < CHUNK_LEN { start + len } else { find_long_word_end(&word_bytes, text, start) };
    let slots = scanners.get_records(words.slots, 1 << words.slot_bits);
    let outcome = look_up_word(&chunk, len, slots, words.slot_bits, words.seed)?;
    let is_whole = text.get(end).is_none_or(|&byte| byte_flags.get(byte.into()) & ENDS_WORD != 0);
    is_whole.then_some(ScanResult { outcome, end, stop: end })
}

/// Returns the end of the word at `start`, which fills a chunk, or an offset inside it if it is very long.
#[inline(always)]
pub(super) fn find_long_word_end(word_bytes: &ByteSet, text: &[u8], start: usize) -> usize {
    word_bytes.skip(&text[..text.len().min(start + MAX_WORD_LEN)], start + CHUNK_LEN)
}

/// Returns the outcome of the word that has the first `len` bytes of `chunk`, or `None` if the DFA must decide.
#[inline(always)]
pub(super) fn look_up_word(
    chunk: &[u8; CHUNK_LEN],
    len: usize,
    slots: Table<KeywordSlot>,
    slot_bits: u32,
    seed: u32,
) -> Option<u32> {
    let key = u128::from_le_bytes(*chunk) & PREFIX_MASKS[len];
    let slot = slots.get(hash_key(key, slot_bits, seed) as u32 as usize);
    Some(select_unpredictable(slot.key() == key, slot.outcome, slot.other_outcome)).filter(|&outcome| outcome < STOP)
}

/// Like [`scan`], but without the word table.
#[inline(never)]
pub fn run_dfa(
    scanners: &Scanners,
    id: ScannerId,
    lexer: &Lexer,
    text: &[u8],
    start: usize,
    limit: usize,
) -> ScanResult {
    let Scanner { columns, root, first_accepting, first_looping, .. } = scanners.scanners.get(id.index());
    let (entries, byte_columns) = (scanners.entries, scanners.get_records::<u32>(columns, BYTE_COUNT));
    let window = &text[..limit.min(text.len())];
    let (mut row, mut offset, mut end) = (root, start, start);
    loop {
        let column = window.get(offset).map_or(END_COLUMN, |&byte| byte_columns.get(byte.into()));
        let (mut next, mut width) = (entries.get((row + column) as usize), 1);
        if next >= BRANCH {
            core::hint::cold_path();
            if next == DECODE {
                let class;
                (class, width) = lexer.class_at(text, offset);
                next = entries.get((row + entries.get(columns + BYTE_COUNT + class.index())) as usize);
            }
            if next >= BRANCH {
                let branch: Branch = scanners.get_records((next - BRANCH) as usize, 1).get(0);
                let result = match branch.assertion {
                    Some(assertion) => test_assertion(&lexer.tables, assertion, text, offset),
                    None => Some(true),
                };
                let Some(holds) = result else {
                    return ScanResult { outcome: branch.fallback, end: offset, stop: offset };
                };
                (next, width) = (if holds { branch.if_true } else { branch.if_false }, 0);
            }
        }
        if next >= STOP {
            return ScanResult { outcome: next - STOP, end, stop: offset };
        }
        offset += width;
        row = next;
        let mut is_accepting = row >= first_accepting;
        if row >= first_looping {
            let self_loop = scanners.get_records::<SelfLoop>(row as usize - SelfLoop::LEN, 1).get(0);
            offset = ByteSet::new(scanners.get_ranges(self_loop.ranges)).skip(window, offset);
            is_accepting = self_loop.is_accepting;
        }
        end = select_unpredictable(is_accepting, offset, end);
    }
}
