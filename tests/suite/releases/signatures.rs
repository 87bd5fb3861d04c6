//! Checks of the public API that fail at compile time.

/// Each type has all these traits.
macro_rules! assert_traits {
    ([$($type:ty),+ $(,)?]: $($bounds:tt)+) => {
        const _: () = {
            const fn has_traits<T: $($bounds)+>() {}
            $(has_traits::<$type>();)+
        };
    };
}

/// The struct has these public fields with exactly these types, and a caller can move them out.
macro_rules! assert_fields {
    ($struct:ident => $($field:ident: $type:ty),+ $(,)?) => {
        $(const _: fn($struct) -> $type = |$struct { $field, .. }| $field;)+
    };
}
