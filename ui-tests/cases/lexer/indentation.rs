// One mistake in each grammar.

use boxwood::grammar;

grammar! { #[indentation] mod bare; skip "\n"; pub s = "a"; }
grammar! { #[indentation(INDENT, DEDENT)] mod two; skip "\n"; pub s = "a"; }
grammar! { #[indentation(LINE, BLOCK, BLOCK)] mod twice; skip "\n"; pub s = "a" LINE BLOCK; }
grammar! { #[indentation(LINE, OPEN, CLOSE)] mod declared; skip "\n"; token LINE = "\n"; pub s = "a" LINE OPEN CLOSE; }
grammar! { #[indentation(LINE, OPEN, CLOSE)] mod unskipped; skip " "; pub s = "a" LINE (OPEN s CLOSE)?; }
grammar! { #[indentation(LINE, OPEN, CLOSE)] #[tokens(u8)] mod own_lexer; token A = 1; pub s = A LINE (OPEN s CLOSE)?; }
grammar! { #[indentation(LINE, OPEN, CLOSE)] #[engine(lcfrs)] mod clauses; skip "\n"; pub s = "a" LINE (OPEN s CLOSE)?; }

fn main() {}
