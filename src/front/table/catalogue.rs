//! The column names of the catalogues that orbits come in, and their units.

use super::measure::{Measure, Span, Turn};
use crate::solve::Notation;
use crate::solve::anomaly::Centre;

pub(super) struct Catalogue {
    pub name: &'static str,
    /// Any one of these labels, in any letter case, shows that a table is this catalogue's.
    marks: &'static [&'static str],
    /// So do all the labels of one of these sets, to the letter.
    sets: &'static [&'static [&'static str]],
    /// An input, and the catalogue's label for it.
    aliases: &'static [(&'static str, &'static str)],
    measures: &'static [(Measure, &'static [&'static str])],
    pub centre: Option<Centre>,
    /// Whether its names have spaces and its labels do not match them, so that it cannot be split
    /// at spaces.
    pub needs_ruler: bool,
}

/// Whether `label` is one of `labels`, in any letter case and with spaces for underscores.
fn is_among(label: &str, labels: &[&str]) -> bool {
    let folded = |byte: u8| if byte == b' ' { b'_' } else { byte.to_ascii_lowercase() };
    labels.iter().any(|own| own.bytes().map(folded).eq(label.bytes().map(folded)))
}

/// The square of Gauss's constant.
const SUN: Centre = Centre { name: "the Sun", mu: 2.959_122_082_855_911e-4, is_in_km: false };
const EARTH: Centre = Centre { name: "the Earth", mu: 398_600.441_8, is_in_km: true };

/// The column in which an OMM names its centre, and what it has there for the Earth.
pub(super) const NAMED_CENTRE: (&str, &str) = ("CENTER_NAME", "EARTH");

const DEGREES: Measure = Measure::Angle(Turn::DEGREE);
const DEGREES_A_DAY: Measure = Measure::Rate(Turn::DEGREE, Span::DAY);
const DAYS: Measure = Measure::Time(Span::DAY);
const JULIAN: Measure = Measure::Date(Notation::Julian);

const HELIOCENTRIC: Catalogue = Catalogue {
    name: "the Minor Planet Center",
    marks: &[],
    sets: &[],
    aliases: &[],
    measures: &[],
    centre: Some(SUN),
    needs_ruler: false,
};

static CATALOGUES: [Catalogue; 8] = [
    // MPCORB.DAT.
    Catalogue {
        marks: &["Des'n"],
        aliases: &[("M", "M"), ("i", "Incl."), ("w", "Peri.")],
        measures: &[
            (DEGREES, &["M", "Peri.", "Node", "Incl."]),
            (DEGREES_A_DAY, &["n"]),
            (Measure::Date(Notation::Packed), &["Epoch"]),
        ],
        ..HELIOCENTRIC
    },
    // CometEls.txt.
    Catalogue {
        sets: &[&["Tp", "Peri.", "Incl."]],
        aliases: &[("i", "Incl."), ("w", "Peri.")],
        measures: &[
            (DEGREES, &["Peri.", "Node", "Incl."]),
            (Measure::Date(Notation::Unstated), &["Tp", "Epoch"]),
        ],
        ..HELIOCENTRIC
    },
    // Its files of minor planets in JSON.
    Catalogue {
        marks: &["Principal_desig"],
        aliases: &[("M", "M"), ("w", "Peri"), ("q", "Perihelion_dist")],
        measures: &[
            (DEGREES, &["M", "Peri", "Node", "i"]),
            (DEGREES_A_DAY, &["n"]),
            (JULIAN, &["Epoch", "Tp"]),
        ],
        ..HELIOCENTRIC
    },
    Catalogue {
        name: "CelesTrak",
        marks: &["NORAD_CAT_ID", "RA_OF_ASC_NODE"],
        // In small letters, `mean_anomaly` is anyone's name for it.
        sets: &[&["MEAN_ANOMALY"]],
        aliases: &[
            ("M", "MEAN_ANOMALY"),
            ("e", "ECCENTRICITY"),
            ("i", "INCLINATION"),
            ("w", "ARG_OF_PERICENTER"),
            ("n", "MEAN_MOTION"),
            ("a", "SEMI_MAJOR_AXIS"),
            ("mu", "GM"),
        ],
        measures: &[
            (DEGREES, &["MEAN_ANOMALY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER"]),
            (Measure::Rate(Turn::REVOLUTION, Span::DAY), &["MEAN_MOTION"]),
            (Measure::Time(Span::MINUTE), &["PERIOD"]),
            (Measure::Date(Notation::Unstated), &["EPOCH"]),
        ],
        centre: Some(EARTH),
        needs_ruler: false,
    },
    Catalogue {
        name: "JPL Horizons",
        marks: &["JDTDB", "EC"],
        sets: &[],
        aliases: &[
            ("M", "MA"),
            ("e", "EC"),
            ("f", "TA"),
            ("q", "QR"),
            ("i", "IN"),
            ("P", "PR"),
            ("epoch", "JDTDB"),
        ],
        measures: &[
            (DEGREES, &["MA", "TA", "IN", "OM", "W"]),
            (DEGREES_A_DAY, &["N"]),
            (DAYS, &["PR"]),
            (JULIAN, &["JDTDB", "Tp"]),
        ],
        centre: None,
        needs_ruler: false,
    },
    Catalogue {
        name: "JPL's small-body database",
        marks: &["ma", "spkid", "pdes", "tp_cal", "epoch_cal", "per_y"],
        sets: &[&["full_name", "e"], &["om", "w"]],
        aliases: &[
            ("M", "ma"),
            ("P", "per"),
            ("epoch", "epoch_mjd"),
            ("epoch", "epoch.mjd"),
            ("tp", "tp_cal"),
        ],
        measures: &[
            (DEGREES, &["ma", "i", "om", "w"]),
            (DEGREES_A_DAY, &["n"]),
            (DAYS, &["per"]),
            (Measure::Time(Span::YEAR), &["per_y"]),
            (JULIAN, &["tp", "epoch"]),
            (Measure::Date(Notation::Compact), &["tp_cal", "epoch_cal"]),
        ],
        ..HELIOCENTRIC
    },
    Catalogue {
        name: "JPL's ELEMENTS files",
        sets: &[&["Epoch", "w", "Node", "Ref"]],
        aliases: &[("M", "M")],
        measures: &[
            (DEGREES, &["M", "i", "w", "Node"]),
            (Measure::Date(Notation::Modified), &["Epoch"]),
            (Measure::Date(Notation::Compact), &["Tp"]),
        ],
        needs_ruler: true,
        ..HELIOCENTRIC
    },
    Catalogue {
        name: "the NASA Exoplanet Archive",
        marks: &["pl_orbper", "pl_orbeccen"],
        sets: &[],
        aliases: &[
            ("e", "pl_orbeccen"),
            ("P", "pl_orbper"),
            ("tp", "pl_orbtper"),
            ("a", "pl_orbsmax"),
            ("w", "pl_orblper"),
            ("i", "pl_orbincl"),
        ],
        measures: &[
            (DEGREES, &["pl_orblper", "pl_orbincl"]),
            (DAYS, &["pl_orbper"]),
            (JULIAN, &["pl_orbtper", "pl_tranmid"]),
        ],
        centre: None,
        needs_ruler: false,
    },
];

impl Catalogue {
    /// The catalogue that a header with these labels is from.
    pub fn of<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> Option<&'static Self> {
        CATALOGUES.iter().find(|catalogue| {
            let has = |own: &&str| labels.clone().any(|label| label == *own);
            labels.clone().any(|label| is_among(label, catalogue.marks))
                || catalogue.sets.iter().any(|set| set.iter().all(has))
        })
    }

    /// Whether `label` is the catalogue's for the input `name`.
    pub fn calls(&self, name: &str, label: &str) -> bool {
        self.aliases.iter().any(|&(input, own)| input == name && is_among(label, &[own]))
    }

    pub fn measure(&self, label: &str) -> Option<Measure> {
        self.measures.iter().find(|(_, labels)| is_among(label, labels)).map(|own| own.0)
    }
}
