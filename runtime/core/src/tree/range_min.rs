//! A range-minimum tree: finds the nearest value that is at most some limit, in logarithmic time.

use alloc::vec::Vec;
use wide::i32x4;

/// The number of values that one value of the next level summarises.
const FAN_OUT: usize = 32;
/// The number of values that a search compares at once before it uses the tree.
const WINDOW_LEN: usize = 16;

/// A sequence of values, with the minima of its blocks.
#[derive(Clone, Default)]
pub struct RangeMin {
    /// The values, then the minimum of each block of `FAN_OUT` of them, and so on up to a level with one value.
    levels: Vec<i32>,
    /// The number of values in the first level.
    len: usize,
}

impl RangeMin {
    #[inline]
    pub fn new(values: impl ExactSizeIterator<Item = i32>) -> RangeMin {
        let len = values.len();
        let mut levels = Vec::with_capacity(len + len / (FAN_OUT - 1) + 8);
        levels.extend(values);
        let mut level = 0..len;
        while level.len() > 1 {
            for start in level.clone().step_by(FAN_OUT) {
                let block = &levels[start..level.end.min(start + FAN_OUT)];
                levels.push(block.iter().fold(i32::MAX, |least, &value| least.min(value)));
            }
            level = level.end..levels.len();
        }
        RangeMin { levels, len }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> i32 {
        self.levels[index]
    }

    /// Returns the least value, or `i32::MAX` if there is none.
    pub fn min(&self) -> i32 {
        self.levels.last().copied().unwrap_or(i32::MAX)
    }

    /// Returns the first index from `start` on whose value is at most `limit`.
    #[inline(always)]
    pub fn find_next(&self, start: usize, limit: i32) -> Option<usize> {
        let window = self.levels[..self.len].get(start..).and_then(<[i32]>::first_chunk);
        match window.map_or(0, |window| compare_window(window, limit)) {
            0 => find_next(&self.levels, self.len, start, limit),
            mask => Some(start + mask.trailing_zeros() as usize),
        }
    }

    /// Returns the last index before `end` whose value is at most `limit`.
    #[inline(always)]
    pub fn find_previous(&self, end: usize, limit: i32) -> Option<usize> {
        let end = end.min(self.len);
        match self.levels[..end].last_chunk().map_or(0, |window| compare_window(window, limit)) {
            0 => find_previous(&self.levels, self.len, end, limit),
            mask => Some(end - WINDOW_LEN + mask.ilog2() as usize),
        }
    }
}

/// Returns a bit for each value of `window` that is at most `limit`. Most searches end in their first window, and so
/// take no branch that depends on their length.
#[inline(always)]
fn compare_window(window: &[i32; WINDOW_LEN], limit: i32) -> u32 {
    let (mut mask, bound) = (0, i32x4::splat(limit + 1));
    for (index, &values) in window.as_chunks().0.iter().enumerate() {
        mask |= bound.simd_gt(i32x4::from_array(values)).to_bitmask() << (4 * index);
    }
    mask
}

/// `levels` starts with a level of `len` values.
fn find_next(levels: &[i32], len: usize, start: usize, limit: i32) -> Option<usize> {
    let (values, upper) = levels.split_at(len);
    let scan_block = |start: usize| {
        let block = values.get(start..len.min((start / FAN_OUT + 1) * FAN_OUT))?;
        Some(start + block.iter().position(|&value| value <= limit)?)
    };
    match scan_block(start) {
        None if len > FAN_OUT => {
            scan_block(find_next(upper, len.div_ceil(FAN_OUT), start / FAN_OUT + 1, limit)? * FAN_OUT)
        }
        found => found,
    }
}

/// `levels` starts with a level of `len` values.
fn find_previous(levels: &[i32], len: usize, end: usize, limit: i32) -> Option<usize> {
    let (values, upper) = levels.split_at(len);
    let scan_block = |block: usize, end: usize| {
        Some(block * FAN_OUT + values[block * FAN_OUT..end].iter().rposition(|&value| value <= limit)?)
    };
    let block = end.checked_sub(1)? / FAN_OUT;
    scan_block(block, end).or_else(|| {
        let block = find_previous(upper, if block > 0 { len.div_ceil(FAN_OUT) } else { 0 }, block, limit)?;
        scan_block(block, (block + 1) * FAN_OUT)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_a_linear_scan() {
        for len in [0, 1, 2, 31, 32, 33, 64, 1_024, 1_025, 2_100] {
            let values: Vec<i32> = (0..len).map(|index| (index * 7_919 + 500) % 1_009).collect();
            let tree = RangeMin::new(values.iter().copied());
            assert_eq!(tree.min(), values.iter().copied().min().unwrap_or(i32::MAX));
            for (index, limit) in (0..=values.len()).flat_map(|index| [-1, 0, 9, 500].map(|limit| (index, limit))) {
                let next = values[index..].iter().position(|&value| value <= limit).map(|offset| index + offset);
                assert_eq!(tree.find_next(index, limit), next);
                assert_eq!(tree.find_previous(index, limit), values[..index].iter().rposition(|&value| value <= limit));
            }
        }
    }
}
