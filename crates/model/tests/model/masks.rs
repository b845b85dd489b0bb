use std::collections::BTreeSet;

use lightpath_model::generators::config;
use lightpath_model::{LinkId, LinkSet, Wavelength, WavelengthMask};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn near_boundaries() -> impl Strategy<Value = usize> {
    (select(&[0usize, 64, 128, 192, 4032, 4096][..]), 0..5usize)
        .prop_map(|(edge, step)| (edge + step).saturating_sub(2))
}

fn mask_and_set() -> impl Strategy<Value = (WavelengthMask, BTreeSet<usize>)> {
    (near_boundaries(), any::<bool>(), vec((near_boundaries(), any::<bool>()), 0..30)).prop_map(
        |(width, full, edits)| {
            let mut mask = if full { WavelengthMask::full(width) } else { WavelengthMask::empty(width) };
            let width = width.min(4096);
            let mut set: BTreeSet<usize> = (0..width).filter(|_| full).collect();
            for (index, add) in edits {
                if add {
                    mask.insert(Wavelength::new(index));
                    set.extend((index < width).then_some(index));
                } else {
                    mask.remove(Wavelength::new(index));
                    set.remove(&index);
                }
            }
            (mask, set)
        },
    )
}

fn agree(mask: &WavelengthMask, set: &BTreeSet<usize>) -> Result<(), TestCaseError> {
    prop_assert!(mask.iter().map(Wavelength::index).eq(set.iter().copied()));
    prop_assert_eq!((mask.len(), mask.is_empty()), (set.len(), set.is_empty()));
    prop_assert_eq!(mask.first().map(Wavelength::index), set.first().copied());
    prop_assert_eq!(mask.last().map(Wavelength::index), set.last().copied());
    for index in (0..200).chain(4030..4100) {
        prop_assert_eq!(mask.contains(Wavelength::new(index)), set.contains(&index));
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn masks_agree_with_plain_sets((a, first) in mask_and_set(), (b, second) in mask_and_set()) {
        agree(&a, &first)?;
        let changed = |change: fn(&mut WavelengthMask, &WavelengthMask)| {
            let mut mask = a.clone();
            change(&mut mask, &b);
            mask
        };
        agree(&changed(WavelengthMask::intersect_with), &(&first & &second))?;
        agree(&changed(WavelengthMask::subtract), &(&first - &second))?;
        let union = first.union(&second).copied().filter(|&index| index < a.width()).collect();
        agree(&changed(WavelengthMask::union_with), &union)?;
        agree(&changed(|mask, _| mask.fill()), &(0..a.width()).collect())?;
        agree(&changed(|mask, _| mask.clear()), &BTreeSet::new())?;
    }

    #[test]
    fn link_sets_agree_with_plain_sets(edits in vec((near_boundaries(), any::<bool>()), 0..40)) {
        let (mut links, mut set) = (LinkSet::new(), BTreeSet::new());
        for (index, add) in edits {
            let link = LinkId::new(index);
            if add {
                links.insert(link);
                set.insert(link);
            } else {
                links.remove(link);
                set.remove(&link);
            }
            prop_assert_eq!(links.contains(link), add);
        }
        prop_assert!(links.iter().eq(set.iter().copied()));
        prop_assert_eq!(links.is_empty(), set.is_empty());
        prop_assert_eq!(links, set.into_iter().collect());
    }
}
