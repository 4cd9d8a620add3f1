//! Replaces a file so that, whatever fails and whenever, it has either its old bytes or its new ones.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

const BUFFER: usize = 64 << 10;

/// Takes a file's new bytes. Nothing is written while they are the same as the old. Dropped without
/// [`commit`](Self::commit), it leaves no trace.
pub struct Replacement {
    /// With symbolic links followed.
    path: PathBuf,
    before: Metadata,
    old: BufReader<File>,
    /// How many bytes came before the first difference.
    same: u64,
    draft: Option<Draft>,
}

/// The new file, under a name of its own.
struct Draft {
    file: BufWriter<File>,
    name: Temporary,
}

/// A path that is removed when this is dropped, unless it is emptied first.
struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.0.as_os_str().is_empty() {
            let _ = fs::remove_file(&self.0);
        }
    }
}

impl Replacement {
    /// Call this before reading the file, so that any change from then on is noticed.
    pub fn begin(path: &Path) -> io::Result<Self> {
        let path = fs::canonicalize(path)?;
        let before = fs::metadata(&path)?;
        if !before.is_file() {
            return Err(io::Error::other("--in-place needs a regular file"));
        }
        let old = BufReader::with_capacity(BUFFER, File::open(&path)?);
        Ok(Self { path, before, old, same: 0, draft: None })
    }

    /// Puts the new bytes in the file's place, unless they are the old ones.
    pub fn commit(mut self) -> io::Result<()> {
        if self.draft.is_none() && self.old.fill_buf()?.is_empty() {
            return Ok(());
        }
        let draft = self.draft.take().map_or_else(|| self.start_draft(), Ok);
        let mut name = draft.and_then(|draft| self.save(draft)).map_err(unchanged)?;
        let now = fs::metadata(&self.path)?;
        if (now.len(), now.modified().ok()) != (self.before.len(), self.before.modified().ok()) {
            return Err(io::Error::other(
                "another program changed it meanwhile; that change stands",
            ));
        }
        drop(self.old);
        fs::rename(&name.0, &self.path).map_err(unchanged)?;
        name.0.clear();
        // This makes the rename last through a power cut. Not every system can sync a folder, and
        // without it the file is still whole.
        let _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    /// A new file beside the old, with the bytes that they share.
    fn start_draft(&mut self) -> io::Result<Draft> {
        let mut options = File::options();
        options.write(true).create_new(true);
        // Nobody else may open it until it has the old file's permissions.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut attempt = 0;
        let (file, name) = loop {
            let name = format!(".bumpjson-{}-{attempt}.tmp", std::process::id());
            let path = self.path.with_file_name(name);
            match options.open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1u64,
                opened => break (opened?, Temporary(path)),
            }
        };
        let mut draft = Draft { file: BufWriter::with_capacity(BUFFER, file), name };
        self.old.rewind()?;
        io::copy(&mut (&mut self.old).take(self.same), &mut draft.file)?;
        Ok(draft)
    }

    fn save(&self, draft: Draft) -> io::Result<Temporary> {
        let file = draft.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but its group can often be kept.
            let (owner, group) = (Some(self.before.uid()), Some(self.before.gid()));
            let _ = fchown(&file, owner, group).or_else(|_| fchown(&file, None, group));
        }
        file.set_permissions(self.before.permissions())?;
        file.sync_all().map(|()| draft.name)
    }
}

fn unchanged(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the new file beside it: {error}; it is unchanged"))
}

impl Write for Replacement {
    fn write(&mut self, new: &[u8]) -> io::Result<usize> {
        if let Some(draft) = &mut self.draft {
            return draft.file.write_all(new).map(|()| new.len()).map_err(unchanged);
        }
        let old = self.old.fill_buf()?;
        let len = old.len().min(new.len());
        if new.is_empty() || (len != 0 && old[..len] == new[..len]) {
            self.old.consume(len);
            self.same += len as u64;
            return Ok(len);
        }
        self.draft = Some(self.start_draft().map_err(unchanged)?);
        self.write(new)
    }

    /// Nothing counts before the commit.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
