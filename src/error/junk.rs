//! What is known to stand where a document should start.

/// Something that is not JSON, told by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Junk {
    Gzip,
    Zstandard,
    Bzip2,
    Xz,
    Zip,
    Http,
    Event,
    ScriptGuard,
    Script,
    Callback,
    PythonBytes,
    GarbledMark,
    MergeConflict,
    Markup,
}

/// The first that matches counts.
const SIGNATURES: &[(&[u8], Junk)] = &[
    (b"\x1F\x8B", Junk::Gzip),
    (b"\x28\xB5\x2F\xFD", Junk::Zstandard),
    (b"BZh", Junk::Bzip2),
    (b"\xFD7zXZ", Junk::Xz),
    (b"PK\x03\x04", Junk::Zip),
    (b"HTTP/", Junk::Http),
    (b"data:", Junk::Event),
    (b"event:", Junk::Event),
    (b")]}", Junk::ScriptGuard),
    (b"while(1);", Junk::ScriptGuard),
    (b"for(;;);", Junk::ScriptGuard),
    (b"for (;;);", Junk::ScriptGuard),
    (b"var ", Junk::Script),
    (b"let ", Junk::Script),
    (b"const ", Junk::Script),
    (b"window.", Junk::Script),
    (b"export default", Junk::Script),
    (b"module.exports", Junk::Script),
    (b"b'", Junk::PythonBytes),
    ("ï»¿".as_bytes(), Junk::GarbledMark),
    (b"<<<<<<<", Junk::MergeConflict),
    (b"<", Junk::Markup),
];

/// The longest name of a JSONP callback that is recognised.
const LONGEST_NAME: usize = 64;

/// The length of the JavaScript name that `text` starts with.
fn name_len(text: &[u8]) -> usize {
    let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_$.".contains(byte);
    text.iter().take(LONGEST_NAME).take_while(in_name).count()
}

/// How many bytes it takes to tell what junk `text` starts with, if any. It may be more than there are.
pub(crate) fn junk_reach(text: &[u8]) -> usize {
    let shared = |signature: &[u8]| signature.iter().zip(text).take_while(|(a, b)| a == b).count();
    let reaches =
        SIGNATURES.iter().map(|(signature, _)| signature.len().min(shared(signature) + 1));
    reaches.fold(name_len(text) + 1, usize::max)
}

impl Junk {
    pub(super) fn starting(text: &[u8]) -> Option<Self> {
        let known = SIGNATURES.iter().find(|(signature, _)| text.starts_with(signature));
        let name = name_len(text);
        let call = name != 0 && text.get(name) == Some(&b'(');
        known.map(|&(_, junk)| junk).or(call.then_some(Self::Callback))
    }

    pub(super) fn is_compressed(self) -> bool {
        matches!(self, Self::Gzip | Self::Zstandard | Self::Bzip2 | Self::Xz | Self::Zip)
    }

    pub(super) fn described(self) -> &'static str {
        match self {
            Self::Gzip => "this is gzip data: decompress it first",
            Self::Zstandard => "this is Zstandard data: decompress it first",
            Self::Bzip2 => "this is bzip2 data: decompress it first",
            Self::Xz => "this is xz data: decompress it first",
            Self::Zip => "this is a zip archive: unpack it first",
            Self::Http => "these are HTTP headers: the JSON starts after the first blank line",
            Self::Event => "this is a server-sent event: the JSON is what follows `data:`",
            Self::ScriptGuard => {
                "this prefix guards against cross-site script inclusion: remove it"
            }
            Self::Script => "this is JavaScript: remove the code around the value",
            Self::Callback => "this looks like JSONP: remove the call around the value",
            Self::PythonBytes => "this is how Python prints bytes: decode them before writing",
            Self::GarbledMark => "this is a byte-order mark that was encoded twice: delete it",
            Self::MergeConflict => "this is the marker of a merge conflict",
            Self::Markup => "this looks like an HTML page or XML, not JSON",
        }
    }
}
