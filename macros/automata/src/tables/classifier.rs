//! Builds the classifier's tables: what each first byte is, and which bytes end a token.

use super::builders::Lists;
use super::classes::{GroupId, LexemeClasses, get_single_byte_node};
use super::ranges::encode_byte_set;
use super::words::{KeywordTable, WordAutomaton};
use crate::base::{BitSet, Idx};
use crate::grammar::TokenId;
use crate::lexer::{ClassId, DecisionTarget, DfaStateId, MatchSetId};
use boxwood_tables::classifier::{ClassifierBuilder, FirstByte};
use boxwood_tables::scanner::{BYTE_COUNT, ENDS_WORD};
use boxwood_tables::selection::TokenTraits;

/// A word keeps its fast path if at most this many bytes, such as quotes, turn it into a context-dependent token.
const MAX_PREFIX_CONTINUATIONS: usize = 3;

impl LexemeClasses<'_, '_> {
    pub fn build_classifier(&self) -> Vec<u8> {
        let ((scanner, nodes), classes) = (self.get_shared_scanner(), &self.scanners.ascii_classes);
        let find_deferred_class = |byte: usize| {
            let class = classes.get(byte).copied().unwrap_or(self.selector.dfa.alphabet.first_non_ascii());
            let group = self.groups.iter().position(|group| group.class == class)?;
            Some(LexemeClasses::class_of_group(GroupId::new(group)))
        };
        let blank_skips = self.find_blank_skips();
        let blanks = (0..0x80).filter(|&byte: &u8| blank_skips[usize::from(byte)].is_some()).collect::<Vec<_>>();
        let words = WordAutomaton::find(nodes, classes);
        let first_class = self.class_of_matches(MatchSetId(0));
        let number_outcome = &mut |outcome| LexemeClasses::number_outcome(first_class, outcome);
        let KeywordTable { slots, slot_bits, seed } =
            words.as_ref().map(|words| words.hash_keywords(number_outcome)).unwrap_or_default();
        // Ranges that no first byte leads to are never tested, but they must exist.
        let encode = |bytes: &[u8]| encode_byte_set(if bytes.is_empty() { &[0] } else { bytes });
        let mut lists = Lists::default();
        let mut tables = ClassifierBuilder {
            first_bytes: vec![FirstByte::OTHER; BYTE_COUNT],
            terminated: vec![0; BYTE_COUNT],
            deferred_classes: (0..BYTE_COUNT).map(find_deferred_class).collect(),
            scanner,
            word_ranges: encode(words.as_ref().map_or(&[], |words| &words.bytes)),
            slots,
            slot_bits,
            seed,
            blank_ranges: encode(&blanks),
            space: if blanks.contains(&b' ') { b' '.into() } else { BYTE_COUNT as u32 },
            blank_skip: boxwood_tables::TokenId(blank_skips.into_iter().flatten().next().map_or(0, |skip| skip.0)),
            plain_winners: self.find_plain_winners(),
            plain_ties: self.find_plain_ties(&mut lists),
            lists: lists.builder,
        };
        blanks.into_iter().for_each(|byte| tables.first_bytes[usize::from(byte)] = FirstByte::BLANK);
        if let Some(words) = &words {
            self.add_words(words, &mut tables);
        }
        self.add_single_bytes(&mut tables);
        tables.to_bytes()
    }

    fn find_plain_winners(&self) -> Vec<Option<boxwood_tables::TokenId>> {
        let mut winners = vec![None; self.class_of_matches(MatchSetId(0)).index()];
        winners.extend(self.selector.matches.values.iter().map(|matches| {
            let best = matches.found.first().filter(|_| matches.end_is_known)?.token;
            let (traits, has_tie) = (self.selector.traits[best], matches.found.get(1).is_some_and(|it| it.tier == 0));
            (traits.is_plain() || !has_tie && TokenTraits::is_plain_tie(&[traits]))
                .then_some(boxwood_tables::TokenId(best.0))
        }));
        winners
    }

    fn find_plain_ties(&self, lists: &mut Lists) -> Vec<Option<boxwood_tables::List<boxwood_tables::TokenId>>> {
        let mut ties = vec![None; self.class_of_matches(MatchSetId(0)).index()];
        ties.extend(self.selector.matches.values.iter().map(|matches| {
            let tied = matches.found.iter().filter(|it| it.tier == 0 && !it.is_reserved).collect::<Vec<_>>();
            let traits = tied.iter().map(|it| self.selector.traits[it.token]).collect::<Vec<_>>();
            let is_plain = tied.iter().all(|it| !it.splits_word) && TokenTraits::is_plain_tie(&traits);
            (matches.end_is_known && tied.len() > 1 && is_plain)
                .then(|| lists.add(&tied.iter().map(|it| boxwood_tables::TokenId(it.token.0)).collect::<Vec<_>>()))
        }));
        ties
    }

    /// By ASCII byte: the skip that consumes it unconditionally. A document records each run of such bytes as one skip,
    /// so under `#[lossless]` they must all belong to one loop of the DFA.
    fn find_blank_skips(&self) -> Vec<Option<TokenId>> {
        let (dfa, classes) = (self.selector.dfa, &self.scanners.ascii_classes);
        let get_state = |class: ClassId| dfa.states[dfa.start].next[class];
        let is_loop = |class: ClassId| dfa.states[get_state(class)].next[class] == get_state(class);
        let space_first = [classes[usize::from(b' ')]].into_iter().chain(classes.iter().copied());
        let first_loop =
            space_first.filter(|&it| self.selector.blank(it).is_some()).find(|&it| is_loop(it)).map(get_state);
        let is_allowed = |class: ClassId| {
            !self.selector.grammar.options.lossless || is_loop(class) && first_loop == Some(get_state(class))
        };
        classes.iter().map(|&class| self.selector.blank(class).filter(|_| is_allowed(class))).collect()
    }

    /// Marks the bytes that start and end words.
    fn add_words(&self, words: &WordAutomaton, tables: &mut ClassifierBuilder) {
        let mut terminators = words.find_terminators();
        for &byte in &words.starts {
            let first = &mut tables.first_bytes[usize::from(byte)];
            if let (FirstByte::OTHER, Some(continuations)) = (*first, self.find_continuations(byte, &words.bytes)) {
                *first = FirstByte::WORD;
                terminators.retain(|terminator| !continuations.contains(terminator));
            }
        }
        terminators.into_iter().for_each(|byte| tables.terminated[usize::from(byte)] |= ENDS_WORD);
    }

    /// Returns the bytes that turn a word which starts with `first` into a context-dependent token, as `"` does after the
    /// `r` of a raw string. Returns `None` if they are many, or if such a token matches a word.
    fn find_continuations(&self, first: u8, word_bytes: &[u8]) -> Option<Vec<u8>> {
        let (dfa, classes) = (self.selector.dfa, &self.scanners.ascii_classes);
        let step = |state: DfaStateId, byte: u8| {
            let next = dfa.states[state].next[classes[usize::from(byte)]];
            dfa.states[next].live.intersects(&self.deferring).then_some(next)
        };
        let (mut pending, mut continuations) = (Vec::from_iter(step(dfa.start, first)), Vec::new());
        let mut visited = BitSet::of(dfa.states.len(), pending.clone());
        while let Some(state) = pending.pop() {
            if dfa.states[state].accepts.iter().any(|&token| self.deferring.contains(token)) {
                return None;
            }
            for (byte, next) in (0..0x80).filter_map(|byte| Some((byte, step(state, byte)?))) {
                if word_bytes.contains(&byte) {
                    pending.extend(visited.insert(next).then_some(next));
                } else if !continuations.contains(&byte) {
                    continuations.push(byte);
                }
            }
        }
        (continuations.len() <= MAX_PREFIX_CONTINUATIONS).then_some(continuations)
    }

    /// Marks the punctuation that is a token of one byte, and for each the bytes before which it ends.
    fn add_single_bytes(&self, tables: &mut ClassifierBuilder) {
        let (dfa, classes, nodes) = (self.selector.dfa, &self.scanners.ascii_classes, self.get_shared_scanner().1);
        // Tokens with the same terminators share a bit. Bits are few, so the commonest punctuation comes first.
        let mut terminator_sets: Vec<Vec<bool>> = Vec::new();
        for byte in
            b",;([{.=-+<>:*".iter().copied().chain(0..0x80).filter(|it| !it.is_ascii_alphanumeric()).map(usize::from)
        {
            let state = &dfa.states[dfa.states[dfa.start].next[classes[byte]]];
            let Some((node, matches)) = get_single_byte_node(nodes, classes[byte]) else { continue };
            let is_context_dependent = state.accepts.iter().any(|&token| self.deferring.contains(token));
            if tables.first_bytes[byte] != FirstByte::OTHER || is_context_dependent {
                continue;
            }
            let is_terminator = |class: ClassId| {
                node.next[class.index()] == DecisionTarget::Stop(node.at_end)
                    && !dfa.states[state.next[class]].live.intersects(&self.deferring)
            };
            let terminators = classes.iter().map(|&class| is_terminator(class)).collect::<Vec<_>>();
            let index = terminator_sets.iter().position(|other| *other == terminators).unwrap_or(terminator_sets.len());
            let Some((entry, bit)) = FirstByte::of_token(self.class_of_matches(matches), index) else { continue };
            tables.first_bytes[byte] = entry;
            if index == terminator_sets.len() {
                (0..0x80).filter(|&next| terminators[next]).for_each(|next| tables.terminated[next] |= bit);
                terminator_sets.push(terminators);
            }
        }
    }
}
