//! The tree of a Java file. Names and literals borrow from the source, as they are written there.
//!
//! An optional list that is `None` is left out of the source. Parentheses leave no node.

use boxwood::Ast;
use std::str::FromStr;

#[derive(Debug, PartialEq, Ast)]
pub enum CompilationUnit<'a> {
    Ordinary { package: Option<Package<'a>>, imports: Vec<Import<'a>>, types: Vec<Member<'a>> },
    Modular { imports: Vec<Import<'a>>, module: Module<'a> },
}

/// `a.b.c`. The syntax does not determine whether its parts are packages, types or variables.
#[derive(Debug, PartialEq, Ast)]
pub struct Name<'a> {
    #[ast(default)]
    pub qualifier: Option<Box<Name<'a>>>,
    pub last: &'a str,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Package<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: Vec<&'a str>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Import<'a> {
    Type(Name<'a>),
    TypesOnDemand(Name<'a>),
    Static(Name<'a>, &'a str),
    StaticOnDemand(Name<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Module<'a> {
    pub annotations: Vec<Annotation<'a>>,
    #[ast(with = is_present)]
    pub open: bool,
    pub name: Vec<&'a str>,
    pub directives: Vec<Directive<'a>>,
}

fn is_present(token: Option<&str>) -> Result<bool, std::convert::Infallible> {
    Ok(token.is_some())
}

#[derive(Debug, PartialEq, Ast)]
pub enum Directive<'a> {
    Requires { modifiers: Vec<Modifier<'a>>, module: Name<'a> },
    Exports { package: Name<'a>, to: Option<Vec<Name<'a>>> },
    Opens { package: Name<'a>, to: Option<Vec<Name<'a>>> },
    Uses { service: Name<'a> },
    Provides { service: Name<'a>, with: Vec<Name<'a>> },
}

#[derive(Debug, PartialEq, Ast)]
pub enum Type<'a> {
    Primitive {
        #[ast(default)]
        annotations: Vec<Annotation<'a>>,
        kind: Primitive,
    },
    /// A class, an interface or a type variable.
    Named {
        /// A qualifier that is a plain name. It may as well name a class.
        #[ast(default)]
        package: Option<Box<Name<'a>>>,
        /// A qualifier with annotations or type arguments.
        #[ast(default)]
        outer: Option<Box<Type<'a>>>,
        #[ast(default)]
        annotations: Vec<Annotation<'a>>,
        name: &'a str,
        #[ast(default)]
        arguments: Option<Vec<Type<'a>>>,
    },
    Array(Box<Type<'a>>, Dims<'a>),
    Wildcard {
        annotations: Vec<Annotation<'a>>,
        bound: Option<Bound<'a>>,
    },
    Var,
    Void,
}

/// The annotations of each `[]`.
pub type Dims<'a> = Vec<Vec<Annotation<'a>>>;

impl Type<'_> {
    pub fn with_dims(self, count: usize) -> Self {
        if count == 0 { self } else { Self::Array(Box::new(self), (0..count).map(|_| Vec::new()).collect()) }
    }
}

impl From<Primitive> for Type<'_> {
    fn from(kind: Primitive) -> Self {
        Self::Primitive { annotations: Vec::new(), kind }
    }
}

impl<'a> From<Name<'a>> for Type<'a> {
    fn from(Name { qualifier, last }: Name<'a>) -> Self {
        Self::Named { package: qualifier, outer: None, annotations: Vec::new(), name: last, arguments: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Ast)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    Char,
    Float,
    Double,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Bound<'a> {
    Extends(Box<Type<'a>>),
    Super(Box<Type<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct TypeParameter<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: &'a str,
    pub bounds: Option<Vec<Type<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Modifier<'a> {
    Annotation(Box<Annotation<'a>>),
    Abstract,
    Default,
    Final,
    Native,
    NonSealed,
    Private,
    Protected,
    Public,
    Sealed,
    Static,
    Strictfp,
    Synchronized,
    Transient,
    Transitive,
    Volatile,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Annotation<'a> {
    Normal(Name<'a>, Vec<(&'a str, ElementValue<'a>)>),
    Marker(Name<'a>),
    SingleElement(Name<'a>, ElementValue<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum ElementValue<'a> {
    Expr(Expr<'a>),
    Array(Vec<ElementValue<'a>>),
    Annotation(Box<Annotation<'a>>),
}

/// The declaration of a class or an interface.
#[derive(Debug, PartialEq, Ast)]
pub enum Class<'a> {
    Normal {
        modifiers: Vec<Modifier<'a>>,
        name: &'a str,
        type_parameters: Option<Vec<TypeParameter<'a>>>,
        extends: Option<Box<Type<'a>>>,
        implements: Option<Vec<Type<'a>>>,
        permits: Option<Vec<Name<'a>>>,
        body: Vec<Member<'a>>,
    },
    Enum {
        modifiers: Vec<Modifier<'a>>,
        name: &'a str,
        implements: Option<Vec<Type<'a>>>,
        body: EnumBody<'a>,
    },
    Record {
        modifiers: Vec<Modifier<'a>>,
        name: &'a str,
        type_parameters: Option<Vec<TypeParameter<'a>>>,
        components: Vec<Parameter<'a>>,
        implements: Option<Vec<Type<'a>>>,
        body: Vec<Member<'a>>,
    },
    Interface {
        modifiers: Vec<Modifier<'a>>,
        name: &'a str,
        type_parameters: Option<Vec<TypeParameter<'a>>>,
        extends: Option<Vec<Type<'a>>>,
        permits: Option<Vec<Name<'a>>>,
        body: Vec<Member<'a>>,
    },
    AnnotationInterface {
        modifiers: Vec<Modifier<'a>>,
        name: &'a str,
        body: Vec<Member<'a>>,
    },
}

#[derive(Debug, PartialEq, Ast)]
pub struct EnumBody<'a> {
    pub constants: Option<Vec<EnumConstant<'a>>>,
    pub members: Option<Vec<Member<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct EnumConstant<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: &'a str,
    pub arguments: Option<Vec<Expr<'a>>>,
    pub body: Option<Vec<Member<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Member<'a> {
    Field(Box<Variables<'a>>),
    Method(Box<Method<'a>>),
    Constructor(Box<Constructor<'a>>),
    CompactConstructor { modifiers: Vec<Modifier<'a>>, name: &'a str, body: Box<ConstructorBody<'a>> },
    Element(Box<Element<'a>>),
    Class(Box<Class<'a>>),
    Initializer(Block<'a>),
    StaticInitializer(Block<'a>),
    Empty,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Variables<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub ty: Type<'a>,
    pub declarators: Vec<Declarator<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Declarator<'a> {
    pub id: DeclaratorId<'a>,
    pub value: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct DeclaratorId<'a> {
    pub name: &'a str,
    pub dims: Option<Dims<'a>>,
}

impl<'a> From<&'a str> for DeclaratorId<'a> {
    fn from(name: &'a str) -> Self {
        Self { name, dims: None }
    }
}

#[derive(Debug, PartialEq, Ast)]
pub struct Method<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub header: MethodHeader<'a>,
    pub body: Option<Block<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct MethodHeader<'a> {
    #[ast(default)]
    pub type_parameters: Option<Vec<TypeParameter<'a>>>,
    #[ast(default)]
    pub annotations: Vec<Annotation<'a>>,
    pub result: Type<'a>,
    pub declarator: MethodDeclarator<'a>,
    pub throws: Option<Vec<Type<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct MethodDeclarator<'a> {
    pub name: &'a str,
    pub parameters: Parameters<'a>,
    pub dims: Option<Dims<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Parameters<'a> {
    #[ast(default)]
    pub receiver: Option<Box<Receiver<'a>>>,
    pub formal: Option<Vec<Parameter<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Receiver<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub ty: Type<'a>,
    pub outer: Option<&'a str>,
}

/// Also a record's component, or the one variable of a loop, a resource or a pattern.
#[derive(Debug, PartialEq, Ast)]
pub enum Parameter<'a> {
    Fixed { modifiers: Vec<Modifier<'a>>, ty: Type<'a>, id: DeclaratorId<'a> },
    VariableArity { modifiers: Vec<Modifier<'a>>, ty: Type<'a>, annotations: Vec<Annotation<'a>>, name: &'a str },
    Inferred(&'a str),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Constructor<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub declarator: ConstructorDeclarator<'a>,
    pub throws: Option<Vec<Type<'a>>>,
    pub body: ConstructorBody<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct ConstructorDeclarator<'a> {
    pub type_parameters: Option<Vec<TypeParameter<'a>>>,
    pub name: &'a str,
    pub parameters: Parameters<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct ConstructorBody<'a> {
    pub invocation: Option<ConstructorCall<'a>>,
    pub statements: Option<Block<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum ConstructorCall<'a> {
    This {
        type_arguments: Option<Vec<Type<'a>>>,
        arguments: Vec<Expr<'a>>,
    },
    Super {
        #[ast(default)]
        outer: Option<Expr<'a>>,
        type_arguments: Option<Vec<Type<'a>>>,
        arguments: Vec<Expr<'a>>,
    },
}

/// An element of an annotation interface.
#[derive(Debug, PartialEq, Ast)]
pub struct Element<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub ty: Type<'a>,
    pub name: &'a str,
    pub dims: Option<Dims<'a>>,
    pub default: Option<ElementValue<'a>>,
}

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug, PartialEq, Ast)]
pub enum Statement<'a> {
    Class(Box<Class<'a>>),
    Variables(Box<Variables<'a>>),
    Block(Block<'a>),
    Empty,
    Labeled(&'a str, Box<Statement<'a>>),
    Expr(Expr<'a>),
    If {
        condition: Expr<'a>,
        then: Box<Statement<'a>>,
        #[ast(default)]
        otherwise: Option<Box<Statement<'a>>>,
    },
    Assert {
        condition: Expr<'a>,
        #[ast(default)]
        detail: Option<Box<Expr<'a>>>,
    },
    Switch(Expr<'a>, Box<SwitchBlock<'a>>),
    While {
        condition: Expr<'a>,
        body: Box<Statement<'a>>,
    },
    Do {
        body: Box<Statement<'a>>,
        condition: Expr<'a>,
    },
    For(Box<For<'a>>),
    ForEach(Box<ForEach<'a>>),
    Break(Option<&'a str>),
    Yield(Expr<'a>),
    Continue(Option<&'a str>),
    Return(Option<Expr<'a>>),
    Throw(Expr<'a>),
    Synchronized(Expr<'a>, Block<'a>),
    Try(Box<Try<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum SwitchBlock<'a> {
    Rules(Vec<SwitchRule<'a>>),
    /// The groups, and the labels after the last statement.
    Groups(Vec<SwitchGroup<'a>>, Vec<SwitchLabel<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct SwitchRule<'a> {
    pub label: SwitchLabel<'a>,
    pub body: Statement<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct SwitchGroup<'a> {
    pub labels: Vec<SwitchLabel<'a>>,
    pub statements: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum SwitchLabel<'a> {
    Case(Vec<Expr<'a>>),
    Default,
}

#[derive(Debug, PartialEq, Ast)]
pub struct For<'a> {
    pub init: Option<ForInit<'a>>,
    pub condition: Option<Expr<'a>>,
    pub update: Option<Vec<Expr<'a>>>,
    pub body: Statement<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum ForInit<'a> {
    Exprs(Vec<Expr<'a>>),
    Variables(Variables<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct ForEach<'a> {
    pub variable: Parameter<'a>,
    pub iterable: Expr<'a>,
    pub body: Statement<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Try<'a> {
    #[ast(default)]
    pub resources: Option<Vec<Resource<'a>>>,
    pub body: Block<'a>,
    pub catches: Option<Vec<Catch<'a>>>,
    #[ast(default)]
    pub finally: Option<Block<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Resource<'a> {
    Declared(Parameter<'a>, Expr<'a>),
    Existing(Expr<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Catch<'a> {
    pub parameter: CatchParameter<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct CatchParameter<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub types: Vec<Type<'a>>,
    pub id: DeclaratorId<'a>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum Expr<'a> {
    Literal(Literal<'a>),
    Name(Name<'a>),
    /// `int[].class`
    Class(Box<Type<'a>>),
    This,
    QualifiedThis(Name<'a>),
    /// Only as the target of a field access, a call or a method reference.
    Super(Option<Name<'a>>),
    /// `{1, 2}`, only as the initial value of a variable or of an array's element.
    Array(Vec<Expr<'a>>),
    New(Box<New<'a>>),
    NewArray(Box<NewArray<'a>>),
    Field(Box<Expr<'a>>, &'a str),
    Index(Box<Expr<'a>>, Box<Expr<'a>>),
    Call(Box<Call<'a>>),
    MethodReference(Box<MethodReference<'a>>),
    Lambda(Vec<Parameter<'a>>, Box<LambdaBody<'a>>),
    Assign {
        target: Box<Expr<'a>>,
        op: Option<BinaryOp>,
        value: Box<Expr<'a>>,
    },
    Conditional(Box<Expr<'a>>, Box<Expr<'a>>, Box<Expr<'a>>),
    Binary {
        left: Box<Expr<'a>>,
        #[ast(parse)]
        op: BinaryOp,
        right: Box<Expr<'a>>,
    },
    InstanceOf(Box<Expr<'a>>, Box<Type<'a>>),
    /// `instanceof` with a pattern.
    Matches(Box<Expr<'a>>, Box<Parameter<'a>>),
    Plus(Box<Expr<'a>>),
    Minus(Box<Expr<'a>>),
    Complement(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    PreIncrement(Box<Expr<'a>>),
    PreDecrement(Box<Expr<'a>>),
    PostIncrement(Box<Expr<'a>>),
    PostDecrement(Box<Expr<'a>>),
    Cast(Box<Cast<'a>>),
    Switch(Box<Expr<'a>>, Box<SwitchBlock<'a>>),
}

#[derive(Debug, PartialEq, Ast)]
pub enum Literal<'a> {
    Integer(&'a str),
    FloatingPoint(&'a str),
    True,
    False,
    Character(&'a str),
    String(&'a str),
    TextBlock(&'a str),
    Null,
}

#[derive(Debug, PartialEq, Ast)]
pub struct New<'a> {
    #[ast(default)]
    pub outer: Option<Expr<'a>>,
    pub type_arguments: Option<Vec<Type<'a>>>,
    pub class: Instantiated<'a>,
    pub arguments: Vec<Expr<'a>>,
    pub body: Option<Vec<Member<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Instantiated<'a> {
    pub path: Vec<(Vec<Annotation<'a>>, &'a str)>,
    /// Empty for `<>`.
    pub arguments: Option<Vec<Type<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct NewArray<'a> {
    pub element: Type<'a>,
    #[ast(default)]
    pub lengths: Vec<(Vec<Annotation<'a>>, Expr<'a>)>,
    pub dims: Option<Dims<'a>>,
    #[ast(default)]
    pub values: Option<Vec<Expr<'a>>>,
}

#[derive(Debug, PartialEq, Ast)]
pub struct Call<'a> {
    #[ast(default)]
    pub target: Option<Expr<'a>>,
    #[ast(default)]
    pub type_arguments: Option<Vec<Type<'a>>>,
    pub name: &'a str,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq, Ast)]
pub enum MethodReference<'a> {
    /// Also for a type that is a plain name.
    OfExpr {
        target: Expr<'a>,
        type_arguments: Option<Vec<Type<'a>>>,
        name: &'a str,
    },
    OfType {
        ty: Type<'a>,
        type_arguments: Option<Vec<Type<'a>>>,
        name: &'a str,
    },
    Constructor {
        ty: Type<'a>,
        #[ast(default)]
        type_arguments: Option<Vec<Type<'a>>>,
    },
}

#[derive(Debug, PartialEq, Ast)]
pub enum LambdaBody<'a> {
    Expr(Expr<'a>),
    Block(Block<'a>),
}

#[derive(Debug, PartialEq, Ast)]
pub struct Cast<'a> {
    pub ty: Type<'a>,
    #[ast(default)]
    pub bounds: Vec<Type<'a>>,
    pub operand: Expr<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOp {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    UnsignedShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl FromStr for BinaryOp {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "||" => Self::Or,
            "&&" => Self::And,
            "|" => Self::BitOr,
            "^" => Self::BitXor,
            "&" => Self::BitAnd,
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "<" => Self::Less,
            ">" => Self::Greater,
            "<=" => Self::LessOrEqual,
            ">=" => Self::GreaterOrEqual,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            ">>>" => Self::UnsignedShiftRight,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            _ => return Err("not an operator"),
        })
    }
}
