//! The limits of `docs/limits.md`.

use netloom::{Document, Options, ReadError};

use super::base::{BASE, adding, edited, info, refusal};
use super::forms::gzipped;
use super::readers::{self, in_file};
use crate::common::routed;

/// `pattern` on `count` lines, each with its number in place of `{}`.
fn numbered(pattern: &str, count: usize) -> String {
    let line = |number: usize| pattern.replace("{}", &number.to_string()) + "\n";
    (0..count).map(line).collect()
}

#[track_caller]
fn is_over(error: ReadError, limit: &str) {
    assert!(error.message.contains(limit), "{error}");
    assert!(error.excerpt.is_some(), "{error}");
}

#[test]
fn a_file_and_a_line_may_be_only_so_long() {
    let error = in_file(b"board 9 9", |path| {
        let file = std::fs::File::options().write(true).open(path).unwrap();
        file.set_len((256 << 20) + 1).unwrap();
        Document::open(path).unwrap_err()
    });
    assert!(error.message.contains("limit of 256 MiB"), "{error}");
    // Gzipped files may follow each other.
    let error = refusal(gzipped(&"\n".repeat(1 << 20)).repeat(257));
    assert_eq!(
        error.message,
        "unzipped, the file is over the limit of 256 MiB"
    );
    let comment = |bytes| format!("board 9 9\n{}", "#".repeat(bytes));
    assert_eq!(info(&comment(16 << 20)).width_mm, 9.0);
    let error = refusal(comment((16 << 20) + 1));
    assert_eq!(error.message, "line 2 is over the limit of 16 MiB");
}

#[test]
fn words_are_counted_before_they_are_read() {
    let words = "(a b\n".repeat(1_333_334);
    let limit = "4000000 words and brackets";
    is_over(refusal(format!("(pcb {words}")), limit);
    is_over(refusal(format!("board 9 9\n{words}")), limit);
    is_over(readers::session(words.as_bytes()).unwrap_err(), limit);
    is_over(readers::net_list(words.as_bytes()).unwrap_err(), limit);
}

#[test]
fn a_small_loom_file_cannot_describe_too_much() {
    let parts = |inside: &str, count| {
        let (inside, parts) = (
            numbered(inside, 1000),
            numbered("component U{} F at 1,1", count),
        );
        format!("board 9 9\nfootprint F\n{inside}end\n{parts}")
    };
    let error = refusal(parts("pad {} at {},0 circle 1", 9999));
    assert_eq!(
        error.excerpt.as_ref().unwrap().text,
        "component U250 F at 1,1"
    );
    is_over(error, "250000 pads");
    is_over(refusal(parts("body 1 1", 9999)), "1000000 shapes");
}

#[test]
fn a_small_dsn_cannot_describe_too_much() {
    let parts = |edits: &[(&str, &str)]| {
        let places = numbered("(place U{} 0 0 front 0)", 9999);
        refusal(adding(&edited(edits), "component Pair", &places))
    };
    let many = |pattern| format!("(image Pair {}", numbered(pattern, 1000));
    is_over(
        parts(&[("(image Pair", &many("(pin Round p{} 0 0)"))]),
        "250000 pads",
    );
    let path = format!("(path Top 1 {})", numbered("{} 0", 1000));
    is_over(parts(&[("(circle Top 1)", &path)]), "1000000 shapes");
    let drawing = many("(outline (circle Top 1))");
    is_over(parts(&[("(image Pair", &drawing)]), "10000000 corners");
    let arcs = numbered("(wire (qarc Top 0.2 1 0 1 0 0 0))", 21_000);
    is_over(refusal(adding(BASE, "wiring", &arcs)), "1000000 shapes");
}

#[test]
fn each_count_is_allowed_up_to_its_limit() {
    let loom =
        |pattern: &'static str| move |count| format!("board 9 9\n{}", numbered(pattern, count));
    let dsn = |section: &'static str, pattern: &'static str| {
        move |count| adding(BASE, section, &numbered(pattern, count))
    };
    let windowed = |count| {
        let windows = numbered("(window (rect Top {} 1 {}.5 2))", count);
        adding(
            BASE,
            "structure",
            &format!("(keepout (rect Top 0 0 1001 3) {windows})"),
        )
    };
    type OfSize<'a> = &'a dyn Fn(usize) -> String;
    // The plain design has two layers, one set of rules and one kind of via.
    let cases: [(OfSize, usize, &str); 10] = [
        (
            &|count| {
                format!(
                    "board 9 9\nlayers {}",
                    numbered("l{}", count).replace('\n', " ")
                )
            },
            64,
            "64 layers",
        ),
        (&dsn("structure", "(layer l{})"), 62, "64 layers"),
        (&loom("class c{}"), 10_000, "10000 classes"),
        (
            &dsn("network", "(net n{} (rule (width 1.{}1)))"),
            9_999,
            "10000 different sets",
        ),
        (&loom("net n{}"), 250_000, "250000 nets"),
        (&dsn("wiring", "(via v{} {} 0)"), 999, "1000 kinds of via"),
        (&windowed, 1_000, "1000 windows"),
        (
            &|count| format!("board 9 9\nnet {}", "n".repeat(count)),
            500,
            "500 bytes",
        ),
        (
            &|count| edited(&[("net one", &format!("net {}", "n".repeat(count)))]),
            500,
            "500 bytes",
        ),
        (
            &|count| format!("board {count} 9"),
            100_000,
            "limit of 100 m",
        ),
    ];
    for (design, most, limit) in cases {
        assert_eq!(Document::parse("test", design(most)).map(drop), Ok(()));
        is_over(refusal(design(most + 1)), limit);
    }
}

#[test]
fn lists_and_maps_have_limits() {
    is_over(refusal("via\n".repeat(1_000_001)), "1000000 statements");
    let cases: [(readers::Reader, String, &str); 5] = [
        (readers::net_list, "V*\n".repeat(1001), "1000 globs"),
        (readers::net_list, "?".repeat(501), "500 bytes"),
        (
            readers::operations,
            "block 0 0\n".repeat(2_000_001),
            "2000000 queries",
        ),
        (
            readers::map,
            "height 8193\nwidth 8192\nmap".into(),
            "67108864",
        ),
        (readers::instance, "20001".into(), "20000"),
    ];
    for (reader, text, limit) in cases {
        is_over(reader(text.as_bytes()).unwrap_err(), limit);
    }
}

#[test]
fn warnings_do_not_pile_up() {
    let warnings = info(&adding(BASE, "pins", &numbered("X-{}", 500))).warnings;
    assert_eq!(warnings.len(), 101);
    assert!(warnings[100].contains("left out"));
}

#[test]
fn the_largest_board_with_the_finest_rules_is_routed() {
    let design = "board 100000 100000\nlayers top\nrules width 0.001um clearance 0.001um\n\
                  net a 1,1 99999,1\n";
    let verdict = routed(design, &Options::default()).0.verdict;
    assert!(
        verdict.is_clean() && verdict.length_mm >= 99_998.0,
        "{verdict:?}"
    );
}

#[test]
fn what_is_not_read_of_a_kicad_board_counts_towards_no_limit() {
    let board = |items: &str| {
        format!(
            "(kicad_pcb (version 20171130) (layers (0 F.Cu signal) (31 User.3 signal))\n{items})"
        )
    };
    let many = format!("(data {})", "a ".repeat(4_000_001));
    for item in [
        "(image (layer F.Cu) {})",
        "(embedded_files (file {}))",
        "(gr_poly {} (layer \"F.SilkS\"))",
        "(dimension (layer Dwgs.User) {})",
        "(footprint x (model \"a(\" {}))",
        "(footprint x (fp_poly {} (layer User.9)))",
        "(footprint x (fp_text user a (layer B.SilkS) {}))",
        "(footprint x (property Value a (layer F.Fab) {}))",
    ] {
        assert_eq!(info(&board(&item.replace("{}", &many))).pads, 0, "{item}");
    }
    // The second layer is copper on this board.
    for layer in ["F.SilkS", "User.3", "F.Mask", "B.CrtYd", "Edge.Cuts"] {
        let item = format!("(footprint x (fp_poly (layer {layer}) {many}))");
        is_over(refusal(board(&item)), "4000000 words");
    }
    let word = "a".repeat((16 << 20) + 1);
    assert_eq!(info(&board(&format!("(image (data {word}))"))).pads, 0);
    is_over(
        refusal(board(&format!("(paper {word})"))),
        "bytes in a word",
    );
}

#[test]
fn a_missing_bracket_is_found_in_a_part_that_is_not_read() {
    let error = refusal("(kicad_pcb\n (image\n  (at 0 0\n  (scale 1)\n )\n)");
    assert_eq!(error.message, "unclosed bracket: `(at` never ends");
}

#[test]
fn a_small_kicad_board_cannot_describe_too_much() {
    let board =
        |items: &str| format!("(kicad_pcb (version 20211014) (layers (0 F.Cu signal))\n{items})");
    let circles = numbered(
        "(gr_circle (center 0 0) (end 9000 {}) (width 1) (layer F.Cu))",
        501,
    );
    is_over(refusal(board(&circles)), "1000000 shapes");
    let pad =
        format!("(footprint x (pad 1 smd custom (size 1 1) (layers F.Cu) (primitives {circles})))");
    is_over(refusal(board(&pad)), "1000000 shapes");
    is_over(
        refusal(board(&numbered("(via (at 0 0) (size 1.{}1))", 10_001))),
        "10000 sizes of via",
    );
    is_over(
        refusal(board(&format!("(net 1 {})", "n".repeat(501)))),
        "500 bytes",
    );
    let corners = "(xy 0 0)\n".repeat(1_000_001);
    is_over(
        refusal(board(&format!("(unknown (pts {corners}))"))),
        "4000000 words",
    );
    assert_eq!(
        info(&board(&format!("(zone (filled_polygon (pts {corners})))"))).copper_layers,
        1
    );
}
