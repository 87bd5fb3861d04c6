//! Output files, which are checked before the work starts and written whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::error::Error;
use super::gzip::packed;

/// The longest chain of symbolic links that is followed. Linux has the same limit.
const MAX_LINKS: usize = 40;

/// A destination that has been checked to be writable.
pub struct Output {
    name: PathBuf,
    sink: Sink,
}

#[derive(Clone, PartialEq)]
enum Sink {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor, which must be written to and not replaced.
    Stream(PathBuf),
    /// A regular file. Symbolic links in the path are resolved, so that writing does not replace
    /// them.
    File(PathBuf),
}

/// The inputs of a run and the outputs claimed so far. It keeps an output from overwriting either.
pub struct Outputs {
    inputs: Vec<PathBuf>,
    taken: Vec<Sink>,
}

/// Whether an output may replace an input file.
#[derive(Clone, Copy, PartialEq)]
pub enum Overwrite {
    NotInputs,
    Inputs,
}

impl Sink {
    fn named(name: &Path) -> io::Result<Self> {
        let descriptor = ["/dev/fd", "/proc/self/fd"]
            .iter()
            .find_map(|folder| name.strip_prefix(folder).ok());
        let is_device = fs::metadata(name).is_ok_and(|kind| !kind.is_file() && !kind.is_dir());
        Ok(match (name.to_str(), descriptor.and_then(Path::to_str)) {
            (Some("-" | "/dev/stdout"), _) | (_, Some("1")) => Self::StandardOutput,
            (Some("/dev/stderr"), _) | (_, Some("2")) => Self::StandardError,
            _ if is_device || descriptor.is_some() => {
                fs::metadata(name).map(|_| Self::Stream(name.to_owned()))?
            }
            _ => Self::File(resolved(name)?),
        })
    }

    fn write(&self, content: &[u8]) -> io::Result<()> {
        ignore_broken_pipe(match self {
            Self::StandardOutput => print(content),
            Self::StandardError => io::stderr().write_all(content),
            Self::Stream(path) | Self::File(path) => OpenOptions::new()
                .append(true)
                .open(path)
                .and_then(|mut stream| stream.write_all(content)),
        })
    }
}

fn write_error(name: &Path, why: impl std::fmt::Display) -> Error {
    Error::Usage(format!("cannot write {}: {why}", name.display()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The canonical path of a file that may not exist yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    // A link may point to a file that does not exist yet.
    let target = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    let mut chain = std::iter::successors(Some(path.to_owned()), target);
    let path = chain.by_ref().take(MAX_LINKS).last().unwrap_or_default();
    if chain.next().is_some() {
        return Err(io::Error::other("its links form a loop"));
    }
    path.canonicalize().or_else(|_| {
        let is_folder = path
            .as_os_str()
            .to_string_lossy()
            .ends_with(std::path::is_separator);
        let name = path
            .file_name()
            .filter(|_| !is_folder)
            .ok_or(ErrorKind::IsADirectory)?;
        Ok(folder_of(&path).canonicalize()?.join(name))
    })
}

impl Outputs {
    /// No outputs yet. The `inputs` must not be overwritten.
    pub fn protecting(inputs: &[Option<&PathBuf>]) -> Self {
        let inputs = inputs
            .iter()
            .flatten()
            .filter_map(|input| input.canonicalize().ok());
        Self {
            inputs: inputs.collect(),
            taken: Vec::new(),
        }
    }

    /// Reserves `name` as an output. Fails if it is an input, is taken, or cannot be written.
    pub fn claim(&mut self, name: &Path) -> Result<Output, Error> {
        self.claim_with(name, Overwrite::NotInputs)
    }

    pub fn claim_with(&mut self, name: &Path, overwrite: Overwrite) -> Result<Output, Error> {
        let sink = Sink::named(name).map_err(|error| write_error(name, error))?;
        if self.taken.contains(&sink) && matches!(sink, Sink::StandardOutput | Sink::File(_)) {
            return Err(write_error(name, "two outputs go there"));
        }
        self.taken.push(sink.clone());
        let is_input = match &sink {
            Sink::File(file) => self.inputs.contains(file) && overwrite == Overwrite::NotInputs,
            Sink::Stream(stream) => stream
                .canonicalize()
                .is_ok_and(|file| file.is_file() && self.inputs.contains(&file)),
            Sink::StandardOutput | Sink::StandardError => false,
        };
        if is_input {
            return Err(write_error(name, "it is an input"));
        }
        if let Sink::File(file) = &sink {
            check_writable(file).map_err(|error| write_error(name, error))?;
        }
        Ok(Output {
            name: name.to_owned(),
            sink,
        })
    }

    pub fn claim_optional(&mut self, name: Option<&PathBuf>) -> Result<Option<Output>, Error> {
        name.map(|name| self.claim(name)).transpose()
    }

    pub fn has_standard_output(&self) -> bool {
        self.taken.contains(&Sink::StandardOutput)
    }

    pub fn is_empty(&self) -> bool {
        self.taken.is_empty()
    }
}

/// Fails if `file` could not be written.
fn check_writable(file: &Path) -> io::Result<()> {
    match fs::metadata(file) {
        Ok(metadata) if metadata.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(io::Error::other("it is read-only"))
        }
        // Open the file too: the folder's permissions alone could allow replacing another user's
        // file.
        Ok(_) => OpenOptions::new()
            .append(true)
            .open(file)
            .and_then(|_| temp_file_for(file))
            .map(drop),
        Err(_) => temp_file_for(file).map(drop),
    }
}

/// A temporary file beside `file`, with the permissions that `file` has or would get.
fn temp_file_for(file: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temp = Builder::new()
        .prefix(".netloom-")
        .make_in(folder_of(file), create)?;
    if let Ok(metadata) = fs::metadata(file) {
        temp.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(temp)
}

fn write_temp_file(file: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let mut temp = temp_file_for(file)?;
    temp.as_file_mut().write_all(content)?;
    // Some file systems report a full disk only on a sync. Others cannot sync, which is no error.
    match temp.as_file().sync_data() {
        Err(error)
            if !matches!(
                error.kind(),
                ErrorKind::Unsupported | ErrorKind::InvalidInput
            ) =>
        {
            Err(error)
        }
        _ => Ok(temp),
    }
}

impl Output {
    pub fn name(&self) -> &Path {
        &self.name
    }
}

/// Writes all files under temporary names, and renames them only when every one is complete. Output
/// to a stream cannot be undone, so streams are written after the temporary files.
pub fn write_all<'a>(
    outputs: impl IntoIterator<Item = (&'a Output, impl AsRef<[u8]>)>,
) -> Result<(), Error> {
    let (mut temp_files, mut streams) = (Vec::new(), Vec::new());
    for (output, content) in outputs {
        match &output.sink {
            Sink::File(file) => {
                let temp = write_temp_file(file, &packed(&output.name, content.as_ref()));
                let temp = temp.map_err(|error| write_error(&output.name, error))?;
                temp_files.push((output, file, temp));
            }
            _ => streams.push((output, content)),
        }
    }
    for (output, content) in streams {
        let written = output.sink.write(&packed(&output.name, content.as_ref()));
        written.map_err(|error| write_error(&output.name, error))?;
    }
    for (output, file, temp) in temp_files {
        temp.persist(file)
            .map_err(|failure| write_error(&output.name, failure.error))?;
    }
    Ok(())
}

pub fn print(content: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    ignore_broken_pipe(out.write_all(content).and_then(|()| out.flush()))
}

/// Ignores a broken pipe, which only means that a reader such as `head` has seen enough.
fn ignore_broken_pipe(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
