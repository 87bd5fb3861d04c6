//! Reads a via's diameter and drill from its name. CAD tools put them there, since DSN has no
//! drills.

use crate::design::{to_nm, unit_in_nm};
use crate::geometry::{MM, Nm};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Sizes {
    pub diameter: Option<Nm>,
    pub drill: Option<Nm>,
}

impl Sizes {
    /// `unit` is the design's unit, in nanometres.
    pub fn in_name(name: &str, unit: f64) -> Self {
        let (diameter, drill, unit) = librepcb(name)
            .or_else(|| kicad(name))
            .or_else(|| pcb_rnd(name))
            .or_else(|| eagle(name, unit))
            .unwrap_or_default();
        let size = |digits: &str| {
            let size = to_nm(digits.parse::<f64>().ok()? * unit, digits).ok();
            size.filter(|&size| size > 0)
        };
        Self {
            diameter: size(diameter),
            drill: size(drill),
        }
    }
}

/// The digits of the diameter and of the drill, and their unit in nanometres.
type Digits<'a> = (&'a str, &'a str, f64);

/// `via-0.4-0.7-tht`, where `:auto` may follow each number.
fn librepcb(name: &str) -> Option<Digits<'_>> {
    let fields = name.strip_prefix("via-")?.split('-');
    let mut numbers = fields.map(|field| field.trim_end_matches(":auto"));
    let drill = numbers.next()?;
    Some((numbers.next()?, drill, MM as f64))
}

/// `Via[0-1]_600:300_um`.
fn kicad(name: &str) -> Option<Digits<'_>> {
    let (before, after) = name.split_once(':')?;
    let (drill, unit) = after.split_once('_')?;
    Some((before.rsplit('_').next()?, drill, unit_in_nm(unit).ok()?))
}

/// `via_685800_381000`, in nanometres.
fn pcb_rnd(name: &str) -> Option<Digits<'_>> {
    /// No via is under 10 µm, so shorter numbers are in some other unit.
    const MIN_DIGITS: usize = 5;
    let (diameter, drill) = name.strip_prefix("via_")?.split_once('_')?;
    (drill.len() >= MIN_DIGITS).then_some((diameter, drill, 1.0))
}

/// `Round1$13.779528`.
fn eagle(name: &str, unit: f64) -> Option<Digits<'_>> {
    Some(("", name.split_once('$')?.1, unit))
}

#[cfg(test)]
mod tests {
    use super::Sizes;

    #[test]
    fn sizes_are_read_from_names() {
        for (name, diameter, drill) in [
            ("Via[0-1]_600:300_um", Some(600_000), Some(300_000)),
            ("Via[0-1]_30:10_mil", Some(762_000), Some(254_000)),
            ("Round1$13.779528", None, Some(350_000)),
            ("via-0.4-0.7-tht", Some(700_000), Some(400_000)),
            ("via-0.3:auto-0.7:auto-tht", Some(700_000), Some(300_000)),
            ("via-1-2-tht-exposed:0.2", Some(2_000_000), Some(1_000_000)),
            ("via_685800_381000", Some(685_800), Some(381_000)),
            ("via_24_12", None, None),
            ("via-nan-1e99", None, None),
            ("via0", None, None),
        ] {
            let in_mil = Sizes::in_name(name, 25.4e3);
            assert_eq!(in_mil, Sizes { diameter, drill }, "{name}");
        }
    }
}
