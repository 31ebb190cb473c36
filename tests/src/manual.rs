//! The examples in the manual, as doctests.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    architecture = "docs/architecture.md",
    cli = "docs/cli.md",
    documents = "docs/documents.md",
    engines = "docs/engines.md",
    forests = "docs/forests.md",
    graphs = "docs/graphs.md",
    lexer = "docs/lexer.md",
    limits = "docs/limits.md",
    porting = "docs/porting.md",
    recipes = "docs/recipes.md",
    reference = "docs/reference.md",
    streams = "docs/streams.md",
    tutorial = "docs/tutorial.md",
    ast = "docs/ast.md",
    conflicts = "docs/conflicts.md",
    lcfrs = "docs/lcfrs.md",
    recovery = "docs/recovery.md",
    performance = "docs/performance.md",
}
