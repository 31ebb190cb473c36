//! The module tree of a crate, as far as it concerns grammars: its `grammar!` calls, and the resolution of a path to a
//! `rules!` call through `mod` and `use` items. No macro is expanded.

use super::conditions::Configuration;
use super::files::SourceFiles;
use crate::failure::Failure;
use boxwood_compiler::syntax::{Attribute, SyntaxCursor, parse_header, unraw};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use syn::UseTree;

/// A call of `grammar!` or `rules!`.
#[derive(Clone)]
pub struct MacroCall {
    /// The index of the module that contains the call.
    pub module: usize,
    pub input: Group,
}

impl MacroCall {
    /// Returns the name of a grammar's module, or `None` if its header is malformed.
    pub fn get_grammar_name(&self) -> Option<String> {
        parse_header(&mut SyntaxCursor::inside(&self.input)).ok().map(|header| unraw(&header.name))
    }

    /// Returns a string that identifies the call by its position in the source.
    pub fn get_id(&self) -> String {
        format!("{} {}", self.input.span().file(), self.input.span().byte_range().start)
    }
}

enum Definition {
    Module(usize),
    /// A `mod` item whose file cannot be read or tokenized.
    UnreadableModule(Failure),
    Part(MacroCall),
    /// A `use` item, with its path.
    Import(Vec<String>),
}

struct Binding {
    /// `*` for a glob import.
    name: String,
    /// The conditions of the item's `cfg` attributes.
    conditions: Vec<TokenStream>,
    definition: Definition,
}

struct Module {
    parent: usize,
    bindings: Vec<Binding>,
}

/// The directories that the `mod` items of one module are relative to.
struct Directories {
    /// For an item with `#[path]`.
    explicit: PathBuf,
    implicit: PathBuf,
}

pub struct ModuleTree<'a> {
    files: &'a mut SourceFiles,
    /// Index 0 is the crate root. The items in a function body count as items of its module.
    modules: Vec<Module>,
    /// The files that have been scanned. `None` if only the root file is to be scanned.
    scanned_files: Option<HashSet<PathBuf>>,
    pub grammars: Vec<MacroCall>,
}

impl<'a> ModuleTree<'a> {
    /// Scans the file `root`, and if `is_recursive` the files of its modules.
    pub fn scan(files: &'a mut SourceFiles, root: &Path, is_recursive: bool) -> Result<Self, Failure> {
        let (modules, scanned_files) =
            (vec![Module { parent: 0, bindings: Vec::new() }], is_recursive.then(HashSet::new));
        let mut tree = ModuleTree { files, modules, scanned_files, grammars: Vec::new() };
        tree.scan_file(0, root, true)?;
        Ok(tree)
    }

    /// `owns_directory` is true for a file whose modules are beside it, as for `mod.rs`.
    fn scan_file(&mut self, module: usize, path: &Path, owns_directory: bool) -> Result<(), Failure> {
        let tokens = self.files.tokenize(path)?;
        let canonical_path = path.canonicalize().unwrap_or_default();
        if self.scanned_files.as_mut().is_none_or(|scanned| scanned.insert(canonical_path)) {
            let explicit = path.parent().unwrap_or(path).to_owned();
            let implicit = if owns_directory { explicit.clone() } else { path.with_extension("") };
            self.scan_items(module, tokens, &Directories { explicit, implicit });
        }
        Ok(())
    }

    fn scan_items(&mut self, module: usize, tokens: TokenStream, directories: &Directories) {
        let cursor = &mut SyntaxCursor::new(tokens);
        while !cursor.is_at_end() {
            let start = cursor.index;
            let attributes = cursor.parse_attributes().unwrap_or_default();
            cursor.parse_visibility();
            let conditions = attributes.iter().filter(|attribute| attribute.name == "cfg");
            let conditions = Vec::from_iter(conditions.filter_map(|it| it.arguments.as_ref().map(Group::stream)));
            for (name, definition) in self.scan_item(module, cursor, &attributes, directories) {
                self.modules[module].bindings.push(Binding { name, conditions: conditions.clone(), definition });
            }
            cursor.index = cursor.index.max(start + 1);
        }
    }

    /// Scans the item or the token at `cursor`, and returns the names that it defines.
    fn scan_item(
        &mut self,
        module: usize,
        cursor: &mut SyntaxCursor,
        attributes: &[Attribute],
        directories: &Directories,
    ) -> Vec<(String, Definition)> {
        let mut definitions = Vec::new();
        if cursor.eat_keyword("mod").is_some() {
            if let Ok(name) = cursor.expect_ident("a name") {
                let body = cursor.eat_group(Delimiter::Brace);
                definitions.push((unraw(&name), self.scan_module(module, &name, body, attributes, directories)));
            }
        } else if cursor.at_keyword("use") && !cursor.at_punct(1, "<") {
            cursor.index += 1;
            if let Ok(tree) = syn::parse2(cursor.take_until(";")) {
                collect_imports(&tree, Vec::new(), &mut definitions);
            }
        } else if cursor.at_keyword("macro_rules") && cursor.at_punct(1, "!") && cursor.peek(3).is_some() {
            cursor.index += 4;
        } else {
            while cursor.at_ident(0) && cursor.at_punct(1, "::") {
                cursor.index += 3;
            }
            match (cursor.next_unit(), cursor.peek(1).filter(|_| cursor.at_punct(0, "!")).cloned()) {
                (Some(TokenTree::Ident(name)), Some(TokenTree::Group(input))) if name == "grammar" => {
                    cursor.index += 2;
                    self.grammars.push(MacroCall { module, input });
                }
                (Some(TokenTree::Ident(name)), Some(TokenTree::Group(input))) if name == "rules" => {
                    cursor.index += 2;
                    if let Some(name) = find_part_name(&input) {
                        definitions.push((name, Definition::Part(MacroCall { module, input })));
                    }
                }
                (Some(TokenTree::Group(group)), _) => self.scan_items(module, group.stream(), directories),
                _ => {}
            }
        }
        definitions
    }

    /// Scans `mod name { body }`, or with no `body` the file of `mod name;`.
    fn scan_module(
        &mut self,
        parent: usize,
        name: &Ident,
        body: Option<Group>,
        attributes: &[Attribute],
        directories: &Directories,
    ) -> Definition {
        let module = self.modules.len();
        self.modules.push(Module { parent, bindings: Vec::new() });
        let explicit_path = attributes.iter().find_map(parse_path_attribute).map(|it| directories.explicit.join(it));
        let directory = directories.implicit.join(unraw(name));
        let result = match (body, explicit_path) {
            (Some(body), explicit_path) => {
                let explicit = explicit_path.unwrap_or(directory);
                self.scan_items(module, body.stream(), &Directories { implicit: explicit.clone(), explicit });
                Ok(())
            }
            _ if self.scanned_files.is_none() => Ok(()),
            (None, Some(path)) => self.scan_file(module, &path, true),
            _ if directory.join("mod.rs").is_file() => self.scan_file(module, &directory.join("mod.rs"), true),
            _ => self.scan_file(module, &directory.with_extension("rs"), false),
        };
        result.map_or_else(Definition::UnreadableModule, |()| Definition::Module(module))
    }

    /// Returns the part that `path` names in `module`, or `None` if this crate defines none.
    pub fn resolve_part(
        &self,
        module: usize,
        path: &[String],
        configuration: &Configuration,
    ) -> Result<Option<&MacroCall>, Failure> {
        let mut resolver = PathResolver { modules: &self.modules, configuration, active_lookups: HashSet::new() };
        Ok(resolver.resolve_path(module, path, Namespace::Macro)?.and_then(|target| match target {
            Target::Part(part) => Some(part),
            Target::Module(_) => None,
        }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Module,
    Macro,
}

enum Target<'t> {
    Module(usize),
    Part(&'t MacroCall),
}

struct PathResolver<'t, 'c> {
    modules: &'t [Module],
    configuration: &'c Configuration,
    /// The calls of `resolve_name` that are in progress, since imports can form a cycle.
    active_lookups: HashSet<(usize, String, Namespace)>,
}

impl<'t> PathResolver<'t, '_> {
    fn resolve_path(&mut self, module: usize, path: &[String], namespace: Namespace) -> Resolution<'t> {
        let Some((name, qualifier)) = path.split_last() else { return Ok(Some(Target::Module(module))) };
        let Some(Target::Module(module)) = self.resolve_path(module, qualifier, Namespace::Module)? else {
            return Ok(None);
        };
        Ok(Some(Target::Module(match name.as_str() {
            "crate" => 0,
            "self" => module,
            "super" => self.modules[module].parent,
            _ => {
                let lookup = (module, name.clone(), namespace);
                if !self.active_lookups.insert(lookup.clone()) {
                    return Ok(None);
                }
                let resolution = self.resolve_name(module, name, namespace);
                self.active_lookups.remove(&lookup);
                return resolution;
            }
        })))
    }

    fn resolve_name(&mut self, module: usize, name: &str, namespace: Namespace) -> Resolution<'t> {
        let bindings = &self.modules[module].bindings;
        let find_bindings = |name| bindings.iter().filter(move |binding| binding.name == name);
        for binding in find_bindings(name).chain(find_bindings("*")) {
            let target = match (&binding.definition, namespace) {
                (Definition::Module(module), Namespace::Module) => Ok(Some(Target::Module(*module))),
                (Definition::UnreadableModule(failure), Namespace::Module) => Err(failure.clone()),
                (Definition::Part(part), Namespace::Macro) => Ok(Some(Target::Part(part))),
                (Definition::Import(path), _) if binding.name == "*" => {
                    self.resolve_path(module, &[path, &[name.to_owned()][..]].concat(), namespace)
                }
                (Definition::Import(path), _) => self.resolve_path(module, path, namespace),
                _ => Ok(None),
            };
            let is_enabled = || binding.conditions.iter().all(|it| self.configuration.evaluate_condition(it));
            if !matches!(target, Ok(None)) && is_enabled() {
                return target;
            }
        }
        Ok(None)
    }
}

type Resolution<'t> = Result<Option<Target<'t>>, Failure>;

/// Returns the name in the header of a part. The rest of the header is checked where the part is included.
fn find_part_name(input: &Group) -> Option<String> {
    let cursor = &mut SyntaxCursor::inside(input);
    cursor.parse_attributes().ok()?;
    cursor.parse_visibility();
    cursor.eat_keyword("mod");
    cursor.expect_ident("a name").ok().map(|name| unraw(&name))
}

/// Returns the value of `#[path = "…"]`.
fn parse_path_attribute(attribute: &Attribute) -> Option<String> {
    let Some(TokenTree::Group(brackets)) = attribute.tokens.clone().into_iter().last() else { return None };
    let literal = brackets.stream().into_iter().last().filter(|_| attribute.name == "path")?;
    syn::parse2::<syn::LitStr>(literal.into()).ok().map(|literal| literal.value())
}

/// Appends the names that `use prefix::tree;` imports.
fn collect_imports(tree: &UseTree, mut prefix: Vec<String>, definitions: &mut Vec<(String, Definition)>) {
    let (name, alias) = match tree {
        UseTree::Path(path) => {
            prefix.push(unraw(&path.ident));
            return collect_imports(&path.tree, prefix, definitions);
        }
        UseTree::Group(group) => {
            return group.items.iter().for_each(|tree| collect_imports(tree, prefix.clone(), definitions));
        }
        UseTree::Glob(_) => return definitions.push(("*".to_owned(), Definition::Import(prefix))),
        UseTree::Name(name) => (&name.ident, None),
        UseTree::Rename(rename) => (&rename.ident, Some(unraw(&rename.rename))),
    };
    prefix.extend((name != "self").then(|| unraw(name)));
    definitions.extend(alias.or_else(|| prefix.last().cloned()).map(|name| (name, Definition::Import(prefix))));
}
