//! Small calls with a reused context, beside snap and zstd, which also reuse theirs.
//!
//! Each run takes messages from all over an input, so that no coder gains by seeing the same one again.

mod harness;

use std::hint::black_box;

use harness::{Kind, Rows, throughputs};
use huffpack::{Context, Level, Options};

const MESSAGE_LENS: [usize; 5] = [100, 4 << 10, 20 << 10, 64 << 10, 256 << 10];
/// How many bytes of messages make a run.
const RUN_LEN: usize = 2 << 20;
const NAMES: [&str; 5] = ["huff -1", "snap", "huff -3", "zstd -3", "no context"];

/// Each method returns the length of its output.
trait Codec {
    fn compress(&mut self, input: &[u8], output: &mut [u8]) -> usize;
    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> usize;
}

fn codecs() -> [Box<dyn Codec>; NAMES.len()] {
    let huff = |level| Context::new(Options::new().level(level)).expect("HUFF_SIMD should name a tier");
    [
        Box::new(huff(Level::FASTEST)),
        Box::new(Snap(snap::raw::Encoder::new())),
        Box::new(huff(Level::BALANCED)),
        Box::new(zstd::Zstd::new()),
        Box::new(NoContext),
    ]
}

fn main() {
    for kind in harness::kinds() {
        for len in MESSAGE_LENS {
            report(&kind, len);
        }
    }
}

fn report(kind: &Kind, len: usize) {
    let mut tables = [Rows::new(), Rows::new(), Rows::new()];
    for (name, input) in &kind.inputs {
        for (table, figures) in tables.iter_mut().zip(measure(&messages(input, len))) {
            table.push((name.clone(), figures));
        }
    }
    for (title, rows) in ["size, %", "compress, MB/s", "decompress, MB/s"].iter().zip(&tables) {
        let means = harness::print_table(&format!("{}, {len} B: {title}", kind.name), &NAMES, rows);
        harness::print_row("-1 times snap, -3 times zstd", &[means[0] / means[1], means[2] / means[3]]);
    }
}

fn messages(input: &[u8], len: usize) -> Vec<&[u8]> {
    let count = RUN_LEN / len;
    input.chunks_exact(len.max(input.len() / count)).map(|part| &part[..len]).take(count).collect()
}

/// For each codec: the size, the speed to compress, and the speed to decompress.
fn measure(messages: &[&[u8]]) -> [Vec<f64>; 3] {
    let bytes = messages.iter().map(|message| message.len()).sum();
    let room = || vec![0; 2 * messages[0].len() + 100];
    let mut codecs = codecs();
    let packed = codecs.each_mut().map(|codec| {
        let checked = |message: &&[u8]| {
            let mut packed = room();
            let packed_len = codec.compress(message, &mut packed);
            packed.truncate(packed_len);
            let mut output = room();
            let len = codec.decompress(&packed, &mut output);
            assert!(output[..len] == **message);
            packed
        };
        messages.iter().map(checked).collect::<Vec<_>>()
    });

    let sizes = packed.iter().map(|packed| 100.0 * packed.concat().len() as f64 / bytes as f64).collect();
    let compressors = codecs.iter_mut().map(|codec| {
        let mut output = room();
        move || {
            for message in messages {
                black_box(codec.compress(message, &mut output));
            }
        }
    });
    let compression = throughputs(bytes, compressors);
    let decompressors = codecs.iter_mut().zip(&packed).map(|(codec, packed)| {
        let mut output = room();
        move || {
            for message in packed {
                black_box(codec.decompress(message, &mut output));
            }
        }
    });
    [sizes, compression, throughputs(bytes, decompressors)]
}

impl Codec for Context {
    fn compress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        Context::compress(self, input, output).expect("there is room")
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        Context::decompress(self, input, output).expect("it is sound")
    }
}

/// Level 1 through the functions that return a new vector.
struct NoContext;

impl Codec for NoContext {
    fn compress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        copy(&huffpack::compress(input, Options::new()).expect("it cannot fail"), output)
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        copy(&huffpack::decompress(input, Options::new()).expect("it is sound"), output)
    }
}

fn copy(bytes: &[u8], output: &mut [u8]) -> usize {
    output[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}

/// Snappy's raw format, which has no checksum.
struct Snap(snap::raw::Encoder);

impl Codec for Snap {
    fn compress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        self.0.compress(input, output).expect("there is room")
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        snap::raw::Decoder::new().decompress(input, output).expect("it is sound")
    }
}

#[allow(unsafe_code, reason = "zstd is a C library")]
mod zstd {
    use zstd_sys::{
        ZSTD_CCtx, ZSTD_DCtx, ZSTD_compressCCtx, ZSTD_createCCtx, ZSTD_createDCtx, ZSTD_decompressDCtx,
        ZSTD_freeCCtx, ZSTD_freeDCtx,
    };

    const LEVEL: i32 = 3;

    /// With the library's defaults, which add no checksum.
    pub struct Zstd {
        compressor: *mut ZSTD_CCtx,
        decompressor: *mut ZSTD_DCtx,
    }

    impl Zstd {
        pub fn new() -> Self {
            // SAFETY: these take no arguments, and return a context or null.
            let (compressor, decompressor) = unsafe { (ZSTD_createCCtx(), ZSTD_createDCtx()) };
            assert!(!compressor.is_null() && !decompressor.is_null());
            Self { compressor, decompressor }
        }
    }

    impl super::Codec for Zstd {
        fn compress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
            let to = output.as_mut_ptr().cast();
            // SAFETY: the context is live, and each pointer comes with the length of its slice.
            let len = unsafe {
                ZSTD_compressCCtx(
                    self.compressor,
                    to,
                    output.len(),
                    input.as_ptr().cast(),
                    input.len(),
                    LEVEL,
                )
            };
            assert!(len <= output.len(), "an error is a huge length");
            len
        }

        fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> usize {
            let to = output.as_mut_ptr().cast();
            // SAFETY: as above.
            let len = unsafe {
                ZSTD_decompressDCtx(self.decompressor, to, output.len(), input.as_ptr().cast(), input.len())
            };
            assert!(len <= output.len(), "an error is a huge length");
            len
        }
    }

    impl Drop for Zstd {
        fn drop(&mut self) {
            // SAFETY: both are live, and are not used again.
            unsafe {
                ZSTD_freeCCtx(self.compressor);
                ZSTD_freeDCtx(self.decompressor);
            }
        }
    }
}
