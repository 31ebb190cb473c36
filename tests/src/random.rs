//! Seeded random numbers (SplitMix64), so that a failure names its seed.

pub struct Random(pub u64);

impl Random {
    /// Returns a number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// Returns true with a probability of `chance` percent.
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, values: &mut [T]) {
        for index in 1..values.len() {
            values.swap(index, self.below(index + 1));
        }
    }
}

/// The seeds of a property test. `BOXWOOD_EFFORT=20` runs twenty times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("BOXWOOD_EFFORT").map_or(1, |effort| effort.parse().expect("a whole number"))
}

/// All strings over `letters` of at most `max_len` characters, shortest first.
pub fn all_strings(letters: &[char], max_len: usize) -> Vec<String> {
    let (mut strings, mut next) = (vec![String::new()], 0);
    while strings[next].chars().count() < max_len {
        let longer: Vec<String> = letters.iter().map(|letter| format!("{}{letter}", strings[next])).collect();
        strings.extend(longer);
        next += 1;
    }
    strings
}
