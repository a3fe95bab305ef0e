//! Builds an evaluator with its driver, in a folder of its own, and runs it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fmt, fs};

use itertools::{Itertools, iproduct};

use super::compiler::Compiler;
use super::error::VerifyError;
use crate::compiler::backend::Backend;
use crate::compiler::ir::Module;
use crate::file::Draft;

/// The order in which a driver calls the forms of a routine.
const FORMS: [&str; 4] = ["scalar", "slice", "Fixed scalar", "Fixed slice"];

/// How the files of one language are compiled.
pub(crate) trait Runner: Backend + Send + Sync {
    /// Compiles `source` with `driver` in `folder`, once for each way in which it can be built.
    fn build(&self, source: &str, driver: &str, folder: &Path) -> Result<Vec<Build>, VerifyError>;
}

/// A compiled driver.
pub(crate) struct Build {
    /// What a report calls the compiler.
    pub name: String,
    pub compiler: Compiler,
    pub executable: PathBuf,
    /// What follows the names of its paths, to tell them from another build's.
    pub suffix: &'static str,
}

/// One form of a routine, on one path.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    form: &'static str,
    path: &'a str,
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.form, self.path)
    }
}

/// The results of one entry point for one output, at every point.
struct Column {
    form: &'static str,
    path: String,
    values: Vec<f64>,
}

/// The results at every point, by path, form and number of the output.
pub(crate) type Columns = BTreeMap<(String, &'static str, usize), Vec<f64>>;

/// For each output, what every entry point gave.
pub(super) struct Results(Vec<Vec<Column>>);

impl Results {
    pub fn paths(&self) -> Vec<String> {
        self.0.iter().flatten().map(|column| &column.path).unique().cloned().collect()
    }

    pub fn into_columns(self) -> Columns {
        let named = |(output, columns): (usize, Vec<Column>)| {
            columns
                .into_iter()
                .map(move |Column { form, path, values }| ((path, form, output), values))
        };
        self.0.into_iter().enumerate().flat_map(named).collect()
    }

    /// The least and the greatest result at a point, which stand for all. NaN counts as greatest.
    pub fn extremes(&self, output: usize, point: usize) -> impl Iterator<Item = (f64, Call<'_>)> {
        let results = self.0[output].iter().map(move |Column { form, path, values }| {
            let value = if values[point].is_nan() { f64::NAN.abs() } else { values[point] };
            (value, Call { form, path })
        });
        let extremes = results.minmax_by(|a, b| a.0.total_cmp(&b.0)).into_option();
        extremes.into_iter().flat_map(<[_; 2]>::from)
    }
}

pub(super) struct Driver {
    pub compiler: String,
    scratch: Draft,
    builds: Vec<Build>,
    /// The number of outputs of each routine.
    widths: Vec<usize>,
}

impl Driver {
    pub fn compile(
        runner: &dyn Runner,
        source: &str,
        module: &Module,
    ) -> Result<Self, VerifyError> {
        let scratch = Draft::with_folder(&std::path::absolute(env::temp_dir())?)?;
        let builds = runner.build(source, &runner.driver(module), &scratch.folder())?;
        let compiler = builds.iter().map(|build| &build.name).unique().join(" and ");
        let widths = module.routines.iter().map(|routine| routine.outputs.len()).collect();
        Ok(Self { compiler, scratch, builds, widths })
    }

    pub fn run(&self, points: &[&[f64]]) -> Result<Results, VerifyError> {
        let folder = &self.scratch.folder();
        let inputs = iproduct!(0..points[0].len(), points).map(|(input, point)| point[input]);
        fs::write(folder.join("points"), inputs.flat_map(f64::to_ne_bytes).collect_vec())?;
        let mut outputs = (0..self.widths.iter().sum()).map(|_: usize| Vec::new()).collect_vec();
        for build in &self.builds {
            let mut command = Command::new(&build.executable);
            command.arg(points.len().to_string()).current_dir(folder);
            let paths = build.compiler.run_made(&mut command)?;
            let bytes = fs::read(folder.join("results"))?;
            let mut columns = bytes.as_chunks().0.chunks_exact(points.len());
            let too_few = || VerifyError::Crash("it gave too few results".to_owned());
            paths.lines().next().ok_or_else(too_few)?;
            for path in paths.lines() {
                let mut first = 0;
                for width in &self.widths {
                    for (form, output) in iproduct!(FORMS, first..first + width) {
                        let column = columns.next().ok_or_else(too_few)?;
                        let values = column.iter().copied().map(f64::from_ne_bytes).collect();
                        let path = format!("{path}{}", build.suffix);
                        outputs[output].push(Column { form, path, values });
                    }
                    first += width;
                }
            }
        }
        Ok(Results(outputs))
    }
}
