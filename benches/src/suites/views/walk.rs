//! Visits every node that the typed views of Lua can return.

use boxwood::{Document, SyntaxNode};
use example_lua::parser::lua::SyntaxKind;
use example_lua::parser::lua::syntax::*;

type Node<'doc> = SyntaxNode<'doc, SyntaxKind>;

#[derive(Default)]
pub struct NodeCounter {
    pub rule_count: usize,
}

pub fn count_nodes(document: &Document<SyntaxKind>) -> NodeCounter {
    let mut counter = NodeCounter::default();
    Chunk::cast(document.root()).count_in(&mut counter);
    counter
}

trait Countable {
    fn count_in(self, counter: &mut NodeCounter);
}

impl<T: Countable> Countable for Option<T> {
    fn count_in(self, counter: &mut NodeCounter) {
        self.into_iter().for_each(|child| child.count_in(counter));
    }
}

impl<T: Countable> Countable for boxwood::ViewChildren<'_, SyntaxKind, T> {
    fn count_in(self, counter: &mut NodeCounter) {
        self.for_each(|child| child.count_in(counter));
    }
}

/// A token. The two labels that give a rule as a node are cast where they are read.
impl Countable for Node<'_> {
    fn count_in(self, _: &mut NodeCounter) {
        std::hint::black_box(self);
    }
}

/// Implements `Countable` for each view. A view lists the expressions for its children, for each variant or for all.
macro_rules! implement_countable {
    ($($view:ident: |$this:ident| match $subject:expr, { $($pattern:pat => [$($child:expr),*],)+ })+) => {$(
        impl Countable for $view<'_> {
            fn count_in(self, counter: &mut NodeCounter) {
                counter.rule_count += 1;
                let $this = self;
                match $subject {
                    $($pattern => { $($child.count_in(counter);)* })+
                }
            }
        }
    )+};
}

implement_countable! {
    Chunk: |it| match it, { it => [it.block()], }
    Block: |it| match it, { it => [it.stats(), it.retstat()], }
    Stat: |it| match it.variant(), {
        StatVariant::Empty | StatVariant::Break | StatVariant::Error | StatVariant::Label | StatVariant::Goto => [],
        StatVariant::Assign { vars, values } => [vars, values],
        StatVariant::Call { functioncall } => [functioncall],
        StatVariant::Do { block } => [block],
        StatVariant::While { condition, body } | StatVariant::Repeat { condition, body } => [condition, body],
        StatVariant::If { branches, otherwise } => [branches, otherwise],
        StatVariant::For { name, from, to, step, body } => [name, from, to, step, body],
        StatVariant::ForIn { names, values, body } => [names, values, body],
        StatVariant::Function { name, body } => [name, body],
        StatVariant::LocalFunction { name, body } => [name, body],
        StatVariant::Local { names, values } => [names, values],
    }
    Branch: |it| match it, { it => [it.condition(), it.body()], }
    Attname: |it| match it, { it => [it.name(), it.attrib()], }
    Retstat: |it| match it, { it => [it.exp()], }
    Funcname: |it| match it, { it => [it.path(), it.method()], }
    Var: |it| match it.variant(), {
        VarVariant::Name { name } => [name],
        VarVariant::Index { table, key } => [table, key],
        VarVariant::Field { table, name } => [table, name],
    }
    Explist: |it| match it, { it => [it.exp()], }
    Exp: |it| match it.variant(), {
        ExpVariant::Nil | ExpVariant::False | ExpVariant::True | ExpVariant::Number | ExpVariant::Vararg => [],
        ExpVariant::String(string) => [string],
        ExpVariant::Function { funcbody } => [funcbody],
        ExpVariant::Prefixexp(prefixexp) => [prefixexp],
        ExpVariant::Tableconstructor(table) => [table],
        ExpVariant::Binary { left, op, right } => [left, op, right],
        ExpVariant::Unary { op, operand } => [op, operand],
    }
    String: |it| match it, { _ => [], }
    Prefixexp: |it| match it.simple(), {
        Some(simple) => [simple],
        None => [it.functioncall()],
    }
    Simple: |it| match it.variant(), {
        SimpleVariant::Var { var } => [var],
        SimpleVariant::Parenthesized { exp } => [exp],
    }
    Functioncall: |it| match it.function(), {
        function => [Simple::cast(function.clone()), Functioncall::cast(function), it.method(), it.args()],
    }
    Args: |it| match it.only(), {
        Some(only) => [Tableconstructor::cast(only.clone()), String::cast(only)],
        None => [it.exp()],
    }
    Funcbody: |it| match it, { it => [it.parameters(), it.body()], }
    Parlist: |it| match it, { it => [it.names(), it.vararg()], }
    Tableconstructor: |it| match it, { it => [it.fieldlist()], }
    Fieldlist: |it| match it, { it => [it.field()], }
    Field: |it| match it.variant(), {
        FieldVariant::Keyed { key, value } => [key, value],
        FieldVariant::Named { name, value } => [name, value],
        FieldVariant::Positional { value } => [value],
    }
}
