//! Edge cases of JavaScript. The corpus test checks that acorn accepts and rejects the same ones.

use example_js::context::Goal;

#[rustfmt::skip]
pub const VALID: [(Goal, &[&str]); 2] = [
    (Goal::Script, &[
        "", "\u{feff} --> a", "--> a\nb", "/* a */ --> b", "a\n/*\n*/ --> b", "a <!-- b c", "a-->b",
        "\u{feff}a\u{a0}=\u{2028}b", "var let, yield, await, async, of, get, set, static, from, as, target",
        "let\nlet1", "let in a", "let = let.a", "for (let in a);", "for (let of of of);", "for (let of = 1;;);",
        "for (let;;);", "let /* a */ // b\n [c] = d", "for (var a = (b in c), d = [e in f], g = h ? i in j : k;;);",
        "for (a => b;;);", "for (async of => 1;;);", "for ([a, b.c] of d);",
        "({ get, set, async, static: 1, get get() {}, set set(a) {}, async async() {}, get() {}, *if() {}, yield })",
        "class A extends B.c { ; static() {} static static() {}; static async [c]() {} }", "async\nfunction a() {}",
        "async(a, ...b, c)", "async (a, ...[b]) => await a", "async => async", "new async()",
        "async a => await a, await",
        "function* a() { ({ yield: yield, [yield]: 1 }).yield; function b() { var yield } yield yield }",
        "function* a() { (function yield() {}) }", "function* yield() {}", "async function await() {}",
        "({ a = 1, b: { c = 2 } } = d)", "[(a), (b.c), ...d[0]] = e", "({ a = 1 }, [{ b = 2 }], c = {},) => 0", "(a)++",
        "a = /[/]\\//g / 2", "/=/.b /= c", "`a${ { b: `c${d}` } }$${e => {}}$`", "a?.5:1", "1..a, 07.a, 09.5, 0XFe+1",
        "if (a) function b() {} else; c: function d() {}", "a.\\u0069f, \\u{61}\\u0301, ℘·", "(-a) ** b, ++a ** -b",
        "function a() { 'use\\x20strict'; 010 }", "('use strict'); with (a);", "function a() { 'use strict' } 010",
    ]),
    (Goal::Module, &[
        "import from, { as, as as of, default as a, } from 'a'", "import a, * as b from 'c'; import 'd'",
        "export * from 'a'\nexport { if as else } from 'b'", "export default async function () {} [a] = b",
        "export default class {} /a/", "export default { a }", "export default async\nfunction a() {}", "a <!--b",
        "export let a = 1, b; export async function c() { await d }",
    ]),
];

#[rustfmt::skip]
pub const INVALID: [(Goal, &[&str]); 2] = [
    (Goal::Script, &[
        "a b", "if (a) else b", "if (a)\nelse b", "for (a\nb\nc);", "throw\na", "a\n=> b", "a\n++", "a++ ++", "a+++",
        "async\n(a) => b", "async a\n=> b", "({ async\na() {} })", "function* a() { yield\n* b }", "a => {}()",
        "a --> ", "{ a: 1, b: 2 }", "function () {}", "class {}", "async function () {}", "a => { b: 1, c: 2 }",
        "return", "while (a) function b() {}", "if (a) class B {}", "if (a) let\n[b] = c", "a: function* b() {}",
        "let [a]", "for (let.a of b);", "for (a = b in c;;);", "for (a of b, c);", "const a", "-a ** b", "a ?? b",
        "a?.b", "enum", "function* a() { var yield }", "async function a() { var await }", "function a() { await b }",
        "a() = b", "(function* yield() {})", "async a => { function b() { await c } }", "({ a = 1 })",
        "[{ a = 1 }.b] = c", "({ ...a })", "[...a,] = b", "([a]) = b", "(a.b) => c", "([a.b] = c) => d", "((a)) => b",
        "(a,)", "(...a,) => b", "3in a", "0b2", "1_0", "'\\u{110000}'", "'\\x+1'", "'a\nb'", "`\\01`", "`${}`", "`${a`",
        "/a\n/", "/* a", "#!a", "\\u0069f", "\\u0031", "a\\u0020", "a\\u005cu0061", "'\\01'; 'use strict'",
        "class A { b() { with (c); } }", "() => { 'use strict'; 010 }", "'use strict'; var static",
        "switch (a) { default: default: }", "import 'a'",
    ]),
    (Goal::Module, &[
        "await", "010", "<!-- a", "\n--> a", "{ export {} }", "import { if } from 'a'", "export a", "yield",
    ]),
];

/// Scripts, each with an equivalent that is fully explicit.
pub const SAME_TREE: &[(&str, &str)] = &[
    ("a\n++\nb", "a; ++b;"),
    ("a /*\n*/ b", "a; b;"),
    ("a\n(b)\n[c]\n`d`", "((a(b))[c])`d`;"),
    ("a\n/b/g", "(a / b) / g;"),
    ("{}\n/b/g", "{} (/b/g);"),
    ("if (a) /b/g; (a) /b/g", "if (a) (/b/g); (a / b) / g;"),
    ("a => {}\n(b)", "(a => {}); (b);"),
    ("a+++b", "(a++) + b;"),
    ("do ; while (a) b", "do ; while (a); b;"),
    ("if (a) let\nb", "if (a) (let); b;"),
    ("a: for (;;) { break\na; continue a\nb }", "a: for (;;) { break; a; continue a; b; }"),
    ("() => { return\na }", "() => { return; a; };"),
    ("() => { if (a) return\n; else b }", "() => { if (a) return; else b; };"),
    ("yield /a/g; function* b() { yield /a/g }", "(yield / a) / g; function* b() { yield (/a/g); }"),
    ("function* a() { yield\n+b }", "function* a() { yield; +b; }"),
    ("await (a); async b => await (a)", "(await)(a); async b => (await a);"),
    ("async\na => b", "async; a => b;"),
    ("new new a().b().c()", "((new ((new a()).b)()).c)();"),
    (
        "a || b && c | d ^ e & f == g < h << i + j * k ** l",
        "a || (b && (c | (d ^ (e & (f == (g < (h << (i + (j * (k ** l))))))))));",
    ),
    ("a, b, c, d", "((a, b), c), d;"),
    ("a ** b ** c - d - e", "((a ** (b ** c)) - d) - e;"),
    ("a = b ? c : d => e, f", "(a = (b ? c : (d => e))), f;"),
    (
        "({ 0: a, 0x10: b, .5: c, 1e21: d, 15e-8: e, 1e999: f })",
        "({ '0': a, '16': b, '0.5': c, '1e+21': d, '1.5e-7': e, Infinity: f });",
    ),
    ("0x10, 0o20, 020, 0b10000, 1.6e1, 019", "16, 16, 16, 16, 16, 19;"),
    ("'\\101\\x42\\u0043\\u{44}\\\r\n\\e\\ud83d\\ude00', \\u0061", "\"ABCDe😀\", a;"),
];

/// A tree as `{:?}` prints it, with `(x)` turned into `x`, and `(a, b), c` into `a, b, c`.
pub fn without_parentheses(printed: &str) -> String {
    let mut kept = String::new();
    // For each open `(`, the number of characters to remove where it closes.
    let mut closings = Vec::new();
    let mut characters = printed.chars();
    let mut in_string = false;
    while let Some(character) = characters.next() {
        kept.push(character);
        match character {
            '"' => in_string = !in_string,
            '\\' => kept.extend(characters.next()),
            _ if in_string => {}
            '(' if kept.ends_with("Parenthesized(") => {
                kept.truncate(kept.len() - "Parenthesized(".len());
                closings.push(")".len());
            }
            '(' if kept.ends_with("Sequence([Sequence(") => {
                kept.truncate(kept.len() - "[Sequence(".len());
                closings.push("])".len());
            }
            '(' => closings.push(0),
            ')' => kept.truncate(kept.len() - closings.pop().expect("brackets balance")),
            _ => {}
        }
    }
    kept
}
