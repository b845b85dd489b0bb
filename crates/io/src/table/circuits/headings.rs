//! What a heading means in a table of circuits.

use crate::ColumnRole;
use crate::circuit_draft::Reading;
use crate::columns::{Heading, Sense};
use crate::terms::rank_of_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Id,
    /// It stands in for a missing id.
    Name,
    From,
    To,
    /// The ends of one hop, in a table that has the circuit's too.
    HopFrom,
    HopTo,
    /// In the reading that its heading asks for, if it does.
    Route(Option<Reading>),
    /// The nodes between the ends.
    Via,
    /// One of several columns with a node each.
    Stop,
    Role,
    /// The id of the circuit that is its backup.
    BackupId,
    Sequence,
    Spectrum,
    /// The upper end of a block whose lower one is the `Spectrum`.
    SpectrumEnd,
    /// In slots, or in the GHz of its heading or its cell.
    Width,
    /// The `m` of the flexible grid.
    M,
    Mode,
    Regenerators,
    Protection,
    Gbps,
    /// The units of a groomed connection.
    Rate,
    Count,
    Status,
    Length,
    /// What only our own files have.
    Position,
    BackupNumber,
    FirstSlots,
    Risks,
    OnlyFor,
    Unprotected,
    /// Its heading is a word for a path and no more, so its cells must tell.
    Path,
    Ignored,
    Unknown,
}

/// What a column holds, and the rank of the one path that it is about: 0 for the working path, and backups from 1.
pub(super) type Meaning = (Field, Option<usize>);

const ROUTE: &str = "route routes routing path paths pfad weg wegfuhrung verlauf fuhrung chemin itineraire trajet parcours ruta \
    trayecto camino rota caminho percorso 路由 路径 経路 ルート";
const NODES: &str = "nodes sites stations knoten standorte noeuds nodos roadms pops";
const ROLE: &str = "role rolle leg side rol ruolo";
const SEQUENCE: &str = "seq sequence order ordinal step position pos reihenfolge folge ordre orden secuencia";
const HOP: &str = "hop span link section segment";
/// Beside those that mean it in any table.
const CHANNEL: &str = "kanal canal canale kanaal wellenlange";
const EQUIPMENT: &str = "card shelf port chassis rack subrack board";
const WIDTH: &str = "width breite largeur ancho spacing bandwidth bw";
const MODE: &str = "mode modulation modus modo format";
const LOWER_END: &str = "first start from low lower lowest min begin";
const UPPER_END: &str = "last end stop to high upper highest max";

const MOST_BACKUP_COLUMNS: usize = 8;
const MOST_NUMBERED_PATHS: usize = 4;

pub(super) fn of_stated(role: ColumnRole) -> Option<Meaning> {
    use ColumnRole as Role;
    let field = match role {
        Role::BackupRoute => return Some((Field::Route(None), Some(1))),
        Role::BackupSpectrum => return Some((Field::Spectrum, Some(1))),
        Role::Id => Field::Id,
        Role::Name => Field::Name,
        Role::From => Field::From,
        Role::To => Field::To,
        Role::Route => Field::Route(Some(Reading::Nodes)),
        Role::Links => Field::Route(Some(Reading::Links)),
        Role::Spectrum => Field::Spectrum,
        Role::PathRole => Field::Role,
        Role::Sequence => Field::Sequence,
        Role::Slots => Field::Width,
        Role::Mode => Field::Mode,
        Role::Regenerators => Field::Regenerators,
        Role::Protection => Field::Protection,
        Role::Traffic => Field::Gbps,
        Role::Rate => Field::Rate,
        Role::Status => Field::Status,
        Role::Length => Field::Length,
        Role::Ignore => Field::Ignored,
        _ => return None,
    };
    Some((field, None))
}

/// For a heading of the CSV or the workbook that a plan is written as, without case and signs.
pub(super) fn of_ours(plain: &str) -> Option<Field> {
    Some(match plain {
        "connection" => Field::Position,
        "demand" => Field::Id,
        "from" => Field::From,
        "to" => Field::To,
        "role" => Field::Role,
        "backup" => Field::BackupNumber,
        "segment" => Field::Sequence,
        "wavelength" => Field::Spectrum,
        "firstslots" => Field::FirstSlots,
        "slots" => Field::Width,
        "mode" => Field::Mode,
        "gbps" | "gbits" => Field::Gbps,
        "rate" | "units" => Field::Rate,
        "protection" => Field::Protection,
        "lengthkm" => Field::Length,
        "links" => Field::Route(Some(Reading::Links)),
        "regenerators" => Field::Regenerators,
        "risks" => Field::Risks,
        "onlyfor" => Field::OnlyFor,
        "unprotected" => Field::Unprotected,
        "nodes" | "hops" | "cost" | "centrethz" | "itun" | "itum" | "segments" | "segmentkm" => {
            Field::Ignored
        }
        _ => return None,
    })
}

/// Whether a heading is of an end of a hop, and then its other words.
pub(super) fn without_hop(heading: &Heading) -> Option<String> {
    let others: Vec<_> = heading.words().filter(|word| !is_in(HOP, word)).collect();
    (others.len() < heading.words().count()).then(|| others.join(" "))
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}

pub(super) fn is_a_lower_end(heading: &Heading) -> bool {
    heading.words().any(|word| is_in(LOWER_END, word))
}

pub(super) fn of_words(heading: &Heading) -> Meaning {
    let words = Words::new(heading);
    let readings = [
        Words::as_role,
        Words::as_state,
        Words::as_spectrum,
        Words::as_amount,
        Words::as_kind,
        Words::as_number,
        Words::as_remark,
        Words::as_way,
        Words::as_name,
    ];
    let field = readings.iter().find_map(|reading| reading(&words)).unwrap_or(Field::Unknown);
    (field, words.rank_for(field))
}

/// A heading, with its readings. The first that fits counts, so `Route length` is a length.
struct Words<'h> {
    heading: &'h Heading,
    /// That of its first word such as "working" or "backup".
    rank: Option<usize>,
    names_two_ranks: bool,
    /// The 2 of `Path 2`.
    number: Option<usize>,
}

impl<'h> Words<'h> {
    fn new(heading: &'h Heading) -> Self {
        let mut ranks = heading.words().filter(|word| word.chars().count() > 1).filter_map(rank_of_word);
        let rank = ranks.next();
        let names_two_ranks = ranks.next().is_some_and(|other| Some(other) != rank);
        let number = heading.words().find_map(|word| word.parse().ok()).filter(|&number| number < 100);
        Self { heading, rank, names_two_ranks, number }
    }

    fn has(&self, list: &str) -> bool {
        self.heading.words().any(|word| is_in(list, word))
    }

    fn is_one_word(&self) -> bool {
        self.heading.words().count() == 1
    }

    fn is_numbered(&self) -> bool {
        self.heading.has_any(&[Sense::Number, Sense::Identifier])
    }

    fn as_role(&self) -> Option<Field> {
        (self.names_two_ranks || self.has(ROLE)).then_some(Field::Role)
    }

    fn as_state(&self) -> Option<Field> {
        let heading = self.heading;
        if heading.has(Sense::Status) {
            // That of an order says nothing of the light.
            return Some(if self.has("order ticket billing") { Field::Unknown } else { Field::Status });
        }
        let is_of_regenerators =
            heading.has(Sense::Regenerator) || self.has("oeo") || heading.mentions(&["3r"]);
        is_of_regenerators.then(|| if heading.counts() { Field::Unknown } else { Field::Regenerators })
    }

    fn as_spectrum(&self) -> Option<Field> {
        let heading = self.heading;
        let [has_n, has_m] = ["n", "m"].map(|letter| heading.has_word(letter));
        if self.has(EQUIPMENT) && heading.has(Sense::Slots) {
            return Some(Field::Unknown);
        }
        let is_spectral = heading.has_spectral_unit()
            || self.has(CHANNEL)
            || heading.has_any(&[
                Sense::Channel,
                Sense::Channels,
                Sense::Slots,
                Sense::Frequency,
                Sense::Itu,
            ]);
        let is_m = has_m && !has_n && heading.has_only(&[Sense::Itu, Sense::Slots, Sense::Frequency]);
        let is_width = is_spectral && self.has(WIDTH)
            || self.is_one_word() && self.has("width")
            || heading.has(Sense::Slots) && heading.counts();
        let is_about_more = heading.gbps().is_some()
            || heading.has_any(&[Sense::Capacity, Sense::Remark])
            || self.has("type name band plan");
        let is_place = is_spectral && !is_about_more
            || has_n && heading.words_are_among(&["n", "m", "working", "backup"]);
        first_that_holds([
            (is_m, Field::M),
            (is_width, Field::Width),
            (is_spectral && heading.counts(), Field::Count),
            (is_place && self.has(UPPER_END) && !self.has(LOWER_END), Field::SpectrumEnd),
            (is_place, Field::Spectrum),
        ])
    }

    fn as_amount(&self) -> Option<Field> {
        let heading = self.heading;
        let is_bit_rate = heading.gbps().is_some()
            || heading.has(Sense::Capacity)
            || heading.has(Sense::Traffic) && !heading.has_word("demand");
        first_that_holds([(heading.is_length(), Field::Length), (is_bit_rate, Field::Gbps)])
    }

    /// `Protection route` is no kind of protection, but a backup's route.
    fn as_kind(&self) -> Option<Field> {
        let names_a_kind = self.has("type scheme class mode level art kind protected") || self.rank.is_none();
        let is_protection = self.heading.has(Sense::Protection) && names_a_kind;
        first_that_holds([(is_protection, Field::Protection), (self.has(MODE), Field::Mode)])
    }

    fn as_number(&self) -> Option<Field> {
        let heading = self.heading;
        let is_only_a_number = heading.has_only(&[Sense::Number, Sense::Property]) && self.number.is_none();
        let numbers_hops = self.has("hop segment section")
            && (self.is_one_word() || is_only_a_number || self.has("index idx"));
        let counts_circuits = heading.has_only(&[Sense::Count, Sense::Number, Sense::Connections]);
        first_that_holds([
            (self.has(SEQUENCE) && !heading.has(Sense::Identifier) || numbers_hops, Field::Sequence),
            (heading.counts() && counts_circuits, Field::Count),
            (heading.counts(), Field::Unknown),
        ])
    }

    fn as_remark(&self) -> Option<Field> {
        let is_property = self.heading.has(Sense::Property) && !self.has("hop hops");
        (is_property || self.heading.has_any(&[Sense::Remark, Sense::Risk])).then_some(Field::Unknown)
    }

    fn as_way(&self) -> Option<Field> {
        let (heading, has_route) = (self.heading, self.has(ROUTE));
        let is_stop = (heading.has(Sense::Site) || self.has("hop")) && self.number.is_some() && !has_route;
        let is_of_nodes = self.has(NODES)
            || heading.has(Sense::Site) && (self.is_one_word() || self.is_numbered() || has_route);
        first_that_holds([
            (self.has("via through intermediate transit uber"), Field::Via),
            (is_stop, Field::Stop),
            (heading.has(Sense::Link), Field::Route(Some(Reading::Links))),
            (is_of_nodes, Field::Route(Some(Reading::Nodes))),
            (has_route && !self.is_numbered() || self.has("hops"), Field::Route(None)),
            (self.rank.is_some() && heading.words().count() <= 2 && !self.is_numbered(), Field::Path),
        ])
    }

    fn as_name(&self) -> Option<Field> {
        let heading = self.heading;
        let names_the_circuit = heading.has_any(&[Sense::Service, Sense::Identifier, Sense::Traffic])
            && heading.has_only(&[Sense::Service, Sense::Identifier, Sense::Number, Sense::Traffic]);
        let field =
            if self.has("name label bezeichnung nom nome naam 名称") { Field::Name } else { Field::Id };
        (names_the_circuit || self.has("ckt cid trail och leitung schaltung circuito")).then_some(field)
    }

    /// By a word, by a number as in `Path 2` and `Backup 2`, or by a letter as in `Path B`.
    fn rank_for(&self, field: Field) -> Option<usize> {
        match field {
            Field::Role | Field::Protection | Field::Id | Field::Name => None,
            Field::Route(_) | Field::Spectrum | Field::Path | Field::Mode => {
                let by_letter = ["a", "b"].iter().position(|letter| self.heading.has_word(letter));
                let by_place = self.number.map(|number| number.saturating_sub(1)).or(by_letter);
                match (self.rank, self.number) {
                    (Some(1), Some(number)) => Some(number.clamp(1, MOST_BACKUP_COLUMNS)),
                    _ => self.rank.or(by_place.filter(|&rank| rank < MOST_NUMBERED_PATHS)),
                }
            }
            _ => self.rank,
        }
    }
}

fn first_that_holds<const N: usize>(rules: [(bool, Field); N]) -> Option<Field> {
    rules.into_iter().find_map(|(holds, field)| holds.then_some(field))
}
