//! Counts the nodes of the example's tree as Python's `ast` module would.

use example_python::ast::*;

#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    pub statements: u64,
    pub calls: u64,
    pub with_items: u64,
}

impl Counts {
    pub fn block(&mut self, block: &Block) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn blocks<'a>(&mut self, blocks: impl IntoIterator<Item = &'a Block<'a>>) {
        blocks.into_iter().for_each(|block| self.block(block));
    }

    fn statement(&mut self, statement: &Stmt) {
        self.statements += match statement {
            Stmt::Line(_) => 0,
            // To Python, each `elif` is an `if` of its own.
            Stmt::If { branches, .. } => branches.len() as u64,
            _ => 1,
        };
        match statement {
            Stmt::Pass | Stmt::Break | Stmt::Continue | Stmt::Global(_) | Stmt::Nonlocal(_) => {}
            Stmt::Import(_) | Stmt::ImportFrom { .. } => {}
            Stmt::Line(statements) => self.block(statements),
            Stmt::Assign { targets, value } => self.exprs(targets.iter().chain([value])),
            Stmt::AnnotatedAssign { target, annotation, value } => {
                self.boxed([target, annotation].into_iter().chain(value));
            }
            Stmt::AugmentedAssign { target, value, .. } => self.boxed([target, value]),
            Stmt::Expr(value) => self.expr(value),
            Stmt::Return(value) => self.exprs(value),
            Stmt::Raise { exception, cause } => self.boxed(exception.iter().chain(cause)),
            Stmt::Delete(targets) => self.exprs(targets),
            Stmt::Assert(test, message) => self.boxed(message.iter().chain([test])),
            Stmt::Class(class) => {
                self.exprs(&class.decorators);
                class.arguments.iter().for_each(|arguments| self.arguments(arguments));
                self.block(&class.body);
            }
            Stmt::Function(function) => {
                self.exprs(function.decorators.iter().chain(&function.returns));
                self.parameters(&function.parameters);
                self.block(&function.body);
            }
            Stmt::If { branches, otherwise } => {
                self.exprs(branches.iter().map(|branch| &branch.condition));
                self.blocks(branches.iter().map(|branch| &branch.body).chain(otherwise));
            }
            Stmt::While { condition, body, otherwise } => {
                self.expr(condition);
                self.blocks(otherwise.iter().chain([body]));
            }
            Stmt::For(it) => {
                self.exprs([&it.target, &it.iterable]);
                self.blocks(it.otherwise.iter().chain([&it.body]));
            }
            Stmt::With { items, body, .. } => {
                self.with_items += items.len() as u64;
                self.exprs(items.iter().flat_map(|item| item.target.iter().chain([&item.context])));
                self.block(body);
            }
            Stmt::Try(it) => {
                for handler in it.handlers.iter().chain(&it.group_handlers) {
                    self.exprs(&handler.class);
                    self.block(&handler.body);
                }
                self.blocks(it.otherwise.iter().chain(&it.finally).chain([&it.body]));
            }
            Stmt::Match { subject, cases } => {
                self.expr(subject);
                self.exprs(cases.iter().flat_map(|case| &case.guard));
                self.blocks(cases.iter().map(|case| &case.body));
            }
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr<'a>>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn boxed<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Box<Expr<'a>>>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Name(_) | Expr::True | Expr::False | Expr::None | Expr::Ellipsis => {}
            Expr::Number(_) | Expr::Imaginary(_) | Expr::String(_) | Expr::Bytes(_) => {}
            Expr::YieldFrom(inner) | Expr::Starred(inner) | Expr::Named(_, inner) | Expr::Not(inner) => {
                self.expr(inner)
            }
            Expr::Positive(inner) | Expr::Negative(inner) | Expr::Invert(inner) => self.expr(inner),
            Expr::Await(inner) | Expr::Attribute(inner, _) | Expr::Group(inner) => self.expr(inner),
            Expr::Yield(value) => self.boxed(value),
            Expr::Or(left, right) | Expr::And(left, right) => self.boxed([left, right]),
            Expr::Binary { left, right, .. } | Expr::Subscript(left, right) => self.boxed([left, right]),
            Expr::Conditional { then, condition, otherwise } => self.boxed([then, condition, otherwise]),
            Expr::Slice { lower, upper, step } => self.boxed(lower.iter().chain(upper).chain(step)),
            Expr::Tuple(items) | Expr::List(items) | Expr::Set(items) => self.exprs(items),
            Expr::Compare(first, rest) => self.exprs(rest.iter().map(|(_, operand)| operand).chain([&**first])),
            Expr::Lambda(parameters, body) => {
                self.parameters(parameters);
                self.expr(body);
            }
            Expr::Call(function, arguments) => {
                self.calls += 1;
                self.expr(function);
                self.arguments(arguments);
            }
            Expr::Dict(items) => {
                for item in items {
                    match item {
                        DictItem::Pair((key, value)) => self.exprs([key, value]),
                        DictItem::DoubleStarred(value) => self.expr(value),
                    }
                }
            }
            Expr::ListComprehension(item, clauses)
            | Expr::SetComprehension(item, clauses)
            | Expr::Generator(item, clauses) => {
                self.expr(item);
                self.clauses(clauses);
            }
            Expr::DictComprehension(pair, clauses) => {
                self.exprs([&pair.0, &pair.1]);
                self.clauses(clauses);
            }
        }
    }

    fn clauses(&mut self, clauses: &[ForIf]) {
        self.exprs(clauses.iter().flat_map(|it| it.conditions.iter().chain([&it.target, &it.iterable])));
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for argument in arguments {
            match argument {
                Argument::Positional(value) | Argument::Starred(value) => self.expr(value),
                Argument::Keyword(_, value) | Argument::DoubleStarred(value) => self.expr(value),
            }
        }
    }

    fn parameters(&mut self, parameters: &[Parameter]) {
        for parameter in parameters {
            match parameter {
                Parameter::Named(param, default) => self.boxed(param.annotation.iter().chain(default)),
                Parameter::Star(Some(param)) | Parameter::DoubleStar(param) => self.boxed(&param.annotation),
                Parameter::Star(None) | Parameter::Slash => {}
            }
        }
    }
}
