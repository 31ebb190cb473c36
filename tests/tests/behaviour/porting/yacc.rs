//! The rows for yacc and Bison.

use super::get_recovered;

rows! {
    "`%token NUM` and a flex rule" => token { mod g; token NUM = r"[0-9]+"; pub s = NUM; }
    valid: ["42"], invalid: ["4x"];

    "`%type <T> expr`, `%union`" => rule_type { mod g; pub s -> u8 = text:r"[0-9]+" { text.parse()? }; }
    valid: ["42" => 42], invalid: ["256"];

    "`%start expr`" => start { mod g; pub s = "(" inner ")"; pub inner = "x"; }
    parse: |text| g::s(text).or(g::inner(text)), valid: ["(x)", "x"], invalid: ["(x"];

    "`$$ = $1 + $3;`" => action { mod g; pub s -> u8 = a:s "+" b:one { a + b } | one; one -> u8 = "1" { 1 }; }
    valid: ["1+1+1" => 3], invalid: ["1+"];

    "`@$`" => span { mod g; skip " "; pub s -> std::ops::Range<usize> = "a" "b" at:@span { at }; }
    valid: [" a b " => 1..4], invalid: ["a"];

    "`%empty`" => empty { mod g; pub s = "(" s ")" | (); }
    valid: ["", "(())"], invalid: ["("];

    "`%left`, `%right`, `%nonassoc`, `%prec X`" => precedence {
        mod g;
        precedence { nonassoc "<"; left "-"; right "^"; right NEG; }
        pub s -> i32
            = a:s "<" b:s { i32::from(a < b) } | a:s "-" b:s { a - b } | a:s "^" b:s { a.pow(b.try_into()?) }
            | #[prec(NEG)] "-" a:s { -a } | digit:r"[0-9]" { digit.parse()? };
    }
    valid: ["5-2-1" => 2, "2^3^2" => 512, "-2^2" => 4, "1<3-1" => 1], invalid: ["1<2<3"];

    "`YYACCEPT`, to stop before the input ends" => accept { mod g; pub s = "a" ";"; }
    parse: g::s::prefix, valid: ["a;???" => ((), 2)], invalid: ["a???"];

    "`%parse-param`" => parameter { mod g(scale: u8); pub s -> u8 = "1" { scale }; }
    parse: |text| g::s(text, 7), valid: ["1" => 7], invalid: ["2"];

    "`error ';'`" => error { mod g; line -> bool = "a" ";" { true } | @error ";" { false }; pub s -> Vec<bool> = line*; }
    parse: |text| get_recovered(g::s::recover(text)), valid: ["a;aa;a;" => vec![true, false, true]], invalid: ["a;aa"];

    "`%glr-parser`, `%dprec`" => glr { #[engine(gll)] mod g; pub s -> u8 = "a"+ { 1 } | #[prefer] "a" "a" { 2 }; }
    valid: ["a" => 1, "aa" => 2], invalid: [""];

    "`%define lr.type`" => lr_type {
        #[engine(lr1)] mod g;
        pub s = "a" x "c" | "a" y "d" | "b" x "d" | "b" y "c"; x = "e"; y = "e";
    }
    valid: ["aec", "bec"], invalid: ["ae"];
}
