//! Names the format of a file that was given to huff by mistake.

/// The most bytes that [`compressor_of`] looks at.
pub const SIGNATURE_LEN: usize = 5;

pub const TAR: &str = "tar";
/// A tar file starts with the name of its first member, and has its magic number further on.
const TAR_MAGIC_OFFSET: usize = 257;

/// Whether `rest`, which follows the first [`SIGNATURE_LEN`] bytes of a file, shows that to be a tar file.
pub fn is_rest_of_tar(rest: &[u8]) -> bool {
    rest.get(TAR_MAGIC_OFFSET - SIGNATURE_LEN..).is_some_and(|magic| magic.starts_with(b"ustar"))
}

pub fn compressor_of(start: &[u8]) -> Option<&'static str> {
    match start {
        [0x1f, 0x8b, ..] => Some("gzip"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("zstd"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some("bzip2"),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some("zip"),
        [0x04, 0x22, 0x4d, 0x18, ..] => Some("lz4"),
        [b'7', b'z', 0xbc, 0xaf, ..] => Some("7z"),
        _ => None,
    }
}
