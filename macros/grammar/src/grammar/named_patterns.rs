//! The `pattern` declarations, and their expansion at each `(?&NAME)`.

use super::attributes::{AttributeTarget, classify_attributes, not_with_own_lexer};
use super::pattern::{self, ParsedPattern, PatternReference};
use super::{NamedPattern, Options};
use crate::base::{BitSet, IndexVec, Map, find_sccs, index_type};
use crate::diagnostic::{Diagnostic, Diagnostics, find_similar};
use crate::syntax::{Declaration, Header, PatternDeclaration, SourceGrammar, StringLiteral, unraw};
use regex_syntax::ast::{self, Ast, Flag, FlagsItemKind};
use regex_syntax::hir::Hir;

/// The limits on a pattern after expansion. Each reference can double its length in bytes, and later passes recurse on
/// its depth.
const MAX_LENGTH: usize = 100_000;
const MAX_DEPTH: usize = 200;

index_type! {
    PatternId;
}

pub struct NamedPatterns<'a> {
    header: &'a Header,
    reads_bytes: bool,
    declarations: IndexVec<PatternId, &'a PatternDeclaration>,
    by_name: Map<String, PatternId>,
    /// `None` after an error in that pattern or in one that it references.
    checked: IndexVec<PatternId, Option<(ResolvedPattern, ExpandedSize)>>,
    /// The patterns that a token or skip references, and those that get no warning when unused.
    roots: Vec<PatternId>,
}

struct ResolvedPattern {
    parsed: ParsedPattern,
    /// The pattern that each of `parsed.references` refers to.
    targets: Vec<PatternId>,
}

/// The size of a pattern after all references are expanded.
#[derive(Clone, Copy)]
struct ExpandedSize {
    length: usize,
    depth: usize,
}

/// The pattern of a token or skip, with all references expanded.
pub struct ExpandedPattern {
    pub hir: Hir,
    pub is_lazy: bool,
    pub named_patterns: Vec<NamedPattern>,
}

impl<'a> NamedPatterns<'a> {
    pub fn collect(source: &'a SourceGrammar, options: &Options, diagnostics: &mut Diagnostics) -> Self {
        let mut patterns = NamedPatterns {
            header: &source.header,
            reads_bytes: options.bytes,
            declarations: IndexVec::new(),
            by_name: Map::default(),
            checked: IndexVec::new(),
            roots: Vec::new(),
        };
        for declaration in &source.declarations {
            if let Declaration::Pattern(declaration) = declaration {
                patterns.declare(declaration, options, diagnostics);
            }
        }
        let mut resolved = IndexVec::<PatternId, Option<ResolvedPattern>>::new();
        for declaration in patterns.declarations.iter() {
            resolved.push(diagnostics.check(patterns.resolve_declared(declaration)));
            patterns.checked.push(None);
        }
        let targets = |id: PatternId| resolved[id].as_ref().map_or(&[][..], |it| &it.targets);
        let order = find_sccs(resolved.len(), targets);
        for group in order.groups {
            let (id, text) = (group[0], &patterns.declarations[group[0]].text);
            if order.on_cycle.contains(id) {
                diagnostics.error(patterns.reject_cycle(&group));
            } else if let Some(mut pattern) = resolved[id].take() {
                let size = patterns.measure(text, &mut pattern, diagnostics);
                patterns.checked[id] = size.map(|size| (pattern, size));
            }
        }
        patterns
    }

    fn declare(&mut self, declaration: &'a PatternDeclaration, options: &Options, diagnostics: &mut Diagnostics) {
        let (name, span) = (unraw(&declaration.name), declaration.name.span());
        if options.tokens.is_some() {
            let diagnostic = not_with_own_lexer(span.into(), "`pattern`");
            return diagnostics.error(diagnostic.help("remove it: your lexer decides what a token matches"));
        }
        if let Some(&first) = self.by_name.get(&name) {
            let line = self.header.format_line(self.declarations[first].name.span().into());
            return diagnostics
                .error(Diagnostic::new(span, format!("the pattern `{name}` is already declared on {line}")));
        }
        let id = self.declarations.push(declaration);
        self.by_name.insert(name, id);
        let rust_attributes =
            classify_attributes(&declaration.attributes, AttributeTarget::Pattern, false, diagnostics).rust_attributes;
        if rust_attributes.may_be_unused() {
            self.roots.push(id);
        }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    fn resolve_declared(
        &self,
        PatternDeclaration { name, text, .. }: &PatternDeclaration,
    ) -> Result<ResolvedPattern, Diagnostic> {
        if !text.is_pattern {
            let diagnostic = Diagnostic::new(text.location, format!("the pattern `{name}` is written as a literal"));
            return Err(diagnostic.help("a pattern is a raw string: write r\"…\""));
        }
        let resolved = self.resolve(text)?;
        pattern::translate(text, &resolved.parsed.ast, self.reads_bytes)?;
        Ok(resolved)
    }

    fn resolve(&self, text: &StringLiteral) -> Result<ResolvedPattern, Diagnostic> {
        let parsed = pattern::parse(text)?;
        let mut targets = Vec::new();
        for PatternReference { name, .. } in &parsed.references {
            let Some(&target) = self.by_name.get(name) else {
                let diagnostic = Diagnostic::new(text.location, format!("there is no pattern named `{name}`"));
                if let Some(help) = self.header.explain_configured_out(|removed| unraw(&removed.name) == *name) {
                    return Err(diagnostic.help(help));
                }
                return Err(match find_similar(name, self.by_name.keys().map(String::as_str)) {
                    Some(other) => diagnostic.help(format!("did you mean `(?&{other})`?")),
                    None => diagnostic
                        .help(format!("declare it as `pattern {name} = r\"…\";`; a token's name does not count")),
                });
            };
            targets.push(target);
        }
        Ok(ResolvedPattern { parsed, targets })
    }

    /// Returns the error for `group`, a strongly connected component of references.
    fn reject_cycle(&self, group: &[PatternId]) -> Diagnostic {
        let name = &self.declarations[group[0]].name;
        let mut message = format!("the pattern `{name}` uses itself");
        if let Some(&other) = group.get(1) {
            message += &format!(", through `{}`", self.declarations[other].name);
        }
        Diagnostic::new(name.span(), message)
            .help("a pattern cannot nest: repeat with `*`, or use a rule or `#[extend]`")
    }

    /// Returns the expanded size of `resolved`, or `None` if it is too large or references a pattern with an error.
    fn measure(
        &self,
        text: &StringLiteral,
        resolved: &mut ResolvedPattern,
        diagnostics: &mut Diagnostics,
    ) -> Option<ExpandedSize> {
        let mut inner = ExpandedSize { length: 0, depth: 0 };
        for &target in &resolved.targets {
            let (_, size) = self.checked[target].as_ref()?;
            inner.length = inner.length.saturating_add(size.length);
            inner.depth = inner.depth.max(size.depth);
        }
        let depth = inner.depth + compute_depth(&mut resolved.parsed.ast);
        if inner.length > MAX_LENGTH {
            let why = format!("is too large: the patterns that it names come to more than {MAX_LENGTH} bytes");
            diagnostics.error(pattern::reject(text, &why).help("match less exactly, or make the larger parts rules"));
            return None;
        }
        if depth > MAX_DEPTH {
            let why = format!("nests more than {MAX_DEPTH} deep, with the patterns that it names");
            diagnostics.error(pattern::reject(text, &why).help("use fewer levels of names and groups"));
            return None;
        }
        Some(ExpandedSize { length: inner.length + text.value.len(), depth })
    }

    /// Expands the pattern `text`. Returns `None` after an error, which may have been reported at a named pattern.
    pub fn expand(&mut self, text: &StringLiteral, diagnostics: &mut Diagnostics) -> Option<ExpandedPattern> {
        let mut resolved = diagnostics.check(self.resolve(text))?;
        self.roots.extend(&resolved.targets);
        self.measure(text, &mut resolved, diagnostics)?;
        let ResolvedPattern { parsed: ParsedPattern { mut ast, references }, targets } = resolved;
        self.substitute(&mut ast, &references, &targets);
        let hir = diagnostics.check(pattern::translate(text, &ast, self.reads_bytes))?;
        diagnostics.check(pattern::check_token_pattern(text, &hir))?;
        let mut named_patterns = Vec::new();
        for id in self.find_reachable(targets).iter() {
            let PatternDeclaration { name, text, .. } = self.declarations[id];
            named_patterns.push(NamedPattern { name: unraw(name), written: text.written.clone() });
        }
        Some(ExpandedPattern { hir, is_lazy: pattern::has_lazy_repetition(&ast, &mut false), named_patterns })
    }

    fn substitute(&self, ast: &mut Ast, references: &[PatternReference], targets: &[PatternId]) {
        if let Ast::Group(group) = ast
            && let Ok(index) = references.binary_search_by_key(&group.span.start.offset, |it| it.range.start)
            && let Some((named, _)) = &self.checked[targets[index]]
        {
            group.kind = ast::GroupKind::NonCapturing(default_flags(group.span, self.reads_bytes));
            *group.ast = named.parsed.ast.clone();
            return self.substitute(&mut group.ast, &named.parsed.references, &named.targets);
        }
        for part in pattern::children_mut(ast) {
            self.substitute(part, references, targets);
        }
    }

    fn find_reachable(&self, mut pending: Vec<PatternId>) -> BitSet<PatternId> {
        let mut reached = BitSet::empty(self.declarations.len());
        while let Some(id) = pending.pop() {
            if reached.insert(id)
                && let Some((resolved, _)) = &self.checked[id]
            {
                pending.extend(&resolved.targets);
            }
        }
        reached
    }

    pub fn warn_unused(&self, diagnostics: &mut Diagnostics) {
        let used = self.find_reachable(self.roots.clone());
        for (id, PatternDeclaration { name, .. }) in self.declarations.enumerate() {
            if !used.contains(id) {
                diagnostics.unused(name.span().into(), format!("the pattern `{name}` is never used"));
            }
        }
    }
}

fn compute_depth(ast: &mut Ast) -> usize {
    let mut deepest = 0;
    for part in pattern::children_mut(ast) {
        deepest = deepest.max(compute_depth(part) + 1);
    }
    deepest
}

/// Returns the flags `u-imsUR`, or `-uimsUR` for bytes, so that no flag is inherited by a named pattern. The flag `x`
/// only affects parsing, which is already done.
fn default_flags(span: ast::Span, reads_bytes: bool) -> ast::Flags {
    let off = [Flag::CaseInsensitive, Flag::MultiLine, Flag::DotMatchesNewLine, Flag::SwapGreed, Flag::CRLF];
    let mut kinds = vec![FlagsItemKind::Flag(Flag::Unicode), FlagsItemKind::Negation];
    if reads_bytes {
        kinds.reverse();
    }
    kinds.extend(off.map(FlagsItemKind::Flag));
    ast::Flags { span, items: kinds.into_iter().map(|kind| ast::FlagsItem { span, kind }).collect::<Vec<_>>() }
}
