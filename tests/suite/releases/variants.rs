//! Checks of the public enums: the order and the names of their variants.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use serde::Serialize;
// These are part of the API, so a new major version of strum is a break that no test sees.
use strum::{ParseError, VariantNames};

pub struct Variant<T> {
    pub value: T,
    /// What a cast with `as` gives. It stays the same only if new variants are added at the end.
    pub discriminant: usize,
    pub name: &'static str,
}

macro_rules! variants {
    ($enum:ident => $($variant:ident $name:literal),+ $(,)?) => {
        [$($crate::releases::variants::Variant {
            value: $enum::$variant,
            discriminant: $enum::$variant as usize,
            name: $name,
        }),+]
    };
}

#[track_caller]
pub fn assert_order_and_json_names<T: Serialize>(variants: &[Variant<T>]) {
    for (index, variant) in variants.iter().enumerate() {
        let name = variant.name;
        assert_eq!(variant.discriminant, index, "{name} has moved");
        assert_eq!(serde_json::to_value(&variant.value).unwrap(), name);
    }
}

#[track_caller]
pub fn assert_displayed_names<T: Display>(variants: &[Variant<T>]) {
    for variant in variants {
        assert_eq!(variant.value.to_string(), variant.name);
    }
}

/// Checks an enum that names the values of an option.
#[track_caller]
pub fn assert_choice<T>(names: &'static [&'static str], variants: &[Variant<T>])
where
    T: Copy + Debug + Default + Eq + Hash + Display + Serialize + VariantNames,
    T: FromStr<Err = ParseError> + for<'a> TryFrom<&'a str, Error = ParseError>,
{
    assert_order_and_json_names(variants);
    assert_displayed_names(variants);
    assert_eq!(names, T::VARIANTS);
    for &Variant { value, name, .. } in variants {
        assert!(names.contains(&name), "{name}");
        assert_eq!(name.parse(), Ok(value));
        assert_eq!(name.to_uppercase().parse(), Ok(value));
        assert_eq!(T::try_from(name), Ok(value));
    }
}
