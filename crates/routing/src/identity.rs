use lightpath_model::Network;

/// Whether one network is a clone of the other, in constant time. What was worked out for one then holds for
/// both. Networks without links all count as the same, since they have nothing to work out.
#[inline]
pub(crate) fn is_same(a: &Network, b: &Network) -> bool {
    std::ptr::eq(a.links(), b.links())
}
