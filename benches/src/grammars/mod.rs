//! Boxwood's implementations. Each grammar is written once, in a macro that takes the attributes of its header.

pub mod ambiguous;
pub mod arithmetic;
pub mod conflicts;
pub mod growth;
#[cfg(feature = "repair")]
pub use example_js as js;
#[macro_use]
pub mod json;
#[cfg(feature = "peers")]
pub mod json_tokens;
pub mod lcfrs;
#[cfg(feature = "lua")]
pub mod lua {
    pub use example_lua::parser::{gll, lua as lr};
}
pub mod paths;
#[cfg(feature = "repair")]
pub use example_python as python;
