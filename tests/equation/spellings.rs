//! LaTeX, Mathematica and Python, as they are pasted.

use keplergen::equation::{Preset, canonical_name};
use keplergen::{Equation, Expr};

use crate::{expr, refusal};

#[test]
fn kepler_s_equation_in_every_language() {
    let texts = [
        "M == E - e Sin[E]",
        r"M == u - \[Epsilon] Sin[u] (* Kepler *)",
        "M = E - e*np.sin(E)",
        "M = E - e * math.sin(E)  # radians",
        "sympy.Eq(M, E - e*sin(E))",
        r"M = E - e \sin E",
        r"{\displaystyle M=E-e\sin E,}",
        r"$M_{\rm e} = E - e\,{\rm sin}\,E$ % Kepler",
        r"$M = E - \varepsilon\sin E$",
        r"$$ M = E - e\,\sin\left(E\right). $$",
        r"\[ \ell = u - \mathit{ecc} \cdot \operatorname{sin}{\left(u \right)} \]",
        "\\begin{equation}\\label{eq:k}\n M_{0} &= E_0 - \\frac{2e}{2} \\sin E_{0},\n\\end{equation}",
        "λ' = E - Δe SIN(E)",
    ];
    for text in texts {
        let equation = text.parse::<Equation>().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(equation.preset(), Some(Preset::Kepler), "{text}");
    }
}

#[test]
fn foreign_forms_mean_their_plain_forms() {
    let pairs = [
        ("Sqrt[1-k^2 Sin[t]^2]", "sqrt(1 - k^2*sin(t)^2)"),
        ("Sin x + ArcTan[2 x] + Log[x] Exp[x]", "sin(x) + atan(2*x) + log(x)*exp(x)"),
        ("sec x + csc x + cot x", "cos(x)^-1 + sin(x)^-1 + cos(x)/sin(x)"),
        (r"2 Pi \[CapitalOmega] + 1.5*^-3 + 30 Degree", "2*pi*Omega + 0.0015 + 30°"),
        ("np.pi*np.e**(-x) + np.power(x, 3) + pow(x, 0.5)", "pi*exp(-x) + x^3 + sqrt(x)"),
        (r"\log_{10} x + np.log2(x)", "log(x)/log(10) + log(x)/log(2)"),
        (r"\frac{a + b}{2 c} + \tfrac12 e^2 + \frac x 3", "(a + b)/(2*c) + (1/2)*e^2 + x/3"),
        (r"\tan\frac{f}{2} + \sin^{2} 2E + \sin2E", "tan(f/2) + sin(2*E)^2 + sin(2*E)"),
        (r"\sqrt{1 - e^{2}} \times \sqrt[4]{x} + 30^\circ", "sqrt(1 - e^2)*x^(1/4) + 30°"),
        (r"n\left(t - t_\mathrm{p}\right) \bigl\{a + \pi\bigr\}", "n*(t - t_p)*(a + pi)"),
        ("\\sqrt2 x + \\sqrt x y \\\n + 1", "sqrt(2)*x + sqrt(x)*y + 1"),
        (r"{M'}^{2} + \omega^{\prime} + x′′", "M_prime^2 + omega_prime + x_prime_prime"),
        ("Δe + ∆ω + Δ sin x + Δsin(x)", "Delta_e + Delta_omega + Delta*sin(x) + Delta*sin(x)"),
        ("S^2/D where D = 1 - e C, C = cos(E) and S = sin(E)", "sin(E)^2/(1 - e*cos(E))"),
        ("sign*max + eps[1 + x] + power", "sign*max + eps*(1 + x) + power"),
    ];
    for (foreign, plain) in pairs {
        assert_eq!(expr(foreign), expr(plain), "{foreign}");
    }
    assert_eq!(expr(&expr("Π*e + ecc").to_string()).symbols(), ["Pi", "e", "ecc"]);
}

#[test]
fn options_name_a_symbol_as_the_equation_does() {
    for typed in ["λ'", "Δe", r"\varepsilon", r"\[Epsilon]", r"M_{0}", r"t_\mathrm{p}", "J₂"] {
        assert_eq!(expr(typed).symbols(), [canonical_name(typed)]);
    }
}

#[test]
fn a_function_is_never_read_as_a_symbol() {
    let texts = [
        "sin*x",
        "sec + sec(x)",
        r"\sec + x",
        "np.arcsin*x",
        "Exp sin x",
        "Sin[x] + Cos*y",
        "abs x",
        "Abs[x]",
        "Floor (x)",
        "sin2 x",
        "atan2 (x)",
        "BesselJ[1, x]",
        "f[x]",
        "foo{x + 1}",
        r"f{\left(x \right)}",
        "np.abs(x)",
        "math.foo",
        r"\erf x",
        r"\log_b x",
        "tanx + x",
        "Sinx + x",
        "sqrtx + x",
        "ArcTan[x, y]",
    ];
    for text in texts {
        assert!(text.parse::<Expr>().is_err(), "{text}");
    }
}

#[test]
fn what_reads_two_ways_is_refused_with_both_spellings() {
    let cases = [
        ("δe sin E", ["delta_e", "delta*e"]),
        (r"\Delta e \sin E", ["Delta_e", "Delta*e"]),
        (r"eE \sin E", ["`e E`", r"\mathit{eE}"]),
        (r"J_2R^2 \sin E", ["`J_2 R`", r"\mathit{J_2R}"]),
        (r"\tan^{-1} E", ["1/tan(", "atan("]),
        (r"\sin{E}^2", [r"\sin^{n}(x)", r"\sin(x^{n})"]),
        (r"\sin^22E", [r"\sin^{n}(x)", r"\sin(x^{n})"]),
        (r"\phi \sin E + \varphi", [r"\phi", r"\varphi"]),
        ("sin(E)//2", ["`/`", "` // `"]),
        ("1_000 sin E", ["after its name", "`*`"]),
    ];
    for (right, spellings) in cases {
        let message = refusal(&format!("M = E - {right}"));
        assert!(message.contains("ambiguous"), "{message}");
        assert!(spellings.iter().all(|spelling| message.contains(spelling)), "{message}");
    }
}

#[test]
fn the_new_forms_are_under_the_limits() {
    let nested = |open: &str, close: &str| format!("{}E{}", open.repeat(9000), close.repeat(9000));
    let chain = |meaning: &str| {
        let next = |n: u32| format!("x{n} = {}, ", meaning.replace('x', &format!("x{}", n + 1)));
        format!("x0 where {} x3000 = E", (0..3000).map(next).collect::<String>())
    };
    let cases = [
        (nested(r"\frac{1}{", "}"), "nesting"),
        (nested(r"\sqrt[2]{", "}"), "nesting"),
        (nested(r"\sin\frac{", "}{2}"), "nesting"),
        (nested(r"\left(", r"\right)"), "nesting"),
        (nested("Sin[", "]"), "nesting"),
        (nested("pow(", ", 1)"), "nesting"),
        (nested("np.e**", ""), "nesting"),
        (r"\frac".repeat(9000), "braces"),
        ("x_{".repeat(300_000), "never closed"),
        (format!("{}E{}+", "cot(".repeat(8), ")".repeat(8)).repeat(2000), "repeated parts"),
        (chain("x + x"), "repeated parts"),
        (chain("sin(x)"), "nesting"),
        (r"\sqrt[1000000]{E}".to_owned(), "exponent"),
    ];
    for (right, limit) in cases {
        let message = refusal(&format!("M = {right}"));
        assert!(message.contains(limit) && message.len() < 400, "{message}");
    }
}
