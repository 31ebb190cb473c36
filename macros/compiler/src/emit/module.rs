//! Assembles the generated module from its parts.

use super::actions::Actions;
use super::direct::ParserCode;
use super::entry::{Backend, emit_entry_point};
use super::stack_code::StackCodeWriter;
use super::tables::{EncodedTables, build_parser, emit_statics};
use super::types::{Types, text_type};
use super::{builders, direct, documents, editor, hooks, user_tokens, views};
use crate::automata::{Automata, ParserAutomata, runs_lr_first};
use crate::diagnostic::Diagnostics;
use crate::explain;
use crate::grammar::Grammar;
use crate::report;
use crate::rust::{Generics, ident};
use crate::syntax::SourceGrammar;
use proc_macro2::TokenStream;
use quote::quote;

/// Emits the module. After an error there are no `automata`, but the types, functions and actions are still emitted, so
/// that one mistake gives one message.
pub fn emit_module(
    source: &SourceGrammar,
    grammar: &Grammar,
    automata: Option<&Automata>,
    runtime: &TokenStream,
    diagnostics: &mut Diagnostics,
) -> TokenStream {
    let is_direct =
        automata.is_some_and(|automata| diagnostics.check(direct::is_chosen(grammar, automata)) == Some(true));
    let types = Types::new(grammar, diagnostics);
    let actions = Actions::new(&types, is_direct, diagnostics);
    let mut writer = StackCodeWriter::new(types, actions);
    let visitors = writer.types.declared.emit_visitors(grammar, diagnostics);
    let automata = automata.filter(|_| diagnostics.errors.is_empty());
    let (backend, (parser, tables)) = match automata {
        None => (Backend::Broken, (ParserCode::default(), None)),
        Some(automata) => {
            let (code, tables) = build_parser(&mut writer, automata, is_direct);
            let backend = match &tables {
                _ if is_direct => Backend::Direct,
                EncodedTables { lr: Some(_), .. } if runs_lr_first(grammar) => Backend::Tables,
                _ => Backend::Forest,
            };
            (backend, (code, Some(tables)))
        }
    };
    let lr = automata.and_then(|automata| automata.parser.lr());
    let entries: TokenStream =
        (0..grammar.entries.len()).map(|index| emit_entry_point(&mut writer.types, index, backend, lr)).collect();
    let values = emit_value_stacks(&writer, &parser.methods);
    let (items, statics) = (parser.items, tables.as_ref().map(|tables| emit_statics(grammar, tables)));
    let (declared, fallbacks) = (writer.types.declared.items(&writer.types), builders::emit_fallbacks(&writer.types));
    let (classifier, explanation) = (user_tokens::emit_classify_function(grammar), emit_explanation(grammar, automata));

    let (hooks, kinds, names) =
        (hooks::emit_hooks(grammar), documents::syntax_kind(grammar), editor::emit_editor_items(source));

    let views = views::emit_views(grammar, backend == Backend::Broken);

    let mut errors = diagnostics.errors.iter().map(report::error);
    // rustc reports nothing about an item whose type has an error in it. A failed macro in type position would give
    // `()`.
    let broken = errors.next().map(|first| quote!(type __Broken = [(); #first];));
    let quiet = broken.is_some().then(|| quote!(#[allow(warnings)]));
    let emit_warning =
        if grammar.options.rust_attributes.allows_unused { report::allowed_warning } else { report::warning };
    let warnings = diagnostics.warnings.iter().filter(|_| broken.is_none()).map(emit_warning);
    let (header, passed) = (&grammar.header, &grammar.options.rust_attributes);
    let (name, visibility, uses) = (&header.name, &header.visibility, &header.uses);
    let (docs, lints, ebnf) = (&passed.docs, &passed.lints, explain::format_ebnf(grammar));
    let api_status = &passed.api_status;
    quote! {
        #docs #lints #api_status #quiet
        #[doc = ""]
        #[doc = #ebnf]
        #visibility mod #name {
            use super::*;
            use #runtime::__private as __rt;
            #(#uses)*
            #broken #(#errors)* #(#warnings)*
            #names #declared #visitors #kinds #views #fallbacks #entries #explanation #statics #classifier #hooks #values #items
        }
    }
}

/// Emits the struct of the typed value stacks. The actions, and the reducers in `methods`, are its functions.
fn emit_value_stacks(writer: &StackCodeWriter, methods: &TokenStream) -> TokenStream {
    let generics = &writer.types.grammar.header.generics;
    let Generics { declarations, names } = Generics::with_input(generics, |_| true);
    let markers = generics.iter().filter(|generic| !generic.is_const).map(|generic| {
        let name = &generic.name;
        if generic.is_lifetime { quote!(&#name ()) } else { quote!(*const #name) }
    });
    let fields = writer.types.stacks.ids().map(|stack| ident(&format!("s{}", stack.0))).collect::<Vec<_>>();
    let (types, actions, text) =
        (writer.types.stacks.iter(), &writer.actions.functions, text_type(writer.types.grammar));
    let heights = Vec::from_iter((!writer.heights.is_empty()).then(|| ident("Heights")));
    let spans = Vec::from_iter(writer.uses_child_spans.then(|| ident("ChildSpans")));
    let depth = writer.types.grammar.options.depth.clone().unwrap_or_else(|| quote!(0));
    quote! {
        struct __Values<#declarations> {
            #(#fields: __rt::Vec<#types>,)*
            #(heights: __rt::#heights,)*
            #(spans: __rt::#spans,)*
            text: &'input #text,
            origin: __rt::usize,
            marker: __rt::PhantomData<(#(#markers,)*)>,
        }

        // Clippy reports these two even in an external macro. Nothing else may be allowed: see `mark_generated`.
        #[allow(clippy::too_many_arguments, clippy::unused_unit)]
        impl<#declarations> __Values<#names> {
            #actions

            #[inline]
            fn __new(__text: &'input #text) -> Self {
                Self { #(#fields: __rt::Vec::new(),)* #(heights: __rt::#heights::new(#depth),)* #(spans: <__rt::#spans as ::core::default::Default>::default(),)* text: __text, origin: 0, marker: __rt::PhantomData }
            }

            #[inline]
            fn __enter_stream(&mut self, __origin: __rt::usize, __item_start: __rt::usize) {
                self.origin = __origin;
                #(__rt::#spans::push(&mut self.spans, __item_start, __item_start);)*
            }

            #methods
        }
    }
}

fn emit_explanation(grammar: &Grammar, automata: Option<&Automata>) -> Option<TokenStream> {
    if !grammar.options.explain {
        return None;
    }
    let explain::Explanation { states, report, automaton_dot, rsm_dot } = match automata.map(|it| &it.parser) {
        Some(ParserAutomata::Lr { plain, recovering }) => {
            explain::explain(grammar, recovering.as_ref().unwrap_or(plain))
        }
        Some(ParserAutomata::General { exact: Some(exact), .. }) => explain::explain(grammar, exact),
        Some(ParserAutomata::Lcfrs(lcfrs)) => explain::explain_lcfrs(grammar, lcfrs),
        _ => explain::Explanation {
            states: 0,
            report: String::new(),
            automaton_dot: String::new(),
            rsm_dot: String::new(),
        },
    };
    Some(quote! {
        /// What the generator made of this grammar.
        pub mod explain {
            /// The number of states of the automaton.
            pub const STATES: super::__rt::usize = #states;
            /// The FIRST and FOLLOW sets, the item sets and the tables, for people to read.
            pub const REPORT: &super::__rt::str = #report;
            /// The automaton, for Graphviz.
            pub const AUTOMATON_DOT: &super::__rt::str = #automaton_dot;
            /// The recursive state machine, for Graphviz.
            pub const RSM_DOT: &super::__rt::str = #rsm_dot;
        }
    })
}
