//! Checks that there is memory for a space before it is built. A failed allocation during the build
//! would abort the process.

/// Fails with a message that names `what`, unless `bytes` can be allocated. The memory is only
/// reserved, never touched.
pub(crate) fn ensure_memory(bytes: usize, what: &str) -> Result<(), String> {
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes);
    // Keeps the optimiser from removing the allocation.
    std::hint::black_box(&trial);
    reserved.map_err(|_| {
        let mebibytes = bytes.div_ceil(1 << 20);
        format!("{what} would take {mebibytes} MiB of memory, which the system does not give")
    })
}
