//! Macintosh resource forks, bare or wrapped as MacBinary or AppleDouble.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Result, ensure};
use crate::format::{Bytes, records};
use crate::limits;

/// The data fork follows and then the resource fork, each padded to a multiple of this size.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct MacBinaryHeader {
    zero: u8,
    name_bytes: u8,
    name: [u8; 63],
    type_creator_and_flags: [u8; 9],
    second_zero: u8,
    window_and_protection: [u8; 7],
    third_zero: u8,
    data_bytes: U32,
    fork_bytes: U32,
    dates_and_later_additions: [u8; 37],
}

/// Its entries follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct AppleDoubleHeader {
    magic: U32,
    version: U32,
    filler: [u8; 16],
    entry_count: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct AppleDoubleEntry {
    kind: U32,
    offset: U32,
    bytes: U32,
}

/// AppleSingle differs only in also having the data fork.
const APPLE_SINGLE_OR_DOUBLE: [u32; 2] = [0x0005_1600, 0x0005_1607];
const RESOURCE_FORK: u32 = 2;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ForkHeader {
    data_offset: U32,
    map_offset: U32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct MapHeader {
    reserved: [u8; 24],
    /// From the map's start. The list there opens with its count, less one.
    types_offset: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct TypeEntry {
    name: [u8; 4],
    count_less_one: U16,
    /// From the start of the list of types.
    references_offset: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Reference {
    id: U16,
    name_offset: U16,
    /// The top byte is attributes. A 32-bit length stands at the offset, and then the resource.
    data_offset: U32,
    handle: U32,
}

pub struct Forks<'a> {
    pub data: &'a [u8],
    pub resources: &'a [u8],
}

pub fn mac_binary(file: &[u8]) -> Option<Forks<'_>> {
    const BLOCK_BYTES: usize = size_of::<MacBinaryHeader>();
    let header: MacBinaryHeader = file.record(0).ok()?;
    let zeros = [header.zero, header.second_zero, header.third_zero];
    if zeros != [0; 3] || !(1..64).contains(&header.name_bytes) {
        return None;
    }
    let data_bytes = header.data_bytes.get() as usize;
    let fork_bytes = header.fork_bytes.get() as usize;
    let fork_at = BLOCK_BYTES + data_bytes.next_multiple_of(BLOCK_BYTES);
    if file.len() > fork_at + fork_bytes + 2 * BLOCK_BYTES {
        return None;
    }
    let resources = if fork_bytes == 0 { &[] } else { file.span(fork_at, fork_bytes).ok()? };
    Some(Forks { data: file.span(BLOCK_BYTES, data_bytes).ok()?, resources })
}

fn apple_double(file: &[u8]) -> Option<&[u8]> {
    let header: AppleDoubleHeader = file.record(0).ok()?;
    if !APPLE_SINGLE_OR_DOUBLE.contains(&header.magic.get()) {
        return None;
    }
    let entries_bytes = usize::from(header.entry_count) * size_of::<AppleDoubleEntry>();
    let entries = file.span(size_of::<AppleDoubleHeader>(), entries_bytes).ok()?;
    let fork = records::<AppleDoubleEntry>(entries).find(|entry| entry.kind == RESOURCE_FORK)?;
    file.span(fork.offset.get() as usize, fork.bytes.get() as usize).ok()
}

pub struct Resource<'a> {
    pub kind: [u8; 4],
    pub id: u16,
    /// Empty if it is cut short, so that it can be reported by itself.
    pub data: &'a [u8],
}

/// The resources of the wanted types.
pub fn resources<'a>(file: &'a [u8], wanted: &[[u8; 4]]) -> Result<Vec<Resource<'a>>> {
    let wrapped = apple_double(file).or_else(|| Some(mac_binary(file)?.resources));
    let fork = wrapped.unwrap_or(file);
    ensure!(
        !fork.is_empty(),
        "its resource fork is empty; copy the game in a way that keeps forks"
    );

    let header: ForkHeader = fork.record(0)?;
    let all_data = fork.rest(header.data_offset.get() as usize)?;
    let map = fork.rest(header.map_offset.get() as usize)?;
    let types = map.rest(map.record::<MapHeader>(0)?.types_offset.into())?;
    let type_count = usize::from(types.record::<U16>(0)?.get().wrapping_add(1));
    let type_entries = types.span(size_of::<U16>(), type_count * size_of::<TypeEntry>())?;

    let mut resources = Vec::new();
    let mut total_bytes = 0;
    for kind in records::<TypeEntry>(type_entries).filter(|kind| wanted.contains(&kind.name)) {
        let count = usize::from(kind.count_less_one) + 1;
        let references =
            types.span(kind.references_offset.into(), count * size_of::<Reference>())?;
        for reference in records::<Reference>(references) {
            let at = reference.data_offset.get() as usize & 0xFF_FFFF;
            let data =
                all_data.be32(at).and_then(|length| all_data.span(at + size_of::<U32>(), length));
            let data = data.unwrap_or_default();
            total_bytes += data.len();
            limits::check(total_bytes, limits::UNPACKED_BYTES, "bytes of resources")?;
            limits::check(resources.len(), limits::SOUNDS, "resources")?;
            resources.push(Resource { kind: kind.name, id: reference.id.get(), data });
        }
    }
    Ok(resources)
}
