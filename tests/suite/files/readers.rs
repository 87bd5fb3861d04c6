//! Each reader as a function from a file's bytes to a summary of what it read.
//! The fuzz targets include this file too, so it uses nothing else of the suite.

use std::path::Path;

use netloom::{Document, Info, Map, Point, ReadError, SteinerInstance, check};

const DESIGN: &str = include_str!("../../data/sensor.dsn");
const KICAD_BOARD: &str = include_str!("samples/small.kicad_pcb");
const LEF: &str = include_str!("samples/small.lef");
const DEF: &str = include_str!("samples/small.def");
const MAP: &str = "type octile\nheight 2\nwidth 3\nmap\n...\n.@.\n";

pub type Reader = fn(&[u8]) -> Result<String, ReadError>;

/// Calls `open` on a file with that content, in a path as awkward as a user's.
pub fn in_file<T>(content: &[u8], open: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::Builder::new()
        .prefix("für Ω ")
        .tempfile()
        .unwrap();
    std::fs::write(&file, content).unwrap();
    open(file.path())
}

/// Any content must give a result, or an error that can be shown.
pub fn survives(reader: Reader, content: &[u8]) -> bool {
    let Err(error) = reader(content) else {
        return true;
    };
    assert!(!error.message.is_empty() && error.to_string().starts_with(&error.file));
    if let Some(excerpt) = &error.excerpt {
        assert!(
            excerpt.text.get(excerpt.mark.clone()).is_some(),
            "{error:?}"
        );
        assert!(excerpt.line > 0, "{error:?}");
    }
    false
}

pub fn design(content: &[u8]) -> Result<String, ReadError> {
    Document::parse("test", content).map(summary)
}

fn summary(document: Document) -> String {
    let (info, verdict) = (Info::new(&document), check(document.design()));
    assert!(!document.write(document.design()).is_empty());
    format!("{info:?} {verdict:?}")
}

pub fn def(content: &[u8]) -> Result<String, ReadError> {
    Document::parse_with_lefs("test", content, &[("other", LEF.as_bytes())]).map(summary)
}

pub fn lef(content: &[u8]) -> Result<String, ReadError> {
    Document::parse_with_lefs("other", DEF, &[("test", content)]).map(summary)
}

/// The summary leaves out the name of the file, which is new each time.
pub fn guides(content: &[u8]) -> Result<String, ReadError> {
    let chip = Document::parse_with_lefs("small.def", DEF, &[("small.lef", LEF.as_bytes())]);
    let guides = in_file(content, |path| chip.unwrap().open_guides(path))?;
    let text = format!("{guides:?}");
    Ok(text.split_once("of_net").unwrap().1.into())
}

fn beside_a_board(extension: &str, content: &[u8]) -> Result<String, ReadError> {
    let folder = tempfile::TempDir::new().unwrap();
    let board = folder.path().join("für Ω.kicad_pcb");
    std::fs::write(&board, KICAD_BOARD).unwrap();
    std::fs::write(board.with_extension(extension), content).unwrap();
    Ok(format!(
        "{:?}",
        check(Document::open(&board)?.design()).findings
    ))
}

pub fn kicad_project(content: &[u8]) -> Result<String, ReadError> {
    beside_a_board("kicad_pro", content)
}

pub fn kicad_rules(content: &[u8]) -> Result<String, ReadError> {
    beside_a_board("kicad_dru", content)
}

fn sensor() -> Document {
    Document::parse("sensor.dsn", DESIGN).unwrap()
}

pub fn session(content: &[u8]) -> Result<String, ReadError> {
    let routes = in_file(content, |path| sensor().open_routes(path))?;
    Ok(format!("{:?}", check(&routes)))
}

pub fn net_list(content: &[u8]) -> Result<String, ReadError> {
    let names = in_file(content, |path| sensor().design().open_net_list(path))?;
    Ok(names.join("|"))
}

pub fn map(content: &[u8]) -> Result<String, ReadError> {
    let map = Map::parse("test", content)?;
    let cells = (0..map.height()).flat_map(|y| (0..map.width()).map(move |x| (x, y)));
    let free = cells.map(|(x, y)| map.is_free(Point::new(x as i64, y as i64)));
    let cells: String = free.map(|free| if free { '.' } else { '@' }).collect();
    Ok(format!("{} {cells}", map.width()))
}

fn small_map() -> Map {
    Map::parse("small.map", MAP).unwrap()
}

/// The summary is the cost of the way from one corner of the map to the other.
pub fn weights(content: &[u8]) -> Result<String, ReadError> {
    let mut map = small_map();
    in_file(content, |path| map.open_weights(path))?;
    let mut finder = netloom::PathFinder::new(&map, &Default::default()).unwrap();
    let search = finder.find(Point::new(0, 0), Point::new(2, 1));
    Ok(format!("{:?}", search.length))
}

pub fn scenario(content: &[u8]) -> Result<String, ReadError> {
    let queries = in_file(content, |path| small_map().open_scenario(path))?;
    Ok(format!("{queries:?}"))
}

pub fn operations(content: &[u8]) -> Result<String, ReadError> {
    let operations = in_file(content, |path| small_map().open_operations(path))?;
    Ok(format!("{operations:?}"))
}

pub fn instance(content: &[u8]) -> Result<String, ReadError> {
    let instance = in_file(content, |path| SteinerInstance::open(path))?;
    Ok(format!("{:?} {:?}", instance.pins, instance.obstacles))
}
