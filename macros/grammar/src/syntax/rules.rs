//! Parses rules and clauses.

use super::boundaries::{end_declaration, starts_declaration, starts_skip_or_clause};
use super::conditions::CONFIGURED_OUT;
use super::foreign;
use super::types::parse_type_before;
use super::{Alternative, Attribute, Ending, Item, Name, Output, RuleDeclaration, SyntaxCursor, Term};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::rust::is_punct;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

/// Later passes recurse on groups and arguments, so their nesting is bounded here.
const MAX_NESTING: usize = 64;

/// Parses a rule or clause. Once the name is parsed, the rule is returned together with any later error, so that its
/// uses cause no further errors.
pub fn parse_rule(
    cursor: &mut SyntaxCursor,
    attributes: Vec<Attribute>,
    visibility: Option<TokenStream>,
    diagnostics: &mut Diagnostics,
) -> Result<(RuleDeclaration, Result<(), Diagnostic>), Diagnostic> {
    let name = match visibility {
        Some(_) => cursor.expect_rust_name("the name of a `pub` rule")?,
        None => cursor.expect_ident("a rule, `token`, `skip` or `precedence`")?,
    };
    let mut rule = RuleDeclaration {
        attributes,
        visibility,
        name,
        parameters: Vec::new(),
        head: None,
        output: None,
        alternatives: Vec::new(),
        is_extension: false,
        broken: false,
    };
    let result = parse_signature(cursor, &mut rule).and_then(|()| parse_body(cursor, &mut rule, diagnostics));
    rule.broken = result.is_err();
    Ok((rule, result))
}

fn parse_signature(cursor: &mut SyntaxCursor, rule: &mut RuleDeclaration) -> Result<(), Diagnostic> {
    if cursor.eat("<") {
        while !cursor.eat(">") {
            rule.parameters.push(cursor.expect_ident("the name of a parameter")?);
            if !cursor.at_punct(0, ">") {
                cursor.expect(",")?;
            }
        }
    } else if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        rule.head = Some(parse_head(&group)?);
    }
    if cursor.eat("->") {
        rule.output = Some(if cursor.eat_keyword("enum").is_some() {
            Output::Enum(cursor.expect_rust_name("the name of the enum")?)
        } else if cursor.eat_keyword("struct").is_some() {
            Output::Struct(cursor.expect_rust_name("the name of the struct")?)
        } else {
            Output::Type(parse_type_before(cursor, "=", "a type")?)
        });
    }
    Ok(())
}

fn parse_head(group: &Group) -> Result<Vec<Vec<Item>>, Diagnostic> {
    let cursor = &mut SyntaxCursor::inside(group);
    let mut components = Vec::new();
    loop {
        let mut items = Vec::new();
        while !cursor.is_at_end() && !cursor.at_punct(0, ",") {
            if let Some(empty) = cursor.eat_group(Delimiter::Parenthesis) {
                if !empty.stream().is_empty() {
                    return Err(Diagnostic::new(empty.span(), "a head holds only tokens, variables and `()`")
                        .help("write one clause for each choice"));
                }
                continue;
            }
            let (first, label) = (cursor.location(), cursor.parse_label()?);
            let term = Term::Name(cursor.expect_name("a token or a variable")?);
            items.push(Item { label, term, index: None, location: first.to(cursor.previous_location()) });
        }
        components.push(items);
        if !cursor.eat(",") {
            return Ok(components);
        }
    }
}

fn parse_body(
    cursor: &mut SyntaxCursor,
    rule: &mut RuleDeclaration,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let is_clause = rule.head.is_some();
    let head_location = Location::from(rule.name.span()).to(cursor.previous_location());
    if is_clause && !cursor.at_punct(0, "=") {
        let (attributes, items) = (Vec::new(), Vec::new());
        rule.alternatives.push(Alternative { attributes, items, ending: Ending::Nothing, location: head_location });
        return end_declaration(cursor, "this clause", diagnostics);
    }
    rule.is_extension = cursor.eat("|=");
    if rule.is_extension && (rule.visibility.is_some() || rule.output.is_some()) {
        let message = "`|=` only adds alternatives, so it takes no `pub` and no type";
        let help = "remove that, or replace the whole rule with `#[override]`";
        return Err(Diagnostic::new(rule.name.span(), message).help(help));
    }
    if !rule.is_extension && !cursor.at_punct(0, "=>") && !cursor.eat("=") {
        let diagnostic = cursor.error_expected(&format!("`=` after the rule `{}`", rule.name));
        return Err(diagnostic.help("a rule is `name -> Type = items { action } | …;`"));
    }
    if let Some(marker) = cursor.eat_keyword(CONFIGURED_OUT) {
        if rule.is_extension {
            return cursor.expect(";");
        }
        let message = format!("`#[cfg]` removes every alternative of the rule `{}`", rule.name);
        let help = "put the `#[cfg]` on the whole rule and its uses, or add an alternative for the other case";
        return Err(Diagnostic::new(marker.span(), message).help(help));
    }
    cursor.eat("|");
    loop {
        let alternative = parse_alternative(cursor, rule)?;
        rule.alternatives.push(alternative);
        if !cursor.eat("|") {
            break;
        }
    }
    let end = cursor.location();
    end_declaration(cursor, &format!("the rule `{}`", rule.name), diagnostics).map_err(|diagnostic| {
        match rule.alternatives.last().map(|last| &last.ending) {
            Some(Ending::Nothing) | None => diagnostic,
            _ => Diagnostic::new(end, "expected `|` or `;`: an alternative ends at its action or `=>`"),
        }
    })
}

fn parse_alternative(cursor: &mut SyntaxCursor, rule: &RuleDeclaration) -> Result<Alternative, Diagnostic> {
    let attributes = cursor.parse_attributes()?;
    let first = cursor.location();
    let items = parse_items(cursor, rule.head.is_some(), 0)?;
    let items_end = cursor.previous_location();
    let ending = if let Some(action) = cursor.eat_group(Delimiter::Brace) {
        foreign::check_action(&action)?;
        // A single number is also a valid action, if it ends the alternative and the rule can have a type.
        let may_be_action =
            (rule.output.is_some() || rule.head.is_some() || rule.is_extension) && ends_alternative(cursor);
        match detect_counted_repetition(&action, items_end) {
            Some(count) if !items.is_empty() && (count == CountedRepetition::Range || !may_be_action) => {
                return Err(reject_counted_repetition(&action));
            }
            _ => Ending::Action(action),
        }
    } else if cursor.eat("=>") {
        if cursor.at_group(0, Delimiter::Brace) {
            return Err(Diagnostic::new(cursor.previous_location(), "an action needs no `=>`").help("remove the `=>`"));
        }
        let variant = cursor.expect_ident("the name of a variant, or `Self`")?;
        if cursor.at_punct(0, "::") {
            let diagnostic = Diagnostic::new(variant.span(), "`=>` takes a variant's name alone, not a path");
            return Err(diagnostic.help("the rule's type says which enum is meant"));
        }
        Ending::Builder(variant)
    } else if items.is_empty() {
        return Err(cursor.error_expected("an alternative").help("an empty alternative is `()`"));
    } else {
        Ending::Nothing
    };
    let location = first.to(if items.is_empty() { cursor.previous_location() } else { items_end });
    Ok(Alternative { attributes, items, ending, location })
}

fn ends_alternative(cursor: &mut SyntaxCursor) -> bool {
    cursor.is_at_end()
        || cursor.at_punct(0, "|")
        || cursor.at_punct(0, ";")
        || starts_declaration(cursor)
        || starts_skip_or_clause(cursor)
}

/// A block that looks like the counted repetition of a regular expression.
#[derive(PartialEq, Eq)]
enum CountedRepetition {
    /// `{3}`, with no space before it.
    Exact,
    /// `{1,3}`, `{1,}` or `{,3}`.
    Range,
}

/// Classifies `block`, which follows the item at `item`.
fn detect_counted_repetition(block: &Group, item: Location) -> Option<CountedRepetition> {
    let is_number = |tree: &TokenTree| tree.to_string().bytes().all(|byte| byte.is_ascii_digit());
    let is_comma = |tree| is_punct(Some(tree), ',');
    let trees = block.stream().into_iter().take(4).collect::<Vec<_>>();
    match &trees[..] {
        [number @ TokenTree::Literal(_)] if is_number(number) && item.last.end() == block.span().start() => {
            Some(CountedRepetition::Exact)
        }
        [TokenTree::Literal(_), comma]
        | [comma, TokenTree::Literal(_)]
        | [TokenTree::Literal(_), comma, TokenTree::Literal(_)]
            if is_comma(comma) =>
        {
            Some(CountedRepetition::Range)
        }
        _ => None,
    }
}

fn reject_counted_repetition(block: &Group) -> Diagnostic {
    Diagnostic::new(block.span(), "rules have no counted repetition")
        .help("write the item out, as in `x (x x?)?` for one to three, or take `x+` and check its length in an action")
}

fn parse_items(cursor: &mut SyntaxCursor, is_clause: bool, nesting: usize) -> Result<Vec<Item>, Diagnostic> {
    let mut items = Vec::new();
    while !(cursor.is_at_end()
        || cursor.at_punct(0, "|")
        || cursor.at_punct(0, ";")
        || cursor.at_punct(0, "=>")
        || cursor.at_group(0, Delimiter::Brace)
        || starts_declaration(cursor))
    {
        items.push(parse_item(cursor, is_clause, nesting)?);
    }
    Ok(items)
}

fn parse_item(cursor: &mut SyntaxCursor, is_clause: bool, nesting: usize) -> Result<Item, Diagnostic> {
    let first = cursor.location();
    let label = cursor.parse_label()?;
    let mut index = None;
    let term = if is_clause && !cursor.at_punct(0, "@") {
        let rule = cursor.expect_ident("a rule with its variables, as in `a(x, y)`")?;
        let variables =
            cursor.eat_group(Delimiter::Parenthesis).ok_or_else(|| cursor.error_expected("variables in `(…)`"))?;
        Term::Daughter(
            rule,
            SyntaxCursor::inside(&variables).parse_comma_separated(|cursor| cursor.expect_ident("a variable"))?,
        )
    } else {
        let atom = parse_atom(cursor, nesting)?;
        index = parse_index(cursor);
        let term = parse_suffix(cursor, atom, nesting)?;
        if let Term::Optional(_) | Term::List { .. } = term
            && let Some(name) = index.take().or_else(|| parse_index(cursor))
        {
            return Err(Diagnostic::new(name.span(), "an item with a suffix cannot have an index")
                .help("put the suffix on a group that holds all tokens with this index; an optional part is `(…)?`"));
        }
        term
    };
    Ok(Item { label, term, index, location: first.to(cursor.previous_location()) })
}

/// Parses `[name]`. Other brackets are left for `parse_atom` to report.
fn parse_index(cursor: &mut SyntaxCursor) -> Option<Ident> {
    let start = cursor.index;
    let inside = &mut SyntaxCursor::inside(&cursor.eat_group(Delimiter::Bracket)?);
    let name = inside.expect_ident("a name").ok().filter(|_| inside.is_at_end());
    if name.is_none() {
        cursor.index = start;
    }
    name
}

fn parse_suffix(cursor: &mut SyntaxCursor, atom: Term, nesting: usize) -> Result<Term, Diagnostic> {
    let may_be_empty = cursor.at_punct(0, "*");
    // Rust has no `**` or `++` token, so inside a `macro_rules!` the two characters are not joint.
    let mut eat_twice = |punct| cursor.at_punct(1, punct) && cursor.eat(punct) && cursor.eat(punct);
    let term = if eat_twice("*") || eat_twice("+") {
        let separator = Some(Box::new(parse_atom(cursor, nesting)?));
        Term::List { element: Box::new(atom), separator, may_be_empty }
    } else if cursor.eat("*") || cursor.eat("+") {
        Term::List { element: Box::new(atom), separator: None, may_be_empty }
    } else if cursor.eat("?") {
        Term::Optional(Box::new(atom))
    } else {
        return Ok(atom);
    };
    if ["?", "*", "+"].iter().any(|suffix| cursor.at_punct(0, suffix)) {
        let diagnostic = Diagnostic::new(cursor.location(), "an item takes at most one suffix");
        return Err(diagnostic.help("put the inner one in a group, as in `(x+)?`"));
    }
    Ok(term)
}

fn parse_atom(cursor: &mut SyntaxCursor, nesting: usize) -> Result<Term, Diagnostic> {
    let first = cursor.location();
    if nesting > MAX_NESTING {
        return Err(Diagnostic::new(first, format!("groups and arguments nest at most {MAX_NESTING} deep")));
    }
    foreign::check_item(cursor)?;
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        return parse_group(&mut SyntaxCursor::inside(&group), nesting + 1);
    }
    if cursor.eat("@") {
        let word = cursor.expect_ident("`span`, `text`, `start`, `end` or `error` after `@`")?;
        return match word.to_string().as_str() {
            "span" => Ok(Term::Span),
            "text" => Ok(Term::Text),
            "start" => Ok(Term::Start),
            "end" => Ok(Term::End),
            "error" => Ok(Term::Error),
            _ => Err(Diagnostic::new(first.to(word.span().into()), format!("unknown `@{word}`"))
                .help("there are `@span`, `@text`, `@start`, `@end` and `@error`")),
        };
    }
    if cursor.at_punct(0, "#") {
        return Err(cursor
            .error_expected("an item")
            .help("an attribute belongs at the start of an alternative, after its `|`"));
    }
    if cursor.at_group(0, Delimiter::Bracket) {
        return Err(cursor.error_expected("an item").help(
            "an optional part is `(…)?`, a class of characters is r\"[…]\", and an edge's index is `TOKEN[name]`",
        ));
    }
    match cursor.expect_name("a name, a literal, a pattern or a group")? {
        Name::Ident(rule) if cursor.eat("<") => {
            let mut arguments = Vec::new();
            while !cursor.eat(">") {
                arguments.push(parse_item(cursor, false, nesting + 1)?);
                if !cursor.eat(",") && !cursor.at_punct(0, ">") {
                    return Err(cursor.error_expected("`,` or `>`").help("an argument of several items goes in `(…)`"));
                }
            }
            Ok(Term::Instance(rule, arguments))
        }
        name => Ok(Term::Name(name)),
    }
}

fn parse_group(cursor: &mut SyntaxCursor, nesting: usize) -> Result<Term, Diagnostic> {
    if cursor.is_at_end() {
        return Ok(Term::Group(vec![Vec::new()]));
    }
    cursor.eat("|");
    let mut choices = Vec::new();
    loop {
        let items = parse_items(cursor, false, nesting)?;
        if let Some(TokenTree::Group(block)) = cursor.peek(0)
            && !items.is_empty()
            && detect_counted_repetition(block, cursor.previous_location()).is_some()
        {
            return Err(reject_counted_repetition(block));
        }
        if cursor.at_group(0, Delimiter::Brace) || cursor.at_punct(0, "=>") {
            let diagnostic = Diagnostic::new(cursor.location(), "a group cannot hold an action or `=>`");
            return Err(diagnostic.help("make the group a rule of its own"));
        }
        if items.is_empty() {
            return Err(cursor.error_expected("an item").help("an empty choice is `()`"));
        }
        choices.push(items);
        if !cursor.eat("|") {
            return cursor.expect_end("`|` or `)`").map(|()| Term::Group(choices));
        }
    }
}
