//! Searches on the LR automaton for inputs that demonstrate a conflict or an ambiguity.

pub mod counterexample;
pub mod nonunifying;
pub mod paths;
pub mod simulator;
mod state_sets;
pub mod unifying;
