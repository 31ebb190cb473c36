//! An alternative as a Thompson program over its children.
//!
//! Running the program, preferring the first branch of each fork, also shows *how* the children match. Each construct
//! emits a tag after the tags of its parts. Read backwards, the tags (the *branch trace*) guide the code that pops the
//! children's values.
//!
//! For example, `a b?` is `0: Child(a), 1: Fork(5), 2: Child(b), 3: Mark(1), 4: Jump(6), 5: Mark(0), 6: Accept`.

use crate::grammar::{Expr, Item, Label, Symbol};

/// The tags of a list. An option emits 0 or 1, and a group with several choices the index of the one that matched.
pub const LIST_START: u32 = 0;
pub const LIST_ELEMENT: u32 = 1;
const LIST_SEPARATOR: u32 = 2;

/// An instruction of a `Program`.
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Child(Symbol),
    /// Continues with the next instruction, or if that fails with the one at this index.
    Fork(usize),
    Jump(usize),
    Tag(u32),
    Accept,
}

/// The instructions that match the children of one alternative.
pub struct Program(pub Vec<Instruction>);

impl Program {
    pub fn new(items: &[Item]) -> Program {
        ProgramBuilder { code: Vec::new(), get_leaf_tag: None }.finish(items)
    }

    /// A program that matches the same children, but emits one tag for each child. `get_tag` gets each *leaf*, which is one
    /// occurrence of a symbol, with its innermost label, in the order of the program.
    pub fn of_leaves(items: &[Item], get_tag: LeafTagger) -> Program {
        ProgramBuilder { code: Vec::new(), get_leaf_tag: Some(get_tag) }.finish(items)
    }

    /// The ε-closure of the instructions in `pending`: the indices of each reachable `Child` and `Accept`.
    pub fn compute_closure(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let (mut seen, mut closure) = (vec![false; self.0.len()], Vec::new());
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            match self.0[index] {
                Instruction::Child(_) | Instruction::Accept => closure.push(index),
                Instruction::Fork(other) => pending.extend([other, index + 1]),
                Instruction::Jump(target) => pending.push(target),
                Instruction::Tag(_) => pending.push(index + 1),
            }
        }
        closure
    }
}

type LeafTagger<'a> = &'a mut dyn FnMut(&Expr, Option<&Label>) -> u32;

/// Compiles the items of an alternative to instructions.
struct ProgramBuilder<'a> {
    code: Vec<Instruction>,
    /// Present for [`Program::of_leaves`].
    get_leaf_tag: Option<LeafTagger<'a>>,
}

impl ProgramBuilder<'_> {
    fn finish(mut self, items: &[Item]) -> Program {
        self.compile_items(items, None);
        self.code.push(Instruction::Accept);
        Program(self.code)
    }

    /// `outer_label` applies to the items that have no label of their own.
    fn compile_items(&mut self, items: &[Item], outer_label: Option<&Label>) {
        for item in items {
            let label = item.label.as_ref().filter(|label| self.get_leaf_tag.is_some() && label.name != "_");
            self.compile_expr(&item.expr, label.or(outer_label));
        }
    }

    fn emit_branch_tag(&mut self, tag: u32) {
        if self.get_leaf_tag.is_none() {
            self.code.push(Instruction::Tag(tag));
        }
    }

    /// Reserves the index of an instruction whose target is not yet known.
    fn reserve(&mut self) -> usize {
        self.code.push(Instruction::Accept);
        self.code.len() - 1
    }

    fn compile_expr(&mut self, expr: &Expr, label: Option<&Label>) {
        match expr {
            Expr::Symbol(symbol) => {
                self.code.push(Instruction::Child(*symbol));
                if let Some(get_tag) = &mut self.get_leaf_tag {
                    self.code.push(Instruction::Tag(get_tag(expr, label)));
                }
            }
            Expr::Marker(_) | Expr::Unknown => {}
            Expr::Group(choices) if choices.len() == 1 => self.compile_items(&choices[0], label),
            Expr::Group(choices) => {
                // The earlier item takes all that it can, so the choice that can be longer goes first.
                let mut order = (0..choices.len() as u32).collect::<Vec<_>>();
                order.sort_by_key(|&choice| std::cmp::Reverse(max_child_count(&choices[choice as usize])));
                self.compile_branches(&order, &mut |builder, choice| {
                    builder.compile_items(&choices[choice as usize], label)
                });
            }
            Expr::Optional(inner) => self.compile_branches(&[1, 0], &mut |builder, present| {
                if present == 1 {
                    builder.compile_expr(inner, label);
                }
            }),
            Expr::List(list) => {
                self.emit_branch_tag(LIST_START);
                let entry_fork = list.may_be_empty.then(|| self.reserve());
                let body = self.code.len();
                self.compile_expr(&list.element, label);
                self.emit_branch_tag(LIST_ELEMENT);
                // Going back through the first fork keeps `(x?)*` from matching one empty element.
                let loop_fork = entry_fork.filter(|_| list.separator.is_none());
                let exit_fork = loop_fork.is_none().then(|| self.reserve());
                if let Some(separator) = &list.separator {
                    self.compile_expr(separator, None);
                    self.emit_branch_tag(LIST_SEPARATOR);
                }
                self.code.push(Instruction::Jump(loop_fork.unwrap_or(body)));
                for fork in entry_fork.into_iter().chain(exit_fork) {
                    self.code[fork] = Instruction::Fork(self.code.len());
                }
            }
        }
    }

    /// Compiles one branch for each of `tags`, in order of preference. Each emits its tag.
    fn compile_branches(&mut self, tags: &[u32], branch: &mut dyn FnMut(&mut Self, u32)) {
        let mut exits = Vec::new();
        for (index, &tag) in tags.iter().enumerate() {
            let fork = (index + 1 < tags.len()).then(|| self.reserve());
            branch(self, tag);
            self.emit_branch_tag(tag);
            if let Some(fork) = fork {
                exits.push(self.reserve());
                self.code[fork] = Instruction::Fork(self.code.len());
            }
        }
        for exit in exits {
            self.code[exit] = Instruction::Jump(self.code.len());
        }
    }
}

/// The most children that `items` can match.
fn max_child_count(items: &[Item]) -> usize {
    fn of(expr: &Expr) -> usize {
        match expr {
            Expr::Symbol(_) => 1,
            Expr::Group(choices) => choices.iter().map(|items| max_child_count(items)).max().unwrap_or(0),
            Expr::Optional(inner) => of(inner),
            Expr::List(_) => usize::MAX,
            Expr::Marker(_) | Expr::Unknown => 0,
        }
    }
    items.iter().fold(0, |sum, item| sum.saturating_add(of(&item.expr)))
}
