//! Sample designs, and helpers that read, route and check them.

use std::fmt::Write;

use netloom::{Document, Options, Routed, Verdict, check, route};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const BLINKER: &str = include_str!("../../designs/blinker.loom");
pub const CONTROLLER: &str = include_str!("../../designs/controller.loom");
pub const CROSSING: &str = include_str!("../../designs/crossing.loom");
pub const SENSOR: &str = include_str!("../data/sensor.dsn");

#[track_caller]
pub fn read(text: impl AsRef<[u8]>) -> Document {
    Document::parse("test", text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn checked(text: &str) -> Verdict {
    check(read(text).design())
}

pub fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

/// Routes a design, and returns the result and the text of the routed file.
#[track_caller]
pub fn routed(text: &str, options: &Options) -> (Routed, String) {
    let document = read(text);
    let routed = route(document.design(), options).unwrap();
    let file = String::from_utf8(document.write(&routed.design)).unwrap();
    (routed, file)
}

/// A wire of a `.loom` file.
pub struct Wire {
    pub net: String,
    pub layer: String,
    pub width: f64,
    pub points: Vec<(f64, f64)>,
}

impl Wire {
    /// The direction of each segment, in whole degrees.
    pub fn headings(&self) -> Vec<i64> {
        let heading = |ends: &[(f64, f64)]| (ends[1].1 - ends[0].1).atan2(ends[1].0 - ends[0].0);
        let degrees = self.points.windows(2).map(heading).map(f64::to_degrees);
        degrees
            .map(|degrees| (degrees.round() as i64).rem_euclid(360))
            .collect()
    }
}

pub fn point(word: &str) -> (f64, f64) {
    let (x, y) = word.split_once(',').unwrap();
    (x.parse().unwrap(), y.parse().unwrap())
}

/// The wires of a `.loom` file. It must have one, or a loop over them would test nothing.
#[track_caller]
pub fn wires(file: &str) -> Vec<Wire> {
    let lines = file.lines().filter_map(|line| line.strip_prefix("wire "));
    let wire = |line: &str| {
        let words: Vec<&str> = line.split(' ').filter(|&word| word != "locked").collect();
        Wire {
            net: words[0].to_owned(),
            layer: words[1].to_owned(),
            width: words[2].parse().unwrap(),
            points: words[3..].iter().copied().map(point).collect(),
        }
    };
    let wires = Vec::from_iter(lines.map(wire));
    assert!(!wires.is_empty(), "no wire in:\n{file}");
    wires
}

/// A small board with parts at odd angles and on both sides, two classes and obstacles.
/// It breaks no rule as it stands, but it may be impossible to route completely.
pub fn random_board(seed: u64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let layers = ["a", "a b", "a b", "a:horizontal b:vertical c"][random.random_range(0..4)];
    let mut text = format!(
        "outline 0,0 28,0 28,19 26,21 0,21\nlayers {layers}\n\
         rules width 0.{} clearance 0.{}\nclass wide width 0.6 clearance 0.25 via 0.9 drill 0.5\n\
         footprint through\npad 1 at -1.27,0 rect 1.5 1.5 drill 0.8\npad 2 at 1.27,0 oval 1.5 2 drill 0.8\n\
         pad 3 at 0,2 circle 1 drill 0.5\nend\n\
         footprint fine\npad 1 at -0.65,0 rect 0.35 1.4\npad 2 at 0,0 rect 0.35 1.4\n\
         pad 3 at 0.65,0 oval 0.35 1.4\nend\n",
        random.random_range(15..35),
        random.random_range(12..25),
    );
    for index in 0..12 {
        let x = f64::from(index % 4 * 7) + random.random_range(3.3..3.7);
        let y = f64::from(index / 4 * 7) + random.random_range(3.3..3.7);
        if random.random_bool(0.2) {
            let shape = match random.random_bool(0.5) {
                true => format!("circle {x:.3},{y:.3} 4"),
                false => format!(
                    "polygon {x:.3},{y:.3} {:.3},{y:.3} {x:.3},{:.3}",
                    x + 3.0,
                    y - 3.0
                ),
            };
            writeln!(text, "obstacle {shape}").unwrap();
            continue;
        }
        let footprint = ["through", "fine"][random.random_range(0..2)];
        let angle = [0, 90, 180, 45, 17][random.random_range(0..5)];
        let side = ["", "back"][random.random_range(0..2)];
        writeln!(
            text,
            "component P{index} {footprint} at {x:.3},{y:.3} rotate {angle} {side}"
        )
        .unwrap();
        for pad in 1..=3 {
            let net = random.random_range(0..10);
            let class = if net < 2 { "class wide" } else { "" };
            writeln!(text, "net n{net} {class} P{index}.{pad}").unwrap();
        }
    }
    text
}

/// The warnings of a run, without its advice and its crowded regions.
pub fn without_advice(warnings: &[String]) -> Vec<String> {
    let others = warnings
        .iter()
        .filter(|warning| !warning.starts_with("a trial with") && !warning.contains(" crowded"));
    others.cloned().collect()
}
