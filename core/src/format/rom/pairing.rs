//! Finds a control image and its PCM image among files, whole or in halves, by their content.

use sha1::{Digest, Sha1};

use super::control;
use super::versions::{
    CM32L_PCM, CM32L_PCM_HALVES, KIB, MT32_PCM, MT32_PCM_HALVES, Model, VERSIONS, Version, WANTED,
};
use crate::error::{Error, Result, error};
use crate::model::{RomIdentity, Roms};

/// Of whole images and of halves.
pub const SIZES: [usize; 6] = [32 * KIB, 64 * KIB, 128 * KIB, 256 * KIB, 512 * KIB, 1024 * KIB];
pub const NEEDED: &str = "an MT-32's or a CM-32L's control image (64 or 128 KiB) and PCM image (512 or 1024 KiB) are needed, whole or in halves";

#[derive(Clone)]
pub struct Image {
    pub name: String,
    data: Vec<u8>,
    sha1: String,
}

impl Image {
    pub fn new(name: String, data: Vec<u8>) -> Self {
        let sha1 = Sha1::digest(&data).iter().map(|byte| format!("{byte:02x}")).collect();
        Self { name, data, sha1 }
    }

    /// With its place among the versions.
    fn version(&self) -> Option<(usize, &'static Version)> {
        let versions = || VERSIONS.iter().enumerate();
        let known = versions().find(|(_, version)| version.sha1 == self.sha1);
        known
            .or_else(|| versions().find(|(_, version)| control::has_layout_of(&self.data, version)))
    }

    fn is_known_pcm(&self) -> bool {
        [MT32_PCM, CM32L_PCM].contains(&&self.sha1[..])
    }

    /// What it is, as far as can be told.
    pub fn description(&self) -> String {
        let what = match (self.version(), self.data.len() / KIB) {
            (Some((_, version)), _) => {
                return format!("{} is the control image of {}", self.name, version.name);
            }
            (_, 32) => "has the size of half a control image, and no other half fits it",
            (_, 64 | 128) => {
                "has the size of a control image, but is damaged or of another machine"
            }
            (_, 256) => "has the size of half an MT-32's PCM image",
            (_, 512) => "has the size of an MT-32's PCM image, or of half a CM-32L's",
            _ => "has the size of a CM-32L's PCM image",
        };
        format!("{} {what}", self.name)
    }
}

/// Every two files of a size, each way round.
fn halves(images: &[Image], whole_bytes: usize) -> impl Iterator<Item = [&Image; 2]> {
    let each = move || images.iter().filter(move |image| 2 * image.data.len() == whole_bytes);
    let pairs = each().flat_map(move |first| each().map(move |second| [first, second]));
    pairs.filter(|[first, second]| !std::ptr::eq(*first, *second))
}

/// The first MT-32 has its even bytes in one chip and its odd bytes in another.
fn controls(images: &[Image]) -> Vec<Image> {
    let interleaved = halves(images, Model::First.control_bytes()).map(|[even, odd]| {
        let data = even.data.iter().zip(&odd.data).flat_map(|(&even, &odd)| [even, odd]);
        Image::new(even.name.clone(), data.collect())
    });
    images
        .iter()
        .filter(|image| image.data.len() <= Model::Second.control_bytes())
        .cloned()
        .chain(interleaved)
        .collect()
}

fn shared_letters(a: &str, b: &str) -> usize {
    a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count()
}

/// Unknown halves have only their names to order them: low before high, or else by the alphabet.
fn is_in_order([first, second]: [&Image; 2]) -> bool {
    let hashes = [&first.sha1[..], &second.sha1];
    let known = [MT32_PCM_HALVES, CM32L_PCM_HALVES];
    if known.as_flattened().iter().any(|half| hashes.contains(half)) {
        return known.contains(&hashes);
    }
    let [first, second] = [first, second].map(|half| half.name.to_lowercase());
    match first.chars().zip(second.chars()).find(|(a, b)| a != b) {
        Some(('l', 'h')) => true,
        Some(('h', 'l')) => false,
        _ => first < second,
    }
}

/// A known image, or else the one whose name is most like the control image's.
fn pcm_for(images: &[Image], control: &Image, model: Model) -> Option<Image> {
    let bytes = model.pcm_bytes();
    let joined = halves(images, bytes).filter(|&pair| is_in_order(pair)).map(|[low, high]| {
        (
            shared_letters(&high.name, &control.name),
            Image::new(low.name.clone(), [&low.data[..], &high.data].concat()),
        )
    });
    let is_second_half = |image: &Image| image.sha1 == CM32L_PCM_HALVES[1];
    let whole = images.iter().filter(|image| image.data.len() >= bytes && !is_second_half(image));
    let whole = whole
        .map(|image| (usize::MAX, Image::new(image.name.clone(), image.data[..bytes].to_vec())));
    let rank = |(of_other_half, pcm): &(usize, Image)| {
        (
            pcm.is_known_pcm(),
            shared_letters(&pcm.name, &control.name).min(*of_other_half),
            *of_other_half,
        )
    };
    joined.chain(whole).max_by_key(rank).map(|(_, pcm)| pcm)
}

fn paired(images: &[Image], control: &Image, version: &Version) -> Result<Roms> {
    let Some(mut pcm) = pcm_for(images, control, version.model) else {
        let kib = version.model.pcm_bytes() / KIB;
        return Err(error!(
            Missing,
            "{}; its PCM image of {kib} KiB is needed too, whole or in two halves",
            control.description()
        ));
    };
    let converted =
        control::convert(&control.data, version).map_err(|cause| cause.within(&control.name))?;
    let is_verified = control.sha1 == version.sha1 && pcm.is_known_pcm();
    let identity = RomIdentity {
        version: format!("{}{}", version.name, if is_verified { "" } else { " (unverified)" }),
        control: control.sha1.clone(),
        pcm: pcm.sha1,
    };
    pcm.data.resize(WANTED.model.pcm_bytes(), 0);
    Ok(Roms { identity, control: converted.into(), pcm: pcm.data.into() })
}

fn explanation(images: &[Image]) -> Error {
    let found: String = images.iter().take(4).map(|image| image.description() + "; ").collect();
    error!(Missing, "there is no control image that can be used; {found}{NEEDED}")
}

/// The best pair, or the one that is wanted.
pub fn find(images: &[Image], wanted: Option<&RomIdentity>) -> Result<Roms> {
    let controls = controls(images);
    let mut usable: Vec<_> =
        controls.iter().filter_map(|control| Some((control, control.version()?))).collect();
    usable.sort_by_key(|(control, (place, version))| (control.sha1 != version.sha1, *place));
    let mut first_fault = None;
    for (control, (_, version)) in usable {
        match paired(images, control, version) {
            Ok(roms)
                if wanted.is_none_or(|wanted| {
                    (&wanted.control, &wanted.pcm) == (&roms.identity.control, &roms.identity.pcm)
                }) =>
            {
                return Ok(roms);
            }
            Ok(_) => {}
            Err(fault) => first_fault = first_fault.or(Some(fault)),
        }
    }
    Err(first_fault.unwrap_or_else(|| explanation(images)))
}
