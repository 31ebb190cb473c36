//! Converts the names of a source grammar to distinct Rust identifiers.

use heck::{ToShoutySnakeCase, ToSnakeCase};
use std::collections::{HashMap, HashSet};

/// The words that start a declaration of a grammar, and `gen`, which only the latest edition reserves.
const RESERVED_WORDS: [&str; 9] =
    ["token", "skip", "pattern", "precedence", "include", "gen", "explain", "syntax", "std"];

#[derive(Default)]
pub struct Names {
    /// The output name for each source name, and for whether it names a token.
    assigned: HashMap<(String, bool), String>,
    taken: HashSet<String>,
}

impl Names {
    /// Returns the name in snake case of the rule `source_name`.
    pub fn get_rule_name(&mut self, source_name: &str) -> String {
        self.get_name(source_name, false)
    }

    /// Returns the name in upper case of the token, pattern or precedence level `source_name`.
    pub fn get_token_name(&mut self, source_name: &str) -> String {
        self.get_name(source_name, true)
    }

    fn get_name(&mut self, source_name: &str, is_token: bool) -> String {
        let key = (source_name.to_owned(), is_token);
        if !self.assigned.contains_key(&key) {
            let name = match is_token {
                true => self.create_name(&source_name.to_shouty_snake_case()),
                false => self.create_name(&source_name.to_snake_case()),
            };
            self.assigned.insert(key.clone(), name);
        }
        self.assigned[&key].clone()
    }

    /// Returns an unused identifier that is `stem`, or resembles it.
    pub fn create_name(&mut self, stem: &str) -> String {
        let stem = to_identifier(stem);
        let numbered = (2..).map(|number| format!("{}_{number}", stem.trim_end_matches('_')));
        let mut candidates = std::iter::once(stem.clone()).chain(numbered);
        candidates.find(|name| self.taken.insert(name.clone())).expect("the candidates never end")
    }

    /// Prevents `name` from being assigned later.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }
}

/// Returns the name of the module for the grammar or file `source_name`.
pub fn get_module_name(source_name: &str) -> String {
    match source_name.to_snake_case().as_str() {
        "grammar" | "boxwood" | "" => "parser".to_owned(),
        name => to_identifier(name),
    }
}

fn to_identifier(stem: &str) -> String {
    let is_identifier = |name: &str| syn::parse_str::<syn::Ident>(name).is_ok() && !RESERVED_WORDS.contains(&name);
    let candidates = [stem.to_owned(), format!("{stem}_"), format!("_{stem}")];
    candidates.into_iter().find(|name| is_identifier(name)).unwrap_or_else(|| "unnamed".to_owned())
}

/// Lists the first few of `items` in backticks, for a message.
pub fn format_list(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MAX_COUNT: usize = 4;
    let items: Vec<String> = items.into_iter().map(|item| format!("`{item}`")).collect();
    match &items[..] {
        _ if items.len() > MAX_COUNT => {
            format!("{} and {} more", items[..MAX_COUNT].join(", "), items.len() - MAX_COUNT)
        }
        [head @ .., last] if !head.is_empty() => format!("{} and {last}", head.join(", ")),
        _ => items.concat(),
    }
}
