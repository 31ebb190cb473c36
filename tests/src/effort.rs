//! Selects the seeds of a long property test: all of them if `BOXWOOD_EFFORT` is set, and otherwise the first tenth.

use crate::random;
use std::ops::Range;

const QUICK_RUN_DIVISOR: u64 = 10;

pub fn is_full_run() -> bool {
    std::env::var_os("BOXWOOD_EFFORT").is_some()
}

/// As `random::seeds` in a full run, and otherwise a tenth of them.
pub fn seeds(count: u64) -> Range<u64> {
    if is_full_run() { random::seeds(count) } else { 0..count.div_ceil(QUICK_RUN_DIVISOR) }
}

/// Asserts, in a full run only, that the seeds have generated enough cases of some kind.
#[macro_export]
macro_rules! assert_coverage {
    ($($arguments:tt)*) => {
        if $crate::effort::is_full_run() {
            assert!($($arguments)*);
        }
    };
}
