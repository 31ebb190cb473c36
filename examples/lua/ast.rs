//! The tree of a Lua file. Names borrow from the source, and so do strings that need no decoding.

use boxwood::Ast;
use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;
use std::str::FromStr;

#[derive(Debug, PartialEq, Ast)]
pub struct Block<'a> {
    pub stats: Vec<Stat<'a>>,
    pub retstat: Option<Vec<Exp<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Stat<'a> {
    Empty,
    Assign {
        vars: Vec<Var<'a>>,
        values: Vec<Exp<'a>>,
    },
    /// Always an `Exp::Call`.
    Call(Exp<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While {
        condition: Box<Exp<'a>>,
        body: Block<'a>,
    },
    Repeat {
        body: Block<'a>,
        condition: Box<Exp<'a>>,
    },
    If {
        branches: Vec<Branch<'a>>,
        otherwise: Option<Box<Block<'a>>>,
    },
    For {
        name: &'a str,
        from: Box<Exp<'a>>,
        to: Box<Exp<'a>>,
        step: Option<Box<Exp<'a>>>,
        body: Box<Block<'a>>,
    },
    ForIn {
        names: Vec<&'a str>,
        values: Vec<Exp<'a>>,
        body: Box<Block<'a>>,
    },
    Function {
        name: FuncName<'a>,
        body: Box<FuncBody<'a>>,
    },
    LocalFunction {
        name: &'a str,
        body: Box<FuncBody<'a>>,
    },
    Local {
        names: Vec<AttName<'a>>,
        values: Option<Vec<Exp<'a>>>,
    },
    /// Input that error recovery skipped.
    Error(#[ast(span)] Range<usize>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Branch<'a> {
    pub condition: Exp<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct AttName<'a> {
    pub name: &'a str,
    pub attrib: Option<&'a str>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct FuncName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct FuncBody<'a> {
    pub parameters: ParList<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct ParList<'a> {
    #[ast(default)]
    pub names: Vec<&'a str>,
    #[ast(with = is_present)]
    pub vararg: bool,
}

fn is_present(token: Option<&str>) -> Result<bool, Infallible> {
    Ok(token.is_some())
}

#[derive(Debug, PartialEq, Ast)]
pub enum Var<'a> {
    Name(&'a str),
    Index(Box<Exp<'a>>, Box<Exp<'a>>),
    Field(Box<Exp<'a>>, &'a str),
}

#[derive(Debug, PartialEq, Ast)]
pub enum Exp<'a> {
    Nil,
    False,
    True,
    Number(Number),
    String(Cow<'a, [u8]>),
    Vararg,
    Function(Box<FuncBody<'a>>),
    Var(Var<'a>),
    Call {
        function: Box<Exp<'a>>,
        method: Option<&'a str>,
        args: Vec<Exp<'a>>,
    },
    /// Parentheses cut a call or `...` down to one value.
    Parenthesized(Box<Exp<'a>>),
    Table(Vec<Field<'a>>),
    Binary {
        left: Box<Exp<'a>>,
        #[ast(parse)]
        op: BinaryOp,
        right: Box<Exp<'a>>,
    },
    Unary {
        #[ast(parse)]
        op: UnaryOp,
        operand: Box<Exp<'a>>,
    },
}

#[derive(Debug, PartialEq, Ast)]
pub enum Field<'a> {
    Keyed(Box<Exp<'a>>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Positional(Exp<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

macro_rules! operators {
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
                    _ => Err("not an operator"),
                }
            }
        }
    };
}

operators! {
    BinaryOp: Add "+", Subtract "-", Multiply "*", Divide "/", FloorDivide "//", Power "^", Modulo "%",
    BitAnd "&", BitXor "~", BitOr "|", ShiftRight ">>", ShiftLeft "<<", Concat "..",
    Less "<", LessOrEqual "<=", Greater ">", GreaterOrEqual ">=", Equal "==", NotEqual "~=", And "and", Or "or"
}

operators!(UnaryOp: Negate "-", Not "not", Length "#", BitNot "~");
