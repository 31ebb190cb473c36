// One mistake in each grammar: literals of unsupported kinds.

use boxwood::grammar;

grammar! { mod g1; pub s = 'a'; }
grammar! { mod g2; pub s = b"a"; }
grammar! { mod g3; pub s = c"a"; }
grammar! { mod g4; pub s = 12; }
grammar! { mod g5; pub s = "a"i; }

fn main() {}
