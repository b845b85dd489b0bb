/// Applies every step to `state`, or none: at the first that fails it undoes those before it.
///
/// It is how a [`Ledger`](crate::Ledger) holds or releases the channels of a lightpath, and how the
/// lightpaths of a connection are held together.
///
/// ```
/// use std::collections::BTreeSet;
/// use lightpath_protection::all_or_nothing;
///
/// let mut taken = BTreeSet::from([3]);
/// let take = |taken: &mut BTreeSet<u32>, seat| if taken.insert(seat) { Ok(()) } else { Err(seat) };
/// let leave = |taken: &mut BTreeSet<u32>, seat| if taken.remove(&seat) { Ok(()) } else { Err(seat) };
/// assert_eq!(all_or_nothing(&mut taken, 1..5, take, leave), Err(3));
/// assert_eq!(taken.len(), 1);
/// ```
///
/// # Errors
/// That of the step that failed, or that of `undo` if `state` goes back on what it just did.
#[doc(hidden)]
#[inline(always)]
pub fn all_or_nothing<B: ?Sized, S, E>(
    state: &mut B,
    steps: impl Iterator<Item = S> + Clone,
    apply: impl Fn(&mut B, S) -> Result<(), E>,
    undo: impl Fn(&mut B, S) -> Result<(), E>,
) -> Result<(), E> {
    for (done, step) in steps.clone().enumerate() {
        if let Err(error) = apply(state, step) {
            roll_back(state, steps.take(done), undo)?;
            return Err(error);
        }
    }
    Ok(())
}

#[cold]
#[inline(never)]
fn roll_back<B: ?Sized, S, E>(
    state: &mut B,
    mut steps: impl Iterator<Item = S>,
    undo: impl Fn(&mut B, S) -> Result<(), E>,
) -> Result<(), E> {
    steps.try_for_each(|step| undo(state, step))
}
