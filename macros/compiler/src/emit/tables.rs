//! Builds all tables of a grammar, and the statics that hold them.

use super::actions::Actions;
use super::direct::{self, ParserCode};
use super::reducers::ReducerCode;
use super::stack_code::StackCodeWriter;
use super::types::Types;
use crate::automata::{Automata, ParserAutomata, runs_lr_first};
use crate::base::Map;
use crate::diagnostic::Diagnostics;
use crate::grammar::{EngineKind, Grammar, has_cycle};
use crate::rust::byte_string;
use crate::tables::{
    Expectations, GrammarBytes, LexemeClasses, ScannerTables, build_driver_tables, general_tables, grammar_tables,
    lcfrs_tables, lexer_tables, lr_tables, trace_tables,
};
use proc_macro2::TokenStream;
use quote::quote;

/// The byte strings that the runtime loads.
pub struct EncodedTables {
    pub engine: EngineKind,
    pub grammar: GrammarBytes,
    pub lexer: Vec<u8>,
    pub scanners: Vec<u8>,
    /// Absent under `#[tokens]`, or if it would be too large.
    pub classifier: Option<Vec<u8>>,
    pub lr: Option<Vec<u8>>,
    /// The driver's tables for `lr`, unless they would be too large.
    pub driver: Option<Vec<u8>>,
    /// Whether `lr` can meet an ambiguity, for which `general` makes the error.
    pub has_conflicts: bool,
    pub general: Option<Vec<u8>>,
    pub lcfrs: Option<Vec<u8>>,
    /// LR tables that include the `@error` alternatives.
    pub recovering: Option<Vec<u8>>,
    /// Present under `#[explain]`, unless the grammar runs only on graphs.
    pub trace: Option<GrammarBytes>,
}

/// Returns the tables of a parser without direct code, or `None` if `diagnostics` has an error. The tables refer to the
/// reducers by number, so those are still generated.
pub fn build_tables_only(
    grammar: &Grammar,
    automata: &Automata,
    diagnostics: &mut Diagnostics,
) -> Option<EncodedTables> {
    let types = Types::new(grammar, diagnostics);
    let actions = Actions::new(&types, false, diagnostics);
    let writer = &mut StackCodeWriter::new(types, actions);
    diagnostics.errors.is_empty().then(|| build_parser(writer, automata, false).1)
}

/// Returns the reducers, with direct code if `is_direct`, and the tables that refer to them.
pub fn build_parser<'g>(
    writer: &mut StackCodeWriter<'g>,
    automata: &'g Automata,
    is_direct: bool,
) -> (ParserCode, EncodedTables) {
    let grammar = writer.types.grammar;
    let lr = automata.parser.lr();
    let reducer_code = ReducerCode::new(writer, lr.map(|automaton| &automaton.bnf));
    let reducers = &reducer_code.reducers;
    let scanners = &mut ScannerTables::new(&automata.dfa.alphabet, grammar.options.bytes);
    let (mut code, resume_at) = match lr.filter(|_| is_direct) {
        Some(automaton) => direct::compile(writer, automaton, &automata.dfa, reducers, scanners),
        None => (ParserCode::default(), Map::default()),
    };
    let has_text = grammar.options.tokens.is_none();
    let mut classes = has_text.then(|| LexemeClasses::new(grammar, &automata.dfa, scanners)).flatten();
    let classifier = classes.as_ref().map(LexemeClasses::build_classifier);
    // Only the GLR parser can end a cycle.
    let can_drive = has_text == classes.is_some() && (grammar.options.engine.is_lr() || !has_cycle(grammar));
    let driver = lr.filter(|_| can_drive).and_then(|it| build_driver_tables(grammar, it, reducers, classes.as_mut()));
    if has_text && !is_direct && lr.is_some() && runs_lr_first(grammar) {
        code.methods.extend(ReducerCode::emit_parse_function(grammar));
    }
    code.methods.extend(reducer_code.emit_functions(grammar));

    let expectations = &mut Expectations::new(grammar);
    let (mut recovering, mut general, mut lcfrs) = (None, None, None);
    match &automata.parser {
        ParserAutomata::Lr { recovering: None, .. } => {}
        ParserAutomata::Lr { recovering: Some(automaton), .. } => {
            recovering = Some(lr_tables(grammar, automaton, reducers, &Map::default(), expectations));
        }
        ParserAutomata::General { machine, .. } => general = Some(general_tables(grammar, machine, expectations)),
        ParserAutomata::Lcfrs(automaton) => lcfrs = Some(lcfrs_tables(grammar, automaton, expectations)),
    }
    let tables = EncodedTables {
        engine: grammar.options.engine,
        lr: lr.map(|automaton| lr_tables(grammar, automaton, reducers, &resume_at, expectations)),
        has_conflicts: general.is_some()
            && lr.is_some_and(|it| it.has_conflicts() || grammar.tokens.iter().any(|it| it.overlaps)),
        grammar: grammar_tables(grammar, &automata.dfa, reducers, expectations),
        lexer: lexer_tables(grammar, &automata.dfa),
        scanners: scanners.to_bytes(),
        classifier,
        driver,
        general,
        lcfrs,
        recovering,
        trace: (grammar.options.explain && (lr.is_some() || grammar.options.engine == EngineKind::Lcfrs))
            .then(|| trace_tables(grammar, lr)),
    };
    (code, tables)
}

fn emit_limits(grammar: &Grammar) -> TokenStream {
    let options = &grammar.options;
    let depth = options.depth.clone().unwrap_or_else(|| quote!(__rt::Limits::DEFAULT.depth));
    let nodes = options.nodes.clone().unwrap_or_else(|| quote!(__rt::Limits::DEFAULT.nodes));
    let height = options.height.as_ref().map_or(quote!(__rt::None), |height| quote!(__rt::Some(#height)));
    let item_bytes = options.item_bytes.clone().unwrap_or_else(|| quote!(__rt::Limits::DEFAULT.item_bytes));
    quote!(__rt::Limits { depth: #depth, nodes: #nodes, height: #height, item_bytes: #item_bytes })
}

pub fn emit_statics(grammar: &Grammar, tables: &EncodedTables) -> TokenStream {
    let [classifier, driver] = [&tables.classifier, &tables.driver]
        .map(|table| table.as_deref().map(byte_string).map_or(quote!(__rt::None), |data| quote!(__rt::Some(#data))));
    let (data, names) = (byte_string(&tables.grammar.bytes), &tables.grammar.names);
    let (lexer, scanners, limits) = (byte_string(&tables.lexer), byte_string(&tables.scanners), emit_limits(grammar));
    let [lr, recovering, general, lcfrs] =
        [&tables.lr, &tables.recovering, &tables.general, &tables.lcfrs].map(|it| it.iter().map(|it| byte_string(it)));
    let ambiguity_reporter = if tables.has_conflicts {
        quote!(__rt::Some(&|__entry, __input| __rt::general::ambiguity_error(&__GENERAL, __entry, __input)))
    } else {
        quote!(__rt::None)
    };
    let notation = tables.trace.as_ref().map(|GrammarBytes { bytes, names }| {
        let bytes = byte_string(bytes);
        quote!(static __NOTATION: __rt::Notation = __rt::Notation::load(#bytes, #names);)
    });
    let caches = quote!(
        static __CACHES: __rt::lr::GlrCaches = __rt::lr::create_glr_caches();
    );
    quote! {
        static __GRAMMAR: __rt::Grammar = __rt::Grammar::load(#data, #names, #lexer, #scanners, #classifier, #limits);
        #(static __LR: __rt::lr::Tables = { #caches __rt::lr::Tables::load(&__GRAMMAR, #lr, #driver, #ambiguity_reporter, &__CACHES) };)*
        #(static __LR_RECOVERING: __rt::lr::Tables = { #caches __rt::lr::Tables::load(&__GRAMMAR, #recovering, __rt::None, __rt::None, &__CACHES) };)*
        #(static __GENERAL: __rt::general::RsmTables = __rt::general::RsmTables::load(&__GRAMMAR, #general);)*
        #notation
        #(static __LCFRS: __rt::lcfrs::Tables = __rt::lcfrs::Tables::load(&__GRAMMAR, #lcfrs);)*
    }
}
