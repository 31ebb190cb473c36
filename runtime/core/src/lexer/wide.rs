//! Skips runs of bytes, sixteen at a time with SIMD.

use boxwood_tables::scanner::{ByteRanges, CHUNK_LEN, RANGE_COUNT};
use wide::{i8x16, u8x16};

/// Returns the offset of the first byte from `at` on that is one of the ASCII `stops` or less than `floor`, or else the
/// length of `bytes`. With `stops_at_non_ascii`, any byte beyond ASCII stops it too.
#[inline(always)]
pub fn find_stop<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    stops: [u8; N],
    floor: u8,
    stops_at_non_ascii: bool,
) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let chunk = u8x16::from_array(*chunk).cast_signed();
        // The comparison is signed, so the non-ASCII bytes are the least unless their sign is flipped.
        let bias = if stops_at_non_ascii { 0 } else { i8::MIN };
        let mut hits = i8x16::splat(floor.cast_signed() ^ bias).simd_gt(chunk ^ i8x16::splat(bias));
        for stop in stops {
            hits |= chunk.simd_eq(i8x16::splat(stop.cast_signed()));
        }
        if let mask @ 1.. = hits.to_bitmask() {
            return at + mask.trailing_zeros() as usize;
        }
        at += CHUNK_LEN;
    }
    while bytes
        .get(at)
        .is_some_and(|byte| *byte >= floor && !stops.contains(byte) && (byte.is_ascii() || !stops_at_non_ascii))
    {
        at += 1;
    }
    at
}

/// Returns the length of the character that starts with the non-ASCII `byte`.
#[inline(always)]
pub fn char_width(byte: u8) -> usize {
    byte.leading_ones() as usize
}

/// Returns the offset of the first byte from `at` on whose entry in `stays` is 0, or else the length of `bytes`.
#[inline(always)]
pub fn pass_over(bytes: &[u8], mut at: usize, stays: &[u8; 256]) -> usize {
    while at < bytes.len() && stays[usize::from(bytes[at])] != 0 {
        at += 1;
    }
    at
}

/// Returns the sixteen bytes of `bytes` from `offset` on, padded with zeros.
#[inline(always)]
pub(super) fn load_chunk(bytes: &[u8], offset: usize) -> [u8; CHUNK_LEN] {
    #[cold]
    fn pad(tail: &[u8]) -> [u8; CHUNK_LEN] {
        let mut chunk = [0; CHUNK_LEN];
        chunk[..tail.len()].copy_from_slice(tail);
        chunk
    }
    let tail = bytes.get(offset..).unwrap_or_default();
    tail.first_chunk().copied().unwrap_or_else(|| pad(tail))
}

/// [`ByteRanges`] as aligned vectors, which instructions can take as memory operands.
#[derive(Clone, Copy)]
pub(super) struct ByteSet([[i8x16; 2]; RANGE_COUNT]);

impl ByteSet {
    #[inline(always)]
    pub const fn new(ranges: &ByteRanges) -> ByteSet {
        let (mut vectors, mut index) = ([[i8x16::ZERO; 2]; RANGE_COUNT], 0);
        while index < RANGE_COUNT {
            let [bias, limit] = ranges[index];
            vectors[index] = [u8x16::from_array(bias).cast_signed(), u8x16::from_array(limit).cast_signed()];
            index += 1;
        }
        ByteSet(vectors)
    }

    /// Returns how many bytes at the start of `chunk` are in the set.
    #[inline(always)]
    pub fn count_leading(&self, chunk: &[u8; CHUNK_LEN]) -> usize {
        let (chunk, mut outside) = (u8x16::from_array(*chunk).cast_signed(), !i8x16::ZERO);
        for &[bias, limit] in &self.0 {
            outside &= (chunk + bias).simd_gt(limit);
        }
        (outside.to_bitmask() | 1 << CHUNK_LEN).trailing_zeros() as usize
    }

    /// Returns the offset of the first byte from `offset` on that is not in the set, or else the length of `bytes`.
    #[inline(always)]
    pub fn skip(&self, bytes: &[u8], mut offset: usize) -> usize {
        while let Some(chunk) = bytes.get(offset..).and_then(<[u8]>::first_chunk) {
            let count = self.count_leading(chunk);
            offset += count;
            if count < CHUNK_LEN {
                return offset;
            }
        }
        core::hint::cold_path();
        offset + self.count_leading(&load_chunk(bytes, offset)).min(bytes.len().saturating_sub(offset))
    }
}
