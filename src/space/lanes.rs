//! Estimates lead to a few boxes. As floats side by side, the processor measures all at once.

/// As many as one vector register holds.
pub(crate) const MAX_TARGETS: usize = 4;

/// One number for each box.
pub(super) type Lanes = [f32; MAX_TARGETS];

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
pub(super) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// How far `value` lies outside the range from `low` to `high`.
#[inline(always)]
pub(super) fn outside(value: f32, low: f32, high: f32) -> f32 {
    max(max(low - value, value - high), 0.0)
}

#[inline(always)]
pub(super) fn least([a, b, c, d]: Lanes) -> f32 {
    min(min(a, c), min(b, d))
}
