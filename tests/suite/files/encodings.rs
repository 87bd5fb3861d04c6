//! Names whose bytes are not UTF-8, and spaces that are not ASCII.

use netloom::{Document, Info, Options, check, route};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::base::edited;
use super::readers::in_file;
use crate::common::read;

const LEF: &str = include_str!("samples/small.lef");
const DEF: &str = include_str!("samples/small.def");
const LOOM: &str = "board 10 10\nnet <1> 1,2 9,2\nnet <2> 1,8 9,8\n";

/// Pairs of names that differ only by bytes which are spaces in Latin-1.
const SIMILAR_NAMES: [[&[u8]; 2]; 8] = [
    // Code page 866, where A0 is a letter: at the end, at the start and inside.
    [b"\x98\xa8\xad", b"\x98\xa8\xad\xa0"],
    [b"\xad\xae\xa4", b"\xa0\xad\xae\xa4"],
    [b"\xa1\xa7", b"\xa1\xa0\xa7"],
    // Code page 850, where 85 and A0 are accented letters among ASCII ones.
    [b"citt", b"citt\x85"],
    [b"est", b"est\xa0"],
    [b"frica", b"f\xa0brica"],
    // Shift JIS, where 85 is the second byte of a letter.
    [b"\x83~", b"\x83~\x83\x85\x81[\x83g"],
    // Code page 866 again, with three bytes that happen to be valid UTF-8.
    [b"\x82\xe5\xae\xa4", b"\x82\xe5\xae\xa4\xa0"],
];

/// `template` with the names in place of `<1>` and `<2>`.
fn with_names(template: &str, [first, second]: [&[u8]; 2]) -> Vec<u8> {
    let (head, rest) = template.split_once("<1>").unwrap();
    let (middle, tail) = rest.split_once("<2>").unwrap();
    [
        head.as_bytes(),
        first,
        middle.as_bytes(),
        second,
        tail.as_bytes(),
    ]
    .concat()
}

fn dsn() -> String {
    edited(&[("net one", "net <1>"), ("net two", "net <2>")])
}

fn chip(def: &[u8], lef: &[u8]) -> Document {
    Document::parse_with_lefs("test", def, &[("lef", lef)]).unwrap()
}

fn net_names(document: &Document) -> Vec<String> {
    let nets = document.design().net_pins();
    nets.map(|(name, _)| name.to_owned()).collect()
}

fn routed_file(document: &Document) -> Vec<u8> {
    document.write(
        &route(document.design(), &Options::default())
            .unwrap()
            .design,
    )
}

fn net_list(document: &Document, list: &[u8]) -> Vec<String> {
    in_file(list, |path| document.design().open_net_list(path)).unwrap()
}

fn contains(file: &[u8], name: &[u8]) -> bool {
    file.windows(name.len()).any(|window| window == name)
}

pub fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn a_code_page_letter_is_no_space_in_a_loom_file() {
    for names in SIMILAR_NAMES {
        let input = with_names(LOOM, names);
        let output = routed_file(&read(&input));
        let wires = output.strip_prefix(&input[..]).unwrap();
        assert!(contains(wires, names[1]), "{names:?}");
        let verdict = check(read(&output).design());
        assert!(verdict.is_clean(), "{names:?}");
        assert_eq!(
            (verdict.nets.len(), verdict.length_mm),
            (2, 16.0),
            "{names:?}"
        );
    }
}

#[test]
fn a_code_page_letter_is_no_space_in_a_dsn_or_its_session() {
    for names in SIMILAR_NAMES {
        let document = read(with_names(&dsn(), names));
        assert_eq!(net_names(&document).len(), 2, "{names:?}");
        let session = routed_file(&document);
        assert!(contains(&session, names[1]), "{names:?}");
        let routes = in_file(&session, |path| document.open_routes(path));
        assert!(check(&routes.unwrap()).is_clean(), "{names:?}");
    }
}

#[test]
fn a_code_page_letter_is_no_space_in_a_def() {
    let ascii = DEF.replace(|c: char| !c.is_ascii(), "");
    let template = ascii.replacen("END NETS", "- <1> ;\n- <2> ;\nEND NETS", 1);
    let plain = net_names(&chip(DEF.as_bytes(), LEF.as_bytes()));
    for names in SIMILAR_NAMES {
        let found = net_names(&chip(&with_names(&template, names), LEF.as_bytes()));
        let expected = net_names(&read(with_names(LOOM, names)));
        assert_eq!(found[plain.len()..], expected, "{names:?}");
    }
}

#[test]
fn a_code_page_letter_is_no_space_in_a_net_list() {
    for [first, second] in SIMILAR_NAMES {
        let document = read(with_names(LOOM, [first, second]));
        let list = with_names(" <1> \r\n\t<2>\r\n", [first, second]);
        assert_eq!(net_list(&document, &list), net_names(&document));
    }
}

#[test]
fn a_session_is_read_in_the_encoding_of_its_design() {
    // On their own, the bytes of each name suggest another encoding than the design's.
    for (comment, name) in [
        ("Редактор".as_bytes(), &b"I\xb5A"[..]),
        (b"\xfc\xfc\xfc", b"\xc3\xa9\xb5"),
    ] {
        let document = read([b"# ", comment, b"\n", &with_names(&dsn(), [b"a", name])].concat());
        let routes = in_file(&routed_file(&document), |path| document.open_routes(path));
        assert!(check(&routes.unwrap()).is_clean(), "{name:?}");
    }
}

#[test]
fn latin1_names_and_units_are_read_as_letters() {
    let design = "units µm\nboard 9000 9000\nnet Grün 1000,1000 8000,1000\nnet Ü° 1000,5000\n";
    let document = read(latin1(&format!("# größer\n{design}")));
    assert_eq!(net_names(&document), ["Grün", "Ü°"]);
    assert_eq!(Info::new(&document).width_mm, 9.0);
    assert_eq!(net_list(&document, "Grün".as_bytes()), ["Grün"]);
}

#[test]
fn a_utf8_session_fits_a_latin1_design() {
    let design = with_names(&dsn(), ["Grün".as_bytes(), b"b"]);
    let document = read(latin1(str::from_utf8(&design).unwrap()));
    let routes = in_file(&routed_file(&read(design)), |path| {
        document.open_routes(path)
    });
    assert!(check(&routes.unwrap()).is_clean());
}

#[test]
fn no_break_spaces_separate_the_words_of_pasted_text() {
    let dsn = edited(&[("(parser (string_quote \"))", "")]);
    let loom = "board 10 10\nlayers top bottom\nnet a 1,2 9,2\n  net a 1,8 9,8 # für\n";
    let [as_board, as_def, as_lef]: [fn(&[u8]) -> Document; 3] = [
        |file| read(file),
        |file| chip(file, LEF.as_bytes()),
        |file| chip(DEF.as_bytes(), file),
    ];
    for (text, open) in [
        (loom, as_board),
        (&dsn, as_board),
        (DEF, as_def),
        (LEF, as_lef),
    ] {
        let expected = Info::new(&open(text.as_bytes()));
        let pasted = [
            text.replace(' ', "\u{a0}"),
            text.replace('\n', "\n\u{a0} \u{a0}"),
            text.replace('\n', " \u{a0}\n"),
            text.replace("top ", "top\u{a0}")
                .replace("net a ", "net a\u{a0}")
                .replace("pins ", "pins\u{a0}")
                .replace("SPACING ", "SPACING\u{a0}"),
        ];
        for form in pasted
            .iter()
            .flat_map(|text| [text.clone().into_bytes(), latin1(text)])
        {
            assert_eq!(Info::new(&open(&form)), expected, "{}", form.escape_ascii());
        }
    }
    let aligned = read("board 10 10\nnet 電源\u{3000}1,2 9,2\nnet 電源\u{a0} 1,8\n");
    assert_eq!(Info::new(&aligned).connections, 2);
}

#[test]
fn pasted_latin1_text_is_written_back_unchanged() {
    let input = b"board\xa010\xa010\nnet\xa0a\xa01,2\xa09,2\n";
    let document = read(input);
    assert!(routed_file(&document).starts_with(input));
    assert_eq!(net_list(&document, b"a\xa0\n"), ["a"]);
}

#[test]
fn an_error_is_the_real_one_whether_a0_is_a_space_or_a_letter() {
    for input in [
        &b"board\xa0 10 10\nnet a 1,2\nnet b U1.1\n"[..],
        b"board 10 10\nnet f\xa0brica 1,2\nnet b U1.1\n",
    ] {
        let excerpt = Document::parse("test", input).unwrap_err().excerpt.unwrap();
        assert_eq!((excerpt.line, &excerpt.text[excerpt.mark]), (3, "U1.1"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn names_of_any_non_ascii_bytes_stay_apart_and_are_written_back(
        stem in prop::collection::vec(0x80..=0xff_u8, 0..6),
        ending in prop::collection::vec(
            prop_oneof![0x80..=0xff_u8, Just(0x85), Just(0xa0), Just(0xc2)],
            1..4,
        ),
    ) {
        // FF is never valid UTF-8. So many of them make the file one in a code page.
        let first = [&[0xff; 5], &stem[..]].concat();
        let second = [&first[..], &ending].concat();
        for template in [LOOM, &dsn()] {
            let input = with_names(template, [&first, &second]);
            let document = read(&input);
            prop_assert_eq!(net_names(&document).len(), 2);
            let output = routed_file(&document);
            prop_assert!(contains(output.strip_prefix(&input[..]).unwrap_or(&output), &second));
        }
    }
}
