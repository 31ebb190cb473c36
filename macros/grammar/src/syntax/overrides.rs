//! Applies `#[override]` and `|=`, so that later phases see one declaration for each name.

use super::{Attribute, Declaration, Header, Name, RuleDeclaration, unraw};
use crate::base::{Map, Set};
use crate::diagnostic::{Diagnostic, Diagnostics, Location, find_similar};

/// A part that the grammar includes.
#[derive(Default)]
pub struct Part {
    /// The ids of the parts that it includes, directly or indirectly.
    pub included: Set<String>,
    /// A part's rank is greater than those of the parts that it includes, and of those that precede it.
    pub rank: usize,
}

/// A declaration, with the id of the part that has it, or `None` for the grammar's own.
pub struct LocatedDeclaration {
    pub declaration: Declaration,
    pub part: Option<String>,
}

/// What the merge needs to know about one declaration.
struct Entry {
    /// `None` once it is replaced or merged.
    declaration: Option<Declaration>,
    part: Option<String>,
    location: Location,
    is_override: bool,
}

const PRECEDENCE_KEY: &str = "precedence { … }";

struct Merger<'a> {
    header: &'a Header,
    parts: &'a Map<String, Part>,
    diagnostics: &'a mut Diagnostics,
    entries: Vec<Entry>,
    /// For each key of `get_key`, the indices of its declarations, without those with `|=`.
    indices_by_key: Map<String, Vec<usize>>,
}

/// Returns the declarations that remain. An override takes the position of the declaration that it replaces, since the
/// order of tokens decides ties.
pub fn merge_declarations(
    declarations: Vec<LocatedDeclaration>,
    header: &Header,
    parts: &Map<String, Part>,
    diagnostics: &mut Diagnostics,
) -> Vec<Declaration> {
    let mut merger = Merger { header, parts, diagnostics, entries: Vec::new(), indices_by_key: Map::default() };
    let (mut overridden_keys, mut extensions) = (Vec::new(), Vec::new());
    for LocatedDeclaration { mut declaration, part } in declarations {
        if let Declaration::Rule(rule) = declaration {
            if rule.is_extension {
                extensions.push((rule, part));
                continue;
            }
            declaration = Declaration::Rule(rule);
        }
        let is_override = take_override(&mut declaration, merger.diagnostics);
        let (key, location) = get_key(&declaration);
        if is_override && !overridden_keys.contains(&key) {
            overridden_keys.push(key.clone());
        }
        merger.indices_by_key.entry(key).or_default().push(merger.entries.len());
        merger.entries.push(Entry { declaration: Some(declaration), part, location, is_override });
    }
    overridden_keys.iter().for_each(|key| merger.apply_overrides(key));
    extensions.sort_by_key(|(_, part)| part.as_ref().map_or(usize::MAX, |part| parts[part].rank));
    for (rule, part) in extensions {
        let result = merger.apply_extension(rule, &part);
        merger.diagnostics.check(result);
    }
    merger.entries.into_iter().filter_map(|entry| entry.declaration).collect()
}

/// Removes `#[override]` from `declaration`, and returns whether it was there.
fn take_override(declaration: &mut Declaration, diagnostics: &mut Diagnostics) -> bool {
    let attributes = match declaration {
        Declaration::Token(token) => &mut token.attributes,
        Declaration::Skip(skip) => &mut skip.attributes,
        Declaration::Rule(rule) => &mut rule.attributes,
        Declaration::Precedence { attributes, .. } => attributes,
        Declaration::Pattern(_) => return false,
    };
    let removed = Vec::from_iter(attributes.extract_if(.., |attribute| attribute.name == "override"));
    if let Some(Attribute { location, .. }) = removed.iter().find(|attribute| attribute.arguments.is_some()) {
        diagnostics.error(Diagnostic::new(*location, "malformed `#[override]`").help("write `#[override]`"));
    }
    !removed.is_empty()
}

/// Returns the string by which an override finds `declaration`, and the location of its name.
fn get_key(declaration: &Declaration) -> (String, Location) {
    match declaration {
        Declaration::Token(token) => (token.name.key(), token.name.location()),
        Declaration::Rule(rule) => (unraw(&rule.name), rule.name.span().into()),
        Declaration::Skip(skip) => match &skip.name {
            Some(name) => (unraw(name), name.span().into()),
            None => (format!("skip {}", Name::Text(skip.text.clone()).key()), skip.text.location),
        },
        Declaration::Pattern(pattern) => (format!("pattern {}", pattern.name), pattern.name.span().into()),
        Declaration::Precedence { location, .. } => (PRECEDENCE_KEY.to_owned(), *location),
    }
}

impl Merger<'_> {
    fn includes(&self, outer: &Option<String>, inner: &Option<String>) -> bool {
        inner
            .as_ref()
            .is_some_and(|inner| outer.as_ref().is_none_or(|outer| self.parts[outer].included.contains(inner)))
    }

    /// Returns whether the declaration at `index` is an override that replaces the one at `other_index`. A part may also
    /// override an original declaration of a part that is included beside it.
    fn replaces(&self, index: usize, other_index: usize) -> bool {
        let (entry, other) = (&self.entries[index], &self.entries[other_index]);
        let is_beside = other.part.is_some() && other.part != entry.part && !self.includes(&other.part, &entry.part);
        entry.is_override && (self.includes(&entry.part, &other.part) || is_beside && !other.is_override)
    }

    fn apply_overrides(&mut self, key: &str) {
        let mut indices = self.indices_by_key[key].clone();
        if indices.iter().all(|&index| self.entries[index].is_override) {
            indices.extend(self.find_sole_unnamed_skip(indices[0]));
        }
        let (replaced, kept): (Vec<usize>, Vec<usize>) =
            indices.iter().partition(|&&other| indices.iter().any(|&index| self.replaces(index, other)));
        for &index in indices.iter().filter(|&&index| self.entries[index].is_override) {
            let entry = &self.entries[index];
            let is_competing = |other: &&usize| **other < index && self.entries[**other].part != entry.part;
            if !replaced.iter().any(|&other| self.replaces(index, other)) {
                let message = format!("`#[override]` replaces nothing: no included part declares `{key}`");
                let diagnostic =
                    self.suggest_key(Diagnostic::new(entry.location, message), key, "remove `#[override]`");
                self.diagnostics.error(diagnostic);
            } else if let Some(&other) = kept.iter().find(is_competing).filter(|_| kept.contains(&index)) {
                let line = self.header.format_line(self.entries[other].location);
                let diagnostic = Diagnostic::new(entry.location, format!("`{key}` is also declared on {line}"));
                self.diagnostics.error(diagnostic.help("override it in the grammar or part that includes both"));
            }
        }
        replaced.iter().for_each(|&index| self.entries[index].declaration = None);
        if let (Some(&first), &[winner]) = (replaced.first(), &kept[..]) {
            self.entries.swap(first, winner);
        }
    }

    /// If the declaration at `index` is a skip without a name, returns the only such skip that it can replace.
    fn find_sole_unnamed_skip(&self, index: usize) -> Option<usize> {
        let is_unnamed_skip = |index: usize| matches!(&self.entries[index].declaration, Some(Declaration::Skip(skip)) if skip.name.is_none());
        let mut skips = (0..self.entries.len()).filter(|&other| is_unnamed_skip(other) && self.replaces(index, other));
        skips.next().filter(|_| is_unnamed_skip(index) && skips.next().is_none())
    }

    /// Adds a help to `diagnostic`: a name of a part that is similar to `key`, or else `fallback`.
    fn suggest_key(&self, diagnostic: Diagnostic, key: &str, fallback: &str) -> Diagnostic {
        let is_in_part =
            |other: &&String| self.indices_by_key[*other].iter().any(|&it| self.entries[it].part.is_some());
        let others = self.indices_by_key.keys().filter(|other| *other != key).filter(is_in_part);
        let removed = self.header.explain_configured_out(|removed| unraw(&removed.name) == key);
        let similar = || find_similar(key, others.map(String::as_str)).map(|name| format!("did you mean `{name}`?"));
        diagnostic.help(removed.or_else(similar).as_deref().unwrap_or(fallback))
    }

    /// Appends the alternatives of `extension`, which `part` declares, to their rule.
    fn apply_extension(&mut self, extension: RuleDeclaration, part: &Option<String>) -> Result<(), Diagnostic> {
        let name = unraw(&extension.name);
        let reject =
            |reason: String| Diagnostic::new(extension.name.span(), format!("`|=` cannot extend `{name}`: {reason}"));
        let indices = self.indices_by_key.get(&name).map_or(&[][..], Vec::as_slice);
        let Some(&index) = indices.iter().find(|&&index| self.entries[index].declaration.is_some()) else {
            let diagnostic = reject("no included part declares it".to_owned());
            return Err(self.suggest_key(diagnostic, &name, "write `=` to declare a new rule"));
        };
        let entry = &self.entries[index];
        let line = self.header.format_line(entry.location);
        if entry.part == *part && !entry.is_override {
            return Err(
                reject(format!("it is not included, but declared on {line}")).help("add the alternatives there")
            );
        }
        // An override replaces the rule together with what the included parts have added to it.
        let is_replaced = entry.is_override && self.includes(&entry.part, part);
        let Some(Declaration::Rule(rule @ RuleDeclaration { head: None, .. })) = &mut self.entries[index].declaration
        else {
            return Err(
                reject(format!("{line} declares no rule with alternatives")).help("use `#[override]` to replace it")
            );
        };
        let parameters = rule.parameters.iter().map(unraw).collect::<Vec<_>>();
        if is_replaced {
            return Ok(());
        } else if !extension.parameters.iter().map(unraw).eq(parameters.iter().cloned()) {
            let list = if parameters.is_empty() { String::new() } else { format!("<{}>", parameters.join(", ")) };
            return Err(
                reject(format!("it has other parameters on {line}")).help(format!("write `{name}{list} |= …;`"))
            );
        }
        let attributes = extension.attributes.iter().filter(|attribute| attribute.name != "doc");
        for mut alternative in extension.alternatives {
            alternative.attributes.splice(..0, attributes.clone().cloned());
            rule.alternatives.push(alternative);
        }
        Ok(())
    }
}
