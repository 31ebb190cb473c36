// One mistake in each grammar: Rust types and generics.

use boxwood::grammar;

grammar! { mod g1; pub s -> &mut = "a"; }
grammar! { mod g2; pub s -> (u8 u8) = "a" { (1, 2) }; }
grammar! { mod g3; pub s -> Vec<u8> NAME = "a" { vec![] }; }
grammar! { mod g4(log: Vec<u8 count: u8); pub s = "a"; }
grammar! { mod g5(log: u8 count: u8); pub s = "a"; }
grammar! { mod g6<T U>; pub s = "a"; }
grammar! {
    mod g7;
    pub s ->
        & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & &
        & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & & &
        str = "a";
}

fn main() {}
