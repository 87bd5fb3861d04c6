//! Any bytes as a small, crowded design with options, and what must hold when it is routed.
//! The fuzz targets include this file too, so it uses nothing else of the suite.

use std::fmt::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use netloom::{
    Angles, Document, Format, Observer, Options, Progress, Ripup, Router, Space, Steiner, check,
    route_observed,
};

use super::readers::in_file;

/// Each choice takes one byte. When they run out, every choice is the first.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// In millimetres, on the board or a little beyond it, and mostly off any grid.
    fn point(&mut self, between: char) -> String {
        let [x, y] = [(); 2].map(|()| self.below(256) as f64 * 0.051 - 0.51);
        format!("{x:.3}{between}{y:.3}")
    }

    fn points(&mut self, count: usize, between: char) -> String {
        Vec::from_iter((0..count).map(|_| self.point(between))).join(" ")
    }

    fn size(&mut self) -> f64 {
        self.of(&[0.8, 0.3, 0.05, 0.5, 1.27, 2.0])
    }

    fn width(&mut self) -> f64 {
        self.of(&[0.25, 0.1, 0.1524, 0.4, 1.0])
    }

    fn clearance(&mut self) -> f64 {
        self.of(&[0.2, 0.0, 0.127, 0.2001, 0.6])
    }

    fn angle(&mut self) -> f64 {
        self.of(&[0.0, 90.0, 180.0, 45.0, 17.3])
    }
}

const NETS: usize = 5;
const MAX_PARTS: usize = 7;
const MAX_ITEMS: usize = 3;
const LAYERS: [&[&str]; 3] = [&["a", "b"], &["a"], &["a", "b", "c"]];
const OUTLINES: [&str; 3] = [
    "0,0 12,0 12,12 0,12",
    "0,0 12,0 12,5 6,5 6,12 0,12",
    "6,-1 13,6 6,13 -1,6",
];

fn loom(choose: &mut Choices) -> Result<String, std::fmt::Error> {
    let (mut text, layers) = (String::new(), choose.of(&LAYERS));
    writeln!(
        text,
        "outline {}\nlayers {}",
        choose.of(&OUTLINES),
        layers.join(" ")
    )?;
    writeln!(text, "{}", choose.of(&["", "", "", "grid 0.25", "grid 1"]))?;
    for rules in ["rules", "class other"] {
        let (width, clearance, via) = (choose.width(), choose.clearance(), choose.size());
        writeln!(
            text,
            "{rules} width {width} clearance {clearance} via {via}"
        )?;
    }
    writeln!(text, "net n0 class other\nnet n1\nnet n2\nnet n3\nnet n4")?;
    for part in 0..=choose.below(MAX_PARTS) {
        let (shape, drill) = (choose.of(&["rect", "oval"]), choose.of(&["", "drill 0.3"]));
        let pad = format!("{shape} {} {} {drill}", choose.size(), choose.size());
        let pitch = choose.size() + 0.5;
        writeln!(
            text,
            "footprint F{part}\npad 1 at 0,0 {pad}\npad 2 at {pitch},0 {pad}\nend"
        )?;
        let (at, angle, side) = (choose.point(','), choose.angle(), choose.of(&["", "back"]));
        writeln!(
            text,
            "component U{part} F{part} at {at} rotate {angle} {side}"
        )?;
        for pad in 1..=2 {
            writeln!(text, "net n{} U{part}.{pad}", choose.below(NETS))?;
        }
    }
    for _ in 0..choose.below(MAX_ITEMS + 1) {
        let (net, layer) = (choose.below(NETS), choose.of(layers));
        let lock = choose.of(&["", "locked"]);
        match choose.below(4) {
            0 => writeln!(
                text,
                "obstacle polygon {} on {layer}",
                choose.points(4, ',')
            ),
            1 => writeln!(
                text,
                "obstacle circle {} {}",
                choose.point(','),
                choose.size()
            ),
            2 => writeln!(text, "via n{net} {} {lock}", choose.point(',')),
            _ => writeln!(
                text,
                "wire n{net} {layer} 0.2 {} {lock}",
                choose.points(3, ',')
            ),
        }?;
    }
    Ok(text)
}

fn dsn(choose: &mut Choices) -> Result<String, std::fmt::Error> {
    let layers = choose.of(&LAYERS);
    let [mut structure, mut placement, mut library, mut wiring] = [const { String::new() }; 4];
    for layer in layers {
        let kind = choose.of(&["signal", "signal", "signal", "power"]);
        writeln!(structure, "(layer {layer} (type {kind}))")?;
    }
    let mut pins = [const { String::new() }; NETS];
    for part in 0..=choose.below(MAX_PARTS) {
        let (layer, a, b) = (choose.of(&["a", "signal"]), choose.size(), choose.size());
        let shape = match choose.below(4) {
            0 => format!("circle {layer} {a}"),
            1 => format!("rect {layer} -0.1 -0.1 {a} {b}"),
            2 => format!("path {layer} {a} 0 0 0 {b}"),
            _ => format!("polygon {layer} 0 0 0 {a} 0 0.1 0.1 0 {b}"),
        };
        let pitch = choose.size() + 0.5;
        writeln!(library, "(padstack P{part} (shape ({shape})))")?;
        writeln!(
            library,
            "(image I{part} (pin P{part} 1 0 0) (pin P{part} 2 {pitch} 0))"
        )?;
        let (at, side, angle) = (
            choose.point(' '),
            choose.of(&["front", "back"]),
            choose.angle(),
        );
        writeln!(
            placement,
            "(component I{part} (place U{part} {at} {side} {angle}))"
        )?;
        for pad in 1..=2 {
            write!(pins[choose.below(NETS)], " U{part}-{pad}")?;
        }
    }
    for _ in 0..choose.below(MAX_ITEMS + 1) {
        let (net, layer) = (choose.below(NETS), choose.of(layers));
        let owner = format!(
            "(net n{net}) (type {})",
            choose.of(&["route", "protect", "fix"])
        );
        let keepout = choose.of(&["keepout", "wire_keepout", "via_keepout"]);
        match choose.below(4) {
            0 => writeln!(
                structure,
                "({keepout} (polygon {layer} 0 {}))",
                choose.points(4, ' ')
            ),
            1 => writeln!(
                structure,
                "(plane n{net} (rect {layer} {}))",
                choose.points(2, ' ')
            ),
            2 => writeln!(wiring, "(via V {} {owner})", choose.point(' ')),
            _ => writeln!(
                wiring,
                "(wire (path {layer} 0.2 {}) {owner})",
                choose.points(3, ' ')
            ),
        }?;
    }
    let [board, class] = [(); 2].map(|()| {
        let kind = choose.of(&[
            "smd_smd",
            "wire_via",
            "wire_smd",
            "via_area",
            "wire_boundary",
        ]);
        let typed = format!("(clearance {} (type {kind}))", choose.clearance());
        format!(
            "(rule (width {}) (clearance {}) {typed})",
            choose.width(),
            choose.clearance()
        )
    });
    let net = |(net, pins)| format!("(net n{net} (pins{pins}))\n");
    let nets: String = pins.iter().enumerate().map(net).collect();
    let resolution = choose.of(&["um 10", "mil 1000", "mm 100", "mm 1000000"]);
    let (outline, via) = (choose.of(&OUTLINES).replace(',', " "), choose.size());
    Ok(format!(
        "(pcb small (resolution {resolution}) (unit mm)\n\
         (structure\n{structure}(boundary (path pcb 0 {outline})) (via V)\n{board})\n\
         (placement\n{placement})\n(library\n{library}(padstack V (shape (circle signal {via}))))\n\
         (network\n{nets}(class other n0 {class}))\n(wiring\n{wiring}))\n"
    ))
}

fn options(choose: &mut Choices) -> Options {
    let mut options = Options::default();
    options.threads = 1;
    options.redo = choose.of(&[false, true]);
    options.angles = choose.of(&[None, Some(Angles::Rectilinear), Some(Angles::Diagonal)]);
    // Half of all runs keep the default algorithms.
    if choose.of(&[false, true]) {
        options.router = choose.of(Router::NAMES).parse().unwrap();
        options.steiner = choose.of(Steiner::NAMES).parse().unwrap();
        options.space = choose.of(&[Space::Auto, Space::Auto, Space::Graph]);
        options.ripup = choose.of(&[None, Some(Ripup::None), Some(Ripup::Blockers)]);
    }
    options
}

/// Ends a run after so many changes of nets, so that hopeless designs do not take all the time.
struct Budget(AtomicUsize);

const MAX_CHANGES: usize = 60;

impl Observer for Budget {
    fn progress(&self, _: &Progress) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.0.load(Ordering::Relaxed) > MAX_CHANGES
    }
}

/// Routes the design that `bytes` stand for. No new copper may break a rule, and the written file
/// must say what the router said. Gives the number of connections that were made.
pub fn routes_legally(bytes: &[u8]) -> usize {
    let mut choose = Choices(bytes.iter());
    let options = options(&mut choose);
    let text = choose.of(&[loom, dsn])(&mut choose).unwrap();
    let case = format!("{options:?}\n{text}");
    let document = Document::parse("small", &text).expect(&case);
    let Ok(routed) = route_observed(document.design(), &options, &Budget(0.into())) else {
        return 0;
    };
    let (verdict, file) = (&routed.verdict, document.write(&routed.design));
    assert_eq!(verdict.findings, [], "{case}");
    assert_eq!(verdict.failures.len(), verdict.unrouted, "{case}");
    let (again, inherited) = if document.format() == Format::Loom {
        // Once it is in one file with the new wiring, the old is judged too.
        let again = check(Document::parse("routed", &file).expect(&case).design());
        (again, check(document.design()).violations)
    } else {
        let routes = in_file(&file, |path| document.open_routes(path));
        (check(&routes.expect(&case)), 0)
    };
    assert!(
        again.violations <= inherited,
        "{:?}\n{case}",
        again.findings
    );
    assert_eq!(
        (again.unrouted, again.vias),
        (verdict.unrouted, verdict.vias),
        "{case}"
    );
    verdict.connections - verdict.unrouted
}
