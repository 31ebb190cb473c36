// One mistake in each grammar.

boxwood::grammar! { #[engine(lcfrs)] #[limits(item_bytes = 9)] mod clauses; pub s = "a"; }

fn main() {}
