//! `#[deny_ambiguity]`: a bounded search for a sentence that keeps several trees after preferences.
//!
//! Two trees diverge at a conflict, or at a lexeme that is two tokens. The first search starts from each such point,
//! with only as much of the stack as it needs, and stops where one stack is left. If it finds no ambiguity, there is
//! none within the bound. Otherwise the second search enumerates inputs from the start, to find a sentence that proves
//! it.

use crate::base::{Idx, Map};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, TokenId, TokenSet, has_cycle};
use crate::lexer::Dfa;
use crate::lr::{Automaton, Shortest, StateId};
use crate::search::paths::StatePaths;
use crate::search::simulator::{Ambiguity, ConfigurationSet, Simulator, StepResult};
use crate::tokens::ties::Ties;
use std::collections::VecDeque;

/// The step budget of each search. An unoptimised macro uses it up in a second or two.
const MAX_STEPS: usize = 1_000_000;

/// The search has exceeded its limit without a result.
struct TooLarge;

/// The tokens that one piece of text is. There are several only with `#[overlap]`.
type SampleLexeme = Vec<TokenId>;

/// Runs the check if the grammar asks for it. `automaton` has every alternative deferred.
pub fn report_ambiguity(grammar: &Grammar, dfa: &Dfa, automaton: &Automaton, diagnostics: &mut Diagnostics) {
    let Some((max_tokens, location)) = grammar.options.deny_ambiguity else { return };
    let overlaps = Ties::new(grammar, dfa);
    let overlaps = overlaps.as_ref();
    // `#[ordered]` leaves every input one tree.
    if grammar.options.ordered || !automaton.has_conflicts() && overlaps.is_none() {
        return;
    }
    let shortest = &Shortest::new(&automaton.bnf);
    let simulator =
        || Simulator { grammar, automaton, shortest, max_tokens: max_tokens.min(MAX_STEPS), steps_left: MAX_STEPS };
    let candidate = match find_ambiguity_near_conflicts(&mut simulator(), overlaps) {
        Ok(None) => return,
        candidate => candidate.ok().flatten(),
    };
    match find_shortest_ambiguous_sentence(&mut simulator(), overlaps) {
        Ok(None) => {}
        Ok(Some((sentence, ambiguity))) => diagnostics.error(write_error(grammar, overlaps, &sentence, ambiguity)),
        Err(TooLarge) => {
            let message = format!(
                "`#[deny_ambiguity]` cannot search all sentences of up to {max_tokens} tokens: they are too many"
            );
            let lower =
                format!("search shorter ones, with `#[deny_ambiguity(tokens = {})]`", max_tokens.min(16) * 3 / 4);
            let hint = candidate
                .map(|ambiguity| format!("\nnote: it may be that {}", describe_ambiguity(grammar, ambiguity)))
                .unwrap_or_default();
            diagnostics.error(Diagnostic::new(location, message + &hint).help(lower));
        }
    }
}

fn collect_next_tokens(simulator: &Simulator, configurations: &ConfigurationSet) -> TokenSet {
    let mut tokens = simulator.grammar.empty_token_set();
    for top in &configurations.tops {
        tokens.union_with(&simulator.automaton.states[configurations.state(top.0)].actions.tokens());
    }
    tokens
}

/// Returns each token of `singles`, and each two of `tokens` that can tie. Two trees differ in at most two tokens of a
/// lexeme.
fn list_token_pairs(overlaps: Option<&Ties>, singles: &TokenSet, tokens: &TokenSet) -> Vec<SampleLexeme> {
    let mut lexemes = singles.iter().map(|token| vec![token]).collect::<Vec<_>>();
    if let Some(overlaps) = overlaps {
        lexemes.extend(overlaps.find_among(tokens).into_iter().map(SampleLexeme::from));
    }
    lexemes
}

/// Returns each token that can come next, and each complete set of tied tokens, since `#[prefer]` may select any of
/// them.
fn list_lexemes(
    simulator: &mut Simulator,
    overlaps: Option<&Ties>,
    configurations: &ConfigurationSet,
) -> Result<Vec<SampleLexeme>, TooLarge> {
    let mut tokens = collect_next_tokens(simulator, configurations);
    let mut lexemes = tokens.iter().map(|token| vec![token]).collect::<Vec<_>>();
    let Some(overlaps) = overlaps else { return Ok(lexemes) };
    // Merged states have too many lookaheads, and only a token that can really be shifted takes part in a tie.
    let tied = TokenSet::of(simulator.grammar.tokens.len(), overlaps.find_among(&tokens).into_iter().flatten());
    for token in tied.iter().filter(|&token| !simulator.grammar.tokens[token].overlaps) {
        let StepResult::Next(next) = simulator.step(configurations, &[token], usize::MAX) else { return Err(TooLarge) };
        if next.tops.is_empty() {
            tokens.remove(token);
        }
    }
    lexemes.extend(overlaps.list_token_sets(&tokens));
    Ok(lexemes)
}

/// Records `configurations` in `seen`. Returns false if an equivalent set was reached with no more tokens.
fn record_if_new(seen: &mut Map<Vec<u32>, usize>, configurations: &ConfigurationSet) -> bool {
    let fewest = seen.entry(configurations.compute_key()).or_insert(usize::MAX);
    let is_cheaper = configurations.token_count < *fewest;
    if is_cheaper {
        *fewest = configurations.token_count;
    }
    is_cheaper
}

/// The first search. An ambiguity that it returns may not be part of any sentence within the bound.
fn find_ambiguity_near_conflicts(
    simulator: &mut Simulator,
    overlaps: Option<&Ties>,
) -> Result<Option<Ambiguity>, TooLarge> {
    let (automaton, paths) = (simulator.automaton, StatePaths::new(simulator.automaton, simulator.shortest));
    let mut pending = VecDeque::new();
    for (id, state) in automaton.states.enumerate().filter(|(_, state)| state.is_reachable) {
        pending.push_back((
            ConfigurationSet::from_state(id),
            list_token_pairs(overlaps, &state.actions.conflicts, &state.actions.tokens()),
        ));
    }
    let mut seen = Map::default();
    while let Some((configurations, lexemes)) = pending.pop_front() {
        let Some(token_budget) = simulator
            .max_tokens
            .checked_sub(paths.depth(configurations.bottom()).saturating_add(configurations.token_count))
        else {
            continue;
        };
        let mut deeper = Vec::new();
        for lexeme in lexemes {
            match simulator.step(&configurations, &lexeme, token_budget) {
                StepResult::OutOfSteps => return Err(TooLarge),
                StepResult::TooShallow => deeper.push(lexeme),
                StepResult::Next(next) => match next.tops.iter().find_map(|top| top.1) {
                    Some(ambiguity) => return Ok(Some(ambiguity)),
                    None if next.tops.len() < 2 || !record_if_new(&mut seen, &next) => {}
                    None => {
                        let tokens = collect_next_tokens(simulator, &next);
                        pending.push_back((next, list_token_pairs(overlaps, &tokens, &tokens)));
                    }
                },
            }
        }
        if !deeper.is_empty() {
            let (bnf, item) = (&automaton.bnf, automaton.core(configurations.bottom()).kernel[0]);
            let cost =
                simulator.shortest.length(&bnf.production_of(item).rhs[bnf.dot(item).saturating_sub(1)..bnf.dot(item)]);
            pending.extend(
                paths
                    .predecessors(configurations.bottom())
                    .iter()
                    .map(|&it| (configurations.extend_below(it, cost), deeper.clone())),
            );
        }
    }
    Ok(None)
}

/// The second search, breadth-first over all inputs.
fn find_shortest_ambiguous_sentence(
    simulator: &mut Simulator,
    overlaps: Option<&Ties>,
) -> Result<Option<(Vec<SampleLexeme>, Ambiguity)>, TooLarge> {
    let starts = (0..simulator.grammar.entries.len())
        .map(|entry| (ConfigurationSet::from_state(StateId::new(entry)), Vec::new()));
    let (mut pending, mut seen) = (VecDeque::from_iter(starts), Map::default());
    while let Some((configurations, sentence)) = pending.pop_front() {
        for lexeme in list_lexemes(simulator, overlaps, &configurations)? {
            let StepResult::Next(next) =
                simulator.step(&configurations, &lexeme, simulator.max_tokens - configurations.token_count)
            else {
                return Err(TooLarge);
            };
            match next.tops.first() {
                Some(&(_, Some(ambiguity))) if lexeme == [TokenId::END] => return Ok(Some((sentence, ambiguity))),
                Some(_) if lexeme != [TokenId::END] && record_if_new(&mut seen, &next) => {
                    pending.push_back((next, [&sentence[..], &[lexeme]].concat()));
                }
                _ => {}
            }
        }
    }
    Ok(None)
}

fn describe_ambiguity(grammar: &Grammar, ambiguity: Ambiguity) -> String {
    let name = &grammar.rules[grammar.alternatives[ambiguity[0]].rule].name;
    let cite = |id| format!("`{}` ({})", grammar.format_alternative(id), grammar.format_line(id));
    match ambiguity[0] == ambiguity[1] {
        true => format!("{} derives one `{name}` in two ways", cite(ambiguity[0])),
        false => format!(
            "{} and {} derive the same `{name}`",
            cite(ambiguity[0].min(ambiguity[1])),
            cite(ambiguity[0].max(ambiguity[1]))
        ),
    }
}

fn write_error(
    grammar: &Grammar,
    overlaps: Option<&Ties>,
    sentence: &[SampleLexeme],
    ambiguity: Ambiguity,
) -> Diagnostic {
    let format_lexeme =
        |lexeme: &SampleLexeme| lexeme.iter().map(|&it| grammar.tokens[it].name.as_str()).collect::<Vec<_>>().join("/");
    let lexemes = sentence.iter().map(format_lexeme).collect::<Vec<_>>();
    let subject = if lexemes.is_empty() { "the empty input".to_owned() } else { format!("`{}`", lexemes.join(" ")) };
    let mut message = format!("ambiguous grammar: {subject} has several trees");
    if let Some((overlaps, lexeme)) = overlaps.zip(sentence.iter().find(|lexeme| lexeme.len() > 1)) {
        message += &format!(", since {}", overlaps.describe([lexeme[0], lexeme[1]], &grammar.empty_token_set()));
    }
    message += &format!("\nnote: {}", describe_ambiguity(grammar, ambiguity));
    let earlier = ambiguity[0].min(ambiguity[1]);
    let (fix, winner) = if ambiguity[0] == ambiguity[1] {
        let fix = "resolve it with `precedence`, or change the rule; `#[engine(lr)]` shows both derivations and suggests a fix";
        (fix, "at the first child that differs, the one mentioned first wins, or else the longer".to_owned())
    } else {
        let fix = "mark one `#[prefer]` or `#[avoid]`, resolve it with `precedence`, or change the rules";
        (fix, format!("of these two, `{}` wins", grammar.format_alternative(earlier)))
    };
    let diagnostic = Diagnostic::new(grammar.alternatives[earlier].location, message).help(fix);
    let suggestion = "or put `#[ordered]` on the header, which resolves every ambiguity";
    // On a cycle, the order does not say which derivation wins.
    if has_cycle(grammar) { diagnostic.help(suggestion) } else { diagnostic.help(format!("{suggestion}: {winner}")) }
}
