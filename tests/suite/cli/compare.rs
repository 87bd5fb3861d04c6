//! The `compare` command, and `--order @FILE`.

use super::Folder;
use crate::common::*;

#[test]
fn only_some_orders_complete_the_crossing_design() {
    let folder = Folder::with("x.loom", CROSSING);
    let table = folder.run("compare x.loom --ripup none -o best.loom", 0).0;
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(1)
        .map(|row| row.split_whitespace().collect())
        .collect();
    let open = |order| rows.iter().find(|row| row[0] == order).unwrap()[3];
    assert_eq!(
        (rows.len(), open("input"), open("shortest")),
        (10, "1", "0")
    );
    let best = Vec::from_iter(rows.iter().filter(|row| row.last() == Some(&"best")));
    assert!(best.len() == 1 && best[0][3] == "0" && checked(&folder.read("best.loom")).is_clean());
    folder.run("compare x.loom --ripup none --orders input,longest", 1);
}

#[test]
fn each_row_is_what_route_gives() {
    let folder = Folder::with("x.loom", BLINKER).and("first", "OUT\n");
    let report = folder.json("compare x.loom --orders congested,random,@first --routers auto,lee --seeds 4-5 --ripup blockers -o best.loom", 0);
    let runs = report["runs"].as_array().unwrap();
    assert_eq!(runs.len(), 12);
    assert_eq!(runs.iter().filter(|run| run["best"] == true).count(), 1);
    let rank = |run: &serde_json::Value| {
        ["unrouted", "vias", "length_mm"].map(|key| run[key].as_f64().unwrap())
    };
    for run in runs {
        let [order, router] = ["order", "router"].map(|key| run[key].as_str().unwrap());
        let alone = folder.json(
            &format!(
                "route x.loom --order {order} --router {router} --seed {} --ripup blockers",
                run["seed"]
            ),
            0,
        );
        for key in [
            "connections",
            "unrouted",
            "violations",
            "length_mm",
            "vias",
            "bends",
        ] {
            assert!(run[key].is_number(), "{key}");
            assert_eq!(run[key], alone[key], "{run}");
        }
        if run["best"] == true {
            assert!(runs.iter().all(|other| rank(run) <= rank(other)));
            assert_eq!(folder.read("best.loom"), folder.read("x.routed.loom"));
        }
    }
}

#[test]
fn runs_after_the_time_limit_are_marked_and_never_the_best() {
    // The wire counts against the first run, which would lose a tie to an empty row.
    let design = "board 9 9\nnet a 1,1 8,1\nwire a top 0.2 1,1 3,1\n";
    let folder = Folder::with("x.loom", design);
    let command = "compare x.loom --seeds 0-999 --threads 2 --time-limit 0";
    let report = folder.json(command, 1);
    let runs = report["runs"].as_array().unwrap();
    assert_eq!(runs.len(), 1000);
    assert!(runs[0]["unrouted"] == 1 && runs[0]["length_mm"] == 2.0);
    for (seed, run) in runs.iter().enumerate() {
        assert!(run["seed"] == seed && run["stopped"] == true && run["unrouted"] == 1);
        assert!(
            run["ran"] == (seed == 0) && run["best"] == (seed == 0),
            "{run}"
        );
    }
    let (table, warnings) = folder.run(command, 1);
    assert_eq!(table.matches("not run").count(), 999);
    assert!(warnings.contains("1 stopped early and 999 did not run"));
}

#[test]
fn names_stay_text_in_csv() {
    let folder = Folder::with(
        "x.loom",
        "board 9 9\nobstacle rect 4,0 5,9\nnet =1+1 1,1 8,1\nnet a&\"b,Ω/µ 1,5 8,5",
    )
    .and("first", "=1+1");
    let text = folder.run("compare x.loom --orders @first --csv -", 1).0;
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    assert_eq!(
        Vec::from_iter(reader.headers().unwrap()).join(" "),
        "order router seed best connections unrouted violations length_mm vias bends expansions seconds stopped open_nets ran"
    );
    let row = reader.records().next().unwrap().unwrap();
    assert_eq!((&row[0], &row[13]), ("'@first", "'=1+1 a&\"b,Ω/µ"));
}

#[test]
fn a_file_lists_the_nets_to_route_first() {
    let route = |list: &str, exit| {
        Folder::with("x.loom", CROSSING)
            .and("first", list)
            .run("route x.loom --ripup none --order @first", exit)
            .1
    };
    for list in [
        "wanderer",
        "\u{feff}# first\r\n\r\n  WANDERER \r\n",
        "w*\nboxed\n",
        "\"wanderer\"",
    ] {
        route(list, 1);
    }
    route("boxed\nwanderer", 0);
    let error = route("boxed\nwandrer\n", 2);
    assert!(
        error.contains("no net matches `wandrer`") && error.contains("first:2"),
        "{error}"
    );
}

#[test]
fn bad_usage_is_refused_before_any_run() {
    let folder = Folder::with("x.loom", CROSSING).and("first", "boxed");
    for (args, cause) in [
        ("--routers astar,lee --ripup negotiate", "cannot negotiate"),
        ("--orders shortest,best", "the orders are"),
        ("--seeds 0-18446744073709551615", "the limit is"),
        ("--seeds 9-0", "a range such as"),
        ("--orders @first --csv first", "it is an input"),
    ] {
        assert!(
            folder
                .run(&format!("compare x.loom {args} --html x.html"), 2)
                .1
                .contains(cause),
            "{args}"
        );
    }
    assert_eq!(folder.files(), ["first", "x.loom"]);
}
