//! Formats parts of a resolved grammar in the user's notation.

use super::{AlternativeId, Associativity, ComponentRef, Expr, Grammar, Item, Level, Marker, Symbol};

impl Level {
    pub fn format(&self) -> String {
        let word = match self.associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Nonassoc => "nonassoc",
        };
        format!("{word} {}", self.members.join(" "))
    }
}

impl Grammar {
    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// Formats the items of `alternative`, without labels or action.
    pub fn format_alternative(&self, alternative: AlternativeId) -> String {
        self.format_items(&self.alternatives[alternative].items, false)
    }

    /// Formats the alternative `id` if it is an LCFRS clause. Variables are renumbered in the order of the head.
    pub fn format_clause(&self, id: AlternativeId) -> Option<String> {
        let alternative = &self.alternatives[id];
        let head = alternative.head.as_ref()?;
        let is_token = |item: usize| matches!(alternative.items[item].expr, Expr::Symbol(Symbol::Token(_)));
        let variables =
            head.iter().flatten().copied().filter(|reference| !is_token(reference.item)).collect::<Vec<_>>();
        let format_part = |reference: ComponentRef| match variables.iter().position(|&known| known == reference) {
            Some(index) => format!("x{}", index + 1),
            None => self.format_expr(&alternative.items[reference.item].expr),
        };
        let component = |pieces: &Vec<ComponentRef>| match pieces.is_empty() {
            true => "()".to_owned(),
            false => pieces.iter().copied().map(format_part).collect::<Vec<_>>().join(" "),
        };
        let mut line = format!(
            "{}({})",
            self.rules[alternative.rule].name,
            head.iter().map(component).collect::<Vec<_>>().join(", ")
        );
        let mut separator = " = ";
        for (item, daughter) in alternative.items.iter().enumerate() {
            let Expr::Symbol(Symbol::Rule(rule)) = daughter.expr else { continue };
            let rule = &self.rules[rule];
            let own =
                (0..rule.components).map(|component| format_part(ComponentRef { item, component })).collect::<Vec<_>>();
            line += &format!("{}{}({})", std::mem::replace(&mut separator, " "), rule.name, own.join(", "));
        }
        Some(line)
    }

    pub fn format_expr(&self, expr: &Expr) -> String {
        self.format_nested(expr, false)
    }

    /// Formats `expr` with its labels. Expressions with equal results also have equal values.
    pub fn format_with_labels(&self, expr: &Expr) -> String {
        self.format_nested(expr, true)
    }

    fn format_items(&self, items: &[Item], labels: bool) -> String {
        let format_item = |item: &Item| {
            let label = item.label.as_ref().filter(|_| labels).map(|label| format!("{}:", label.name));
            let index = item.index.as_ref().map(|name| format!("[{name}]"));
            label.unwrap_or_default() + &self.format_nested(&item.expr, labels) + &index.unwrap_or_default()
        };
        let formatted =
            items.iter().filter(|item| !matches!(item.expr, Expr::Marker(_))).map(format_item).collect::<Vec<_>>();
        if formatted.is_empty() { "()".to_owned() } else { formatted.join(" ") }
    }

    fn format_nested(&self, expr: &Expr, labels: bool) -> String {
        let atom = |inner: &Expr| match inner {
            Expr::Optional(_) | Expr::List(_) => format!("({})", self.format_nested(inner, labels)),
            _ => self.format_nested(inner, labels),
        };
        match expr {
            Expr::Symbol(symbol) => self.symbol_name(*symbol).to_owned(),
            Expr::Marker(Marker::Span) => "@span".to_owned(),
            Expr::Marker(Marker::Text) => "@text".to_owned(),
            Expr::Marker(Marker::Start) => "@start".to_owned(),
            Expr::Marker(Marker::End) => "@end".to_owned(),
            Expr::Marker(Marker::Inlined(_)) => "()".to_owned(),
            Expr::Group(_) if labels && let Some(rule) = self.find_inlined_rule(expr) => self.rules[rule].name.clone(),
            Expr::Unknown => "_".to_owned(),
            Expr::Group(choices) if matches!(&choices[..], [only] if only.is_empty()) => "()".to_owned(),
            Expr::Group(choices) => {
                format!(
                    "({})",
                    choices.iter().map(|items| self.format_items(items, labels)).collect::<Vec<_>>().join(" | ")
                )
            }
            Expr::Optional(inner) => atom(inner) + "?",
            Expr::List(list) => {
                let operator = if list.may_be_empty { '*' } else { '+' };
                match &list.separator {
                    Some(separator) => format!("{} {operator}{operator} {}", atom(&list.element), atom(separator)),
                    None => format!("{}{operator}", atom(&list.element)),
                }
            }
        }
    }
}
