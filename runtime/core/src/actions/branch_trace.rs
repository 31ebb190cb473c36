//! Computes a branch trace: how a sequence of children matches an alternative's EBNF, with greedy repetition.
//!
//! It runs the alternative's program with bounded backtracking. No `Fork` is tried twice at one child, so the time is
//! linear.

use super::batch::Command;
use super::stacks::panic_on_mismatch;
use alloc::vec::Vec;
use boxwood_tables::Table;
use boxwood_tables::grammar::{Instruction, Symbol};

/// A backtracking matcher of children against an alternative's program. It reuses its buffers.
#[derive(Default)]
pub struct BranchTracer {
    pub children: Vec<Symbol>,
    /// A bit for each pair of a child and an instruction, set once that `Fork` has been tried.
    tried: Vec<u64>,
    backtrack_points: Vec<BacktrackPoint>,
}

/// The branch of a fork that the matcher has not tried yet.
struct BacktrackPoint {
    instruction: usize,
    child: usize,
    command_count: usize,
}

impl BranchTracer {
    /// Appends the branch trace of `self.children` to `commands`, last tag first, and clears the children.
    pub fn append(&mut self, program: Table<Instruction>, commands: &mut Vec<Command>) {
        let first_tag = commands.len();
        self.backtrack_points.clear();
        self.tried.clear();
        self.tried.resize((program.len() * (self.children.len() + 1)).div_ceil(64), 0);
        let (mut counter, mut child) = (0, 0);
        loop {
            let (instruction, bit) = (program.get(counter), child * program.len() + counter);
            counter += 1;
            match instruction {
                Instruction::Child(symbol) if self.children.get(child) == Some(&symbol) => child += 1,
                Instruction::Fork(other) if self.tried[bit / 64] >> (bit % 64) & 1 == 0 => {
                    self.tried[bit / 64] |= 1 << (bit % 64);
                    self.backtrack_points.push(BacktrackPoint {
                        instruction: other,
                        child,
                        command_count: commands.len(),
                    });
                }
                Instruction::Jump(target) => counter = target,
                Instruction::Tag(tag) => commands.push(Command::Tag(tag)),
                Instruction::Accept if child == self.children.len() => break,
                _ => {
                    let saved = self.backtrack_points.pop().unwrap_or_else(|| panic_on_mismatch());
                    counter = saved.instruction;
                    child = saved.child;
                    commands.truncate(saved.command_count);
                }
            }
        }
        commands[first_tag..].reverse();
        self.children.clear();
    }
}
