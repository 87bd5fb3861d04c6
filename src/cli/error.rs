//! Errors as the user sees them.

use std::fmt;
use std::io::IsTerminal;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use netloom::{OptionsError, ReadError, RenderError};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    Read(#[from] ReadError),
    Options(#[from] OptionsError),
    Render(#[from] RenderError),
    Usage(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let message: &dyn fmt::Display = match self {
            Self::Read(ReadError {
                file,
                message,
                excerpt: Some(excerpt),
                ..
            }) => {
                let snippet = Snippet::source(&excerpt.text)
                    .line_start(excerpt.line)
                    .path(file)
                    .annotation(AnnotationKind::Primary.span(excerpt.mark.clone()));
                let has_colour =
                    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
                let renderer = if has_colour {
                    Renderer::styled()
                } else {
                    Renderer::plain()
                };
                return f.write_str(
                    &renderer.render(&[Level::ERROR.primary_title(message).element(snippet)]),
                );
            }
            Self::Read(error) => error,
            Self::Options(error) => error,
            Self::Render(error) => error,
            Self::Usage(message) => message,
        };
        write!(f, "error: {message}")
    }
}
