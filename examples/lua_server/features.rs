//! The language features: diagnostics, fixes, outline, folding, semantic tokens and completion. Only this file and
//! `scopes.rs` depend on the rules of the Lua grammar.

use crate::lines::Lines;
use crate::scopes::list_visible_names;
use example_lua::parser::lua::SyntaxKind as Kind;
use example_lua::parser::lua::syntax::{self, ExpVariant, FieldVariant, StatVariant, VarVariant};
use lsp_types::*;
use std::collections::HashMap;

pub type LuaDocument = boxwood::Document<Kind>;
pub type Node<'doc> = boxwood::SyntaxNode<'doc, Kind>;

pub const TOKEN_TYPES: [SemanticTokenType; 9] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::COMMENT,
    SemanticTokenType::STRING,
    SemanticTokenType::NUMBER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::VARIABLE,
];

/// Serializing an outline is recursive, so deeper functions are listed at this depth.
const MAX_OUTLINE_DEPTH: usize = 32;

/// An open document with its line index.
pub struct File<'doc> {
    document: &'doc LuaDocument,
    lines: Lines<'doc>,
}

impl<'doc> File<'doc> {
    pub fn new(document: &'doc LuaDocument) -> Self {
        File { document, lines: Lines::new(document.text()) }
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.document.errors().iter().map(|error| self.build_diagnostic(error)).collect()
    }

    fn build_diagnostic(&self, error: &boxwood::Error) -> Diagnostic {
        let diagnostic = Diagnostic::new_simple(self.lines.range(error.span()), error.message().to_owned());
        Diagnostic { severity: Some(DiagnosticSeverity::ERROR), source: Some("lua".to_owned()), ..diagnostic }
    }

    /// The repairs of the errors whose span or edits touch the lines of `range`.
    pub fn quick_fixes(&self, uri: &Uri, range: Range) -> Vec<CodeActionOrCommand> {
        let is_near = |span: std::ops::Range<usize>| {
            self.lines.line_of(span.start) as u32 <= range.end.line
                && range.start.line <= self.lines.line_of(span.end) as u32
        };
        let mut fixes = Vec::new();
        for error in self.document.errors() {
            let Some(help) = error.help() else { continue };
            if !is_near(error.span()) && !error.repair().iter().any(|edit| is_near(edit.span())) {
                continue;
            }
            let edits =
                error.repair().iter().map(|edit| TextEdit::new(self.lines.range(edit.span()), edit.text().to_owned()));
            fixes.push(CodeActionOrCommand::CodeAction(CodeAction {
                title: help.to_owned(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.build_diagnostic(&error)]),
                edit: Some(WorkspaceEdit::new(HashMap::from([(uri.clone(), edits.collect())]))),
                ..Default::default()
            }));
        }
        fixes
    }

    /// The named functions, and the local variables outside all functions.
    pub fn outline(&self) -> Vec<DocumentSymbol> {
        self.collect_symbols(&self.document.root(), 0)
    }

    /// Collects the symbols inside `outer`, which is nested in `depth` functions.
    fn collect_symbols(&self, outer: &Node, depth: usize) -> Vec<DocumentSymbol> {
        let (mut symbols, mut listed_until) = (Vec::new(), 0);
        for stat in outer.descendants().skip(1).filter_map(syntax::Stat::cast) {
            let node = stat.syntax();
            let name = match stat.variant() {
                _ if node.span().start < listed_until => continue,
                StatVariant::Function { name, .. } => name.syntax(),
                StatVariant::LocalFunction { name, .. } => name,
                StatVariant::Local { names, .. } if node.ancestors().nth(1) == Some(self.document.root()) => {
                    let names = names.map(|attname| attname.name()).filter(has_text);
                    symbols.extend(names.map(|name| self.build_symbol(&node, &name, SymbolKind::VARIABLE, None)));
                    continue;
                }
                _ => continue,
            };
            if has_text(&name) {
                let children = (depth < MAX_OUTLINE_DEPTH).then(|| self.collect_symbols(&node, depth + 1));
                listed_until = if children.is_some() { node.span().end } else { listed_until };
                symbols.push(self.build_symbol(&node, &name, SymbolKind::FUNCTION, children));
            }
        }
        symbols
    }

    #[allow(deprecated, reason = "the field `deprecated` must be given")]
    fn build_symbol(
        &self,
        declaration: &Node,
        name: &Node,
        kind: SymbolKind,
        children: Option<Vec<DocumentSymbol>>,
    ) -> DocumentSymbol {
        let (range, selection_range) = (self.lines.range(declaration.span()), self.lines.range(name.span()));
        let name = name.text().to_owned();
        DocumentSymbol { name, kind, range, selection_range, children, detail: None, tags: None, deprecated: None }
    }

    /// The folding ranges. That of a block or a table excludes the line of its closing token.
    pub fn folds(&self) -> Vec<FoldingRange> {
        let mut folds: Vec<FoldingRange> = Vec::new();
        for node in self.document.root().descendants() {
            let (kind, kept_lines) = match node.kind() {
                Some(Kind::LONG_COMMENT) => (Some(FoldingRangeKind::Comment), 0),
                Some(Kind::LONG_STRING) => (None, 0),
                Some(Kind::funcbody | Kind::tableconstructor) => (None, 1),
                _ if syntax::Stat::cast(node.clone()).is_some_and(|stat| has_block(&stat)) => (None, 1),
                _ => continue,
            };
            let [start_line, last_line] =
                [node.span().start, node.span().end].map(|offset| self.lines.line_of(offset) as u32);
            if start_line + kept_lines < last_line && folds.last().is_none_or(|last| last.start_line < start_line) {
                folds.push(FoldingRange { start_line, end_line: last_line - kept_lines, kind, ..Default::default() });
            }
        }
        folds
    }

    pub fn semantic_tokens(&self) -> SemanticTokens {
        let (mut data, mut last) = (Vec::new(), Position::default());
        for leaf in self.document.root().descendants().filter(|node| node.rule().is_none()) {
            let Some(token_type) =
                classify_token(&leaf).and_then(|it| TOKEN_TYPES.iter().position(|known| *known == it))
            else {
                continue;
            };
            // Not every client supports multiline tokens.
            let span = leaf.span();
            for line in (self.lines.line_of(span.start)..=self.lines.line_of(span.end)).map(|it| self.lines.span(it)) {
                let part = span.start.max(line.start)..span.end.min(line.end);
                if part.is_empty() {
                    continue;
                }
                let Range { start, end } = self.lines.range(part);
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: token_type as u32,
                    token_modifiers_bitset: 0,
                });
                last = start;
            }
        }
        SemanticTokens { result_id: None, data }
    }

    /// The local variables and the keywords that the grammar allows at the start of the word before `position`.
    pub fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let offset = self.lines.offset(position);
        let before = &self.document.text()[..offset];
        let leaf = self.document.node_at(offset.saturating_sub(1)..offset);
        let is_in_comment_or_string = match leaf.kind() {
            Some(Kind::COMMENT) => true,
            Some(Kind::LONG_COMMENT | Kind::LONG_STRING | Kind::SHORT_STRING) => offset < leaf.span().end,
            _ => false,
        };
        if is_in_comment_or_string && offset > 0 {
            return Vec::new();
        }
        let word_start =
            before.trim_end_matches(|character: char| character.is_ascii_alphanumeric() || character == '_').len();
        let items = self.document.expected_items_at(word_start);
        let mut keywords = Vec::from_iter(items.iter().filter_map(|item| get_literal_text(item.token())));
        keywords.retain(|text| is_word(text));
        keywords.dedup();
        // A name after `.` is a `var` too. But only a variable stands where the parenthesis of a `simple` could.
        let expects_variable = items.iter().any(|item| item.rule_kind() == Kind::simple)
            && items.iter().any(|item| (item.token_kind(), item.rule_kind()) == (Some(Kind::NAME), Kind::var));
        let names = if expects_variable { list_visible_names(self.document, word_start) } else { Default::default() };
        let create_item =
            |word: &str, kind| CompletionItem { label: word.to_owned(), kind: Some(kind), ..Default::default() };
        let names = names.into_iter().map(|name| create_item(name, CompletionItemKind::VARIABLE));
        names.chain(keywords.into_iter().map(|word| create_item(word, CompletionItemKind::KEYWORD))).collect()
    }
}

/// The protocol forbids an empty name, which a repair can insert.
fn has_text(name: &Node) -> bool {
    !name.is_missing()
}

fn has_block(stat: &syntax::Stat) -> bool {
    use StatVariant::{Do, For, ForIn, If, Repeat, While};
    matches!(stat.variant(), Do { .. } | While { .. } | Repeat { .. } | If { .. } | For { .. } | ForIn { .. })
}

/// Converts an outline for a client without hierarchical symbols. `container` names the function around `symbols`.
#[allow(deprecated, reason = "the field `deprecated` must be given")]
pub fn flatten_symbols(symbols: Vec<DocumentSymbol>, uri: &Uri, container: Option<&str>) -> Vec<SymbolInformation> {
    let mut flat = Vec::new();
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let nested = flatten_symbols(children.unwrap_or_default(), uri, Some(&name));
        let (location, container_name) = (Location::new(uri.clone(), range), container.map(str::to_owned));
        flat.push(SymbolInformation { name, kind, location, container_name, tags: None, deprecated: None });
        flat.extend(nested);
    }
    flat
}

/// Returns the text of a literal token, whose `spelling` is in quotes, or `None` for a named token.
fn get_literal_text(spelling: &str) -> Option<&str> {
    spelling.strip_prefix('"')?.strip_suffix('"')
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

fn classify_token(leaf: &Node) -> Option<SemanticTokenType> {
    Some(match leaf.kind() {
        Some(Kind::COMMENT | Kind::LONG_COMMENT | Kind::HASH_LINE) => SemanticTokenType::COMMENT,
        Some(Kind::SHORT_STRING | Kind::LONG_STRING) => SemanticTokenType::STRING,
        Some(Kind::NUMERAL) => SemanticTokenType::NUMBER,
        Some(Kind::NAME) => classify_name(leaf.parent()?),
        _ if is_word(get_literal_text(leaf.token()?)?) => SemanticTokenType::KEYWORD,
        _ => match syntax::Exp::cast(leaf.parent()?)?.variant() {
            ExpVariant::Binary { .. } | ExpVariant::Unary { .. } => SemanticTokenType::OPERATOR,
            _ => return None,
        },
    })
}

/// Returns the type of a name that is a child of `parent`.
fn classify_name(parent: Node) -> SemanticTokenType {
    let stat = syntax::Stat::cast(parent.clone()).map(|stat| stat.variant());
    let var = syntax::Var::cast(parent.clone()).map(|var| var.variant());
    let field = syntax::Field::cast(parent.clone()).map(|field| field.variant());
    match (parent.kind(), stat, var, field) {
        (Some(Kind::funcname | Kind::functioncall), ..) | (_, Some(StatVariant::LocalFunction { .. }), ..) => {
            SemanticTokenType::FUNCTION
        }
        (Some(Kind::parlist), ..) => SemanticTokenType::PARAMETER,
        (.., Some(VarVariant::Field { .. }), _) | (.., Some(FieldVariant::Named { .. })) => SemanticTokenType::PROPERTY,
        _ => SemanticTokenType::VARIABLE,
    }
}
