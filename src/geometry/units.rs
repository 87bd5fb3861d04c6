//! The unit of length, and rounding to a grid.

/// A length or coordinate in nanometres.
pub(crate) type Nm = i64;

/// One millimetre.
pub(crate) const MM: Nm = 1_000_000;
/// One micrometre.
pub(crate) const MICRON: Nm = 1_000;

/// Converts nanometres to millimetres, rounded to a whole nanometre.
pub(crate) fn to_mm(nanometres: f64) -> f64 {
    nanometres.round() / MM as f64
}

/// The multiple of `step` that is nearest to `value`.
pub(crate) fn round_to(value: Nm, step: Nm) -> Nm {
    (value + step / 2).div_euclid(step) * step
}

/// The smallest multiple of `step` that is at least `value`.
pub(crate) fn round_up_to(value: Nm, step: Nm) -> Nm {
    (value + step - 1).div_euclid(step) * step
}
