//! Writes the executable: its headers, its parts, and a symbol table for debuggers and profilers.

use object::elf;
use object::write::elf::{FileHeader, FileHeaderLayout, ProgramHeader, SectionHeader, Sym};

use super::image::{Group, Image, PAGE, Part, Place};
use super::object_file::ObjectSymbol;
use super::resolve::{Import, Resolution};
use super::{Strings, encoder};
use crate::link::unit::PRODUCER;
use crate::link::{Options, start};

pub fn executable(mut image: Image, resolution: &Resolution, options: &Options) -> Vec<u8> {
    image.set(Part::Comment, format!("{PRODUCER}\0").into_bytes(), 1);
    let local_count = if options.strips { 0 } else { add_symbol_table(&mut image, resolution) };
    let mut names = Strings::new();
    image.set(Part::SectionNames, Vec::new(), 1);
    let name_offsets: Vec<u32> = image.parts().map(|part| names.add(part.name().as_bytes())).collect();
    image.set(Part::SectionNames, names.0, 1);

    let (mut file, mut section_headers) = (Vec::new(), vec![0; encoder().section_header_size() as usize]);
    for (part, sh_name) in image.parts().zip(name_offsets) {
        let contents = &image[part];
        let sh_offset =
            if part.is_loaded() { contents.address } else { (file.len() as u64).next_multiple_of(contents.align) };
        if !part.is_zeroed() {
            file.resize(sh_offset as usize, 0);
            file.extend_from_slice(&contents.bytes);
        }
        let header = SectionHeader { sh_name, sh_offset, ..section_header(&image, part, local_count) };
        encoder().section_header(&mut section_headers, &header);
    }
    file.resize(file.len().next_multiple_of(8), 0);
    let headers = headers(&image, resolution, file.len() as u64);
    file[..headers.len()].copy_from_slice(&headers);
    file.extend(section_headers);
    file
}

/// The file header and the program headers.
fn headers(image: &Image, resolution: &Resolution, e_shoff: u64) -> Vec<u8> {
    let entry = resolution.definitions().find(|(symbol, _)| symbol.name == start::ENTRY.as_bytes());
    let e_entry = entry.map_or(0, |(_, place)| image.address(place));
    let segments = segments(image);
    let layout = FileHeaderLayout {
        e_phoff: encoder().file_header_size(),
        segment_num: segments.len() as u32,
        e_shoff,
        section_num: image.parts().count() as u32 + 1,
        shstrtab_index: image.section_index(Part::SectionNames),
    };
    let header = FileHeader { e_type: elf::ET_DYN, e_machine: elf::EM_X86_64, e_entry, ..FileHeader::default() };
    let mut bytes = Vec::new();
    encoder().file_header(&mut bytes, &header, &layout).expect("there are few segments");
    segments.iter().for_each(|segment| encoder().program_header(&mut bytes, segment));
    bytes
}

fn segments(image: &Image) -> Vec<ProgramHeader> {
    let (read, write) = (elf::PF_R, elf::PF_R | elf::PF_W);
    let of_part = |kind, flags, part: Part| segment(image, kind, flags, |other| other == part);
    let load = |flags, groups: &[Group]| {
        let segment =
            segment(image, elf::PT_LOAD, flags, |part| groups.contains(&part.group()) && part != Part::ThreadZeros);
        ProgramHeader { p_align: segment.p_align.max(PAGE), ..segment }
    };
    let constants = load(read, &[Group::ReadOnly]);
    let mut data = load(write, &[Group::Relocated, Group::Writable]);
    // Whole pages are protected, and the writable data starts on the next.
    let relocated = load(read, &[Group::Relocated]);
    let protected_size = relocated.p_memsz.next_multiple_of(PAGE);
    data.p_memsz = data.p_memsz.max(protected_size);
    let mut segments = vec![
        of_part(elf::PT_INTERP, read, Part::Interpreter),
        ProgramHeader {
            p_align: constants.p_align,
            ..stretch(elf::PT_LOAD, read, 0, constants.p_vaddr + constants.p_memsz)
        },
        load(elf::PF_R | elf::PF_X, &[Group::Code]),
        data,
        of_part(elf::PT_DYNAMIC, write, Part::Dynamic),
        of_part(elf::PT_GNU_EH_FRAME, read, Part::UnwindIndex),
        stretch(elf::PT_GNU_STACK, write, 0, 0),
        ProgramHeader { p_type: elf::PT_GNU_RELRO, p_memsz: protected_size, p_align: 1, ..relocated },
    ];
    if image.has(Part::ThreadData) {
        segments
            .push(ProgramHeader { p_memsz: image.thread_block_size(), ..of_part(elf::PT_TLS, read, Part::ThreadData) });
    }
    let size = (segments.len() as u64 + 1) * encoder().program_header_size();
    segments.insert(0, stretch(elf::PT_PHDR, read, encoder().file_header_size(), size));
    segments
}

fn stretch(p_type: elf::ProgramType, p_flags: elf::ProgramFlags, start: u64, size: u64) -> ProgramHeader {
    ProgramHeader {
        p_type,
        p_flags,
        p_offset: start,
        p_vaddr: start,
        p_paddr: start,
        p_filesz: size,
        p_memsz: size,
        p_align: 8,
    }
}

/// The segment that covers the chosen parts.
fn segment(
    image: &Image,
    kind: elf::ProgramType,
    flags: elf::ProgramFlags,
    is_chosen: impl Fn(Part) -> bool,
) -> ProgramHeader {
    let parts = || image.parts().filter(|&part| is_chosen(part));
    let start = parts().next().map_or(0, |first| image[first].address);
    let size_to = |last: Option<Part>| last.map_or(0, |last| image[last].address + image[last].size - start);
    ProgramHeader {
        p_filesz: size_to(parts().filter(|part| !part.is_zeroed()).last()),
        p_align: parts().map(|part| image[part].align).max().unwrap_or(1),
        ..stretch(kind, flags, start, size_to(parts().last()))
    }
}

fn section_header(image: &Image, part: Part, local_count: u32) -> SectionHeader {
    let (symbols, strings) = (image.section_index(Part::DynamicSymbols), image.section_index(Part::DynamicStrings));
    let links = match part {
        Part::Hash => encoder().gnu_hash_section_header(symbols),
        Part::DynamicSymbols => encoder().dynsym_section_header(strings, 1),
        Part::Versions => encoder().gnu_versym_section_header(symbols),
        Part::NeededVersions => encoder().gnu_verneed_section_header(strings, image.versioned_libraries),
        Part::DynamicRelocations => SectionHeader { sh_link: symbols, ..encoder().relocation_section_header(true) },
        Part::Dynamic => encoder().dynamic_section_header(strings),
        Part::Symbols => encoder().symtab_section_header(image.section_index(Part::Strings), local_count),
        _ => SectionHeader::default(),
    };
    let sh_flags = match part.group() {
        _ if part.is_thread_local() => elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_TLS,
        Group::ReadOnly => elf::SHF_ALLOC,
        Group::Code => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
        Group::Relocated | Group::Writable => elf::SHF_ALLOC | elf::SHF_WRITE,
        Group::NotLoaded => elf::SectionFlags::default(),
    };
    let contents = &image[part];
    SectionHeader {
        sh_type: part.kind(),
        sh_flags,
        sh_addr: contents.address,
        sh_size: contents.size,
        sh_addralign: contents.align,
        ..links
    }
}

/// Gives the number of local symbols, which stand first.
fn add_symbol_table(image: &mut Image, resolution: &Resolution) -> u32 {
    let (mut strings, mut entries) = (Strings::new(), Vec::new());
    for object in &resolution.objects {
        for symbol in object.symbols.iter().filter(|symbol| symbol.is_local() && !symbol.name.is_empty()) {
            let place = object.place_of(symbol);
            if place.is_some() || symbol.info.st_type() == elf::STT_FILE {
                entries.push(symbol_entry(symbol, place, image, &mut strings));
            }
        }
    }
    let local_count = entries.len() as u32 + 1;
    entries
        .extend(resolution.definitions().map(|(symbol, place)| symbol_entry(symbol, Some(place), image, &mut strings)));
    entries.extend(resolution.imports.iter().map(|import| import_entry(import, &mut strings)));
    image.set(Part::Symbols, symbol_table(&entries), 8);
    image.set(Part::Strings, strings.0, 1);
    local_count
}

pub fn symbol_table(entries: &[Sym]) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder().null_symbol(&mut bytes);
    for entry in entries {
        encoder().symbol(&mut bytes, entry);
    }
    bytes
}

pub fn symbol_entry(symbol: &ObjectSymbol, place: Option<Place>, image: &Image, strings: &mut Strings) -> Sym {
    Sym {
        section: place.map(|place| image.section_index(place.part)),
        st_name: strings.add(symbol.name),
        st_info: symbol.info,
        st_other: symbol.other,
        st_shndx: elf::SHN_ABS,
        st_value: place.map_or(0, |place| image.symbol_value(place)),
        st_size: symbol.size,
    }
}

pub fn import_entry(import: &Import, strings: &mut Strings) -> Sym {
    let binding = if import.is_weak { elf::STB_WEAK } else { elf::STB_GLOBAL };
    Sym {
        section: None,
        st_name: strings.add(import.name),
        st_info: binding | import.source.map_or(elf::STT_NOTYPE, |(_, export)| export.kind),
        st_other: elf::STV_DEFAULT.into(),
        st_shndx: elf::SHN_UNDEF,
        st_value: 0,
        st_size: 0,
    }
}
