//! Emits the reducers: one function of value-stack code for each token and production that has any. All backends but
//! direct code reach the actions through them.

use super::arguments::{emit_slots, parameters};
use super::stack_code::StackCodeWriter;
use super::statements::Value;
use super::types::Ty;
use crate::base::{BitSet, IndexVec, Map};
use crate::grammar::{Grammar, TokenId};
use crate::lr::{Bnf, ProductionId, Role};
use crate::rust::lex_code;
use crate::tables::Reducers;
use boxwood_tables::grammar::ReducerId;
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

pub struct ReducerCode {
    /// The body of each reducer.
    bodies: Vec<String>,
    pub reducers: Reducers,
}

/// Interns the bodies of reducers, so that equal code is emitted once.
#[derive(Default)]
struct Bodies {
    all: Vec<String>,
    known: Map<String, ReducerId>,
}

impl Bodies {
    /// Returns the reducer for the code that `write` produces, or `None` if that is empty.
    fn add(&mut self, writer: &mut StackCodeWriter, write: &dyn Fn(&mut StackCodeWriter)) -> Option<ReducerId> {
        writer.start_function();
        write(writer);
        writer.flush(0);
        let code = writer.take_code();
        if code.is_empty() {
            return None;
        }
        let text = if code.uses_span() { "let (__text, __origin) = (self.text, self.origin);" } else { "" };
        let body = format!("{{ {text} {code} __rt::Ok(()) }}");
        let reducer = self.known.entry(body).or_insert_with_key(|body| {
            self.all.push(body.clone());
            ReducerId(self.all.len() as u32 - 1)
        });
        Some(*reducer)
    }
}

/// Returns the productions that fix one path through EBNF, and so have reducers of their own.
fn find_expansions(grammar: &Grammar, bnf: &Bnf) -> Vec<ProductionId> {
    let is_expansion = |&id: &ProductionId| match &bnf.productions[id].role {
        Role::Whole { alternative, .. } => !grammar.alternatives[*alternative].is_plain(),
        role => matches!(role, Role::Element { .. }),
    };
    bnf.productions.ids().filter(is_expansion).collect()
}

impl ReducerCode {
    /// `bnf` is present if the grammar has LR tables.
    pub fn new(writer: &mut StackCodeWriter, bnf: Option<&Bnf>) -> ReducerCode {
        let (grammar, mut bodies) = (writer.types.grammar, Bodies::default());
        let mut tokens = IndexVec::filled(None, grammar.tokens.len());
        for token in grammar.tokens.ids().filter(|&token| token != TokenId::ERROR) {
            tokens[token] = bodies.add(writer, &|writer| writer.write_token(token, Value::BatchToken));
        }
        // The reducers so far are those that take a token of the input, which `@error` does not.
        let first_of_rules = ReducerId(bodies.all.len() as u32);
        bodies.known = Map::default();
        tokens[TokenId::ERROR] = bodies.add(writer, &|writer| writer.write_token(TokenId::ERROR, Value::BatchToken));

        let mut productions = IndexVec::filled(None, bnf.map_or(0, |bnf| bnf.productions.len()));
        let mut replaced = BitSet::empty(grammar.alternatives.len());
        if let Some(bnf) = bnf {
            for id in find_expansions(grammar, bnf) {
                productions[id] = bodies.add(writer, &|writer| writer.write_production(bnf, id));
                // A forest's trees know nothing of expansions, so a general engine needs the whole alternative too.
                if let Some(alternative) =
                    bnf.productions[id].role.alternative().filter(|_| grammar.options.engine.is_lr())
                {
                    replaced.insert(alternative);
                }
            }
        }

        let mut alternatives = IndexVec::filled(None, grammar.alternatives.len());
        let mut shaped = BitSet::empty(grammar.alternatives.len());
        for (id, alternative) in grammar.alternatives.enumerate().filter(|(id, _)| !replaced.contains(*id)) {
            alternatives[id] = bodies.add(writer, &|writer| writer.write_alternative(id));
            if alternatives[id].is_some() && writer.needs_branch_trace(alternative) {
                shaped.insert(id);
            }
        }
        ReducerCode {
            bodies: bodies.all,
            reducers: Reducers { tokens, first_of_rules, alternatives, shaped, productions },
        }
    }

    /// Emits the function that runs the driver with these reducers. All entry points share it.
    pub fn emit_parse_function(grammar: &Grammar) -> TokenStream {
        let (parameters, slots) = (parameters(grammar), emit_slots(grammar));
        let has_skip_actions = grammar.tokens.iter().any(|token| token.skip_action.is_some());
        quote! {
            fn __parse(&mut self, __entry: __rt::u32, __input: __rt::Text #parameters) -> __rt::Result<(), __rt::Error> {
                __rt::lr::parse_text::<#has_skip_actions>(&__LR, __entry, __input, |__reducer, __start, __end, __batch| {
                    self.__call(__reducer, __start, __end, __batch #slots)
                })
            }
        }
    }

    /// Emits a function for each reducer, `__call` to run one by its index, and `__run` to run a batch. In one large
    /// `match`, rustc would treat every arm as cold and inline nothing.
    pub fn emit_functions(&self, grammar: &Grammar) -> TokenStream {
        let (parameters, slots) = (parameters(grammar), emit_slots(grammar));
        let token = grammar.options.tokens.as_ref().map_or_else(Ty::unit, Ty::written);
        let batch = quote!(__batch: &mut __rt::Batch<'_, #token> #parameters);
        let inputs = quote!(__start: __rt::usize, __end: __rt::usize, #batch);
        let signature = quote!((&mut self, #inputs) -> __rt::ActionResult);
        let (mut functions, mut table) = (TokenStream::new(), String::new());
        for (id, body) in self.bodies.iter().enumerate() {
            functions.extend(lex_code(&format!("fn __r{id}")));
            functions.extend(signature.clone());
            functions.extend(lex_code(body));
            _ = write!(table, "Self::__r{id},");
        }
        let table = lex_code(&table);
        quote! {
            #functions

            #[inline(always)]
            fn __call(&mut self, __reducer: __rt::usize, #inputs) -> __rt::ActionResult {
                let __reducers: &[fn(&mut Self, #inputs) -> __rt::ActionResult] = &[#table];
                __reducers[__reducer](self, __start, __end, __batch #slots)
            }

            fn __run(&mut self, #batch) -> __rt::ActionResult {
                while let __rt::Some((__reducer, __start, __end)) = __batch.reducer() {
                    self.__call(__reducer, __start, __end, __batch #slots)?;
                }
                __rt::Ok(())
            }
        }
    }
}
