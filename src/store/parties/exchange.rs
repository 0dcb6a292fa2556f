//! The three steps of two parties, from file to file.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::container::{Kind, Meter, Reader, Writer, opening};
use super::headers::{JobHeader, KeyHeader};
use crate::cfrit::{Gain, Parties, Sink, Source};
use crate::error::{Error, Result, input, require};
use crate::input::Name;
use crate::modular::Backend;
use crate::store::output::{Staged, between_writes, check_not_in_use};
use crate::sweep::Plan;

/// `DIR/NAME.job`, `.key` or `.reply`.
pub fn file_of(folder: Option<&Path>, name: &Name, kind: Kind) -> PathBuf {
    folder.unwrap_or(Path::new("")).join(format!("{name}.{kind}"))
}

/// A key is never written over, since some server may still be working on its job.
pub fn check_unused(paths: [&Path; 2]) -> Result<()> {
    match paths.into_iter().find(|path| path.symlink_metadata().is_ok()) {
        Some(path) => Err(input!(
            "{} exists already and is left as it is, since a reply may still need its key; choose another --name, --out or --key",
            path.display()
        )),
        None => Ok(()),
    }
}

/// The job and its reply go to the server, so the key must have the name of neither.
pub fn check_apart(key: &Path, job: &Path) -> Result<()> {
    let whole = |path: &Path| std::path::absolute(path).unwrap_or(path.into());
    let is_taken = [whole(job), whole(&job.with_extension(Kind::Reply.word()))].contains(&whole(key));
    require!(
        !is_taken,
        "--key: {} is the place of the job or of its reply; give the key one of its own",
        key.display()
    );
    Ok(())
}

/// The key is safely in place before the job appears.
pub fn write_job(
    plan: &Plan,
    mut key_header: KeyHeader,
    parties: &dyn Parties,
    job: &Path,
    key: &Path,
    meter: Meter,
) -> Result<()> {
    let staged_job = Staged::create(job.into(), false)?;
    let staged_key = Staged::create(key.into(), true)?;
    let mut writer = Writer::new(staged_job.file(), job, &key_header.job.opening(Kind::Job), meter)?;
    let secret = parties.encrypt(plan.problem, key_header.data_scale, &key_header.gamma, &mut writer)?;
    writer.finish()?;
    key_header.seal(&secret);
    let mut writer =
        Writer::new(staged_key.file(), key, &opening(Kind::Key, key_header.job.version, &key_header), &|_| ())?;
    writer.send(&secret)?;
    writer.finish()?;

    staged_job.sync()?;
    staged_key.sync()?;
    let _writing = between_writes();
    check_unused([key, job])?;
    staged_key.put_in_free_place()?;
    // Two paths may still be one file, by a link or by the case of a letter.
    staged_job.put_in_free_place()
}

/// A job or a reply whose header is sound and whose size is right.
pub struct Opened {
    pub header: JobHeader,
    pub parties: Box<dyn Parties>,
    reader: Reader,
}

struct Metered<'a> {
    reader: &'a mut Reader,
    meter: Meter<'a>,
}

impl Source for Metered<'_> {
    fn receive(&mut self, length: usize) -> Result<Vec<u8>> {
        self.reader.receive(length).inspect(|_| (self.meter)(length as u64))
    }
}

impl Opened {
    pub fn new(path: &Path, kind: Kind, backend: Backend) -> Result<Self> {
        let open = || {
            let (mut reader, version, mut header) = Reader::open::<JobHeader>(path, kind)?;
            header.version = version;
            let parties = header.parties(backend)?;
            reader.expect(if kind == Kind::Job { parties.lengths().job } else { parties.lengths().reply })?;
            Ok(Self { header, parties, reader })
        };
        open().map_err(|error: Error| error.at(path.display()))
    }

    /// Answers a job. Any other file in the reply's place is kept, and its new path is returned. The meter counts both files.
    pub fn evaluate(mut self, path: &Path, meter: Meter) -> Result<Option<PathBuf>> {
        check_not_in_use(path)?;
        let staged = Staged::create(path.into(), false)?;
        let mut writer = Writer::new(staged.file(), path, &self.header.opening(Kind::Reply), meter)?;
        let evaluated = self.parties.evaluate(&mut Metered { reader: &mut self.reader, meter }, &mut writer);
        evaluated.map_err(|error| error.at(self.reader.path.display()))?;
        writer.finish()?;
        staged.sync()?;

        let _writing = between_writes();
        let kept = keep_other_reply(path, &self.header)?;
        staged.put_in_place()?;
        Ok(kept)
    }

    /// Decrypts a reply, and holds its sums against those that were predicted when the job was made.
    pub fn decrypt(mut self, key: &Path, meter: Meter) -> Result<(Gain, KeyHeader)> {
        let reply = self.reader.path.display().to_string();
        let (key_header, secret) = read_key(key).map_err(|error| error.at(key.display()))?;
        require!(
            key_header.job.id == self.header.id,
            "{reply} answers another job: its id is {}, and {} is the key of job {}",
            self.header.id,
            key.display(),
            key_header.job.id
        );
        require!(key_header.job == self.header, "{reply}: it is altered: its header is not that of the job");
        let decrypted = self.parties.decrypt(&secret, &mut Metered { reader: &mut self.reader, meter });
        let sums = decrypted.map_err(|error| error.at(&reply))?;
        match key_header.predicts(&sums).then(|| self.parties.gain(&sums, &key_header.gamma)).flatten() {
            Some(gain) => Ok((gain, key_header)),
            None => Err(input!(
                "{reply}: it does not decrypt to the sums of this job, so it was altered or wrongly computed. \
                 Do not tell the server, which could learn about the key from that"
            )),
        }
    }
}

/// Moves a file aside unless it is a reply to this very job, and returns its new path.
fn keep_other_reply(path: &Path, header: &JobHeader) -> Result<Option<PathBuf>> {
    let earlier = Reader::open::<Value>(path, Kind::Reply);
    let is_same = earlier.is_ok_and(|(_, version, earlier)| version == header.version && earlier == json!(header));
    if is_same || !path.exists() {
        return Ok(None);
    }
    let free = (1..).map(|number| path.with_extension(format!("kept-{number}.reply"))).find(|kept| !kept.exists());
    if let Some(kept) = &free {
        fs::rename(path, kept).map_err(Error::writing(kept))?;
    }
    Ok(free)
}

/// A key is checked on its own first, so that its faults are not put down to the reply.
fn read_key(path: &Path) -> Result<(KeyHeader, Zeroizing<Vec<u8>>)> {
    let (mut reader, version, mut key_header) = Reader::open::<KeyHeader>(path, Kind::Key)?;
    key_header.job.version = version;
    let parties = key_header.job.parties(Backend::Auto)?;
    reader.expect(parties.lengths().key)?;
    let secret = Zeroizing::new(reader.receive(parties.lengths().key as usize)?);
    key_header.check_seal(&secret)?;
    parties.check_key(&secret)?;
    Ok((key_header, secret))
}
