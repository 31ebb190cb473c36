//! Random grammars with inline rules, and with actions that record every position.

use crate::model::{Alternative, Expr, Model};
use crate::random::Random;
use std::fmt::Write;

/// The rules from this index on are inline. Each uses only later inline rules.
pub const FIRST_INLINE_RULE: usize = 2;
const RULE_COUNT: usize = 5;
const LETTERS: [char; 6] = ['a', 'b', 'c', 'd', 'e', 'f'];

/// Generates a symbol for an alternative of `rule`. With `is_base`, it does not lead back to `rule`.
fn generate_symbol(random: &mut Random, rule: usize, is_base: bool) -> Expr {
    let other = random.below(RULE_COUNT);
    let is_allowed = other > rule || other < FIRST_INLINE_RULE && !is_base;
    if is_allowed && random.percent(80) { Expr::Rule(other) } else { Expr::Token(random.pick(&LETTERS)) }
}

fn generate_item(random: &mut Random, rule: usize, is_base: bool) -> Expr {
    let element = Box::new(generate_symbol(random, rule, is_base));
    match random.below(10) {
        0 | 1 => Expr::Optional(element),
        2 | 3 => {
            let separator = random.percent(40).then(|| Box::new(generate_symbol(random, rule, is_base)));
            Expr::List { element, separator, may_be_empty: random.percent(50) }
        }
        _ => *element,
    }
}

pub fn generate_model(seed: u64) -> Model {
    let random = &mut Random(seed);
    let mut generate_rule = |rule: usize| {
        let generate_alternative = |index: usize| {
            let len = random.pick(if index == 1 { &[0, 1, 2, 3] } else { &[1, 2, 2, 3] });
            let items = (0..len).map(|_| generate_item(random, rule, index < 2)).collect();
            Alternative { items, level_of: None, preference: 0 }
        };
        (0..[3, 2, 3, 2, 1][rule]).map(generate_alternative).collect()
    };
    Model { rules: (0..RULE_COUNT).map(&mut generate_rule).collect(), letters: LETTERS.to_vec(), levels: Vec::new() }
}

/// Returns the declarations of `model`. A value is a string of words: `(` and `)` around an alternative, a letter for a
/// token, `_` for a dropped item, and `start=N`, `end=N` or `span=N..N` where the alternative has that item. Each action
/// appends its number to `log`. The grammar needs a function `flatten`, which joins the words of a value.
pub fn format_with_actions(model: &Model, seed: u64) -> String {
    let (random, mut source) = (&mut Random(!seed), "skip \" \";".to_owned());
    for (rule, alternatives) in model.rules.iter().enumerate() {
        let prefix = ["pub", "", "#[inline]"][rule.min(FIRST_INLINE_RULE)];
        _ = write!(source, "\n{prefix} r{rule} -> String =");
        for (index, alternative) in alternatives.iter().enumerate() {
            let (mut items, mut words) = (String::new(), String::new());
            if random.percent(25) {
                (items, words) = ("at:@span".to_owned(), "+ \" span=\" + &flatten(at)".to_owned());
            }
            for position in 0..=alternative.items.len() {
                for marker in ["start", "end"].into_iter().filter(|_| random.percent(20)) {
                    items += &format!(" {marker}{position}:@{marker}");
                    words += &format!(" + \" {marker}=\" + &{marker}{position}.to_string()");
                }
                let Some(item) = alternative.items.get(position) else { break };
                if random.percent(85) {
                    items += &format!(" x{position}:{item}");
                    words += &format!(" + \" \" + &flatten(x{position})");
                } else {
                    items += &format!(" {item}");
                    words += " + \" _\"";
                }
            }
            let number = 10 * rule + index;
            _ = write!(source, " | {items} {{ log.push({number}); String::from(\"( #{number}\") {words} + \" )\" }}");
        }
        source += ";";
    }
    source
}
