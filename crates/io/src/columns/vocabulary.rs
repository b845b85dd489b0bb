//! The words of headings, in small letters and without accents.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    /// Something whose failure cuts every fibre in it.
    Risk,
    /// Something that fibres may share.
    Sharing,
    Link,
    Site,
    Service,
    Identifier,
    /// "Number": an identifier behind its thing, and a count before it.
    Number,
    Count,
    Length,
    /// Plural, where the singular would be one wavelength and not a count.
    Channels,
    Channel,
    Slots,
    Connections,
    Unavailable,
    /// Wavelengths in use, which may be counted or listed.
    Occupied,
    Traffic,
    /// What is traffic for a demand, and a limit for a link.
    Capacity,
    Limit,
    Direction,
    /// What a route must keep to, or away from.
    Constraint,
    Protection,
    Regenerator,
    /// A unit of traffic that is no bit rate.
    ForeignUnit,
    /// A fact about a thing, such as its owner, that no plan depends on.
    Property,
    Remark,
    /// Says nothing by itself.
    Filler,
    Frequency,
    /// The ITU, or its grid.
    Itu,
    Band,
    Status,
    /// How a figure was arrived at.
    Method,
}

impl Sense {
    /// Whether it only tells in what terms another word is meant.
    pub(super) fn says_little(self) -> bool {
        matches!(self, Self::Filler | Self::Frequency | Self::Itu)
    }
}

const WORDS: &[(Sense, &str)] = &[
    (
        Sense::Risk,
        "duct subduct microduct innerduct ducting ductbank conduit trench trenches cable srlg srg srrg \
         risk sheath kabel rohr rohre leerrohr kabelkanal kabelschacht trasse trassen graben risiko \
         risiken gaine conduto fourreau fourreaux conduite tranchee risque ducto conducto canalizacion \
         zanja riesgo duto vala cabo risco cavo cavi cavidotto condotto tubazione rischio rischi buis \
         mantelbuis sleuf geul risico kanalizacja rura ryzyko kanalisation groft кабель кабели \
         канализация траншея риск риски 管道 管路 光缆 光纜 风险 同沟 ケーブル ダクト リスク 관로 케이블",
    ),
    (
        Sense::Sharing,
        "shared share sharing common fate tunnel bridge crossing corridor wayleave easement manhole \
         handhole pole pipe pipeline tube culvert bundle hazard disaster colocated tray kanal gemeinsam \
         gemeinsame gemeinsamer partage commun compartido condiviso",
    ),
    (
        Sense::Link,
        "link edge arc fibre fiber span member faser fasern glasfaser strecke strecken kante kanten lien \
         liaison fibra enlace collegamento vezel 光纤 链路",
    ),
    (Sense::Site, "node site city vertex station knoten standort noeud nodo 节点"),
    (Sense::Service, "service request order circuit connection lightpath client dienst servicio 业务"),
    (
        Sense::Identifier,
        "id identifier name label ref reference code key index idx uid tag kennung bezeichnung nummer nom \
         nome naam 编号 名称",
    ),
    (Sense::Number, "number no nr num nb nbr n numero nombre"),
    (
        Sense::Count,
        "count cnt quantity qty multiplicity multiplier copies anzahl menge stuck quantite cantidad \
         quantita quantidade aantal antal liczba количество 数量",
    ),
    (
        Sense::Length,
        "length len distance dist lange laenge entfernung distanz longueur longitud distancia lunghezza \
         distanza comprimento lengte afstand dlugosc длина 长度 距离 距離",
    ),
    (
        Sense::Channels,
        "wavelengths lambdas channels waves wls wellenlangen wellenlaengen kanale kanaele canaux canales \
         canali canais golflengtes 波长 波長",
    ),
    (Sense::Channel, "wavelength lambda channel wave wl λ ch"),
    (Sense::Slots, "slot slice fsu spectrum spektrum spectre espectro spettro 频谱"),
    (
        Sense::Connections,
        "connections lightpaths circuits services requests ports interfaces verbindungen connexions \
         conexiones",
    ),
    (
        Sense::Unavailable,
        "unavailable unusable blocked closed forbidden excluded disabled gesperrt gesperrte indisponible",
    ),
    (
        Sense::Occupied,
        "used use occupied reserved busy taken lit allocated assigned existing live belegt belegte belegtes \
         reserviert reservierte reserviertes genutzt genutzte occupe occupee utilise utilisee reserve reservee \
         ocupado ocupada usado usada reservado reservada occupati occupate usati bezet bezette 占用 已用",
    ),
    (
        Sense::Traffic,
        "traffic demand volume load amount size need flow verkehr bedarf trafic demande trafico demanda \
         traffico trafego verkeer трафик 流量",
    ),
    (
        Sense::Capacity,
        "capacity cap bandwidth bw bitrate datarate rate speed throughput kapazitat kapazitaet bandbreite \
         datenrate debit capacite capacidad banda capacita capacidade capaciteit bandbreedte емкость 带宽 容量 \
         帯域 速率",
    ),
    (Sense::Direction, "direction directionality bidirectional bidir duplex richtung"),
    (Sense::Limit, "max maximum maximal limit budget reach"),
    (Sense::Constraint, "disjoint disjointness diverse diversity avoid exclude"),
    (
        Sense::Protection,
        "protection protected resilience resiliency survivability redundancy schutzart redundanz \
         proteccion protezione protecao securisation bescherming защита 保护",
    ),
    (Sense::Regenerator, "regenerator regen regeneration regeneratoren regenerateur regenerador converter"),
    (Sense::ForeignUnit, "erlang erl byte kbyte mbyte gbyte tbyte kb mb gb tb pb pps packet baud gbaud ghz"),
    (
        Sense::Property,
        "type kind class category owner ownership operator vendor supplier manufacturer provider \
         customer state condition material model colour color diameter depth age date year month \
         day hour time installed cost price fee revenue eur usd gbp loss attenuation db dbm nm thz \
         spacing width level score rating probability prob availability mttf mttr mtbf failure \
         utilisation utilization occupancy fill percent pct growth factor latency delay ms priority prio \
         tier sla qos phase vlan ticket hop typ art eigentumer kosten jahr prioritat tipo 类型",
    ),
    (Sense::Remark, "note comment remark description info bemerkung kommentar"),
    (
        Sense::Filler,
        "of in on the for with to at per and or de du des la di der group gruppe groupe grupo list set item \
         value total all primary secondary main second first other east west physical optical route path \
         section segment line required requested offered wanted needed peak forecast available free spare \
         usable installable supported wdm dwdm resource unit pair frei freie libre liberi disponible verfugbar verfugbare nutzbar nutzbare nutzbares flex flexgrid grid",
    ),
    (
        Sense::Frequency,
        "frequency frequencies freq frequenz frequenzen frequence frecuencia frequenza frequenze frequencia \
         frequentie частота 频率 周波数",
    ),
    (Sense::Band, "band bande bander 波段"),
    (Sense::Status, "status statut etat stato zustand betriebsstatus betriebszustand situacao статус 状态"),
    (
        Sense::Method,
        "computed calculated calc measured estimated est actual real true approx approximate surveyed otdr gis \
         geographic geographical geo geodesic haversine euclidean straight great circle air road effective \
         overall gemessen gemessene berechnet berechnete mesuree calculee estimee reelle medida calculada estimada",
    ),
    (Sense::Itu, "itu uit"),
];

/// The words of scripts that have no spaces, which are looked for inside a heading.
pub(super) static UNSPACED: LazyLock<Vec<&str>> =
    LazyLock::new(|| entries().map(|(word, _)| word).filter(|&word| word >= "\u{3000}").collect());

fn entries() -> impl Iterator<Item = (&'static str, Sense)> {
    WORDS.iter().flat_map(|&(sense, words)| words.split_whitespace().map(move |word| (word, sense)))
}

/// The sense of a word, or of its singular.
pub(super) fn sense_of(word: &str) -> Option<Sense> {
    static SENSES: LazyLock<HashMap<&str, Sense>> = LazyLock::new(|| entries().collect());
    let singular = || SENSES.get(word.strip_suffix('s').filter(|stem| stem.len() > 1)?);
    SENSES.get(word).or_else(singular).copied()
}

/// Whether an unknown word starts or ends with a word for a risk, as "Kabelweg" and "Schutzrohr" do.
pub(super) fn holds_a_risk(word: &str) -> bool {
    static RISKS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        entries()
            .filter(|&(known, sense)| sense == Sense::Risk && known.len() > 3)
            .map(|(known, _)| known)
            .collect()
    });
    let false_friends = ["product", "producto", "conduct", "conductor", "deduct", "asterisk", "brisk"];
    let word = word.strip_suffix('s').unwrap_or(word);
    let has = |known: &&str| word.starts_with(known) || (word.ends_with(known) && *known != "cable");
    RISKS.iter().any(has) && !false_friends.contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_has_one_sense() {
        for (word, sense) in entries() {
            assert_eq!(sense_of(word), Some(sense), "{word}");
        }
    }
}
