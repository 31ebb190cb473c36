//! Each state's action on each lexeme class of the built-in lexer.
//!
//! Token selection runs here, at compile time, for every pair of a state and a set of matching tokens. What depends on a
//! guard or on the stack becomes a `Branch` operation.

use super::encoder::{Encoder, SparseRow};
use crate::base::{BitSet, Idx, IndexVec, Interner, Map, index_type};
use crate::grammar::{TokenId, TokenSet};
use crate::lexer::{MatchSet, MatchSetId, RuntimeQuery, ScanOutcome, ScanPurpose, SelectionContext, StateAction};
use crate::lr::StateId;
use crate::tables::classes::{GroupId, GroupResolution, LexemeClasses};
use crate::tables::{ExitAction, Moves, ShiftProver};
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::driver::{ActionWord, Operation, Predicate};
use boxwood_tables::scanner::ScannerId;

index_type! {
    RefinedId;
}

/// Each refined class adds a column to every row.
const MAX_REFINED_CLASS_COUNT: usize = 32;

/// The results of the predicates that have been evaluated for one lookahead.
type PredicateResults = Vec<(RuntimeQuery, bool)>;
/// A lexeme class that also records predicate results, so that the next states of a chain of reductions reuse them.
type RefinedClass = (MatchSetId, PredicateResults);

/// All that token selection depends on. `matches` is `None` at the end of the input.
#[derive(Clone, PartialEq, Eq, Hash)]
struct SelectionKey {
    matches: Option<MatchSetId>,
    context: SelectionContext,
    results: PredicateResults,
}

/// A state whose action depends on the lookahead.
struct StateContext<'a> {
    id: StateId,
    moves: &'a Moves<'a>,
    /// The empty tokens on which it has an action.
    empty_tokens: Vec<(TokenId, StateAction)>,
    is_verbatim: Option<bool>,
}

/// Computes the sparse row of each LR state.
struct RowBuilder<'a, 'e, 'c, 's> {
    encoder: &'e mut Encoder<'a>,
    classes: &'e mut LexemeClasses<'c, 's>,
    prover: ShiftProver<'e>,
    empty_tokens: TokenSet,
    no_match: MatchSetId,
    /// For each token, the sets of matches that contain it.
    matches_of_token: IndexVec<TokenId, Vec<MatchSetId>>,
    known_outcomes: Map<SelectionKey, ScanOutcome>,
    refined_classes: Interner<RefinedId, RefinedClass>,
}

/// Returns the row of each state, and the number of lexeme classes.
pub fn build_rows<'e>(
    encoder: &'e mut Encoder,
    classes: &'e mut LexemeClasses,
    all_moves: &'e IndexVec<StateId, Moves<'e>>,
) -> (IndexVec<StateId, SparseRow>, usize) {
    let (grammar, automaton) = (encoder.grammar, encoder.automaton);
    let mut builder = RowBuilder {
        no_match: classes.selector.matches.intern(MatchSet::default()),
        encoder,
        classes,
        prover: ShiftProver::new(automaton),
        empty_tokens: grammar.tokens_where(|token| token.is_empty()),
        matches_of_token: IndexVec::filled(Vec::new(), grammar.tokens.len()),
        known_outcomes: Map::default(),
        refined_classes: Interner::default(),
    };
    let (mut rows, mut states) = (IndexVec::<StateId, SparseRow>::new(), Vec::new());
    for (id, moves) in all_moves.enumerate() {
        let uniform_action = builder.find_uniform_action(id, moves);
        rows.push(SparseRow::uniform(uniform_action.unwrap_or_else(|| builder.encoder.encode_fallback())));
        if uniform_action.is_none() {
            states.push(builder.describe_state(id, moves));
        }
    }
    // All scanners come first, since a state may meet a class that the scanner of an earlier state has found.
    let scans = states.iter().map(|state| builder.resolve_groups(state)).collect::<Vec<_>>();
    for (id, matches) in builder.classes.selector.matches.values.enumerate() {
        matches.found.iter().for_each(|found| builder.matches_of_token[found.token].push(id));
    }
    for (state, scans) in states.iter().zip(scans) {
        rows[state.id] = builder.build_row(state, scans);
    }
    for (id, (matches, results)) in builder.refined_classes.values.clone().enumerate() {
        for state in &states {
            let outcome = builder.select_token(state, Some(*matches), results);
            let action = builder.encode_outcome(state, outcome, None);
            if action != rows[state.id].default {
                rows[state.id].cells.push((builder.get_refined_class(id).index(), action));
            }
        }
    }
    (rows, builder.classes.class_count() + builder.refined_classes.values.len())
}

/// How a state reads the text of a class that the classifier has left open. `None` if its scanner would be too large.
type OpenClass = (LexemeClass, Option<GroupResolution>, TokenSet);

impl RowBuilder<'_, '_, '_, '_> {
    /// Returns the action of a state that need not look at the lookahead. It leaves even the skips to a later state.
    fn find_uniform_action(&mut self, id: StateId, moves: &Moves) -> Option<ActionWord> {
        if moves.needs_interpreter(self.encoder.grammar) || !self.encoder.automaton.states[id].is_reachable {
            return Some(self.encoder.encode_fallback());
        }
        let [exit @ ExitAction::Reduce(_)] = moves.exits[..] else { return None };
        let is_uniform = moves.is_verbatim == Some(false) && moves.find_non_default_tokens().is_empty();
        is_uniform.then(|| self.encoder.encode_exit(exit))
    }

    fn describe_state<'m>(&self, id: StateId, moves: &'m Moves) -> StateContext<'m> {
        let empty_tokens = moves.find_tokens().intersection(&self.empty_tokens);
        StateContext {
            id,
            moves,
            empty_tokens: empty_tokens
                .iter()
                .filter_map(|token| Some((token, moves.state_action(token)?)))
                .collect::<Vec<_>>(),
            is_verbatim: if moves.may_lose_verbatim() { None } else { moves.is_verbatim },
        }
    }

    /// Returns the tokens and skips whose match can change the state's action from its default.
    fn find_decisive_tokens(&self, state: &StateContext) -> TokenSet {
        let mut decisive = state.moves.find_non_default_tokens();
        // Beside an empty token that has an action of its own, it matters whether any other token matches.
        if decisive.intersects(&self.empty_tokens) {
            decisive = state.moves.find_tokens();
        }
        decisive.union_with(&self.classes.selector.dfa.skips);
        decisive
    }

    fn resolve_groups(&mut self, state: &StateContext) -> Vec<OpenClass> {
        let expected = state.moves.find_tokens().intersection(&self.classes.context_dependent);
        let (decisive, mut open_classes) = (self.find_decisive_tokens(state), Vec::new());
        for group in (0..self.classes.groups.len()).map(GroupId::new) {
            if self.classes.groups[group].tokens.intersects(&decisive) {
                let expected = expected.intersection(&self.classes.groups[group].tokens);
                let resolution = self.classes.resolve_group(group, &expected);
                open_classes.push((LexemeClasses::class_of_group(group), resolution, expected));
            }
        }
        if state.moves.is_verbatim != Some(false) {
            let resolution = self.classes.get_scanner(&expected).map(GroupResolution::Scan);
            open_classes.push((LexemeClass::UNSCANNED, resolution, expected));
        }
        open_classes
    }

    fn build_row(&mut self, state: &StateContext, open_classes: Vec<OpenClass>) -> SparseRow {
        let fallback = self.encoder.encode_fallback();
        let mut cells = vec![(LexemeClass::END, self.select_action(state, None)), (LexemeClass::UNKNOWN, fallback)];
        if state.moves.is_verbatim == Some(false) {
            cells.push((LexemeClass::UNSCANNED, fallback));
        }
        for (class, resolution, expected) in open_classes {
            let action = match resolution {
                Some(GroupResolution::Known(matches)) => self.select_action(state, Some(matches)),
                Some(GroupResolution::Scan(scanner)) => self.encode_scan(state, scanner, &expected),
                None => fallback,
            };
            cells.push((class, action));
        }
        let mut decisive_matches = BitSet::empty(self.classes.selector.matches.values.len());
        for token in self.find_decisive_tokens(state).iter() {
            self.matches_of_token[token].iter().for_each(|&matches| _ = decisive_matches.insert(matches));
        }
        for matches in decisive_matches.iter() {
            cells.push((self.classes.class_of_matches(matches), self.select_action(state, Some(matches))));
        }
        let default = self.select_action(state, Some(self.no_match));
        let cells = cells.into_iter().filter(|cell| cell.1 != default).map(|(class, action)| (class.index(), action));
        SparseRow { default, cells: cells.collect::<Vec<_>>() }
    }

    fn encode_scan(&mut self, state: &StateContext, scanner: ScannerId, expected: &TokenSet) -> ActionWord {
        let is_expecting =
            !expected.is_empty() && expected.iter().all(|it| self.prover.is_always_shifted(state.id, it));
        self.encoder.encode_operation(Operation::Scan { scanner, is_expecting })
    }

    fn select_action(&mut self, state: &StateContext, matches: Option<MatchSetId>) -> ActionWord {
        if let Some(token) = matches.and_then(|matches| self.find_plain_shift(state, matches)) {
            return self.encoder.encode_shift(state.id, token);
        }
        let outcome = self.select_token(state, matches, &PredicateResults::new());
        self.encode_outcome(state, outcome, matches.map(|matches| (matches, PredicateResults::new())))
    }

    /// Most tokens are plain, the best match, and shifted. Those need no full selection.
    fn find_plain_shift(&self, state: &StateContext, matches: MatchSetId) -> Option<TokenId> {
        let selector = &self.classes.selector;
        let matches = &selector.matches.values[matches];
        let best = matches.found.first()?.token;
        let is_selected = matches.end_is_known && state.empty_tokens.is_empty() && selector.traits[best].is_plain();
        (is_selected && state.moves.state_action(best) == Some(StateAction::Consume)).then_some(best)
    }

    fn select_token(
        &mut self,
        state: &StateContext,
        matches: Option<MatchSetId>,
        results: &PredicateResults,
    ) -> ScanOutcome {
        let selector = &mut self.classes.selector;
        let tokens = match matches {
            Some(id) => selector.matches.values[id].found.iter().map(|found| found.token).collect::<Vec<_>>(),
            None => vec![TokenId::END],
        };
        let mut state_actions = state.empty_tokens.clone();
        for token in tokens {
            let is_skip = selector.dfa.skips.contains(token);
            state_actions.extend(
                if is_skip { Some(StateAction::Consume) } else { state.moves.state_action(token) }
                    .map(|it| (token, it)),
            );
        }
        state_actions.sort_by_key(|state_action| state_action.0);
        let context = SelectionContext { purpose: ScanPurpose::Probing, state_actions, is_verbatim: state.is_verbatim };
        let key = SelectionKey { matches, context, results: results.clone() };
        *self.known_outcomes.entry(key).or_insert_with_key(|key| {
            let at_end = MatchSet { is_at_end_of_input: true, ..MatchSet::default() };
            selector.outcome_after(
                &key.context,
                &matches.map_or(at_end, |id| selector.matches.values[id].clone()),
                results,
            )
        })
    }

    /// `refined` is the class that a reduction would pass on, if it may pass one on.
    fn encode_outcome(
        &mut self,
        state: &StateContext,
        outcome: ScanOutcome,
        refined: Option<RefinedClass>,
    ) -> ActionWord {
        let test = match outcome {
            ScanOutcome::Consume(token) => return self.encoder.encode_shift(state.id, token),
            ScanOutcome::Exit(_) if let Some(class) = refined.as_ref().and_then(|it| self.add_refined_class(it)) => {
                return self.encoder.encode_operation(Operation::Reclassify(class));
            }
            ScanOutcome::Exit(exit) => return self.encoder.encode_exit(state.moves.exits[exit.index()]),
            ScanOutcome::FallBack | ScanOutcome::Matched(_) => return self.encoder.encode_fallback(),
            ScanOutcome::Test(test) => self.classes.selector.tests.values[test],
        };
        let (predicate, token) = match test.query {
            RuntimeQuery::CanComeNext(token) if self.prover.is_always_shifted(state.id, token) => {
                return self.encode_outcome(state, test.if_true, refined);
            }
            RuntimeQuery::CanComeNext(token) => (Predicate::CanShift, token),
            RuntimeQuery::Guard(token) if self.encoder.grammar.tokens[token].is_indentation => {
                (Predicate::Indentation, token)
            }
            RuntimeQuery::Guard(token) if self.empty_tokens.contains(token) => (Predicate::EmptyGuard, token),
            RuntimeQuery::Guard(token) => (Predicate::Guard, token),
        };
        let [if_true, if_false] = [(true, test.if_true), (false, test.if_false)].map(|(result, outcome)| {
            let mut refined = refined.clone();
            if let Some((_, results)) = &mut refined {
                results.push((test.query, result));
            }
            self.encode_outcome(state, outcome, refined)
        });
        let (declared, token) = (&self.encoder.grammar.tokens[token], boxwood_tables::TokenId(token.0));
        let mut encode_branch = |predicate, if_true| {
            self.encoder.encode_operation(Operation::Branch { predicate, token, if_true, if_false })
        };
        if predicate != Predicate::Guard || declared.spacing.is_none() {
            return encode_branch(predicate, if_true);
        }
        let guarded = if declared.guard.is_some() { encode_branch(predicate, if_true) } else { if_true };
        encode_branch(Predicate::Spacing, guarded)
    }

    fn add_refined_class(&mut self, refined: &RefinedClass) -> Option<LexemeClass> {
        let has_text = |(query, _): &(RuntimeQuery, bool)| !self.empty_tokens.contains(query.token());
        let known = &self.refined_classes.values;
        let has_room = known.len() < MAX_REFINED_CLASS_COUNT || known.contains(refined);
        if refined.1.is_empty() || !refined.1.iter().all(has_text) || !has_room {
            return None;
        }
        let id = self.refined_classes.intern(refined.clone());
        Some(self.get_refined_class(id))
    }

    fn get_refined_class(&self, id: RefinedId) -> LexemeClass {
        LexemeClass(self.classes.class_count() as u32 + id.0)
    }
}
