//! What each column of a trace holds, under our own headings or those of other simulators.

use std::error::Error;

pub(crate) type Fault = Box<dyn Error + Send + Sync>;

/// The first is the one that we write. The others are without case, spaces and signs.
const HEADINGS: [&str; 13] = [
    "time arrival arrivaltime arrive arrivetime arrivedat tarrival start starttime timestamp requesttime setuptime t",
    "holding holdingtime hold holdtime duration lifetime servicetime ht",
    "from source src sourcenode srcnode sourceid srcid fromnode origin ingress s",
    "to destination dst dest target destinationnode dstnode destnode destinationid dstid targetnode tonode egress d",
    "rate",
    "mcfp",
    "routes",
    "gbps bitrate datarate bandwidth bw capacity",
    "slots numslots nslots numberslots numberofslots slotsneeded requiredslots slices fsus",
    "reach_km reachkm reach",
    "protection",
    "departure departuretime depart departtime end endtime releasetime teardowntime",
    "interarrival interarrivaltime iat gap",
];
/// These only label the requests. A data frame writes its index without a heading.
const LABELS: &str = "id index no name request requestid reqid serviceid unnamed0 note notes remarks comment";
const GBPS_IN: [(&str, f64); 9] = [
    ("gbps", 1.0),
    ("gbits", 1.0),
    ("gbs", 1.0),
    ("mbps", 1e-3),
    ("mbits", 1e-3),
    ("mbs", 1e-3),
    ("tbps", 1e3),
    ("tbits", 1e3),
    ("bps", 1e-9),
];
const SECONDS_IN: [(&str, f64); 9] = [
    ("ms", 1e-3),
    ("s", 1.0),
    ("sec", 1.0),
    ("seconds", 1.0),
    ("min", 60.0),
    ("minutes", 60.0),
    ("h", 3600.0),
    ("hours", 3600.0),
    ("days", 86_400.0),
];

/// In the order of [`HEADINGS`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Time,
    Holding,
    From,
    To,
    Rate,
    Mcfp,
    Routes,
    Gbps,
    Slots,
    Reach,
    Protection,
    Departure,
    /// The time since the arrival before.
    Gap,
}

impl Field {
    const ALL: [Self; 13] = {
        use Field::*;
        [Time, Holding, From, To, Rate, Mcfp, Routes, Gbps, Slots, Reach, Protection, Departure, Gap]
    };
    const TIMES: [Self; 4] = [Self::Time, Self::Holding, Self::Departure, Self::Gap];

    /// The first so many.
    pub(crate) fn names(count: usize) -> impl Iterator<Item = &'static str> {
        Self::ALL.into_iter().take(count).map(Self::name)
    }

    fn name(self) -> &'static str {
        HEADINGS[self as usize].split(' ').next().unwrap_or_default()
    }

    /// The field of a heading, and the Gbit/s or the seconds in its unit.
    fn of(heading: &str) -> Option<(Self, Option<f64>)> {
        let named = |stem: &str| {
            Self::ALL.into_iter().find(|&field| HEADINGS[field as usize].split(' ').any(|own| own == stem))
        };
        let in_bits = GBPS_IN.iter().find_map(|&(unit, gbps)| {
            let stem = heading.strip_suffix(unit)?;
            (["", "rate", "traffic", "demand"].contains(&stem) || named(stem)? == Self::Gbps)
                .then_some((Self::Gbps, Some(gbps)))
        });
        let in_seconds = SECONDS_IN.iter().find_map(|&(unit, seconds)| {
            Some((
                named(heading.strip_suffix(unit)?).filter(|field| Self::TIMES.contains(field))?,
                Some(seconds),
            ))
        });
        named(heading).map(|field| (field, None)).or(in_bits).or(in_seconds)
    }
}

pub(crate) struct Column {
    pub(crate) position: usize,
    pub(crate) heading: String,
    /// What turns its numbers into Gbit/s, or into the unit of the arrival times.
    pub(crate) factor: Option<f64>,
}

pub(crate) struct Header([Option<Column>; HEADINGS.len()]);

impl Header {
    pub(crate) fn new(row: &csv::StringRecord) -> Result<Self, Fault> {
        let plain =
            |heading: &str| heading.replace(|letter: char| !letter.is_alphanumeric(), "").to_lowercase();
        let has_clock = row.iter().any(|heading| plain(heading) == "currenttime");
        let mut header = Self(Default::default());
        for (position, heading) in row.iter().enumerate() {
            let found = match &*plain(heading) {
                name if name.is_empty() || LABELS.split(' ').any(|label| label == name) => continue,
                // Beside a clock, the arrival time is the gap between two arrivals.
                "arrivaltime" if has_clock => continue,
                "currenttime" => Some((Field::Time, None)),
                name => Field::of(name),
            };
            let known = || Field::names(HEADINGS.len()).collect::<Vec<_>>().join(", ");
            let (field, factor) =
                found.ok_or_else(|| format!("unknown column \"{heading}\"; expected one of: {}", known()))?;
            let column = Column { position, heading: heading.to_owned(), factor };
            if header.0[field as usize].replace(column).is_some() {
                return Err(format!(
                    "the column `{}` is there twice, the second time as \"{heading}\"",
                    field.name()
                )
                .into());
            }
        }
        let needed =
            [[Field::Time, Field::Gap], [Field::Holding, Field::Departure], [Field::From; 2], [Field::To; 2]];
        if let Some([field, _]) =
            needed.iter().find(|either| either.iter().all(|&field| header.column(field).is_none()))
        {
            return Err(format!("the column `{}` is missing", field.name()).into());
        }
        header.align_units_of_time();
        Ok(header)
    }

    pub(crate) fn column(&self, field: Field) -> Option<&Column> {
        self.0[field as usize].as_ref()
    }

    /// Times without a unit are in that of the first column that has one.
    fn align_units_of_time(&mut self) {
        let first = Field::TIMES.into_iter().find_map(|field| self.column(field)?.factor).unwrap_or(1.0);
        for field in Field::TIMES {
            if let Some(column) = &mut self.0[field as usize] {
                column.factor = column.factor.map(|seconds| seconds / first);
            }
        }
    }
}
