//! Decides from the next bytes what a state does: one `match` on the first byte, then a scanner where that is not enough.

use super::scanner::{ScannerWriter, byte_pattern, group};
use crate::base::{BitSet, IndexVec, Interner, Map, index_type};
use crate::grammar::{Grammar, Spacing, Token, TokenId};
use crate::lexer::{
    ClassId, DecisionId, DecisionTarget, Dfa, ExitId, MatchSet, RankedMatch, ScanOutcome, ScanPurpose,
    SelectionContext, StateAction, StaticSelector, Test, decide,
};
use crate::tables::ScannerTables;
use std::fmt::Write;

index_type! {
    FunctionId;
}

/// What the first byte decides.
#[derive(Clone, PartialEq)]
pub enum FirstByteOutcome {
    /// The outcome is known. A token that it shifts or tests has this one byte.
    Known(ScanOutcome),
    /// The scanner, and the outcomes that it numbers.
    Scan(FunctionId, Vec<ScanOutcome>),
}

/// A generated function that skips text.
#[derive(Clone, Copy)]
pub struct SkipFunction {
    pub function: FunctionId,
    /// Whether the function can return `Err`, with the offset of text that only the interpreter can decide.
    pub may_ask: bool,
    /// The arguments after `__bytes` and `__at`, each after a comma.
    pub arguments: &'static str,
}

pub struct LexerCode<'a, 'g> {
    grammar: &'g Grammar,
    dfa: &'g Dfa,
    pub selector: StaticSelector<'g>,
    tables: &'a mut ScannerTables<'g>,
    /// The classes that each token can start with. All those beyond ASCII go together.
    first_classes: IndexVec<TokenId, BitSet<ClassId>>,
    choices: Map<(SelectionContext, BitSet<ClassId>), FirstByteOutcome>,
    skippers: Map<SelectionContext, Option<SkipFunction>>,
    /// The text of each generated function, after its name.
    functions: Interner<FunctionId, String>,
}

impl std::fmt::Display for FunctionId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "__lex::f{}", self.0)
    }
}

const PARAMETERS: &str = "__bytes: &[__rt::u8], mut __at: __rt::usize";

impl<'a, 'g> LexerCode<'a, 'g> {
    pub fn new(grammar: &'g Grammar, dfa: &'g Dfa, tables: &'a mut ScannerTables<'g>) -> Self {
        let alphabet = &dfa.alphabet;
        let non_ascii = BitSet::of(alphabet.class_count, alphabet.classes().skip(alphabet.first_non_ascii().index()));
        let mut first_classes = IndexVec::filled(BitSet::empty(alphabet.class_count), grammar.tokens.len());
        for class in alphabet.classes() {
            for token in dfa.states[dfa.states[dfa.start].next[class]].live.iter() {
                let classes: &mut BitSet<ClassId> = &mut first_classes[token];
                if non_ascii.contains(class) {
                    classes.union_with(&non_ascii);
                } else {
                    classes.insert(class);
                }
            }
        }
        let (choices, skippers, functions) = Default::default();
        LexerCode {
            grammar,
            dfa,
            selector: StaticSelector::new(grammar, dfa),
            tables,
            first_classes,
            choices,
            skippers,
            functions,
        }
    }

    /// Returns the text of all functions so far. In a small grammar they are always inlined.
    pub fn functions(&self, is_small: bool) -> String {
        let inline = if is_small { "#[cfg_attr(not(debug_assertions), inline(always))]" } else { "#[inline]" };
        self.functions.values.enumerate().map(|(id, rest)| format!("{inline} pub fn f{}{rest}", id.0)).collect()
    }

    /// Returns `context` with only the tokens that have no text, or can start with one of `classes`.
    fn narrow(&self, context: &SelectionContext, classes: Option<&BitSet<ClassId>>) -> SelectionContext {
        let mut narrowed = context.clone();
        narrowed.state_actions.retain(|&(token, _)| {
            self.grammar.tokens[token].is_empty() || classes.is_some_and(|it| self.first_classes[token].intersects(it))
        });
        narrowed
    }

    /// The outcome where no token with text matches.
    pub fn outcome_without_match(&mut self, context: &SelectionContext, is_at_end_of_input: bool) -> ScanOutcome {
        self.selector.outcome(context, &MatchSet { is_at_end_of_input, ..MatchSet::default() })
    }

    /// Returns the tokens whose match can change the outcome from `otherwise`, which is that of no match.
    fn find_decisive_tokens(&mut self, context: &SelectionContext, otherwise: ScanOutcome) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        // Most tokens of a state that reduces have no guard and take the same exit, so one stands for all.
        let mut plain_exit_matters = None;
        let with_empties = self.narrow(context, None);
        for &(token, state_action) in context.state_actions.iter().filter(|it| !self.first_classes[it.0].is_empty()) {
            let mut matters = || {
                let mut alone = with_empties.clone();
                alone
                    .state_actions
                    .insert(alone.state_actions.partition_point(|it| it.0 < token), (token, state_action));
                let matches =
                    MatchSet { found: vec![RankedMatch::new(token)], end_is_known: true, is_at_end_of_input: false };
                self.selector.outcome(&alone, &matches) != otherwise
            };
            let is_decisive = match (context.purpose, state_action) {
                (ScanPurpose::Skipping, _) => self.grammar.tokens[token].is_skip,
                (_, StateAction::Exit(ExitId::DEFAULT)) if !self.grammar.tokens[token].is_conditional() => {
                    *plain_exit_matters.get_or_insert_with(matters)
                }
                (_, StateAction::Exit(ExitId::DEFAULT)) => matters(),
                _ => true,
            };
            if is_decisive {
                tokens.push(token);
            }
        }
        tokens
    }

    /// Returns the arms of a `match` on the next byte. Any other byte has the outcome of no match.
    pub fn build_arms(&mut self, context: &SelectionContext) -> Vec<(String, FirstByteOutcome)> {
        let otherwise = self.outcome_without_match(context, false);
        // Tokens that can start alike are told apart by one scanner.
        let mut components: Vec<BitSet<ClassId>> = Vec::new();
        for token in self.find_decisive_tokens(context, otherwise) {
            let own = &self.first_classes[token];
            let mut classes = own.clone();
            for other in components.extract_if(.., |other| other.intersects(own)) {
                classes.union_with(&other);
            }
            components.push(classes);
        }
        let mut arms = Vec::new();
        for classes in components {
            let mut bytes: Vec<u8> =
                (0..0x80).filter(|&byte| classes.contains(self.tables.ascii_classes[usize::from(byte)])).collect();
            if classes.contains(self.dfa.alphabet.first_non_ascii()) {
                bytes.extend(0x80..=0xff);
            }
            let choice = self.build_choice((self.narrow(context, Some(&classes)), classes));
            if choice != FirstByteOutcome::Known(otherwise) {
                arms.push((choice, byte_pattern(&bytes)));
            }
        }
        group(arms.into_iter())
            .into_iter()
            .map(|(choice, patterns)| (format!("__rt::Some({})", patterns.join("|")), choice))
            .collect()
    }

    /// Returns the skip that starts with `first` if it can be consumed one byte at a time, so that one loop replaces
    /// two.
    fn find_blank_skip(&self, context: &SelectionContext, first: &[ClassId]) -> Option<TokenId> {
        let may_skip = context.purpose != ScanPurpose::Parsing && context.is_verbatim == Some(false);
        let is_ascii = first.iter().all(|&class| class < self.dfa.alphabet.first_non_ascii());
        let skip = self.selector.blank(first[0]).filter(|_| may_skip && is_ascii)?;
        first.iter().all(|&class| self.selector.blank(class) == Some(skip)).then_some(skip)
    }

    fn build_choice(&mut self, key: (SelectionContext, BitSet<ClassId>)) -> FirstByteOutcome {
        if let Some(known) = self.choices.get(&key) {
            return known.clone();
        }
        let first: Vec<ClassId> = key.1.iter().collect();
        if let Some(skip) = self.find_blank_skip(&key.0, &first) {
            return FirstByteOutcome::Known(ScanOutcome::Consume(skip));
        }
        let choice = match decide(&mut self.selector, &key.0, &first) {
            Err(outcome) => FirstByteOutcome::Known(outcome),
            Ok(nodes) => {
                let targets = || first.iter().map(|class| nodes[DecisionId(0)].next[class.index()]);
                let is_one_byte = first.iter().all(|&class| class < self.dfa.alphabet.first_non_ascii());
                match targets().next() {
                    Some(target @ DecisionTarget::Node(node))
                        if is_one_byte
                            && targets().all(|other| other == target)
                            && nodes[node]
                                .next
                                .iter()
                                .all(|&next| next == DecisionTarget::Stop(nodes[node].at_end)) =>
                    {
                        FirstByteOutcome::Known(nodes[node].at_end)
                    }
                    _ => {
                        let scanner = ScannerWriter::write(self.grammar, &self.dfa.alphabet, self.tables, &nodes);
                        let function = format!("({PARAMETERS}) -> (__rt::u32, __rt::usize) {{ {} }}", scanner.body);
                        FirstByteOutcome::Scan(self.functions.intern(function), scanner.outcomes.to_vec())
                    }
                }
            }
        };
        self.choices.insert(key, choice.clone());
        choice
    }

    /// Returns a loop that moves `__at` over skips. `write` gives the expression for an outcome and a token's end.
    fn write_skip_loop(
        arms: &[(String, FirstByteOutcome)],
        write: &dyn Fn(ScanOutcome, &str) -> String,
        otherwise: &str,
    ) -> String {
        let mut body = "loop { __at = match __bytes.get(__at) {".to_owned();
        for (pattern, choice) in arms {
            let MatchArms { opening, cases, closing } = choice.cases();
            _ = write!(body, "{pattern} => {opening}");
            for MatchArm { pattern, end, outcome } in cases {
                _ = write!(body, "{pattern} {{ {} }}", write(outcome, end));
            }
            body += closing;
        }
        // The `else` keeps the assignment reachable, for rustc's lint, when no arm skips.
        body + &format!("_ => if true {{ {otherwise} }} else {{ __at }} }} }}")
    }

    /// Returns the function that skips in a state with this `context`, if anything can be skipped. A token that
    /// `is_always_shifted` in that state can beat a skip without the interpreter.
    pub fn get_skip_function(
        &mut self,
        context: &SelectionContext,
        mut is_always_shifted: impl FnMut(TokenId) -> bool,
    ) -> Option<SkipFunction> {
        let skips = || self.dfa.skips.iter();
        let starts_like_skip =
            |token: TokenId| skips().any(|skip| self.first_classes[skip].intersects(&self.first_classes[token]));
        let mut state_actions = skips().map(|skip| (skip, StateAction::Consume)).collect::<Vec<_>>();
        for &(token, _) in context.state_actions.iter().filter(|it| starts_like_skip(it.0)) {
            state_actions
                .push((token, if is_always_shifted(token) { StateAction::Consume } else { StateAction::FallBack }));
        }
        state_actions.sort_by_key(|state_action| state_action.0);
        let context =
            SelectionContext { purpose: ScanPurpose::Skipping, state_actions, is_verbatim: context.is_verbatim };
        if let Some(&known) = self.skippers.get(&context) {
            return known;
        }
        let arms = self.build_arms(&context);
        let skipper = (!arms.is_empty()).then(|| self.write_skip_function(&arms));
        self.skippers.insert(context, skipper);
        skipper
    }

    fn write_skip_function(&mut self, arms: &[(String, FirstByteOutcome)]) -> SkipFunction {
        let any = |holds: &dyn Fn(ScanOutcome) -> bool| {
            arms.iter().flat_map(|(_, choice)| choice.outcomes()).any(|&outcome| self.selector.any(outcome, holds))
        };
        let extends = |outcome, holds: fn(&Token) -> bool| matches!(outcome, ScanOutcome::Consume(skip) if holds(&self.grammar.tokens[skip]));
        let tests = |outcome, holds: fn(&Token) -> bool| {
            matches!(outcome, ScanOutcome::Test(_))
                && self.selector.subject(outcome).is_some_and(|it| holds(&self.grammar.tokens[it]))
        };
        let may_ask = any(&|outcome| outcome == ScanOutcome::FallBack || extends(outcome, Token::is_extended));
        let calls_hooks = any(&|outcome| {
            tests(outcome, |it| it.spacing.is_none() || it.guard.is_some())
                || extends(outcome, |it| it.extend.is_some())
        });
        let done = if may_ask { "return __rt::Ok(__at)" } else { "return __at" };
        let body = LexerCode::write_skip_loop(arms, &|outcome, end| self.write_skip_end(outcome, end, done), done);
        let result = if may_ask { "__rt::Result<__rt::usize, __rt::usize>" } else { "__rt::usize" };
        let (generics, hooks, arguments) = match calls_hooks {
            true => (
                "<H: __rt::Hooks>",
                ", __text: &H::Text, __end: __rt::usize, __lexer: &__rt::Hooked<H>",
                ", __text, __end, __lexer",
            ),
            false if any(&|outcome| matches!(outcome, ScanOutcome::Test(_))) => ("", ", __end: __rt::usize", ", __end"),
            false => ("", "", ""),
        };
        let function = self.functions.intern(format!("{generics}({PARAMETERS}{hooks}) -> {result} {{ {body} }}"));
        SkipFunction { function, may_ask, arguments }
    }

    /// Returns an expression for the end of the skip. It evaluates `done` if no skip is selected.
    fn write_skip_end(&self, outcome: ScanOutcome, end: &str, done: &str) -> String {
        match outcome {
            ScanOutcome::Consume(skip) if self.grammar.tokens[skip].is_extended() => {
                format!("{}.ok_or(__at)?", write_extension(self.grammar, skip, end))
            }
            ScanOutcome::Consume(_) => end.to_owned(),
            ScanOutcome::Test(test) => {
                let Test { query, if_true, if_false } = self.selector.tests.values[test];
                let [if_true, if_false] = [if_true, if_false].map(|outcome| self.write_skip_end(outcome, end, done));
                format!(
                    "if {} {{ {if_true} }} else {{ {if_false} }}",
                    write_condition(self.grammar, query.token(), end)
                )
            }
            ScanOutcome::Exit(_) => done.to_owned(),
            ScanOutcome::FallBack | ScanOutcome::Matched(_) => "return __rt::Err(__at)".to_owned(),
        }
    }
}

/// Returns the condition of the token `id` on the text from `__at` to `end`: its spacing, and the call of its guard.
pub fn write_condition(grammar: &Grammar, id: TokenId, end: &str) -> String {
    let guard = format!("__lexer.guard({}, __text, __end, __at, {end})", id.0);
    let Some(spacing) = grammar.tokens[id].spacing else { return guard };
    let negation = if spacing == Spacing::Spaced { "!" } else { "" };
    let spacing = format!("{negation}__GRAMMAR.is_adjacent(__bytes, __end, __at)");
    if grammar.tokens[id].guard.is_some() { format!("{spacing} && {guard}") } else { spacing }
}

/// Returns an expression of type `Option<usize>`: the extended end of the token `id`, whose match ends at `end`.
pub fn write_extension(grammar: &Grammar, id: TokenId, end: &str) -> String {
    match grammar.tokens[id].closer {
        Some(_) => format!("__GRAMMAR.find_nested_end({}, __bytes, {end})", id.0),
        None => format!("__lexer.extend({}, __text, __at, {end}).ok()", id.0),
    }
}

/// A [`FirstByteOutcome`] as a `match`, or as one block.
pub struct MatchArms {
    pub opening: String,
    pub cases: Vec<MatchArm>,
    pub closing: &'static str,
}

pub struct MatchArm {
    /// The text before the arm's block.
    pub pattern: String,
    /// An expression for the token's end.
    pub end: &'static str,
    pub outcome: ScanOutcome,
}

impl FirstByteOutcome {
    fn outcomes(&self) -> &[ScanOutcome] {
        match self {
            FirstByteOutcome::Known(outcome) => std::slice::from_ref(outcome),
            FirstByteOutcome::Scan(_, outcomes) => outcomes,
        }
    }

    pub fn cases(&self) -> MatchArms {
        match self {
            FirstByteOutcome::Known(outcome) => {
                let only = MatchArm { pattern: String::new(), end: "__at + 1", outcome: *outcome };
                MatchArms { opening: String::new(), cases: vec![only], closing: "" }
            }
            FirstByteOutcome::Scan(function, outcomes) => {
                let case = |(index, &outcome): (usize, _)| {
                    let number = if index + 1 == outcomes.len() { "_".to_owned() } else { index.to_string() };
                    MatchArm { pattern: format!("({number}, __found) =>"), end: "__found", outcome }
                };
                let opening = format!("match {function}(__bytes, __at) {{");
                MatchArms { opening, cases: outcomes.iter().enumerate().map(case).collect::<Vec<_>>(), closing: "}" }
            }
        }
    }
}
