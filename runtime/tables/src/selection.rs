//! Token selection: which match wins at one offset of the text. This is the only definition of those rules.
//!
//! [`select_token`] queries a [`Selector`]. The runtime answers from the text and the parser. The compiler answers what it
//! knows about one LR state, tries every answer to the other queries, and builds the fast path where the result is certain.

use crate::Word;

/// The properties of a token that selection depends on, as bit flags.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct TokenTraits(u32);

impl TokenTraits {
    pub const SKIP: TokenTraits = TokenTraits(1);
    pub const EMPTY: TokenTraits = TokenTraits(1 << 1);
    /// A literal that may not split a word: its last character is a word character, or a token reserves it.
    pub const NEEDS_BOUNDARY: TokenTraits = TokenTraits(1 << 2);
    pub const RESERVES_KEYWORDS: TokenTraits = TokenTraits(1 << 3);
    pub const GUARD: TokenTraits = TokenTraits(1 << 4);
    pub const EXTEND: TokenTraits = TokenTraits(1 << 5);
    pub const UPDATE: TokenTraits = TokenTraits(1 << 6);
    pub const OVERLAP: TokenTraits = TokenTraits(1 << 7);
    /// The token matches some text that another token does too, and one of the two has `#[overlap]`.
    pub const MAY_TIE: TokenTraits = TokenTraits(1 << 8);
    pub const LITERAL: TokenTraits = TokenTraits(1 << 9);
    /// A skip with an action.
    pub const SKIP_ACTION: TokenTraits = TokenTraits(1 << 10);
    /// A token of `#[indentation]`. It also has `GUARD` and `UPDATE`, which the runtime supplies.
    pub const INDENTATION: TokenTraits = TokenTraits(1 << 11);
    pub const ADJACENT: TokenTraits = TokenTraits(1 << 16);
    pub const SPACED: TokenTraits = TokenTraits(1 << 17);
    /// The token's extension is that of `#[nested]`, and no hook.
    pub const NESTED: TokenTraits = TokenTraits(1 << 18);
    /// The traits for which [`Selector::guard_holds`] decides whether a match counts.
    pub const CONDITIONAL: TokenTraits = TokenTraits(Self::GUARD.0 | Self::ADJACENT.0 | Self::SPACED.0);

    /// Whether the token has no hook, tie or skip action. If it is the best match of all tokens and can come next, and no `#[no_skip]`
    /// or preferred empty token can, then a fast path may shift it without calling [`select_token`].
    pub fn is_plain(self) -> bool {
        !self.has(TokenTraits(
            Self::CONDITIONAL.0 | Self::EXTEND.0 | Self::UPDATE.0 | Self::MAY_TIE.0 | Self::SKIP_ACTION.0,
        ))
    }

    /// [`is_plain`](Self::is_plain) for a tie: whether the text is read as each of the `tied` tokens that can come next.
    pub fn is_plain_tie(tied: &[TokenTraits]) -> bool {
        let unusual = TokenTraits(Self::CONDITIONAL.0 | Self::EXTEND.0 | Self::UPDATE.0 | Self::SKIP.0);
        !tied.iter().any(|it| it.has(unusual)) && tied.iter().filter(|it| !it.has(Self::OVERLAP)).count() <= 1
    }

    /// Whether the token may match where text has been skipped before it, or else where it `is_adjacent`.
    #[inline(always)]
    pub fn allows_spacing(self, is_adjacent: bool) -> bool {
        !self.has(if is_adjacent { Self::SPACED } else { Self::ADJACENT })
    }

    /// Whether any flag of `others` is set.
    #[inline(always)]
    pub fn has(self, others: TokenTraits) -> bool {
        self.0 & others.0 != 0
    }

    /// These flags, with `others` added if `condition` holds.
    #[must_use]
    pub fn with(self, others: TokenTraits, condition: bool) -> TokenTraits {
        if condition { TokenTraits(self.0 | others.0) } else { self }
    }
}

impl Word for TokenTraits {
    #[inline(always)]
    fn from_word(word: u32) -> TokenTraits {
        TokenTraits(word)
    }

    fn to_word(self) -> u32 {
        self.0
    }
}

/// A parser's response to a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ShiftOutcome {
    /// The token cannot come next, so a worse match may be selected.
    Rejected,
    /// `nonassoc` makes the token a syntax error. No worse match may be selected.
    NonassocError,
    Shifted,
}

/// Whether an empty token is tried before the tokens with text, or after them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EmptyPriority {
    Preferred,
    LastResort,
}

/// The facts about one offset of a text that [`select_token`] depends on.
pub trait Selector {
    /// A token with its longest match at this offset.
    type Match: Copy;
    /// Matches in order: the longer first, and on a tie tokens before skips, those with `#[adjacent]` or `#[spaced]`
    /// before others, literals before patterns, and then as declared.
    type Ranking;
    /// Why a query has no answer.
    type Interrupt;

    /// The matches of all skips, and of at least the tokens that can come next.
    fn candidates(&mut self) -> Self::Ranking;
    /// Under `#[longest_match]`, the matches that are longer than `found` and may shadow it.
    fn shadowing_tokens(&mut self, found: Self::Match) -> Option<Self::Ranking>;
    fn next_match(&mut self, ranking: &mut Self::Ranking) -> Option<Self::Match>;
    /// Among the candidates, the next best match of the same text as `found`.
    fn next_tie(&mut self, found: Self::Match) -> Option<Self::Match>;
    /// Records that the text of the best token is also read as `found`. That applies only if no empty token is selected.
    fn add_tied_token(&mut self, found: Self::Match);
    /// The end-of-input token, if this offset is the end.
    fn end_of_input(&mut self) -> Option<Self::Match>;
    /// Iterates over at least the empty tokens of `priority` that can come next, as declared. `cursor` starts at 0.
    fn next_empty(&mut self, priority: EmptyPriority, cursor: &mut usize) -> Option<Self::Match>;

    fn traits(&self, found: Self::Match) -> TokenTraits;
    /// Whether the text of `found` is a literal that its token reserves.
    fn is_reserved(&mut self, found: Self::Match) -> bool;
    /// Whether a token that reserves the literal `found` matches past its end, or a word character follows it and a
    /// word pattern does.
    fn splits_word(&mut self, found: Self::Match) -> bool;
    /// Whether `found` passes its guard, and its `#[adjacent]` or `#[spaced]`.
    fn guard_holds(&mut self, found: Self::Match) -> Result<bool, Self::Interrupt>;
    /// Whether a `#[no_skip]` token can come next.
    fn is_verbatim(&mut self) -> Result<bool, Self::Interrupt>;
    /// The parser's response to the token of `found`.
    fn query_parser(&mut self, found: Self::Match) -> Result<ShiftOutcome, Self::Interrupt>;
}

/// Selects what comes next: a skip, a token, the end of the input, or an empty token. `None` is a syntax error.
#[inline(always)]
pub fn select_token<S: Selector>(selector: &mut S) -> Result<Option<S::Match>, S::Interrupt> {
    let best = select_nonempty(selector)?;
    if let Some(skip) = best
        && selector.traits(skip).has(TokenTraits::SKIP)
    {
        return Ok(best);
    }
    if let Some(preferred) = select_empty(selector, EmptyPriority::Preferred)? {
        return Ok(Some(preferred));
    }
    if best.is_some() {
        return Ok(best);
    }
    if let Some(end) = selector.end_of_input()
        && selector.query_parser(end)? == ShiftOutcome::Shifted
    {
        return Ok(Some(end));
    }
    select_empty(selector, EmptyPriority::LastResort)
}

/// Whether the text alone invalidates `found`: it is a reserved word, or a literal that splits a word.
#[inline(always)]
pub fn is_withdrawn<S: Selector>(selector: &mut S, found: S::Match) -> bool {
    let traits = selector.traits(found);
    traits.has(TokenTraits::RESERVES_KEYWORDS) && selector.is_reserved(found)
        || traits.has(TokenTraits::NEEDS_BOUNDARY) && selector.splits_word(found)
}

/// Whether `found` is not withdrawn and passes its guard.
#[inline(always)]
fn is_valid<S: Selector>(selector: &mut S, found: S::Match) -> Result<bool, S::Interrupt> {
    if is_withdrawn(selector, found) {
        return Ok(false);
    }
    if selector.traits(found).has(TokenTraits::CONDITIONAL) { selector.guard_holds(found) } else { Ok(true) }
}

/// The best valid skip or token that the parser does not reject. `None` if there is none, or if it is a `nonassoc` error.
#[inline(always)]
fn select_nonempty<S: Selector>(selector: &mut S) -> Result<Option<S::Match>, S::Interrupt> {
    let mut ranking = selector.candidates();
    while let Some(found) = selector.next_match(&mut ranking) {
        if !is_valid(selector, found)? {
            continue;
        }
        if selector.traits(found).has(TokenTraits::SKIP) {
            if selector.is_verbatim()? {
                continue;
            }
            return Ok(Some(found));
        }
        if is_shadowed(selector, found)? {
            continue;
        }
        match selector.query_parser(found)? {
            ShiftOutcome::Rejected => {}
            outcome if selector.traits(found).has(TokenTraits::MAY_TIE) => {
                return select_tied(selector, found, outcome);
            }
            ShiftOutcome::Shifted => return Ok(Some(found)),
            ShiftOutcome::NonassocError => return Ok(None),
        }
    }
    Ok(None)
}

/// Reads the text of `best` as each tied token with `#[overlap]`, and as the best tied token without it. Returns the first
/// that can come next, and passes the others to [`Selector::add_tied_token`].
fn select_tied<S: Selector>(
    selector: &mut S,
    best: S::Match,
    outcome: ShiftOutcome,
) -> Result<Option<S::Match>, S::Interrupt> {
    let mut first = (outcome == ShiftOutcome::Shifted).then_some(best);
    let mut has_best_of_others = !selector.traits(best).has(TokenTraits::OVERLAP);
    let mut next = selector.next_tie(best);
    while let Some(found) = next {
        next = selector.next_tie(found);
        let traits = selector.traits(found);
        let overlaps = traits.has(TokenTraits::OVERLAP);
        if traits.has(TokenTraits::SKIP) || has_best_of_others && !overlaps || !is_valid(selector, found)? {
            continue;
        }
        let outcome = selector.query_parser(found)?;
        has_best_of_others |= !overlaps && outcome != ShiftOutcome::Rejected;
        match first {
            _ if outcome != ShiftOutcome::Shifted => {}
            Some(_) => selector.add_tied_token(found),
            None => first = Some(found),
        }
    }
    Ok(first)
}

/// Whether `#[longest_match]` invalidates `found`, because a longer match is valid.
#[inline(always)]
fn is_shadowed<S: Selector>(selector: &mut S, found: S::Match) -> Result<bool, S::Interrupt> {
    let Some(mut shadowing_tokens) = selector.shadowing_tokens(found) else { return Ok(false) };
    while let Some(longer) = selector.next_match(&mut shadowing_tokens) {
        if is_valid(selector, longer)? {
            return Ok(!selector.is_verbatim()?);
        }
    }
    Ok(false)
}

/// The first empty token of `priority` that passes its guard and can come next.
#[inline(always)]
fn select_empty<S: Selector>(selector: &mut S, priority: EmptyPriority) -> Result<Option<S::Match>, S::Interrupt> {
    let mut cursor = 0;
    while let Some(empty) = selector.next_empty(priority, &mut cursor) {
        if is_valid(selector, empty)? && selector.query_parser(empty)? == ShiftOutcome::Shifted {
            return Ok(Some(empty));
        }
    }
    Ok(None)
}
