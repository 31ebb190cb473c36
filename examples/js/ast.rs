//! The tree of a script or module. Names and strings borrow from the source, unless they have escapes.
//! Boxes and vectors are in the allocator `A`, such as an arena.

use boxwood::Ast;
use std::alloc::Allocator;
use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;
use std::str::FromStr;

pub type Text<'a> = Cow<'a, str>;

#[derive(Debug, Ast)]
pub enum Program<'a, A: Allocator> {
    Script(Vec<Statement<'a, A>, A>),
    Module(Vec<ModuleItem<'a, A>, A>),
}

#[derive(Debug, Ast)]
pub enum Expression<'a, A: Allocator> {
    This,
    Identifier(Text<'a>),
    Null,
    Boolean(#[ast(parse)] bool),
    Number(f64),
    String(Text<'a>),
    Regex(&'a str),
    Template(Box<Template<'a, A>, A>),
    Array {
        /// `None` is a hole.
        elements: Vec<Option<Element<'a, A>>, A>,
        /// `[...a,]` means `[...a]`, but cannot be assigned to.
        comma_after_spread: bool,
    },
    Object(Vec<Property<'a, A>, A>),
    Function(Box<Function<'a, A>, A>),
    Class(Box<Class<'a, A>, A>),
    Parenthesized(Box<Self, A>),
    /// Only as the object of a `Member` or an `Index`, or as the callee of a `Call`.
    Super,
    NewTarget,
    Member(Box<Self, A>, Text<'a>),
    Index(Box<Self, A>, Box<Self, A>),
    TaggedTemplate(Box<Self, A>, Box<Template<'a, A>, A>),
    New(Box<Self, A>, #[ast(default)] Vec<Element<'a, A>, A>),
    Call(Box<Self, A>, Vec<Element<'a, A>, A>),
    Postfix {
        target: Box<Self, A>,
        #[ast(parse)]
        operator: UpdateOperator,
    },
    Prefix {
        #[ast(parse)]
        operator: UpdateOperator,
        target: Box<Self, A>,
    },
    Unary {
        #[ast(parse)]
        operator: UnaryOperator,
        operand: Box<Self, A>,
    },
    Await(Box<Self, A>),
    Binary {
        left: Box<Self, A>,
        #[ast(parse)]
        operator: BinaryOperator,
        right: Box<Self, A>,
    },
    Conditional(Box<Self, A>, Box<Self, A>, Box<Self, A>),
    Yield(#[ast(default)] Option<Box<Self, A>>),
    YieldAll(Box<Self, A>),
    Arrow(Box<Arrow<'a, A>, A>),
    Assign(Box<Pattern<'a, A>, A>, Box<Self, A>),
    CompoundAssign {
        target: Box<Self, A>,
        #[ast(with = |text| text[..text.len() - 1].parse::<BinaryOperator>())]
        operator: BinaryOperator,
        value: Box<Self, A>,
    },
    Sequence(Vec<Self, A>),
}

/// An element of an array, or an argument.
#[derive(Debug, Ast)]
pub enum Element<'a, A: Allocator> {
    Single(Expression<'a, A>),
    Spread(Expression<'a, A>),
}

#[derive(Debug, Ast)]
pub enum Property<'a, A: Allocator> {
    Shorthand(Text<'a>),
    Value(PropertyName<'a, A>, Expression<'a, A>),
    Method(Box<Method<'a, A>, A>),
    /// `a = 1` and `...a` wait here until the object turns out to be a pattern. No finished tree has them.
    Initialized(Text<'a>, Expression<'a, A>, Range<usize>),
    Rest(Expression<'a, A>, Range<usize>),
}

#[derive(Debug, Ast)]
pub enum PropertyName<'a, A: Allocator> {
    /// A name, a string or a number, as the key that it stands for.
    Text(Text<'a>),
    Computed(Box<Expression<'a, A>, A>),
}

#[derive(Debug, Ast)]
pub struct Template<'a, A: Allocator> {
    pub head: TemplateText<'a>,
    /// Each substitution, with the text after it.
    #[ast(default)]
    pub spans: Vec<(Expression<'a, A>, TemplateText<'a>), A>,
}

#[derive(Debug)]
pub struct TemplateText<'a> {
    pub raw: Text<'a>,
    pub cooked: Text<'a>,
}

/// The target of a binding or an assignment.
#[derive(Debug, Ast)]
pub enum Pattern<'a, A: Allocator> {
    Identifier(Text<'a>),
    /// A `Member` or an `Index`, in an assignment.
    Member(Box<Expression<'a, A>, A>),
    Array {
        /// `None` is a hole.
        elements: Vec<Option<Binding<'a, A>>, A>,
        rest: Option<Box<Self, A>>,
    },
    Object {
        properties: Vec<BindingProperty<'a, A>, A>,
        #[ast(default)]
        rest: Option<Box<Self, A>>,
    },
}

#[derive(Debug, Ast)]
pub struct Binding<'a, A: Allocator> {
    pub target: Pattern<'a, A>,
    pub initializer: Option<Expression<'a, A>>,
}

#[derive(Debug, Ast)]
pub enum BindingProperty<'a, A: Allocator> {
    Shorthand(Text<'a>, Option<Expression<'a, A>>),
    Named(PropertyName<'a, A>, Binding<'a, A>),
}

#[derive(Debug, Ast)]
pub enum Statement<'a, A: Allocator> {
    Block(Vec<Self, A>),
    Variables(Variables<'a, A>),
    Empty,
    Expression(Expression<'a, A>),
    If(Box<Expression<'a, A>, A>, Box<Self, A>, #[ast(default)] Option<Box<Self, A>>),
    DoWhile(Box<Self, A>, Box<Expression<'a, A>, A>),
    While(Box<Expression<'a, A>, A>, Box<Self, A>),
    For {
        start: Option<Box<ForStart<'a, A>, A>>,
        test: Option<Box<Expression<'a, A>, A>>,
        update: Option<Box<Expression<'a, A>, A>>,
        body: Box<Self, A>,
    },
    ForIn(Box<ForTarget<'a, A>, A>, Box<Expression<'a, A>, A>, Box<Self, A>),
    ForOf(Box<ForTarget<'a, A>, A>, Box<Expression<'a, A>, A>, Box<Self, A>),
    Continue(#[ast(default)] Option<Text<'a>>),
    Break(#[ast(default)] Option<Text<'a>>),
    Return(#[ast(default)] Option<Expression<'a, A>>),
    With(Box<Expression<'a, A>, A>, Box<Self, A>),
    Switch(Box<Expression<'a, A>, A>, Vec<Case<'a, A>, A>),
    Labelled(Text<'a>, Box<Self, A>),
    Throw(Expression<'a, A>),
    Try {
        block: Box<Self, A>,
        #[ast(default)]
        catch: Option<Box<Catch<'a, A>, A>>,
        finally: Option<Box<Self, A>>,
    },
    Debugger,
    Function(Box<Function<'a, A>, A>),
    Class(Box<Class<'a, A>, A>),
}

#[derive(Debug, Ast)]
pub struct Variables<'a, A: Allocator> {
    #[ast(parse)]
    pub kind: VariableKind,
    pub bindings: Vec<Binding<'a, A>, A>,
}

#[derive(Debug, Ast)]
pub enum ForStart<'a, A: Allocator> {
    Variables(Variables<'a, A>),
    Expression(Expression<'a, A>),
}

#[derive(Debug, Ast)]
pub enum ForTarget<'a, A: Allocator> {
    Declared {
        #[ast(parse)]
        kind: VariableKind,
        target: Pattern<'a, A>,
    },
    Assigned(Pattern<'a, A>),
}

#[derive(Debug, Ast)]
pub struct Case<'a, A: Allocator> {
    /// `None` for `default`.
    #[ast(default)]
    pub test: Option<Expression<'a, A>>,
    pub body: Vec<Statement<'a, A>, A>,
}

#[derive(Debug, Ast)]
pub struct Catch<'a, A: Allocator> {
    pub parameter: Pattern<'a, A>,
    pub block: Statement<'a, A>,
}

#[derive(Clone, Copy, Debug, PartialEq, Ast)]
pub enum FunctionKind {
    Plain,
    Generator,
    Async,
}

#[derive(Debug)]
pub struct Function<'a, A: Allocator> {
    pub kind: FunctionKind,
    pub name: Option<Text<'a>>,
    pub parameters: Parameters<'a, A>,
    pub body: Vec<Statement<'a, A>, A>,
}

#[derive(Debug, Ast)]
pub struct Parameters<'a, A: Allocator> {
    #[ast(default)]
    pub bindings: Vec<Binding<'a, A>, A>,
    #[ast(default)]
    pub rest: Option<Box<Pattern<'a, A>, A>>,
}

#[derive(Debug)]
pub struct Arrow<'a, A: Allocator> {
    pub kind: FunctionKind,
    pub parameters: Parameters<'a, A>,
    pub body: ArrowBody<'a, A>,
}

#[derive(Debug, Ast)]
pub enum ArrowBody<'a, A: Allocator> {
    Expression(Expression<'a, A>),
    Block(Vec<Statement<'a, A>, A>),
}

#[derive(Debug, Ast)]
pub enum Method<'a, A: Allocator> {
    Ordinary(PropertyName<'a, A>, Function<'a, A>),
    Getter(PropertyName<'a, A>, Function<'a, A>),
    Setter(PropertyName<'a, A>, Function<'a, A>),
}

#[derive(Debug)]
pub struct Class<'a, A: Allocator> {
    pub name: Option<Text<'a>>,
    pub heritage: Option<Expression<'a, A>>,
    pub elements: Vec<ClassElement<'a, A>, A>,
}

#[derive(Debug, Ast)]
pub struct ClassElement<'a, A: Allocator> {
    #[ast(with = is_present)]
    pub is_static: bool,
    pub method: Method<'a, A>,
}

fn is_present(token: Option<&str>) -> Result<bool, Infallible> {
    Ok(token.is_some())
}

#[derive(Debug, Ast)]
pub enum ModuleItem<'a, A: Allocator> {
    Import {
        #[ast(default)]
        default: Option<Text<'a>>,
        #[ast(default)]
        namespace: Option<Text<'a>>,
        #[ast(default)]
        names: Vec<Specifier<'a>, A>,
        from: Text<'a>,
    },
    ExportAll(Text<'a>),
    ExportNames(Vec<Specifier<'a>, A>, Option<Text<'a>>),
    Export(Statement<'a, A>),
    /// A function or a class, which needs no name.
    ExportDefaultDeclaration(Statement<'a, A>),
    ExportDefault(Expression<'a, A>),
    Statement(Statement<'a, A>),
}

/// `name`, or `name as alias`.
#[derive(Debug, Ast)]
pub struct Specifier<'a> {
    pub name: Text<'a>,
    #[ast(default)]
    pub alias: Option<Text<'a>>,
}

macro_rules! spelled {
    ($name:ident: $($variant:ident $text:literal),*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name {
            $($variant),*
        }

        impl FromStr for $name {
            type Err = &'static str;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                match text {
                    $($text => Ok(Self::$variant),)*
                    _ => Err(concat!("not a ", stringify!($name))),
                }
            }
        }
    };
}

spelled!(VariableKind: Var "var", Let "let", Const "const");

spelled!(UpdateOperator: Increment "++", Decrement "--");

spelled!(UnaryOperator: Delete "delete", Void "void", TypeOf "typeof", Plus "+", Minus "-", BitNot "~", Not "!");

spelled! {
    BinaryOperator: Power "**", Multiply "*", Divide "/", Remainder "%", Add "+", Subtract "-",
    ShiftLeft "<<", ShiftRight ">>", ShiftRightUnsigned ">>>",
    Less "<", Greater ">", LessOrEqual "<=", GreaterOrEqual ">=", InstanceOf "instanceof", In "in",
    Equal "==", NotEqual "!=", StrictEqual "===", StrictNotEqual "!==",
    BitAnd "&", BitXor "^", BitOr "|", And "&&", Or "||"
}
