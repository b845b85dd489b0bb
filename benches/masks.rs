//! Five intersections and a first set bit: `WavelengthMask` on raw words, beside `BitVec`'s operators.

use std::hint::black_box;

use bitvec::vec::BitVec;
use criterion::{Criterion, criterion_group, criterion_main};
use lightpath_model::{Random, Wavelength, WavelengthMask};

fn masks(criterion: &mut Criterion) {
    let mut random = Random::new(0);
    for width in [96, 4096] {
        let mut draw = || {
            let mut mask = WavelengthMask::empty(width);
            mask.extend((0..width).map(Wavelength::new).filter(|_| random.chance(0.6)));
            mask
        };
        let masks: [WavelengthMask; 5] = std::array::from_fn(|_| draw());
        let vectors = masks.each_ref().map(|mask| BitVec::<u64>::from_slice(mask.words()));
        let mut group = criterion.benchmark_group(format!("masks/{width}"));
        let mut common = WavelengthMask::empty(width);
        group.bench_function("mask", |bencher| {
            bencher.iter(|| {
                common.fill();
                black_box(&masks).iter().for_each(|mask| common.intersect_with(mask));
                common.first()
            });
        });
        let mut common = vectors[0].clone();
        group.bench_function("bitvec", |bencher| {
            bencher.iter(|| {
                common.fill(true);
                black_box(&vectors).iter().for_each(|vector| common &= vector);
                common.first_one()
            });
        });
    }
}

criterion_group!(benches, masks);
criterion_main!(benches);
