use std::sync::LazyLock;

use super::lexicon::{Lexicon, lexicon};
use crate::columns::without_accents;

/// What [`path_rank_named`] takes, for messages.
pub(crate) const PATH_ROLE_WORDS: &str = "working or backup, or a word such as main, protect or spare";

const WORKING: &str = "working work worker wk wrk w primary prim pri main master active nominal normal home principal \
    haupt hauptweg erstweg arbeit arbeitsweg betrieb betriebsweg travail trabajo trabalho principale lavoro hoofd 工作 主用 現用";
const BACKUP: &str = "backup bkp bu b protect protection protecting prot p secondary sec spare standby alternate \
    alternative alt diverse redundant reserve slave ersatz ersatzweg zweitweg schutz schutzweg secours respaldo reserva \
    proteccion protecao protezione riserva 保护 备用 予備";
/// What is tried once the backup has failed too.
const LAST_RESORT: &str = "restoration restore restored tertiary third";
const NEUTRAL: [&str; 10] =
    ["", "path", "route", "leg", "lightpath", "trail", "side", "weg", "chemin", "ruta"];

/// 0 for a word that means the working path, and 1 or 2 for a backup.
pub(crate) fn rank_of_word(word: &str) -> Option<usize> {
    static RANKS: Lexicon<usize> = LazyLock::new(|| lexicon(&[(0, WORKING), (1, BACKUP), (2, LAST_RESORT)]));
    RANKS.get(word).copied()
}

/// The same for a cell such as `Main`, `protection path` or `backup 2`.
pub(crate) fn path_rank_named(text: &str) -> Option<usize> {
    let text: String = without_accents(text).take(60).flat_map(char::to_lowercase).collect();
    let text = text.replace("back-up", "backup").replace("back up", "backup").replace("stand-by", "standby");
    let (words, number) = text.split_at(text.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    let words = words.split(|letter: char| !letter.is_alphanumeric());
    let mut words = words.filter(|word| !NEUTRAL.contains(word));
    let rank = rank_of_word(words.next()?).filter(|_| words.next().is_none())?;
    Some(if rank == 0 { 0 } else { number.parse().map_or(rank, |number: usize| number.max(1)) })
}
