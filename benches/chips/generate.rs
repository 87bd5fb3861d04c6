//! Makes up a placed design of any size, in the cells of `designs/cells.lef`.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SITE: usize = 400;
const ROW: usize = 3600;
/// Each macro's name, its width in sites, and its output followed by its inputs.
const KINDS: [(&str, usize, &[&str]); 5] = [
    ("INV", 3, &["Y", "A"]),
    ("NAND2", 4, &["Y", "A", "B"]),
    ("NOR2", 4, &["Y", "A", "B"]),
    ("XOR2", 7, &["Y", "A", "B"]),
    ("DFF", 13, &["Q", "D", "CK"]),
];
/// Up to this many fillers follow each cell, so that about four fifths of the rows are logic.
const MAX_FILLERS: usize = 3;
/// An input's driver is within this many rows and cells of it, and one in so many is ten times as far.
const REACH: i64 = 2;
const ONE_IN: u32 = 50;

/// The DEF of a square die with `cells` cells of logic, and fillers between them.
pub fn placed_design(cells: usize) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let sites = (cells * 8 * ROW / SITE).isqrt().max(20);
    let (mut components, mut rows, mut nets) = (String::new(), vec![Vec::new()], Vec::new());
    let mut site = 0;
    while nets.len() < cells {
        let (kind, width, pins) = KINDS[random.random_range(0..KINDS.len())];
        if site + width + MAX_FILLERS > sites {
            rows.push(Vec::new());
            site = 0;
        }
        let (number, row) = (nets.len(), rows.len() - 1);
        let mut place = |name: String, kind: &str, width: usize| {
            let turn = ["N", "FS"][row % 2];
            let _ = writeln!(
                components,
                "- {name} {kind} + PLACED ( {} {} ) {turn} ;",
                SITE * site,
                ROW * row
            );
            site += width;
        };
        place(format!("c{number}"), kind, width);
        (0..random.random_range(0..=MAX_FILLERS))
            .for_each(|filler| place(format!("f{number}_{filler}"), "FILL", 1));
        rows[row].push((number, &pins[1..]));
        nets.push(format!("- n{number} ( c{number} {} )", pins[0]));
    }
    for (row, cells) in rows.iter().enumerate() {
        for (column, &(number, inputs)) in cells.iter().enumerate() {
            for input in inputs {
                let reach = if random.random_ratio(1, ONE_IN) {
                    10 * REACH
                } else {
                    REACH
                };
                let mut near = |index: usize, count: usize| {
                    (index as i64 + random.random_range(-reach..=reach)).clamp(0, count as i64 - 1)
                        as usize
                };
                let drivers = &rows[near(row, rows.len())];
                let (driver, _) =
                    drivers[near(column * drivers.len() / cells.len(), drivers.len())];
                let _ = write!(nets[driver], " ( c{number} {input} )");
            }
        }
    }
    format!(
        "VERSION 5.8 ;\nDESIGN generated ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( {} {} ) ;\n\
         COMPONENTS {} ;\n{components}END COMPONENTS\nSPECIALNETS 2 ;\n- VDD ( * VDD ) ;\n- VSS ( * VSS ) ;\nEND SPECIALNETS\n\
         NETS {cells} ;\n{} ;\nEND NETS\nEND DESIGN\n",
        SITE * sites,
        ROW * rows.len(),
        components.lines().count(),
        nets.join(" ;\n")
    )
}
