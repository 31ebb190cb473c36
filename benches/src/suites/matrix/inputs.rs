//! Builds the matrix's texts of a given size from source files, and damages them.

use std::ops::Range;

/// Dense errors have this many tokens between them, or fewer in a short text.
const DENSE_ERROR_SPACING: usize = 100;
const MIN_DENSE_ERROR_COUNT: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Damage {
    None,
    OneError,
    DenseErrors,
}

/// Returns as many of `units`, repeated if necessary, as make about `len` bytes. It omits those longer than `len / 2`.
pub fn select_units(units: &[String], len: usize) -> Vec<&str> {
    let mut total_len = 0;
    let short_units = units.iter().map(String::as_str).filter(|unit| (1..=len / 2).contains(&unit.len()));
    let is_needed = |unit: &&str| {
        total_len += unit.len();
        total_len - unit.len() / 2 < len
    };
    short_units.cycle().take_while(is_needed).collect()
}

/// Returns `text` with a stray `)` before some of its `tokens`, at even distances.
pub fn damage_text(text: &str, tokens: &[Range<usize>], damage: Damage) -> String {
    let error_count = match damage {
        Damage::None => 0,
        Damage::OneError => 1,
        Damage::DenseErrors => MIN_DENSE_ERROR_COUNT.max(tokens.len() / DENSE_ERROR_SPACING),
    };
    let (mut damaged, mut copied_end) = (String::new(), 0);
    for index in 1..=error_count {
        let offset = tokens[index * tokens.len() / (error_count + 1)].start;
        damaged.extend([&text[copied_end..offset], ")"]);
        copied_end = offset;
    }
    damaged + &text[copied_end..]
}
