//! The JavaScript, Python and C examples on real files, each beside a parser that was written for that language.

#[cfg(feature = "c")]
mod c;
#[cfg(feature = "javascript")]
mod javascript;
#[cfg(feature = "python")]
mod python;

use crate::Outcome;
use crate::report::Report;
use crate::settings::Settings;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    #[cfg(feature = "javascript")]
    javascript::run(settings, report)?;
    #[cfg(feature = "python")]
    python::run(settings, report)?;
    #[cfg(feature = "c")]
    c::run(settings, report)?;
    Ok(())
}
