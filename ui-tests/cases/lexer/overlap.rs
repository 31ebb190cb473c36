// One mistake in each grammar: `#[overlap]` where it is not allowed, or missing where it is needed.

use boxwood::grammar;

grammar! { mod g1; #[overlap] skip " "; pub s = "a"; }
grammar! { mod g2; #[overlap] token E = (); pub s = E; }
grammar! { #[tokens(u8)] mod g3; #[overlap] token A = 1; pub s = A; }
grammar! { #[engine(lcfrs)] mod g4; #[overlap] token A = r"a"; pub s(A); }
grammar! { mod g5; #[overlap(all)] token A = r"a"; pub s = A; }

grammar! {
    #[state(usize)]
    mod update;
    #[overlap] token NAME = r"[a-z]+";
    #[update(|_, depth| *depth += 1)] token BEGIN = "begin";
    pub s = NAME "=" | BEGIN ";";
}

grammar! {
    #[engine(earley)]
    mod extend;
    #[overlap] #[extend(|_, rest| rest.find('>'))] token TAG = r"<";
    pub s = TAG | "<" "=";
}

// Two parses that have parted meet the tie, each with one of its tokens.
grammar! {
    #[engine(gll)]
    mod after_a_conflict;
    #[overlap] token NAME = r"[a-z]+";
    #[extend(|_, rest| rest.find('\n'))] token REMARK = "rem";
    pub s = one "," "," NAME | other "," "," REMARK;
    one = "1";
    other = "1";
}

// A token with `#[overlap]` takes nothing from `SMALL`, but `LETTER` does.
grammar! {
    mod still_loses;
    #[overlap] token ANY = r"[a-z0-9]";
    token LETTER = r"[a-z]";
    token SMALL = r"[a-c]";
    pub s = ANY "." | LETTER "," | SMALL ";";
}

fn main() {}
