//! Files that are written whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::error::Error;
use super::gzip::packed;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A place that has been found writable, before the work that will fill it.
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
    /// With links resolved, so that they stay links.
    File(PathBuf),
}

/// The inputs and the outputs so far, so that no output lands on another file of the same run.
pub struct Outputs {
    inputs: Vec<PathBuf>,
    taken: Vec<Sink>,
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
        unless_closed(match self {
            Self::StandardOutput => print(content),
            Self::StandardError => io::stderr().write_all(content),
            Self::Stream(path) | Self::File(path) => OpenOptions::new()
                .append(true)
                .open(path)
                .and_then(|mut stream| stream.write_all(content)),
        })
    }
}

fn refusal(name: &Path, why: impl std::fmt::Display) -> Error {
    Error::Usage(format!("cannot write {}: {why}", name.display()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn resolved(path: &Path) -> io::Result<PathBuf> {
    // A link may lead to a file that is yet to be made.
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
    pub fn beside(inputs: &[Option<&PathBuf>]) -> Self {
        let inputs = inputs
            .iter()
            .flatten()
            .filter_map(|input| input.canonicalize().ok());
        Self {
            inputs: inputs.collect(),
            taken: Vec::new(),
        }
    }

    pub fn claim(&mut self, name: &Path, may_replace_input: bool) -> Result<Output, Error> {
        let sink = Sink::named(name).map_err(|error| refusal(name, error))?;
        if self.taken.contains(&sink) && matches!(sink, Sink::StandardOutput | Sink::File(_)) {
            return Err(refusal(name, "two outputs go there"));
        }
        self.taken.push(sink.clone());
        let is_input = match &sink {
            Sink::File(file) => self.inputs.contains(file) && !may_replace_input,
            Sink::Stream(stream) => stream
                .canonicalize()
                .is_ok_and(|file| file.is_file() && self.inputs.contains(&file)),
            Sink::StandardOutput | Sink::StandardError => false,
        };
        if is_input {
            return Err(refusal(name, "it is an input"));
        }
        if let Sink::File(file) = &sink {
            probe(file).map_err(|error| refusal(name, error))?;
        }
        Ok(Output {
            name: name.to_owned(),
            sink,
        })
    }

    pub fn claim_optional(&mut self, name: Option<&PathBuf>) -> Result<Option<Output>, Error> {
        name.map(|name| self.claim(name, false)).transpose()
    }

    pub fn has_standard_output(&self) -> bool {
        self.taken.contains(&Sink::StandardOutput)
    }

    pub fn is_empty(&self) -> bool {
        self.taken.is_empty()
    }
}

fn probe(file: &Path) -> io::Result<()> {
    match fs::metadata(file) {
        Ok(known) if known.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(known) if known.permissions().readonly() => Err(io::Error::other("it is read-only")),
        // The folder may let it be replaced, though it is another user's.
        Ok(_) => OpenOptions::new()
            .append(true)
            .open(file)
            .and_then(|_| draft_of(file))
            .map(drop),
        Err(_) => draft_of(file).map(drop),
    }
}

/// A new file beside `file`, with the permissions that `file` has or would get.
fn draft_of(file: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = Builder::new()
        .prefix(".netloom-")
        .make_in(folder_of(file), create)?;
    if let Ok(known) = fs::metadata(file) {
        draft.as_file().set_permissions(known.permissions())?;
    }
    Ok(draft)
}

fn filled_draft_of(file: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let mut draft = draft_of(file)?;
    draft.as_file_mut().write_all(content)?;
    // Some file systems tell of a full disk only now. Others cannot sync at all, which is no fault.
    match draft.as_file().sync_data() {
        Err(error)
            if !matches!(
                error.kind(),
                ErrorKind::Unsupported | ErrorKind::InvalidInput
            ) =>
        {
            Err(error)
        }
        _ => Ok(draft),
    }
}

impl Output {
    pub fn name(&self) -> &Path {
        &self.name
    }
}

/// Writes all files under other names first, and renames them only when every one is complete.
/// Streams cannot be taken back, so they get nothing until the files are known to fit.
pub fn write_all<'a>(
    outputs: impl IntoIterator<Item = (&'a Output, impl AsRef<[u8]>)>,
) -> Result<(), Error> {
    let (mut drafts, mut streams) = (Vec::new(), Vec::new());
    for (output, content) in outputs {
        match &output.sink {
            Sink::File(file) => {
                let draft = filled_draft_of(file, &packed(&output.name, content.as_ref()));
                let draft = draft.map_err(|error| refusal(&output.name, error))?;
                drafts.push((output, file, draft));
            }
            _ => streams.push((output, content)),
        }
    }
    for (output, content) in streams {
        let written = output.sink.write(&packed(&output.name, content.as_ref()));
        written.map_err(|error| refusal(&output.name, error))?;
    }
    for (output, file, draft) in drafts {
        draft
            .persist(file)
            .map_err(|failure| refusal(&output.name, failure.error))?;
    }
    Ok(())
}

pub fn print(content: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(content).and_then(|()| out.flush()))
}

/// A reader that has seen enough, such as `head`, is no error.
fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
