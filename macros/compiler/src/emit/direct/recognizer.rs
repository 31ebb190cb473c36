//! Emits the *recognizer* of a stream: the blocks of the direct code again, without values and actions.

use super::blocks::{Blocks, CodeFragment, SMALL_STATES};
use super::control_flow::{Block, BlockPart, ControlFlow};
use crate::base::IndexVec;
use crate::emit::hooks::has_hooks;
use crate::grammar::Grammar;
use crate::lexer::Dfa;
use crate::lr::{Automaton, StateId};
use crate::rust::lex_code;
use proc_macro2::TokenStream;
use quote::quote;

/// Returns whether the direct code of `automaton` has a recognizer. Every user compiles it, so the grammar must be small. A
/// run must change nothing but the stack, and must be able to end an item.
pub fn has_recognizer(grammar: &Grammar, automaton: &Automaton) -> bool {
    automaton.states.len() <= SMALL_STATES
        && grammar.options.tokens.is_none()
        && grammar.options.height.is_none()
        && !has_hooks(grammar)
        && grammar.tokens.iter().all(|token| !token.is_empty() && token.skip_action.is_none())
        && (0..grammar.entries.len()).any(|entry| automaton.stops_by_itself(grammar, entry))
}

/// Emits the constant `__RECOGNIZER`. It can pause in the `resume_states`.
pub fn emit_recognizer(blocks: &mut Blocks, flow: &ControlFlow, resume_states: &[StateId], dfa: &Dfa) -> TokenStream {
    blocks.start_recognizer(resume_states);
    let mut written: IndexVec<_, Block> = blocks.keys.values.ids().map(|_| Block::default()).collect();
    for &id in &flow.order {
        let to_part = |fragment| match fragment {
            CodeFragment::Text(text) => BlockPart::Text(text),
            CodeFragment::Jump(target, _) => BlockPart::Jump(target, Vec::new()),
        };
        written[id].pieces = blocks.write(id, Vec::new()).into_iter().map(to_part).collect();
    }
    let flow = lex_code(&flow.render(&written));
    // A scanner falls back before it would pass a cycle of the DFA after its match.
    let max_overrun = dfa.states.len() * char::MAX_LEN_UTF8;
    let body = lex_code("let (mut __len, mut __at, mut __end) = (__registers.len, __registers.at, __registers.end);");
    quote! {
        #[inline]
        fn __recognize(
            mut __next: __rt::u32,
            __frames: &mut [__rt::lr::Frame],
            __registers: &mut __rt::lr::Registers,
            __bytes: &[__rt::u8],
            __pause_offset: __rt::usize,
        ) {
            #body
            __registers.exit = #flow;
            (__registers.len, __registers.at, __registers.end) = (__len, __at, __end);
        }

        const __RECOGNIZER: __rt::lr::DirectRecognizer =
            __rt::lr::DirectRecognizer { run: __recognize, max_overrun: #max_overrun };
    }
}
