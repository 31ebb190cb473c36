// One mistake in each grammar: indices in brackets.

use boxwood::grammar;

grammar! { #[engine(gll)] mod nested; pub s = "call"[i] ("ret"[i] | "throw"[i]); }
grammar! { #[engine(gll)] mod apart; pub s = ("call"[i])? "a" ("ret"[i])?; }
grammar! { #[engine(gll)] mod on_rule; pub s = t[i] "ret"[i]; t = "call"; }
grammar! { #[engine(gll)] mod on_group; pub s = ("load" | "get")[f] "store"[f]; }
grammar! { #[engine(gll)] mod before_suffix; pub s = "call"[i]* "ret"[i]; }
grammar! { #[engine(gll)] mod after_suffix; pub s = "call"[i] "ret"?[i]; }
grammar! { #[engine(gll)] mod separator; pub s = "a" ++ "call"[i] "ret"[i]; }
grammar! { #[engine(gll)] mod argument; pub s = twice<"call"[i]>; twice<X> = X X; }
grammar! { #[engine(gll)] mod number; pub s = "call"[7] "ret"[7]; }
grammar! { mod no_engine; pub s = "call"[i] "ret"[i]; }
grammar! { #[engine(gll)] mod empty_token; token E = (); pub s = "call"[i] E "ret"[i]; }
grammar! { #[engine(gll)] #[repair] mod repair; pub s = "call"[i] "ret"[i]; }
grammar! { #[engine(gll)] mod misspelt; pub s = "call"[i] "ret"[j]; }

fn main() {
    let graph = boxwood::Graph::from_edges([(0, "call", 1)]);
    _ = (nested::s::reachable(&graph, [0]), before_suffix::s::index(&graph, [0]), no_engine::s::reachable(&graph, [0]));
}
