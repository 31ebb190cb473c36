//! Compiles a grammar at run time, and runs its tables on the runtime. No Rust code of the grammar runs.
//!
//! The tables are those that the macro embeds, and each method makes the runtime calls that the generated function of the
//! same name makes. This crate has no stable API.

use boxwood_compiler::automata::runs_lr_first;
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::emit::{EncodedTables, build_tables_only};
use boxwood_compiler::grammar::{EngineKind, Grammar};
use boxwood_compiler::{build_automata, syntax};
use boxwood_core::__private as rt;
use boxwood_core::{Error, Forest, Graph, PathIndex, Tree};
use proc_macro2::TokenStream;
use rt::general::{Gll, TopDown};

/// The callback that receives the reducer calls of `recover`.
pub type BatchCallback<'a> = &'a mut dyn FnMut(&mut rt::Batch<()>) -> Result<(), rt::Failure>;

/// Compiles the input of `grammar!`, whose includes must be expanded. Returns `None` if `diagnostics` has an error.
pub fn compile(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<(Grammar, EncodedTables)> {
    let (grammar, automata) = build_automata(&syntax::parse(input, diagnostics)?, diagnostics);
    let tables = build_tables_only(&grammar, &automata?, diagnostics)?;
    Some((grammar, tables))
}

/// The loaded tables of a grammar, with one entry point. The runtime needs them to be `'static`, so they are never freed.
#[derive(Clone, Copy)]
pub struct DynamicParser {
    /// The index of the entry point among the `pub` rules.
    pub entry: u32,
    pub encoded: &'static EncodedTables,
    pub grammar: &'static rt::Grammar,
    pub lr: Option<&'static rt::lr::Tables>,
    /// LR tables that include the `@error` alternatives.
    pub recovering: Option<&'static rt::lr::Tables>,
    pub general: Option<&'static rt::general::RsmTables>,
    pub lcfrs: Option<&'static rt::lcfrs::Tables>,
    /// Whether `tree` runs on `lr`.
    runs_lr: bool,
    has_repair: bool,
    has_indentation: bool,
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

impl DynamicParser {
    /// Loads the result of [`compile`], with the first entry point. `limits` replaces the grammar's `#[limits]`, whose
    /// values are Rust expressions.
    pub fn load(resolved: &Grammar, encoded: EncodedTables, limits: rt::Limits) -> DynamicParser {
        let encoded @ EncodedTables { grammar, lexer, scanners, classifier, .. } = leak(encoded);
        let grammar =
            leak(rt::Grammar::load(&grammar.bytes, &grammar.names, lexer, scanners, classifier.as_deref(), limits));
        let load_recovering =
            |bytes| rt::lr::Tables::load(grammar, bytes, None, None, leak(rt::lr::create_glr_caches()));
        let parser = DynamicParser {
            entry: 0,
            encoded,
            grammar,
            lr: None,
            recovering: encoded.recovering.as_deref().map(|bytes| leak(load_recovering(bytes))),
            general: encoded.general.as_ref().map(|bytes| leak(rt::general::RsmTables::load(grammar, bytes))),
            lcfrs: encoded.lcfrs.as_ref().map(|bytes| leak(rt::lcfrs::Tables::load(grammar, bytes))),
            runs_lr: runs_lr_first(resolved),
            has_repair: resolved.options.repair,
            has_indentation: resolved.options.indentation.is_some(),
        };
        parser.with_driver(encoded.driver.as_deref())
    }

    /// Returns this parser with new LR tables. With no `driver`, the LR interpreter takes every token.
    pub fn with_driver(self, driver: Option<&'static [u8]>) -> DynamicParser {
        let reporter =
            self.general.filter(|_| self.encoded.has_conflicts).map(|general| -> rt::lr::AmbiguityReporter {
                Box::leak(Box::new(move |entry, input: rt::Replay| rt::general::ambiguity_error(general, entry, input)))
            });
        let load =
            |bytes| rt::lr::Tables::load(self.grammar, bytes, driver, reporter, leak(rt::lr::create_glr_caches()));
        DynamicParser { lr: self.encoded.lr.as_deref().map(|bytes| leak(load(bytes))), ..self }
    }

    /// Calls `parse` with the input for `content`. The grammar must have no Rust hooks.
    pub fn with_input<'input, T>(
        &self,
        content: impl Into<rt::Content<'input>>,
        parse: impl FnOnce(rt::Text<'input, '_>) -> T,
    ) -> T {
        let levels = rt::Context::<rt::Indented<()>>::new(rt::IndentedState::new(()));
        parse(rt::Text::new(self.grammar, content, if self.has_indentation { &levels } else { &() }))
    }

    /// Returns the LR tables if the plain function runs on them.
    fn get_primary_lr(&self) -> Option<&'static rt::lr::Tables> {
        self.lr.filter(|_| self.runs_lr)
    }

    fn get_general(&self) -> &'static rt::general::RsmTables {
        self.general.expect("the grammar has a general engine")
    }

    pub fn tree<'input>(&self, input: rt::Text<'input, '_>) -> Result<Tree<'input>, Error> {
        match self.get_primary_lr() {
            Some(lr) => rt::lr::tree(lr, self.entry, input),
            None => self.tree_from_forest(input),
        }
    }

    /// Returns the error of [`tree`](Self::tree), and on LR tables builds no tree.
    pub fn recognize(&self, mut input: rt::Text) -> Result<(), Error> {
        match self.get_primary_lr() {
            Some(lr) => rt::lr::recognize(lr, self.entry, &mut input),
            None => self.tree_from_forest(input).map(drop),
        }
    }

    /// Returns the result of [`tree`](Self::tree) without using LR tables. Panics under an LR engine.
    pub fn tree_from_forest<'input>(&self, input: rt::Text<'input, '_>) -> Result<Tree<'input>, Error> {
        rt::general::only_tree(&match self.encoded.engine {
            EngineKind::Lcfrs => self.forest(input),
            EngineKind::TopDown => rt::general::pruned_forest::<TopDown, _>(self.get_general(), self.entry, input),
            _ => rt::general::pruned_forest::<Gll, _>(self.get_general(), self.entry, input),
        }?)
    }

    /// Panics under an LR engine.
    pub fn forest<'input>(&self, input: rt::Text<'input, '_>) -> Result<Forest<'input>, Error> {
        match (self.lcfrs, self.encoded.engine) {
            (Some(lcfrs), _) => rt::lcfrs::forest(lcfrs, self.entry, input),
            (_, EngineKind::TopDown) => rt::general::forest::<TopDown, _>(self.get_general(), self.entry, input),
            _ => rt::general::forest::<Gll, _>(self.get_general(), self.entry, input),
        }
    }

    /// Returns whether the input has a value, and its errors. Panics unless the grammar has an LR engine or `#[repair]`.
    pub fn recover(&self, input: rt::Text, run_batch: BatchCallback) -> (bool, Vec<Error>) {
        let lr = self.lr.expect("the grammar has an LR engine or `#[repair]`");
        match self.has_repair {
            true => rt::repair(lr, self.recovering, self.entry, input, run_batch),
            false => rt::lr::recover(lr, self.recovering, self.entry, input, run_batch),
        }
    }

    /// Panics unless the grammar has `#[explain]`.
    pub fn trace(&self, input: rt::Text) -> String {
        let encoded = self.encoded.trace.as_ref().expect("the grammar has `#[explain]`");
        let notation = &rt::Notation::load(&encoded.bytes, &encoded.names);
        match self.lcfrs {
            Some(lcfrs) => rt::trace_lcfrs(lcfrs, notation, self.entry, input),
            None => rt::trace_lr(self.lr.expect("`#[explain]` adds LR tables"), notation, self.entry, input),
        }
    }

    /// Panics unless the grammar has a general engine, as does [`index`](Self::index).
    pub fn reachable(&self, graph: &Graph, sources: &[u32]) -> Result<Vec<(u32, u32)>, Error> {
        rt::general::reachable(self.get_general(), self.entry, graph, sources.iter().copied())
    }

    pub fn index<'graph>(&self, graph: &'graph Graph, sources: &[u32]) -> Result<PathIndex<'graph>, Error> {
        rt::general::index(self.get_general(), self.entry, graph, sources.iter().copied())
    }
}
