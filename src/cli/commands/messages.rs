//! Warnings and summaries for the user.

use std::io::Write;

use crate::cli::error::Error;
use crate::cli::output::{Outputs, print};

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
}

/// Prints `text` on standard output. If an output file goes there, prints it on standard error
/// instead, unless `is_quiet`.
pub fn print_summary(text: &str, outputs: &Outputs, is_quiet: bool) -> Result<(), Error> {
    let printed = match outputs.has_standard_output() {
        false => print(text.as_bytes()),
        true if is_quiet => Ok(()),
        true => std::io::stderr().write_all(text.as_bytes()),
    };
    let describe_error = |error| format!("cannot write the summary: {error}");
    match printed {
        Err(error) if outputs.is_empty() => return Err(Error::Usage(describe_error(error))),
        // The files have been written, and an error status would mean that none was.
        Err(error) => log::warn!("{}", describe_error(error)),
        Ok(()) => {}
    }
    Ok(())
}
