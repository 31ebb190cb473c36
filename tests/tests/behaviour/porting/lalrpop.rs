//! The rows for LALRPOP.

use super::get_recovered;

rows! {
    "`build.rs`, `lalrpop_mod!`" => build_script { mod g; pub s = "a"; }
    valid: ["a"], invalid: ["b"];

    "`grammar<'a>(arena: &'a Arena);`" => parameters { mod g<'a>(names: &'a [char]); pub s -> &'a char = "0" { &names[0] }; }
    parse: |text| g::s(text, &['x']), valid: ["0" => &'x'], invalid: ["1"];

    "`pub Expr: T = { a, b };`" => alternatives { mod g; pub s -> &str = "a" | "b"; }
    valid: ["a" => "a", "b" => "b"], invalid: ["ab"];

    r#"`<a:Expr> "+" <b:Term> => a + b`"# => labels { mod g; pub s -> u8 = a:s "+" b:one { a + b } | one; one -> u8 = "1" { 1 }; }
    valid: ["1+1" => 2], invalid: ["+1"];

    r#"`"(" <Expr> ")"`"# => selection { mod g; pub s -> &str = "(" s ")" | r"[a-z]"; }
    valid: ["((x))" => "x"], invalid: ["((x)"];

    "`=>? …`" => fallible_action { mod g; pub s -> u8 = text:r"[0-9]+" { text.parse()? }; }
    valid: ["255" => 255], invalid: ["256"];

    "`<l:@L> … <r:@R>`" => positions { mod g; skip " "; pub s -> (usize, usize) = "(" l:@start "a" r:@end ")" { (l, r) }; }
    valid: ["( a )" => (2, 3)], invalid: ["( )"];

    "`#[inline]`" => inline { mod g; #[inline] modifier = "m" | (); pub s = modifier "a" "b" | "a" "c"; }
    valid: ["mab", "ab", "ac"], invalid: ["mac"];

    "`Comma<T>`" => macros { mod g; commas<X> -> Vec<X> = X ** ","; pub s -> Vec<&str> = commas<r"[a-z]">; }
    valid: ["a,b" => vec!["a", "b"], "" => vec![]], invalid: ["a,,b"];

    "`#[precedence]`, `#[assoc]`" => precedence {
        mod g;
        precedence { left "-"; left "*"; }
        pub s -> i32 = a:s "-" b:s { a - b } | a:s "*" b:s { a * b } | digit:r"[0-9]" { digit.parse()? };
    }
    valid: ["9-2*3-1" => 2], invalid: ["9-*3"];

    "`match { … }`" => token_order {
        mod g; skip " "; token HEX = r"[a-f]+"; token NAME = r"[a-z]+"; pub s = HEX "!" | NAME "?";
    }
    valid: ["cafe !", "cafes ?"], invalid: ["cafe ?"];

    "`extern { enum Token { … } }`" => external_lexer {
        #[tokens(char)] mod g; token "a" = 'a'; token DIGIT -> char = digit @ '0'..='9' { digit }; pub s -> char = "a" DIGIT;
    }
    parse: |text: &str| g::s(text.char_indices().map(|(index, token)| (token, index..index + 1))),
    valid: ["a7" => '7'], invalid: ["7a"];

    "`!`" => error { mod g; item -> bool = "a" { true } | @error { false }; pub s -> bool = "(" item ")"; }
    parse: |text| get_recovered(g::s::recover(text)), valid: ["(a)" => true, "(?)" => false], invalid: ["?"];

    "`ExprParser::new().parse(text)`" => call { mod g; pub s -> &str = r"[a-z]+"; }
    valid: ["text" => "text"], invalid: ["two words"];
}
