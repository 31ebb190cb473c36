//! Imports a yacc or Bison grammar. Each rule keeps its alternatives, so the reductions are yacc's.

mod conflicts;
mod syntax;
mod terminals;

use super::code::dedent;
use super::end_of_input;
use super::model::{Body, Notes, OutputAlternative, OutputGrammar, OutputRule};
use super::names::{Names, get_module_name};
use super::source_file::SourceFile;
use crate::failure::Failure;
use boxwood_compiler::grammar::EngineKind;
use std::collections::HashMap;
use syntax::{Component, Word, YaccFile};
use terminals::{Terminals, get_associativity};

struct YaccConverter<'a> {
    file: &'a SourceFile,
    names: Names,
    terminals: Terminals,
    /// The index in `output.rules` of each nonterminal.
    indices: HashMap<&'a str, usize>,
    output: OutputGrammar,
    /// The argument of each `%prec`, after the indices of its rule and its alternative.
    explicit_levels: Vec<(usize, usize, &'a Word)>,
    has_action: bool,
}

pub fn import(file: &SourceFile) -> Result<OutputGrammar, Failure> {
    let source = syntax::parser::file(&file.text).map_err(|error| file.render_error(&error))?;
    let (header, file_comments) = (get_module_name(&file.stem()), file.list_leading_comments());
    let mut converter = YaccConverter {
        file,
        names: Names::default(),
        terminals: Terminals::new(&source),
        indices: HashMap::new(),
        output: OutputGrammar { header, file_comments, ..OutputGrammar::default() },
        explicit_levels: Vec::new(),
        has_action: false,
    };
    converter.convert_rules(&source)?;
    converter.convert_precedence(&source);
    let YaccConverter { mut names, terminals, mut output, has_action, .. } = converter;
    terminals.declare_tokens(&mut output);
    if has_action {
        output.notes.add_todo("The actions are not Rust, so they are comments. Port them, and give the rules types.");
    }
    let has_directive = |name: &str| source.directives.iter().any(|directive| directive.name == name);
    if has_directive("no-default-prec") {
        output.notes.add_todo("Despite `%no-default-prec`, an alternative has the level of its last token.");
    }
    end_of_input::translate(&mut output, &mut names, false);
    let engine = if has_directive("glr-parser") { EngineKind::Gll } else { find_lr_type(&source) };
    // As with lex, `..` is never two `.`.
    output.attributes.extend([format!("engine({})", engine.name()), "longest_match".to_owned()]);
    if engine != EngineKind::Gll {
        conflicts::resolve_default_conflicts(&mut output, engine, &mut names);
    }
    Ok(output)
}

/// Returns the engine for `%define lr.type`.
fn find_lr_type(source: &YaccFile) -> EngineKind {
    let value = source.directives.iter().find_map(|directive| match &directive.arguments[..] {
        [Word::Name(key), Word::Name(value) | Word::String(value)] if key == "lr.type" => Some(value.as_str()),
        _ => None,
    });
    match value {
        Some("ielr") => EngineKind::Lr,
        Some("canonical-lr") => EngineKind::Lr1,
        _ => EngineKind::Lalr,
    }
}

impl<'a> YaccConverter<'a> {
    fn convert_rules(&mut self, source: &'a YaccFile) -> Result<(), Failure> {
        for rule in &source.rules {
            self.indices.entry(&rule.name).or_insert_with(|| {
                let notes = Notes::from_comments(self.file.list_comments_before(rule.offset));
                self.output.rules.push(OutputRule {
                    notes,
                    name: self.names.get_rule_name(&rule.name),
                    ..<_>::default()
                });
                self.output.rules.len() - 1
            });
        }
        for rule in &source.rules {
            let index = self.indices[rule.name.as_str()];
            let max_rank = rule.alternatives.iter().filter_map(|it| find_dynamic_precedence(it)).max();
            for components in &rule.alternatives {
                let mut alternative = self.convert_alternative(index, components)?;
                if let Some(rank) = find_dynamic_precedence(components) {
                    alternative.attributes.push(if Some(rank) == max_rank { "prefer" } else { "avoid" }.to_owned());
                    alternative
                        .notes
                        .add_todo(format!("`%dprec {rank}` is approximated, since there are only three ranks."));
                }
                self.output.rules[index].alternatives.push(alternative);
            }
        }
        let starts = source.directives.iter().filter(|directive| directive.name == "start");
        let mut start_words = starts.flat_map(|directive| &directive.arguments).peekable();
        self.output.rules[0].is_public = start_words.peek().is_none();
        for word in start_words {
            let index = if let Word::Name(name) = word { self.indices.get(name.as_str()) } else { None };
            let index = index.ok_or_else(|| Failure::invalid("`%start` names a symbol that has no rule"))?;
            self.output.rules[*index].is_public = true;
        }
        Ok(())
    }

    fn convert_alternative(
        &mut self,
        rule_index: usize,
        components: &'a [Component],
    ) -> Result<OutputAlternative, Failure> {
        let rule_name = self.output.rules[rule_index].name.clone();
        let last_word = components.iter().rposition(|component| matches!(component, Component::Word(..)));
        let (mut alternative, mut items) = (OutputAlternative::new(Body::EMPTY), Vec::new());
        for (index, component) in components.iter().enumerate() {
            match component {
                Component::Word(Word::Code(code), _) if Some(index) == last_word => {
                    self.keep_action(code, &mut alternative)
                }
                // An action in the middle is an empty rule, as in yacc.
                Component::Word(Word::Code(code), _) => {
                    let mut rule = OutputRule::new(self.names.create_name(&format!("{rule_name}_action")), Body::EMPTY);
                    self.keep_action(code, &mut rule.alternatives[0]);
                    items.push(Body::from_name(&rule.name));
                    self.output.rules.push(rule);
                }
                Component::Word(Word::Name(name), _) if let Some(&index) = self.indices.get(name.as_str()) => {
                    items.push(Body::from_name(&self.output.rules[index].name));
                }
                Component::Word(word, span) => {
                    let create_error =
                        || self.file.create_error(span.clone(), "this symbol is not a token, and has no rule".into());
                    items.push(Body::Leaf(self.terminals.get_token(word, &mut self.names).ok_or_else(create_error)?));
                }
                Component::Directive(directive) => match directive.name.as_str() {
                    "prec" => {
                        let alternative_index = self.output.rules[rule_index].alternatives.len();
                        self.explicit_levels.push((rule_index, alternative_index, &directive.arguments[0]));
                    }
                    "?" => alternative.notes.add_todo(format!("`{rule_name}` assumes that its predicate holds.")),
                    "merge" => alternative
                        .notes
                        .add_todo(format!("`{rule_name}` has no `%merge`. Use `forest` for its ambiguities.")),
                    _ => {}
                },
            }
        }
        alternative.body = Body::sequence(items);
        Ok(alternative)
    }

    /// Keeps the `code` of an action as a comment of `alternative`.
    fn keep_action(&mut self, code: &str, alternative: &mut OutputAlternative) {
        let code = dedent(code);
        self.has_action |= !code.is_empty();
        alternative.caption = (!code.is_empty()).then_some(code);
    }

    fn convert_precedence(&mut self, source: &YaccFile) {
        for directive in &source.directives {
            if let Some(associativity) = get_associativity(&directive.name) {
                let symbols =
                    directive.arguments.iter().filter_map(|it| self.terminals.get_level_symbol(it, &mut self.names));
                self.output.levels.push((associativity, symbols.collect()));
            }
        }
        for &(rule_index, alternative_index, word) in &self.explicit_levels {
            let symbol = self.terminals.get_level_symbol(word, &mut self.names);
            let alternative = &mut self.output.rules[rule_index].alternatives[alternative_index];
            match symbol.filter(|symbol| self.output.levels.iter().any(|(_, symbols)| symbols.contains(symbol))) {
                Some(symbol) => alternative.attributes.push(format!("prec({symbol})")),
                None => alternative.notes.add_todo("This `%prec` names no level, so the last token gives the level."),
            }
        }
    }
}

/// Returns the argument of the `%dprec` among `components`.
fn find_dynamic_precedence(components: &[Component]) -> Option<u64> {
    components.iter().find_map(|component| match component {
        Component::Directive(it) if let ("dprec", [Word::Number(rank)]) = (it.name.as_str(), &it.arguments[..]) => {
            Some(*rank)
        }
        _ => None,
    })
}
