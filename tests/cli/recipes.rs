//! Runs the commands of `docs/recipes.md` as they are printed. A recipe whose program is not installed is skipped.

use crate::sandbox::{Sandbox, TEXT, assert_mentions, letters};

const PAGE: &str = include_str!("../../docs/recipes.md");

/// The code block of the page that holds `words`.
fn recipe(words: &str) -> &'static str {
    let mut blocks = PAGE.split("```").skip(1).step_by(2);
    let block = blocks.find(|block| block.contains(words)).expect(words);
    block.split_once('\n').unwrap().1
}

/// Writes a script into the sandbox, where `with_scripts` finds it.
fn install(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write("script", script);
    // A file that this process has had open for writing may be busy in another test's child.
    sandbox.ok(&format!("install script {name}"));
}

fn with_scripts(lines: &str) -> String {
    format!("set -e; PATH=$PWD:$PATH\n{lines}")
}

#[test]
fn bsdtar_packs_and_unpacks_through_a_pipe() {
    let sandbox = Sandbox::new();
    if sandbox.can("bsdtar --version") {
        let (pack, unpack) = recipe("bsdtar -cf").split_once('\n').unwrap();
        sandbox.ok(&format!("set -e; mkdir src; cp a src\n{pack}\nrm -r src\n{unpack}"));
        assert_eq!(sandbox.read("src/a"), TEXT);
    }
}

#[test]
fn a_nightly_dump_and_a_checkpoint_are_restored_with_their_bases() {
    let sandbox = Sandbox::with(&letters(100_000));
    install(&sandbox, "pg_dump", "#!/bin/sh\necho row >> a; cat a\n");
    install(&sandbox, "psql", "#!/bin/sh\ncat > $1\n");
    sandbox.ok(&with_scripts(recipe("pg_dump shop")));
    assert!(sandbox.read("restored") == sandbox.read("a") && sandbox.read("monday.sql.huf").len() < 100);

    sandbox.ok("for name in pretrained step-1000 step-2000; do ./pg_dump > $name.safetensors; done");
    sandbox.ok(&with_scripts(recipe("--base pretrained")));
    assert!(sandbox.read("step-2000.safetensors") == sandbox.read("a"));
}

#[test]
fn a_live_log_is_appended_to_and_its_end_is_read() {
    let sandbox = Sandbox::new();
    install(&sandbox, "server", "#!/bin/sh\nseq 300000\n");
    sandbox.ok(&with_scripts(&recipe("server | huff").repeat(2)));
    let printed = sandbox.ok(recipe("--range=-1M:"));
    assert!(printed == sandbox.ok("./server | tail; ./server | tail -c 1M | head -c 4K 2> /dev/null"));
}

#[test]
fn logrotate_compresses_a_log_and_mails_its_text() {
    let sandbox = Sandbox::new();
    if !sandbox.can("logrotate --version") {
        return;
    }
    let here = sandbox.path("").display().to_string();
    let local = |text: &str| text.replace("/usr/local/bin/", &here).replace("/var/log/app/", &here);
    install(&sandbox, "unhuff", &local(recipe("exec /usr/local/bin/huff")));
    install(&sandbox, "mailer", &format!("#!/bin/sh\ncat > {here}mailed\n"));
    sandbox.write("conf", local(recipe("compresscmd")).replace("rotate 30", "rotate 1\nmail nobody"));
    let rotate = "logrotate --force --state state --mail $PWD/mailer conf";
    sandbox.ok(&format!("chmod go-w . conf && ln -s $(command -v huff) huff && cp a app.log && {rotate}"));
    sandbox.ok(&format!("echo newer > app.log && {rotate}"));
    assert_eq!(sandbox.read("mailed"), TEXT);
    assert_eq!(sandbox.text("huff -dc app.log.1.huf"), "newer\n");
}

#[test]
fn logs_in_mixed_formats_are_searched() {
    let sandbox = Sandbox::with(b"an Error\nall is well\n");
    if !sandbox.can("gzip --version && xz --version && zstd --version && rg --version") {
        return;
    }
    install(&sandbox, "anycat", recipe("for file; do"));
    sandbox.ok("mkdir logs && cp a logs && cd logs && gzip -k a && xz -k a && zstd -q a && huff a");
    let found = sandbox.text(&with_scripts(recipe("rg --pre")));
    assert_eq!(found.matches("an Error\n").count(), 10, "{found}");
    assert_mentions(&found, &["logs/a:", "logs/a.gz:", "logs/a.xz:", "logs/a.zst:", "logs/a.huf:"]);
}

#[test]
fn duckdb_reads_and_writes_tables_and_damage_is_noticed() {
    let table = "from,miles\nJFK,1400\nLGA,762\n";
    let sandbox = Sandbox::with(table.as_bytes());
    if !sandbox.can("duckdb --version && bash --version") {
        return;
    }
    sandbox.write("query", recipe("duckdb -c"));
    sandbox.ok("huff -o flights.csv.huf a && duckdb -c \"COPY (FROM read_csv('a')) TO 'flights.parquet'\"");
    assert_mentions(&sandbox.text("bash -e query"), &[" 2 "]);
    assert_eq!(sandbox.text("huff -dc export.csv.huf"), table);
    sandbox.damage("flights.csv.huf");
    sandbox.run("bash -e query").fails(&["damaged"]);
}

#[test]
fn less_shows_archives_and_their_damage_and_opens_other_files_itself() {
    let sandbox = Sandbox::new();
    if !sandbox.can("less --version") {
        return;
    }
    let lines = format!("export SHELL=/bin/sh\n{}", recipe("LESSOPEN"));
    sandbox.ok("huff -o app.log.huf a");
    assert_eq!(sandbox.ok(&lines), TEXT);
    sandbox.damage("app.log.huf");
    assert_mentions(&sandbox.text(&lines), &["huff: app.log.huf", "damaged"]);
    // A stand-in for huff shows that a plain file does not pass through it, which `less +F` could not follow.
    install(&sandbox, "huff", "#!/bin/sh\necho piped\n");
    assert_eq!(sandbox.ok(&with_scripts(&lines.replace("less app.log.huf", "less a"))), TEXT);
}

#[test]
fn git_compares_archives_even_if_they_are_named_like_options() {
    let sandbox = Sandbox::new();
    if sandbox.can("git --version") {
        let alone = "set -e; export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1";
        let edit = "git init -q; echo old | huff > ./-x.huf; git add .; echo new | huff > ./-x.huf";
        let diff = sandbox.text(&format!("{alone}\n{edit}\n{}", recipe("textconv")));
        assert_mentions(&diff, &["\n-old\n+new\n"]);
    }
}

#[test]
fn parallel_leaves_an_archive_only_if_every_job_succeeds() {
    let sandbox = Sandbox::with(&letters(300_000));
    if !sandbox.can("parallel --version | grep GNU") {
        return;
    }
    let line = format!("export PARALLEL_HOME=$PWD; {}", recipe("--pipepart").replace("256M", "100K"));
    sandbox.ok(&format!("cp a huge.bin; {line} huff -dc huge.bin.huf | cmp - a"));
    install(&sandbox, "huff", "#!/bin/sh\ncat > /dev/null; ! mkdir first 2> /dev/null\n");
    sandbox.ok(&with_scripts(&line));
    assert!(!sandbox.path("huge.bin.huf").exists());
}
