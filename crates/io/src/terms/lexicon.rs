use std::collections::HashMap;
use std::sync::LazyLock;

pub(super) type Lexicon<T> = LazyLock<HashMap<&'static str, T>>;

/// Each list has spaces between its words.
pub(super) fn lexicon<T: Copy>(lists: &[(T, &'static str)]) -> HashMap<&'static str, T> {
    lists.iter().flat_map(|&(sense, words)| words.split_whitespace().map(move |word| (word, sense))).collect()
}

/// Whether a cell says yes, if it says yes or no.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    static WORDS: Lexicon<bool> = LazyLock::new(|| {
        lexicon(&[
            (true, "yes y x true 1 1.0 ja j wahr oui vrai si sí sì sim verdadero tak да 是 ✓ ✔"),
            (false, "no n false 0 0.0 nein falsch non faux falso não nao nee nej nie нет 否 ✗"),
        ])
    });
    WORDS.get(&*text.trim().to_lowercase()).copied()
}
