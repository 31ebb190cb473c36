// One mistake in each grammar's caller.

boxwood::grammar! { #[tokens(char)] mod own_lexer; token "a" = 'a'; pub s = "a"; }

fn main() {
    own_lexer::s::stream();
}
