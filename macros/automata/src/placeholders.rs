//! Chooses the text with which a repair inserts each token, and checks the texts that `#[placeholder]` gives.

use crate::base::IndexVec;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Matcher, Placeholder, Token, TokenId};
use crate::lexer::{ClassId, Dfa, DfaState, DfaStateId};

/// Default placeholders use the earliest possible of these characters. `1` precedes `0`, since an action may divide by
/// the inserted number.
const PREFERRED_CHARACTERS: &str =
    "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ_\"'!#$%&()*+,-./:;<=>?@[]^`{|}~\\ \n\t\r";

/// Checks each declared placeholder. If the grammar repairs errors, also gives a default placeholder to every other
/// token with text, except those with `#[extend]`, whose whole text the DFA does not know.
pub fn resolve_placeholders(grammar: &mut Grammar, dfa: &Dfa, diagnostics: &mut Diagnostics) {
    let paths = grammar.options.has_repair().then(|| ShortestPaths::new(dfa));
    for id in grammar.tokens.ids() {
        let token = &grammar.tokens[id];
        let text = match (&token.placeholder, &paths, &token.matcher) {
            (Some(declared), ..) => {
                grammar.tokens[id].placeholder = diagnostics.check(check_placeholder(dfa, id, token, declared));
                continue;
            }
            _ if token.extend.is_some() || token.is_skip => None,
            (None, Some(_), Matcher::Literal(opener, _)) if let Some((closer, _)) = &token.closer => {
                let (text, pattern_len) = (format!("{opener}{closer}"), opener.len());
                grammar.tokens[id].placeholder = Some(Placeholder { text, pattern_len, location: token.location });
                continue;
            }
            (None, Some(_), Matcher::Literal(text, _)) => Some(text.clone()),
            (None, Some(paths), Matcher::Pattern(_)) => paths.find_text(dfa, id),
            _ => None,
        };
        let location = token.location;
        grammar.tokens[id].placeholder = text.map(|text| Placeholder { pattern_len: text.len(), text, location });
    }
}

/// Returns `declared` with the length of its longest prefix that the pattern of `token` matches.
fn check_placeholder(dfa: &Dfa, id: TokenId, token: &Token, declared: &Placeholder) -> Result<Placeholder, Diagnostic> {
    let (Placeholder { text, location, .. }, name) = (declared, &token.name);
    let classes = text.chars().map(|character| dfa.alphabet.class_of(character.into())).collect::<Vec<_>>();
    // An assertion that depends on the text around the placeholder is assumed to succeed.
    let (mut state, mut longest_match) = (&dfa.states[dfa.follow_tests(dfa.start, None, &classes)], None);
    for (index, (offset, character)) in text.char_indices().enumerate() {
        let (target, kind) = (state.next[classes[index]], dfa.assertions.kinds[classes[index]]);
        state = &dfa.states[dfa.follow_tests(target, Some(kind), &classes[index + 1..])];
        if state.accepts.contains(&id) {
            longest_match = Some((offset + character.len_utf8(), state));
        }
    }
    match longest_match.filter(|&(len, _)| len == text.len() || token.is_extended()) {
        Some((pattern_len, state)) if is_match(state, id) => Ok(Placeholder { pattern_len, ..declared.clone() }),
        Some(_) => {
            Err(Diagnostic::new(*location, format!("the placeholder {text:?} is a keyword that `{name}` reserves"))
                .help("choose a text that is not a literal of this grammar"))
        }
        None if token.is_extended() => {
            Err(Diagnostic::new(*location, format!("`{name}` does not match a prefix of its placeholder {text:?}"))
                .help("write the token's whole text: a match of the pattern, and then what `#[extend]` adds"))
        }
        None => Err(Diagnostic::new(*location, format!("`{name}` does not match its placeholder {text:?}"))
            .help("write a text that the pattern matches as a whole")),
    }
}

fn is_match(state: &DfaState, token: TokenId) -> bool {
    state.accepts.contains(&token) && !state.reserved.contains(&token)
}

/// The breadth-first search tree of the DFA.
struct ShortestPaths {
    /// The reachable states, by ascending distance from the start state.
    states: Vec<DfaStateId>,
    /// For each state, its parent in the tree and the character that leads from the parent to it.
    parents: IndexVec<DfaStateId, Option<(DfaStateId, char)>>,
}

impl ShortestPaths {
    fn new(dfa: &Dfa) -> ShortestPaths {
        let mut representatives = Vec::<(ClassId, char)>::new();
        let run_starts = dfa.alphabet.runs.iter().filter_map(|run| char::from_u32(run.0));
        let mut is_represented = IndexVec::<ClassId, _>::filled(false, dfa.alphabet.class_count);
        for character in PREFERRED_CHARACTERS.chars().chain(run_starts) {
            let class = dfa.alphabet.class_of(character.into());
            if !std::mem::replace(&mut is_represented[class], true) {
                representatives.push((class, character));
            }
        }
        let (mut states, mut parents) = (vec![dfa.start], IndexVec::filled(None, dfa.states.len()));
        let mut visited_count = 0;
        while let Some(&state) = states.get(visited_count) {
            visited_count += 1;
            let previous =
                parents[state].map(|(_, it): (_, char)| dfa.assertions.kinds[dfa.alphabet.class_of(it.into())]);
            for &(class, character) in &representatives {
                let target = dfa.states[dfa.follow_tests(state, previous, &[class])].next[class];
                if target != DfaStateId::DEAD && parents[target].is_none() {
                    parents[target] = Some((state, character));
                    states.push(target);
                }
            }
        }
        ShortestPaths { states, parents }
    }

    /// Returns a shortest text for which `token` is the best match. If other tokens outrank it on every text, so that
    /// only the parser state selects it, returns a shortest text that it matches, if possible no literal.
    fn find_text(&self, dfa: &Dfa, token: TokenId) -> Option<String> {
        let matches = self.states[1..].iter().filter(|&&state| is_match(&dfa.states[state], token));
        let mut state = *matches.min_by_key(|&&state| {
            let best = dfa.states[state].accepts[0];
            (best != token, !dfa.patterns.contains(best))
        })?;
        let mut characters = Vec::new();
        while let Some((parent, character)) = self.parents[state] {
            characters.push(character);
            if parent == dfa.start {
                break;
            }
            state = parent;
        }
        Some(characters.into_iter().rev().collect())
    }
}
