#![no_main]

use netloom_fuzz::readers;

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    readers::survives(readers::guides, content);
});
