//! How a record is declared.

/// Declares a record by a row for each field, in the order of the file:
///
/// ```text
/// key(Presence, Kind, since VERSION) = what is written => the item with `value` read into it;
/// ```
///
/// `since` is 1 if it is left out. What is written is anything that becomes `Data`, and `None` leaves the
/// field out. A row without `=>` is read by the caller of `read`, as those that a constructor takes are.
macro_rules! record {
    (
        $(#[$doc:meta])*
        $visibility:vis struct $name:ident $(leading [$($leading:ident),*])?;
        fn write($($written:ident: $written_type:ty),*);
        fn read$(<$lifetime:lifetime>)?($item:ident: $item_type:ty, $value:ident $(, $context:ident: $context_type:ty)*);
        $($key:ident($presence:ident, $kind:expr $(, since $since:literal)?) = $get:expr $(=> $set:expr)?;)*
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        $visibility struct $name;

        impl $name {
            $visibility const LAYOUT: &$crate::records::layout::Layout = {
                use $crate::records::layout::{Field, Kind::*, Layout, Presence};
                &Layout {
                    name: stringify!($name),
                    fields: &[$(Field {
                        key: stringify!($key),
                        presence: Presence::$presence,
                        kind: $kind,
                        since: [$($since,)? 1][0],
                    }),*],
                    keys: &[$(stringify!($key)),*],
                    leading: &[$($(stringify!($leading)),*)?],
                }
            };

            pub(super) fn write<'a>($($written: $written_type),*) -> $crate::records::Fields<'a> {
                let mut fields = $crate::records::Fields::default();
                $(fields.put(stringify!($key), $get.into());)*
                fields
            }

            fn read<$($lifetime,)? S: $crate::records::Source>(
                object: &$crate::records::Object<'_, S>,
                mut $item: $item_type,
                $($context: $context_type),*
            ) -> Result<$item_type, S::Error> {
                use $crate::records::layout::Presence;
                $($(if let Some($value) = object.field(stringify!($key), Presence::$presence)? {
                    $item = $set;
                })?)*
                Ok($item)
            }
        }
    };
}
pub(super) use record;
