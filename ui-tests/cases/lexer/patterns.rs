// One mistake in each grammar: patterns and literals.

use boxwood::grammar;

grammar! { mod g1; pub s = ""; }
grammar! { mod g2; pub s = r"[a-z"; }
grammar! { mod g3; pub s = r"\p{Lettr}+"; }
grammar! { mod g5; pub s = r"//.*$"; }
grammar! { mod g6; skip r" *|[\p{Greek}&&\p{ASCII}]"; pub s = "a"; }
grammar! { mod g7; skip r"\s*"; pub s = "a"; }
grammar! { mod g8; pub s = r"[a&&b]"; }
grammar! { mod g9; pub s = r"((a{100}){100}){100}"; }
grammar! { mod g10; pub s = r"a*?"; }

fn main() {}
