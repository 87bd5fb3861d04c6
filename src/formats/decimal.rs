//! Lengths as short decimal numbers.

/// `value / unit` with the fewest decimals that give `value` back when read.
pub(super) fn decimal(value: i64, unit: f64) -> String {
    /// Enough for a nanometre in any unit up to a metre.
    const MAX_DECIMALS: usize = 9;
    let number = value as f64 / unit;
    let exact = |decimals: &usize| {
        let scale = 10f64.powi(*decimals as i32);
        ((number * scale).round() / scale * unit).round() as i64 == value
    };
    format!(
        "{number:.*}",
        (0..MAX_DECIMALS).find(exact).unwrap_or(MAX_DECIMALS)
    )
}
