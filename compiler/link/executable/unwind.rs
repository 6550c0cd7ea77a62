//! `.eh_frame_hdr`: the entries of `.eh_frame` sorted by their functions' addresses, so that whatever unwinds the stack
//! can find one by a binary search.

use gimli::{DW_EH_PE_datarel, DW_EH_PE_pcrel, DW_EH_PE_sdata4, DW_EH_PE_udata4};

use super::layout::{Image, OutputSection};

const VERSION: u8 = 1;

pub fn index(image: &Image) -> Vec<u8> {
    let (table, index_address) = (&image[OutputSection::Unwind], image[OutputSection::UnwindIndex].address);
    let word = |offset: usize| Some(u32::from_le_bytes(*table.bytes.get(offset..)?.first_chunk()?));
    let from_index = |offset: usize| (table.address + offset as u64).wrapping_sub(index_address) as i32;
    let (mut entries, mut offset) = (Vec::new(), 0);
    // An entry starts with its length. A function's (FDE) goes on with the distance to its common entry (CIE), and that
    // to the function. A CIE has zero in the place of the first.
    while let (Some(length @ 1..), Some(cie_pointer), Some(distance)) =
        (word(offset), word(offset + 4), word(offset + 8))
    {
        if cie_pointer != 0 {
            entries.push([from_index(offset + 8).wrapping_add(distance as i32), from_index(offset)]);
        }
        offset += 4 + length as usize;
    }
    entries.sort_unstable();
    // The header says how the three things after it are written: the table's place, the count, and the entries.
    let encodings = [DW_EH_PE_pcrel | DW_EH_PE_sdata4, DW_EH_PE_udata4, DW_EH_PE_datarel | DW_EH_PE_sdata4];
    let header = [VERSION].into_iter().chain(encodings.map(|encoding| encoding.0));
    let words = [from_index(0).wrapping_sub(4), entries.len() as i32].into_iter().chain(entries.into_iter().flatten());
    header.chain(words.flat_map(i32::to_le_bytes)).collect()
}
