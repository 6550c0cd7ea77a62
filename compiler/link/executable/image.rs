//! The executable's sections, here called parts, and their addresses.
//!
//! A loaded part's offset in the file is its address. Parts with the same permissions stand together, and each such
//! group starts a new page, so that no page is both writable and executable.

use std::ops::{Index, IndexMut};

use object::elf;

use super::Stop;
use super::object_file::ObjectFile;
use crate::link::{Options, unplaced};

pub const PAGE: u64 = 4096;
/// Room for the file header and the program headers.
const HEADERS_SIZE: u64 = 64 + 12 * 56;
/// Code reaches 2 GiB in each direction.
const LARGEST_FILE: u64 = 1 << 31;
const LARGEST_MEMORY: u64 = 1 << 47;

/// Who may do what with a part, in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    ReadOnly,
    Code,
    /// Written by the dynamic linker, and read-only from then on.
    Relocated,
    Writable,
    NotLoaded,
}

macro_rules! parts {
    ($($part:ident $name:literal $kind:ident $group:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Part { $($part,)* }

        /// Each part with its name, type and group, in the order of the file.
        const PARTS: [(Part, &str, elf::SectionType, Group); [$($name),*].len()] =
            [$((Part::$part, $name, elf::$kind, Group::$group),)*];
    };
}

parts! {
    Interpreter ".interp" SHT_PROGBITS ReadOnly,
    Hash ".gnu.hash" SHT_GNU_HASH ReadOnly,
    DynamicSymbols ".dynsym" SHT_DYNSYM ReadOnly,
    DynamicStrings ".dynstr" SHT_STRTAB ReadOnly,
    Versions ".gnu.version" SHT_GNU_VERSYM ReadOnly,
    NeededVersions ".gnu.version_r" SHT_GNU_VERNEED ReadOnly,
    DynamicRelocations ".rela.dyn" SHT_RELA ReadOnly,
    Constants ".rodata" SHT_PROGBITS ReadOnly,
    UnwindIndex ".eh_frame_hdr" SHT_PROGBITS ReadOnly,
    Unwind ".eh_frame" SHT_PROGBITS ReadOnly,
    Stubs ".plt.got" SHT_PROGBITS Code,
    Text ".text" SHT_PROGBITS Code,
    ThreadData ".tdata" SHT_PROGBITS Relocated,
    ThreadZeros ".tbss" SHT_NOBITS Relocated,
    Constructors ".init_array" SHT_INIT_ARRAY Relocated,
    Destructors ".fini_array" SHT_FINI_ARRAY Relocated,
    RelocatedConstants ".data.rel.ro" SHT_PROGBITS Relocated,
    Dynamic ".dynamic" SHT_DYNAMIC Relocated,
    OffsetTable ".got" SHT_PROGBITS Relocated,
    Data ".data" SHT_PROGBITS Writable,
    Zeros ".bss" SHT_NOBITS Writable,
    Comment ".comment" SHT_PROGBITS NotLoaded,
    DebugAbbreviations ".debug_abbrev" SHT_PROGBITS NotLoaded,
    DebugInfo ".debug_info" SHT_PROGBITS NotLoaded,
    DebugLines ".debug_line" SHT_PROGBITS NotLoaded,
    DebugRanges ".debug_ranges" SHT_PROGBITS NotLoaded,
    Symbols ".symtab" SHT_SYMTAB NotLoaded,
    Strings ".strtab" SHT_STRTAB NotLoaded,
    SectionNames ".shstrtab" SHT_STRTAB NotLoaded,
}

impl Part {
    pub fn name(self) -> &'static str {
        PARTS[self as usize].1
    }

    pub fn kind(self) -> elf::SectionType {
        PARTS[self as usize].2
    }

    pub fn group(self) -> Group {
        PARTS[self as usize].3
    }

    pub fn is_loaded(self) -> bool {
        self.group() != Group::NotLoaded
    }

    pub fn is_zeroed(self) -> bool {
        self.kind() == elf::SHT_NOBITS
    }

    pub fn is_thread_local(self) -> bool {
        matches!(self, Part::ThreadData | Part::ThreadZeros)
    }

    /// The part that an object's section joins: `.text` and `.text.unlikely` both join [`Part::Text`].
    pub fn for_section(name: &[u8]) -> Option<Part> {
        use Part::*;
        let read_only = [Text, Constants, Unwind];
        let writable = [RelocatedConstants, Data, Zeros, ThreadData, ThreadZeros, Constructors, Destructors];
        let debugging = [DebugAbbreviations, DebugInfo, DebugLines, DebugRanges];
        let mut parts = read_only.into_iter().chain(writable).chain(debugging);
        parts.find(|part| matches!(name.strip_prefix(part.name().as_bytes()), Some([] | [b'.', ..])))
    }
}

/// A place in the executable, known before its address is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub part: Part,
    pub offset: u64,
}

impl Place {
    pub fn plus(self, bytes: u64) -> Place {
        Place { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

#[derive(Default)]
pub struct Contents {
    /// Empty for a part that is all zeros.
    pub bytes: Vec<u8>,
    pub size: u64,
    /// Zero if the executable does not have the part.
    pub align: u64,
    pub address: u64,
}

#[derive(Default)]
pub struct Image {
    contents: [Contents; PARTS.len()],
    /// How many libraries [`Part::NeededVersions`] lists.
    pub versioned_libraries: u16,
}

impl Index<Part> for Image {
    type Output = Contents;

    fn index(&self, part: Part) -> &Contents {
        &self.contents[part as usize]
    }
}

impl IndexMut<Part> for Image {
    fn index_mut(&mut self, part: Part) -> &mut Contents {
        &mut self.contents[part as usize]
    }
}

impl Image {
    /// The parts that the executable has, in order.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        PARTS.iter().map(|&(part, ..)| part).filter(|&part| self.has(part))
    }

    pub fn has(&self, part: Part) -> bool {
        self[part].align != 0
    }

    /// The number of the part's section header.
    pub fn section_index(&self, part: Part) -> u32 {
        self.parts().take_while(|&other| other != part).count() as u32 + 1
    }

    pub fn address(&self, place: Place) -> u64 {
        self[place.part].address.wrapping_add(place.offset)
    }

    /// Adds `bytes` to the end of a part.
    pub fn append(&mut self, part: Part, bytes: &[u8], align: u64) -> Place {
        let place = self.reserve(part, bytes.len() as u64, align);
        self[part].bytes.resize(place.offset as usize, 0);
        self[part].bytes.extend_from_slice(bytes);
        place
    }

    fn reserve(&mut self, part: Part, size: u64, align: u64) -> Place {
        let contents = &mut self[part];
        let offset = contents.size.next_multiple_of(align);
        (contents.size, contents.align) = (offset + size, contents.align.max(align));
        Place { part, offset }
    }

    /// Replaces all of a part that the linker makes.
    pub fn set(&mut self, part: Part, bytes: Vec<u8>, align: u64) {
        self[part] = Contents { size: bytes.len() as u64, bytes, align, address: self[part].address };
    }

    /// Copies the objects' sections in, and tells each its place.
    pub fn place(&mut self, objects: &mut [ObjectFile], options: &Options) -> Result<(), Stop> {
        let mut sections: Vec<_> = objects.iter_mut().flat_map(|object| &mut object.sections).collect();
        sections.sort_by_key(|section| section.as_ref().map(|section| section.priority));
        for slot in sections {
            slot.take_if(|section| options.strips && !section.place.part.is_loaded());
            let Some(section) = slot else { continue };
            let part = section.place.part;
            // Zeros between two objects' unwind entries would be taken for the end of the table.
            let align = if part == Part::Unwind { 4 } else { section.align };
            let largest = if part.is_zeroed() { LARGEST_MEMORY } else { LARGEST_FILE };
            if self[part].size + align + section.size > largest {
                return Err(unplaced(format!("the program is too large: {} does not fit", part.name())).into());
            }
            section.place = if part.is_zeroed() {
                self.reserve(part, section.size, align)
            } else {
                self.append(part, section.bytes, align)
            };
        }
        self.append(Part::Unwind, &[0; 4], 4);
        if self.has(Part::ThreadZeros) {
            // The two parts make one block, which starts with the strictest alignment of either.
            self[Part::ThreadData].align = self[Part::ThreadData].align.max(self[Part::ThreadZeros].align);
        }
        Ok(())
    }

    /// The offset of a thread-local `place` in each thread's block.
    pub fn thread_offset(&self, place: Place) -> u64 {
        let zeros_start = self[Part::ThreadData].size.next_multiple_of(self[Part::ThreadZeros].align.max(1));
        place.offset.wrapping_add(if place.part == Part::ThreadZeros { zeros_start } else { 0 })
    }

    pub fn thread_block_size(&self) -> u64 {
        self.thread_offset(Place { part: Part::ThreadZeros, offset: self[Part::ThreadZeros].size })
    }

    /// The value of a symbol at `place`.
    pub fn symbol_value(&self, place: Place) -> u64 {
        if place.part.is_thread_local() { self.thread_offset(place) } else { self.address(place) }
    }

    pub fn assign_addresses(&mut self) {
        let (mut next, mut group) = (HEADERS_SIZE, Group::ReadOnly);
        for part in self.parts().filter(|part| part.is_loaded()).collect::<Vec<_>>() {
            let page = if std::mem::replace(&mut group, part.group()) == part.group() { 1 } else { PAGE };
            self[part].address = next.next_multiple_of(self[part].align.max(page));
            // Only the threads' own copies of these zeros take up memory.
            if part != Part::ThreadZeros {
                next = self[part].address + self[part].size;
            }
        }
    }
}
