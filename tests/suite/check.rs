//! The check finds each kind of violation that a test inserts, and reports no other.

use crate::common::*;
use netloom::Options;
use netloom::ViolationKind::{self, Clearance, Edge, Hole, Keepout, Short};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn kinds(text: &str) -> Vec<ViolationKind> {
    checked(text)
        .findings
        .iter()
        .map(|finding| finding.kind)
        .collect()
}

#[test]
fn violations_are_found_at_any_place_and_angle() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..100 {
        let (x, y) = (
            random.random_range(10.0..30.0),
            random.random_range(10.0..30.0),
        );
        let (sin, cos) = random.random_range(0.0..std::f64::consts::TAU).sin_cos();
        let at = |along: f64, across: f64| {
            format!(
                "{:.6},{:.6}",
                x + along * cos - across * sin,
                y + along * sin + across * cos
            )
        };
        let base = format!(
            "board 40 40\nnet a\nnet b\nwire a top 0.25 {} {}\n",
            at(-3.0, 0.0),
            at(3.0, 0.0)
        );
        // Each item is placed once 5 µm too close, and once with 5 µm to spare.
        for (offset, is_violation) in [(-0.005, true), (0.005, false)] {
            let items = [
                (
                    Clearance,
                    format!(
                        "wire b top 0.25 {} {}",
                        at(0.0, 0.45 + offset),
                        at(1.0, 4.0)
                    ),
                ),
                (Clearance, format!("via b {}", at(1.0, 0.625 + offset))),
                (
                    Hole,
                    format!("via a {}\nvia a {}", at(0.0, 0.0), at(0.55 + offset, 0.0)),
                ),
                (
                    Keepout,
                    format!("obstacle circle {} 2", at(0.0, 1.325 + offset)),
                ),
                (
                    Edge,
                    format!("wire b top 0.25 {x},5 {x},{}", 0.325 + offset),
                ),
            ];
            for (kind, item) in items {
                assert_eq!(
                    kinds(&(base.clone() + &item)),
                    Vec::from_iter(is_violation.then_some(kind)),
                    "{base}{item}"
                );
            }
        }
        let across = |layer| {
            format!(
                "{base}wire b {layer} 0.25 {} {}",
                at(0.0, -2.0),
                at(0.0, 2.0)
            )
        };
        assert_eq!(
            (kinds(&across("top")), kinds(&across("bottom"))),
            (vec![Short], vec![])
        );
        let [found_x, found_y] = checked(&across("top")).findings[0].at;
        assert!((found_x - x).hypot(found_y - y) < 0.01);
    }
}

#[test]
fn copper_wholly_outside_or_inside_something_is_found() {
    assert_eq!(kinds("board 9 9\nnet a\nwire a top 0.25 20,1 20,5"), [Edge]);
    assert_eq!(
        kinds("board 9 9\nnet a\nobstacle rect 1,1 8,8\nvia a 4,4"),
        [Keepout]
    );
}

#[test]
fn removing_any_wire_or_via_opens_a_connection() {
    let (_, file) = routed(BLINKER, &Options::default());
    let added: Vec<&str> = file[BLINKER.len()..].lines().collect();
    assert!(checked(&file).is_clean() && added.len() >= 15);
    for net in ["CONTROL", "OUT", "\"LED anode\""] {
        let lines = Vec::from_iter(added.iter().filter(|line| line.contains(net)));
        assert!(!lines.is_empty(), "{net} has no wire");
        for line in lines {
            let verdict = checked(&file.replace(&format!("{line}\n"), ""));
            assert_eq!(verdict.unrouted, 1, "without {line}");
            assert_eq!(verdict.failures[0].net, net.trim_matches('"'));
        }
    }
}

#[test]
fn pads_that_are_too_close_are_only_a_warning() {
    let verdict = checked("board 9 9\nnet a 4,4\nnet b 4.3,4");
    assert!(verdict.is_clean());
    assert!(verdict.warnings[0].contains("clearance"), "{verdict:?}");
}

#[test]
fn violations_in_the_input_do_not_fail_a_route() {
    let text =
        "board 20 10\nnet a 2,2 18,2\nnet b\nnet c\nwire b top 1 5,7 9,7\nwire c top 1 7,5 7,9\n";
    assert_eq!(kinds(text), [Short]);
    let verdict = routed(text, &Options::default()).0.verdict;
    assert!(verdict.is_clean() && verdict.warnings[0].contains("short"));
}

#[test]
fn totals_count_length_bends_and_vias() {
    let verdict = checked(
        "board 20 10\nnet a 2,2 5,9@bottom\nwire a top 0.25 2,2 4,2 5,2 5,6\nvia a 5,6\nwire a bottom 0.15 5,6 5,9",
    );
    assert_eq!((verdict.connections, verdict.unrouted), (1, 0));
    assert_eq!(
        (verdict.length_mm, verdict.bends, verdict.vias),
        (10.0, 1, 1)
    );
    assert_eq!(verdict.nets[0].necked_mm, 3.0);
}
