//! The commands and flags, with their defaults and exit codes.

use serde_json::Value;

use crate::releases::program::{assert_commands_work, fixtures};

#[test]
fn every_command_flag_and_value_is_accepted() {
    assert_commands_work(include_str!("commands.txt"));
}

/// The routed file, and the count of expansions that tells two searches with one result apart.
fn routing(args: &str) -> (String, Value) {
    let folder = fixtures();
    // Without an order or a list, `compare` would try every order.
    let one_run = if args.contains("--order") {
        ""
    } else {
        " --seeds 0"
    };
    let report = folder.json_of_any_result(&format!("compare {args}{one_run} -o best.loom"));
    folder.json_of_any_result(&format!("route {args} -o x.loom"));
    assert_eq!(folder.read("x.loom"), folder.read("best.loom"), "{args}");
    (
        folder.read("x.loom"),
        report["runs"][0]["expansions"].clone(),
    )
}

/// Each row has the arguments, a flag, its default, and a value that gives another result.
#[track_caller]
fn assert_defaults<T: PartialEq>(result: fn(&str) -> T, rows: &[[&str; 4]]) {
    for [args, flag, default, other] in rows {
        let without_flag = result(args);
        let with = |value| result(&format!("{args} {flag} {value}"));
        assert!(
            with(default) == without_flag,
            "{args}: {flag} does not default to {default}"
        );
        assert!(
            with(other) != without_flag,
            "{args}: {flag} {other} has no effect"
        );
    }
}

/// The default of `--via-cost` is left out: it is tuned along with the router.
#[test]
fn routing_flags_keep_their_defaults() {
    assert_defaults(
        routing,
        &[
            ["choices.loom", "--router", "auto", "lee"],
            ["choices.loom", "--space", "auto", "graph"],
            ["choices.loom --router korn", "--overpull", "1.5", "1"],
            ["choices.loom", "--steiner", "auto", "mst"],
            ["choices.loom", "--order", "auto", "longest"],
            ["choices.loom", "--ripup", "negotiate", "blockers"],
            ["crowded.loom --router lee", "--ripup", "blockers", "none"],
            ["choices.loom", "--angles", "45", "90"],
            ["choices.loom --router lee", "--angles", "90", "45"],
            ["choices.loom", "--nets", "*", "tree"],
            ["choices.loom", "--layers", "top,bottom", "bottom"],
            ["choices.loom", "--min-width", "0.3", "0.4"],
            ["plain.loom", "--width", "0.25", "0.4"],
            ["choices.loom", "--clearance", "0.15", "0.1"],
            ["choices.loom", "--edge-clearance", "0.15", "1"],
            ["choices.loom --order random", "--seed", "0", "1"],
        ],
    );
}

#[test]
fn routing_flags_without_a_default_have_an_effect() {
    let without_flag = routing("choices.loom").0;
    for flag in [
        "--skip tree",
        "--redo",
        "--no-neck",
        "--no-neck=power",
        "--via-cost 0.1",
    ] {
        assert_ne!(
            routing(&format!("choices.loom {flag}")).0,
            without_flag,
            "{flag}"
        );
    }
}

#[test]
fn path_and_steiner_keep_their_defaults() {
    let report_without_times = |args: &str| {
        let mut report = fixtures().json(args, 0);
        report
            .as_object_mut()
            .unwrap()
            .retain(|key, _| !key.ends_with("seconds"));
        report
    };
    let path = "path walls.map --from 0,3 --to 5,3";
    assert_defaults(
        report_without_times,
        &[
            [path, "--router", "auto", "lee"],
            [path, "--space", "auto", "graph"],
            [path, "--geometry", "2", "4"],
            [&format!("{path} --router korn"), "--overpull", "1.5", "1"],
            ["steiner pins.txt", "--method", "auto", "mst"],
            ["steiner pins.txt", "--geometry", "2", "4"],
        ],
    );
}

#[test]
fn render_draws_all_layers_and_no_graph_by_default() {
    let picture = |args: &str| fixtures().run(args, 0).0;
    let render = "render routed.loom -o -";
    assert_defaults(picture, &[[render, "--layers", "top,bottom", "top"]]);
    assert!(!picture(render).contains("id=\"graph\""));
    assert!(picture(&format!("{render} --show-graph")).contains("id=\"graph\""));
}

#[test]
fn compare_tries_every_order_by_default() {
    let report = fixtures().json("compare plain.loom", 0);
    let runs = report["runs"].as_array().unwrap();
    let orders = "auto input shortest longest fewest-pins most-pins random fewest-enclosed \
                  fewest-crossings congested";
    for order in orders.split(' ') {
        assert!(runs.iter().any(|run| run["order"] == order), "{order}");
    }
}

#[test]
fn quiet_hides_warnings_and_verbose_adds_a_log() {
    let log = |flag: &str| fixtures().run(&format!("route board.dsn{flag}"), 0).1;
    assert_eq!(log(" --quiet"), "");
    assert!(log("").starts_with("warning:"));
    assert!(log(" --verbose").lines().count() > log("").lines().count());
}

#[test]
fn path_prints_a_line_for_each_query() {
    let answers = fixtures().run("path walls.map --ops walls.ops", 0).0;
    assert_eq!(answers, "none\n12\nnone\n");
}
