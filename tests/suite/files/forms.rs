//! The ways in which editors and spreadsheets save the same content.

use std::io::Write;

use flate2::write::GzEncoder;
use netloom::{Document, Options, route};

use super::base::{BASE, edited, session};
use super::encodings::latin1;
use super::readers::{self, Reader, in_file};
use crate::common::read;

pub struct Sample {
    pub reader: Reader,
    pub text: &'static str,
    /// What may also be written in the other letter case.
    keywords: &'static str,
    /// A part of the summary, so that no form passes by being misread like all others.
    expected: &'static str,
}

/// At least one for each reader.
pub const SAMPLES: [Sample; 17] = [
    Sample {
        reader: readers::design,
        text: include_str!("../../fixtures/routed.loom"),
        keywords: "format units outline layers rules class footprint pad rect drill body blocks \
                   component rotate back obstacle net wire via locked mil horizontal",
        expected: "\"für µC\", unrouted: 0",
    },
    Sample {
        reader: readers::design,
        text: include_str!("../../data/sensor.dsn"),
        keywords: "(pcb (layer (pin (net (path (circle (rule (width (type back power) fix um)",
        expected: "pads: 9, nets: 3",
    },
    Sample {
        reader: readers::session,
        text: include_str!("samples/small.ses"),
        keywords: "session routes resolution um library_out padstack circle network_out via wire path",
        expected: "length_mm: 10.0, vias: 1",
    },
    Sample {
        reader: readers::net_list,
        text: include_str!("samples/small.net_list"),
        keywords: "vcc",
        expected: "GND|Net-(J1-Pad2)|VCC|V*",
    },
    Sample {
        reader: readers::map,
        text: include_str!("samples/small.map"),
        keywords: "type octile height width map gt",
        expected: "3 ..@@..",
    },
    Sample {
        reader: readers::weights,
        text: include_str!("samples/small.weights"),
        keywords: "e-1",
        expected: "7.5",
    },
    Sample {
        reader: readers::scenario,
        text: include_str!("samples/small.scenario"),
        keywords: "version",
        expected: "[Query(Point { x: 0, y: 0 }, Point { x: 2, y: 1 })]",
    },
    Sample {
        reader: readers::operations,
        text: include_str!("samples/small.operations"),
        keywords: "unblock block route query",
        expected: "Block(Point { x: 0, y: 1 }), Query",
    },
    Sample {
        reader: readers::instance,
        text: include_str!("samples/small.instance"),
        keywords: "",
        expected: "Point { x: 9, y: -4 }] [Rect",
    },
    Sample {
        reader: readers::design,
        text: include_str!("samples/small.kicad_pcb"),
        keywords: "(kicad_pcb (footprint (pad (layer (net (segment (zone (at thru_hole oval not_allowed",
        expected: "pads: 5, nets: 2",
    },
    Sample {
        reader: readers::kicad_project,
        text: include_str!("samples/small.kicad_pro"),
        keywords: "",
        expected: "needed_mm: 0.45",
    },
    Sample {
        reader: readers::kicad_rules,
        text: include_str!("samples/small.kicad_dru"),
        keywords: "(rule (condition (constraint clearance (min outer",
        expected: "needed_mm: 0.45",
    },
    Sample {
        reader: readers::lef,
        text: include_str!("samples/small.lef"),
        keywords: "VERSION LAYER TYPE ROUTING WIDTH SPACING MACRO PORT RECT END",
        expected: "connections: 2, unrouted: 1",
    },
    Sample {
        reader: readers::def,
        text: include_str!("samples/small.def"),
        keywords: "VERSION UNITS DIEAREA COMPONENTS PLACED NETS ROUTED END",
        expected: "connections: 2, unrouted: 1",
    },
    Sample {
        reader: readers::guides,
        text: include_str!("samples/small.guide"),
        keywords: "mid m1 m2",
        expected: "x: 4600, y: 2400",
    },
    Sample {
        reader: readers::design,
        text: include_str!("samples/lengths.loom"),
        keywords: "pair width gap skew uncoupled length min max tolerance nets",
        expected: "unrouted: 0, violations: 5",
    },
    Sample {
        reader: readers::design,
        text: include_str!("samples/lengths.dsn"),
        keywords: "(pair (nets (gap (tolerance (length (group (fromto (match_net_length (max_uncoupled_length",
        expected: "unrouted: 0, violations: 6",
    },
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut zipper = GzEncoder::new(Vec::new(), Default::default());
    zipper.write_all(text.as_bytes()).unwrap();
    zipper.finish().unwrap()
}

/// Spaces inside quotes belong to a name, and stay.
fn with_tabs(text: &str) -> String {
    let line = |line: &str| match line.contains('"') {
        true => line.to_owned(),
        false => line.replace(' ', "\t"),
    };
    text.split_inclusive('\n').map(line).collect()
}

fn forms(Sample { text, keywords, .. }: &Sample) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let other_case = keywords
        .split_whitespace()
        .fold(text.to_string(), |text, word| {
            assert!(text.contains(word), "{word}");
            let other = Some(word.to_uppercase()).filter(|other| other != word);
            text.replace(word, &other.unwrap_or(word.to_lowercase()))
        });
    vec![
        ("byte order mark", marked.clone().into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 2).into()),
        ("Latin-1", latin1(&windows)),
        (
            "Latin-1 after a mark",
            ["\u{feff}".into(), latin1(text)].concat(),
        ),
        (
            "UTF-16 LE",
            utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        ),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE, unmarked", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE, unmarked", utf16(text, u16::to_be_bytes)),
        (
            "UTF-16 with one byte appended",
            [utf16(&marked, u16::to_le_bytes), vec![0x1a]].concat(),
        ),
        ("two byte order marks", format!("\u{feff}{marked}").into()),
        ("gzip", gzipped(text)),
        ("tabs", with_tabs(text).into()),
        (
            "blank lines",
            format!("\n \n{}", text.replace('\n', "\n\n\t\n")).into(),
        ),
        ("spaces round lines", text.replace('\n', " \n  ").into()),
        ("other case", other_case.into()),
        ("no last newline", text.trim_end().into()),
        ("DOS end of file", format!("{windows}\u{1a}").into()),
    ]
}

#[test]
fn every_form_of_every_format_reads_like_the_clean_file() {
    for sample in &SAMPLES {
        let clean = (sample.reader)(sample.text.as_bytes()).unwrap();
        assert!(clean.contains(sample.expected), "{clean}");
        for (name, content) in forms(sample) {
            assert_eq!((sample.reader)(&content).as_ref(), Ok(&clean), "{name}");
        }
    }
}

#[test]
fn an_error_has_the_same_line_in_every_encoding() {
    let text = "board 9 9\n\n# für\nnet ü 1,1 U1.1\n";
    for content in [
        text.replace('\n', "\r").into(),
        latin1(&text.replace('\n', "\r\n")),
        utf16(text, u16::to_le_bytes),
    ] {
        let excerpt = readers::design(&content).unwrap_err().excerpt.unwrap();
        assert_eq!((excerpt.line, &excerpt.text[excerpt.mark]), (4, "U1.1"));
    }
}

#[test]
fn a_session_has_the_bytes_of_its_designs_names() {
    let written = |content: Vec<u8>| {
        let document = read(content);
        document.write(
            &route(document.design(), &Options::default())
                .unwrap()
                .design,
        )
    };
    let design = edited(&[("net one", "net \"für µC\""), ("Top", "Vorné")]);
    let expected = session(&design);
    assert!(expected.contains("(net \"für µC\"\n        (wire (path Vorné "));
    assert_eq!(written(latin1(&design)), latin1(&expected));
    // No importer is known to take UTF-16 or a byte order mark.
    let marked = format!("\u{feff}{design}");
    assert_eq!(
        written(utf16(&marked, u16::to_le_bytes)),
        expected.as_bytes()
    );
    assert_eq!(written(marked.into()), expected.as_bytes());
    // Other code pages pass through as Latin-1, where these bytes would be spaces.
    let net = "net \u{83}\u{85}\u{82}\u{a0}";
    let expected = session(BASE).replace("net one", net);
    assert_eq!(
        written(latin1(&edited(&[("net one", net)]))),
        latin1(&expected)
    );
}

#[test]
fn a_design_without_a_name_takes_that_of_its_file() {
    let name = in_file(b"board 9 9", |path| {
        Document::open(path).unwrap().design().name().to_owned()
    });
    assert!(name.starts_with("für Ω "), "{name}");
}

#[test]
fn weights_may_come_from_a_spreadsheet() {
    for text in [
        "2.5,2.5,2.5\n9,9,2.5",
        "2.5; 2.5; 2.5\n9; 9; 2.5",
        "\"2.5\",\"2.5\",\"2.5\"\n\"9\",\"9\",\"2.5\"",
    ] {
        assert_eq!(readers::weights(text.as_bytes()).unwrap(), "Some(7.5)");
    }
}

#[test]
fn a_decimal_comma_is_named() {
    let cases: [(Reader, &str, &str); 7] = [
        (readers::design, "board 9,5 9", "decimals with a point"),
        (
            readers::design,
            "board 9 9\nnet a 1,5,2",
            "decimals with a point",
        ),
        (
            readers::design,
            "board 9 9\nfootprint F\nend\ncomponent U F at 1,1 rotate 22,5",
            "decimals with a point",
        ),
        (readers::weights, "1;2,5;1\n1;1;1", "a point, not a comma"),
        (
            readers::weights,
            "\"1\",\"2,5\",\"1\"\n1,1,1",
            "a point, not a comma",
        ),
        (
            readers::scenario,
            "0 m 3 2 0 0 2 1 2,4",
            "decimals with a point",
        ),
        (readers::instance, "1\n0,5 0\n0", "a whole number"),
    ];
    for (reader, text, cause) in cases {
        let error = reader(text.as_bytes()).unwrap_err();
        assert!(
            error.message.contains(cause) && error.excerpt.is_some(),
            "{error}"
        );
    }
}
