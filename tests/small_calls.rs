//! What small calls must not do: allocate, once a context is warm, or call on the kernel to wake threads.

mod samples;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Write};

use huffpack::{Context, Decoder, Encoder, Level, Options};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

/// Counts for each thread, as tests run side by side.
struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it passes every call on to the system's allocator. The count has no destructor and never allocates.
#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Large buffers are mapped, which no allocator sees. This takes the place of the C library's function.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
#[allow(unsafe_code, reason = "it replaces a C function")]
mod mappings {
    use std::ffi::{c_int, c_void};

    use super::ALLOCATIONS;

    unsafe extern "C" {
        /// With 64-bit offsets, this is the same function under another name.
        fn mmap(
            at: *mut c_void,
            len: usize,
            rights: c_int,
            flags: c_int,
            fd: c_int,
            offset: i64,
        ) -> *mut c_void;
    }

    // SAFETY: the signature and the effect are those of the function that it replaces.
    #[unsafe(no_mangle)]
    unsafe extern "C" fn mmap64(
        at: *mut c_void,
        len: usize,
        rights: c_int,
        flags: c_int,
        fd: c_int,
        offset: i64,
    ) -> *mut c_void {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are the same.
        unsafe { mmap(at, len, rights, flags, fd, offset) }
    }

    #[test]
    fn a_mapped_buffer_counts_as_an_allocation() {
        let before = ALLOCATIONS.get();
        memmap2::MmapMut::map_anon(1 << 20).unwrap();
        assert_eq!(ALLOCATIONS.get(), before + 1);
    }
}

/// The allocations of a round trip of `input`.
fn allocations(context: &mut Context, input: &[u8]) -> u64 {
    let mut packed = vec![0; huffpack::max_compressed_len(input.len())];
    let mut output = vec![0; input.len()];
    let before = ALLOCATIONS.get();
    let len = context.compress(input, &mut packed).unwrap();
    huffpack::decompressed_len(&packed[..len]).unwrap();
    context.decompress(&packed[..len], &mut output).unwrap();
    ALLOCATIONS.get() - before
}

#[test]
fn after_its_first_call_a_context_allocates_nothing_whatever_the_data() {
    for level in (1..=9).filter_map(Level::new) {
        for len in [100, 700, 4 << 10, 20_000, 128 << 10] {
            let mut context = Context::new(Options::new().level(level)).unwrap();
            assert!(allocations(&mut context, &vec![0; len]) > 0, "the first round trip should be counted");
            for (name, generate) in samples::KINDS.into_iter().chain(samples::arrays::KINDS) {
                for len in [len, len / 3] {
                    assert_eq!(
                        allocations(&mut context, &generate(len)),
                        0,
                        "{level:?}, {len} bytes of {name}"
                    );
                }
            }
        }
    }
}

#[test]
fn nor_does_it_allocate_for_templates_dictionaries_or_calls() {
    use samples::{Generator, arrays, code, text};

    let extremes: [(&str, Generator); 6] = [
        ("x86", code::x86),
        ("aarch64", code::aarch64),
        // These have the most records, columns and templates for their length.
        ("digits", |len| {
            samples::generate(len, 1, |rng, bytes| bytes.extend([b'0' + rng.below(10) as u8, b'\n']))
        }),
        ("empty values", |len| {
            samples::generate(len, 1, |rng, bytes| {
                bytes.extend(format!(",,,,,,,,,{}\n", rng.below(10)).bytes())
            })
        }),
        ("wide rows", |len| {
            samples::generate(len, 1, |rng, bytes| {
                (0..400).for_each(|_| bytes.extend(format!("{},", rng.skewed(1000)).bytes()));
                bytes.push(b'\n');
            })
        }),
        ("many templates", |len| {
            samples::generate(len, 1, |rng, bytes| {
                let name = text::word(rng.below(len / 64));
                bytes.extend(
                    format!("{name} {} {} {}\n", rng.below(10), rng.below(10), rng.below(10)).bytes(),
                );
            })
        }),
    ];
    for level in [3, 6, 9].into_iter().filter_map(Level::new) {
        for len in [16 << 10, 50_000, 128 << 10] {
            let mut context = Context::new(Options::new().level(level)).unwrap();
            assert!(allocations(&mut context, &vec![0; len]) > 0, "the first round trip should be counted");
            for (name, generate) in text::KINDS.into_iter().chain(arrays::EXTENDED_KINDS).chain(extremes) {
                assert_eq!(allocations(&mut context, &generate(len)), 0, "{level:?}, {len} bytes of {name}");
            }
        }
    }
}

#[test]
fn every_way_in_makes_a_small_round_trip() {
    let rounds = std::env::var("HUFF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let input = samples::prose(100);
    let options = Options::new();
    for _ in 0..rounds {
        let packed = huffpack::compress(&input, options).unwrap();
        assert_eq!(huffpack::decompress(&packed, options).unwrap(), input);

        let mut encoder = Encoder::new(Vec::new(), options).unwrap();
        encoder.write_all(&input).unwrap();
        assert_eq!(encoder.finish().unwrap(), packed);
        assert_eq!(io::copy(&mut Decoder::new(&packed[..], options).unwrap(), &mut io::sink()).unwrap(), 100);

        assert_eq!(huffpack::compress_stream(&input[..], io::sink(), options).unwrap(), packed.len() as u64);
        assert_eq!(huffpack::decompress_stream(&packed[..], io::sink(), options).unwrap(), 100);
    }
}

/// Runs the test above under `strace`, where there is one, with few calls and with many.
#[cfg(target_os = "linux")]
#[test]
fn small_calls_make_no_futex_calls() {
    use std::process::Command;

    let strace = || {
        let mut strace = Command::new("strace");
        strace.args(["-f", "-e", "trace=futex"]);
        strace
    };
    if !strace().arg("true").output().is_ok_and(|traced| traced.status.success()) {
        return eprintln!("skipped: strace cannot run here");
    }
    let futex_calls = |rounds: u32| {
        let mut strace = strace();
        strace
            .arg(std::env::current_exe().unwrap())
            .args(["--exact", "every_way_in_makes_a_small_round_trip"]);
        let traced = strace.env("HUFF_ROUNDS", rounds.to_string()).output().unwrap();
        let report = String::from_utf8_lossy(&traced.stdout);
        assert!(traced.status.success() && report.contains(" 1 passed;"), "{report}");
        String::from_utf8_lossy(&traced.stderr).matches("futex(").count()
    };
    let (few, many) = (futex_calls(1), futex_calls(200));
    // The test harness makes a few of its own.
    assert!(many < few + 100, "{few} calls in one round, and {many} in 200");
}
