//! Approximates a set of bytes from below by the few ranges that SIMD instructions test.

use boxwood_tables::scanner::{RANGE_COUNT, encode_ranges};

/// Returns the [`RANGE_COUNT`] widest ranges of the sorted `bytes`, in ascending order.
pub fn find_widest_ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    let runs = bytes.chunk_by(|&byte, &next| next - byte == 1);
    let mut ranges = runs.map(|run| (run[0], run[run.len() - 1])).collect::<Vec<_>>();
    // The continuation bytes of UTF-8 are kept in any case, so that a scan never stops inside a character.
    ranges.sort_by_key(|&(low, high)| (!(low..=high).contains(&0x80), u8::MAX - (high - low)));
    ranges.truncate(RANGE_COUNT);
    ranges.sort();
    ranges
}

/// Returns the words of `ByteRanges` with all or most of the sorted `bytes`, of which there is at least one.
pub fn encode_byte_set(bytes: &[u8]) -> Vec<u32> {
    encode_ranges(&find_widest_ranges(bytes)).collect()
}
