//! Edge cases of Python. The corpus test checks that Python's `ast` module accepts and rejects the same ones.

#[rustfmt::skip]
pub const VALID: &[&str] = &[
    // Lines and indentation
    "", "\n", "  ", "  # a", "\n  \n# a\n  # b\nx", "\u{feff}x", "x\n   ", "x # a", "if a:\n b", "if a:\n b\n  # c",
    "if a:\r\n b\r\n\r\n c\r\nd\r\n", "if a:\r b\rc", "if a:\n\tb\n\tif c:\n\t d\n\te", "if a:\n  b\n \x0c  c\n\x0cd",
    "if a:\n  b\n# c\n     # d\n  e", "if a:\n if b:\n  if c:\n   d\nelse: e", "x = 1 + \\\n  2", "x = \\\r\n2",
    "x \\\n\n", "if a:\n  b\n  \\\n     c", "if a:\n  b\n\\\n  c", "if a:\n  b\n    \\\n\n  c",
    "if a:\n  b = (1,\n2, # )\n\n      3)\n  c", "if a: b; c;\nelse: d", "@a\n\n@b\nclass C: pass",
    // Soft keywords
    "match = case = _ = 1", "match", "match(x)", "match[x]: int", "match -x", "match *x, y", "match not in x",
    "match: int", "match.a: b", "match(x) # :", "match = ':'", "match = '''\n:\n'''", "match[a:\nb]",
    "match = lambda:\\\n 1", "case(x); _(y)", "match (x):\n case _: pass", "match [x]: # a\n case [_]: pass",
    "match -x:\n case -1 + 2j: pass", "match *x, y:\n case *_, z: pass", "match not x:\n case None | 'a' 'b': pass",
    "match match:\n case case: case\n case match: match", "match '#', \"'(\":\n case (): pass",
    "match (a, # ')\n b) \\\r\n :\r\n case {1: _, _.b: c, **d,}: pass",
    "match a:\n case B(c, d=1,) | E(_=1) as f if g := h: pass",
    // Statements
    "with (a, b): pass", "with (a as b): pass", "with (a, b as c, d,): pass", "with (a, b) as c, (d): pass",
    "with (a).b as c[0]: pass", "with (a, *b): pass", "with (a := 1): pass", "with (): pass", "with (yield): pass",
    "with (a for a in b): pass", "async def f():\n async with (a as (b, c)): await d\n async for e, in f: pass",
    "*a, (b, [c.d, *e[0]]), () = f = yield", "(a): int = *b, c", "(a.b) //= yield", "del (a), [b, c.d], (),",
    "for a in *b, c: pass", "from .... import (a as b,)", "from .a import *", "try: a\nexcept* B as c: d\nelse: e",
    "def f(a, b=1, /, c=2, *d: *E, f, g=3, **h,) -> i: pass",
    // Expressions
    "lambda a, /, *, b=lambda: 1: 2", "f(a=1, *b, c=2, **d, e=3,)", "f(a := 1, *b or c)", "f(a for a in b if c if d)",
    "a[*b]", "a[b:, ::, :c:d, e := 1]", "{**a, b: c}", "{*a, b := 1}", "[a async for a, *b in c]",
    "a if b else lambda: c", "-a ** -await b", "1if a else.5or 0x_for 0_0", "09.5e+1_0j + 1..real + 0B1 + 0O7",
    "é·1 = 名", "''''a''b''' \"\" r'\\'\\x' F'{a}' '\\\r\n'", "Rb'\\x' b'\\u'", "'\\\\x \\x41 \\U0010ffff \\N{EM DASH}'",
    "'a''b'",
];

/// Python rejects these, and the example accepts them.
pub const LENIENT: &[&str] = &[" x", "x = \n1", "if a\n: b"];

#[rustfmt::skip]
pub const INVALID: &[&str] = &[
    // Lines and indentation
    "\n x", "x\n y", "if a:\nb", "if a:", "if a:\n", "if a:\n  # b\n", "if a:\n  b\n c", "if a:\n  b\n   c",
    "if a:\n  b\n else: c", "if a:\n\tb\n        c", "if a:\n        if b:\n\t c", "if a:\n  b\n  \x0c c",
    "@a\n def f(): pass", "x \\", "x \\\n", "x \\ \ny", "x # \\\n+", "(a\n", "(a]", "a)", "a;;", ";",
    "a; if b: c", "if a: if b: c", "a\x0bb", "x # \0", "if a:\n @b\ndef c(): d", "if a:\n try: b\nfinally: c",
    "if a:\n try:\n  b\nexcept: c", "if a:\n b\n else: c",
    // Soft keywords
    "match x", "match x:", "match x: pass", "match x:\n pass", "match *x:\n case _: pass", "case x:\n pass",
    "a; match b:\n case _: pass", "match a:\n case b as _: pass", "match a:\n case {**_}: pass",
    "match a:\n case _.b: pass", "match a:\n case *b: pass", "match a:\n case 1 + 2: pass",
    "match a:\n case {b: 1}: pass", "match a:\n case B(c=1, d): pass", "match '''a:", "match (a:",
    // Statements
    "with (a as b) as c: pass", "with (a as b), c: pass", "with (*a, b as c): pass", "with a, : pass",
    "with a as f(): pass", "(a as b)", "f() = 1", "a + b = 1", "a, 1 = b", "None = 1", "a = yield = 1", "a, b += 1",
    "[a]: int", "(a, b): int", "del *a", "del (a, f())", "for f() in a: pass", "class = 1", "a.if", "import a.b as c.d",
    "from a import b,", "from import a", "try: a", "try: a\nelse: b", "try: a\nexcept B: c\nexcept* D: e",
    "class A(b for b in c): pass", "def f(a=1, b): pass", "def f(/): pass", "def f(*): pass", "def f(*, **a): pass",
    "def f(*a, /): pass", "def f(*a, *b): pass", "def f(**a, b): pass", "def f(*a=1): pass", "print 'a'",
    // Expressions
    "f(a=1, b)", "f(**a, *b)", "f(a.b=1)", "f(,)", "f(a, b for b in c)", "(*a)", "[*a for a in b]", "a := 1", "a[]",
    "{a: *b}", "a + not b", "a <> b", "await -a", "a if b", "01", "1_", "1__0", "0x", "0b2", "1e", "0or 1", "1.e", "0x1and 2",
    "with 1as a: pass", "a€", "'a\nb'", "'''a'", "r\"\"\"\"", "ur'a'", "'a' b'c'", "b'é'", "'\\x4'", "b'\\xg0'",
    "'\\u123'", "'\\U00110000'", "'\\N'", "'\\N{}'",
];
