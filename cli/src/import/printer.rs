//! Prints an [`OutputGrammar`] as a Rust file, in the layout of the manual.

use super::model::{Body, Definition, Notes, OutputAlternative, OutputGrammar, OutputRule, OutputToken, Symbol};
use super::pattern::{Atom, NamedPattern, Pattern};
use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

const MAX_WIDTH: usize = 120;
/// The indentation of the lines that continue an alternative.
const CONTINUATION_INDENT: usize = 10;

/// Printed lines, and the line number of each TODO among them.
#[derive(Default)]
pub struct Printout {
    pub text: String,
    pub todos: Vec<(usize, String)>,
    line_count: usize,
}

/// Prints the whole file.
pub fn print_file(grammar: &OutputGrammar) -> Printout {
    let mut printout = Printout::default();
    printout.write_notes(0, &Notes::from_comments(grammar.file_comments.clone()));
    printout.write_blank_line();
    for item in &grammar.prelude {
        printout.write_line(0, item);
        printout.write_blank_line();
    }
    printout.write_line(0, "boxwood::grammar! {");
    printout.write_grammar(grammar);
    printout.write_line(0, "}");
    printout
}

/// Prints the input of the macro.
pub fn print_declarations(grammar: &OutputGrammar) -> String {
    let mut printout = Printout::default();
    printout.write_grammar(grammar);
    printout.text
}

impl Printout {
    fn write_line(&mut self, indent: usize, line: &str) {
        self.text += &format!("{:indent$}{line}\n", "");
        self.line_count += 1 + line.matches('\n').count();
    }

    fn write_blank_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.write_line(0, "");
        }
    }

    fn write_notes(&mut self, indent: usize, notes: &Notes) {
        for comment in &notes.comments {
            self.write_line(indent, format!("// {}", escape_comment(comment)).trim_end());
        }
        for todo in &notes.todos {
            self.todos.push((self.line_count + 1, todo.clone()));
            let text = format!("TODO: {}", escape_comment(todo));
            for line in fill_lines(text.split(' '), MAX_WIDTH - indent - 3) {
                self.write_line(indent, &format!("// {line}"));
            }
        }
    }

    fn write_preamble(&mut self, notes: &Notes, attributes: &[String]) {
        self.write_notes(4, notes);
        attributes.iter().for_each(|attribute| self.write_line(4, &format!("#[{attribute}]")));
    }

    fn write_grammar(&mut self, grammar: &OutputGrammar) {
        self.write_preamble(&grammar.notes, &grammar.attributes);
        self.write_line(4, &format!("pub mod {};", grammar.header));
        self.write_blank_line();

        let named_patterns = list_named_patterns(grammar);
        for named in &named_patterns {
            let notation = quote_pattern(&named.pattern.format(named.ignores_case));
            self.write_line(4, &format!("pattern {} = {notation};", named.name));
        }
        self.write_blank_line();
        let named_patterns = named_patterns.iter().map(|named| (named.name.as_str(), &named.pattern)).collect();
        let used = grammar.list_used_symbols();
        for token in &grammar.tokens {
            self.write_token(token, token.is_skip || used.contains(&token.symbol), &named_patterns);
        }
        self.write_blank_line();
        self.write_precedence(grammar);

        let reachable = list_reachable_rules(grammar);
        for rule in &grammar.rules {
            self.write_blank_line();
            self.write_rule(rule, reachable.contains(rule.name.as_str()));
        }
    }

    fn write_token(&mut self, token: &OutputToken, is_used: bool, named_patterns: &HashMap<&str, &Pattern>) {
        let name = token.symbol.to_string();
        let definition = match &token.definition {
            Definition::Literal(text) => format!("= {text:?}"),
            Definition::Pattern { pattern, .. } if named_patterns.get(name.as_str()) == Some(&pattern) => {
                format!("= r\"(?&{name})\"")
            }
            Definition::Pattern { pattern, ignores_case } => {
                format!("= {}", quote_pattern(&pattern.format(*ignores_case)))
            }
            Definition::Empty => "= ()".to_owned(),
            Definition::External(text) => text.clone(),
        };
        let is_anonymous = !matches!(token.symbol, Symbol::Name(_));
        let needs_no_declaration = is_anonymous && definition[2..] == name && is_used && !token.is_skip;
        if needs_no_declaration && token.attributes.is_empty() && token.notes.todos.is_empty() {
            return;
        }
        if !token.notes.comments.is_empty() || !token.notes.todos.is_empty() {
            self.write_blank_line();
        }
        self.write_preamble(&token.notes, &token.attributes);
        let line = match (token.is_skip, is_used) {
            (true, _) if is_anonymous => format!("skip {};", &definition[2..]),
            (true, _) => format!("skip {name} {definition};"),
            (false, true) => format!("token {name} {definition};"),
            (false, false) => format!("#[allow(unused)] token {name} {definition};"),
        };
        self.write_line(4, &line);
    }

    fn write_precedence(&mut self, grammar: &OutputGrammar) {
        if grammar.levels.is_empty() {
            return;
        }
        self.write_line(4, "precedence {");
        for (associativity, symbols) in &grammar.levels {
            let mut words = vec![associativity.to_string()];
            words.extend(symbols.iter().map(Symbol::to_string));
            words.last_mut().expect("it has the associativity").push(';');
            for (index, line) in fill_lines(words, MAX_WIDTH - 12).iter().enumerate() {
                self.write_line(if index == 0 { 8 } else { 12 }, line);
            }
        }
        self.write_line(4, "}");
    }

    fn write_rule(&mut self, rule: &OutputRule, is_reachable: bool) {
        self.write_preamble(&rule.notes, &rule.attributes);
        if !is_reachable {
            self.write_line(4, "#[allow(unused)]");
        }
        let mut head = format!("{}{}", if rule.is_public { "pub " } else { "" }, rule.name);
        if !rule.parameters.is_empty() {
            head += &format!("<{}>", rule.parameters.join(", "));
        }
        if let Some(value_type) = &rule.value_type {
            head += &format!(" -> {value_type}");
        }
        let alternatives: Vec<String> = rule.alternatives.iter().map(format_alternative).collect();
        let line = format!("{head} = {};", alternatives.join(" | "));
        let has_notes = |it: &OutputAlternative| !it.notes.comments.is_empty() || !it.notes.todos.is_empty();
        let is_one_symbol = |it: &OutputAlternative| it.action.is_none() && it.body.items().len() <= 1;
        if line.len() + 4 <= MAX_WIDTH
            && !line.contains('\n')
            && !rule.alternatives.iter().any(|it| has_notes(it) || it.caption.is_some())
            && (alternatives.len() == 1 || rule.alternatives.iter().all(is_one_symbol))
        {
            return self.write_line(4, &line);
        }
        self.write_line(4, &head);
        for (index, (alternative, text)) in rule.alternatives.iter().zip(alternatives).enumerate() {
            self.write_notes(8, &alternative.notes);
            let operator = if index == 0 { "=" } else { "|" };
            let terminator = if index + 1 == rule.alternatives.len() { ";" } else { "" };
            let line = format!("{operator} {text}{terminator}");
            match alternative.caption.as_deref() {
                Some(caption) if !caption.contains('\n') && 8 + line.len() + 4 + caption.len() <= MAX_WIDTH => {
                    self.write_line(8, &format!("{line} // {}", escape_comment(caption)));
                }
                caption => {
                    self.write_line(8, &line);
                    let comments = caption.unwrap_or_default().lines().map(String::from).collect();
                    self.write_notes(CONTINUATION_INDENT + 2, &Notes::from_comments(comments));
                }
            }
        }
    }
}

/// Formats an alternative that starts at `CONTINUATION_INDENT`.
fn format_alternative(alternative: &OutputAlternative) -> String {
    let width = MAX_WIDTH - CONTINUATION_INDENT - 1;
    let line_break = format!("\n{:CONTINUATION_INDENT$}", "");
    let mut words: Vec<String> = alternative.attributes.iter().map(|attribute| format!("#[{attribute}]")).collect();
    words.extend(list_words(&alternative.body));
    let mut lines = fill_lines(words, width);
    let last = lines.last_mut().expect("an alternative has a word");
    match &alternative.action {
        None => {}
        Some(code) if code.contains('\n') || code.contains("//") || code.len() + 4 > width => {
            // Indentation would change a string literal that spans lines.
            let can_indent = !code.lines().any(|line| line.matches('"').count() % 2 == 1);
            *last += " {";
            match can_indent {
                true => lines.extend(code.lines().map(|line| format!("    {line}"))),
                false => lines.push(format!("    {code}")),
            }
            lines.push("}".to_owned());
        }
        Some(code) if last.len() + code.len() + 5 > width => lines.push(format!("{{ {code} }}")),
        Some(code) => *last += &format!(" {{ {code} }}"),
    }
    lines.join(&line_break).replace(&format!("{line_break}    \n"), "\n\n")
}

/// Splits the notation of a sequence where a line may break.
fn list_words(body: &Body) -> Vec<String> {
    if *body == Body::EMPTY {
        return vec!["()".to_owned()];
    }
    body.items().iter().flat_map(list_item_words).collect()
}

fn list_item_words(item: &Body) -> Vec<String> {
    match item {
        Body::Leaf(Symbol::Labelled(label, item)) => enclose_words(&format!("{label}:"), list_item_words(item), ""),
        Body::Leaf(Symbol::Separated { item, separator, is_optional }) => {
            let operator = if *is_optional { "**" } else { "++" };
            [list_operand_words(item), vec![operator.to_owned()], list_operand_words(separator)].concat()
        }
        Body::Leaf(symbol) => vec![symbol.to_string()],
        Body::Repeat(item, quantifier) => enclose_words("", list_operand_words(item), &quantifier.to_string()),
        _ if *item == Body::EMPTY => list_words(item),
        _ => {
            let alternatives: Vec<Vec<String>> = item.alternatives().iter().map(list_words).collect();
            enclose_words("(", alternatives.join(&"|".to_owned()), ")")
        }
    }
}

/// Lists the words of the operand of a suffix, in parentheses if it has a suffix or a label of its own.
fn list_operand_words(item: &Body) -> Vec<String> {
    match item {
        Body::Repeat(..) | Body::Leaf(Symbol::Labelled(..) | Symbol::Separated { .. }) => {
            enclose_words("(", list_item_words(item), ")")
        }
        _ => list_item_words(item),
    }
}

fn enclose_words(prefix: &str, mut words: Vec<String>, suffix: &str) -> Vec<String> {
    words[0].insert_str(0, prefix);
    words.last_mut().expect("it has a first word").push_str(suffix);
    words
}

/// Joins `words` with spaces into lines of at most `width` bytes, where the words allow that.
fn fill_lines(words: impl IntoIterator<Item = impl AsRef<str>>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        let word = word.as_ref();
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

impl Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Symbol::Name(name) => formatter.write_str(name),
            Symbol::Literal(text) => write!(formatter, "{text:?}"),
            Symbol::Pattern(notation) => formatter.write_str(&quote_pattern(notation)),
            Symbol::Instance(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|it| list_item_words(it).join(" ")).collect();
                write!(formatter, "{name}<{}>", arguments.join(", "))
            }
            Symbol::Labelled(..) | Symbol::Separated { .. } => Body::Leaf(self.clone()).fmt(formatter),
            Symbol::EndOfInput => formatter.write_str("EOF"),
        }
    }
}

impl Display for Body {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&list_words(self).join(" "))
    }
}

/// Returns a raw string literal with as few `#` as `notation` allows.
fn quote_pattern(notation: &str) -> String {
    let mut hashes = String::new();
    while notation.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{notation}\"{hashes}")
}

/// Escapes the characters that would end a line comment, control a terminal or reorder the text.
fn escape_comment(text: &str) -> String {
    boxwood::__private::Escaped(&text.replace('\t', "    ")).to_string()
}

/// Lists the named patterns that the tokens use, each after those that it uses.
fn list_named_patterns(grammar: &OutputGrammar) -> Vec<&NamedPattern> {
    fn visit<'a>(pattern: &'a Pattern, seen: &mut HashSet<&'a str>, found: &mut Vec<&'a NamedPattern>) {
        for atom in pattern.leaves() {
            match atom {
                Atom::Named(named) if seen.insert(&named.name) => {
                    visit(&named.pattern, seen, found);
                    found.push(named);
                }
                Atom::Lookahead { pattern, .. } => visit(pattern, seen, found),
                _ => {}
            }
        }
    }
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for token in &grammar.tokens {
        if let Definition::Pattern { pattern, .. } = &token.definition {
            visit(pattern, &mut seen, &mut found);
        }
    }
    found
}

fn list_reachable_rules(grammar: &OutputGrammar) -> HashSet<&str> {
    let by_name: HashMap<_, _> = grammar.rules.iter().map(|rule| (Symbol::Name(rule.name.clone()), rule)).collect();
    let mut pending: Vec<&OutputRule> = grammar.rules.iter().filter(|rule| rule.is_public).collect();
    let mut reachable = HashSet::new();
    while let Some(rule) = pending.pop() {
        if reachable.insert(rule.name.as_str()) {
            pending.extend(rule.list_symbols().iter().filter_map(|symbol| by_name.get(symbol).copied()));
        }
    }
    reachable
}
