//! The tree of a Python file. Names and literals borrow from the source, as they are written there.

use boxwood::Ast;

pub type Block<'a> = Vec<Stmt<'a>>;

#[derive(Debug, PartialEq, Ast)]
pub enum Stmt<'a> {
    /// Two or more simple statements that share a line.
    Line(Vec<Stmt<'a>>),
    Assign {
        targets: Vec<Expr<'a>>,
        value: Expr<'a>,
    },
    AnnotatedAssign {
        target: Box<Expr<'a>>,
        annotation: Box<Expr<'a>>,
        value: Option<Box<Expr<'a>>>,
    },
    AugmentedAssign {
        target: Box<Expr<'a>>,
        op: BinaryOp,
        value: Box<Expr<'a>>,
    },
    Expr(Expr<'a>),
    Return(Option<Expr<'a>>),
    Raise {
        #[ast(default)]
        exception: Option<Box<Expr<'a>>>,
        #[ast(default)]
        cause: Option<Box<Expr<'a>>>,
    },
    Pass,
    Break,
    Continue,
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    Delete(Vec<Expr<'a>>),
    Assert(Box<Expr<'a>>, Option<Box<Expr<'a>>>),
    Import(Vec<Alias<'a>>),
    ImportFrom {
        /// The number of leading dots.
        #[ast(default)]
        level: usize,
        module: Option<Vec<&'a str>>,
        /// Empty for `import *`.
        names: Vec<Alias<'a>>,
    },
    Class(Box<Class<'a>>),
    Function(Box<Function<'a>>),
    If {
        branches: Vec<Branch<'a>>,
        otherwise: Option<Block<'a>>,
    },
    While {
        condition: Box<Expr<'a>>,
        body: Block<'a>,
        otherwise: Option<Block<'a>>,
    },
    For(Box<For<'a>>),
    With {
        is_async: bool,
        items: Vec<WithItem<'a>>,
        body: Block<'a>,
    },
    Try(Box<Try<'a>>),
    Match {
        subject: Box<Expr<'a>>,
        cases: Vec<Case<'a>>,
    },
}

#[derive(Debug, PartialEq, Ast)]
pub struct Alias<'a> {
    pub path: Vec<&'a str>,
    pub rename: Option<&'a str>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Class<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub name: &'a str,
    pub arguments: Option<Vec<Argument<'a>>>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Function<'a> {
    pub decorators: Vec<Expr<'a>>,
    pub is_async: bool,
    pub name: &'a str,
    pub parameters: Vec<Parameter<'a>>,
    pub returns: Option<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Parameter<'a> {
    Named(Param<'a>, Option<Box<Expr<'a>>>),
    /// Ends the parameters that are only positional.
    Slash,
    Star(Option<Param<'a>>),
    DoubleStar(Param<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Param<'a> {
    pub name: &'a str,
    #[ast(default)]
    pub annotation: Option<Box<Expr<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Branch<'a> {
    pub condition: Expr<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct For<'a> {
    pub is_async: bool,
    pub target: Expr<'a>,
    pub iterable: Expr<'a>,
    pub body: Block<'a>,
    pub otherwise: Option<Block<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct WithItem<'a> {
    pub context: Expr<'a>,
    pub target: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Try<'a> {
    pub body: Block<'a>,
    #[ast(default)]
    pub handlers: Vec<Handler<'a>>,
    /// The handlers of `except*`.
    #[ast(default)]
    pub group_handlers: Vec<Handler<'a>>,
    #[ast(default)]
    pub otherwise: Option<Block<'a>>,
    pub finally: Option<Block<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Handler<'a> {
    #[ast(default)]
    pub class: Option<Expr<'a>>,
    #[ast(default)]
    pub name: Option<&'a str>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Pattern<'a> {
    As(Box<Pattern<'a>>, &'a str),
    Or(Box<Pattern<'a>>, Box<Pattern<'a>>),
    /// A literal or a dotted name.
    Value(Expr<'a>),
    Capture(&'a str),
    Wildcard,
    Sequence(Vec<Pattern<'a>>),
    Star(Box<Pattern<'a>>),
    Mapping {
        #[ast(default)]
        items: Vec<(Expr<'a>, Pattern<'a>)>,
        #[ast(default)]
        rest: Option<&'a str>,
    },
    Class {
        class: Box<Expr<'a>>,
        #[ast(default)]
        positional: Vec<Pattern<'a>>,
        #[ast(default)]
        keywords: Vec<(&'a str, Pattern<'a>)>,
    },
}

#[derive(Debug, PartialEq, Ast)]
pub enum Expr<'a> {
    Conditional {
        then: Box<Expr<'a>>,
        condition: Box<Expr<'a>>,
        otherwise: Box<Expr<'a>>,
    },
    Lambda(Vec<Parameter<'a>>, Box<Expr<'a>>),
    Yield(Option<Box<Expr<'a>>>),
    YieldFrom(Box<Expr<'a>>),
    Starred(Box<Expr<'a>>),
    /// `name := value`
    Named(&'a str, Box<Expr<'a>>),
    Or(Box<Expr<'a>>, Box<Expr<'a>>),
    And(Box<Expr<'a>>, Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Compare(Box<Expr<'a>>, Vec<(CompareOp, Expr<'a>)>),
    Binary {
        left: Box<Expr<'a>>,
        #[ast(parse)]
        op: BinaryOp,
        right: Box<Expr<'a>>,
    },
    Positive(Box<Expr<'a>>),
    Negative(Box<Expr<'a>>),
    Invert(Box<Expr<'a>>),
    Await(Box<Expr<'a>>),
    Attribute(Box<Expr<'a>>, &'a str),
    Call(Box<Expr<'a>>, Vec<Argument<'a>>),
    Subscript(Box<Expr<'a>>, Box<Expr<'a>>),
    Slice {
        lower: Option<Box<Expr<'a>>>,
        upper: Option<Box<Expr<'a>>>,
        #[ast(default)]
        step: Option<Box<Expr<'a>>>,
    },
    Name(&'a str),
    True,
    False,
    None,
    Ellipsis,
    Number(&'a str),
    Imaginary(&'a str),
    /// Literals side by side, each with its prefix and quotes.
    String(Vec<&'a str>),
    Bytes(Vec<&'a str>),
    /// Parentheses matter: `with (a, b):` has two items, and `with ((a, b)):` has one.
    Group(Box<Expr<'a>>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<DictItem<'a>>),
    ListComprehension(Box<Expr<'a>>, Vec<ForIf<'a>>),
    SetComprehension(Box<Expr<'a>>, Vec<ForIf<'a>>),
    DictComprehension(Box<(Expr<'a>, Expr<'a>)>, Vec<ForIf<'a>>),
    Generator(Box<Expr<'a>>, Vec<ForIf<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum DictItem<'a> {
    Pair((Expr<'a>, Expr<'a>)),
    DoubleStarred(Expr<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct ForIf<'a> {
    pub is_async: bool,
    pub target: Expr<'a>,
    pub iterable: Expr<'a>,
    pub conditions: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Argument<'a> {
    Positional(Expr<'a>),
    Starred(Expr<'a>),
    Keyword(&'a str, Expr<'a>),
    DoubleStarred(Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Ast)]
pub enum CompareOp {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    NotIn,
    Is,
    IsNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOp {
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    MatrixMultiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl std::str::FromStr for BinaryOp {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "|" => Self::BitOr,
            "^" => Self::BitXor,
            "&" => Self::BitAnd,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "@" => Self::MatrixMultiply,
            "/" => Self::Divide,
            "//" => Self::FloorDivide,
            "%" => Self::Modulo,
            "**" => Self::Power,
            _ => return Err("not an operator"),
        })
    }
}
