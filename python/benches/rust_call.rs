//! The library's own time for chunks, for `compare.py` to set the binding's against.
//!
//! Its arguments are a file, the length of a chunk and a level. For each line on stdin it makes one pass over the
//! chunks each way, and prints the two times in seconds. So the two sides can take turns.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io};

use huffpack::{Context, Level, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [path, chunk_len, level, ..] = &arguments[..] else { return Err("run compare.py instead".into()) };
    let (content, chunk_len) = (fs::read(path)?, chunk_len.parse()?);
    let options = Options::new().level(Level::new(level.parse()?).ok_or("no such level")?);
    let frames = content.chunks(chunk_len).map(|chunk| huffpack::compress(chunk, options));
    let frames = frames.collect::<Result<Vec<_>, _>>()?;

    let mut context = Context::new(options)?;
    let mut room = vec![0; huffpack::max_compressed_len(chunk_len)];
    for _ in io::stdin().lines() {
        let start = Instant::now();
        for chunk in content.chunks(chunk_len) {
            context.compress(chunk, black_box(&mut room))?;
        }
        let middle = Instant::now();
        for frame in &frames {
            context.decompress(frame, black_box(&mut room))?;
        }
        println!("{} {}", (middle - start).as_secs_f64(), middle.elapsed().as_secs_f64());
    }
    Ok(())
}
