//! Formats that hold orbits but are not read. Split at spaces, most would give numbers, and wrong ones.

use itertools::Itertools;

use crate::table::error::TableError;

/// A format's name, whether a file that begins with a text is in it, and a way to a table.
type Format = (&'static str, fn(&str) -> bool, &'static str);

const GPS: &str = "CelesTrak has the same satellites as CSV, with FORMAT=csv; or write the \
    eccentricity and the mean anomaly, in radians, into a CSV with the header `e,M`";
const ASTROPY: &str = "astropy's `Table.read(FILE).write(\"table.csv\")` makes a CSV of it";

const FORMATS: [Format; 11] = [
    ("a YUMA almanac", |head| head.to_lowercase().contains(" almanac for prn"), GPS),
    ("a SEM almanac", is_sem, GPS),
    (
        "a RINEX file",
        |head| head.lines().next().is_some_and(|line| line.contains("RINEX VERSION")),
        GPS,
    ),
    (
        "an SP3 file, of positions",
        |head| head.starts_with('#') && head.contains("\n## ") && head.contains("\n%c "),
        "give elements as CSV",
    ),
    (
        "a CCSDS message other than an OMM",
        |head| {
            head.starts_with("CCSDS_") && !head.starts_with("CCSDS_OMM") && head.contains("_VERS")
        },
        "give an OMM, or the elements as CSV",
    ),
    ("a VOTable, in XML", |head| head.starts_with('<') && head.contains("<VOTABLE"), ASTROPY),
    (
        "a web page",
        |head| head.starts_with('<') && head.to_lowercase().contains("<html"),
        "save the file that it links to, or ask for CSV",
    ),
    (
        "XML",
        |head| head.starts_with("<?xml") || head.starts_with('<') && head.contains("</"),
        "ask its source for CSV, JSON or keywords; at CelesTrak that is FORMAT=csv",
    ),
    ("a FITS file", |head| head.starts_with("SIMPLE  ="), ASTROPY),
    (
        "the JSON of one of JPL's APIs",
        |head| head.starts_with('{') && head.contains("\"signature\"") && head.contains("JPL"),
        "ask Horizons for format=text, or download CSV from the small-body database's query page",
    ),
    (
        "JSON with arrays for rows",
        |head| head.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('[')),
        "give each row as an object, or save the table as CSV",
    ),
];

/// A count and a title; the week and the time; three lines of one whole number; then decimals.
fn is_sem(head: &str) -> bool {
    let lines = head.lines().filter(|line| !line.trim().is_empty()).take(6);
    let shape = |line: &str| {
        let words = line.split_whitespace();
        (words.clone().count(), words.take_while(|word| word.parse::<u32>().is_ok()).count())
    };
    matches!(lines.map(shape).collect_vec()[..], [(_, 1), (2, 2), (1, 1), (1, 1), (1, 1), (3, 0)])
}

/// The refusal of a file that begins with `head`, if it is in one of these formats.
pub(super) fn refusal(head: &[u8]) -> Option<TableError> {
    let head = String::from_utf8_lossy(head).replace("\r\n", "\n").replace('\r', "\n");
    let &(format, _, remedy) = FORMATS.iter().find(|(_, begins, _)| begins(head.trim_start()))?;
    Some(TableError::Format { format, remedy })
}
