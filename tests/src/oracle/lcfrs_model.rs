//! Random linear context-free rewriting systems, their source, and their sentences.

use super::lcfrs::{Clause, HeadSymbol};
use crate::random::Random;

/// Up to three components, which may be empty and in any order. Rules may have cycles, but each derives a sentence.
pub fn random_clauses(seed: u64) -> Vec<Clause> {
    let random = &mut Random(seed);
    let mut widths = vec![1, 2, random.between(1, 3)];
    widths.extend(random.percent(30).then(|| random.between(1, 3)));
    let (may_be_empty, may_reorder, has_preferences) = (random.percent(50), random.percent(60), random.percent(30));
    let mut clauses = Vec::new();
    for (rule, &width) in widths.iter().enumerate() {
        for nth in 0..random.between(if rule == 0 { 1 } else { 2 }, 3) {
            // A rule's first clause uses only later rules, so that it ends.
            let lowest = if nth == 0 { rule + 1 } else { usize::from(random.percent(80)) };
            let count = if lowest == widths.len() || nth == 0 && rule > 0 && random.percent(70) {
                0
            } else {
                random.pick(&[1, 1, 1, 2, 2])
            };
            let daughters: Vec<usize> = (0..count).map(|_| random.between(lowest, widths.len() - 1)).collect();
            let mut symbols = Vec::new();
            for (index, &daughter) in daughters.iter().enumerate() {
                symbols.extend((0..widths[daughter]).map(|component| HeadSymbol::Variable(index, component)));
            }
            let min_letter_count = if may_be_empty { 0 } else { width.saturating_sub(symbols.len()) };
            let letters = min_letter_count.max(random.below(if count == 0 { 3 } else { 2 }));
            symbols.extend((0..letters).map(|_| HeadSymbol::Terminal(random.pick(b"ab"))));
            random.shuffle(&mut symbols);
            if !may_reorder {
                sort_components(&mut symbols, count);
            }
            let mut cuts: Vec<usize> = match may_be_empty {
                true => (0..width).map(|_| random.below(symbols.len() + 1)).collect(),
                false => (1..symbols.len()).collect(),
            };
            random.shuffle(&mut cuts);
            cuts.truncate(width - 1);
            cuts.extend([0, symbols.len()]);
            cuts.sort_unstable();
            let head = cuts.windows(2).map(|cut| symbols[cut[0]..cut[1]].to_vec()).collect();
            let preference = if has_preferences { random.pick(&[-1, 0, 0, 1]) } else { 0 };
            clauses.push(Clause { rule, head, daughters, preference });
        }
    }
    clauses
}

fn sort_components(symbols: &mut [HeadSymbol], daughters: usize) {
    let mut seen = vec![0; daughters];
    for symbol in symbols {
        if let HeadSymbol::Variable(daughter, component) = symbol {
            *component = seen[*daughter];
            seen[*daughter] += 1;
        }
    }
}

/// The input of `grammar!`.
pub fn source(clauses: &[Clause]) -> String {
    let format_symbol = |symbol: &HeadSymbol| match *symbol {
        HeadSymbol::Terminal(letter) => format!("\"{}\"", letter as char),
        HeadSymbol::Variable(daughter, component) => format!("x{daughter}{component}"),
    };
    let mut source = String::from("#[engine(lcfrs)] #[allow(unused)] mod g;\n");
    for clause in clauses {
        let head: Vec<_> =
            clause.head.iter().map(|it| it.iter().map(format_symbol).collect::<Vec<_>>().join(" ")).collect();
        source += ["#[avoid] ", "", "#[prefer] "][(clause.preference + 1) as usize];
        source += &format!("{}r{}({})", if clause.rule == 0 { "pub " } else { "" }, clause.rule, head.join(", "));
        for (index, &rule) in clause.daughters.iter().enumerate() {
            let width = clauses.iter().find(|it| it.rule == rule).unwrap().head.len();
            let variables: Vec<_> =
                (0..width).map(|component| format_symbol(&HeadSymbol::Variable(index, component))).collect();
            source += &format!("{} r{rule}({})", if index == 0 { " =" } else { "" }, variables.join(", "));
        }
        source += ";\n";
    }
    source
}

/// The components of a random derivation. Past `depth`, each rule takes its first clause.
pub fn derive(clauses: &[Clause], rule: usize, depth: usize, random: &mut Random) -> Vec<String> {
    let own: Vec<&Clause> = clauses.iter().filter(|clause| clause.rule == rule).collect();
    let clause = if depth == 0 { own[0] } else { random.pick(&own) };
    let daughters: Vec<_> =
        clause.daughters.iter().map(|&it| derive(clauses, it, depth.saturating_sub(1), random)).collect();
    let text = |symbol: &HeadSymbol| match *symbol {
        HeadSymbol::Terminal(letter) => (letter as char).to_string(),
        HeadSymbol::Variable(daughter, component) => daughters[daughter][component].clone(),
    };
    clause.head.iter().map(|symbols| symbols.iter().map(text).collect()).collect()
}
