use std::sync::LazyLock;

use lightpath_model::Protection;

use super::lexicon::{Lexicon, lexicon};
use crate::columns::without_accents;

/// What [`protection_named`] takes, for messages.
pub(crate) const PROTECTION_WORDS: &str = "1+1, shared, none, or a scheme such as SNCP or restoration";

const NONE: &str = "none no n false 0 1+0 1:0 0:1 0+1 unprotected unprot unp up np non not without off unprotect \
    nonprotected notprotected nein kein keine keiner ohne ungeschutzt ungeschuetzt nicht aucune aucun sans sin \
    ninguna ninguno desprotegido nessuna senza nao sem nenhuma geen nee onbeschermd 无 无保护 不保护 否 なし нет";
const DEDICATED: &str = "1+1 1:1 1+1+r 1+1r dedicated dpp dp olp sncp snc osncp oduksncp ochsncp ochp omsp otsp \
    ocp opp ops opsm psm msp aps upsr oupsr ycable splitter hot prc dediziert dedie dediee dedicada dedicado \
    dedicata dedicato 专用 专用保护";
const SHARED: &str = "shared spp sbpp smp sp 1:n m:n n:1 n:m 1+r 0+r 0+1+r 1+0+r restoration restorable restored \
    restore reroute rerouting rerouted mesh gmpls ason wson spring msspring ospring blsr geteilt partage \
    partagee compartida compartido condivisa condiviso compartilhada restauration restauracion restauracao \
    ripristino 共享 共享保护 重路由 恢复";
const ANY: &str = "yes y x true 1 protected default ja geschutzt geschuetzt oui protege protegee si sim \
    protegido protegida protetto protetta beschermd 是 有 保护 да ✓ ✔";
/// These name no scheme by themselves.
const NEUTRAL: &str = "protection prot path line link route optical client och odu oduk oms otn backup standby \
    with and based dynamic revertive bidirectional unidirectional schutz proteccion protezione protecao de con \
    avec mit i s";

#[derive(Clone, Copy, PartialEq)]
enum Says {
    Scheme(Protection),
    Protected,
    Nothing,
}

/// The protection that people mean by a cell. A bare "yes" leaves the sort to the plan.
pub(crate) fn protection_named(text: &str) -> Option<Option<Protection>> {
    let said: Vec<Says> = match says(text) {
        Some(said) => vec![said],
        None => words(&respelled(text)).map(says).collect::<Option<_>>()?,
    };
    let has = |scheme| said.contains(&Says::Scheme(scheme));
    match (has(Protection::None), has(Protection::Dedicated), has(Protection::Shared)) {
        (true, false, false) => Some(Some(Protection::None)),
        // "1+1, no restoration" and "no 1+1" say opposite things.
        (true, ..) => None,
        (false, true, _) => Some(Some(Protection::Dedicated)),
        (false, false, true) => Some(Some(Protection::Shared)),
        (false, false, false) => said.contains(&Says::Protected).then_some(None),
    }
}

fn says(word: &str) -> Option<Says> {
    static WORDS: Lexicon<Says> = LazyLock::new(|| {
        lexicon(&[
            (Says::Scheme(Protection::None), NONE),
            (Says::Scheme(Protection::Dedicated), DEDICATED),
            (Says::Scheme(Protection::Shared), SHARED),
            (Says::Protected, ANY),
            (Says::Nothing, NEUTRAL),
        ])
    });
    let is_one_for_many = word.strip_prefix("1:").is_some_and(|n| n.parse::<u8>().is_ok_and(|n| n > 1));
    WORDS.get(word).copied().or(is_one_for_many.then_some(Says::Scheme(Protection::Shared)))
}

/// In small letters, with each term as one word.
fn respelled(text: &str) -> String {
    let spellings = [
        ("plus", "+"),
        (" +", "+"),
        ("+ ", "+"),
        (" :", ":"),
        (": ", ":"),
        ("snc/n", "snc"),
        ("y-cable", "ycable"),
        ("y cable", "ycable"),
        ("non-revertive", ""),
        ("n/a", "?"),
        ("protection", " "),
        ("path", " "),
        ("mesh", " mesh"),
    ];
    let small: String = without_accents(text).take(80).flat_map(char::to_lowercase).collect();
    spellings
        .iter()
        .fold(small, |text, (long, short)| if text.contains(long) { text.replace(long, short) } else { text })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split([' ', '-', '_', '/', '(', ')', ',', '.']).flat_map(|word| {
        // A plus joins the two halves of `1+1`, but parts `SNCP+restoration`.
        let is_ratio = word.starts_with(|letter: char| letter.is_ascii_digit()) && word.len() <= 5;
        word.rsplitn(if is_ratio { 1 } else { 2 }, '+')
    });
    parts.filter(|word| !word.is_empty())
}
