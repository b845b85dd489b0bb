use std::sync::LazyLock;

use super::lexicon::{Lexicon, lexicon, yes_or_no};
use crate::columns::without_accents;
use crate::text::plain;

/// Where a link, a site or a demand is in its life, as a table's column of statuses tells. See
/// [`ReadOptions::with_included_statuses`](crate::ReadOptions::with_included_statuses).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It can be used.
    InService,
    /// It is not there yet.
    Planned,
    /// It is there, but does not work now.
    Down,
    /// It is given up, or is about to be.
    Decommissioned,
}

impl Status {
    /// Every status.
    pub const ALL: &'static [Self] = &[Self::InService, Self::Planned, Self::Down, Self::Decommissioned];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::InService => "in-service",
            Self::Planned => "planned",
            Self::Down => "down",
            Self::Decommissioned => "decommissioned",
        }
    }
}

lightpath_model::by_name!(Status: "status");

/// What [`status_named`] takes, for messages.
pub(crate) const STATUS_WORDS: &str = "a status such as in service, planned, down or decommissioned";

/// Without spaces, signs and accents.
const PHRASES: [(Status, &str); 4] = [
    (
        Status::InService,
        "inservice is isnr active activated live lit up online on ok operational operating inoperation inuse \
         used production inproduction connected installed built asbuilt existing commissioned deployed \
         provisioned delivered accepted complete completed enabled working running ready readyforservice rfs \
         available usable spare dark unlit free normal current leased owned aktiv inbetrieb betrieb bestand vorhanden \
         verfugbar actif enservice enexploitation existant operationnel activo activa enservicio operativo \
         operativa existente disponible attivo attiva inservizio inesercizio ativo ativa emservico emoperacao \
         operacional actief inbedrijf ingebruik idrift aktywny 在用 使用中 运行 正常 已开通 運用中 действующий",
    ),
    (
        Status::Planned,
        "new planned plan planning inplanning proposed future forecast design designed indesign draft ordered onorder \
         pending requested quoted approved reserved provisioning staged staging underconstruction \
         inconstruction construction inbuild build building inprogress testing intest commissioning installing \
         pendinginstall pendinginstallation pendingactivation tobebuilt notbuilt notyetbuilt notinstalled \
         notyetinservice geplant planung inplanung imbau bestellt planifie planifiee prevu prevue projet enprojet \
         enconstruction planificado planificada planeado previsto prevista proyectado enconstruccion \
         pianificato pianificata incostruzione planejado planejada emconstrucao gepland inaanleg planlagt \
         planerad planowany 规划 规划中 在建 计划 計画 планируется",
    ),
    (
        Status::Down,
        "down offline off outofservice oos notinservice inactive notactive disabled suspended failed faulty \
         fault broken cut damaged outage maintenance inmaintenance undermaintenance repair underrepair \
         unavailable notavailable notoperational nonoperational inaktiv ausserbetrieb außerbetrieb gestort defekt \
         wartung gesperrt inactif horsservice enpanne inactivo inactiva fueradeservicio averiado inattivo \
         fuoriservizio guasto inativo foradeservico inactief buitenbedrijf buitengebruik 故障 停用 中断",
    ),
    (
        Status::Decommissioned,
        "decommissioned decommissioning decommission decom decomm decommed retired retiring ceased cease ceasing \
         terminated cancelled canceled disconnected deprovisioned deprovisioning deactivated removed deleted \
         abandoned dismantled withdrawn expired obsolete sold endoflife eol pendingdisconnect \
         pendingcease pendingremoval pendingdecommission tobedecommissioned toberemoved stillgelegt abgebaut \
         ruckgebaut gekundigt storniert abgeschaltet resilie resiliee depose deposee abandonne demantele annule \
         desactive retirado retirada baja debaja dadodebaja desmantelado cancelado dismesso dismessa cessato \
         desativado opgeheven verwijderd nedlagt avvecklad wycofany 退网 已拆除 废弃 廃止 демонтирован",
    ),
];

/// The status that people mean by a cell such as `In service`, `3 - Planned` or `Ceased (2024)`.
pub(crate) fn status_named(text: &str) -> Option<Status> {
    static STATUSES: Lexicon<Status> = LazyLock::new(|| lexicon(&PHRASES));
    let text: String = without_accents(text).take(80).collect();
    let find = |part: &str| {
        let phrase = plain(part).replace(|letter: char| letter.is_ascii_digit(), "");
        let phrase =
            phrase.strip_suffix(['q', 'h']).filter(|_| part.contains(char::is_numeric)).unwrap_or(&phrase);
        STATUSES.get(phrase).copied()
    };
    // A remark may follow. If that is a status too, as in "Active (to be removed)", the two must agree.
    let mut parts = text.split(['(', ',', ';', ':']).flat_map(|part| part.split(" - ")).map(find);
    find(&text).or_else(|| {
        let first = parts.next()??;
        parts.all(|other| other.map_or(first != Status::InService, |other| other == first)).then_some(first)
    })
}

/// Whether a status such as `Pending disconnect` says that something will be given up, but is still there.
pub(crate) fn is_yet_to_cease(text: &str) -> bool {
    let text = plain(text);
    let without = |word: &&str| text.strip_prefix(*word).or(text.strip_suffix(*word));
    let rest = ["pending", "tobe", "scheduled", "planned", "ordered", "requested"].iter().find_map(without);
    rest.is_some_and(|rest| {
        [rest, &text].iter().any(|phrase| status_named(phrase) == Some(Status::Decommissioned))
    })
}

/// As [`status_named`], or by a yes or a no. `marked` is what a yes means, if the heading says.
pub(crate) fn status_in(text: &str, marked: Option<Status>) -> Option<Status> {
    yes_or_no(text).map(|is_yes| status_of_mark(is_yes, marked)).or_else(|| status_named(text))
}

fn status_of_mark(is_yes: bool, marked: Option<Status>) -> Status {
    match (is_yes, marked.unwrap_or(Status::InService)) {
        (true, status) => status,
        (false, Status::InService) => Status::Down,
        (false, _) => Status::InService,
    }
}
