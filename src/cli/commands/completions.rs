//! `netloom completions`.

use std::path::Path;

use clap::CommandFactory;

use super::outcome::Outcome;
use crate::cli::args::Args;
use crate::cli::error::Error;
use crate::cli::output::{Outputs, write_all};

pub fn completions(shell: clap_complete::Shell) -> Result<Outcome, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "netloom", &mut script);
    write_all([(&Outputs::protecting(&[]).claim(Path::new("-"))?, script)])?;
    Ok(Outcome::Done)
}
