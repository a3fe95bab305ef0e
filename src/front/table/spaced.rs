//! Holds the rows of a table that is split at spaces to its header.
//!
//! There a name with a space is two cells and a blank is none, and either moves the numbers after it.
//! The count of the cells shows one of these; only their places show both in one row.

use std::ops::Range;

use itertools::Itertools;

/// The bytes that each word of `text` takes.
pub(super) fn words(text: &[u8]) -> Vec<Range<usize>> {
    let starts = text.iter().enumerate().filter(|&(at, byte)| {
        !byte.is_ascii_whitespace() && (at == 0 || text[at - 1].is_ascii_whitespace())
    });
    let length =
        |at| text[at..].iter().take_while(|byte: &&u8| !byte.is_ascii_whitespace()).count();
    starts.map(|(at, _)| at..at + length(at)).collect()
}

fn gaps(words: &[Range<usize>]) -> impl Iterator<Item = usize> {
    words.iter().tuple_windows().map(|(left, right)| right.start - left.end)
}

/// Whether a row with as many words as there are `labels` is laid out in their columns, but has
/// its words under other labels than their count gives them.
pub(super) fn is_shifted(labels: &[Range<usize>], text: &[u8]) -> bool {
    if !gaps(labels).any(|gap| gap > 1) || text.iter().any(|byte| matches!(byte, b'"' | b'\t')) {
        return false;
    }
    let row = words(text);
    if row.len() != labels.len() || !gaps(&row).contains(&1) || gaps(&row).all(|gap| gap == 1) {
        return false;
    }
    // Both lists are in order, so only the first that ends after a start can be the nearest.
    let next = |among: &'_ [Range<usize>], start| among.partition_point(|own| own.end <= start);
    let is_met = |among: &[Range<usize>], start, end| {
        among.get(next(among, start)).is_some_and(|own| own.start < end)
    };
    let is_most = |count: usize| 2 * count > row.len();
    let has_hole = labels.iter().any(|own| !is_met(&row, own.start.saturating_sub(1), own.end + 1));
    let under = row.iter().filter(|word| is_met(labels, word.start, word.end));
    let astray = row.iter().enumerate().filter(|&(place, word)| {
        let above = next(labels, word.start);
        above != place
            && labels.get(above).is_some_and(|own| own.start == word.start || own.end == word.end)
    });
    has_hole && is_most(under.count()) || is_most(astray.count())
}
