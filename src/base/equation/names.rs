//! One ASCII spelling for each symbol, however it was typed.

use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

use itertools::chain;

use super::token::Cursor;

/// What a prime adds to a name.
pub(crate) const PRIME: &str = "_prime";
/// The ways to type a prime.
pub(super) const PRIMES: [&str; 5] = ["'", "′", "’", "^\\prime", "^{\\prime}"];
/// The LaTeX commands that only choose the typeface of a name.
pub(super) const FONTS: [&str; 9] =
    ["rm", "it", "mathit", "mathrm", "mathcal", "operatorname", "text", "textit", "textrm"];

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
    ("Δ∆", "Delta"),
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
    static NAMES: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| {
        GREEK
            .iter()
            .flat_map(|&(forms, name)| forms.chars().map(move |form| (form, name)))
            .collect()
    });
    if letter.is_ascii() { None } else { NAMES.get(&letter).copied() }
}

/// The ASCII digit for a subscript digit.
pub(super) fn subscript_digit(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub(u32::from('₀'))?, 10)
}

/// Whether `name` is what a single letter such as `ε` is called.
pub(super) fn is_spelled_letter(name: &str) -> bool {
    GREEK.iter().any(|&(_, own)| own == name)
}

/// The name of the letter that a LaTeX command such as `varepsilon` sets.
pub(super) fn latex_letter(command: &str) -> Option<&'static str> {
    let name = match command {
        "epsilon" | "varepsilon" => "eps",
        "ell" => "l",
        "vartheta" | "varphi" | "varrho" => &command[3..],
        _ => command,
    };
    GREEK.iter().map(|&(_, own)| own).find(|&own| own == name)
}

/// Takes a letter in Mathematica's spelling, such as `\[Epsilon]`, and gives its name.
pub(super) fn take_mathematica_letter(cursor: &mut Cursor) -> Option<&'static str> {
    let mut ahead = *cursor;
    let word = ahead.take("\\[").then(|| ahead.take_letters()).filter(|_| ahead.take("]"))?;
    let small = word.trim_start_matches("Curly").to_lowercase();
    let name = latex_letter(word.strip_prefix("Capital").unwrap_or(&small))?;
    *cursor = ahead;
    Some(name)
}

/// The name that the parser gives a symbol: `ε` and `\varepsilon` are `eps`, `ℓ` is `l`, `J₂` is
/// `J2`, `M_{0}` is `M_0`, `Δe` is `Delta_e`, and `λ'` is `lambda_prime`.
pub fn canonical_name(typed: &str) -> String {
    if typed.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return typed.to_owned();
    }
    let mut cursor = Cursor::new(typed.trim());
    let mut name = String::new();
    loop {
        if PRIMES.iter().any(|prime| cursor.take(prime)) {
            name += PRIME;
            continue;
        }
        if let Some(letter) = take_mathematica_letter(&mut cursor) {
            name += letter;
            continue;
        }
        let Some(next) = cursor.next_char() else { return name };
        match (next, spelled_letter(next)) {
            ('\\', _) => match cursor.take_letters() {
                font if FONTS.contains(&font) => _ = cursor.take_while(char::is_whitespace),
                command => name += latex_letter(command).unwrap_or(command),
            },
            ('{' | '}', _) => _ = cursor.take_while(char::is_whitespace),
            (' ', _) if cursor.rest().starts_with('}') => {}
            (_, Some("Delta")) if cursor.rest().starts_with(char::is_alphabetic) => {
                name += "Delta_";
            }
            (_, Some(letter)) => name += letter,
            (_, None) => name.push(subscript_digit(next).unwrap_or(next)),
        }
    }
}

/// `stem`, or else `stem` with the lowest number from 2 on that is not `taken`.
pub(crate) fn unused(stem: &str, taken: &[impl AsRef<str>]) -> String {
    let taken: HashSet<&str> =
        taken.iter().map(AsRef::as_ref).filter(|own| own.starts_with(stem)).collect();
    let mut names = chain([stem.to_owned()], (2u64..).map(|number| format!("{stem}{number}")));
    names.find(|name| !taken.contains(name.as_str())).expect("the numbers never end")
}
