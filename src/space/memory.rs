//! Refuses a space that the system has no memory for. To fail in the middle would abort the process.

/// Fails with a message that names `what`, unless `bytes` can be had now. They are not touched.
pub(crate) fn ensure_memory(bytes: usize, what: &str) -> Result<(), String> {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes);
    // Or the optimiser would leave the request out.
    std::hint::black_box(&trial);
    reserved.map_err(|_| {
        let mebibytes = bytes.div_ceil(1 << 20);
        format!("{what} would take {mebibytes} MiB of memory, which the system does not give")
    })
}
