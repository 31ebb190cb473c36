//! Counts the same kinds of node in the example's tree and in that of `lang-c`.

use example_c::ast::*;
use lang_c::ast as reference;
use lang_c::driver::{Config, parse_preprocessed};
use lang_c::span::Span;
use lang_c::visit::{self, Visit};
use regex::Regex;
use std::sync::LazyLock;

#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    pub declarations: usize,
    pub functions: usize,
    pub typedef_names: usize,
    pub casts: usize,
    pub calls: usize,
}

impl Counts {
    pub fn by_lang_c(text: &str) -> Result<Counts, String> {
        let parse =
            parse_preprocessed(&Config::with_gcc(), replace_extensions(text)).map_err(|error| error.to_string())?;
        let mut counts = Counts::default();
        counts.visit_translation_unit(&parse.unit);
        Ok(counts)
    }
}

/// The extensions that `lang-c` lacks, each with a replacement that has the same counts. The example reads the original.
const REPLACEMENTS: [(&str, &str); 8] = [
    (r"\b__int128\b", "long"),
    (r"\b(__u?int128_t|__float(80|128)|__builtin_(ms|sysv)_va_list)\b", "__builtin_va_list"),
    (r"\b__extension__\b", ""),
    (r"\b__(real|imag)__\b", "+"),
    (r"\bgoto \*", "return *"),
    (r"&&L_OP_", "&L_OP_"),
    (r"__attribute__\(\(fallthrough\)\);", "int;"),
    (r"\bstruct __attribute__\(\(__aligned__ \(sizeof \(void \*\)\)\)\)", "struct"),
];

fn replace_extensions(text: &str) -> String {
    static PATTERNS: LazyLock<[(Regex, &str); REPLACEMENTS.len()]> =
        LazyLock::new(|| REPLACEMENTS.map(|(old, new)| (Regex::new(&format!("(?-u){old}")).unwrap(), new)));
    PATTERNS.iter().fold(text.to_owned(), |text, (old, new)| old.replace_all(&text, *new).into_owned())
}

impl<'ast> Visit<'ast> for Counts {
    fn visit_declaration(&mut self, node: &'ast reference::Declaration, span: &'ast Span) {
        self.declarations += 1;
        visit::visit_declaration(self, node, span);
    }

    fn visit_function_definition(&mut self, node: &'ast reference::FunctionDefinition, span: &'ast Span) {
        self.functions += 1;
        visit::visit_function_definition(self, node, span);
    }

    fn visit_type_specifier(&mut self, node: &'ast reference::TypeSpecifier, span: &'ast Span) {
        self.typedef_names += usize::from(matches!(node, reference::TypeSpecifier::TypedefName(_)));
        visit::visit_type_specifier(self, node, span);
    }

    fn visit_cast_expression(&mut self, node: &'ast reference::CastExpression, span: &'ast Span) {
        self.casts += 1;
        visit::visit_cast_expression(self, node, span);
    }

    fn visit_call_expression(&mut self, node: &'ast reference::CallExpression, span: &'ast Span) {
        self.calls += 1;
        visit::visit_call_expression(self, node, span);
    }
}

/// A part of the example's tree.
pub trait Node {
    fn count(&self, counts: &mut Counts);
}

impl<T: Node> Node for Vec<T> {
    fn count(&self, counts: &mut Counts) {
        self.iter().for_each(|node| node.count(counts));
    }
}

impl<T: Node> Node for Option<T> {
    fn count(&self, counts: &mut Counts) {
        self.iter().for_each(|node| node.count(counts));
    }
}

impl<T: Node> Node for Box<T> {
    fn count(&self, counts: &mut Counts) {
        T::count(self, counts);
    }
}

/// For each type, its patterns with the children to visit, and after `+` the count that goes up.
macro_rules! nodes {
    ($($name:ident { $($pattern:pat => [$($child:ident),*] $(+ $counter:ident)?,)* })*) => {
        $(impl Node for $name<'_> {
            fn count(&self, counts: &mut Counts) {
                match self {
                    $($pattern => {
                        $(counts.$counter += 1;)?
                        $($child.count(counts);)*
                    })*
                }
            }
        })*
    };
}

nodes! {
    Expression {
        Self::Call(a, b) => [a, b] + calls,
        Self::Cast(a, b) => [a, b] + casts,
        Self::Identifier(_) | Self::Integer(_) | Self::Floating(_) | Self::Character(_) | Self::String(_) => [],
        Self::LabelAddress(_) => [],
        Self::Member(a, _) | Self::PointerMember(a, _) | Self::Unary(_, a) => [a],
        Self::PostIncrement(a) | Self::PostDecrement(a) | Self::PreIncrement(a) | Self::PreDecrement(a) => [a],
        Self::Binary { left, right, .. } => [left, right],
        Self::Index(a, b) | Self::Assign(a, _, b) | Self::Comma(a, b) => [a, b],
        Self::Generic(a, b) => [a, b],
        Self::CompoundLiteral(a, b) => [a, b],
        Self::Sizeof(a) | Self::Alignof(a) => [a],
        Self::Conditional(a, b, c) => [a, b, c],
        Self::Statements(a) => [a],
        Self::VaArg(a, b) | Self::ConvertVector(a, b) => [a, b],
        Self::Offsetof(a) => [a],
        Self::TypesCompatible(a, b) => [a, b],
    }
    Operand { Self::Expression(a) => [a], Self::Type(a) => [a], }
    GenericAssociation { Self { ty, value } => [ty, value], }
    Offsetof { Self { ty, path, .. } => [ty, path], }
    Declaration {
        Self::Names { specifiers, declarators } => [specifiers, declarators] + declarations,
        Self::StaticAssert(a) => [a],
    }
    InitDeclarator { Self { declarator, attributes, initializer, .. } => [declarator, attributes, initializer], }
    Specifier {
        Self::TypedefName(_) => [] + typedef_names,
        Self::AtomicType(a) => [a],
        Self::Struct(a) | Self::Union(a) => [a],
        Self::Enum(a) => [a],
        Self::Alignas(a) | Self::Typeof(a) => [a],
        Self::Attributes(a) => [a],
        _ => [],
    }
    Record { Self { attributes, members, .. } => [attributes, members], }
    StructDeclaration { Self::Members(a, b) => [a, b], Self::StaticAssert(a) => [a], Self::Empty => [], }
    StructDeclarator { Self { declarator, width, attributes } => [declarator, width, attributes], }
    Enum { Self { attributes, enumerators, .. } => [attributes, enumerators], }
    Enumerator { Self { attributes, value, .. } => [attributes, value], }
    Declarator {
        Self::Name(_) => [],
        Self::Pointer(a, b) => [a, b],
        Self::Array(a, b) => [a, b],
        Self::Function(a, b) => [a, b],
        Self::Attributed(a, b) => [a, b],
    }
    Dimension { Self::Plain(a, b) => [a, b], Self::AtLeast(a, b) => [a, b], Self::Variable(a) => [a], }
    Parameters { Self::Fixed(a) | Self::Variadic(a) => [a], Self::Identifiers(_) => [], }
    ParameterDeclaration { Self { specifiers, declarator, attributes } => [specifiers, declarator, attributes], }
    TypeName { Self { specifiers, declarator } => [specifiers, declarator], }
    Initializer { Self::Expression(a) => [a], Self::List(a) => [a], }
    DesignatedInitializer { Self { designators, initializer } => [designators, initializer], }
    Designator { Self::Index(a) => [a], Self::Range(a, b) => [a, b], Self::Member(_) => [], }
    StaticAssert { Self { condition, .. } => [condition], }
    Statement {
        Self::Labeled(a, b) => [a, b],
        Self::Compound(a) => [a],
        Self::Expression(a) | Self::Return(a) => [a],
        Self::If { condition, then, otherwise } => [condition, then, otherwise],
        Self::Switch { value, body } => [value, body],
        Self::While { condition, body } | Self::Do { body, condition } => [condition, body],
        Self::For { start, condition, step, body } => [start, condition, step, body],
        Self::Goto(_) | Self::Continue | Self::Break => [],
        Self::ComputedGoto(a) => [a],
        Self::Asm(a) => [a],
    }
    Label { Self::Named(_, a) => [a], Self::Case(a) => [a], Self::CaseRange(a, b) => [a, b], Self::Default => [], }
    BlockItem {
        Self::Declaration(a) => [a],
        Self::Label(a) => [a],
        Self::Statement(a) => [a],
        Self::LocalLabels(_) => [],
    }
    ForStart { Self::Expression(a) => [a], Self::Declaration(a) => [a], }
    ExternalDeclaration { Self::Function(a) => [a], Self::Declaration(a) => [a], Self::Asm(_) | Self::Empty => [], }
    FunctionDefinition {
        Self { specifiers, declarator, declarations, body } => [specifiers, declarator, declarations, body] + functions,
    }
    Attribute { Self { arguments, .. } => [arguments], }
    Asm { Self { sections, .. } => [sections], }
    AsmOperand { Self::Value { value, .. } => [value], Self::Clobber(_) | Self::Label(_) => [], }
}
