//! The shape of routed wires: corners, stubs, pad entries and slack.

use std::collections::BTreeMap;

use crate::common::*;
use netloom::Options;

/// For each net, layer and point in micrometres, the headings of the wires that leave it.
fn vertices(file: &str) -> BTreeMap<(String, String, i64, i64), Vec<i64>> {
    let mut vertices: BTreeMap<_, Vec<i64>> = BTreeMap::new();
    for wire in wires(file) {
        for (ends, heading) in wire.points.windows(2).zip(wire.headings()) {
            for ((x, y), heading) in [(ends[0], heading), (ends[1], (heading + 180) % 360)] {
                let key = (
                    wire.net.clone(),
                    wire.layer.clone(),
                    (x * 1e3).round() as i64,
                    (y * 1e3).round() as i64,
                );
                vertices.entry(key).or_default().push(heading);
            }
        }
    }
    vertices
}

#[test]
fn there_are_no_acute_corners_and_no_stubs() {
    use rand::{RngExt, SeedableRng};
    for seed in 0..12 {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let mut design = "board 32 32\n".to_owned();
        let mut terminals = Vec::new();
        for index in 0..36 {
            let [x, y] =
                [index % 6, index / 6].map(|index| index * 5000 + random.random_range(2000..5000));
            design += &format!(
                "net n{} {x}um,{y}um\n",
                index % 5 + random.random_range(0..2) * 5
            );
            terminals.push((x, y));
        }
        let (result, file) = routed(&design, &Options::default());
        assert!(result.verdict.is_clean());
        let vias = file.lines().filter_map(|line| line.strip_prefix("via "));
        let vias = vias.map(|line| point(line.split(' ').nth(1).unwrap()));
        terminals.extend(vias.map(|(x, y)| ((x * 1e3).round() as i64, (y * 1e3).round() as i64)));
        for ((net, _, x, y), headings) in vertices(&file) {
            let is_acute = headings.iter().any(|a| {
                headings
                    .iter()
                    .any(|b| (1..90).contains(&(a - b).rem_euclid(360)))
            });
            assert!(
                terminals.contains(&(x, y)) || headings.len() > 1 && !is_acute,
                "seed {seed}: {net} at {x},{y}: {headings:?}"
            );
        }
    }
}

#[test]
fn an_unobstructed_wire_has_one_bend_at_most() {
    for (end, bends) in [("17.013,2.077", 0), ("17.013,6.531", 1), ("8.077,8.077", 0)] {
        let (result, _) = routed(
            &format!("board 20 10\nnet a 2.077,2.077 {end}\n"),
            &Options::default(),
        );
        assert!(result.verdict.is_clean(), "{end}");
        assert_eq!(result.verdict.bends, bends, "{end}");
    }
}

#[test]
fn a_wire_leaves_a_long_pad_straight_and_centred() {
    let design = "board 20 20\nfootprint long\npad 1 at 0,0 rect 3 0.6\nend\ncomponent U long at 5.03,5.07\nnet a U.1 15.03,15.07\n";
    let wire = &wires(&routed(design, &Options::default()).1)[0];
    let (start, next) = (wire.points[0], wire.points[1]);
    let (start, next) = if start.0 < 6.0 {
        (start, next)
    } else {
        (
            wire.points[wire.points.len() - 1],
            wire.points[wire.points.len() - 2],
        )
    };
    assert_eq!(start, (5.03, 5.07));
    assert!(
        next.0 == 5.03 && next.1 > 5.24 || next.1 == 5.07 && next.0 > 6.4,
        "{next:?}"
    );
}

#[test]
fn a_wire_is_pulled_tight_round_an_obstacle() {
    let design = "board 30 20\nlayers top\nobstacle rect 12,0 18,12.013\nnet a 2,5 28,5\n";
    let wire = &wires(&routed(design, &Options::default()).1)[0];
    let top = wire.points.iter().map(|point| point.1).fold(0.0, f64::max);
    // The obstacle's top, plus the clearance and half the wire's width, is 12.338.
    assert!((12.337..12.38).contains(&top), "{top}");
    assert!(wire.points.len() <= 6, "{:?}", wire.points);
}

#[test]
fn a_via_lies_in_line_with_its_wires() {
    let (result, _) = routed(
        "board 20 10\nnet a 2.013,5.077@top 18,5.077@bottom\n",
        &Options::default(),
    );
    assert_eq!(
        (
            result.verdict.vias,
            result.verdict.bends,
            result.verdict.length_mm
        ),
        (1, 0, 15.987)
    );
}
