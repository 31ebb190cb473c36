//! Direct code: LR states as Rust that dispatches on the next byte or on the user's next token, with the top values in
//! locals. It runs the plain function of a small grammar, where it is faster than the driver.

mod blocks;
mod control_flow;
mod lexing;
mod recognizer;
mod scanner;

pub use recognizer::has_recognizer;

use super::arguments::parameters;
use super::hooks::hooks_type;
use super::stack_code::{PendingPush, StackCodeWriter};
use super::statements::Value;
use super::types::{StackId, Ty};
use crate::automata::{Automata, runs_lr_first};
use crate::base::{Idx, IndexVec, Map};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Codegen, Grammar};
use crate::lexer::Dfa;
use crate::lr::{Automaton, StateId, Sym};
use crate::rust::lex_code;
use crate::tables::{Frames, Reducers, ScannerTables};
use blocks::{BlockKind, Blocks, CodeFragment, SMALL_STATES};
use boxwood_tables::lr::ResumeId;
use control_flow::{Block, BlockId, BlockPart, ControlFlow};
use lexing::LexerCode;
use proc_macro2::TokenStream;
use quote::quote;

/// Up to this number of states, direct code is the default.
const DEFAULT_STATES: usize = 400;
/// With more states, the code may nest deeper than rustc can handle.
const MAX_STATES: usize = 2_000;
/// The most values that stay in locals between two blocks.
const MAX_PENDING_PUSHES: usize = 3;

/// Generated code that contains none of the user's tokens.
#[derive(Default)]
pub struct ParserCode {
    /// The methods of the struct of value stacks.
    pub methods: TokenStream,
    pub items: TokenStream,
}

pub fn is_chosen(grammar: &Grammar, automata: &Automata) -> Result<bool, Diagnostic> {
    let automaton = automata.parser.lr().filter(|_| runs_lr_first(grammar));
    let Some(states) = automaton.map(|automaton| automaton.states.len()) else { return Ok(false) };
    match grammar.options.codegen {
        Some(Codegen::Direct) if states > MAX_STATES => {
            let message =
                format!("this grammar has {states} states, and `#[codegen(direct)]` takes at most {MAX_STATES}");
            Err(Diagnostic::new(grammar.header.name.span(), message).help("remove the attribute"))
        }
        Some(codegen) => Ok(codegen == Codegen::Direct),
        None => Ok(states <= DEFAULT_STATES && !falls_back_often(grammar, &automata.dfa)),
    }
}

/// Returns whether direct code would leave each line end or each space to the interpreter. The driver handles both.
fn falls_back_often(grammar: &Grammar, dfa: &Dfa) -> bool {
    let after_space = &dfa.states[dfa.states[dfa.start].next[dfa.alphabet.class_of(' '.into())]];
    grammar.options.indentation.is_some()
        || after_space.accepts.iter().any(|&it| grammar.tokens[it].skip_action.is_some())
}

/// Returns the direct code, and the resume point of each state in which the interpreter can return to it.
pub fn compile<'g>(
    writer: &mut StackCodeWriter<'g>,
    automaton: &Automaton,
    dfa: &'g Dfa,
    reducers: &Reducers,
    tables: &mut ScannerTables<'g>,
) -> (ParserCode, Map<StateId, ResumeId>) {
    let grammar = writer.types.grammar;
    let mut blocks = Blocks::new(writer, automaton, LexerCode::new(grammar, dfa, tables), reducers);
    blocks.has_origin = has_recognizer(grammar, automaton);
    let resumes = find_resume_states(automaton, &blocks.frames);
    let entries: Vec<BlockId> =
        resumes.iter().map(|&state| blocks.keys.intern((BlockKind::Resume(state), Vec::new()))).collect();
    let mut successors = IndexVec::new();
    while successors.len() < blocks.keys.values.len() {
        let jumps = blocks.write(BlockId::new(successors.len()), Vec::new()).into_iter();
        successors.push(
            jumps
                .filter_map(|piece| if let CodeFragment::Jump(to, _) = piece { Some(to) } else { None })
                .collect::<Vec<_>>(),
        );
    }
    let flow = ControlFlow::new(&successors, entries);
    // Registers that a grammar has no use for stay in memory.
    let mut registers = vec!["len", "at", "end"];
    if grammar.options.height.is_some() {
        registers.push("height");
    }
    if grammar.tokens.iter().any(|token| token.is_empty()) {
        registers.push("empty_run");
    }
    let load: String = registers.iter().map(|name| format!("let mut __{name} = __registers.{name};")).collect();
    let store: String = registers.iter().map(|name| format!("__registers.{name} = __{name};")).collect();
    let as_bytes = if grammar.options.bytes { "" } else { ".as_bytes()" };
    let code = flow.render(&assign_locals(&mut blocks, &flow));
    let run = format!("{load} __registers.exit = {code}; {store} __rt::Ok(())");
    let body = lex_code(&match grammar.options.tokens {
        // The cursor is finished also after an action has failed.
        Some(_) => format!(
            "let mut __tokens = __tokens.cursor(); \
             let __result = __rt::call(|| {{ let mut __peeked = __rt::Peeked::NOTHING; {run} }}); \
             __tokens.finish(); __result"
        ),
        None => format!("let __bytes = __text{as_bytes}; {run}"),
    });
    let (parameters, hooks) = (parameters(grammar), hooks_type(grammar).into_iter());
    let token = grammar.options.tokens.iter().map(Ty::written);
    let origin = if blocks.has_origin { quote!(self.origin) } else { quote!(0) };
    let methods = quote! {
        #[inline(never)]
        fn __direct(
            &mut self,
            mut __next: __rt::u32,
            __frames: &mut [__rt::lr::Frame],
            __registers: &mut __rt::lr::Registers
            #(, __tokens: &mut __rt::Tokens<#token, impl __rt::Iterator<Item: __rt::TokenItem<#token>>>)*
            #(, __lexer: &mut __rt::Hooked<#hooks>)*
            #parameters
        ) -> __rt::Result<(), __rt::Failure> { let (__text, __origin) = (self.text, #origin); #body }
    };
    let mut items = emit_scanners(&blocks.lexing, automaton.states.len() <= SMALL_STATES);
    items.extend(blocks.has_origin.then(|| recognizer::emit_recognizer(&mut blocks, &flow, &resumes, dfa)));
    (ParserCode { methods, items }, resumes.into_iter().zip((0..).map(ResumeId)).collect())
}

fn emit_scanners(lexing: &LexerCode, is_small: bool) -> TokenStream {
    let functions = lex_code(&lexing.functions(is_small));
    quote! {
        mod __lex {
            use super::{__GRAMMAR, __lex, __rt};
            #functions
        }
    }
}

/// Returns the start states, the states that call a nonterminal after a token, and one state in each other repetition.
fn find_resume_states(automaton: &Automaton, frames: &Frames) -> Vec<StateId> {
    let bnf = &automaton.bnf;
    let shifts = |state| {
        automaton
            .moves(state)
            .filter_map(|(symbol, to)| if let Sym::Token(token) = symbol { Some((token, to)) } else { None })
    };
    let leads_to_call = |state| {
        frames.calls(state)
            || automaton.states[state].actions.reductions.is_empty() && shifts(state).all(|it| frames.calls(it.1))
    };
    let mut states: Vec<StateId> = (0..bnf.starts.len()).map(StateId::new).collect();
    for state in automaton.states.ids().filter(|&state| automaton.states[state].is_reachable) {
        let mut repeats = crate::grammar::TokenSet::empty(bnf.token_count);
        for &item in &automaton.core(state).kernel {
            let production = bnf.production_of(item);
            if bnf.dot(item) == 1 && production.rhs[0] == Sym::Nonterminal(production.lhs) {
                bnf.add_first(bnf.rest(item), &mut repeats);
            }
        }
        states.extend(
            shifts(state)
                .filter(|&(token, to)| frames.calls(to) || repeats.contains(token) && !leads_to_call(to))
                .map(|it| it.1),
        );
    }
    states.sort();
    states.dedup();
    states
}

/// Writes each block for the values that every jump to it still has in locals, and has the jumps push the rest.
fn assign_locals(blocks: &mut Blocks, flow: &ControlFlow) -> IndexVec<BlockId, Block> {
    let mut pending = IndexVec::<BlockId, Option<Vec<StackId>>>::filled(None, blocks.keys.values.len());
    flow.entries.iter().for_each(|&entry| pending[entry] = Some(Vec::new()));
    let mut written_blocks = Vec::new();
    for &id in &flow.order {
        let kind = blocks.keys.values[id].0;
        let stacks = pending[id].get_or_insert_default();
        if flow.loop_heads.contains(id) {
            // A jump back is only sure to have the value of the symbol that it has just read.
            let own = blocks.stack_of_last_symbol(kind);
            *stacks = stacks.last().copied().filter(|&last| Some(last) == own).into_iter().collect::<Vec<_>>();
        }
        let locals: Vec<PendingPush> =
            stacks.iter().map(|&stack| PendingPush { stack, value: Value::Local(blocks.writer.new_local()) }).collect();
        let parameters: Vec<String> = locals.iter().map(|pending| pending.value.to_string()).collect();
        let fragments = blocks.write(id, locals);
        for piece in &fragments {
            if let CodeFragment::Jump(to, available) = piece
                && flow.is_forward(id, *to)
            {
                let available: Vec<StackId> = available.iter().map(|pending| pending.stack).collect();
                let common = pending[*to]
                    .as_ref()
                    .map_or(available.len(), |expected| count_common_suffix(expected, &available))
                    .min(MAX_PENDING_PUSHES);
                pending[*to] = Some(available[available.len() - common..].to_vec());
            }
        }
        written_blocks.push((id, parameters, fragments));
    }
    let mut result: IndexVec<BlockId, Block> = pending.ids().map(|_| Block::default()).collect();
    for (id, parameters, fragments) in written_blocks {
        let mut pieces = Vec::new();
        for piece in fragments {
            match piece {
                CodeFragment::Text(text) => pieces.push(BlockPart::Text(text)),
                CodeFragment::Jump(to, available) => {
                    let (code, values) =
                        pass_in_locals(blocks.writer, available, pending[to].as_deref().unwrap_or_default());
                    pieces.extend([BlockPart::Text(code), BlockPart::Jump(to, values)]);
                }
            }
        }
        result[id] = Block { parameters, pieces };
    }
    result
}

fn count_common_suffix(a: &[StackId], b: &[StackId]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

/// Returns the code that leaves exactly the top values of the stacks `expected` in locals, and the names of those
/// locals.
fn pass_in_locals(
    writer: &mut StackCodeWriter,
    available: Vec<PendingPush>,
    expected: &[StackId],
) -> (String, Vec<String>) {
    writer.pending = available;
    let mut values: Vec<String> = expected.iter().rev().map(|&stack| writer.pop(stack).to_string()).collect();
    values.reverse();
    writer.flush(0);
    (writer.take_code().to_string(), values)
}
