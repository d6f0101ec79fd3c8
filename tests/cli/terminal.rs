//! What a person at a terminal sees.

use crate::pty::Terminal;
use crate::sandbox::{Sandbox, assert_mentions, letters};

#[track_caller]
fn assert_shows(sandbox: &Sandbox, line: &str, status: i32, words: &[&str]) {
    let (actual, screen) = Terminal::run(sandbox, line);
    assert_eq!(actual, status, "{line}: {screen}");
    assert_mentions(&screen, words);
}

#[test]
fn a_bare_huff_prints_help() {
    assert_shows(&Sandbox::new(), "huff", 2, &["Examples:", "Usage:"]);
}

#[test]
fn compressed_data_goes_to_a_terminal_only_by_force() {
    let sandbox = Sandbox::new();
    for line in ["huff -c a", "huff < a", "huff compress"] {
        assert_shows(&sandbox, line, 1, &["will not write compressed data to a terminal", "-f"]);
    }
    let (status, screen) = Terminal::run(&sandbox, "huff -cf a");
    assert!(status == 0 && !screen.is_empty() && !screen.contains("terminal"), "{screen}");
}

#[test]
fn compressed_data_comes_from_a_terminal_only_by_force() {
    let sandbox = Sandbox::new();
    for line in ["huff -d", "huff test", "huff list"] {
        assert_shows(&sandbox, line, 1, &["will not read compressed data from a terminal", "-f"]);
    }
    assert_shows(&sandbox, "huff test -f", 1, &["huff: stdin: ", "byte 0"]);
}

#[test]
fn plain_data_may_come_from_and_go_to_a_terminal() {
    let sandbox = Sandbox::new();
    assert_shows(&sandbox, "huff -o typed", 0, &["stdin -> typed: 0 B"]);
    assert_shows(&sandbox, "huff -c a | huff -d", 0, &["best of codes"]);
}

#[test]
fn a_run_ends_with_one_line_unless_it_is_quiet() {
    let sandbox = Sandbox::new();
    assert_shows(&sandbox, "huff a", 0, &["a -> a.huf: 56 B -> ", "%"]);
    assert_shows(&sandbox, "huff test a.huf", 0, &["a.huf: ok"]);
    let (_, screen) = Terminal::run(&sandbox, "cp a b && huff -f a b");
    assert!(screen.contains("2 files: 112 B -> ") && screen.matches(" -> ").count() == 1, "{screen}");
    let (status, screen) = Terminal::run(&sandbox, "huff -qf a");
    assert!(status == 0 && !screen.contains("a.huf"), "{screen}");
}

#[test]
fn a_slow_pipe_gets_a_spinner_that_makes_way_for_the_summary() {
    for (line, summary) in [("huff -o out", "stdin -> out: "), ("huff --progress > out", "stdin -> stdout: ")]
    {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::start_piped(&sandbox, line);
        terminal.wait_until_shown("B/s");
        let (status, screen) = terminal.finish();
        let after_last_erase = screen.rsplit("\x1b[2K").next().unwrap();
        assert!(status == 0 && after_last_erase.starts_with(summary), "{screen:?}");
    }
}

#[test]
fn nothing_is_drawn_by_a_filter_or_before_data_flows_or_if_declined() {
    let slow = "(cat a; sleep 1; cat a)";
    let lines = [
        format!("{slow} | huff > out"),
        format!("{slow} | huff --progress --no-progress -o out"),
        "(sleep 1) | huff -o out".to_owned(),
        "(sleep 1) | huff --progress > out".to_owned(),
    ];
    let sandboxes = lines.each_ref().map(|_| Sandbox::new());
    let terminals: Vec<_> =
        sandboxes.iter().zip(&lines).map(|(sandbox, line)| Terminal::start(sandbox, line)).collect();
    for (terminal, line) in terminals.into_iter().zip(&lines) {
        let (status, screen) = terminal.finish();
        assert!(status == 0 && !screen.contains("B/s") && !screen.contains('\x1b'), "{line}: {screen:?}");
    }
}

#[test]
fn progress_can_be_had_without_a_terminal() {
    Sandbox::new().run("huff --progress a").exits(0, &["56 B of 56 B", "a -> a.huf"]);
}

#[test]
fn man_says_how_to_read_the_page() {
    assert_shows(&Sandbox::new(), "huff man", 0, &[".TH huff", "man ./huff.1"]);
}

#[test]
fn a_long_file_gets_a_bar_with_bytes_rate_and_time_left() {
    let sandbox = Sandbox::new();
    let endless = sandbox.write_sparse("endless", 1 << 40, b"end");
    let mut terminal = Terminal::start(&sandbox, "huff -T1 endless");
    terminal.wait_until_shown("left");
    endless.set_len(0).unwrap();
    assert_mentions(&terminal.finish().1, &["[>", "of 1.00 TiB", "B/s", "endless -> endless.huf"]);
}

#[test]
fn the_bar_counts_what_is_finished_and_is_drawn_while_nothing_moves() {
    for flags in ["-1c a", "-dc a.huf"] {
        let sandbox = Sandbox::with(&letters(3 << 20));
        sandbox.ok("huff -1 a && mkfifo go");
        // The threads can read it all, but cannot write one block.
        let line = format!("huff --progress -T8 {flags} | (cat go && cat > out)");
        let mut terminal = Terminal::start(&sandbox, &line);
        for spinner in ["| [", "/ ["] {
            terminal.wait_until_shown(spinner);
        }
        sandbox.ok("true > go");
        let (status, screen) = terminal.finish();
        let (stalled, _) = screen.split_once("/ [").unwrap();
        assert!(stalled.contains(" 0 B of ") && !stalled.contains("iB of "), "{flags}: {stalled:?}");
        assert!(status == 0 && screen.contains("MiB of "), "{flags}: {screen:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_in_the_background_has_no_bar_until_it_comes_forward() {
    let sandbox = Sandbox::new();
    let endless = sandbox.write_sparse("endless", 1 << 40, b"end");
    let job_control = "huff -1 -T1 endless & sleep 1.5; echo forward; fg";
    let mut terminal = Terminal::start(&sandbox, &format!("setsid --ctty --wait sh -mc '{job_control}'"));
    terminal.wait_until_shown("B/s");
    endless.set_len(0).unwrap();
    let (status, screen) = terminal.finish();
    let (in_background, _) = screen.split_once("forward").expect("the bar came first");
    assert!(status == 0 && !in_background.contains("B/s"), "{screen:?}");
}

#[test]
fn no_color_is_respected() {
    let sandbox = Sandbox::new();
    for arguments in ["--help", "--no-such-flag"] {
        assert!(Terminal::run(&sandbox, &format!("huff {arguments}")).1.contains('\x1b'));
        assert!(!Terminal::run(&sandbox, &format!("NO_COLOR=1 huff {arguments}")).1.contains('\x1b'));
    }
}
