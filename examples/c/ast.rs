//! The tree of a C file. Names and constants borrow from the source, and keep their spelling.

use boxwood::Ast;

#[derive(Debug, PartialEq, Ast)]
pub enum Expression<'a> {
    Identifier(&'a str),
    Integer(&'a str),
    Floating(&'a str),
    Character(&'a str),
    /// Adjacent literals, each with its quotes.
    String(Vec<&'a str>),
    Generic(Box<Expression<'a>>, Vec<GenericAssociation<'a>>),
    Index(Box<Expression<'a>>, Box<Expression<'a>>),
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    PointerMember(Box<Expression<'a>>, &'a str),
    PostIncrement(Box<Expression<'a>>),
    PostDecrement(Box<Expression<'a>>),
    CompoundLiteral(Box<TypeName<'a>>, Vec<DesignatedInitializer<'a>>),
    PreIncrement(Box<Expression<'a>>),
    PreDecrement(Box<Expression<'a>>),
    Unary(UnaryOperator, Box<Expression<'a>>),
    Sizeof(Box<Operand<'a>>),
    Alignof(Box<Operand<'a>>),
    Cast(Box<TypeName<'a>>, Box<Expression<'a>>),
    Binary {
        left: Box<Expression<'a>>,
        #[ast(with = binary_operator)]
        operator: BinaryOperator,
        right: Box<Expression<'a>>,
    },
    /// GNU C may leave out the second operand.
    Conditional(Box<Expression<'a>>, Option<Box<Expression<'a>>>, Box<Expression<'a>>),
    Assign(Box<Expression<'a>>, AssignmentOperator, Box<Expression<'a>>),
    Comma(Box<Expression<'a>>, Box<Expression<'a>>),

    // GNU
    Statements(Vec<BlockItem<'a>>),
    LabelAddress(&'a str),
    VaArg(Box<Expression<'a>>, Box<TypeName<'a>>),
    ConvertVector(Box<Expression<'a>>, Box<TypeName<'a>>),
    Offsetof(Box<Offsetof<'a>>),
    TypesCompatible(Box<TypeName<'a>>, Box<TypeName<'a>>),
}

/// The operand of `sizeof` and similar operators.
#[derive(Debug, PartialEq, Ast)]
pub enum Operand<'a> {
    Expression(Expression<'a>),
    Type(TypeName<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct GenericAssociation<'a> {
    /// `None` stands for `default`.
    #[ast(default)]
    pub ty: Option<TypeName<'a>>,
    pub value: Expression<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Offsetof<'a> {
    pub ty: TypeName<'a>,
    pub member: &'a str,
    pub path: Vec<Designator<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Ast)]
pub enum UnaryOperator {
    Address,
    Indirection,
    Plus,
    Minus,
    Complement,
    Not,

    // GNU
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOperator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

fn binary_operator(text: &str) -> Result<BinaryOperator, &'static str> {
    Ok(match text {
        "*" => BinaryOperator::Multiply,
        "/" => BinaryOperator::Divide,
        "%" => BinaryOperator::Remainder,
        "+" => BinaryOperator::Add,
        "-" => BinaryOperator::Subtract,
        "<<" => BinaryOperator::ShiftLeft,
        ">>" => BinaryOperator::ShiftRight,
        "<" => BinaryOperator::Less,
        ">" => BinaryOperator::Greater,
        "<=" => BinaryOperator::LessOrEqual,
        ">=" => BinaryOperator::GreaterOrEqual,
        "==" => BinaryOperator::Equal,
        "!=" => BinaryOperator::NotEqual,
        "&" => BinaryOperator::BitAnd,
        "^" => BinaryOperator::BitXor,
        "|" => BinaryOperator::BitOr,
        "&&" => BinaryOperator::And,
        "||" => BinaryOperator::Or,
        _ => return Err("not a binary operator"),
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Ast)]
pub enum AssignmentOperator {
    Simple,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Declaration<'a> {
    Names {
        #[ast(default)]
        specifiers: Vec<Specifier<'a>>,
        declarators: Vec<InitDeclarator<'a>>,
    },
    StaticAssert(StaticAssert<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct InitDeclarator<'a> {
    pub declarator: Declarator<'a>,
    pub asm_label: Option<Vec<&'a str>>,
    pub attributes: Vec<Attributes<'a>>,
    pub initializer: Option<Initializer<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Specifier<'a> {
    // Storage classes
    Typedef,
    Extern,
    Static,
    ThreadLocal,
    Auto,
    Register,

    // Types
    Void,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Signed,
    Unsigned,
    Bool,
    Complex,
    AtomicType(Box<TypeName<'a>>),
    Struct(Box<Record<'a>>),
    Union(Box<Record<'a>>),
    Enum(Box<Enum<'a>>),
    TypedefName(&'a str),

    // Qualifiers
    Const,
    Restrict,
    Volatile,
    Atomic,

    // Function and alignment specifiers
    Inline,
    Noreturn,
    Alignas(Box<Operand<'a>>),

    // GNU
    /// `__int128`, `_Float64` and similar types.
    Extended(&'a str),
    Typeof(Box<Operand<'a>>),
    AutoType,
    Attributes(Attributes<'a>),
}

/// The part of a specifier after `struct` or `union`.
#[derive(Debug, PartialEq, Ast)]
pub struct Record<'a> {
    pub attributes: Vec<Attributes<'a>>,
    pub tag: Option<&'a str>,
    #[ast(default)]
    pub members: Option<Vec<StructDeclaration<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum StructDeclaration<'a> {
    Members(Vec<Specifier<'a>>, Vec<StructDeclarator<'a>>),
    StaticAssert(StaticAssert<'a>),
    Empty,
}

#[derive(Debug, PartialEq, Ast)]
pub struct StructDeclarator<'a> {
    pub declarator: Option<Declarator<'a>>,
    #[ast(default)]
    pub width: Option<Box<Expression<'a>>>,
    pub attributes: Vec<Attributes<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Enum<'a> {
    pub attributes: Vec<Attributes<'a>>,
    pub tag: Option<&'a str>,
    #[ast(default)]
    pub enumerators: Option<Vec<Enumerator<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Enumerator<'a> {
    pub name: &'a str,
    pub attributes: Vec<Attributes<'a>>,
    pub value: Option<Expression<'a>>,
}

/// A declarator, nested as in the source: the node next to the name gives its type. An abstract declarator ends in `None`.
#[derive(Debug, PartialEq, Ast)]
pub enum Declarator<'a> {
    Name(&'a str),
    Pointer(Vec<Specifier<'a>>, Option<Box<Declarator<'a>>>),
    Array(Option<Box<Declarator<'a>>>, Box<Dimension<'a>>),
    Function(Option<Box<Declarator<'a>>>, Parameters<'a>),
    Attributed(Vec<Attributes<'a>>, Box<Declarator<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum Dimension<'a> {
    Plain(Vec<Specifier<'a>>, Option<Expression<'a>>),
    /// `[static 4]`
    AtLeast(Vec<Specifier<'a>>, Expression<'a>),
    /// `[*]`
    Variable(Vec<Specifier<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum Parameters<'a> {
    Fixed(Vec<ParameterDeclaration<'a>>),
    Variadic(Vec<ParameterDeclaration<'a>>),
    /// No prototype: `f()` or `f(a, b)`.
    Identifiers(Vec<&'a str>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct ParameterDeclaration<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Option<Declarator<'a>>,
    #[ast(default)]
    pub attributes: Vec<Attributes<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct TypeName<'a> {
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Option<Declarator<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Initializer<'a> {
    Expression(Expression<'a>),
    List(Vec<DesignatedInitializer<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct DesignatedInitializer<'a> {
    #[ast(default)]
    pub designators: Vec<Designator<'a>>,
    pub initializer: Initializer<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Designator<'a> {
    Index(Expression<'a>),
    Range(Box<Expression<'a>>, Box<Expression<'a>>),
    Member(&'a str),
}

#[derive(Debug, PartialEq, Ast)]
pub struct StaticAssert<'a> {
    pub condition: Box<Expression<'a>>,
    pub message: Option<Vec<&'a str>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Statement<'a> {
    Labeled(Box<Label<'a>>, Box<Statement<'a>>),
    Compound(Vec<BlockItem<'a>>),
    Expression(Option<Expression<'a>>),
    If {
        condition: Box<Expression<'a>>,
        then: Box<Statement<'a>>,
        otherwise: Option<Box<Statement<'a>>>,
    },
    Switch {
        value: Box<Expression<'a>>,
        body: Box<Statement<'a>>,
    },
    While {
        condition: Box<Expression<'a>>,
        body: Box<Statement<'a>>,
    },
    Do {
        body: Box<Statement<'a>>,
        condition: Box<Expression<'a>>,
    },
    For {
        start: Box<ForStart<'a>>,
        condition: Option<Box<Expression<'a>>>,
        step: Option<Box<Expression<'a>>>,
        body: Box<Statement<'a>>,
    },
    Goto(&'a str),
    Continue,
    Break,
    Return(Option<Expression<'a>>),

    // GNU
    ComputedGoto(Expression<'a>),
    Asm(Box<Asm<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum Label<'a> {
    Named(&'a str, Vec<Attributes<'a>>),
    Case(Expression<'a>),
    CaseRange(Box<Expression<'a>>, Box<Expression<'a>>),
    Default,
}

#[derive(Debug, PartialEq, Ast)]
pub enum BlockItem<'a> {
    Declaration(Declaration<'a>),
    Label(Label<'a>),
    Statement(Statement<'a>),
    /// `__label__ a, b;`
    LocalLabels(Vec<&'a str>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum ForStart<'a> {
    Expression(Option<Expression<'a>>),
    Declaration(Declaration<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum ExternalDeclaration<'a> {
    Function(Box<FunctionDefinition<'a>>),
    Declaration(Declaration<'a>),
    Asm(Vec<&'a str>),
    Empty,
}

#[derive(Debug, PartialEq, Ast)]
pub struct FunctionDefinition<'a> {
    #[ast(default)]
    pub specifiers: Vec<Specifier<'a>>,
    pub declarator: Declarator<'a>,
    /// The types of an identifier list.
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<BlockItem<'a>>,
}

/// One `__attribute__((…))`.
pub type Attributes<'a> = Vec<Attribute<'a>>;

#[derive(Debug, PartialEq, Ast)]
pub struct Attribute<'a> {
    pub name: &'a str,
    #[ast(default)]
    pub arguments: Vec<Expression<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Asm<'a> {
    pub qualifiers: Vec<&'a str>,
    pub template: Vec<&'a str>,
    /// Outputs, inputs, clobbers and labels, as far as they are written.
    pub sections: Vec<Vec<AsmOperand<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum AsmOperand<'a> {
    Value { name: Option<&'a str>, constraint: Vec<&'a str>, value: Expression<'a> },
    Clobber(Vec<&'a str>),
    Label(&'a str),
}
