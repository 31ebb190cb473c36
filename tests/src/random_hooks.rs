//! The guards and updates of a random lexer, for tables that run without rustc.

use crate::random_lexer::{RandomLexer, holds, update};
use boxwood::__private::{Context, Encoding, Hooks, LexerState};
use boxwood::Match;
use regex::Regex;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::marker::PhantomData;

/// The declared tokens follow the end of input and `@error`.
const FIRST_DECLARED_TOKEN: usize = 2;

thread_local! {
    static REGEXES: RefCell<BTreeMap<&'static str, Regex>> = const { RefCell::new(BTreeMap::new()) };
}

/// Panics unless `text` matches the token that is declared as `written`, as a user's hook may.
fn assert_matches(written: &'static str, text: &str) {
    let is_match = match written.strip_prefix("r\"").and_then(|rest| rest.strip_suffix('"')) {
        Some(pattern) => REGEXES.with_borrow_mut(|regexes| {
            regexes.entry(pattern).or_insert_with(|| Regex::new(&format!("^(?:{pattern})$")).unwrap()).is_match(text)
        }),
        None if written == "()" => text.is_empty(),
        None => written == format!("{text:?}"),
    };
    assert!(is_match, "a hook of {written} got the text {text:?}");
}

/// Stands for the code that the macro would write.
pub struct Interpreted<T: ?Sized = str>(PhantomData<T>);

/// Returns the skipped text, the match and the next character, which is all that the oracle's hooks read.
fn get_parts<T: Encoding + AsRef<[u8]> + ?Sized>(found: Match<'_, T>) -> [&str; 3] {
    let next = found.peek(4).as_ref().utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let [skipped, text] = [found.skipped(), found.text()].map(|part| str::from_utf8(part.as_ref()).unwrap());
    [skipped, text, next]
}

/// The same hooks, except that a few of their results change with the distance to a `#` anywhere later in the text.
pub struct Unbounded;

impl Hooks for Unbounded {
    type State = <Interpreted as Hooks>::State;
    type Text = str;

    fn guard(token: u32, found: Match<'_>, state: &Self::State) -> bool {
        Interpreted::guard(token, found, state) != is_inverted(found)
    }

    fn extend(token: u32, matched: &str, rest: &str, state: &Self::State) -> Option<usize> {
        <Interpreted>::extend(token, matched, rest, state)
    }

    fn update(token: u32, found: Match<'_>, state: &mut Self::State) {
        if !is_inverted(found) {
            Interpreted::update(token, found, state);
        }
    }
}

fn is_inverted(found: Match<'_>) -> bool {
    found.rest().find('#').is_some_and(|distance| distance % 701 == 700)
}

impl<T: Encoding + AsRef<[u8]> + ?Sized> Hooks for Interpreted<T> {
    /// Each token's guard and its literal or pattern as written, and the state proper.
    type State = (Vec<(Option<u8>, &'static str)>, u8);
    type Text = T;

    fn guard(token: u32, found: Match<'_, T>, (tokens, state): &Self::State) -> bool {
        let ((guard, written), parts) = (tokens[token as usize - FIRST_DECLARED_TOKEN], get_parts(found));
        assert_matches(written, parts[1]);
        holds(guard.unwrap(), parts, *state)
    }

    fn extend(_: u32, _: &T, _: &T, _: &Self::State) -> Option<usize> {
        unreachable!("no random token has an extension")
    }

    fn update(token: u32, found: Match<'_, T>, (tokens, state): &mut Self::State) {
        let parts = get_parts(found);
        assert_matches(tokens[token as usize - FIRST_DECLARED_TOKEN].1, parts[1]);
        update(parts, state);
    }
}

impl RandomLexer {
    fn initial_state(&self) -> <Interpreted as Hooks>::State {
        (self.tokens.iter().map(|token| (token.guard, token.written)).collect(), 0)
    }

    pub fn context(&self) -> Context<Interpreted> {
        Context::new(self.initial_state())
    }

    pub fn context_for_bytes(&self) -> Context<Interpreted<[u8]>> {
        Context::new(self.initial_state())
    }

    pub fn unbounded_state_for_documents(&self) -> LexerState<Unbounded> {
        LexerState(self.initial_state())
    }

    pub fn state_for_documents(&self) -> LexerState<Interpreted> {
        LexerState(self.initial_state())
    }
}
