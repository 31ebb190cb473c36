//! Parses the top level of a grammar. After an error it resumes at the next declaration.

use super::boundaries::{end_declaration, peek_associativity, starts_declaration, starts_skip_or_clause};
use super::conditions::CONFIGURED_OUT;
use super::foreign;
use super::header::parse_header;
use super::includes::{Chunk, current_crate_id, parse_include};
use super::overrides::{LocatedDeclaration, Part, merge_declarations};
use super::rules::parse_rule;
use super::types::parse_type_before;
use super::{
    Attribute, ConfiguredOut, Declaration, Definition, Header, Label, LevelDeclaration, PatternDeclaration, SkipAction,
    SkipDeclaration, SourceGrammar, StringLiteral, SyntaxCursor, TokenDeclaration,
};
use crate::base::{Map, Set};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::rust::mark_generated;
use proc_macro2::{Delimiter, Ident, TokenStream};

const RUST_ITEMS: [&str; 8] = ["fn", "struct", "enum", "impl", "trait", "type", "const", "static"];

/// Parses a whole grammar. Returns `None` only if the header is unusable.
pub fn parse(stream: TokenStream, diagnostics: &mut Diagnostics) -> Option<SourceGrammar> {
    let cursor = &mut SyntaxCursor::new(stream);
    let header = diagnostics.check(parse_header(cursor))?;
    let (declarations, parts, chunk_count, part_id, part_crate, known_uses) = Default::default();
    let mut parser =
        DeclarationParser { header, declarations, parts, chunk_count, diagnostics, part_id, part_crate, known_uses };
    let after_header = end_declaration(cursor, "the header", parser.diagnostics);
    parser.parse_declarations(cursor, after_header);
    let DeclarationParser { header, declarations, parts, .. } = parser;
    // After a syntax error, the declaration that an override refers to may only seem to be missing.
    let diagnostics = if diagnostics.errors.is_empty() { diagnostics } else { &mut Diagnostics::default() };
    let declarations = merge_declarations(declarations, &header, &parts, diagnostics);
    Some(SourceGrammar { header, declarations })
}

/// Parses the declarations of a grammar and of its parts.
struct DeclarationParser<'a> {
    header: Header,
    declarations: Vec<LocatedDeclaration>,
    /// The included parts, by id.
    parts: Map<String, Part>,
    chunk_count: usize,
    diagnostics: &'a mut Diagnostics,
    /// Inside a part, its id.
    part_id: Option<String>,
    /// Inside a part, the id of the crate that defines it.
    part_crate: Option<String>,
    known_uses: Set<String>,
}

impl DeclarationParser<'_> {
    /// Parses declarations up to the end of `cursor`. `result` is the outcome of parsing what precedes them.
    fn parse_declarations(&mut self, cursor: &mut SyntaxCursor, mut result: Result<(), Diagnostic>) {
        // After an assumed missing `;`, the next tokens may not be a declaration, so their error is not reported.
        let (mut start, mut is_speculative) = (0, false);
        loop {
            if let Err(diagnostic) = result {
                if !is_speculative {
                    self.diagnostics.error(diagnostic);
                }
                cursor.index = cursor.index.max(start + 1);
                skip_to_declaration(cursor);
            }
            is_speculative = !self.diagnostics.errors.is_empty() && cursor.index > 0 && !cursor.follows_punct(';');
            while let Some(chunk) = Chunk::parse(cursor) {
                self.parse_chunk(chunk);
            }
            if cursor.is_at_end() {
                return;
            }
            start = cursor.index;
            result = self.parse_top_level_item(cursor);
        }
    }

    fn parse_chunk(&mut self, chunk: Chunk) {
        self.header.has_parts = true;
        // A part's last chunk follows the chunks of all parts that it includes.
        let included = chunk.included_part_ids().map(str::to_owned).collect();
        self.chunk_count += 1;
        self.parts.insert(chunk.part_id().to_owned(), Part { included, rank: self.chunk_count });
        (self.part_id, self.part_crate) = (Some(chunk.part_id().to_owned()), Some(chunk.crate_id));
        self.parse_declarations(&mut SyntaxCursor::new(chunk.body.stream()), Ok(()));
        (self.part_id, self.part_crate) = (None, None);
    }

    fn parse_top_level_item(&mut self, cursor: &mut SyntaxCursor) -> Result<(), Diagnostic> {
        let start = cursor.index;
        let mut attributes = cursor.parse_attributes()?;
        if self.part_crate.is_some() {
            let (name, location) = (Attribute::IN_PART.to_owned(), cursor.location());
            attributes.push(Attribute { name, arguments: None, tokens: TokenStream::new(), location });
        }
        let visibility = cursor.parse_visibility();
        if cursor.eat_keyword(CONFIGURED_OUT).is_some() {
            let name = cursor.expect_ident("a name")?;
            self.header.configured_out.push(ConfiguredOut { name, is_public: visibility.is_some() });
            return cursor.expect(";");
        }
        if cursor.at_keyword("use") && !cursor.at_punct(1, "=") && !cursor.at_punct(1, "->") {
            cursor.take_until(";");
            if !cursor.eat(";") {
                return Err(Diagnostic::new(cursor.previous_location(), "missing `;` after this `use`"));
            }
            self.add_use(cursor.code_since(start));
            return Ok(());
        }
        if cursor.at_keyword("include") && (cursor.at_ident(1) || cursor.at_literal(1) || cursor.at_punct(1, "::")) {
            return Err(explain_malformed_include(cursor));
        }
        let mut add =
            |declaration| self.declarations.push(LocatedDeclaration { declaration, part: self.part_id.clone() });
        parse_declaration(cursor, attributes, visibility, &self.header, &mut add, self.diagnostics)
    }

    /// Records a `use` line. Equal lines count once, unless their `crate` refers to different crates.
    fn add_use(&mut self, line: TokenStream) {
        let mut key = String::from_iter(line.to_string().replace("$crate", "crate").split_whitespace());
        if key.contains("crate::") {
            key += &self.part_crate.clone().unwrap_or_else(current_crate_id);
        }
        if self.known_uses.insert(key) {
            // A part's import need not be used by every grammar that includes it.
            self.header.uses.push(if self.part_crate.is_some() { mark_generated(&line) } else { line });
        }
    }
}

/// Returns the error for an `include` that reaches the parser. Valid ones have already been replaced by their parts.
fn explain_malformed_include(cursor: &mut SyntaxCursor) -> Diagnostic {
    let location = cursor.location();
    let diagnostic = match parse_include(cursor) {
        Some(_) => Diagnostic::new(location, "an `include` takes no `pub`, and no attribute but `cfg`"),
        None if cursor.follows_punct(':') || cursor.at_literal(0) => cursor.error_expected("the name of a part"),
        None => Diagnostic::new(cursor.previous_location(), "missing `;` after this `include`"),
    };
    diagnostic.help("write `include path::to::name;`, for a part that `boxwood::rules!` has named")
}

/// Advances to the next declaration. A `;` alone does not suffice, since it may be the error itself.
fn skip_to_declaration(cursor: &mut SyntaxCursor) {
    let is_start = |cursor: &mut SyntaxCursor| {
        starts_declaration(cursor) || starts_skip_or_clause(cursor) || cursor.at_keyword("include")
    };
    while !(cursor.is_at_end() || cursor.at_keyword("pub") || cursor.follows_punct(';') && is_start(cursor)) {
        cursor.index += 1;
    }
}

/// Parses a declaration after its attributes and visibility, and passes it to `add`.
fn parse_declaration(
    cursor: &mut SyntaxCursor,
    attributes: Vec<Attribute>,
    visibility: Option<TokenStream>,
    header: &Header,
    add: &mut dyn FnMut(Declaration),
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    if cursor.at_punct(0, "|") {
        let diagnostic = Diagnostic::new(cursor.location(), "this alternative belongs to no rule");
        return Err(diagnostic.help("a `;` ends a whole rule: remove the one before this `|`"));
    }
    let is_token = cursor.at_keyword("token") && (cursor.at_ident(1) || cursor.at_literal(1));
    let is_skip = cursor.at_keyword("skip") && (cursor.at_ident(1) || cursor.at_literal(1));
    let is_pattern = cursor.at_keyword("pattern") && cursor.at_ident(1);
    let is_precedence = cursor.at_keyword("precedence") && (cursor.at_group(1, Delimiter::Brace) || cursor.at_ident(1));
    if RUST_ITEMS.iter().any(|word| cursor.at_keyword(word)) && cursor.at_ident(1) {
        let diagnostic = Diagnostic::new(cursor.location(), "a Rust item is not allowed in a grammar");
        return Err(diagnostic.help("put it beside the macro: the grammar sees the items of the enclosing module"));
    }
    if !is_token && !is_skip && !is_pattern && !is_precedence {
        let (rule, result) = parse_rule(cursor, attributes, visibility, diagnostics)?;
        add(Declaration::Rule(rule));
        return result;
    }
    if visibility.is_some() {
        diagnostics.error(Diagnostic::new(cursor.previous_location(), "only a rule can be `pub`"));
    }
    let location = cursor.location();
    cursor.index += 1;
    if is_precedence {
        let body = cursor
            .eat_group(Delimiter::Brace)
            .ok_or_else(|| cursor.error_expected("`{`").help("write `precedence { left \"+\"; left \"*\"; }`"))?;
        let levels = parse_levels(&mut SyntaxCursor::inside(&body), diagnostics);
        add(Declaration::Precedence { attributes, levels, location });
        cursor.eat(";");
        Ok(())
    } else if is_skip {
        add(Declaration::Skip(parse_skip(cursor, attributes)?));
        end_declaration(cursor, "this `skip`", diagnostics)
    } else if is_pattern {
        let (name, text) = parse_named_pattern(cursor)?;
        let what = format!("the pattern `{name}`");
        add(Declaration::Pattern(PatternDeclaration { attributes, name, text }));
        end_declaration(cursor, &what, diagnostics)
    } else {
        let name = cursor.expect_name("the name of a token")?;
        let mut token =
            TokenDeclaration { attributes, name, ty: None, label: None, definition: Definition::Broken, action: None };
        let own_lexer = header.attributes.iter().any(|attribute| attribute.name == "tokens");
        let result = parse_token(cursor, &mut token, own_lexer);
        let what = format!("the token `{}`", token.name.key());
        add(Declaration::Token(token));
        result.and_then(|()| end_declaration(cursor, &what, diagnostics))
    }
}

/// Parses what follows the keyword `skip`.
fn parse_skip(cursor: &mut SyntaxCursor, attributes: Vec<Attribute>) -> Result<SkipDeclaration, Diagnostic> {
    let mut name = None;
    if cursor.at_ident(0) && cursor.at_punct(1, "=") {
        name = Some(cursor.expect_ident("a name")?);
        cursor.expect("=")?;
    }
    let (leading_span_label, text_label) = (parse_span_label(cursor)?, cursor.parse_label()?);
    if let Some(name) = name.as_ref().filter(|_| !cursor.at_literal(0)) {
        return Err(cursor.error_expected("a pattern").help(format!("write `skip {name} = r\"…\";`")));
    }
    let text = cursor.expect_string("a pattern, as in `skip r\"\\s+\";`")?;
    let span_label = if leading_span_label.is_some() { leading_span_label } else { parse_span_label(cursor)? };
    let action = match (cursor.eat_group(Delimiter::Brace), text_label.as_ref().or(span_label.as_ref())) {
        (Some(body), _) => Some(SkipAction { text_label, span_label, body }),
        (None, Some(label)) => {
            let diagnostic = Diagnostic::new(label.name.span(), "this skip has a label but no action");
            return Err(diagnostic.help("add an action `{ … }`, or remove the label"));
        }
        (None, None) => None,
    };
    Ok(SkipDeclaration { attributes, name, text, action })
}

/// Parses `label:@span`, if an `@` comes next, with or without a label.
fn parse_span_label(cursor: &mut SyntaxCursor) -> Result<Option<Label>, Diagnostic> {
    let (start, first) = (cursor.index, cursor.location());
    let label = cursor.parse_label()?;
    if !cursor.eat("@") {
        cursor.index = start;
        return Ok(None);
    }
    if cursor.eat_keyword("span").is_none() || label.is_none() {
        let diagnostic = Diagnostic::new(first, "besides its pattern, a skip takes only a labelled `@span`");
        return Err(diagnostic.help("write `skip NAME = text:r\"…\" at:@span { … };`"));
    }
    Ok(label)
}

/// Parses `NAME = r"…"` after the keyword `pattern`.
fn parse_named_pattern(cursor: &mut SyntaxCursor) -> Result<(Ident, StringLiteral), Diagnostic> {
    let name = cursor.expect_ident("a name")?;
    let usage = format!("write `pattern {name} = r\"…\";`");
    cursor.expect("=").map_err(|diagnostic| diagnostic.help(&usage))?;
    if !cursor.at_literal(0) {
        return Err(cursor.error_expected("a pattern").help(usage));
    }
    Ok((name, cursor.expect_string("a pattern")?))
}

fn parse_token(cursor: &mut SyntaxCursor, token: &mut TokenDeclaration, own_lexer: bool) -> Result<(), Diagnostic> {
    if cursor.eat("->") {
        token.ty = Some(parse_type_before(cursor, "=", "a type")?);
    }
    cursor.expect("=")?;
    let definition = if own_lexer {
        let start = cursor.index;
        let ends = |cursor: &SyntaxCursor, ahead| cursor.peek(ahead).is_none() || cursor.at_punct(ahead, ";");
        while !(ends(cursor, 0)
            || token.ty.is_some() && cursor.at_group(0, Delimiter::Brace) && ends(cursor, 1)
            || cursor.index > start && cursor.at_keyword("token") && starts_declaration(cursor))
        {
            cursor.index += 1;
        }
        if cursor.index == start {
            return Err(cursor.error_expected("a Rust pattern, as in `Token::Plus`"));
        }
        Definition::Rust(cursor.code_since(start))
    } else {
        token.label = cursor.parse_label()?;
        foreign::check_item(cursor)?;
        if cursor.at_ident(0) {
            let help = "tokens are Rust patterns only with `#[tokens(Type)]` on the module";
            return Err(cursor.error_expected("a literal or a pattern").help(help));
        }
        match cursor.eat_group(Delimiter::Parenthesis) {
            None => Definition::Text(cursor.expect_string("a literal or a pattern")?),
            Some(group) if group.stream().is_empty() => Definition::Empty,
            Some(group) => {
                let diagnostic = Diagnostic::new(group.span(), "a token is one literal, one pattern or `()`");
                return Err(diagnostic.help("write one pattern, as in r\"true|false\", or make this a rule"));
            }
        }
    };
    if cursor.at_punct(0, "|") || cursor.at_literal(0) {
        let diagnostic = Diagnostic::new(cursor.location(), "a token is one literal or one pattern");
        return Err(diagnostic.help("write one pattern, as in r\"true|false\", or make this a rule"));
    }
    if cursor.at_punct(0, "@") || cursor.at_punct(1, ":") && cursor.at_punct(2, "@") {
        let diagnostic = Diagnostic::new(
            cursor.location(),
            "a token's declaration cannot have `@span`, `@text`, `@start` or `@end`",
        );
        return Err(diagnostic.help("move the action to a rule, as in `name -> Type = text:TOKEN at:@span { … };`"));
    }
    token.action = cursor.eat_group(Delimiter::Brace);
    token.definition = definition;
    Ok(())
}

fn parse_levels(cursor: &mut SyntaxCursor, diagnostics: &mut Diagnostics) -> Vec<LevelDeclaration> {
    let mut levels = Vec::new();
    while !cursor.is_at_end() {
        match cursor.parse_attributes().and_then(|attributes| parse_level(cursor, attributes, diagnostics)) {
            Ok(level) => levels.push(level),
            Err(diagnostic) => {
                diagnostics.error(diagnostic);
                while !cursor.is_at_end() && peek_associativity(cursor).is_none() {
                    cursor.index += 1;
                }
            }
        }
    }
    levels
}

fn parse_level(
    cursor: &mut SyntaxCursor,
    attributes: Vec<Attribute>,
    diagnostics: &mut Diagnostics,
) -> Result<LevelDeclaration, Diagnostic> {
    let first = cursor.location();
    let kind = peek_associativity(cursor).ok_or_else(|| cursor.error_expected("`left`, `right` or `nonassoc`"))?;
    cursor.index += 1;
    let mut members = vec![cursor.expect_name("a token or a name")?];
    while !cursor.is_at_end() && !cursor.at_punct(0, ";") && peek_associativity(cursor).is_none() {
        if cursor.at_punct(0, ",") {
            return Err(cursor
                .error_expected("a token, a name or `;`")
                .help("a level lists its tokens without commas"));
        }
        members.push(cursor.expect_name("a token, a name or `;`")?);
    }
    let location = first.to(cursor.previous_location());
    if !cursor.eat(";") && !cursor.is_at_end() {
        diagnostics.error(Diagnostic::new(location.last, "missing `;` after this precedence level"));
    }
    Ok(LevelDeclaration { attributes, associativity: kind, members, location })
}
