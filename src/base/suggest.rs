//! Users' text in messages and comments: cut short, made harmless, or met with the nearest name.

use itertools::Itertools;

/// "did you mean `x`?" if one of `known` is near `name`, and otherwise the list of them.
pub(crate) fn suggest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    const MOST_LISTED: usize = 16;
    let known = known.into_iter().collect_vec();
    let folded = |word: &str| word.chars().take(64).collect::<String>().to_lowercase();
    let typed = folded(name);
    let nearest = known
        .iter()
        .map(|word| (strsim::osa_distance(&typed, &folded(word.as_ref())), word.as_ref()))
        .min_by_key(|&(distance, _)| distance);
    match nearest {
        None => "there is none to choose from".to_owned(),
        Some((distance, word)) if 3 * distance <= typed.len().max(folded(word).len()) => {
            format!("did you mean `{}`?", excerpt(word))
        }
        Some(_) => {
            let listed =
                known.iter().take(MOST_LISTED).map(|word| excerpt(word.as_ref())).join(", ");
            let more = if known.len() > MOST_LISTED { ", ..." } else { "" };
            format!("choose from {listed}{more}")
        }
    }
}

/// `text` cut to a length that suits a message, without control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const WIDTH: usize = 60;
    let shown: String = text.chars().take(WIDTH).map(printable).collect();
    if text.chars().nth(WIDTH).is_some() { shown + "..." } else { shown }
}

/// `text` as it may stand in a comment of emitted code: one line, and nothing that could end it.
pub(crate) fn plain(text: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || (c.is_ascii_graphic() && !"`\\".contains(c));
    text.chars().map(|c| if is_safe(c) { c } else { ' ' }).collect()
}

/// A space in place of a control character.
pub(crate) fn printable(c: char) -> char {
    if c.is_control() { ' ' } else { c }
}

/// A name is none of those that are allowed in its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} `{name}`; {remedy}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    remedy: String,
}

impl UnknownName {
    pub(crate) fn new<S: AsRef<str>>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = S>,
    ) -> Self {
        Self { kind, name: excerpt(name), remedy: suggest(name, known) }
    }

    /// The one of `choices` that displays as `name`.
    pub(crate) fn find<T: Copy + std::fmt::Display>(
        kind: &'static str,
        name: &str,
        choices: &[T],
    ) -> Result<T, Self> {
        let found = choices.iter().copied().find(|choice| choice.to_string() == name);
        found.ok_or_else(|| Self::new(kind, name, choices.iter().map(T::to_string)))
    }
}
