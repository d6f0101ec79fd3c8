//! The `huff` command beside other compressors, as whole processes, from file to file.
//!
//! `cargo bench --bench peers -- CHART.svg` also draws the chart. The files go under `TMPDIR`, and a peer
//! that is not installed is left out.

mod chart;
#[path = "../harness/mod.rs"]
#[expect(dead_code, reason = "this times whole processes by itself")]
mod harness;

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, io};

use chart::{Panel, Point};
use harness::{Kind, Rows};

const SECONDS_EACH: f64 = 2.0;
const TURNS: u32 = 10;

/// Each may use all the cores that it can.
const COMPRESSORS: [(&str, &[&str], &str); 5] = [
    ("huff", &["-1", "-3", "-6", "-9"], "-c"),
    ("lz4", &["-1"], "-c"),
    ("zstd", &["-1", "-3", "-9"], "-cT0"),
    ("gzip", &["-6"], "-c"),
    ("xz", &["-6"], "-cT0"),
];

/// A program at one of its levels.
struct Setting {
    program: &'static str,
    level: &'static str,
    flags: &'static str,
}

impl Setting {
    fn installed() -> Vec<Self> {
        let mut settings = Vec::new();
        for (program, levels, flags) in COMPRESSORS {
            if command(program).arg("--version").output().is_ok() {
                settings.extend(levels.iter().map(|level| Self { program, level, flags }));
            }
        }
        settings
    }

    fn name(&self) -> String {
        format!("{} {}", self.program, self.level)
    }

    /// Runs it as a filter, and returns the seconds that took. Removing the last output is not among them.
    fn run(&self, mode: &str, from: &Path, to: &Path) -> io::Result<f64> {
        let mut command = command(self.program);
        command.args([mode, self.flags]).stdin(File::open(from)?).stdout(File::create(to)?);
        let start = Instant::now();
        assert!(command.status()?.success(), "{} failed", self.name());
        Ok(start.elapsed().as_secs_f64())
    }
}

/// For each of `count` tasks, the median of as many runs as start within [`SECONDS_EACH`]. The tasks take turns, so
/// that a slow spell of the machine falls on all of them.
fn median_seconds(count: usize, mut run: impl FnMut(usize) -> io::Result<f64>) -> io::Result<Vec<f64>> {
    let mut times = vec![Vec::new(); count];
    for turn in 1..=TURNS {
        for (task, runs) in times.iter_mut().enumerate() {
            while runs.iter().sum::<f64>() < SECONDS_EACH * f64::from(turn) / f64::from(TURNS) {
                runs.push(run(task)?);
            }
        }
    }
    let median = |mut runs: Vec<f64>| {
        runs.sort_by(f64::total_cmp);
        runs[runs.len() / 2]
    };
    Ok(times.into_iter().map(median).collect())
}

fn command(program: &str) -> Command {
    Command::new(if program == "huff" { env!("CARGO_BIN_EXE_huff") } else { program })
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let settings = Setting::installed();
    let mut panels = Vec::new();
    for kind in harness::kinds() {
        panels.push(measure(kind, &settings, folder.path())?);
    }
    // Cargo passes `--bench` too.
    match env::args().skip(1).find(|argument| argument.ends_with(".svg")) {
        Some(path) => fs::write(path, chart::draw(&panels)),
        None => Ok(()),
    }
}

/// Sizes are of each input alone. Speeds are of all of them joined.
fn measure(kind: Kind, settings: &[Setting], folder: &Path) -> io::Result<Panel> {
    let [original, packed, output] = ["original", "packed", "output"].map(|name| folder.join(name));
    let mut sizes = Rows::new();
    let mut joined = Vec::new();
    for (name, input) in kind.inputs {
        fs::write(&original, &input)?;
        let mut percents = Vec::new();
        for setting in settings {
            setting.run(setting.level, &original, &packed)?;
            percents.push(100.0 * fs::metadata(&packed)?.len() as f64 / input.len() as f64);
        }
        sizes.push((name, percents));
        joined.extend(input);
    }
    let names: Vec<_> = settings.iter().map(Setting::name).collect();
    let columns: Vec<_> = names.iter().map(String::as_str).collect();
    let percents = harness::print_table(&format!("{}: size, % of original", kind.name), &columns, &sizes);

    fs::write(&original, &joined)?;
    let archive = |task: usize| folder.join(task.to_string());
    let compress = |task: usize| settings[task].run(settings[task].level, &original, &archive(task));
    let decompress = |task: usize| settings[task].run("-d", &archive(task), &output);
    let speed = |seconds: f64| joined.len() as f64 / 1e6 / seconds;
    let compression: Vec<_> = median_seconds(settings.len(), compress)?.into_iter().map(speed).collect();
    let decompression: Vec<_> = median_seconds(settings.len(), decompress)?.into_iter().map(speed).collect();
    harness::print_row("compress, MB/s", &compression);
    harness::print_row("decompress, MB/s", &decompression);

    let mut points = Vec::new();
    for (task, setting) in settings.iter().enumerate() {
        decompress(task)?;
        assert!(fs::read(&output)? == joined, "{} did not round-trip", setting.name());
        let Setting { program, level, .. } = *setting;
        points.push(Point { program, level, speed: compression[task], percent: percents[task] });
    }
    Ok(Panel { title: kind.name, points })
}
