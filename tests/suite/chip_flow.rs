//! How a chip is routed as a whole: its layers, its crowded places, its effort and its replay.

use std::sync::atomic::{AtomicUsize, Ordering};

use netloom::{
    Effort, Info, Observer, Options, Progress, RenderOptions, check, render_html, route,
    route_observed,
};

use crate::chips::{CELLS, COUNTER, die, pin, random_chip, read, routed};
use crate::common::options;

#[test]
fn wires_keep_off_local_interconnect_unless_it_is_named() {
    let with = |lef: &str, layer: &str, ohms: f64| {
        lef.replace(
            &format!("END {layer}\n"),
            &format!("RESISTANCE RPERSQ {ohms} ;\nEND {layer}\n"),
        )
    };
    let pins = pin("a", "n", "m1", 1000, 5000) + &pin("b", "n", "m1", 9000, 5000);
    let def = die(&format!(
        "PINS 2 ;\n{pins}END PINS\nNETS 1 ;\n- n ( PIN a ) ( PIN b ) ;\nEND NETS"
    ));
    let vias = |def: &str, lef: &str, options: &Options| {
        let verdict = routed(def, lef, options).0.verdict;
        assert!(verdict.is_clean());
        verdict.vias
    };
    let [metal, local] = [0.2, 12.0].map(|ohms| with(&with(CELLS, "m1", ohms), "m2", 0.1));
    assert_eq!(vias(&def, &metal, &Options::default()), 0);
    assert_eq!(vias(&def, &local, &Options::default()), 4);
    assert_eq!(
        vias(
            &def,
            &local,
            &options(|o| o.layers = vec!["m1".into(), "m2".into()])
        ),
        0
    );
    assert_eq!(
        vias(
            &def.replace("m1", "li1"),
            &CELLS.replace("m1", "li1"),
            &Options::default()
        ),
        4
    );
}

/// `count` nets from left to right, and a wall with two gaps. The near one has room for three on each layer.
fn walled(count: i32, far_gap: i32) -> String {
    let ends = |net: i32| {
        [("a", 1000), ("b", 39000)].map(|(end, x)| {
            pin(
                &format!("{end}{net}"),
                &format!("n{net}"),
                "m3",
                x,
                1000 + 800 * net,
            )
        })
    };
    let pins = String::from_iter((0..count).flat_map(ends));
    let nets = String::from_iter(
        (0..count).map(|net| format!("- n{net} ( PIN a{net} ) ( PIN b{net} ) ;\n")),
    );
    let wall = |layer| {
        format!(
            "- LAYER {layer} RECT ( 18000 0 ) ( 22000 4000 ) RECT ( 18000 5200 ) ( 22000 {} ) ;\n",
            40000 - far_gap
        )
    };
    let walls = String::from_iter(["m1", "m2", "m3", "m4"].map(wall));
    die(&format!(
        "PINS 0 ;\n{pins}END PINS\nBLOCKAGES 0 ;\n{walls}END BLOCKAGES\nNETS 0 ;\n{nets}END NETS"
    ))
    .replace("20000 20000", "40000 40000")
}

#[test]
fn nets_go_far_round_a_full_gap() {
    let verdict = routed(&walled(24, 8000), CELLS, &Options::default())
        .0
        .verdict;
    assert!(verdict.is_clean(), "{:?}", verdict.failures);
}

#[test]
fn the_region_that_keeps_a_chip_open_is_named() {
    let document = read(&walled(16, 0), CELLS);
    let verdict = route(document.design(), &options(|o| o.effort = Effort::Quick))
        .unwrap()
        .verdict;
    assert!(
        verdict.violations == 0 && (1..16).contains(&verdict.unrouted),
        "{verdict:?}"
    );
    let warning = verdict
        .warnings
        .iter()
        .find(|warning| warning.contains("is crowded"))
        .unwrap();
    let numbers = Vec::from_iter(
        warning
            .split([' ', ','])
            .filter_map(|word| word.parse::<f64>().ok()),
    );
    let [left, bottom, right, top, ..] = numbers[..] else {
        panic!("{warning}")
    };
    assert!(
        left < 22.0 && right > 18.0 && bottom < 5.2 && top > 4.0,
        "{warning}"
    );
}

#[test]
fn more_effort_gives_cheaper_wiring() {
    let cost = |effort| {
        let verdict = routed(&random_chip(1, 12), CELLS, &options(|o| o.effort = effort))
            .0
            .verdict;
        assert!(verdict.is_clean());
        // A via is worth five pitches.
        verdict.length_mm + 0.002 * verdict.vias as f64
    };
    assert!(cost(Effort::High) < cost(Effort::Quick));
}

/// Stops a run after so many reports of progress.
struct StopAfter(usize, AtomicUsize);

impl Observer for StopAfter {
    fn progress(&self, _: &Progress) {
        self.1.fetch_add(1, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.1.load(Ordering::Relaxed) >= self.0
    }
}

#[test]
fn a_run_that_is_stopped_anywhere_leaves_legal_metal() {
    let document = read(&random_chip(4, 9), CELLS);
    let mut open = Vec::new();
    for reports in [0, 3, 20, 34, 40] {
        let routed = route_observed(
            document.design(),
            &Options::default(),
            &StopAfter(reports, 0.into()),
        )
        .unwrap();
        let again = check(
            read(
                &String::from_utf8(document.write(&routed.design)).unwrap(),
                CELLS,
            )
            .design(),
        );
        assert_eq!(
            (again.violations, again.unrouted),
            (0, routed.verdict.unrouted)
        );
        open.push(again.unrouted);
    }
    assert!(open[0] > open[2] && open[2] > open[4], "{open:?}");
}

#[test]
fn recording_the_replay_does_not_change_the_result() {
    let [plain, recorded] = [false, true]
        .map(|records| routed(COUNTER, CELLS, &options(|o| o.records_history = records)));
    assert_eq!(plain.1, recorded.1);
    let [short, long] = [plain.0, recorded.0].map(|routed| {
        render_html(&routed.design, &routed.verdict, &RenderOptions::default())
            .unwrap()
            .len()
    });
    assert!(long > short + 1000);
}

#[test]
fn fillers_count_as_parts_and_block_wires() {
    let fillers = String::from_iter(
        (0..50).map(|site| format!("- f{site} FILL + PLACED ( {} 0 ) N ;\n", 400 * site)),
    );
    let def = die(&format!(
        "COMPONENTS 50 ;\n{fillers}END COMPONENTS\nNETS 1 ; - n + ROUTED m1 ( 1000 3600 ) ( 1300 * ) ; END NETS"
    ));
    let document = read(&def, CELLS);
    let info = Info::new(&document);
    assert_eq!((info.components, info.pads), (50, 100));
    let findings = check(document.design()).findings;
    assert!(
        findings
            .iter()
            .any(|finding| finding.items == ["wire of n", "pin f2/VDD"]),
        "{findings:?}"
    );
}
