//! Warnings and summaries for the user.

use std::io::Write;

use crate::cli::error::Error;
use crate::cli::output::{Outputs, print};

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
}

/// Prints text for people: on standard output or, if a file has taken that, on standard error.
pub fn tell(text: &str, outputs: &Outputs, is_quiet: bool) -> Result<(), Error> {
    let told = match outputs.has_standard_output() {
        false => print(text.as_bytes()),
        true if is_quiet => Ok(()),
        true => std::io::stderr().write_all(text.as_bytes()),
    };
    let lost = |error| format!("cannot write the summary: {error}");
    match told {
        Err(error) if outputs.is_empty() => return Err(Error::Usage(lost(error))),
        // The files are written by now, and a failure would say that none is.
        Err(error) => log::warn!("{}", lost(error)),
        Ok(()) => {}
    }
    Ok(())
}
