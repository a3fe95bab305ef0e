//! One ASCII spelling for each symbol, however it was typed.

const GREEK: [(&str, &str); 35] = [
    ("α", "alpha"),
    ("β", "beta"),
    ("γ", "gamma"),
    ("δ", "delta"),
    ("εϵ", "eps"),
    ("ζ", "zeta"),
    ("η", "eta"),
    ("θϑ", "theta"),
    ("ι", "iota"),
    ("κ", "kappa"),
    ("λ", "lambda"),
    ("μµ", "mu"),
    ("ν", "nu"),
    ("ξ", "xi"),
    ("π", "pi"),
    ("ϖ", "varpi"),
    ("ρ", "rho"),
    ("σ", "sigma"),
    ("τ", "tau"),
    ("υ", "upsilon"),
    ("φϕ", "phi"),
    ("χ", "chi"),
    ("ψ", "psi"),
    ("ω", "omega"),
    ("Γ", "Gamma"),
    ("Δ", "Delta"),
    ("Θ", "Theta"),
    ("Λ", "Lambda"),
    ("Ξ", "Xi"),
    ("Π", "Pi"),
    ("Σ", "Sigma"),
    ("Φ", "Phi"),
    ("Ψ", "Psi"),
    ("Ω\u{2126}", "Omega"),
    ("ℓ", "l"),
];

/// The name of a letter that is a symbol by itself.
pub(super) fn spelled_letter(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(forms, _)| forms.contains(letter)).map(|&(_, name)| name)
}

/// The ASCII digit for a subscript digit.
pub(super) fn subscript_digit(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub(u32::from('₀'))?, 10)
}

/// The name that the parser gives a symbol: `ε` is `eps`, `ℓ` is `l`, `J₂` is `J2`.
pub fn canonical_name(typed: &str) -> String {
    let spell = |c| match spelled_letter(c) {
        Some(name) => name.to_owned(),
        None => subscript_digit(c).unwrap_or(c).to_string(),
    };
    typed.trim().chars().map(spell).collect()
}
