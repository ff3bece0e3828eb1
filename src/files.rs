//! Files as people have them: any common encoding on the way in, never half written on the way out.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// The largest file that is read, in bytes.
pub(crate) const LARGEST: usize = 256 << 20;

/// How a text was stored, so that it can be stored the same way again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    byte_order_mark: bool,
    line_end: LineEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

/// The bytes of an ordinary file.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_at_most(path, LARGEST)
}

/// The bytes of an ordinary file of at most `limit` bytes.
pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let refuse = |why: String| Error::input(format!("cannot read {}: {why}", path.display()));
    // Asked before opening, because opening a pipe waits for a writer.
    let metadata = fs::metadata(path).map_err(|error| refuse(reason(&error)))?;
    if metadata.is_dir() {
        return Err(refuse("it is a folder, not a file".into()));
    }
    if !metadata.is_file() {
        return Err(refuse("it is a pipe or a device, not a file".into())
            .with_help("save its contents to a file first"));
    }
    let too_large = || refuse(format!("it is larger than the limit of {} MB", limit >> 20));
    if metadata.len() > limit as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| refuse(reason(&error)))?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// The text in `bytes`, with every line ending in LF, and how it was stored.
pub(crate) fn decode(bytes: &[u8]) -> (String, Encoding) {
    let (marked, body) = match bytes {
        [0xEF, 0xBB, 0xBF, body @ ..] => (Some(Charset::Utf8), body),
        [0xFF, 0xFE, body @ ..] => (Some(Charset::Utf16Le), body),
        [0xFE, 0xFF, body @ ..] => (Some(Charset::Utf16Be), body),
        _ => (None, bytes),
    };
    let (text, charset) = match marked.or_else(|| unmarked_utf16(body)) {
        Some(wide @ Charset::Utf16Le) => (UTF_16LE.decode_without_bom_handling(body).0, wide),
        Some(wide @ Charset::Utf16Be) => (UTF_16BE.decode_without_bom_handling(body).0, wide),
        _ => match str::from_utf8(body) {
            Ok(text) => (text.into(), Charset::Utf8),
            Err(_) if marked.is_some() => (String::from_utf8_lossy(body), Charset::Utf8),
            Err(_) => (WINDOWS_1252.decode_without_bom_handling(body).0, Charset::Windows1252),
        },
    };
    let (text, line_end) = if !text.contains('\r') {
        (text.into_owned(), LineEnd::Lf)
    } else if text.contains("\r\n") {
        (text.replace("\r\n", "\n").replace('\r', "\n"), LineEnd::CrLf)
    } else {
        (text.replace('\r', "\n"), if text.contains('\n') { LineEnd::Lf } else { LineEnd::Cr })
    };
    (text, Encoding { charset, byte_order_mark: marked.is_some(), line_end })
}

/// Digits, signs and Latin letters have a zero byte in UTF-16, and no other text has any.
fn unmarked_utf16(bytes: &[u8]) -> Option<Charset> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    [(1, Charset::Utf16Le), (0, Charset::Utf16Be)]
        .into_iter()
        .find(|&(side, _)| zeros(side) * 3 > pairs().count() && zeros(side) > 4 * zeros(1 - side))
        .map(|(_, charset)| charset)
}

/// The inverse of [`decode`]. A text that Windows-1252 cannot hold is stored as UTF-8.
pub(crate) fn encode(text: &str, encoding: Encoding) -> Vec<u8> {
    let mut text = match encoding.line_end {
        LineEnd::Lf => text.to_owned(),
        LineEnd::CrLf => text.replace('\n', "\r\n"),
        LineEnd::Cr => text.replace('\n', "\r"),
    };
    if encoding.byte_order_mark {
        text.insert(0, '\u{FEFF}');
    }
    match encoding.charset {
        Charset::Utf8 => text.into_bytes(),
        Charset::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Charset::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Charset::Windows1252 => match WINDOWS_1252.encode(&text) {
            (bytes, _, false) => bytes.into_owned(),
            _ => text.into_bytes(),
        },
    }
}

/// Replaces the file that `path` leads to, keeping its mode, or leaves it as it was.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| {
        // The temporary file's name, which follows " at path", means nothing to the user.
        let why = reason(&error);
        let why = why.split(" at path").next().unwrap_or_default();
        Error::failed(format!("cannot write {}: {why}", path.display()))
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        if !metadata.is_file() {
            // Renaming over a device such as /dev/stdout would replace the device.
            return fs::write(path, bytes);
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
    }
    let target = follow_links(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut temporary = tempfile::Builder::new()
        .prefix(".inpa-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
