//! Translates ANTLR's lexer modes to a lexer state, with a guard on every token.

use super::loader::DEFAULT_MODE;
use crate::import::names::Names;
use heck::ToUpperCamelCase;

pub const STATE_ATTRIBUTE: &str = "state(Modes)";

const STATE_TYPE: &str = "\
/// The lexer's state. Pass `Modes::default()` after the input.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modes {
    current: Mode,
    stack: Vec<Mode>,
}

#[allow(dead_code)]
impl Modes {
    fn set(&mut self, mode: Mode) {
        self.current = mode;
    }

    fn push(&mut self, mode: Mode) {
        self.stack.push(std::mem::replace(&mut self.current, mode));
    }

    fn pop(&mut self) {
        self.current = self.stack.pop().unwrap_or_default();
    }
}";

#[derive(Clone, Copy, PartialEq)]
pub enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

/// The name of each mode's variant in the generated `enum Mode`.
pub struct ModeVariants(Vec<String>);

impl ModeVariants {
    pub fn new(modes: &[String]) -> ModeVariants {
        let mut names = Names::default();
        let get_stem = |mode: &String| if mode == DEFAULT_MODE { "Default".into() } else { mode.to_upper_camel_case() };
        ModeVariants(modes.iter().map(|mode| names.create_name(&get_stem(mode))).collect())
    }

    /// Returns the Rust items that define the state.
    pub fn generate_types(&self) -> [String; 2] {
        let variants: String = self.0.iter().map(|variant| format!("    {variant},\n")).collect();
        let attributes = "#[allow(dead_code)]\n#[derive(Clone, Copy, Debug, Default, PartialEq)]";
        [format!("{attributes}\nenum Mode {{\n    #[default]\n{variants}}}"), STATE_TYPE.to_owned()]
    }

    pub fn generate_guard(&self, mode: usize) -> String {
        format!("when(|_, modes| modes.current == Mode::{}, state)", self.0[mode])
    }

    pub fn generate_update(&self, changes: &[ModeChange]) -> Option<String> {
        let generate_call = |change: &ModeChange| match *change {
            ModeChange::Set(mode) => format!("modes.set(Mode::{})", self.0[mode]),
            ModeChange::Push(mode) => format!("modes.push(Mode::{})", self.0[mode]),
            ModeChange::Pop => "modes.pop()".to_owned(),
        };
        match &changes.iter().map(generate_call).collect::<Vec<_>>()[..] {
            [] => None,
            [call] => Some(format!("update(|_, modes| {call})")),
            calls => Some(format!("update(|_, modes| {{ {} }})", calls.join("; "))),
        }
    }
}
