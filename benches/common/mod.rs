//! Runs the real program and measures the whole process.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

pub type Failure = Box<dyn Error>;

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// The routed file.
    pub output: Vec<u8>,
    report: Value,
}

impl Run {
    pub fn route(design: &Path, options: &[String]) -> Result<Self, Failure> {
        Self::route_with(env!("CARGO_BIN_EXE_netloom").as_ref(), design, options)
    }

    /// Routes with `program`, which is any build of netloom.
    pub fn route_with(program: &Path, design: &Path, options: &[String]) -> Result<Self, Failure> {
        let folder = tempfile::tempdir()?;
        let [output, report] = ["output", "report"].map(|name| folder.path().join(name));
        let mut command = Command::new(program);
        command.args(["route", "-q"]).arg(design).args(options);
        command.arg("-o").arg(&output).arg("--json").arg(&report);
        let start = Instant::now();
        let usage = command.stdout(Stdio::null()).spawn()?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !matches!(usage.status.code(), Some(0 | 1)) {
            return Err(format!("{}: {}", design.display(), usage.status).into());
        }
        Ok(Self {
            seconds,
            megabytes: usage.rusage.maxrss as f64 / f64::from(1 << 20),
            output: fs::read(output)?,
            report: serde_json::from_slice(&fs::read(report)?)?,
        })
    }

    /// A number from the JSON report.
    pub fn figure(&self, key: &str) -> f64 {
        self.report[key].as_f64().unwrap_or(f64::NAN)
    }
}

/// The arguments after `--` on Cargo's command line.
pub fn arguments() -> Vec<String> {
    std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect()
}
