//! Seeded damage to good files, and random small designs. `fuzz/` does the same for much longer.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::forms::SAMPLES;
use super::readers::survives;
use super::small_design::routes_legally;

/// Words at the edges of what readers accept.
const ODD_WORDS: [&str; 24] = [
    "",
    "0",
    "-0",
    "-1",
    "1e-300",
    "1e300",
    "nan",
    "inf",
    "99999",
    "-99999",
    "0.0000001",
    "18446744073709551616",
    "1,5",
    "0,0",
    "(",
    ")",
    "()",
    "\"",
    "\"\"",
    "#",
    "é",
    "\n",
    "{",
    "[z-a]",
];

fn mutated(text: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    let pieces = text.split_inclusive([' ', '\n', '(', ')', ',']);
    let mut pieces: Vec<Vec<u8>> = pieces.map(Vec::from).collect();
    for _ in 0..random.random_range(1..=3) {
        let [here, there] = [(); 2].map(|()| random.random_range(0..pieces.len()));
        let (other, piece) = (pieces[there].clone(), &mut pieces[here]);
        let word = ..piece.len().saturating_sub(1);
        match random.random_range(0..8) {
            0 => piece.clear(),
            1 => piece.extend(other),
            2 => *piece = other,
            3 => piece.push(random.random()),
            4 => pieces.swap(here, there),
            _ => drop(piece.splice(word, ODD_WORDS.choose(random).unwrap().bytes())),
        }
    }
    pieces.concat()
}

#[test]
fn a_damaged_file_gives_a_result_or_an_error_that_can_be_shown() {
    const TRIES: usize = 1500;
    let mut random = ChaCha8Rng::seed_from_u64(8);
    for sample in &SAMPLES {
        let is_read = |_: &usize| survives(sample.reader, &mutated(sample.text, &mut random));
        let read = (0..TRIES).filter(is_read).count();
        assert!((1..TRIES).contains(&read), "{read} of {}", sample.text);
    }
}

#[test]
fn small_designs_get_only_legal_copper() {
    const SEEDS: u64 = 300;
    let made = (0..SEEDS).map(|seed| {
        let bytes: [u8; 160] = ChaCha8Rng::seed_from_u64(seed).random();
        routes_legally(&bytes)
    });
    assert!(
        made.sum::<usize>() > SEEDS as usize,
        "too little was routed to tell"
    );
}
