//! The column names of the catalogues that orbits come in, and their units.

pub(super) struct Catalogue {
    pub name: &'static str,
    /// Whether a label shows that a table is this catalogue's.
    is_mark: fn(&str) -> bool,
    /// An input, and the catalogue's label for it.
    aliases: &'static [(&'static str, &'static str)],
    /// The columns in degrees, or in degrees a day.
    in_degrees: &'static [&'static str],
}

/// Whether `label` is one of `labels`, in any letter case and with spaces for underscores.
fn is_among(label: &str, labels: &[&str]) -> bool {
    let folded = |byte: u8| if byte == b' ' { b'_' } else { byte.to_ascii_lowercase() };
    labels.iter().any(|own| own.bytes().map(folded).eq(label.bytes().map(folded)))
}

static CATALOGUES: [Catalogue; 4] = [
    Catalogue {
        name: "the Minor Planet Center",
        is_mark: |label| is_among(label, &["Des'n"]),
        aliases: &[("M", "M"), ("i", "Incl."), ("w", "Peri.")],
        in_degrees: &["M", "Peri.", "Node", "Incl.", "n"],
    },
    Catalogue {
        name: "CelesTrak",
        // In small letters, `mean_anomaly` is anyone's name for it.
        is_mark: |label| {
            label == "MEAN_ANOMALY" || is_among(label, &["NORAD_CAT_ID", "RA_OF_ASC_NODE"])
        },
        aliases: &[
            ("M", "MEAN_ANOMALY"),
            ("e", "ECCENTRICITY"),
            ("i", "INCLINATION"),
            ("w", "ARG_OF_PERICENTER"),
        ],
        in_degrees: &["MEAN_ANOMALY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER"],
    },
    Catalogue {
        name: "JPL Horizons",
        is_mark: |label| is_among(label, &["JDTDB", "EC"]),
        aliases: &[("M", "MA"), ("e", "EC"), ("f", "TA"), ("q", "QR"), ("i", "IN")],
        in_degrees: &["MA", "TA", "IN", "OM", "W", "N"],
    },
    Catalogue {
        name: "JPL's small-body database",
        is_mark: |label| is_among(label, &["ma"]),
        aliases: &[("M", "ma")],
        in_degrees: &["ma", "i", "om", "w", "n"],
    },
];

impl Catalogue {
    /// The catalogue that a header with these labels is from.
    pub fn of<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> Option<&'static Self> {
        CATALOGUES.iter().find(|catalogue| labels.clone().any(catalogue.is_mark))
    }

    /// Whether `label` is the catalogue's for the input `name`.
    pub fn calls(&self, name: &str, label: &str) -> bool {
        self.aliases.iter().any(|&(input, own)| input == name && is_among(label, &[own]))
    }

    pub fn has_in_degrees(&self, label: &str) -> bool {
        is_among(label, self.in_degrees)
    }
}
