use boxwood::grammar;

grammar! { #[repair] #[tokens(char)] mod g1; token A = 'a'; pub s = A; }
grammar! { #[lossless] #[engine(lcfrs)] mod g2; pub s = "a"; }
grammar! { #[repair(3)] mod g3; pub s = "a"; }
grammar! { mod g4; #[lossless] pub s = "a"; }

// One mistake gives one message, whatever is called.
grammar! { #[repair] #[lossless] #[engine(gll)] mod g5; pub s = "a" missing; }

fn main() {
    let _: Option<g5::SyntaxKind> = g5::s::document("").root().kind();
    let _ = g5::s::recover("");
}
