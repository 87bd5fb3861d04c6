//! A plain Specctra design to vary, and probes that show how it was read.

use netloom::{Document, Finding, Info, Options, ReadError, Verdict, check};

use super::readers::in_file;
use crate::common::{read, routed};

/// Net `one` runs from 5,12 to 25,12, and net `two` from 5,8 to 25,8.
pub const BASE: &str = r#"(pcb base
  (parser (string_quote "))
  (resolution mm 1000)
  (structure
    (layer Top (type signal))
    (layer Bottom (type signal))
    (boundary (rect pcb 0 0 30 20))
    (via Via)
    (rule (width 0.2) (clearance 0.2)))
  (placement
    (component Pair (place A 5 10 front 0) (place B 25 10 front 0)))
  (library
    (image Pair (pin Round 1 0 2) (pin Round 2 0 -2))
    (padstack Round (shape (circle Top 1)))
    (padstack Via (shape (circle signal 0.6))))
  (network
    (net one (pins A-1 B-1))
    (net two (pins A-2 B-2)))
  (wiring))
"#;

/// [`BASE`] with each text replaced everywhere.
#[track_caller]
pub fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(BASE.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in {text}");
        text.replace(old, new)
    })
}

/// `design` with `items` at the start of a section.
#[track_caller]
pub fn adding(design: &str, section: &str, items: &str) -> String {
    let opening = format!("({section}");
    assert!(design.contains(&opening));
    design.replacen(&opening, &format!("{opening} {items}"), 1)
}

#[track_caller]
pub fn info(design: &str) -> Info {
    Info::new(&read(design))
}

#[track_caller]
pub fn refusal(design: impl AsRef<[u8]>) -> ReadError {
    Document::parse("test", design).map(drop).unwrap_err()
}

/// The places of a net's pads, in micrometres.
#[track_caller]
pub fn pins(design: &str, net: &str) -> Vec<[i64; 2]> {
    let document = read(design);
    let mut nets = document.design().net_pins();
    let (_, places) = nets.find(|(name, _)| *name == net).unwrap();
    places.iter().map(|at| [at.x / 1000, at.y / 1000]).collect()
}

pub fn with_session(design: &str, session: &str) -> Result<Verdict, ReadError> {
    let routes = in_file(session.as_bytes(), |path| read(design).open_routes(path))?;
    Ok(check(&routes))
}

/// The session that netloom writes, which must be complete and clean when it is read back.
#[track_caller]
pub fn session(design: &str) -> String {
    let (_, session) = routed(design, &Options::default());
    let verdict = with_session(design, &session).unwrap();
    assert!(verdict.is_clean(), "{verdict:?}\n{session}");
    session
}

/// What is wrong with these nets of a session that counts in millimetres.
#[track_caller]
pub fn findings(design: &str, nets: &str) -> Vec<Finding> {
    let session = format!("(session s (routes (resolution mm 1) (network_out {nets})))");
    with_session(design, &session).unwrap().findings
}

/// Whether net `two` may have a dot of wire there.
#[track_caller]
pub fn is_free(design: &str, layer: &str, x: f64, y: f64) -> bool {
    let dot = format!("(net two (wire (path {layer} 0.2 {x} {y} {x} {y})))");
    findings(design, &dot).is_empty()
}

/// The clearance between wires of the two nets.
#[track_caller]
pub fn wire_clearance(design: &str) -> f64 {
    let wire = |net| format!("(net {net} (wire (path Top 1 14 16 16 16)))");
    findings(design, &(wire("one") + &wire("two")))[0].needed_mm
}
