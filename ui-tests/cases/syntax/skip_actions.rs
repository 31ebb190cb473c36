// One mistake in each grammar.

use boxwood::grammar;

grammar! { mod no_action; skip COMMENT = text:r"#.*"; pub s = "a"; }
grammar! { mod unlabelled; skip COMMENT = r"#.*" @span { }; pub s = "a"; }
grammar! { mod other_marker; skip COMMENT = r"#.*" start:@start { }; pub s = "a"; }
grammar! { #[engine(lcfrs)] mod clauses; skip COMMENT = r"#.*" { }; pub s = "a"; }

fn main() {}
