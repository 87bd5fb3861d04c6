//! The `path` and `steiner` commands.

use super::{Folder, keys};
use crate::maps::map_text;

const PINS: &str = "3\n0 5\n10 5\n5 0\n1\n4 3 6 9\n";

fn hall() -> Folder {
    Folder::with("x.map", &map_text("..... ..@.. ..@.."))
}

#[test]
fn path_answers_each_query_on_a_line() {
    let folder = hall()
        .and(
            "x.scen",
            "version 1\n0\tx.map\t5\t3\t0\t2\t4\t2\t8\n0\tx.map\t5\t3\t1\t1\t1\t1\t0\n",
        )
        .and(
            "x.ops",
            "block 2 0\nquery 0 2 4 2\nunblock 2 2\nroute 0 2 4 2\nquery 0 0 4 0\n",
        )
        .and("x.weights", "1 1 3 1 1\n1 1 1 1 1\n1 1 1 1 1\n");
    let answers = |args: &str| folder.run(&format!("path x.map {args}"), 0).0;
    assert_eq!(answers("--scen x.scen"), "8\n0\n");
    assert_eq!(answers("--ops x.ops --router ui-route"), "none\n4\nnone\n");
    assert_eq!(answers("--from 0,2 --to 4,2 --weights x.weights"), "10\n");
    assert!(answers("--from 0,2 --to 4,2 --geometry 4").starts_with("6.828"));
    let report = folder.json("path x.map --scen x.scen", 0);
    assert_eq!(
        keys(&report),
        "bends expansions format_version lengths prepare_seconds router search_seconds space"
    );
}

#[test]
fn the_picture_of_a_small_map_has_lees_distances() {
    let picture = hall()
        .run("path x.map --from 0,2 --to 4,2 --router lee --svg -", 0)
        .0;
    roxmltree::Document::parse(&picture).unwrap();
    insta::assert_snapshot!(picture);
}

#[test]
fn several_searches_give_a_table_and_a_picture_each() {
    let folder = hall();
    let args = "path x.map --from 0,2 --to 4,2 --routers lee,dijkstra,ui-route";
    let table = folder.run(&format!("{args} --html x.html"), 0).0;
    assert_eq!(
        (
            table.lines().count(),
            folder.read("x.html").matches("<svg").count()
        ),
        (4, 3),
        "{table}"
    );
    assert_eq!(folder.json(args, 0)["runs"][1]["space"], "graph");
}

#[test]
fn steiner_writes_its_tree() {
    let folder = Folder::with("x.txt", PINS);
    let report = folder.json("steiner x.txt -o x.tree --svg x.svg", 0);
    let length = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        (numbers[2] - numbers[0]).hypot(numbers[3] - numbers[1])
    };
    assert_eq!(folder.read("x.tree").lines().map(length).sum::<f64>(), 17.0);
    assert!(report["length"] == 17.0 && report["seconds"].is_number());
    roxmltree::Document::parse(&folder.read("x.svg")).unwrap();
}

#[test]
fn bad_input_names_its_place_and_cause() {
    let good = map_text("... .@.");
    let query = "path x --from 0,0 --to 1,0";
    let mut errors = String::new();
    for (content, args) in [
        ("", query),
        (&good.replace(".@.", ".@"), query),
        (&good.replace(".@.\n", ""), query),
        (&good.replace('@', "?"), query),
        (&good.replace("width 3", "width 99999999"), query),
        (&good, "path x --from 0,0 --to 3,0"),
        (
            &good,
            "path x --from 0,0 --to 1,0 --router akers --space graph",
        ),
        (
            &good,
            "path x --from 0,0 --to 1,0 --router lee --geometry 4",
        ),
        ("query 0 0 9 9", "path x.map --ops x"),
        ("jump 1 1", "path x.map --ops x"),
        ("version 1\n0 x.map 5 3 0 0 5 0 1", "path x.map --scen x"),
        ("1 1 0 1 1", "path x.map --from 0,0 --to 1,0 --weights x"),
        ("3\n0 0\n1 1\n", "steiner x"),
        (&PINS.replace("5 0", "5 4"), "steiner x"),
    ] {
        let folder = hall().and("x", content);
        errors += &folder.run(&format!("{args} --svg x.svg"), 2).1;
        assert_eq!(folder.files(), ["x", "x.map"]);
    }
    insta::assert_snapshot!(errors);
}
