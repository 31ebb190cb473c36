//! Finds the next lexeme and its class, without the parser's state.
//!
//! The first byte selects one of four paths: a token of one byte, a word, a run of blanks, or the shared scanner's DFA.
//! A byte that can start a context-dependent token, such as the `/` of a regex literal, is left to the parser's row.

use super::Lexer;
use super::scanner::{ScanResult, find_long_word_end, look_up_word, run_dfa};
use super::wide::ByteSet;
use boxwood_tables::Word;
use boxwood_tables::classifier::{ClassifierTables, FirstByte, LexemeClass};
use boxwood_tables::scanner::{BYTE_COUNT, CHUNK_LEN, ENDS_WORD, Scanners, as_ranges};

/// A scan for tokens that the parser may not expect reads at most this many bytes. The interpreter, which remembers its
/// scans, handles longer tokens.
pub const SCAN_WINDOW: usize = 1_024;
/// A scan that reads more than this many bytes past its match is left to the interpreter too.
const MAX_OVERRUN: usize = 30;

/// A lexeme that has been classified but not yet shifted.
#[derive(Clone, Copy)]
pub struct Lookahead {
    pub class: LexemeClass,
    pub start: usize,
    /// The end of the longest match. If `class` is `UNKNOWN`, the offset that the scanner has reached.
    pub end: usize,
}

impl Lookahead {
    /// The result of a scan of `text` from `start` that had to stop at `limit`. The interpreter also takes a scan that
    /// meets the end of `text` past its match, since a longer token may be truncated.
    #[inline(always)]
    pub fn from_scan(scan: ScanResult, text: &[u8], start: usize, limit: usize) -> Lookahead {
        let max_overrun = if scan.stop < text.len() { MAX_OVERRUN } else { 0 };
        if scan.stop >= limit || scan.stop - scan.end > max_overrun {
            core::hint::cold_path();
            return Lookahead { class: LexemeClass::UNKNOWN, start, end: scan.stop };
        }
        Lookahead { class: LexemeClass(scan.outcome), start, end: scan.end }
    }
}

/// The classifier has copies of its hottest tables, so that one pointer reaches them all, with no bounds check.
pub struct Classifier {
    pub tables: ClassifierTables,
    first_bytes: [[u8; 4]; BYTE_COUNT],
    terminated: [[u8; 4]; BYTE_COUNT],
    word_bytes: ByteSet,
    blank_bytes: ByteSet,
    /// The grammar's scanner tables.
    scanners: Scanners,
    lexer: Lexer,
}

impl Classifier {
    pub const fn load(bytes: &'static [u8], scanners: &'static [u8], lexer: &'static [u8]) -> Classifier {
        let tables = ClassifierTables::load(bytes);
        Classifier {
            first_bytes: tables.first_bytes.as_bytes().as_chunks().0.as_chunks().0[0],
            terminated: tables.terminated.as_bytes().as_chunks().0.as_chunks().0[0],
            word_bytes: ByteSet::new(as_ranges(tables.word_ranges)),
            blank_bytes: ByteSet::new(as_ranges(tables.blank_ranges)),
            tables,
            scanners: Scanners::load(scanners),
            lexer: Lexer::load(lexer),
        }
    }

    #[inline(always)]
    fn get_first_byte(&self, byte: u8) -> FirstByte {
        FirstByte::from_word(u32::from_le_bytes(self.first_bytes[usize::from(byte)]))
    }

    #[inline(always)]
    fn get_terminated(&self, byte: u8) -> u32 {
        u32::from_le_bytes(self.terminated[usize::from(byte)])
    }

    /// Skips blanks from `offset`, and classifies the text after them.
    #[inline(always)]
    pub fn classify(&self, text: &[u8], offset: usize) -> Lookahead {
        let mut start = offset;
        // The window has a space, a chunk, and the byte after it.
        while let Some(window) = text.get(start..).and_then(<[u8]>::first_chunk::<{ CHUNK_LEN + 2 }>) {
            // A single space between two tokens is hard to predict, so it is skipped without a branch.
            let space_len = usize::from(u32::from(window[0]) == self.tables.space.get());
            let Some(window) = window[space_len..].first_chunk::<{ CHUNK_LEN + 1 }>() else { break };
            let [chunk @ .., _] = window;
            start += space_len;
            let first = self.get_first_byte(chunk[0]);
            if let Some(class) = first.as_token(self.get_terminated(chunk[1])) {
                return Lookahead { class, start, end: start + 1 };
            }
            if first == FirstByte::WORD {
                let len = self.word_bytes.count_leading(chunk);
                if self.get_terminated(window[len]) & ENDS_WORD != 0
                    && let Some(class) = self.look_up_word(chunk, len)
                {
                    return Lookahead { class, start, end: start + len };
                }
            }
            if first != FirstByte::BLANK {
                break;
            }
            start += self.blank_bytes.count_leading(chunk).max(1);
        }
        self.classify_slowly(text, offset, start)
    }

    #[inline(always)]
    fn look_up_word(&self, chunk: &[u8; CHUNK_LEN], len: usize) -> Option<LexemeClass> {
        let ClassifierTables { slots, slot_bits, seed, .. } = &self.tables;
        look_up_word(chunk, len, *slots, slot_bits.get(), seed.get()).map(LexemeClass)
    }

    /// Handles long words, the end of the text, and all that needs a DFA. The text from `blanks_start` to `start` is blank.
    #[inline(never)]
    fn classify_slowly(&self, text: &[u8], blanks_start: usize, mut start: usize) -> Lookahead {
        while text.get(start).is_some_and(|&byte| self.get_first_byte(byte) == FirstByte::BLANK) {
            start += 1;
        }
        let Some(&byte) = text.get(start) else { return Lookahead { class: LexemeClass::END, start, end: start } };
        if let Some(&next) = text.get(start + 1)
            && let Some(class) = self.get_first_byte(byte).as_token(self.get_terminated(next))
        {
            return Lookahead { class, start, end: start + 1 };
        }
        let scan = |start, limit| run_dfa(&self.scanners, self.tables.scanner.get(), &self.lexer, text, start, limit);
        if self.get_first_byte(byte) == FirstByte::WORD
            && let Some(chunk) = text[start..].first_chunk().filter(|it| self.word_bytes.count_leading(it) == CHUNK_LEN)
            && let end = find_long_word_end(&self.word_bytes, text, start)
            && text.get(end).is_some_and(|&byte| self.get_terminated(byte) & ENDS_WORD != 0)
            && let Some(class) = self.look_up_word(chunk, CHUNK_LEN)
        {
            return Lookahead { class, start, end };
        }
        // A non-ASCII character may continue the skip before it, and a document needs that skip whole.
        if !byte.is_ascii() && blanks_start < start && scan(blanks_start, start + 1).end > start {
            start = blanks_start;
        }
        if let Some(class) = self.tables.deferred_classes.get(text[start].into()) {
            return Lookahead { class, start, end: start + 1 };
        }
        Lookahead::from_scan(scan(start, start + SCAN_WINDOW), text, start, start + SCAN_WINDOW)
    }
}
