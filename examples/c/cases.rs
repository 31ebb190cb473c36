//! Edge cases of C, each to follow [`PRELUDE`]. The corpus test checks that gcc accepts and rejects the same ones.
//!
//! `T x;` parses only where `T` is a type, and `1 + T` only where it is not.

pub const PRELUDE: &str = "typedef int T, U;\n";

#[rustfmt::skip]
pub const VALID: &[&str] = &[
    // A typedef name as a specifier, or as the name being declared
    "void f(void) { T T; 1 + T; } T x;",
    "void f(void) { unsigned T; const U x; 1 + T; }",
    "void f(void) { const T U; 1 + U; { T (T), *x; 1 + T; } }",
    "void f(void) { struct s { int m; } T; T.m; }",
    "void f(void) { long typedef T; T x; int typedef *P, A[2]; P y; A z; }",
    "void f(void) { int T; { typedef char T; T x; } 1 + T; }",
    "typedef T T; typedef int (*F)(int a), G; F f; G g; int a, b = sizeof(1 + a);",
    "typedef struct { int a; } S, *P; S s; P p; int a = sizeof(1 + a);",
    "typedef int V[sizeof(struct { int a; })], W; V v; W w;",
    "void f(void) { typedef __typeof__(({ int a; 1 + a; })) V; V v; }",
    // A scope starts just after the declarator
    "void f(void) { T T[sizeof(T *)] = { sizeof(T + 1) }; }",
    "void f(void) { int a = (T)1, T = 1 + T, b = 1 + T; }",
    "typedef int V, A[sizeof(V *)];",
    // Prototypes
    "void f(int T, int a[1 + T]); T x;",
    "void f(T T); void g(T, U); void h(const T); T x;",
    "void f(void (*g)(int T), T x);",
    "void f(int (T), T x);",
    "void f(int ((T)), T x, int (T *), T y);",
    "void f(int (*T), int a[1 + *T]);",
    "void f(int (Tx), int a[1 + Tx], int (T$), int b[1 + T$]);",
    "void f(enum { T } e, int a[1 + T]); T x;",
    "int a = sizeof(int (*)(int T)), b = (T)1;",
    "struct s { int (*f)(int T); T x; };",
    // Function bodies
    "int f(int T) { return 1 + T; } T x;",
    "int (f)(int T) { return 1 + T; }",
    "int (*f(int T))(int U) { U x; 1 + T; return 0; }",
    "int (*f(void))(int T) { T x; return 0; }",
    "int f(int (*)(int T), int U) { T x; return 1 + U; }",
    "int f(enum { T } e) { return 1 + T; } T x;",
    "void f(int T); void g(void) { T x; }",
    // K&R definitions
    "int f(a, b) T a; char *b; { return a; } T x;",
    "int f(a) enum { T } a; { return 1 + T; } T x;",
    "int (*f(a))(int T) T a; { T x; return 0; }",
    "f(a, b) register a; { return a; } main() { return 0; } static n; m, *p;",
    // Enumeration constants
    "void f(void) { enum { T = (T)1, V = 1 + T }; 1 + T; } T x;",
    "void f(void) { sizeof(enum { T }); 1 + T; }",
    "void f(void) { struct { enum { T } e; } s; 1 + T; }",
    "void f(void) { int (a[sizeof(enum { T })]); 1 + T; }",
    "typedef enum { A, B = 1 + A, } E; E e = 1 + B;",
    // Statements
    "void f(void) { { int T; } T x; }",
    "void f(void) { for (int T = 0; 1 + T; T++) 1 + T; T x; }",
    "void f(void) { for (int T;;) if (T) 1 + T; T x; }",
    "void f(void) { for (int T;;) if (T) 1 + T; else 2 + T; T x; }",
    "void f(void) { if (sizeof(enum { T })) 1 + T; else 2 + T; T x; }",
    "void f(void) { if (1) sizeof(enum { T }); else (T)1, sizeof(enum { U }); U x; }",
    "void f(void) { while (sizeof(enum { T })) 1 + T; switch (sizeof(enum { U })) case U: ; T x; U y; }",
    "void f(void) { do sizeof(enum { T }); while ((T)sizeof(enum { U })); U x; }",
    "void f(int elsewhere) { if (1) ; elsewhere = 1; }",
    // Other name spaces
    "void f(void) { T: goto T; T x; if (1) U: ; &&U; }",
    "struct T { T T; U (U); } s; T x = sizeof s.T + sizeof (&s)->U; struct T t = { .T = 1 }; enum U { A }; U y;",
    "struct s { unsigned T : 1; const U : 2; T : 0; T x; };",
    // `_Atomic`
    "_Atomic(T) a; _Atomic T b; int _Atomic c, *_Atomic d; _Atomic (int *) (e);",
    "void f(void) { _Atomic(int) T; 1 + T; }",
    // The rest of C11
    "", "_Static_assert(1, \"a\" \"b\"); struct s { _Static_assert(1, \"\"); union { int a; }; _Alignas(T) char c; };",
    "_Alignas(8) _Thread_local static int a; _Noreturn inline void f(int, ...); int b = _Alignof(T);",
    "int a = _Generic(1, T: 1, char *: 2, default: 3), b[][2] = { [1][0] = 1, { 2, }, };",
    "void f(int a[static const 1], int b[const static 1], int c[*], int [restrict], int (*)[*], int *());",
    "void f(void) { (T){ 1 }++; sizeof (T){ 1 }; sizeof (T) * 2; (T)-1; (T)(U)*\"\"; }",
    "int a<:1:> = <% 1 }; int é, \\u00e8;",
    "double a[] = { 0, 017, 0xFuLL, 1lu, 1., .5f, 1e-3L, 09.1, 0x.8p+1, 'a', L'\\'', '\\x41', u'\\u00e9' };",
    "char *s = u8\"\\\"\" /* ; */ \"\\\\\"; // \"\n#pragma pack(1)\n# 3 \"a.c\" 2\n",
    "int f(int a, int b) { return a+++b - --a; }",
    // GNU
    "extern int f(const char *__restrict, ...) __asm__(\"\" \"g\") __attribute__((const,, format(printf, 1, 2)));",
    "struct __attribute__((packed)) s { int a __attribute__((aligned(sizeof(T)))), b : 1 __attribute__(()); };",
    "struct s { int a; } __attribute__((packed)) v;",
    "void (__attribute__((noreturn)) *f)(int a __attribute__((unused))); enum { A __attribute__((unused)) = 1 };",
    "int a, __attribute__((unused)) b;",
    "struct s { __extension__ _Static_assert(1, \"\"); __extension__ long long a };",
    "__extension__ typedef unsigned __int128 V; struct s { __extension__ V a;; int b }; struct e {} e = {};;",
    "void f(__builtin_va_list l) { __extension__ int a = __builtin_va_arg(l, T); __extension__ ({ a ?: 1; }); }",
    "struct s { int T[2]; }; int a = __builtin_offsetof(struct s, T[1]) + __builtin_types_compatible_p(T, U);",
    "void f(int a) { switch (a) { case 1 ... 2: __attribute__((fallthrough)); case 3: T x; default: } }",
    "void f(void) { __label__ l; l: __attribute__((unused)) goto *&&l; __auto_type z = __real__ 1.0iF; }",
    "__asm__(\"\"); void f(int a) { l: __asm__ volatile goto(\"\" : [T] \"=r\"(a) :: \"memory\", \"cc\" : l); }",
    "int a[] = { [0 ... 2] = 0b1 }; __typeof__(a) b; __typeof__(T *) c; _Complex _Float64 d;",
];

/// The first error is at the token after the `@`.
#[rustfmt::skip]
pub const INVALID: &[&str] = &[
    "int a = 1 + @T;", "void f(void) { int T; T @x; }", "void f(int T) { T @x; }", "void f(int T, @T x);",
    "void f(void) { typedef int V; } void g(void) { V @x; }", "void f(void) { enum { T }; T @x; }",
    "void f(void) { for (int T;;) ; 1 + @T; }", "int (*f(void))(int T) { 1 + @T; }", "int f(a, @int b);",
    "int f(a, @T) { }", "typedef int V[sizeof(V *@)];", "struct s { int T; }; int a = 1 + @T;",
    "int f(void) @int g(void);", "int a @{ }", "typedef int f(void) @{ }", "int f(a) int a; @",
    "struct s { int a; } @struct t { int b; };", "T @int a;", "int _Atomic (@a);",
    "_Atomic (@a);", "int @if;", "void f(void) { @else; }", "void f(void) { if (1) @int a; }",
    "void f(int a) { a + 1 @= 2; }", "void f(int a) { (T)a @= 2; }", "void f(int a) { a++@a; }",
    "void f(int a) { f(a,@); }", "void f(void) { do ; while (1) @}", "void f(@...);", "enum e { @};",
    "int a[] = { @, };", "struct s { @static int a; };", "int a = 0@8;", "int a = 1@x;", "int a = @'';",
    "char *s = @\"a\nb\";", "int a; @/* open", "@#include <stdio.h>\n", "void f(void) { @",
];
