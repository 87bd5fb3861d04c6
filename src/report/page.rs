//! Tables as text or HTML, and self-contained pages that show them with pictures.

use crate::render::escaped;

/// A table whose first column names the row. The other columns are aligned right.
pub(super) struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn to_text(&self) -> String {
        let rows = || std::iter::once(&self.headings).chain(&self.rows);
        let width = |column: usize| {
            rows()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).enumerate();
            let cells = cells.map(|(column, (cell, &width))| {
                if column == 0 {
                    format!("{cell:width$}")
                } else {
                    format!("{cell:>width$}")
                }
            });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        rows().map(line).collect()
    }

    /// The page's script lets the reader sort it.
    pub fn to_html(&self) -> String {
        let row = |tag: &str, cells: &[String]| {
            let cells: String = cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
                .collect();
            format!("<tr>{cells}</tr>\n")
        };
        let body: String = self.rows.iter().map(|cells| row("td", cells)).collect();
        wide(&format!(
            "<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table>\n",
            row("th", &self.headings)
        ))
    }
}

/// A box in which `html` scrolls if the screen is too narrow for it.
pub(super) fn wide(html: &str) -> String {
    format!("<div class=\"wide\" tabindex=\"0\">\n{html}</div>\n")
}

pub(super) fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escaped(text))
}

/// A key to colours. Each entry is a CSS background and its meaning.
pub(super) fn key(entries: &[(String, &str)]) -> String {
    let entry = |(background, meaning): &(String, &str)| {
        format!("<li><span style=\"background: {background}\"></span>{meaning}</li>\n")
    };
    format!(
        "<ul class=\"key\" aria-label=\"Key to the colours\">\n{}</ul>\n",
        String::from_iter(entries.iter().map(entry))
    )
}

/// A grid of pictures. Each item is an SVG text and its caption.
pub(super) fn gallery(pictures: impl Iterator<Item = (String, String)>) -> String {
    let figure = |(picture, caption): (String, String)| {
        format!(
            "<figure>\n<figcaption>{}</figcaption>\n{picture}</figure>\n",
            escaped(&caption)
        )
    };
    format!(
        "<div class=\"gallery\">\n{}</div>\n",
        pictures.map(figure).collect::<String>()
    )
}

/// A whole page. `body` must be HTML, and is not escaped.
pub(super) fn page(title: &str, body: &str) -> String {
    format!(
        include_str!("page.html"),
        title = escaped(title),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        body = body
    )
}
