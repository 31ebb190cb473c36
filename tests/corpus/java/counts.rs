//! Counts the methods, calls and casts of a Java AST.

use example_java::ast::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub methods: usize,
    pub calls: usize,
    pub casts: usize,
}

/// Visits all code. Annotations hold only constants, and count where they stand among a declaration's modifiers.
pub trait Walk {
    fn walk(&self, counts: &mut Counts);
}

macro_rules! walk {
    ($counts:ident: $($part:expr),+) => {{ $($part.walk($counts);)+ }};
}

impl<T: Walk> Walk for Vec<T> {
    fn walk(&self, counts: &mut Counts) {
        self.iter().for_each(|item| item.walk(counts));
    }
}

impl<T: Walk> Walk for Option<T> {
    fn walk(&self, counts: &mut Counts) {
        self.iter().for_each(|item| item.walk(counts));
    }
}

impl<T: Walk> Walk for Box<T> {
    fn walk(&self, counts: &mut Counts) {
        T::walk(self, counts);
    }
}

impl Walk for CompilationUnit<'_> {
    fn walk(&self, counts: &mut Counts) {
        if let Self::Ordinary { types, .. } = self {
            types.walk(counts);
        }
    }
}

impl Walk for Modifier<'_> {
    fn walk(&self, counts: &mut Counts) {
        if let Self::Annotation(annotation) = self {
            annotation.walk(counts);
        }
    }
}

impl Walk for Annotation<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Normal(_, pairs) => pairs.iter().for_each(|(_, value)| value.walk(counts)),
            Self::SingleElement(_, value) => value.walk(counts),
            Self::Marker(_) => {}
        }
    }
}

impl Walk for ElementValue<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Expr(value) => value.walk(counts),
            Self::Array(values) => values.walk(counts),
            Self::Annotation(annotation) => annotation.walk(counts),
        }
    }
}

impl Walk for Class<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Normal { modifiers, body, .. }
            | Self::Record { modifiers, body, .. }
            | Self::Interface { modifiers, body, .. }
            | Self::AnnotationInterface { modifiers, body, .. } => walk!(counts: modifiers, body),
            Self::Enum { modifiers, body, .. } => walk!(counts: modifiers, body.constants, body.members),
        }
    }
}

impl Walk for EnumConstant<'_> {
    fn walk(&self, counts: &mut Counts) {
        walk!(counts: self.annotations, self.arguments, self.body);
    }
}

impl Walk for Member<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Field(variables) => variables.walk(counts),
            Self::Method(method) => {
                counts.methods += 1;
                walk!(counts: method.modifiers, method.body);
            }
            Self::Constructor(constructor) => walk!(counts: constructor.modifiers, constructor.body),
            Self::CompactConstructor { modifiers, body, .. } => walk!(counts: modifiers, body),
            Self::Element(element) => walk!(counts: element.modifiers, element.default),
            Self::Class(class) => class.walk(counts),
            Self::Initializer(block) | Self::StaticInitializer(block) => block.walk(counts),
            Self::Empty => {}
        }
    }
}

impl Walk for Variables<'_> {
    fn walk(&self, counts: &mut Counts) {
        self.modifiers.walk(counts);
        self.declarators.iter().for_each(|declarator| declarator.value.walk(counts));
    }
}

impl Walk for ConstructorBody<'_> {
    fn walk(&self, counts: &mut Counts) {
        match &self.invocation {
            Some(ConstructorCall::This { arguments, .. }) => arguments.walk(counts),
            Some(ConstructorCall::Super { outer, arguments, .. }) => walk!(counts: outer, arguments),
            None => {}
        }
        self.statements.walk(counts);
    }
}

impl Walk for Statement<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Class(class) => class.walk(counts),
            Self::Variables(variables) => variables.walk(counts),
            Self::Block(block) => block.walk(counts),
            Self::Labeled(_, statement) => statement.walk(counts),
            Self::Expr(value) | Self::Yield(value) | Self::Throw(value) => value.walk(counts),
            Self::If { condition, then, otherwise } => walk!(counts: condition, then, otherwise),
            Self::Assert { condition, detail } => walk!(counts: condition, detail),
            Self::Switch(value, block) => walk!(counts: value, block),
            Self::While { condition, body } | Self::Do { body, condition } => walk!(counts: condition, body),
            Self::For(it) => walk!(counts: it.init, it.condition, it.update, it.body),
            Self::ForEach(it) => walk!(counts: it.iterable, it.body),
            Self::Return(value) => value.walk(counts),
            Self::Synchronized(lock, block) => walk!(counts: lock, block),
            Self::Try(it) => walk!(counts: it.resources, it.body, it.catches, it.finally),
            Self::Empty | Self::Break(_) | Self::Continue(_) => {}
        }
    }
}

impl Walk for SwitchBlock<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Rules(rules) => rules.iter().for_each(|rule| walk!(counts: rule.label, rule.body)),
            Self::Groups(groups, last_labels) => {
                groups.iter().for_each(|group| walk!(counts: group.labels, group.statements));
                last_labels.walk(counts);
            }
        }
    }
}

impl Walk for SwitchLabel<'_> {
    fn walk(&self, counts: &mut Counts) {
        if let Self::Case(constants) = self {
            constants.walk(counts);
        }
    }
}

impl Walk for ForInit<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Exprs(values) => values.walk(counts),
            Self::Variables(variables) => variables.walk(counts),
        }
    }
}

impl Walk for Resource<'_> {
    fn walk(&self, counts: &mut Counts) {
        let (Self::Declared(_, value) | Self::Existing(value)) = self;
        value.walk(counts);
    }
}

impl Walk for Catch<'_> {
    fn walk(&self, counts: &mut Counts) {
        self.body.walk(counts);
    }
}

impl Walk for Expr<'_> {
    fn walk(&self, counts: &mut Counts) {
        match self {
            Self::Call(call) => {
                counts.calls += 1;
                walk!(counts: call.target, call.arguments);
            }
            Self::Cast(cast) => {
                counts.casts += 1;
                cast.operand.walk(counts);
            }
            Self::Array(values) => values.walk(counts),
            Self::New(new) => walk!(counts: new.outer, new.arguments, new.body),
            Self::NewArray(new) => {
                new.lengths.iter().for_each(|(_, length)| length.walk(counts));
                new.values.walk(counts);
            }
            Self::MethodReference(reference) => {
                if let MethodReference::OfExpr { target, .. } = &**reference {
                    target.walk(counts);
                }
            }
            Self::Lambda(_, body) => match &**body {
                LambdaBody::Expr(value) => value.walk(counts),
                LambdaBody::Block(block) => block.walk(counts),
            },
            Self::Conditional(condition, then, otherwise) => walk!(counts: condition, then, otherwise),
            Self::Switch(value, block) => walk!(counts: value, block),
            Self::Index(left, right)
            | Self::Assign { target: left, value: right, .. }
            | Self::Binary { left, right, .. } => walk!(counts: left, right),
            Self::Field(operand, _)
            | Self::InstanceOf(operand, _)
            | Self::Matches(operand, _)
            | Self::Plus(operand)
            | Self::Minus(operand)
            | Self::Complement(operand)
            | Self::Not(operand)
            | Self::PreIncrement(operand)
            | Self::PreDecrement(operand)
            | Self::PostIncrement(operand)
            | Self::PostDecrement(operand) => operand.walk(counts),
            Self::Literal(_)
            | Self::Name(_)
            | Self::Class(_)
            | Self::This
            | Self::QualifiedThis(_)
            | Self::Super(_) => {}
        }
    }
}
