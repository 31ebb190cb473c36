//! What all engines know about a grammar: its tokens, rules and alternatives.

use crate::encoding::{Scalar, records, sections};
use crate::selection::TokenTraits;
use crate::{List, Lists, Members, Set, Sets, Table, Word, index_type};

pub use super::sparse::{Cell, Row};

index_type! {
    TokenId;
    RuleId;
    AlternativeId;
    /// One of the names, which stand in one string beside the tables.
    NameId;
    /// A piece of generated code that builds a value.
    ReducerId;
    /// Which way an option, a choice or a list went.
    Tag;
    ExpectationId;
    /// A variant of the grammar's `SyntaxKind`.
    KindId;
}

impl TokenId {
    pub const END: TokenId = TokenId(0);
    /// `@error`.
    pub const ERROR: TokenId = TokenId(1);
    /// The tokens of `#[indentation]`. In any other grammar, these numbers belong to ordinary tokens.
    pub const NEWLINE: TokenId = TokenId(2);
    pub const INDENT: TokenId = TokenId(3);
    pub const DEDENT: TokenId = TokenId(4);
}

pub type TokenSet<'a> = Members<'a, TokenId>;

sections! {
    GrammarTables, GrammarBuilder {
        /// Where each name starts, and where the last one ends.
        name_bounds: Table<usize>,
        tokens: Table<TokenRecord>,
        rule_names: Table<NameId>,
        alternatives: Table<AlternativeRecord>,
        expectations: Table<Expectation>,
        /// For each alternative, its rules and tokens, each where it first stands. Empty under an LR engine.
        mentions: Table<List<Symbol>>,
        /// Under `#[repair]` or `#[lossless]`: the tokens that a repair may insert, the likeliest first.
        insertions: Table<TokenId>,
        /// By token, by alternative and by rule. Without those attributes they are empty.
        token_forms: Table<TokenForm>,
        alternative_forms: Table<AlternativeForm>,
        rule_kinds: Table<KindId>,
        /// By alternative, under `#[lossless(typed)]`.
        view_forms: Table<ViewForm>,
        has_costly_labels: Scalar<bool>,
        has_preferences: Scalar<bool>,
        /// `#[ordered]`.
        is_ordered: Scalar<bool>,
        /// The reducers before this one each take a token of the input.
        first_rule_reducer: Scalar<ReducerId>,
        lists: Lists,
        sets: Sets<TokenId>,
    }
}

records! {
    TokenRecord {
        traits: TokenTraits,
        reducer: Option<ReducerId>,
        /// Its spelling in `Error::expected`.
        name: NameId,
        /// Its name in messages.
        display: NameId,
    }

    AlternativeRecord {
        rule: RuleId,
        /// `None` if its value, if any, is already on the right stack.
        reducer: Option<ReducerId>,
        /// Present if its reducer needs to know how its children match its EBNF.
        program: Option<List<Instruction>>,
        /// `#[avoid]`, nothing, `#[prefer]`, in rising order.
        preference: u32,
        /// How many alternatives of its rule are written before it.
        index_in_rule: u32,
    }

    /// What repairs and documents need to know of a token.
    TokenForm {
        /// The text with which a repair inserts the token: a literal's own text, or a placeholder. `None` for an empty
        /// token, and for a token with `#[extend]` but no `#[placeholder]`.
        spelling: Option<NameId>,
        /// The length of the prefix of `spelling` that the pattern matches. `#[extend]` adds the rest.
        pattern_len: usize,
        /// The token is a literal without `#[extend]`, so `spelling` is no placeholder.
        is_literal: bool,
        kind: Option<KindId>,
        /// Some alternative starts with it.
        starts: bool,
        /// The token is the closing bracket of some alternative.
        closes: bool,
        /// The token is a comma or a semicolon.
        separates: bool,
    }

    AlternativeForm {
        /// The literal that ends it and closes an earlier token, as in `"do" block "end"`.
        closer: Option<TokenId>,
        /// The name in its `#[variant]`, or after its `=>`.
        variant: Option<NameId>,
        /// If it has labels: a program that leaves one tag for each child.
        labels: Option<List<Instruction>>,
        /// The alternative can have any number of children, and a child's symbol does not always determine its label.
        has_costly_labels: bool,
    }

    /// What the view of a rule needs to know of one alternative.
    ViewForm {
        /// The index of the alternative's variant in the view's enum.
        variant_index: usize,
        /// One for each accessor of the view.
        selectors: List<ChildSelector>,
    }

    /// Selects the children that an accessor returns. Of the children that pass the filter, it skips `start`, and takes `len`.
    /// There is at most one filter, `symbols` or `program`.
    ChildSelector {
        start: usize,
        /// `None` for all that are left.
        len: Option<usize>,
        symbols: Option<List<Symbol>>,
        /// Leaves one tag for each child, which passes if that tag is not 0.
        program: Option<List<Instruction>>,
    }

    /// For messages: the ways in which the rules that are open in some state of a parser can continue.
    Expectation {
        /// The tokens that end or separate one of them.
        closers: Set<TokenId>,
        /// The tokens that can come next without starting a rule that has a `#[display]`.
        bare: Set<TokenId>,
        /// The outermost such rules that can start here.
        displayed: List<DisplayedRule>,
    }

    DisplayedRule {
        display: NameId,
        first: Set<TokenId>,
    }
}

impl TokenForm {
    pub fn is_punctuation(self) -> bool {
        self.closes || self.separates
    }
}

impl Tag {
    /// In [`AlternativeForm::labels`].
    pub fn of_label(label: Option<NameId>) -> Tag {
        Tag(label.map_or(0, |name| name.0 + 1))
    }

    pub fn label(self) -> Option<NameId> {
        self.0.checked_sub(1).map(NameId)
    }
}

/// A document keeps the number of a token, an alternative or a name in 16 bits.
pub const MAX_IN_DOCUMENT: usize = 0xfff0;

/// A child, as an alternative mentions it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

impl Word for Symbol {
    #[inline(always)]
    fn from_word(word: u32) -> Symbol {
        if word & 1 == 0 { Symbol::Token(TokenId(word >> 1)) } else { Symbol::Rule(RuleId(word >> 1)) }
    }

    fn to_word(self) -> u32 {
        match self {
            Symbol::Token(token) => token.0 << 1,
            Symbol::Rule(rule) => rule.0 << 1 | 1,
        }
    }
}

/// One step of a Thompson program that matches an alternative's children against its EBNF.
#[derive(Clone, Copy)]
pub enum Instruction {
    Child(Symbol),
    /// Continue, and on failure jump to this index.
    Fork(usize),
    Jump(usize),
    Tag(Tag),
    Accept,
}

impl Word for Instruction {
    #[inline(always)]
    fn from_word(word: u32) -> Instruction {
        let operand = word >> 3;
        match word & 7 {
            0 => Instruction::Child(Symbol::from_word(operand)),
            1 => Instruction::Fork(operand as usize),
            2 => Instruction::Jump(operand as usize),
            3 => Instruction::Tag(Tag(operand)),
            _ => Instruction::Accept,
        }
    }

    fn to_word(self) -> u32 {
        match self {
            Instruction::Child(symbol) => symbol.to_word() << 3,
            Instruction::Fork(other) => other.to_word() << 3 | 1,
            Instruction::Jump(target) => target.to_word() << 3 | 2,
            Instruction::Tag(tag) => tag.0 << 3 | 3,
            Instruction::Accept => 4,
        }
    }
}
