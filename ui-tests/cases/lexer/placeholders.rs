// One mistake in each grammar.

use boxwood::grammar;

grammar! { #[repair] mod no_match; #[placeholder("one")] token NUM = r"[0-9]+"; pub s = NUM; }
grammar! { #[repair] mod prefix_only; #[placeholder("1x")] token NUM = r"[0-9]+"; pub s = NUM; }
grammar! { #[repair] mod empty_text; #[placeholder("")] token NUM = r"[0-9]+"; pub s = NUM; }
grammar! { #[repair] mod other_literal; #[placeholder("-")] token PLUS = "+"; pub s = PLUS; }
grammar! { #[repair] mod keyword; #[reserve_keywords] #[placeholder("if")] token NAME = r"[a-z]+"; pub s = "if" NAME; }
grammar! { #[repair] mod no_prefix; #[extend(|_, _| Some(1))] #[placeholder("x<")] token TAG = r"<"; pub s = TAG; }
grammar! { #[repair] mod no_text; #[placeholder] token NUM = r"[0-9]+"; pub s = NUM; }
grammar! { #[repair] mod empty_token; #[placeholder("x")] token MARK = (); pub s = "a" MARK; }
grammar! { #[repair] mod on_skip; #[placeholder(" ")] skip r" +"; pub s = "a"; }
grammar! { #[bytes] mod bytes; #[placeholder("1")] token NUM = r"[0-9]+"; pub s = NUM; }
grammar! { #[tokens(u8)] mod own_lexer; #[placeholder("1")] token ONE = 1; pub s = ONE; }
grammar! { #[engine(lcfrs)] mod lcfrs; #[placeholder("1")] token NUM = r"[0-9]+"; pub s = NUM; }

fn main() {}
