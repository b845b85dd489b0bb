/// Implements `Display` for enums that have a `name`. With a word for what they are, it implements `FromStr` over
/// their `ALL` too.
#[doc(hidden)]
#[macro_export]
macro_rules! by_name {
    ($($kind:ty $(: $what:literal)?),*) => {$(
        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(Self::name(*self))
            }
        }

        $(impl std::str::FromStr for $kind {
            type Err = $crate::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::UnknownName::parse($what, text, Self::ALL, Self::name)
            }
        })?
    )*};
}
