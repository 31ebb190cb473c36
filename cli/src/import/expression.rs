//! Regular expressions over any kind of leaf. Source rules, output rules and patterns all use this one tree.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression<Leaf> {
    Leaf(Leaf),
    /// With no items, it matches the empty string.
    Sequence(Vec<Self>),
    /// With no alternatives, it matches nothing.
    Choice(Vec<Self>),
    Repeat(Box<Self>, Quantifier),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantifier {
    pub min: u32,
    /// `None` is unbounded.
    pub max: Option<u32>,
    pub is_lazy: bool,
}

impl Quantifier {
    pub const OPTIONAL: Quantifier = Quantifier::new(0, Some(1));
    pub const STAR: Quantifier = Quantifier::new(0, None);
    pub const PLUS: Quantifier = Quantifier::new(1, None);

    pub const fn new(min: u32, max: Option<u32>) -> Quantifier {
        Quantifier { min, max, is_lazy: false }
    }

    /// Parses `?`, `*` or `+`, with an optional second `?` for laziness.
    pub fn parse(suffix: &str) -> Quantifier {
        let greedy = match &suffix[..1] {
            "?" => Quantifier::OPTIONAL,
            "*" => Quantifier::STAR,
            _ => Quantifier::PLUS,
        };
        Quantifier { is_lazy: suffix.len() > 1, ..greedy }
    }

    /// The quantifier of the iterations after the first.
    pub fn decrement(self) -> Quantifier {
        Quantifier { min: self.min.saturating_sub(1), max: self.max.map(|max| max.saturating_sub(1)), ..self }
    }
}

impl std::fmt::Display for Quantifier {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.min, self.max) {
            (0, Some(1)) => write!(formatter, "?"),
            (0, None) => write!(formatter, "*"),
            (1, None) => write!(formatter, "+"),
            (min, None) => write!(formatter, "{{{min},}}"),
            (min, Some(max)) if min == max => write!(formatter, "{{{min}}}"),
            (min, Some(max)) => write!(formatter, "{{{min},{max}}}"),
        }?;
        formatter.write_str(if self.is_lazy { "?" } else { "" })
    }
}

impl<Leaf: Clone + PartialEq> Expression<Leaf> {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NEVER: Self = Self::Choice(Vec::new());

    /// Concatenates `items`, without nested or one-item sequences.
    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut flattened = Vec::new();
        for item in items {
            match item {
                Self::Sequence(inner) => flattened.extend(inner),
                item => flattened.push(item),
            }
        }
        match flattened.len() {
            _ if flattened.contains(&Self::NEVER) => Self::NEVER,
            1 => flattened.remove(0),
            _ => Self::Sequence(flattened),
        }
    }

    /// Unites `alternatives`, without nested choices or duplicates. An empty last alternative becomes a `?`.
    pub fn choice(alternatives: impl IntoIterator<Item = Self>) -> Self {
        let mut flattened = Vec::new();
        for alternative in alternatives.into_iter().flat_map(Self::into_alternatives) {
            if !flattened.contains(&alternative) {
                flattened.push(alternative);
            }
        }
        if flattened.len() == 1 {
            flattened.remove(0)
        } else if flattened.pop_if(|last| *last == Self::EMPTY).is_some() {
            Self::choice(flattened).repeat(Quantifier::OPTIONAL)
        } else {
            Self::Choice(flattened)
        }
    }

    pub fn repeat(self, quantifier: Quantifier) -> Self {
        let is_simple = |it: Quantifier| [Quantifier::OPTIONAL, Quantifier::STAR, Quantifier::PLUS].contains(&it);
        match self {
            _ if self == Self::EMPTY || quantifier.max == Some(0) => Self::EMPTY,
            _ if self == Self::NEVER && quantifier.min == 0 => Self::EMPTY,
            _ if self == Self::NEVER || (quantifier.min, quantifier.max) == (1, Some(1)) => self,
            Self::Repeat(item, inner) if is_simple(inner) && is_simple(quantifier) => {
                Self::Repeat(item, if inner == quantifier { inner } else { Quantifier::STAR })
            }
            _ => Self::Repeat(Box::new(self), quantifier),
        }
    }

    pub fn into_alternatives(self) -> Vec<Self> {
        match self {
            Self::Choice(alternatives) => alternatives,
            other => vec![other],
        }
    }

    /// The alternatives of a choice, or else the expression itself.
    pub fn alternatives(&self) -> &[Self] {
        if let Self::Choice(alternatives) = self { alternatives } else { std::slice::from_ref(self) }
    }

    /// The items of a sequence, or else the expression itself.
    pub fn items(&self) -> &[Self] {
        if let Self::Sequence(items) = self { items } else { std::slice::from_ref(self) }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Leaf(_) => &[],
            Self::Sequence(children) | Self::Choice(children) => children,
            Self::Repeat(item, _) => std::slice::from_ref(item),
        }
    }

    /// Iterates over the expression and its descendants, in preorder.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|next| stack.extend(next.children().iter().rev())))
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.descendants().filter_map(|it| if let Self::Leaf(leaf) = it { Some(leaf) } else { None })
    }

    /// Rebuilds the outermost operator from the results of `convert` on its children, and simplifies it.
    ///
    /// Panics on a leaf.
    pub fn map_children<Output: Clone + PartialEq>(
        &self,
        mut convert: impl FnMut(&Self) -> Expression<Output>,
    ) -> Expression<Output> {
        match self {
            Self::Leaf(_) => unreachable!("the caller converts leaves"),
            Self::Sequence(items) => Expression::sequence(items.iter().map(convert)),
            Self::Choice(alternatives) => Expression::choice(alternatives.iter().map(convert)),
            Self::Repeat(item, quantifier) => convert(item).repeat(*quantifier),
        }
    }

    /// Replaces each leaf, and simplifies the result.
    pub fn map_leaves<Output: Clone + PartialEq>(
        &self,
        convert: &mut impl FnMut(&Leaf) -> Expression<Output>,
    ) -> Expression<Output> {
        match self {
            Self::Leaf(leaf) => convert(leaf),
            _ => self.map_children(|child| child.map_leaves(convert)),
        }
    }

    pub fn is_nullable_with(&self, is_leaf_nullable: &impl Fn(&Leaf) -> bool) -> bool {
        match self {
            Self::Leaf(leaf) => is_leaf_nullable(leaf),
            Self::Sequence(items) => items.iter().all(|item| item.is_nullable_with(is_leaf_nullable)),
            Self::Choice(alternatives) => alternatives.iter().any(|item| item.is_nullable_with(is_leaf_nullable)),
            Self::Repeat(item, quantifier) => quantifier.min == 0 || item.is_nullable_with(is_leaf_nullable),
        }
    }

    /// Returns the leaves that a match can start with.
    pub fn list_first_leaves(&self, is_leaf_nullable: &impl Fn(&Leaf) -> bool) -> Vec<&Leaf> {
        let mut leaves = if let Self::Leaf(leaf) = self { vec![leaf] } else { Vec::new() };
        for child in self.children() {
            leaves.extend(child.list_first_leaves(is_leaf_nullable));
            if matches!(self, Self::Sequence(_)) && !child.is_nullable_with(is_leaf_nullable) {
                break;
            }
        }
        leaves
    }

    /// Rewrites `a (b recursion)?` as `a (b a)*`. Returns any other expression unchanged.
    pub fn eliminate_tail_recursion(&self, recursion: &Leaf) -> Self {
        if let [head @ .., Self::Repeat(tail, Quantifier::OPTIONAL)] = self.items()
            && let [separator @ .., Self::Leaf(last)] = tail.items()
            && last == recursion
        {
            let iteration = Self::sequence([separator, head].concat());
            return Self::sequence(head.iter().cloned().chain([iteration.repeat(Quantifier::STAR)]));
        }
        self.clone()
    }
}
