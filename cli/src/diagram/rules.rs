//! Draws one rule as a railroad diagram.

use boxwood::__private::Escaped;
use boxwood_compiler::grammar::{Alternative, Expr, Grammar, Item, RuleId, Symbol};
use indexmap::IndexSet;
use railroad::{
    Choice, Comment, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd, SimpleStart,
    Stack, Terminal,
};

/// The width in pixels at which an alternative continues on a new row.
const MAX_ROW_WIDTH: i64 = 760;

type Shape = Box<dyn Node>;

/// Returns the HTML id of the section of `symbol`, or `None` for a token without a name.
pub fn find_anchor(grammar: &Grammar, symbol: Symbol) -> Option<String> {
    match symbol {
        Symbol::Rule(id) if grammar.rules[id].is_instance() => Some(format!("{}-{}", grammar.rules[id].ident, id.0)),
        Symbol::Rule(id) => Some(grammar.rules[id].name.clone()),
        Symbol::Token(id) => grammar.tokens[id].is_named.then(|| format!("token-{}", id.0)),
    }
}

/// Returns the symbols in the diagram of `rule`.
pub fn list_references(grammar: &Grammar, rule: RuleId) -> IndexSet<Symbol> {
    let mut drawer = RuleDrawer { grammar, references: IndexSet::new() };
    drawer.draw_alternatives(rule);
    drawer.references
}

pub fn draw_rule(grammar: &Grammar, rule: RuleId) -> Diagram<Sequence<Shape>> {
    let alternatives = RuleDrawer { grammar, references: IndexSet::new() }.draw_alternatives(rule);
    Diagram::new(Sequence::new(vec![Box::new(SimpleStart), alternatives, Box::new(SimpleEnd)]))
}

struct RuleDrawer<'a> {
    grammar: &'a Grammar,
    /// The symbols that have been drawn.
    references: IndexSet<Symbol>,
}

impl RuleDrawer<'_> {
    fn draw_alternatives(&mut self, rule: RuleId) -> Shape {
        let grammar = self.grammar;
        let alternatives = grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]);
        Box::new(Choice::from_iter(alternatives.map(|alternative| self.draw_alternative(alternative))))
    }

    /// An LCFRS clause is drawn as its components, in which `b.2` is the second component of the daughter `b`.
    fn draw_alternative(&mut self, Alternative { items, head, .. }: &Alternative) -> Shape {
        let Some(components) = head else { return self.draw_items(items) };
        let mut shapes: Vec<Shape> = Vec::new();
        for (index, component) in components.iter().enumerate() {
            shapes.extend((index > 0).then(|| Box::new(Comment::new("gap".to_owned())) as Shape));
            shapes.extend(component.iter().filter_map(|part| match items[part.item].expr {
                Expr::Symbol(symbol @ Symbol::Rule(rule)) if self.grammar.rules[rule].components > 1 => {
                    Some(self.draw_symbol(symbol, &format!(".{}", part.component + 1)))
                }
                ref expr => self.draw_expr(expr),
            }));
        }
        wrap_sequence(shapes)
    }

    fn draw_items(&mut self, items: &[Item]) -> Shape {
        wrap_sequence(Vec::from_iter(items.iter().filter_map(|item| match (&item.expr, &item.index) {
            (Expr::Symbol(symbol), Some(index)) => Some(self.draw_symbol(*symbol, &format!("[{index}]"))),
            (expr, _) => self.draw_expr(expr),
        })))
    }

    /// Returns `None` for an item that matches nothing, such as `@span`.
    fn draw_expr(&mut self, expr: &Expr) -> Option<Shape> {
        Some(match expr {
            Expr::Symbol(symbol) => self.draw_symbol(*symbol, ""),
            _ if let Some(rule) = self.grammar.find_inlined_rule(expr) => self.draw_symbol(Symbol::Rule(rule), ""),
            Expr::Group(choices) => Box::new(Choice::from_iter(choices.iter().map(|items| self.draw_items(items)))),
            Expr::Optional(inner) => Box::new(Optional::new(self.draw_expr(inner)?)),
            Expr::List(list) => {
                let separator = list.separator.as_ref().and_then(|separator| self.draw_expr(separator));
                let repeat = Repeat::new(self.draw_expr(&list.element)?, separator.unwrap_or_else(|| Box::new(Empty)));
                if list.may_be_empty { Box::new(Optional::new(repeat)) } else { Box::new(repeat) }
            }
            _ => return None,
        })
    }

    fn draw_symbol(&mut self, symbol: Symbol, suffix: &str) -> Shape {
        self.references.insert(symbol);
        let label = format!("{}{suffix}", Escaped(self.grammar.symbol_name(symbol)));
        let shape: Shape = match symbol {
            Symbol::Rule(_) => Box::new(NonTerminal::new(label)),
            Symbol::Token(_) => Box::new(Terminal::new(label)),
        };
        match find_anchor(self.grammar, symbol) {
            Some(anchor) => Box::new(Link::new(shape, format!("#{anchor}"))),
            None => shape,
        }
    }
}

/// Arranges `shapes` in rows of about `MAX_ROW_WIDTH`.
fn wrap_sequence(shapes: Vec<Shape>) -> Shape {
    let (mut rows, mut row_width) = (vec![Vec::new()], 0);
    for shape in shapes {
        let width = shape.compute_geometry().width + 10;
        if row_width > 0 && row_width + width > MAX_ROW_WIDTH {
            rows.push(Vec::new());
            row_width = 0;
        }
        row_width += width;
        rows.last_mut().expect("there is a first row").push(shape);
    }
    match rows.len() {
        1 => Box::new(Sequence::new(rows.remove(0))),
        _ => Box::new(Stack::from_iter(rows.into_iter().map(Sequence::new))),
    }
}
