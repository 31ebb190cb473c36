//! The public functions of a `pub` rule.

use super::arguments::{emit_slots, list_passed_arguments};
use super::direct::has_recognizer;
use super::documents::document;
use super::hooks::{emit_initial_state, hooks_type};
use super::stream::{StreamFragments, emit_rejected_stream, emit_stream, from_rule_module};
use super::types::{Ty, Types, text_type};
use super::user_tokens::token_generics;
use crate::grammar::{EngineKind, Grammar, Rule, RuleId, Symbol};
use crate::lr::Automaton;
use crate::rust::{Generics, from_child_module, ident, mark_generated};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

/// What the plain function runs on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Backend {
    /// The grammar has errors. Only the signatures matter, so that callers stay quiet.
    Broken,
    Direct,
    Tables,
    /// The plain function makes a forest first.
    Forest,
}

/// Returns an expression for the `Result` with the forest of a general engine, or of `lcfrs`. Unless `is_complete`, the forest of
/// an ambiguous input may have as few as two trees.
fn emit_forest_call(grammar: &Grammar, index: u32, input: &TokenStream, is_complete: bool) -> TokenStream {
    if grammar.options.engine == EngineKind::Lcfrs {
        return quote!(__rt::lcfrs::forest(&__LCFRS, #index, #input));
    }
    let (strategy, function) =
        (emit_strategy_path(grammar), ident(if is_complete { "forest" } else { "pruned_forest" }));
    quote!(__rt::general::#function::<#strategy, _>(&__GENERAL, #index, #input))
}

/// Returns the path of the general engine's strategy.
fn emit_strategy_path(grammar: &Grammar) -> TokenStream {
    if grammar.options.engine == EngineKind::TopDown {
        quote!(__rt::general::TopDown)
    } else {
        quote!(__rt::general::Gll)
    }
}

/// The code fragments that the functions of one `pub` rule share.
struct EntryPoint<'g> {
    grammar: &'g Grammar,
    backend: Backend,
    /// Whether no sentence of the rule starts a longer one, as far as its LR automaton shows.
    stops_by_itself: bool,
    /// Whether the grammar's direct code has a recognizer.
    has_recognizer: bool,
    index: u32,
    rule: RuleId,
    ty: Ty,
    /// The parameters `input` and `state`; the statement that makes `__context` from the state; and the expression for
    /// the runtime's input.
    input: TokenStream,
    context: Option<TokenStream>,
    source: TokenStream,
    /// The expression for the text that reducers slice.
    text: TokenStream,
    /// The token type of trees and forests.
    token: Ty,
    /// An expression that takes the rule's value from `__values`.
    value: TokenStream,
}

pub fn emit_entry_point(types: &mut Types, index: usize, backend: Backend, lr: Option<&Automaton>) -> TokenStream {
    let grammar = types.grammar;
    let rule = grammar.entries[index];
    let name = Ident::new("input", Span::mixed_site());
    let token = grammar.options.tokens.as_ref().map(Ty::written);
    let state = grammar.options.state.as_ref().map(|ty| (state_name(grammar), ty));
    let initial = emit_initial_state(grammar, state.as_ref());
    let context = hooks_type(grammar).map(|hooks| quote!(let __context = __rt::Context::<#hooks>::new(#initial);));
    let (input, source, text) = match &token {
        None => {
            let state = state.map(|(name, ty)| quote!(, #name: #ty));
            let context = if context.is_some() { quote!(__context) } else { quote!(()) };
            let text = text_type(grammar);
            (quote!(#name: &'input #text #state), quote!(__rt::Text::new(&__GRAMMAR, #name, &#context)), quote!(#name))
        }
        Some(token) if let Some(error) = grammar.options.lexer_error.as_ref().map(Ty::written) => {
            let item = quote!(__rt::TypedTokenItem<#token, #error>);
            let items = quote!(__rt::Iterator::map(__rt::IntoIterator::into_iter(#name), <_ as #item>::convert));
            (
                quote!(#name: impl __rt::IntoIterator<Item = impl #item>),
                quote!(__rt::Tokens::new(&__GRAMMAR, #items, __classify)),
                quote!(""),
            )
        }
        Some(token) => (
            quote!(#name: impl __rt::IntoIterator<Item = impl __rt::TokenItem<#token>>),
            quote!(__rt::Tokens::new(&__GRAMMAR, #name, __classify)),
            quote!(""),
        ),
    };
    let value = types.stack_of(Symbol::Rule(rule)).map_or(quote!(()), |stack| {
        let stack = ident(&format!("s{}", stack.0));
        quote!(__rt::pop(&mut __values.#stack))
    });
    let token = token.unwrap_or_else(Ty::unit);
    let entry = EntryPoint {
        grammar,
        backend,
        has_recognizer: backend == Backend::Direct && lr.is_some_and(|automaton| has_recognizer(grammar, automaton)),
        stops_by_itself: lr.is_some_and(|automaton| automaton.stops_by_itself(grammar, index)),
        index: index as u32,
        rule,
        ty: types.of_rule(rule),
        input,
        context,
        source,
        text,
        token,
        value,
    };

    let rule = &grammar.rules[rule];
    let (name, visibility) = (mark_generated(&rule.ident), mark_generated(&rule.visibility));
    let (lints, api_status) = (&rule.rust_attributes.lints, &rule.rust_attributes.api_status);
    let docs_or = |summary: String| match rule.rust_attributes.docs.is_empty() {
        true => quote!(#[doc = #summary]),
        false => rule.rust_attributes.docs.clone(),
    };
    if backend != Backend::Broken && grammar.find_edge_index().is_some() {
        let docs = docs_or(format!("The path queries of the rule `{}`.", rule.name));
        return emit_rule_module(rule, quote!(#lints #docs), from_child_module(entry.emit_queries()));
    }
    let docs = docs_or(format!("Parses the whole input as `{}`, and runs the actions.", rule.name));
    let module_docs = format!("The other functions of the rule `{}`.", rule.name);
    let (functions, stream) = (from_rule_module(grammar, entry.emit_other_functions()), entry.emit_stream());
    let (plain, module) = (
        entry.emit_plain_function(&name),
        emit_rule_module(rule, quote!(#[doc = #module_docs]), quote!(#functions #stream)),
    );
    quote! {
        #lints #api_status #docs
        ///
        /// # Errors
        ///
        /// If the input is not one sentence of the rule, an action fails, or a limit is reached.
        #visibility #plain

        #module
    }
}

/// Emits the module that has the name of `rule`.
fn emit_rule_module(rule: &Rule, attributes: TokenStream, functions: TokenStream) -> TokenStream {
    let (name, visibility) = (mark_generated(&rule.ident), mark_generated(&rule.visibility));
    let api_status = &rule.rust_attributes.api_status;
    quote! {
        #attributes #api_status
        #visibility mod #name {
            use super::*;
            use super::__rt;
            #functions
        }
    }
}

/// Returns whether the entry points of `grammar` have `prefix` and `stream`.
fn has_prefix(grammar: &Grammar) -> bool {
    grammar.options.tokens.is_none() && grammar.options.engine != EngineKind::Lcfrs
}

/// Returns the name of the parameter for the lexer's state. Hygiene keeps it from clashing with an argument, but in the
/// documentation it should not look as if it did.
fn state_name(grammar: &Grammar) -> Ident {
    let is_taken = grammar.header.arguments.iter().any(|argument| argument.label.name == "state");
    Ident::new(if is_taken { "lexer_state" } else { "state" }, Span::mixed_site())
}

impl EntryPoint<'_> {
    fn emit_body(&self, body: TokenStream) -> TokenStream {
        if self.backend == Backend::Broken { quote!({ __rt::panic_on_mismatch() }) } else { quote!({ #body }) }
    }

    /// Emits a function that runs actions. `first` has its leading parameters, and `text` is the input text. `body` can
    /// use `__values`, the value stacks.
    fn emit_function_with_actions(
        &self,
        name: &dyn ToTokens,
        [first, text]: [&TokenStream; 2],
        output: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let header = &self.grammar.header;
        let Generics { declarations, names } = Generics::with_input(&header.generics, |_| true);
        let (labels, types) =
            (header.arguments.iter().map(|it| &it.label.name), header.arguments.iter().map(|it| &it.ty));
        let stores = list_passed_arguments(&header.arguments).into_iter().map(|passed| passed.store());
        let body = self.emit_body(quote!(#(#stores)* let mut __values = __Values::<#names>::__new(#text); #body));
        quote!(fn #name<#declarations>(#first #(, #labels: #types)*) -> #output #body)
    }

    /// Emits the closure that runs a batch of reducers.
    fn emit_batch_closure(&self) -> TokenStream {
        let slots = emit_slots(self.grammar);
        quote!(&mut |__batch| __values.__run(__batch #slots))
    }

    /// Emits an expression that parses `source`, and leaves the value in `__values`.
    fn emit_parse(&self, backend: Backend, source: &TokenStream) -> TokenStream {
        let EntryPoint { index, context, .. } = self;
        let (slots, run) = (emit_slots(self.grammar), self.emit_batch_closure());
        let on_direct_code = |backend: TokenStream, more: TokenStream| {
            quote! {
                __rt::lr::#backend(&__LR, #index, #source, &mut |__request| match __request {
                    __rt::lr::Request::Resume(__point, __frames, __registers, __tokens) => {
                        __values.__direct(__point, __frames, __registers #more #slots)
                    }
                    __rt::lr::Request::RunCommands(__batch) => __values.__run(__batch #slots),
                })
            }
        };
        let has_text = self.grammar.options.tokens.is_none();
        match backend {
            Backend::Direct if has_text => {
                let hooked = context.as_ref().map(|_| quote!(, &mut __context.hooked()));
                on_direct_code(quote!(parse_text_directly), quote!(#hooked))
            }
            Backend::Direct => on_direct_code(quote!(parse_tokens_directly), quote!(, __tokens)),
            Backend::Tables if has_text => quote!(__values.__parse(#index, #source #slots)),
            Backend::Forest => {
                let forest = emit_forest_call(self.grammar, *index, source, false);
                quote!(__rt::general::evaluate_forest(&#forest?, #run))
            }
            _ => quote!(__rt::lr::parse(&__LR, #index, #source, #run)),
        }
    }

    fn emit_plain_function(&self, name: &dyn ToTokens) -> TokenStream {
        let EntryPoint { ty, context, source, value, .. } = self;
        let parse = self.emit_parse(self.backend, source);
        self.emit_function_with_actions(
            name,
            [&self.input, &self.text],
            quote!(__rt::Result<#ty, __rt::Error>),
            quote!(#context #parse?; __rt::Ok(#value)),
        )
    }

    fn emit_other_functions(&self) -> TokenStream {
        let EntryPoint { grammar, index, input, context, source, token, .. } = self;
        let (generics, options) = (token_generics(grammar).declarations, &grammar.options);
        let tree = self.emit_body(match self.backend {
            Backend::Forest => {
                let forest = emit_forest_call(grammar, *index, source, false);
                quote!(#context __rt::general::only_tree(&#forest?))
            }
            _ => quote!(#context __rt::lr::tree(&__LR, #index, #source)),
        });
        // If the engine is misspelled, every function exists, so that no call adds an error.
        let recover =
            (options.engine.is_lr() || options.repair || options.engine_is_unknown).then(|| self.emit_recover());
        let document = options.lossless.then(|| {
            let state = options.state.as_ref().map(|ty| (state_name(grammar), ty));
            document(grammar, *index, state, &|body| self.emit_body(body))
        });
        let evaluate = options.lossless.then(|| self.emit_evaluate());
        let forest = (!options.engine.is_lr() || options.engine_is_unknown).then(|| self.emit_forest_and_value());
        let prefix = if has_prefix(grammar) { self.emit_prefix() } else { self.emit_rejected_prefix() };
        let has_queries =
            options.engine == EngineKind::Gll && !grammar.needs_text() || grammar.find_edge_index().is_some();
        let trace = options.explain.then(|| self.emit_trace());
        let queries = (has_queries || options.engine_is_unknown).then(|| self.emit_queries());
        quote! {
            /// Parses the whole input into a tree, and runs no action.
            ///
            /// # Errors
            ///
            /// If the input is not one sentence of the rule, or a limit is reached.
            #[inline]
            pub fn tree<#generics>(#input) -> __rt::Result<__rt::Tree<'input, #token>, __rt::Error> #tree

            #prefix #recover #document #evaluate #forest #queries #trace
        }
    }

    /// Returns the type of the runtime's `PrefixParser`, and an expression that creates it.
    fn emit_prefix_parser(&self) -> (TokenStream, TokenStream) {
        let EntryPoint { index, stops_by_itself, .. } = self;
        if self.backend == Backend::Forest {
            let strategy = emit_strategy_path(self.grammar);
            let ty = quote!(__rt::general::ChartPrefixParser<#strategy>);
            return (ty.clone(), quote!(<#ty>::new(&__GENERAL, #index)));
        }
        (quote!(__rt::lr::LrPrefixParser), quote!(__rt::lr::LrPrefixParser::new(&__LR, #index, #stops_by_itself)))
    }

    fn emit_stream(&self) -> TokenStream {
        let EntryPoint { grammar, ty, value, .. } = self;
        if !has_prefix(grammar) {
            return emit_rejected_stream();
        }
        let state = grammar.options.state.as_ref().map(|ty| (state_name(grammar), ty));
        let (parser_type, parser) = self.emit_prefix_parser();
        let direct_entry = (self.has_recognizer && self.stops_by_itself).then_some(self.index);
        emit_stream(grammar, StreamFragments { ty, value, state, parser_type, parser, direct_entry }, &|body| {
            self.emit_body(body)
        })
    }

    fn emit_prefix(&self) -> TokenStream {
        let EntryPoint { ty, input, context, source, value, .. } = self;
        let parse = if self.backend == Backend::Direct && self.stops_by_itself {
            let parse = self.emit_parse(Backend::Direct, &quote!(#source.first_sentence(&__end)));
            quote!({ let __end = __rt::Cell::new(0); #parse?; __end.get() })
        } else {
            let ((_, parser), run) = (self.emit_prefix_parser(), self.emit_batch_closure());
            quote!(__rt::parse_prefix(#parser, #source, #run)?)
        };
        let prefix = self.emit_function_with_actions(
            &ident("prefix"),
            [input, &self.text],
            quote!(__rt::Result<(#ty, __rt::usize), __rt::Error>),
            quote!(#context let __end = #parse; __rt::Ok((#value, __end))),
        );
        quote! {
            /// Parses the longest run of tokens from the start that is a sentence. Gives its value, and its last token's end.
            ///
            /// # Errors
            ///
            /// If no such run is a sentence, an action fails, or a limit is reached.
            #[inline]
            pub #prefix
        }
    }

    fn emit_rejected_prefix(&self) -> TokenStream {
        let ty = &self.ty;
        self.emit_rejected_function(
            "prefix",
            quote!(__rt::NoPrefix),
            quote!(__rt::Result<(#ty, __rt::usize), __rt::Error>),
        )
    }

    /// Emits the function `name` for a grammar that has none. No type implements `bound`, so a call gets the message of that
    /// trait.
    fn emit_rejected_function(&self, name: &str, bound: TokenStream, output: TokenStream) -> TokenStream {
        let (header, name) = (&self.grammar.header, ident(name));
        let generics = Generics::with_input(&header.generics, |_| true).declarations;
        let arguments = header.arguments.iter().map(|argument| &argument.ty);
        quote! {
            #[doc(hidden)]
            #[inline]
            pub fn #name<#generics>(_: impl #bound #(, _: #arguments)*) -> #output {
                __rt::panic_on_mismatch()
            }
        }
    }

    /// Emits an `Option` of the tables with the `@error` alternatives.
    fn emit_recovering_tables(&self) -> TokenStream {
        let has_own_tables = self.grammar.options.engine.is_lr() && self.grammar.has_error_alternatives();
        if has_own_tables { quote!(__rt::Some(&__LR_RECOVERING)) } else { quote!(__rt::None) }
    }

    fn emit_evaluate(&self) -> TokenStream {
        let EntryPoint { ty, value, .. } = self;
        let output = quote!((__rt::Option<#ty>, __rt::Vec<__rt::Error>));
        if !self.grammar.options.repair {
            return self.emit_rejected_function("evaluate", quote!(__rt::NoEvaluate), output);
        }
        let (document, rule) = (Ident::new("document", Span::mixed_site()), self.rule.0);
        let (recovering, run) = (self.emit_recovering_tables(), self.emit_batch_closure());
        let evaluate = self.emit_function_with_actions(
            &ident("evaluate"),
            [&quote!(#document: &'input __rt::Document<SyntaxKind>), &quote!(#document.text())],
            output,
            quote! {
                let (__has_value, __errors) = __rt::evaluate(#recovering, #rule, #document, #run);
                (__has_value.then(|| #value), __errors)
            },
        );
        quote! {
            /// Runs the actions on the tree of a document. Gives what `recover` gives for its text.
            #[inline]
            #[must_use]
            pub #evaluate
        }
    }

    fn emit_trace(&self) -> TokenStream {
        let EntryPoint { grammar, index, input, context, source, .. } = self;
        let generics = token_generics(grammar).declarations;
        let body = self.emit_body(match grammar.options.engine {
            EngineKind::Lcfrs => quote!(#context __rt::trace_lcfrs(&__LCFRS, &__NOTATION, #index, #source)),
            _ => quote!(#context __rt::trace_lr(&__LR, &__NOTATION, #index, #source)),
        });
        quote! {
            /// Describes the parse of the input: each token's candidates, and each shift, reduction and conflict. Runs no action.
            #[inline]
            #[must_use]
            pub fn trace<#generics>(#input) -> __rt::String #body
        }
    }

    fn emit_recover(&self) -> TokenStream {
        let EntryPoint { index, ty, input, context, source, value, .. } = self;
        let options = &self.grammar.options;
        let recovering = self.emit_recovering_tables();
        let (backend, means) = match options.repair {
            true => (quote!(__rt::repair), "by repairing them"),
            false => (quote!(__rt::lr::recover), "with the `@error` alternatives"),
        };
        let docs = format!("Parses on after errors, {means}. Gives the value, if one is left, and every error.");
        let run = self.emit_batch_closure();
        let recover = self.emit_function_with_actions(
            &ident("recover"),
            [input, &self.text],
            quote!((__rt::Option<#ty>, __rt::Vec<__rt::Error>)),
            quote! {
                #context
                let (__has_value, __errors) = #backend(&__LR, #recovering, #index, #source, #run);
                (__has_value.then(|| #value), __errors)
            },
        );
        quote! {
            #[doc = #docs]
            #[inline]
            #[must_use]
            pub #recover
        }
    }

    fn emit_forest_and_value(&self) -> TokenStream {
        let EntryPoint { grammar, index, ty, input, context, source, token, value, .. } = self;
        let generics = token_generics(grammar).declarations;
        let forest = emit_forest_call(grammar, *index, source, true);
        let forest = self.emit_body(quote!(#context #forest));
        let (tree, rule) = (Ident::new("tree", Span::mixed_site()), self.rule.0);
        let run = self.emit_batch_closure();
        let value = self.emit_function_with_actions(
            &ident("value"),
            [&quote!(#tree: &__rt::Tree<'input, #token>), &quote!(__rt::general::text_of(#tree))],
            quote!(__rt::Result<#ty, __rt::Error>),
            quote!(__rt::general::evaluate_tree(&__GRAMMAR, #rule, #tree, #run)?; __rt::Ok(#value)),
        );
        quote! {
            /// Parses the whole input into all its trees, and runs no action.
            ///
            /// # Errors
            ///
            /// If the input is no sentence of the rule, or a limit is reached.
            #[inline]
            pub fn forest<#generics>(#input) -> __rt::Result<__rt::Forest<'input, #token>, __rt::Error> #forest

            /// Runs the actions on one tree.
            ///
            /// # Errors
            ///
            /// If an action fails, or the tree nests too deeply.
            ///
            /// # Panics
            ///
            /// If the tree is of another rule or grammar, or of a path.
            #[inline]
            #[track_caller]
            pub #value
        }
    }

    fn emit_queries(&self) -> TokenStream {
        let (index, [graph, sources]) =
            (self.index, ["graph", "sources"].map(|name| Ident::new(name, Span::mixed_site())));
        let parameters = quote!(#graph: &'graph __rt::Graph, #sources: impl __rt::IntoIterator<Item = __rt::u32>);
        let reachable = self.emit_body(quote!(__rt::general::reachable(&__GENERAL, #index, #graph, #sources)));
        let index = self.emit_body(quote!(__rt::general::index(&__GENERAL, #index, #graph, #sources)));
        quote! {
            /// The pairs of a source and a vertex that are joined by a path whose labels form a sentence, sorted.
            ///
            /// # Errors
            ///
            /// If the `nodes` limit is reached.
            #[inline]
            pub fn reachable<'graph>(#parameters) -> __rt::Result<__rt::Vec<(__rt::u32, __rt::u32)>, __rt::Error> #reachable

            /// All paths from the sources whose labels form a sentence.
            ///
            /// # Errors
            ///
            /// If the `nodes` limit is reached.
            #[inline]
            pub fn index<'graph>(#parameters) -> __rt::Result<__rt::PathIndex<'graph>, __rt::Error> #index
        }
    }
}
