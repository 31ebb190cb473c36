//! Makes a random text that a pattern matches.

use boxwood_compiler::grammar::as_lookahead;
use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

/// The most iterations that a repetition gets beyond its minimum.
pub const MAX_EXTRA_ITERATIONS: u32 = 3;

/// Letters of two, three and four bytes, which a class gives now and then if it has them.
const NON_ASCII_CHARACTERS: [char; 4] = ['é', 'λ', '木', '𝑥'];

/// Appends a match of `pattern`, but for its lookahead and anchors, which are ignored.
pub fn sample_pattern(pattern: &Hir, extra_iterations: u32, random: &mut Rng, output: &mut Vec<u8>) {
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        _ if as_lookahead(pattern).is_some() => {}
        HirKind::Literal(literal) => output.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            output.extend(sample_ranges(ranges.collect(), random).map(|byte| byte as u8));
        }
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = Vec::from_iter(class.iter().map(|range| (range.start(), range.end())));
            let is_member = |it: &char| ranges.iter().any(|&(start, end)| (start..=end).contains(it));
            let non_ascii = NON_ASCII_CHARACTERS.get(random.usize(..100)).copied().filter(is_member);
            output.extend(String::from_iter(non_ascii.or_else(|| sample_ranges(ranges, random))).bytes());
        }
        HirKind::Repetition(repetition) => {
            let max = repetition.max.unwrap_or(u32::MAX).min(repetition.min.saturating_add(extra_iterations));
            for _ in 0..random.u32(repetition.min..=max) {
                sample_pattern(&repetition.sub, extra_iterations.saturating_sub(1), random, output);
            }
        }
        HirKind::Capture(capture) => sample_pattern(&capture.sub, extra_iterations, random, output),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample_pattern(part, extra_iterations, random, output)),
        HirKind::Alternation(choices) => {
            sample_pattern(&choices[random.usize(..choices.len())], extra_iterations, random, output);
        }
    }
}

/// Returns a printable ASCII character of the inclusive `ranges`, or else a line feed, or else any character.
fn sample_ranges(ranges: Vec<(char, char)>, random: &mut Rng) -> Option<char> {
    [(' ', '~'), ('\n', '\n'), ('\0', char::MAX)].into_iter().find_map(|(low, high)| {
        let ranges = ranges.iter().map(|&(start, end)| start.max(low)..=end.min(high));
        let mut characters = ranges.flatten();
        characters.nth(random.choice(0..characters.clone().count())?)
    })
}
