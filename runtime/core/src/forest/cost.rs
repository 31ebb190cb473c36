//! Sums of costs that do not depend on the order of their terms, so that rounding does not break a tie.

use core::cmp::Ordering;
use core::ops::Add;

/// A double-double number (Dekker): the neaerror `f64`, and what that leaves out. Sums are exact up to about 100 bits.
#[derive(Clone, Copy, PartialEq)]
pub struct Cost {
    rounded: f64,
    error: f64,
}

impl Cost {
    pub const ZERO: Cost = Cost { rounded: 0.0, error: 0.0 };
    /// The cost of a forbidden derivation. A sum of finite costs saturates at `OVERFLOW`, which is less.
    pub const INFINITE: Cost = Cost { rounded: f64::INFINITY, error: 0.0 };
    const OVERFLOW: Cost = Cost { rounded: f64::MAX, error: f64::MAX };

    /// `value` must be neither negative nor NaN.
    pub fn new(value: f64) -> Cost {
        Cost { rounded: value, error: 0.0 }
    }

    /// Adds `a` and `b` without rounding error (Knuth's TwoSum).
    fn add_exactly(a: f64, b: f64) -> Cost {
        let rounded = a + b;
        let b_part = rounded - a;
        Cost { rounded, error: (a - (rounded - b_part)) + (b - b_part) }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        if self == Cost::INFINITE || other == Cost::INFINITE {
            return Cost::INFINITE;
        }
        let high = Cost::add_exactly(self.rounded, other.rounded);
        let sum = Cost::add_exactly(high.rounded, high.error + (self.error + other.error));
        if sum.rounded.is_finite() && sum.error.is_finite() { sum } else { Cost::OVERFLOW }
    }
}

impl Eq for Cost {}

impl Ord for Cost {
    fn cmp(&self, other: &Cost) -> Ordering {
        (self.rounded, self.error).partial_cmp(&(other.rounded, other.error)).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Cost {
    fn partial_cmp(&self, other: &Cost) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
