//! The commands in the README and `docs/` run, and print what is shown. Their Rust snippets are
//! documentation tests.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::{BINARY, ROOT, output_of};

fn pages() -> Vec<(PathBuf, String)> {
    let docs =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let others = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "generated/README.md"];
    let others = others.map(|name| Path::new(ROOT).join(name));
    let pages = docs.chain(others).filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// The words of an output whose figures depend on the processor's vector paths.
fn wording(output: &str) -> Vec<&str> {
    let words = output.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| word.len() > 1);
    words.filter(|word| !["avx", "portable"].contains(word)).collect()
}

/// Whether two reports of `--verify` say the same. What they were held to and their counts are
/// equal. A measured error, which the vector paths may move a little, is within 2%.
fn reports_agree(printed: &str, shown: &str) -> bool {
    fn standards(report: &str) -> Vec<&str> {
        report.lines().filter_map(|line| Some(line.split_once("% of ")?.1)).collect()
    }
    fn figures(report: &str) -> Vec<(f64, f64)> {
        let figure = |word: &str| {
            let slack = if word.contains(['.', '%']) { 0.02 } else { 0.0 };
            Some((word.trim_end_matches('%').parse().ok()?, slack))
        };
        report.split([' ', '\n', ',', ';', ':']).filter_map(figure).collect()
    }
    let (found, expected) = (figures(printed), figures(shown));
    wording(printed) == wording(shown)
        && standards(printed) == standards(shown)
        && found.len() == expected.len()
        && found.iter().zip(expected).all(|((a, _), (b, slack))| (a - b).abs() <= slack * b.abs())
}

#[test]
fn a_wrong_figure_in_a_report_is_a_difference() {
    let shown = "verified: 4053 points; avx2, portable\neval, E: worst error 3.41e-13\n  \
        at M=-4.71 (scalar, avx2)\n  no point uses more than 98% of the bound, 7.5e-13 plus 2 ulp";
    let elsewhere = shown.replace("avx2, ", "").replace("avx2", "portable").replace("-4.71", "1.6");
    assert!(reports_agree(&elsewhere.replace("3.41", "3.42").replace("98%", "99%"), shown));
    for (right, wrong) in
        [("7.5e", "7.6e"), ("2 ulp", "3 ulp"), ("4053", "4054"), ("3.41", "3.61"), ("98%", "50%")]
    {
        assert!(!reports_agree(&shown.replace(right, wrong), shown), "{wrong}");
    }
}

/// Whether two outputs differ by no more than the last bits of the system's sine can cause.
///
/// That is two ulp in a result, more in the rows of a trace, whose steps magnify it, and the
/// rounding of a number near 1 in a residual, which is printed short and with an exponent.
fn agree(printed: &str, shown: &str) -> bool {
    fn words(line: &str) -> impl Iterator<Item = &str> {
        line.split([' ', ',', '\t', '=', ':']).filter(|word| !word.is_empty())
    }
    let lines_agree = |(printed, shown): (&str, &str)| {
        let is_trace = shown.starts_with(|c: char| c.is_ascii_digit()) && shown.contains("  ");
        let relative = if is_trace { 1e-12 } else { 2.0 * f64::EPSILON };
        let words_agree =
            |(printed, shown): (&str, &str)| match (printed.parse::<f64>(), shown.parse::<f64>()) {
                (Ok(a), Ok(b)) if shown.contains('e') && shown.len() <= 12 => {
                    (a - b).abs() <= 1e-15
                }
                (Ok(a), Ok(b)) => a == b || (a - b).abs() <= relative * b.abs(),
                _ => printed == shown,
            };
        words(printed).count() == words(shown).count()
            && words(printed).zip(words(shown)).all(words_agree)
    };
    printed.lines().count() == shown.lines().count()
        && printed.lines().zip(shown.lines()).all(lines_agree)
}

#[test]
fn a_wrong_digit_is_a_difference() {
    let shown = "E = 0.5782551344400952\nsteps = 2\nresidual = -3.5e-17";
    assert!(agree(&shown.replace("952", "953").replace("-3.5e-17", "7.1e-17"), shown));
    for (right, wrong) in
        [("952", "962"), ("0.5", "-0.5"), ("= 2", "= 3"), ("e-17", "e-7"), ("E", "F")]
    {
        assert!(!agree(&shown.replace(right, wrong), shown), "{wrong}");
    }
    assert!(!agree("a,0.1,1.079155967639199", "a,0.1,1.079155967639099"));
    assert!(!agree("E = 1.234567890123457e-20", "E = 2.234567890123457e-20"));
}

#[test]
fn commands_print_what_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    let bin = Path::new(BINARY).parent().unwrap().display();
    let search_path = format!("{bin}:{}", env::var("PATH").unwrap());
    let mut count = 0;
    for (path, page) in pages() {
        for step in blocks(&page, "console").flat_map(|block| block[2..].split("\n$ ")) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let script =
                format!("exec 2>&1; {}", command.replace("cargo run --release --", "keplergen"));
            let mut shell = Command::new("sh");
            shell.args(["-c", &script]).env("PATH", &search_path).current_dir(&folder);
            let output = shell.output().unwrap();
            let (printed, shown) = (String::from_utf8(output.stdout).unwrap(), shown.trim_end());
            let place = format!("{}: {command}\n{printed}", path.display());
            assert_eq!(output.status.success(), !shown.contains("error:"), "{place}");
            let is_rounded = |name| command.contains(&format!("keplergen {name}"));
            if command.contains("--verify") {
                assert!(reports_agree(&printed, shown), "{place}");
            } else if ["solve", "anomaly", "propagate"].into_iter().any(is_rounded) {
                assert!(agree(printed.trim_end(), shown), "{place}");
            } else if !shown.is_empty() {
                assert_eq!(printed.trim_end(), shown, "{place}");
            }
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn the_readme_shows_the_build_script_that_is_tested() {
    let readme = include_str!("../../README.md");
    let script = include_str!("../../examples/consumer/build.rs");
    assert!(blocks(readme, "rust,no_run").any(|block| block == script));
}

/// The kernels are no dependency of the packaged crate, so this cannot be a documentation test.
#[test]
fn the_readme_shows_a_call_of_the_kernels_that_is_tested() {
    let anomaly = keplergen_kernels::kepler::solve(1.0, 0.5); // M and e; `solve_slice` is faster
    assert!((anomaly - 0.5 * anomaly.sin() - 1.0).abs() < 1e-15);
    let shown = blocks(include_str!("../../README.md"), "rust,ignore").next().unwrap();
    assert!(shown.lines().all(|line| include_str!("manual.rs").contains(line)));
}

/// The files of the crate whose manifest is in `folder`, as it would be published.
fn packaged(folder: &Path) -> Vec<PathBuf> {
    let list = ["package", "--list", "--offline", "--allow-dirty"];
    let listing = output_of(Command::new(env!("CARGO")).args(list).current_dir(folder));
    listing.lines().filter_map(|name| folder.join(name).canonicalize().ok()).collect()
}

/// The anchor of each heading.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    let is_dropped = |c: char| !c.is_alphanumeric() && !" -_".contains(c);
    headings
        .map(|(_, text)| text.to_lowercase().replace(is_dropped, "").replace(' ', "-"))
        .collect()
}

#[test]
fn links_lead_to_headings_and_files_of_the_same_package() {
    let kernels = Path::new(ROOT).join("generated");
    let packages = [packaged(Path::new(ROOT)), packaged(&kernels)];
    for (path, page) in pages() {
        let files = &packages[usize::from(path.starts_with(&kernels))];
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (name, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if name.is_empty() { path.clone() } else { path.with_file_name(name) };
            let is_packaged = target.canonicalize().is_ok_and(|target| files.contains(&target));
            assert!(is_packaged, "{}: {link}", path.display());
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).contains(&anchor.into());
            assert!(anchor.is_empty() || has_anchor(), "{}: {link}", path.display());
        }
    }
}
