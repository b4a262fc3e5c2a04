//! The plan file F of a run, and its numbered ones F.1, F.2 and so on.

use super::output::{Kind, are_one_file, cannot_write, resolved, shown, write_whole};
use crate::run::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// F itself has the number 0. If it is a stream, that takes all plans in turn.
#[derive(Debug)]
pub(crate) struct PlanFiles {
    path: PathBuf,
    kind: Kind,
    /// Whether the run writes F.
    writes_unnumbered: bool,
    /// The first number that it writes, if any.
    first_number: Option<usize>,
    /// It stays open, since the reader of a pipe would take each close for the end.
    stream: Mutex<Option<File>>,
}

impl PlanFiles {
    pub fn new(path: PathBuf, writes_unnumbered: bool, first_number: Option<usize>) -> Self {
        Self { kind: Kind::of(&path), path, writes_unnumbered, first_number, stream: Mutex::default() }
    }

    /// A stream cannot take a plan back, so it gets no draft.
    pub fn is_stream(&self) -> bool {
        self.kind != Kind::Regular
    }

    pub fn is_standard_output_or_error(&self) -> bool {
        matches!(self.kind, Kind::Descriptor(libc::STDOUT_FILENO | libc::STDERR_FILENO))
    }

    /// The number of the file for the first plan.
    pub fn first(&self) -> usize {
        self.first_number.unwrap_or(0)
    }

    pub(super) fn path_of(&self, number: usize) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        if number > 0 && !self.is_stream() {
            name.push(format!(".{number}"));
        }
        name.into()
    }

    pub fn name_of(&self, number: usize) -> String {
        shown(&self.path_of(number))
    }

    pub(super) fn writes(&self, number: usize) -> bool {
        self.is_stream()
            || if number == 0 { self.writes_unnumbered } else { self.first_number.is_some_and(|first| number >= first) }
    }

    /// As Fast Downward's driver finds old plans: 0, and the numbers up to the first gap.
    fn numbers_in_use(&self) -> impl Iterator<Item = usize> {
        let is_in_use = |&number: &usize| !self.is_stream() && self.path_of(number).symlink_metadata().is_ok();
        std::iter::once(0).chain((1..).take_while(is_in_use))
    }

    /// The numbers whose file `path` is, or would be.
    pub(super) fn numbers_of(&self, path: &Path) -> impl Iterator<Item = usize> {
        let by_ending = |path: &Path| path.extension()?.to_str()?.parse().ok();
        let candidates = self.numbers_in_use().chain(by_ending(path)).chain(by_ending(&resolved(path)));
        candidates.filter(move |&number| are_one_file(&self.path_of(number), path))
    }

    /// Leaves links, folders, devices and the files that are `kept` alone.
    pub(super) fn remove_old_ones(&self, is_kept: impl Fn(&Path) -> bool) -> Result<()> {
        let is_old_plan = |path: &PathBuf| path.symlink_metadata().is_ok_and(|found| found.is_file()) && !is_kept(path);
        let paths = self.numbers_in_use().filter(|_| !self.is_stream()).map(|number| self.path_of(number));
        for path in Vec::from_iter(paths.filter(is_old_plan)) {
            // Where the file can be written but not removed, an empty one passes for no plan either.
            let removed = fs::remove_file(&path).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => File::create(&path).map(drop).map_err(|_| error),
            });
            removed
                .map_err(|error| Error::invalid(format!("cannot remove the old plan {}: {error}", path.display())))?;
        }
        Ok(())
    }

    pub fn write(&self, number: usize, text: &[u8]) -> Result<()> {
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        let failed = |error| cannot_write(&self.path, error);
        if stream.is_none() {
            *stream = self.kind.open_stream(&self.path).transpose().map_err(failed)?;
        }
        match &mut *stream {
            Some(stream) => stream.write_all(text).map_err(failed),
            None => write_whole(&self.path_of(number), |out| out.write_all(text)),
        }
    }
}
