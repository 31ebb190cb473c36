//! `boxwood generate`: makes random inputs that together use every alternative.
//!
//! For each production that no input uses yet, `derivation` makes a sequence of tokens, and `spelling` a text. Precedence,
//! ambiguity or the lexer may rule that text out, so the parser decides whether it is valid and what it covers.

mod derivation;
mod patterns;
mod productions;
mod spelling;

use crate::failure::Failure;
use crate::loader::{EntryArguments, LoadedGrammar};
use boxwood::__private::Escaped;
use boxwood_compiler::diagnostic::Diagnostic;
use boxwood_compiler::grammar::AlternativeId;
use derivation::Deriver;
use fastrand::Rng;
use indexmap::IndexSet;
use productions::Productions;
use spelling::Speller;
use std::collections::{BTreeSet, HashSet};
use std::io::{BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// The number of derivations that are tried for an alternative, and for another production.
const ALTERNATIVE_ATTEMPT_COUNT: usize = 300;
const HELPER_ATTEMPT_COUNT: usize = 20;

/// The attempts for one production end once they have derived this many tokens in all.
const MAX_ATTEMPTED_TOKENS: usize = 20_000;

/// The budget of a first attempt, in nodes. Later attempts are smaller, since a small input is more often valid.
const MAX_BUDGET: usize = 256;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    entry: EntryArguments,
    /// The number of inputs [default: as many as it takes to use every alternative]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Writes each input to a numbered file in this directory
    #[arg(long, value_name = "DIRECTORY")]
    output_directory: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let loaded = arguments.entry.load(None)?;
    loaded.require_text_input()?;
    let mut generator = Generator::new(&loaded, arguments.seed);
    let covering_inputs = generator.cover_productions();
    if covering_inputs.is_empty() {
        let help = "each attempt was too large, was ambiguous, or was lexed as other tokens";
        return Err(loaded.reject("found no valid input for this grammar", help));
    }
    for id in generator.list_uncovered_alternatives() {
        let warning = Diagnostic::new(
            loaded.grammar.alternatives[id].location,
            "found no valid input that uses this alternative",
        );
        loaded.source.files.warn(&warning.help("precedence, ambiguity or token selection may rule it out"));
    }

    let mut inputs = select_cover(covering_inputs, arguments.count);
    let count = arguments.count.unwrap_or(inputs.len());
    if count < inputs.len() {
        anstream::eprintln!(
            "warning: `--count {count}` leaves alternatives unused; {} inputs use them all",
            inputs.len()
        );
    }
    inputs.truncate(count);
    generator.add_random_inputs(&mut inputs, count);
    match &arguments.output_directory {
        Some(directory) => write_files(&inputs, directory)
            .map_err(|error| Failure::usage(format!("cannot write to {}: {error}", directory.display()))),
        None => Ok(print_inputs(&inputs)?),
    }
}

/// A valid input, with what it covers.
struct CoveringInput {
    text: Vec<u8>,
    alternatives: HashSet<AlternativeId>,
}

struct Generator<'a> {
    productions: Productions,
    speller: Speller<'a>,
    random: Rng,
    /// The number of rules. The productions of later nonterminals have no node in a tree.
    rule_count: usize,
    /// For each production, whether a valid input uses it.
    is_covered: Vec<bool>,
    /// The number of tokens in the attempts for the current production.
    attempted_token_count: usize,
}

impl<'a> Generator<'a> {
    fn new(LoadedGrammar { grammar, parser, .. }: &'a LoadedGrammar, seed: u64) -> Self {
        let productions = Productions::new(grammar, grammar.entries[parser.entry as usize].0 as usize);
        let (mut random, is_covered) = (Rng::with_seed(seed), vec![false; productions.productions.len()]);
        let speller = Speller::new(grammar, *parser, &mut random);
        Generator {
            productions,
            speller,
            random,
            rule_count: grammar.rules.len(),
            is_covered,
            attempted_token_count: 0,
        }
    }

    /// Tries once to make an input that uses the production `target`. Returns it, and whether it covers a new production.
    fn try_input(&mut self, target: usize, budget: usize) -> Option<(CoveringInput, bool)> {
        let (grammar, random, is_covered) = (&self.productions, &mut self.random, &self.is_covered);
        let deriver = Deriver { grammar, random, is_covered, used: HashSet::new(), node_count: 0 };
        let derivation = deriver.derive_sentence(target, budget)?;
        self.attempted_token_count += derivation.tokens.len();
        let input = self.speller.spell_sentence(&derivation.tokens, &mut self.random)?;

        let (mut alternatives, mut is_new) = (HashSet::from_iter(input.alternatives), false);
        for &index in &grammar.reachable {
            let production = &grammar.productions[index];
            let is_used = match production.alternative {
                Some(alternative) if production.nonterminal < self.rule_count => alternatives.contains(&alternative),
                _ => input.has_intended_tokens && derivation.productions.contains(&index),
            };
            if is_used {
                alternatives.extend(production.alternative);
                is_new |= !std::mem::replace(&mut self.is_covered[index], true);
            }
        }
        Some((CoveringInput { text: input.text, alternatives }, is_new))
    }

    /// Returns inputs each of which uses a production that no earlier one does.
    fn cover_productions(&mut self) -> Vec<CoveringInput> {
        let mut inputs = Vec::new();
        // A deep production comes first, since its derivation covers those above it.
        for target in self.productions.reachable.clone().into_iter().rev() {
            let is_alternative = self.productions.productions[target].alternative.is_some();
            self.attempted_token_count = 0;
            for attempt in 0..if is_alternative { ALTERNATIVE_ATTEMPT_COUNT } else { HELPER_ATTEMPT_COUNT } {
                if self.is_covered[target] || self.attempted_token_count > MAX_ATTEMPTED_TOKENS {
                    break;
                }
                let budget = if attempt < 4 { MAX_BUDGET >> attempt } else { 16 >> self.random.u8(..8) };
                inputs.extend(self.try_input(target, budget).and_then(|(input, is_new)| is_new.then_some(input)));
            }
        }
        inputs
    }

    fn list_uncovered_alternatives(&self) -> BTreeSet<AlternativeId> {
        let list_alternatives = |is_covered: bool| {
            let indices = self.productions.reachable.iter().filter(|&&index| self.is_covered[index] == is_covered);
            BTreeSet::from_iter(indices.filter_map(|&index| self.productions.productions[index].alternative))
        };
        &list_alternatives(false) - &list_alternatives(true)
    }

    /// Extends `inputs` to `count`. They are distinct, unless the language runs out of short sentences.
    fn add_random_inputs(&mut self, inputs: &mut Vec<Vec<u8>>, count: usize) {
        let targets = Vec::from_iter(self.productions.reachable.iter().copied().filter(|&it| self.is_covered[it]));
        let (mut distinct, mut failure_count) = (IndexSet::<_>::from_iter(inputs.drain(..)), 0);
        while distinct.len() < count && failure_count < ALTERNATIVE_ATTEMPT_COUNT {
            let (target, budget) = (targets[self.random.usize(..targets.len())], MAX_BUDGET >> self.random.u8(..8));
            let is_new = self.try_input(target, budget).is_some_and(|(input, _)| distinct.insert(input.text));
            failure_count = if is_new { 0 } else { failure_count + 1 };
        }
        inputs.extend(distinct.iter().cycle().take(count).cloned());
    }
}

/// Returns the texts of `inputs`. If there are more than `count`, it returns as few as use all their alternatives, those that
/// use the most first.
fn select_cover(mut inputs: Vec<CoveringInput>, count: Option<usize>) -> Vec<Vec<u8>> {
    if count.is_none_or(|count| inputs.len() <= count) {
        return inputs.into_iter().map(|input| input.text).collect();
    }
    let mut selected = Vec::new();
    while let Some(index) = (0..inputs.len()).max_by_key(|&index| inputs[index].alternatives.len()) {
        let CoveringInput { text, alternatives } = inputs.swap_remove(index);
        selected.push(text);
        inputs.retain_mut(|input| {
            input.alternatives.retain(|alternative| !alternatives.contains(alternative));
            !input.alternatives.is_empty()
        });
    }
    selected
}

fn write_files(inputs: &[Vec<u8>], directory: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(directory)?;
    let width = inputs.len().to_string().len().max(4);
    (1..)
        .zip(inputs)
        .try_for_each(|(number, input)| std::fs::write(directory.join(format!("{number:0width$}.txt")), input))
}

/// Prints a line break after each input, and an empty line too if any input has several lines.
fn print_inputs(inputs: &[Vec<u8>]) -> std::io::Result<()> {
    let (is_terminal, mut output) = (std::io::stdout().is_terminal(), BufWriter::new(std::io::stdout().lock()));
    let has_line_breaks = inputs.iter().any(|input| input.contains(&b'\n'));
    for input in inputs {
        for line in input.strip_suffix(b"\n").unwrap_or(input).split(|&byte| byte == b'\n') {
            match is_terminal {
                true => writeln!(output, "{}", Escaped(&String::from_utf8_lossy(line)))?,
                false => output.write_all(&[line, b"\n"].concat())?,
            }
        }
        output.write_all(if has_line_breaks { b"\n" } else { b"" })?;
    }
    output.flush()
}
