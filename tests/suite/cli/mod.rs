//! Runs of the real program.

mod advice;
mod chips;
mod compare;
pub mod folder;
mod kicad;
mod searches;
mod settings;

use std::process::{Child, Command};

use crate::common::*;
use folder::{Folder, keys};

#[test]
fn route_check_and_render_a_loom_design() {
    let folder = Folder::with("x.loom", BLINKER);
    folder.run("check x.loom", 1);
    let (out, log) = folder.run("route x.loom --svg x.svg", 0);
    assert!(
        out.contains("15 of 15 connections routed") && log.is_empty(),
        "{out}{log}"
    );
    assert_eq!(folder.files(), ["x.loom", "x.routed.loom", "x.svg"]);
    assert_eq!(folder.read("x.loom"), BLINKER);
    folder.run("check x.routed.loom", 0);
    assert_eq!(
        folder.run("render x.routed.loom -o -", 0).0,
        folder.read("x.svg")
    );
}

#[test]
fn a_dsn_is_recognised_by_content_and_gives_a_session() {
    let folder = Folder::with("x.TXT", SENSOR);
    folder.run("route x.TXT", 0);
    assert!(folder.read("x.ses").starts_with("(session"));
    assert_eq!(folder.json("check x.TXT x.ses", 0)["unrouted"], 0);
}

#[test]
fn the_exit_status_says_whether_connections_are_open() {
    let folder = Folder::with("x.loom", CROSSING);
    for router in ["--router dijkstra --space graph", "--router lee"] {
        let open = |ripup, exit| {
            folder.json(
                &format!("route x.loom --order input --ripup {ripup} {router}"),
                exit,
            )["unrouted"]
                .clone()
        };
        assert_eq!(open("none", 1), 1);
        assert_eq!(checked(&folder.read("x.routed.loom")).unrouted, 1);
        assert_eq!(open("blockers", 0), 0);
    }
    folder.run("route x.loom", 0);
}

#[test]
fn reports_have_the_promised_keys() {
    let folder = Folder::with("x.loom", "board 9 9\nnet a 1,1 8,8\nwire a top 1 1,1 1,0");
    let report = folder.json("check x.loom", 1);
    assert_eq!(
        keys(&report),
        "antenna bends connections failures findings format_version length_groups length_mm nets old_violations pairs planes rules_not_obeyed seconds smallest unrouted version vias violations warnings"
    );
    assert_eq!(
        keys(&report["nets"][0]),
        "length_mm name narrowest_mm necked_mm unrouted vias"
    );
    assert_eq!(
        keys(&report["failures"][0]),
        "advice at blockers cause ends from gap net reason suggestion to"
    );
    assert_eq!(
        keys(&report["findings"][0]),
        "actual_mm at items kind layer needed_mm"
    );
    let with_options = keys(&report).replace("pairs", "options pairs");
    assert_eq!(keys(&folder.json("route x.loom", 0)), with_options);
    insta::assert_snapshot!(folder.run("info x.loom --json -", 0).0);
}

#[test]
fn bad_input_is_quoted_and_nothing_is_written() {
    let folder = Folder::with("x.loom", &BLINKER.replace("U1.7", "U1.9"));
    insta::assert_snapshot!(folder.run("route x.loom --svg x.svg --json x.json", 2).1);
    assert!(
        folder
            .run("route y.loom", 2)
            .1
            .contains("y.loom: cannot be read")
    );
    assert_eq!(folder.files(), ["x.loom"]);
}

#[test]
fn bad_usage_is_refused_and_nothing_is_written() {
    let folder = Folder::with("x.loom", BLINKER);
    for (args, cause) in [
        ("--svg nowhere/x.svg", "cannot write nowhere/x.svg"),
        ("--svg x.loom", "it is an input"),
        ("-o a --json ./a", "two outputs"),
        ("-o .", "directory"),
        ("--router lee --space graph", "it works on grid"),
        ("--layers inner", "unknown layer `inner`"),
        ("--width 1ell", "unknown unit"),
        ("--time-limit nan", "seconds"),
    ] {
        assert!(
            folder
                .run(&format!("route x.loom {args}"), 2)
                .1
                .contains(cause),
            "{args}"
        );
    }
    assert_eq!(
        (folder.files(), folder.read("x.loom")),
        (vec!["x.loom".into()], BLINKER.into())
    );
}

#[test]
fn the_input_is_replaced_only_when_named() {
    let folder = Folder::with("x.ses", SENSOR);
    folder.run("route x.ses", 2);
    folder.run("route x.ses -o x.ses", 0);
    assert!(folder.read("x.ses").starts_with("(session"));
}

#[test]
fn the_time_limit_writes_a_legal_result() {
    let folder = Folder::with("x.loom", CONTROLLER);
    let report = folder.json("route x.loom --time-limit 0", 1);
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .contains("time limit")
    );
    assert_eq!(checked(&folder.read("x.routed.loom")).violations, 0);
}

/// Calls `stop` after the first pass of a run with these flags, which must then blame `cause`.
#[track_caller]
fn saves_the_best_result_so_far(flags: &str, cause: &str, stop: impl FnOnce(&mut Child)) {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;
    // On one layer this board cannot be completed, so the run is still going when it is stopped.
    let folder = Folder::with("x.loom", CONTROLLER);
    let mut child = folder
        .command(&format!(
            "route x.loom {flags} --layers top --router dijkstra --space grid"
        ))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    log.find(|line| line.contains("pass 1:")).unwrap();
    stop(&mut child);
    let warning = format!("{cause} ended the run");
    assert_eq!(log.filter(|line| line.contains(&warning)).count(), 1);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let verdict = checked(&folder.read("x.routed.loom"));
    assert!(verdict.violations == 0 && verdict.unrouted < verdict.connections);
}

#[test]
#[cfg_attr(not(unix), ignore = "needs Unix signals")]
fn a_signal_saves_the_best_result_so_far() {
    for signal in ["INT", "TERM"] {
        saves_the_best_result_so_far("-v", "a signal", |child| {
            let kill = format!("kill -s {signal} {}", child.id());
            let status = Command::new("sh").args(["-c", &kill]).status();
            assert!(status.unwrap().success());
        });
    }
}

#[test]
fn closing_the_input_saves_the_best_result_so_far() {
    saves_the_best_result_so_far("-v --stop-on-eof", "a request to stop", |child| {
        drop(child.stdin.take());
    });
}
