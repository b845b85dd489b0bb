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
const MODE: &str = "mode modulation modus modo format";
const LOWER_END: &str = "first start from low lower lowest min begin";
const UPPER_END: &str = "last end stop to high upper highest max";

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
        "nodes" => Field::Via,
        "hops" | "cost" | "centrethz" | "itun" | "itum" | "segments" | "segmentkm" => Field::Ignored,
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
    let has = |list: &str| heading.words().any(|word| is_in(list, word));
    let mut ranks = heading.words().filter(|word| word.chars().count() > 1).filter_map(rank_of_word);
    let (rank, other_rank) = (ranks.next(), ranks.next());
    let number = heading.words().find_map(|word| word.parse::<usize>().ok()).filter(|&number| number < 100);
    let letter =
        heading.words().position(|word| word == "a").map(|_| 0).or(heading.has_word("b").then_some(1));
    let is_numbered = heading.has_any(&[Sense::Number, Sense::Identifier]);
    let is_one_word = heading.words().count() == 1;
    let is_spectral =
        heading.has_any(&[Sense::Channel, Sense::Channels, Sense::Slots, Sense::Frequency, Sense::Itu])
            || heading.has_spectral_unit();
    let is_width = has("width breite largeur ancho spacing bandwidth bw")
        && (is_spectral || is_one_word && has("width"));
    let field = if rank.is_some() && other_rank.is_some() && rank != other_rank || has(ROLE) {
        return (Field::Role, None);
    } else if heading.has(Sense::Status) {
        Field::Status
    } else if heading.has(Sense::Regenerator) || has("3r oeo") || heading.mentions(&["3r"]) {
        if heading.counts() { Field::Unknown } else { Field::Regenerators }
    } else if heading.has_word("m")
        && !heading.has_word("n")
        && heading.has_only(&[Sense::Itu, Sense::Slots, Sense::Frequency])
    {
        Field::M
    } else if is_width || heading.has(Sense::Slots) && heading.counts() {
        Field::Width
    } else if is_spectral && heading.counts() {
        Field::Count
    } else if is_spectral
        && heading.gbps().is_none()
        && !heading.has_any(&[Sense::Capacity, Sense::Remark])
        && !has("type name band plan")
        || heading.has_word("n") && heading.words_are_among(&["n", "m", "working", "backup"])
    {
        if has(UPPER_END) && !has(LOWER_END) { Field::SpectrumEnd } else { Field::Spectrum }
    } else if heading.is_length() {
        Field::Length
    } else if heading.gbps().is_some()
        || heading.has(Sense::Capacity)
        || heading.has(Sense::Traffic) && !heading.has_word("demand")
    {
        Field::Gbps
    } else if heading.has(Sense::Protection)
        && (has("type scheme class mode level art kind") || heading.has_word("protected") || rank.is_none())
    {
        return (Field::Protection, None);
    } else if has(MODE) {
        Field::Mode
    } else if has(SEQUENCE) && !heading.has(Sense::Identifier)
        || heading.words().any(|word| is_in("hop segment section", word))
            && (is_one_word
                || heading.has_only(&[Sense::Number, Sense::Property]) && number.is_none()
                || has("index idx"))
    {
        Field::Sequence
    } else if heading.counts() {
        if heading.has_only(&[Sense::Count, Sense::Number, Sense::Connections]) {
            Field::Count
        } else {
            Field::Unknown
        }
    } else if heading.has_any(&[Sense::Remark, Sense::Risk])
        || heading.has(Sense::Property) && !has("hop hops")
    {
        Field::Unknown
    } else if has("via through intermediate transit uber") {
        Field::Via
    } else if (heading.has(Sense::Site) || has("hop")) && number.is_some() && !has(ROUTE) {
        return (Field::Stop, rank);
    } else if heading.has(Sense::Link) {
        Field::Route(Some(Reading::Links))
    } else if has(NODES) || heading.has(Sense::Site) && (is_one_word || is_numbered || has(ROUTE)) {
        Field::Route(Some(Reading::Nodes))
    } else if has(ROUTE) && !is_numbered || has("hops") {
        Field::Route(None)
    } else if rank.is_some() && heading.words().count() <= 2 && !is_numbered {
        Field::Path
    } else if heading.has_only(&[Sense::Service, Sense::Identifier, Sense::Number, Sense::Traffic])
        && heading.has_any(&[Sense::Service, Sense::Identifier, Sense::Traffic])
        || has("ckt cid trail och leitung circuito")
    {
        return (
            if has("name label bezeichnung nom nome naam 名称") { Field::Name } else { Field::Id },
            None,
        );
    } else {
        Field::Unknown
    };
    let is_of_a_path = matches!(field, Field::Route(_) | Field::Spectrum | Field::Path | Field::Mode);
    let by_number =
        number.map(|number| number.saturating_sub(1)).or(letter).filter(|&rank| is_of_a_path && rank < 4);
    match rank {
        Some(1) => (field, Some(number.filter(|_| is_of_a_path).map_or(1, |number| number.clamp(1, 8)))),
        _ => (field, rank.or(by_number)),
    }
}
