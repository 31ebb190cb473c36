//! Resolves the `precedence` block.

use super::attributes::{AttributeTarget, classify_attributes};
use super::tokens::TokenTable;
use super::{Level, LevelId};
use crate::base::{IndexVec, Map};
use crate::diagnostic::{Diagnostic, Diagnostics, find_similar};
use crate::syntax::{Declaration, Name, SourceGrammar, unraw};

/// The precedence levels, and the level of each member of the block.
#[derive(Default)]
pub struct LevelTable {
    pub list: IndexVec<LevelId, Level>,
    by_key: Map<String, LevelId>,
}

impl LevelTable {
    /// Collects the levels, and sets the `level` of each listed token.
    pub fn collect(source: &SourceGrammar, tokens: &mut TokenTable, diagnostics: &mut Diagnostics) -> LevelTable {
        let mut result = LevelTable::default();
        let mut first_line = None;
        let is_rule = |key: &str| {
            source.declarations.iter().any(|it| matches!(it, Declaration::Rule(rule) if unraw(&rule.name) == key))
        };
        for declaration in &source.declarations {
            let Declaration::Precedence { attributes, levels, location } = declaration else { continue };
            if let Some(line) = first_line.replace(source.header.format_line(*location)) {
                let diagnostic = Diagnostic::new(*location, format!("there is already a precedence block on {line}"));
                let for_parts = if source.header.has_parts { "; `#[override]` replaces that of a part" } else { "" };
                diagnostics.error(diagnostic.help(format!("put all levels in one block, loosest first{for_parts}")));
            }
            let block_allows = classify_attributes(attributes, AttributeTarget::PrecedenceBlock, false, diagnostics)
                .rust_attributes
                .may_be_unused();
            for level in levels {
                let allows = classify_attributes(&level.attributes, AttributeTarget::Precedence, false, diagnostics)
                    .rust_attributes
                    .allows_unused;
                let id = result.list.push(Level {
                    associativity: level.associativity,
                    members: level.members.iter().map(Name::key).collect(),
                    allows_unused: allows || block_allows,
                    location: level.location,
                });
                for member in &level.members {
                    let key = member.key();
                    let token = tokens.find(member);
                    let earlier = token.and_then(|token| tokens.list[token].level.replace(id));
                    if let Some(earlier) = result.by_key.insert(key.clone(), id).or(earlier) {
                        let line = source.header.format_line(result.list[earlier].location);
                        diagnostics.error(Diagnostic::new(
                            member.location(),
                            format!("`{key}` already has a level, on {line}"),
                        ));
                    } else if token.is_some_and(|token| tokens.list[token].is_skip) {
                        let diagnostic =
                            Diagnostic::new(member.location(), format!("`{key}` is a skip, and cannot have a level"));
                        diagnostics.error(diagnostic.help("list a token, or a new name for use in `#[prec(NAME)]`"));
                    } else if token.is_none() && is_rule(&key) {
                        let diagnostic =
                            Diagnostic::new(member.location(), format!("`{key}` is a rule, and cannot have a level"));
                        diagnostics.error(diagnostic.help("list its tokens, or a new name for use in `#[prec(NAME)]`"));
                    }
                }
            }
        }
        result
    }

    /// Returns the level that `#[prec(name)]` refers to.
    pub fn resolve(&self, name: &Name, tokens: &TokenTable) -> Result<LevelId, Diagnostic> {
        let key = name.key();
        let of_token = tokens.find(name).and_then(|token| tokens.list[token].level);
        self.by_key.get(&key).copied().or(of_token).ok_or_else(|| {
            let diagnostic = Diagnostic::new(name.location(), format!("`{key}` has no precedence level"));
            match find_similar(&key, self.by_key.keys().map(String::as_str)).filter(|_| matches!(name, Name::Ident(_)))
            {
                Some(other) => diagnostic.help(format!("did you mean `{other}`?")),
                None => diagnostic.help(format!("list it, as in `precedence {{ right {key}; }}`")),
            }
        })
    }
}
