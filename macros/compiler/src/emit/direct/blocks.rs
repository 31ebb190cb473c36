//! Writes the LR automaton as basic blocks of Rust code.
//!
//! The runtime's `Registers` are locals, such as `__at` and `__end`. A block that cannot decide its action falls back,
//! and the interpreter continues in its state.

use super::super::stack_code::{PendingPush, StackCodeWriter};
use super::super::statements::{Code, Value};
use super::super::types::StackId;
use super::control_flow::BlockId;
use super::lexing::{LexerCode, MatchArm, MatchArms, write_condition, write_extension};
use super::scanner::group;
use crate::base::{IndexVec, Interner, Map, index_type};
use crate::grammar::{Grammar, Symbol, TokenId, TokenSet};
use crate::lexer::{ExitId, ScanOutcome, ScanPurpose, SelectionContext, StateAction, Test};
use crate::lr::{Automaton, ItemId, NonterminalId, NonterminalKind, ProductionId, StateId, Sym};
use crate::tables::{ExitAction, Frames, Moves, Reducers, ShiftProver};

/// Up to this number of states, every scanner is inlined, and the code of operands may be copied.
pub const SMALL_STATES: usize = 80;
/// Each operator, and each pair of them, can have its own copy of the code for an operand.
const MAX_OPERATORS: usize = 8;
const MAX_KNOWN_FRAMES: usize = 2;
/// Of a `match` with more arms rustc makes a jump table, which processors predict worse than two or three comparisons. So a
/// short list of gotos is halved until its parts have no more.
const MAX_ARMS: usize = 4;
const MAX_HALVED_GOTOS: usize = 16;

index_type! {
    DispatchId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum BlockKind {
    /// Builds the value of the token at `__at..__end`, which leads to this state.
    Shift(TokenId, StateId),
    /// Skips text, or reads the user's next token.
    Skip(StateId),
    /// A copy of `Skip` and `Enter`, at which the interpreter resumes direct code. The loops that contain those blocks
    /// then keep a single entry.
    Resume(StateId),
    /// Pushes the state's frame.
    Enter(StateId),
    /// Dispatches on the next token.
    Dispatch(DispatchId),
    Reduce(ProductionId),
    Goto(NonterminalId),
    /// Falls back in this state, or with `None` in the state of the top frame, which is popped.
    FallBack(Option<StateId>),
    Accept,
}

/// The kind of a block, and the states of the top frames as far as they are known there, the top one last. After
/// `a + b * c`, the code then reduces twice without reading the stack, whose states the processor would have to predict
/// (*known gotos*).
pub type BlockKey = (BlockKind, Vec<StateId>);

/// The actions of a state. States that have frames and equal actions share one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Dispatch {
    context: SelectionContext,
    shifts: Vec<(TokenId, StateId)>,
    /// By `ExitId`.
    exits: Vec<BlockKind>,
    fallback: BlockKind,
}

/// A part of a block. Its jumps do not yet say which values their targets take in locals.
#[derive(Clone)]
pub enum CodeFragment {
    Text(String),
    Jump(BlockId, Vec<PendingPush>),
}

pub struct Blocks<'a, 'g> {
    grammar: &'g Grammar,
    automaton: &'a Automaton,
    reducers: &'a Reducers,
    no_skip: TokenSet,
    prover: ShiftProver<'a>,
    pub frames: Frames<'a>,
    pub writer: &'a mut StackCodeWriter<'g>,
    pub lexing: LexerCode<'a, 'g>,
    pub keys: Interner<BlockId, BlockKey>,
    dispatches: Interner<DispatchId, Dispatch>,
    /// For each nonterminal, its goto targets with their origins, sorted by origin.
    gotos: IndexVec<NonterminalId, Vec<(StateId, StateId)>>,
    /// The blocks that move no value, whose text does not depend on the pending pushes.
    known: Map<BlockKey, Vec<CodeFragment>>,
    /// The known top frames in the block that is being written.
    top_frames: Vec<StateId>,
    /// The states whose frames are tracked in `top_frames`.
    operators: Vec<StateId>,
    fragments: Vec<CodeFragment>,
    /// Whether a stream runs this code, so that its spans count from `__origin`.
    pub has_origin: bool,
    /// While the recognizer is being written, the states in which it can pause.
    pause_states: Option<Vec<StateId>>,
}

impl<'a, 'g> Blocks<'a, 'g> {
    pub fn new(
        writer: &'a mut StackCodeWriter<'g>,
        automaton: &'a Automaton,
        lexing: LexerCode<'a, 'g>,
        reducers: &'a Reducers,
    ) -> Self {
        let mut gotos = IndexVec::filled(Vec::new(), automaton.bnf.nonterminals.len());
        for from in automaton.states.ids().filter(|&state| automaton.states[state].is_reachable) {
            for (symbol, target) in automaton.moves(from) {
                if let Sym::Nonterminal(nonterminal) = symbol {
                    Vec::push(&mut gotos[nonterminal], (target, from));
                }
            }
        }
        let (grammar, frames) = (writer.types.grammar, Frames::new(automaton));
        let (keys, dispatches, known, fragments, top_frames) = Default::default();
        let operators = if grammar.options.tokens.is_some() { Vec::new() } else { find_operator_states(automaton) };
        let no_skip = grammar.tokens_where(|token| token.no_skip);
        Blocks {
            grammar,
            automaton,
            reducers,
            no_skip,
            prover: ShiftProver::new(automaton),
            frames,
            writer,
            lexing,
            keys,
            dispatches,
            gotos,
            known,
            fragments,
            top_frames,
            operators,
            has_origin: false,
            pause_states: None,
        }
    }

    /// Makes `write` omit all value-stack code, and add a pause to each of `pause_states`.
    pub fn start_recognizer(&mut self, pause_states: &[StateId]) {
        self.pause_states = Some(pause_states.to_vec());
    }

    /// Returns the code of the block `id`, which starts with the pushes `pending`.
    pub fn write(&mut self, id: BlockId, pending: Vec<PendingPush>) -> Vec<CodeFragment> {
        let key = self.keys.values[id].clone();
        if let Some(known) = self.known.get(&key) {
            let mut fragments = known.clone();
            for piece in &mut fragments {
                if let CodeFragment::Jump(_, available) = piece {
                    available.clone_from(&pending);
                }
            }
            return fragments;
        }
        self.writer.pending = pending;
        let kind = key.0;
        self.top_frames.clone_from(&key.1);
        match kind {
            BlockKind::Shift(token, target) => self.write_token(token, target),
            BlockKind::Reduce(production) => self.write_reduction(production),
            BlockKind::FallBack(_) | BlockKind::Accept => self.write_exit(kind),
            BlockKind::Skip(state) => {
                if self.write_skip(state) {
                    self.jump(BlockKind::Enter(state));
                }
            }
            BlockKind::Resume(state) => {
                if self.write_skip(state) {
                    self.write_entry(state);
                }
            }
            BlockKind::Enter(state) => self.write_entry(state),
            BlockKind::Dispatch(dispatch) if self.grammar.options.tokens.is_some() => {
                self.write_token_dispatch(&self.dispatches.values[dispatch].clone())
            }
            BlockKind::Dispatch(dispatch) => self.write_dispatch(&self.dispatches.values[dispatch].clone()),
            BlockKind::Goto(nonterminal) => self.write_goto(nonterminal),
        }
        if matches!(
            kind,
            BlockKind::Skip(_)
                | BlockKind::Resume(_)
                | BlockKind::Enter(_)
                | BlockKind::Dispatch(_)
                | BlockKind::Goto(_)
        ) {
            self.known.insert(key, self.fragments.clone());
        }
        std::mem::take(&mut self.fragments)
    }

    /// Returns the stack with the value of the rule that every path to `kind` has just reduced.
    pub fn stack_of_last_symbol(&mut self, kind: BlockKind) -> Option<StackId> {
        let nonterminal = match kind {
            BlockKind::Goto(nonterminal) => nonterminal,
            BlockKind::Enter(state) => match self.automaton.last_symbol(state)? {
                Sym::Nonterminal(nonterminal) => nonterminal,
                Sym::Token(_) => return None,
            },
            _ => return None,
        };
        let NonterminalKind::Rule(rule) = self.automaton.bnf.nonterminals[nonterminal].kind else { return None };
        self.writer.types.stack_of(Symbol::Rule(rule))
    }

    fn write_text(&mut self, text: impl Into<String>) {
        self.fragments.push(CodeFragment::Text(text.into()));
    }

    fn jump(&mut self, to: BlockKind) {
        let top_frames =
            if matches!(to, BlockKind::FallBack(_) | BlockKind::Accept) { Vec::new() } else { self.top_frames.clone() };
        self.fragments.push(CodeFragment::Jump(self.keys.intern((to, top_frames)), self.writer.pending.clone()));
    }

    fn jump_in(&mut self, opening: impl Into<String>, to: BlockKind, closing: &str) {
        self.write_text(opening);
        self.jump(to);
        self.write_text(closing);
    }

    fn write_token(&mut self, token: TokenId, target: StateId) {
        if self.pause_states.is_none() {
            self.writer.write_token(token, Value::ShiftedToken);
        }
        if self.grammar.options.tokens.is_some() {
            self.write_text(format!("let __token = __tokens.take({});", token.0));
        }
        let code = self.writer.take_code();
        self.write_stack_code(&code, "__at");
        let next = if self.grammar.tokens[token].is_empty() { "__rt::after_token(__text, __end)" } else { "__end" };
        self.write_text(format!("__at = {next};"));
        if self.pause_states.as_ref().is_some_and(|states| states.contains(&target)) {
            self.write_text(format!(
                "if __end >= __pause_offset {{ break 'top __rt::lr::Exit::Paused({}); }}",
                target.0
            ));
        }
        self.jump(BlockKind::Skip(target));
    }

    /// Writes `code` for the text between the positions `start` and `__end`.
    fn write_stack_code(&mut self, code: &Code, start: &str) {
        self.write_text(match (code.uses_span(), &self.grammar.options.tokens) {
            (false, _) => code.to_string(),
            // The optimiser cancels the additions where the code only slices the text.
            (true, None) if self.has_origin => format!(
                "let (__position, __start) = (__end, __origin.wrapping_add({start})); __end = __origin.wrapping_add(__end); \
                 {code} __end = __position;"
            ),
            (true, None) => format!("let __start = {start}; {code}"),
            // Positions count tokens, but the actions need the spans of the user's lexer.
            (true, Some(_)) => format!(
                "let (__position, __start) = (__end, {start}); let (__start, __bound) = __tokens.bounds(__start, __end); \
                 __end = __bound; {code} __end = __position;"
            ),
        });
    }

    fn write_exit(&mut self, kind: BlockKind) {
        self.writer.flush(0);
        let pushes = self.writer.take_code();
        self.write_text(match kind {
            BlockKind::FallBack(Some(state)) => format!("{pushes} break 'top __rt::lr::Exit::FellBack({});", state.0),
            BlockKind::FallBack(None) => {
                let height =
                    if self.grammar.options.height.is_some() { "__height = __frames[__len].height;" } else { "" };
                format!("{pushes} __len -= 1; {height} break 'top __rt::lr::Exit::FellBack(__frames[__len].state.0);")
            }
            _ => format!("{pushes} break 'top __rt::lr::Exit::Accepted;"),
        });
    }

    /// Writes the code that skips in `state`. Returns false if it always falls back.
    fn write_skip(&mut self, state: StateId) -> bool {
        if self.grammar.options.tokens.is_some() {
            self.write_text("__peeked = __tokens.peek(__classify);");
            return true;
        }
        let (mut context, fallback) = (self.build_dispatch(state).context, BlockKind::FallBack(Some(state)));
        let moves = self.moves(state);
        if moves.needs_interpreter(self.grammar) {
            self.jump(fallback);
            return false;
        }
        if moves.may_lose_verbatim() {
            context.is_verbatim = None;
        }
        if let Some(skipper) =
            self.lexing.get_skip_function(&context, |token| self.prover.is_always_shifted(state, token))
        {
            let call = format!("{}(__bytes, __at{})", skipper.function, skipper.arguments);
            if skipper.may_ask {
                let opening =
                    format!("match {call} {{ __rt::Ok(__to) => __at = __to, __rt::Err(__to) => {{ __at = __to;");
                self.jump_in(opening, fallback, "} }");
            } else {
                self.write_text(format!("__at = {call};"));
            }
        }
        if self.automaton.last_token(state).is_some_and(|token| self.grammar.tokens[token].is_empty()) {
            self.write_text("__rt::lr::move_starts(__frames, __len, __end, __at);");
        }
        true
    }

    fn moves(&self, state: StateId) -> Moves<'a> {
        Moves::of(self.automaton, state, self.reducers, &self.no_skip)
    }

    fn write_entry(&mut self, state: StateId) {
        if self.frames.has_frame(state) {
            let push = match self.grammar.options.height {
                None => format!("push(__frames, &mut __len, {}, __at)", state.0),
                Some(_) => format!("push_with_height(__frames, &mut __len, {}, __at, &mut __height)", state.0),
            };
            self.jump_in(format!("if !__rt::lr::{push} {{"), BlockKind::FallBack(Some(state)), "}");
            self.track_frame(state);
        }
        let dispatch = self.build_dispatch(state);
        if dispatch
            .context
            .state_actions
            .iter()
            .all(|state_action| state_action.1 == StateAction::Exit(ExitId::DEFAULT))
        {
            return self.jump(dispatch.exits[0]);
        }
        let dispatch = self.dispatches.intern(dispatch);
        self.jump(BlockKind::Dispatch(dispatch));
    }

    /// Records that `state` has the top frame.
    fn track_frame(&mut self, state: StateId) {
        if !self.operators.contains(&state) {
            return self.top_frames.clear();
        }
        if self.top_frames.len() == MAX_KNOWN_FRAMES {
            self.top_frames.remove(0);
        }
        self.top_frames.push(state);
    }

    fn build_dispatch(&self, state: StateId) -> Dispatch {
        let (automaton, fallback) =
            (self.automaton, BlockKind::FallBack((!self.frames.has_frame(state)).then_some(state)));
        let shifts = automaton.moves(state).filter_map(|(symbol, target)| match symbol {
            Sym::Token(token) => Some((token, target)),
            Sym::Nonterminal(_) => None,
        });
        let moves = self.moves(state);
        let kind = |exit: &ExitAction| match *exit {
            ExitAction::Reduce(production) => BlockKind::Reduce(production),
            ExitAction::Accept => BlockKind::Accept,
            ExitAction::Deferred(_) | ExitAction::Error => fallback,
        };
        let state_actions = moves
            .find_tokens()
            .iter()
            .filter_map(|token| Some((token, moves.state_action(token)?)))
            .collect::<Vec<_>>();
        let context = SelectionContext { purpose: ScanPurpose::Parsing, state_actions, is_verbatim: moves.is_verbatim };
        Dispatch { context, shifts: shifts.collect(), exits: moves.exits.iter().map(kind).collect(), fallback }
    }

    fn write_dispatch(&mut self, dispatch: &Dispatch) {
        self.write_text("match __bytes.get(__at) {");
        for (pattern, choice) in self.lexing.build_arms(&dispatch.context) {
            let MatchArms { opening, cases, closing } = choice.cases();
            self.write_text(format!("{pattern} => {opening}"));
            for MatchArm { pattern, end, outcome } in cases {
                self.write_text(pattern);
                self.write_outcome(dispatch, outcome, end);
            }
            self.write_text(closing);
        }
        let [at_end, otherwise] = [true, false].map(|it| self.lexing.outcome_without_match(&dispatch.context, it));
        if at_end != otherwise {
            self.write_text("__rt::None =>");
            self.write_outcome(dispatch, at_end, "__at");
        }
        self.write_text("_ =>");
        self.write_outcome(dispatch, otherwise, "__at");
        self.write_text("}");
    }

    /// Of several declarations that match, the first wins if it can come next. That is sure only if the state shifts it.
    fn write_token_dispatch(&mut self, dispatch: &Dispatch) {
        self.write_text("match (__peeked.first, __peeked.has_more) {");
        let arm = |&(token, state_action): &(TokenId, StateAction)| match state_action {
            StateAction::Consume => Some((ScanOutcome::Consume(token), format!("({}, _)", token.0))),
            StateAction::Exit(ExitId::DEFAULT) => None,
            StateAction::Exit(exit) => Some((ScanOutcome::Exit(exit), format!("({}, false)", token.0))),
            StateAction::FallBack => Some((ScanOutcome::FallBack, format!("({}, _)", token.0))),
        };
        let arms = dispatch.context.state_actions.iter().filter(|it| it.0 != TokenId::ERROR).filter_map(arm);
        let others = [(ScanOutcome::Exit(ExitId::DEFAULT), "(_, false)"), (ScanOutcome::FallBack, "_")];
        let others = others.map(|(outcome, pattern)| (outcome, vec![pattern.to_owned()]));
        for (outcome, patterns) in group(arms).into_iter().chain(others) {
            self.write_text(format!("{} =>", patterns.join("|")));
            self.write_outcome(dispatch, outcome, "__at + 1");
        }
        self.write_text("}");
    }

    /// Writes a block for `outcome`. A token with text ends at `end`.
    fn write_outcome(&mut self, dispatch: &Dispatch, outcome: ScanOutcome, end: &str) {
        let end_of = |token: TokenId| if self.grammar.tokens[token].is_empty() { "__at" } else { end };
        self.write_text("{");
        match outcome {
            ScanOutcome::Consume(token) => self.write_shift(dispatch, token, end_of(token)),
            ScanOutcome::Exit(exit) => self.jump(dispatch.exits[exit.index()]),
            ScanOutcome::FallBack | ScanOutcome::Matched(_) => self.jump(dispatch.fallback),
            ScanOutcome::Test(test) => {
                let Test { query, if_true, if_false } = self.lexing.selector.tests.values[test];
                let token = query.token();
                if self.grammar.tokens[token].is_indentation {
                    self.jump_in("if __rt::may_end_line(__bytes, __end, __at) {", dispatch.fallback, "}");
                } else {
                    self.write_text(format!("if {}", write_condition(self.grammar, token, end_of(token))));
                    self.write_outcome(dispatch, if_true, end);
                }
                self.write_text("else");
                self.write_outcome(dispatch, if_false, end);
            }
        }
        self.write_text("}");
    }

    fn write_shift(&mut self, dispatch: &Dispatch, id: TokenId, mut end: &str) {
        let token = &self.grammar.tokens[id];
        if token.is_empty() {
            self.jump_in("if !__empty_run.grow(__end, __GRAMMAR.limits.depth) {", dispatch.fallback, "}");
        }
        if token.is_extended() {
            let extend = format!("let __rt::Some(__to) = {} else {{", write_extension(self.grammar, id, end));
            self.jump_in(extend, dispatch.fallback, "};");
            end = "__to";
        }
        if token.update.is_some() {
            self.write_text(format!("__lexer.update({}, __text, __end, __at, {end});", id.0));
        }
        if !token.is_empty() {
            self.write_text(format!("__end = {end};"));
        }
        let target = dispatch.shifts.iter().find(|shift| shift.0 == id);
        self.jump(target.map_or(dispatch.fallback, |&(token, target)| BlockKind::Shift(token, target)));
    }

    fn write_reduction(&mut self, id: ProductionId) {
        let (production, popped) = (&self.automaton.bnf.productions[id], self.frames.popped_by(id));
        self.top_frames.truncate(self.top_frames.len().saturating_sub(popped as usize));
        if popped > 0 {
            self.write_text(format!("__len -= {popped};"));
        }
        if self.grammar.options.height.is_some() {
            let is_rule = production.role.completes_rule();
            self.write_text(format!(
                "__height = __rt::lr::compute_height(__frames, __len, {popped}, __height, {is_rule});"
            ));
            if is_rule {
                self.write_text("if __GRAMMAR.limits.is_too_high(__height) { break 'top __rt::lr::Exit::TooHigh; }");
            }
        }
        if self.pause_states.is_none() {
            self.writer.write_production(&self.automaton.bnf, id);
        }
        let code = self.writer.take_code();
        self.write_stack_code(&code, "__rt::lr::get_start(__frames, __len, __end)");
        self.jump(BlockKind::Goto(production.lhs));
    }

    fn write_goto(&mut self, nonterminal: NonterminalId) {
        let gotos = &self.gotos[nonterminal];
        if let Some(&(target, _)) = gotos.iter().find(|it| Some(&it.1) == self.top_frames.last()) {
            return self.jump(BlockKind::Enter(target));
        }
        self.choose_goto(&gotos.clone());
    }

    /// `gotos` are sorted by their origins.
    fn choose_goto(&mut self, gotos: &[(StateId, StateId)]) {
        let mut targets = group(gotos.iter().copied());
        if targets.len() > MAX_ARMS && gotos.len() <= MAX_HALVED_GOTOS {
            let (low, high) = gotos.split_at(gotos.len() / 2);
            self.write_text(format!("if __frames[__len - 1].state.0 < {} {{", high[0].1.0));
            self.choose_goto(low);
            self.write_text("} else {");
            self.choose_goto(high);
            return self.write_text("}");
        }
        targets.sort_by_key(|(_, origins)| origins.len());
        if targets.is_empty() {
            return self.write_text("__rt::panic_on_mismatch();");
        }
        let has_choice = targets.len() > 1;
        self.write_text(if has_choice { "match __frames[__len - 1].state.0 {" } else { "" });
        for (index, (target, origins)) in targets.iter().enumerate() {
            let numbers: Vec<String> = origins.iter().map(|origin| origin.0.to_string()).collect();
            let pattern = if index + 1 == targets.len() { "_".to_owned() } else { numbers.join("|") };
            self.top_frames.clear();
            if let [origin] = origins[..] {
                self.track_frame(origin);
            }
            self.jump_in(
                if has_choice { format!("{pattern} => {{") } else { "{".to_owned() },
                BlockKind::Enter(*target),
                "}",
            );
        }
        self.write_text(if has_choice { "}" } else { "" });
    }
}

/// Returns the states that wait for the right operand of an infix operator, or none if their copies would be large or
/// many.
fn find_operator_states(automaton: &Automaton) -> Vec<StateId> {
    let bnf = &automaton.bnf;
    let is_before_operand = |&item: &ItemId| {
        let production = bnf.production_of(item);
        let is_recursive = production.rhs.first() == Some(&Sym::Nonterminal(production.lhs));
        is_recursive && production.role.completes_rule() && matches!(bnf.rest(item), [Sym::Nonterminal(_)])
    };
    let states = automaton.states.ids().filter(|&state| automaton.core(state).kernel.iter().all(is_before_operand));
    let states: Vec<StateId> = states.collect();
    if automaton.states.len() <= SMALL_STATES && states.len() <= MAX_OPERATORS { states } else { Vec::new() }
}
