#![no_main]

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    netloom_fuzz::small_design::routes_legally(choices);
});
