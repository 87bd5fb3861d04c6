//! Options whose value is one of a few names, and the error for options that cannot be used.

/// Declares a public enum whose variants are parsed and displayed as kebab-case names.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variants:tt)* }) => {
        $(#[$doc])*
        ///
        /// It is parsed from, and displayed as, its name on the command line.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[derive(strum::Display, strum::EnumString, serde::Serialize, strum::VariantNames)]
        #[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($variants)* }

        impl $name {
            /// The names that can be parsed.
            pub const NAMES: &[&str] = <Self as strum::VariantNames>::VARIANTS;
        }
    };
}

pub(crate) use choice;

/// Why the options cannot be used, either at all or with this input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionsError(pub(crate) String);

/// Lists `choices` as "a, b or c".
pub(crate) fn alternatives<T: ToString>(choices: &[T]) -> String {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
