//! Writes the first inputs of a target: `seeds TARGET FOLDER`.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [target, folder] = &arguments[..] else { return Err(io::Error::other("usage: seeds TARGET FOLDER")) };
    fs::create_dir_all(folder)?;
    let mut seeds = mar64_fuzz::seeds(target).into_iter().enumerate();
    seeds.try_for_each(|(number, seed)| fs::write(Path::new(folder).join(format!("seed-{number}")), seed))
}
