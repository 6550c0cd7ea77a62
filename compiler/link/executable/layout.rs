//! The executable's *output sections*, each of which joins the objects' *input sections* of one kind, and their
//! addresses.
//!
//! A loaded section's offset in the file is its address. Sections with the same permissions stand together in a
//! segment, which starts a new page, so that no page is both writable and executable.

use std::ops::{Index, IndexMut};

use object::elf;

use super::LinkFailure;
use super::object_file::ObjectFile;
use crate::link::{Options, copy_nonzero_pages, unplaced};

pub const PAGE: u64 = 4096;
/// Room for the file header and the program headers.
const HEADERS_SIZE: u64 = 64 + 13 * 56;
/// Code reaches 2 GiB in each direction.
const LARGEST_FILE: u64 = 1 << 31;
const LARGEST_MEMORY: u64 = 1 << 47;

/// The segments, in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    ReadOnly,
    Code,
    /// Written by the dynamic linker, and read-only from then on.
    Relocated,
    Writable,
    NotLoaded,
}

macro_rules! output_sections {
    ($($section:ident $name:literal $kind:ident $segment:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum OutputSection { $($section,)* }

        /// Each section with its name, type and segment, in the order of the file.
        const OUTPUT_SECTIONS: [(OutputSection, &str, elf::SectionType, Segment); [$($name),*].len()] =
            [$((OutputSection::$section, $name, elf::$kind, Segment::$segment),)*];
    };
}

output_sections! {
    Interpreter ".interp" SHT_PROGBITS ReadOnly,
    BuildId ".note.gnu.build-id" SHT_NOTE ReadOnly,
    Hash ".gnu.hash" SHT_GNU_HASH ReadOnly,
    DynamicSymbols ".dynsym" SHT_DYNSYM ReadOnly,
    DynamicStrings ".dynstr" SHT_STRTAB ReadOnly,
    Versions ".gnu.version" SHT_GNU_VERSYM ReadOnly,
    NeededVersions ".gnu.version_r" SHT_GNU_VERNEED ReadOnly,
    DynamicRelocations ".rela.dyn" SHT_RELA ReadOnly,
    Constants ".rodata" SHT_PROGBITS ReadOnly,
    UnwindIndex ".eh_frame_hdr" SHT_PROGBITS ReadOnly,
    Unwind ".eh_frame" SHT_PROGBITS ReadOnly,
    Plt ".plt.got" SHT_PROGBITS Code,
    Text ".text" SHT_PROGBITS Code,
    ThreadData ".tdata" SHT_PROGBITS Relocated,
    ThreadZeros ".tbss" SHT_NOBITS Relocated,
    Constructors ".init_array" SHT_INIT_ARRAY Relocated,
    Destructors ".fini_array" SHT_FINI_ARRAY Relocated,
    RelocatedConstants ".data.rel.ro" SHT_PROGBITS Relocated,
    Dynamic ".dynamic" SHT_DYNAMIC Relocated,
    Got ".got" SHT_PROGBITS Relocated,
    Data ".data" SHT_PROGBITS Writable,
    Zeros ".bss" SHT_NOBITS Writable,
    Comment ".comment" SHT_PROGBITS NotLoaded,
    DebugAddressRanges ".debug_aranges" SHT_PROGBITS NotLoaded,
    DebugAbbreviations ".debug_abbrev" SHT_PROGBITS NotLoaded,
    DebugInfo ".debug_info" SHT_PROGBITS NotLoaded,
    DebugLines ".debug_line" SHT_PROGBITS NotLoaded,
    DebugLocations ".debug_loc" SHT_PROGBITS NotLoaded,
    DebugRanges ".debug_ranges" SHT_PROGBITS NotLoaded,
    Symbols ".symtab" SHT_SYMTAB NotLoaded,
    Strings ".strtab" SHT_STRTAB NotLoaded,
    SectionNames ".shstrtab" SHT_STRTAB NotLoaded,
}

impl OutputSection {
    pub fn name(self) -> &'static str {
        OUTPUT_SECTIONS[self as usize].1
    }

    pub fn kind(self) -> elf::SectionType {
        OUTPUT_SECTIONS[self as usize].2
    }

    pub fn segment(self) -> Segment {
        OUTPUT_SECTIONS[self as usize].3
    }

    pub fn is_loaded(self) -> bool {
        self.segment() != Segment::NotLoaded
    }

    pub fn is_zeroed(self) -> bool {
        self.kind() == elf::SHT_NOBITS
    }

    pub fn is_thread_local(self) -> bool {
        matches!(self, OutputSection::ThreadData | OutputSection::ThreadZeros)
    }

    pub fn flags(self) -> elf::SectionFlags {
        match self.segment() {
            _ if self.is_thread_local() => elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_TLS,
            Segment::ReadOnly => elf::SHF_ALLOC,
            Segment::Code => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            Segment::Relocated | Segment::Writable => elf::SHF_ALLOC | elf::SHF_WRITE,
            Segment::NotLoaded => elf::SectionFlags::default(),
        }
    }

    /// The section that an input section joins: `.text` and `.text.unlikely` both join [`OutputSection::Text`].
    pub fn for_input(name: &[u8]) -> Option<OutputSection> {
        use OutputSection::*;
        let read_only = [Text, Constants, Unwind];
        let writable = [RelocatedConstants, Data, Zeros, ThreadData, ThreadZeros, Constructors, Destructors];
        let debugging = [DebugAddressRanges, DebugAbbreviations, DebugInfo, DebugLines, DebugLocations, DebugRanges];
        let mut sections = read_only.into_iter().chain(writable).chain(debugging);
        sections.find(|section| matches!(name.strip_prefix(section.name().as_bytes()), Some([] | [b'.', ..])))
    }
}

/// A place in the executable, known before its address is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OutputLocation {
    pub section: OutputSection,
    pub offset: u64,
}

impl OutputLocation {
    pub fn plus(self, bytes: u64) -> OutputLocation {
        OutputLocation { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

#[derive(Default)]
pub struct SectionContents {
    /// Empty for a section that is all zeros.
    pub bytes: Vec<u8>,
    pub size: u64,
    /// Zero if the executable does not have the section.
    pub align: u64,
    pub address: u64,
}

#[derive(Default)]
pub struct Image {
    contents: [SectionContents; OUTPUT_SECTIONS.len()],
    /// How many libraries [`OutputSection::NeededVersions`] lists.
    pub versioned_libraries: u16,
}

impl Index<OutputSection> for Image {
    type Output = SectionContents;

    fn index(&self, section: OutputSection) -> &SectionContents {
        &self.contents[section as usize]
    }
}

impl IndexMut<OutputSection> for Image {
    fn index_mut(&mut self, section: OutputSection) -> &mut SectionContents {
        &mut self.contents[section as usize]
    }
}

impl Image {
    /// The sections that the executable has, in order.
    pub fn sections(&self) -> impl Iterator<Item = OutputSection> {
        OUTPUT_SECTIONS.iter().map(|&(section, ..)| section).filter(|&section| self.has(section))
    }

    pub fn has(&self, section: OutputSection) -> bool {
        self[section].align != 0
    }

    /// The number of the section's section header.
    pub fn section_index(&self, section: OutputSection) -> u32 {
        self.sections().take_while(|&other| other != section).count() as u32 + 1
    }

    pub fn address(&self, place: OutputLocation) -> u64 {
        self[place.section].address.wrapping_add(place.offset)
    }

    /// Adds `bytes` to the end of a section.
    pub fn append(&mut self, section: OutputSection, bytes: &[u8], align: u64) -> OutputLocation {
        let place = self.reserve(section, bytes.len() as u64, align);
        self[section].bytes.resize(place.offset as usize, 0);
        self[section].bytes.extend_from_slice(bytes);
        place
    }

    fn reserve(&mut self, section: OutputSection, size: u64, align: u64) -> OutputLocation {
        let contents = &mut self[section];
        let offset = contents.size.next_multiple_of(align);
        (contents.size, contents.align) = (offset + size, contents.align.max(align));
        OutputLocation { section, offset }
    }

    /// Replaces all of a section that the linker makes.
    pub fn set(&mut self, section: OutputSection, bytes: Vec<u8>, align: u64) {
        self[section] = SectionContents { size: bytes.len() as u64, bytes, align, address: self[section].address };
    }

    /// Copies the input sections in, and tells each its location.
    pub fn add_inputs(&mut self, objects: &mut [ObjectFile], options: &Options) -> Result<(), LinkFailure> {
        let mut slots: Vec<_> = objects.iter_mut().flat_map(|object| &mut object.sections).collect();
        slots.sort_by_key(|slot| slot.as_ref().map(|input| input.priority));
        for slot in &mut slots {
            slot.take_if(|input| options.strips && !input.location.section.is_loaded());
            let Some(input) = slot else { continue };
            let section = input.location.section;
            // Zeros between two objects' unwind entries would be taken for the end of the table.
            let align = if section == OutputSection::Unwind { 4 } else { input.align };
            let largest = if section.is_zeroed() { LARGEST_MEMORY } else { LARGEST_FILE };
            if self[section].size + align + input.size > largest {
                return Err(unplaced(format!("the program is too large: {} does not fit", section.name())).into());
            }
            input.location = self.reserve(section, input.size, align);
        }
        for section in self.sections().filter(|section| !section.is_zeroed()).collect::<Vec<_>>() {
            self[section].bytes = vec![0; self[section].size as usize];
        }
        for input in slots.into_iter().flatten().filter(|input| !input.location.section.is_zeroed()) {
            let OutputLocation { section, offset } = input.location;
            copy_nonzero_pages(&mut self[section].bytes[offset as usize..], input.bytes);
        }
        if self.has(OutputSection::ThreadZeros) {
            // The two sections make one block, which starts with the strictest alignment of either.
            self[OutputSection::ThreadData].align =
                self[OutputSection::ThreadData].align.max(self[OutputSection::ThreadZeros].align);
        }
        Ok(())
    }

    /// The offset of a thread-local `place` in each thread's block.
    pub fn thread_offset(&self, place: OutputLocation) -> u64 {
        let zeros_start =
            self[OutputSection::ThreadData].size.next_multiple_of(self[OutputSection::ThreadZeros].align.max(1));
        place.offset.wrapping_add(if place.section == OutputSection::ThreadZeros { zeros_start } else { 0 })
    }

    pub fn thread_block_size(&self) -> u64 {
        self.thread_offset(OutputLocation {
            section: OutputSection::ThreadZeros,
            offset: self[OutputSection::ThreadZeros].size,
        })
    }

    /// The value of a symbol at `place`.
    pub fn symbol_value(&self, place: OutputLocation) -> u64 {
        if place.section.is_thread_local() { self.thread_offset(place) } else { self.address(place) }
    }

    pub fn assign_addresses(&mut self) {
        let (mut next, mut segment) = (HEADERS_SIZE, Segment::ReadOnly);
        for section in self.sections().filter(|section| section.is_loaded()).collect::<Vec<_>>() {
            let page = if std::mem::replace(&mut segment, section.segment()) == section.segment() { 1 } else { PAGE };
            self[section].address = next.next_multiple_of(self[section].align.max(page));
            // Only the threads' own copies of these zeros take up memory.
            if section != OutputSection::ThreadZeros {
                next = self[section].address + self[section].size;
            }
        }
    }
}
