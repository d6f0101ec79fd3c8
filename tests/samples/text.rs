//! Tables, logs and other lines with numbers in them, which suit templates.

use super::{Generator, Rng, generate};

pub const KINDS: [(&str, Generator); 13] = [
    ("commas", commas),
    ("tabs", tabs),
    ("semicolons", semicolons),
    ("pipes", pipes),
    ("sql_statements", sql_statements),
    ("sql_one_line", sql_one_line),
    ("access_log", access_log),
    ("syslog", syslog),
    ("application_log", application_log),
    ("json_lines", json_lines),
    ("json_one_line", json_one_line),
    ("json_indented", json_indented),
    ("fastq", fastq),
];

/// The values of a sale. The town tells the region, and the price has a decimal point.
pub type Sale = [String; 8];
pub const HEADINGS: [&str; 8] = ["id", "time", "town", "region", "item", "count", "price", "balance"];
/// Which of them a language would put in quotes.
const IS_STRING: [bool; 8] = [false, true, true, true, true, false, false, false];

/// A made-up word, which is the same for the same `number`.
pub fn word(number: usize) -> String {
    let mut rng = Rng(number as u64);
    (0..4 + rng.below(6)).map(|_| char::from(b"etaoinshrdlcumwfgypb"[rng.skewed(20)])).collect()
}

/// The day of the month, and the time as `HH:MM:SS`.
fn day_and_time(seconds: usize) -> (usize, String) {
    let time = format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    (1 + seconds / 86_400 % 28, time)
}

/// What `write` makes of one sale after another. The sales do not depend on what it draws from its own `Rng`.
pub fn sales(len: usize, mut write: impl FnMut(&mut Rng, Sale) -> String) -> Vec<u8> {
    let mut writers_rng = Rng(21);
    let (mut id, mut seconds, mut balance) = (100_000, 0, 0_i64);
    generate(len, 20, |rng, bytes| {
        id += 1 + rng.skewed(3);
        seconds += rng.skewed(60);
        balance += rng.bell(400) - balance / 64;
        let (day, time) = day_and_time(seconds);
        let town = rng.skewed(60);
        let sale = [
            id.to_string(),
            format!("2024-03-{day:02}T{time}"),
            word(town),
            word(100 + town % 7),
            word(200 + rng.skewed(150)),
            (1 + rng.skewed(20)).to_string(),
            format!("{}.{:02}", rng.skewed(400), rng.below(100)),
            balance.to_string(),
        ];
        bytes.extend(write(&mut writers_rng, sale).bytes());
    })
}

fn table(len: usize, separator: &str) -> Vec<u8> {
    let mut bytes = (HEADINGS.join(separator) + "\n").into_bytes();
    bytes.extend(sales(len, |_, sale| sale.join(separator) + "\n"));
    bytes.truncate(len);
    bytes
}

pub fn commas(len: usize) -> Vec<u8> {
    table(len, ",")
}

pub fn tabs(len: usize) -> Vec<u8> {
    table(len, "\t")
}

pub fn semicolons(len: usize) -> Vec<u8> {
    table(len, ";")
}

pub fn pipes(len: usize) -> Vec<u8> {
    table(len, "|")
}

fn literals(sale: Sale, quote: char) -> Vec<String> {
    let literal = |(value, is_string)| if is_string { format!("{quote}{value}{quote}") } else { value };
    sale.into_iter().zip(IS_STRING).map(literal).collect()
}

/// A statement for each row, as SQLite dumps them.
pub fn sql_statements(len: usize) -> Vec<u8> {
    sales(len, |_, sale| format!("INSERT INTO sales VALUES({});\n", literals(sale, '\'').join(",")))
}

/// Thousands of rows to a statement, as MySQL dumps them.
pub fn sql_one_line(len: usize) -> Vec<u8> {
    let mut row = 0;
    sales(len, |_, sale| {
        let start = if row % 5000 == 0 { "INSERT INTO `sales` VALUES " } else { "" };
        row += 1;
        format!("{start}({}){}", literals(sale, '\'').join(","), if row % 5000 == 0 { ";\n" } else { "," })
    })
}

fn members(sale: Sale, colon: &str, comma: &str) -> String {
    let pairs = HEADINGS.iter().zip(literals(sale, '"'));
    pairs.map(|(name, value)| format!("\"{name}\"{colon}{value}")).collect::<Vec<_>>().join(comma)
}

pub fn json_lines(len: usize) -> Vec<u8> {
    sales(len, |_, sale| format!("{{{}}}\n", members(sale, ":", ",")))
}

pub fn json_one_line(len: usize) -> Vec<u8> {
    let mut before = '[';
    sales(len, |_, sale| format!("{}{{{}}}", std::mem::replace(&mut before, ','), members(sale, ":", ",")))
}

pub fn json_indented(len: usize) -> Vec<u8> {
    let mut before = '[';
    sales(len, |_, sale| {
        format!("{}\n  {{\n    {}\n  }}", std::mem::replace(&mut before, ','), members(sale, ": ", ",\n    "))
    })
}

/// A web server's combined format.
pub fn access_log(len: usize) -> Vec<u8> {
    const AGENTS: [&str; 3] =
        ["Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0", "curl/8.5.0", "-"];
    let mut seconds = 0;
    generate(len, 22, |rng, bytes| {
        seconds += rng.skewed(8);
        let (day, time) = day_and_time(seconds);
        let host = rng.skewed(250);
        let request = format!("GET /{}/{} HTTP/1.1", word(rng.skewed(12)), rng.skewed(9000));
        let (status, size) = ([200, 200, 200, 304, 404][rng.skewed(5)], 200 + rng.skewed(90_000));
        let agent = AGENTS[host % 3];
        let line = format!(
            "192.0.2.{host} - - [{day:02}/Mar/2024:{time} +0000] \"{request}\" {status} {size} \"-\" \"{agent}\"\n"
        );
        bytes.extend(line.bytes());
    })
}

pub fn syslog(len: usize) -> Vec<u8> {
    let (mut seconds, mut process) = (0, 1000);
    generate(len, 23, |rng, bytes| {
        seconds += rng.skewed(30);
        process += rng.skewed(5);
        let (day, time) = day_and_time(seconds);
        let (user, host, port) = (word(rng.skewed(10)), rng.skewed(250), 32_768 + rng.below(28_000));
        let message = match rng.skewed(4) {
            0 => format!("sshd[{process}]: Failed password for {user} from 192.0.2.{host} port {port} ssh2"),
            1 => format!("sshd[{process}]: Connection closed by 192.0.2.{host} port {port} [preauth]"),
            2 => format!("CRON[{process}]: pam_unix(cron:session): session opened for user {user}"),
            _ => format!("kernel: [{seconds}.{:06}] eth0: link is up", rng.below(1_000_000)),
        };
        bytes.extend(format!("Mar {day:2} {time} gateway {message}\n").bytes());
    })
}

pub fn application_log(len: usize) -> Vec<u8> {
    let (mut millis, mut job) = (0, 50_000);
    generate(len, 24, |rng, bytes| {
        millis += rng.skewed(2000);
        job += rng.below(2);
        let (day, time) = day_and_time(millis / 1000);
        let (level, message) = match rng.skewed(4) {
            0 => ("INFO", format!("store.Writer: Wrote {} bytes for job {job}", rng.skewed(1 << 20))),
            1 => ("INFO", format!("queue.Runner: Job {job} took {} ms", rng.skewed(5000))),
            2 => ("DEBUG", format!("cache.Pool: {} of 512 slots are in use", 300 + rng.bell(40))),
            _ => ("WARN", format!("net.Client: No answer from {}, trying again", word(rng.skewed(6)))),
        };
        let (fraction, worker) = (millis % 1000, rng.below(8));
        let line = format!("2024-03-{day:02} {time},{fraction:03} {level} [worker-{worker}] {message}\n");
        bytes.extend(line.bytes());
    })
}

/// Reads of a sequencer, in four lines each.
pub fn fastq(len: usize) -> Vec<u8> {
    const BASES: usize = 50;
    let (mut read, mut y) = (0, 1000);
    generate(len, 25, |rng, bytes| {
        read += 1;
        y += rng.below(12);
        let x = 1000 + rng.below(30_000);
        bytes.extend(format!("@RUN7.{read} M01:42:FC9:1:1101:{x}:{y} length={BASES}\n").bytes());
        bytes.extend((0..BASES).map(|_| b"ACGT"[rng.below(4)]));
        bytes.extend(b"\n+\n");
        bytes.extend((0..BASES).map(|_| b"FFFFFF:,#"[rng.skewed(9)]));
        bytes.push(b'\n');
    })
}
