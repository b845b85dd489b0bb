//! The networks on which papers compare dynamic routing and spectrum assignment. The figures are those that
//! Doherty and others collect in XLRON (MIT licence).

use std::collections::BTreeSet;

use lightpath_model::{Instance, Link, Mode, ModelError, Network, NodeId};

struct Sample {
    name: &'static str,
    /// The numbers of each link's ends, and its kilometres.
    links: &'static [[u16; 3]],
    slots: usize,
    guard_slots: usize,
    is_bidirectional: bool,
    has_modes: bool,
}

const ONE_WAY: Sample =
    Sample { name: "", links: &[], slots: 100, guard_slots: 1, is_bidirectional: false, has_modes: true };
const TWO_WAY: Sample = Sample { slots: 80, guard_slots: 0, is_bidirectional: true, ..ONE_WAY };

const SAMPLES: [Sample; 5] = [
    Sample { name: "deeprmsa-nsfnet", links: NSFNET, ..ONE_WAY },
    Sample { name: "deeprmsa-cost239", links: COST239, ..ONE_WAY },
    Sample { name: "gcn-usnet", links: SHORT_USNET, ..ONE_WAY },
    Sample { name: "mask-jpn48", links: JPN48, ..TWO_WAY },
    Sample { name: "ptrnet-usnet", links: LONG_USNET, has_modes: false, ..TWO_WAY },
];

pub(super) fn by_name(name: &str) -> Option<Instance> {
    let sample = SAMPLES.iter().find(|sample| sample.name == name)?;
    Some(sample.build().expect("the tables below form valid instances"))
}

impl Sample {
    fn build(&self) -> Result<Instance, ModelError> {
        let mut builder = Network::builder();
        let numbers: BTreeSet<u16> = self.links.iter().flat_map(|&[a, b, _]| [a, b]).collect();
        for number in &numbers {
            builder.add_node(number.to_string());
        }
        let node = |number| NodeId::new(numbers.range(..number).count());
        for (position, &[a, b, km]) in self.links.iter().enumerate() {
            builder.add_link(Link::new(format!("L{position}"), node(a), node(b)).with_length_km(km.into()));
        }
        if self.has_modes {
            builder.add_mode(Mode::new("BPSK", 12.5));
            for (name, gbps, reach_km) in
                [("QPSK", 25.0, 2500.0), ("8QAM", 37.5, 1250.0), ("16QAM", 50.0, 625.0)]
            {
                builder.add_mode(Mode::new(name, gbps).with_reach_km(reach_km));
            }
        }
        builder.wavelengths(self.slots).guard_slots(self.guard_slots).bidirectional(self.is_bidirectional);
        Ok(Instance::new(builder.build()?, [])?.with_name(self.name))
    }
}

#[rustfmt::skip]
const NSFNET: &[[u16; 3]] = &[
    [1, 2, 1050], [1, 3, 1500], [1, 8, 2400], [2, 3, 600], [2, 4, 750], [3, 6, 1800], [4, 5, 600],
    [4, 11, 1950], [5, 6, 1200], [5, 7, 600], [6, 10, 1050], [6, 14, 1800], [7, 8, 750], [7, 10, 1350],
    [8, 9, 750], [9, 10, 750], [9, 12, 300], [9, 13, 300], [11, 12, 600], [11, 13, 750], [12, 14, 300],
    [13, 14, 150],
];

#[rustfmt::skip]
const COST239: &[[u16; 3]] = &[
    [1, 2, 900], [1, 3, 780], [1, 4, 1100], [1, 8, 2620], [2, 3, 600], [2, 5, 800], [2, 6, 1200],
    [2, 7, 1640], [2, 9, 2180], [3, 4, 420], [3, 5, 440], [3, 7, 1860], [4, 5, 780], [4, 8, 1520],
    [4, 9, 1320], [5, 6, 700], [5, 10, 1460], [6, 7, 640], [6, 10, 1130], [6, 11, 1460], [7, 11, 1640],
    [8, 9, 780], [8, 10, 1480], [9, 10, 680], [9, 11, 1320], [10, 11, 640],
];

#[rustfmt::skip]
const SHORT_USNET: &[[u16; 3]] = &[
    [1, 2, 252], [1, 6, 364], [2, 3, 216], [2, 6, 360], [3, 4, 276], [3, 5, 432], [3, 7, 304],
    [4, 5, 220], [4, 7, 280], [5, 8, 368], [6, 7, 292], [6, 9, 360], [6, 11, 572], [7, 8, 464],
    [7, 9, 328], [8, 10, 272], [9, 10, 440], [9, 11, 364], [9, 12, 320], [10, 13, 320], [10, 14, 268],
    [11, 12, 288], [11, 15, 344], [11, 19, 648], [12, 13, 236], [12, 16, 280], [13, 14, 244], [13, 17, 332],
    [14, 18, 388], [15, 16, 228], [15, 20, 272], [16, 17, 224], [16, 21, 288], [16, 22, 272], [17, 18, 280],
    [17, 22, 168], [17, 23, 364], [18, 24, 280], [19, 20, 188], [20, 21, 216], [21, 22, 164], [22, 23, 260],
    [23, 24, 180],
];

#[rustfmt::skip]
const JPN48: &[[u16; 3]] = &[
    [0, 1, 476], [0, 2, 409], [1, 2, 178], [1, 4, 181], [2, 3, 183], [2, 4, 127], [3, 5, 61],
    [3, 6, 79], [3, 7, 245], [4, 5, 211], [4, 15, 273], [5, 15, 187], [6, 8, 163], [6, 15, 180],
    [7, 8, 95], [7, 10, 117], [7, 11, 127], [8, 9, 106], [8, 10, 79], [9, 10, 74], [9, 13, 96],
    [9, 15, 228], [9, 20, 117], [10, 11, 66], [10, 12, 30], [11, 12, 39], [12, 13, 47], [12, 14, 28],
    [13, 14, 36], [13, 19, 86], [14, 22, 151], [15, 16, 254], [15, 20, 211], [16, 17, 59], [16, 20, 192],
    [17, 18, 76], [18, 26, 148], [19, 20, 164], [19, 22, 122], [19, 23, 262], [20, 23, 250], [21, 23, 30],
    [21, 25, 107], [22, 23, 185], [23, 24, 66], [24, 25, 84], [24, 29, 89], [24, 30, 365], [25, 26, 10],
    [26, 27, 39], [26, 28, 77], [26, 29, 41], [26, 31, 253], [27, 28, 36], [27, 29, 52], [27, 30, 76],
    [28, 33, 143], [30, 36, 65], [31, 32, 121], [31, 33, 141], [32, 35, 256], [33, 34, 161], [33, 37, 71],
    [34, 35, 132], [34, 38, 66], [35, 40, 147], [36, 37, 74], [36, 39, 156], [37, 38, 194], [37, 39, 159],
    [38, 39, 251], [38, 44, 166], [40, 41, 53], [40, 43, 118], [40, 44, 198], [41, 42, 100], [42, 47, 758],
    [43, 44, 148], [43, 46, 170], [44, 45, 207], [45, 46, 125], [46, 47, 673],
];

#[rustfmt::skip]
const LONG_USNET: &[[u16; 3]] = &[
    [1, 2, 800], [1, 6, 1000], [2, 3, 1100], [2, 6, 950], [3, 4, 250], [3, 5, 1000], [3, 7, 1000],
    [4, 5, 800], [4, 7, 850], [5, 8, 1200], [6, 7, 1000], [6, 9, 1200], [6, 11, 1900], [7, 8, 1150],
    [7, 9, 1000], [8, 10, 900], [9, 10, 1000], [9, 11, 1400], [9, 12, 1000], [10, 13, 950], [10, 14, 850],
    [11, 12, 900], [11, 15, 1300], [11, 19, 2800], [12, 13, 1000], [12, 16, 1100], [13, 14, 650], [13, 17, 1100],
    [14, 18, 1200], [15, 16, 800], [15, 20, 1300], [16, 17, 1000], [16, 21, 1000], [16, 22, 800], [17, 18, 800],
    [17, 22, 850], [17, 23, 1000], [18, 24, 900], [19, 20, 700], [20, 21, 700], [21, 22, 300], [22, 23, 600],
    [23, 24, 900],
];
