// One mistake in each grammar.

boxwood::rules! { base; token NAME = r"[a-z]+"; pub value = NAME | list<value>; list<X> = "[" X* "]"; }
boxwood::rules! { upper; include base; #[override] token NAME = r"[A-Z]+"; }
boxwood::rules! { digits; include base; #[override] token NAME = r"[0-9]+"; }

boxwood::grammar! { mod misspelled; include base; #[override] pub valeu = "a"; }
boxwood::grammar! { mod no_part; #[override] pub value = "a"; }
boxwood::grammar! { mod no_block; include base; #[override] precedence { left "["; } }
boxwood::grammar! { mod both; include upper; include digits; }
boxwood::grammar! { mod forgotten_rule; include base; pub value = "a"; }
boxwood::grammar! { mod forgotten_token; include base; token NAME = "a"; }
boxwood::grammar! { mod misplaced; include base; value |= #[override] "a"; }

boxwood::grammar! { mod unknown; include base; other |= "a"; }
boxwood::grammar! { mod own; pub value = "a"; value |= "b"; }
boxwood::grammar! { mod token; include base; NAME |= "a"; }
boxwood::grammar! { mod parameters; include base; list<Y> |= "(" Y ")"; }
boxwood::grammar! { mod public; include base; pub value |= "!"; }
boxwood::grammar! { mod typed; include base; value -> u8 |= "!" { 1 }; }

fn main() {}
