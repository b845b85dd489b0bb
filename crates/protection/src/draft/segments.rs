//! Going over a lightpath's segments in the inner loop of a search.

use lightpath_model::{Lightpath, Segment};

/// Visits each segment with its position. Most lightpaths have one, and for those no loop is left after inlining.
#[inline(always)]
pub(super) fn each_segment(path: &Lightpath, mut visit: impl FnMut(usize, Segment<'_>)) {
    if path.is_regenerated() {
        each_of_several(path, &mut visit);
    } else {
        visit(0, Segment::new(path.route().fibres(), path.tuning()));
    }
}

#[inline(never)]
fn each_of_several(path: &Lightpath, visit: &mut dyn FnMut(usize, Segment<'_>)) {
    path.segments().enumerate().for_each(|(position, segment)| visit(position, segment));
}
