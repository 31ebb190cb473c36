//! Merges the files of an ANTLR grammar, with those that they name in `import` and `tokenVocab`.

use super::syntax::{AntlrFile, AntlrRule, Declaration, Element, is_token_name, list_elements, parser};
use crate::failure::Failure;
use crate::import::source_file::SourceFile;
use std::collections::{HashMap, HashSet};

pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

pub struct MergedGrammar {
    pub name: String,
    pub file_comments: Vec<String>,
    pub has_superclass: bool,
    /// The lexer modes, starting with the default one.
    pub modes: Vec<String>,
    /// The rules of each file, before those that it imports.
    pub rules: Vec<MergedRule>,
    indices: HashMap<String, usize>,
}

pub struct MergedRule {
    pub syntax: AntlrRule,
    pub comments: Vec<String>,
    pub mode: usize,
    pub ignores_case: bool,
}

impl MergedGrammar {
    pub fn find_rule(&self, name: &str) -> Option<&MergedRule> {
        self.indices.get(name).map(|&index| &self.rules[index])
    }
}

struct Loader<'a> {
    /// The files on the command line.
    files: &'a [SourceFile],
    loaded_names: HashSet<String>,
    /// For each reference to a rule, its name and the error for the case that no file defines it.
    undefined: Vec<(String, Failure)>,
    merged: MergedGrammar,
}

pub fn load_grammar(files: &[SourceFile]) -> Result<MergedGrammar, Failure> {
    let parsed = files.iter().map(parse_file).collect::<Result<Vec<_>, _>>()?;
    let dependencies: HashSet<&str> = parsed.iter().flat_map(list_dependencies).collect();
    let has_parser_rule = |file: &AntlrFile| list_rules(file).any(|rule| !rule.is_lexical());
    let mut order: Vec<usize> = (0..files.len()).collect();
    order.sort_by_key(|&index| (dependencies.contains(parsed[index].name.as_str()), !has_parser_rule(&parsed[index])));

    let name = &parsed[order[0]].name;
    let merged = MergedGrammar {
        name: name.strip_suffix("Parser").unwrap_or(name).to_owned(),
        file_comments: files[order[0]].list_leading_comments(),
        has_superclass: false,
        modes: vec![DEFAULT_MODE.to_owned()],
        rules: Vec::new(),
        indices: HashMap::new(),
    };
    let mut loader = Loader { files, loaded_names: HashSet::new(), undefined: Vec::new(), merged };
    for index in order {
        loader.merge_file(&files[index], &parsed[index], false)?;
    }
    if let Some((_, error)) = loader.undefined.iter().find(|(name, _)| loader.merged.find_rule(name).is_none()) {
        return Err(error.clone());
    }
    if loader.merged.rules.iter().all(|rule| rule.syntax.is_lexical()) {
        return Err(Failure::invalid(format!("the grammar `{name}` has no parser rule; pass its parser's file too")));
    }
    Ok(loader.merged)
}

impl Loader<'_> {
    fn merge_file(
        &mut self,
        file: &SourceFile,
        parsed: &AntlrFile,
        inherited_ignores_case: bool,
    ) -> Result<(), Failure> {
        if !self.loaded_names.insert(parsed.name.clone()) {
            return Ok(());
        }
        let read_ignores_case = |options: &[(String, String)], default| {
            options.iter().find(|(key, _)| key == "caseInsensitive").map_or(default, |(_, value)| value == "true")
        };
        let (merged, mut mode, mut ignores_case) = (&mut self.merged, 0, inherited_ignores_case);
        for declaration in &parsed.declarations {
            match declaration {
                Declaration::Options(options) => {
                    ignores_case = read_ignores_case(options, ignores_case);
                    merged.has_superclass |= options.iter().any(|(key, _)| key == "superClass");
                }
                Declaration::Mode(name) => {
                    mode = merged.modes.iter().position(|known| known == name).unwrap_or_else(|| {
                        merged.modes.push(name.clone());
                        merged.modes.len() - 1
                    });
                }
                Declaration::Rule(rule) if !merged.indices.contains_key(&rule.name) => {
                    merged.indices.insert(rule.name.clone(), merged.rules.len());
                    merged.rules.push(MergedRule {
                        syntax: rule.clone(),
                        comments: file.list_comments_before(rule.offset),
                        mode,
                        ignores_case: read_ignores_case(&rule.options, ignores_case),
                    });
                }
                _ => {}
            }
        }
        for dependency in list_dependencies(parsed) {
            let sibling;
            let dependency_file = match self.files.iter().find(|file| file.stem() == dependency) {
                Some(given) => given,
                None => {
                    sibling = SourceFile::read(&file.path.with_file_name(format!("{dependency}.g4")))?;
                    &sibling
                }
            };
            self.merge_file(dependency_file, &parse_file(dependency_file)?, ignores_case)?;
        }
        self.record_undefined_references(file, parsed);
        Ok(())
    }

    /// A parser rule may name a token that no rule defines, since code can produce it.
    fn record_undefined_references(&mut self, file: &SourceFile, parsed: &AntlrFile) {
        for rule in list_rules(parsed) {
            for element in rule.alternatives.iter().flat_map(|alternative| list_elements(&alternative.block)) {
                if let Element::Reference(name) = element
                    && (rule.is_lexical() && name != "EOF" || !is_token_name(name))
                    && self.merged.find_rule(name).is_none()
                {
                    let message = format!("the rule `{}` uses `{name}`, which is not defined", rule.name);
                    self.undefined.push((name.clone(), file.create_error(rule.offset..rule.offset, message)));
                }
            }
        }
    }
}

fn parse_file(file: &SourceFile) -> Result<AntlrFile, Failure> {
    parser::file(&file.text).map_err(|error| file.render_error(&error))
}

fn list_rules(file: &AntlrFile) -> impl Iterator<Item = &AntlrRule> {
    file.declarations.iter().filter_map(|it| if let Declaration::Rule(rule) = it { Some(rule) } else { None })
}

/// Lists the names of the grammars that `file` imports, or takes its tokens from.
fn list_dependencies(file: &AntlrFile) -> Vec<&str> {
    let mut names = Vec::new();
    for declaration in &file.declarations {
        match declaration {
            Declaration::Imports(imported) => names.extend(imported.iter().map(String::as_str)),
            Declaration::Options(options) => {
                names.extend(options.iter().filter(|(key, _)| key == "tokenVocab").map(|(_, name)| name.as_str()));
            }
            _ => {}
        }
    }
    names
}
