// One mistake in each grammar: `#[spanned]` and `#[visitor]`.

boxwood::grammar! {
    mod undeclared;
    #[spanned]
    pub name -> &str = "a";
}

boxwood::grammar! {
    mod second_span;
    #[spanned]
    pub call -> struct Call = name:"f" span:@span;
}

boxwood::grammar! {
    #[visitor]
    mod nothing_to_visit;
    pub name = "a";
}

boxwood::grammar! {
    #[visitor]
    mod two_functions;
    pub first -> struct Expr = second;
    second -> struct ExprMut = "a";
}

boxwood::grammar! {
    #[visitor]
    mod type_and_trait;
    pub first -> struct Visit = "a";
}

boxwood::grammar! {
    #[visitor]
    mod rule_and_function;
    pub walk_expr -> struct Expr = "a";
}

pub struct Wrapper<T>(T);

boxwood::grammar! {
    #[visitor]
    mod hidden;
    pub outer -> struct Outer = wrapped;
    wrapped -> Wrapper<Inner> = inner:inner { Wrapper(inner) };
    inner -> struct Inner = "a";
}

fn main() {}
