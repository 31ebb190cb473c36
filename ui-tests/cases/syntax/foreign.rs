// One mistake in each grammar: notation from another parser generator.

use boxwood::grammar;

grammar! { mod not; pub s = !"a" r"[a-z]"; }
grammar! { mod and; pub s = "a" (&"b" r"[a-z]")*; }
grammar! { mod sequence; pub s = "a" ~ "b"; }
grammar! { mod range; pub s = 'a'..'z'; }
grammar! { mod range_in_token; token CONTROL = '\0'..='\x1f'; pub s = CONTROL; }
grammar! { mod braces; pub s = { "a" ~ "b" }; }
grammar! { mod atomic; pub s = @{ "a"+ }; }
grammar! { mod silent; pub s = _{ "a" }; }
grammar! { mod case; pub s = ^"select"; }
grammar! { mod builtin; pub s = ASCII_DIGIT+; }
grammar! { mod end; pub s = "a" EOI; }
grammar! { mod ordered_choice; pub s = "a" / "b"; }
grammar! { mod wildcard; pub s = "a" .*; }
grammar! { mod directive; pub s = "a" | %empty; }
grammar! { mod binding; pub s = "(" <s> ")" | "a"; }

fn main() {}
