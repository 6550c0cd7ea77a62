//! Interleaved arrays, such as one of red, green and blue: whole vectors are loaded or stored, and shuffled.
//!
//! x86 shuffles best within 16 bytes. So memory is moved in *chunks* of 16, and the upper half of a register does for
//! the later chunks just what the lower half does for the earlier.

use super::prepare::HALF_PAGE;
use super::widen::{OrRefusal, RegisterPart, Widener, shuffle, within_halves};
use crate::opt::algebra::Values;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::survey::{Reference, Survey};
use crate::tac::{Access, BinaryOp, Cell, Op, Operand, Tag, Vector};

const LARGEST_GROUP: i64 = 8;

/// How many elements there are from the reference's cell to its next, if they are few.
pub fn group_size(survey: &Survey<'_>, reference: &Reference) -> Option<u32> {
    let stride = survey.constant_stride(reference, 0).filter(|stride| stride % reference.size() == 0)?;
    // Within an inner loop, the next iteration's cells are not known to be read.
    let is_sure = reference.guard.is_none()
        && survey
            .references
            .iter()
            .any(|own| own.levels.len() == 1 && own.guard.is_none() && own.address == reference.address);
    Some(stride / reference.size()).filter(|size| (2..=LARGEST_GROUP).contains(size) && is_sure).map(|size| size as u32)
}

/// The loads that share their chunks with this one, and the bytes by which each lies after it.
fn loads_in_group<'s>(survey: &'s Survey<'_>, load: &'s Reference) -> impl Iterator<Item = (i64, &'s Reference)> {
    let loads = survey.references.iter().filter(|own| !own.is_store && own.guard.is_none() && own.levels.len() == 1);
    let placed = loads.filter_map(|own| Some((own.address.offset_from(&load.address)?, own)));
    // The gap to a load that is far away may have a page in it that cannot be read.
    let near = placed.filter(|(offset, _)| (-HALF_PAGE..HALF_PAGE).contains(offset));
    near.filter(|(offset, own)| own.size() == load.size() && offset % load.size() == 0)
}

/// How many bytes the load's cell lies after the start of its group.
fn offset_in_group(survey: &Survey<'_>, load: &Reference, size: u32) -> i64 {
    let lowest = loads_in_group(survey, load).map(|(offset, _)| offset).fold(0, i64::min);
    -lowest % (i64::from(size) * load.size())
}

/// Whether some group's last element is not loaded, so that its chunks reach toward the next iteration's cells.
pub fn reads_ahead(survey: &Survey<'_>) -> bool {
    survey.references.iter().filter(|own| !own.is_store).any(|load| {
        group_size(survey, load).is_some_and(|size| {
            let last = i64::from(size - 1) * load.size() - offset_in_group(survey, load, size);
            loads_in_group(survey, load).all(|(offset, _)| offset < last)
        })
    })
}

impl Widener<'_, '_> {
    /// The chunk numbered `number`, counting from `offset` bytes before the reference's first cell.
    fn chunk(&mut self, reference: &Reference, offset: i64, number: u32) -> OrRefusal<Access> {
        // Any member of the group would give another name for the same address.
        let index = self.survey.levels[0].index;
        let (stride, start) = reference.address.split(index.into()).expect("it has a stride");
        let constant = start.constant();
        let [start, stride] = [start + -constant, stride].map(|each| self.builder.polynomial(&each));
        let first = self.scalar(index.into(), 0)?;
        let advance = self.builder.binary(BinaryOp::Mul, first, stride);
        let base = self.builder.binary(BinaryOp::Add, start, advance);
        let cell = Cell::Vector(Vector::of(reference.access.cell, 16).expect("it is a lane"));
        Ok(Access {
            base,
            index: Operand::i64(constant - offset + 16 * i64::from(number)),
            cell,
            volatile: false,
            tag: Tag::ANY,
        })
    }

    pub(super) fn load_interleaved(&mut self, reference: &Reference, size: u32, piece: RegisterPart) -> OrRefusal {
        let (ty, offset) = (self.vector(reference.access.cell), offset_in_group(self.survey, reference, size));
        let halves = ty.size() / 16;
        let mut sources = Vec::new();
        for number in 0..size {
            let mut loaded = Vec::new();
            for half in 0..halves {
                let chunk = self.chunk(reference, offset, (piece.part * halves + half) * size + number)?;
                loaded.push(*self.memo.chunks.entry(chunk).or_insert_with(|| self.builder.load(None, chunk)));
            }
            let all = (0..ty.lane_count().into()).map(Some);
            sources.push(if let [low, high] = loaded[..] {
                shuffle(&mut self.builder, ty, [low, high], all)
            } else {
                loaded[0]
            });
        }
        Ok(member(&mut self.builder, &sources, (offset / reference.size()) as u32, 16 / piece.width))
    }

    /// `values` go into the group's cells in order. `first` is the reference to the lowest.
    pub(super) fn store_interleaved(
        &mut self,
        stores: &mut TreeBuilder<'_>,
        first: &Reference,
        values: &[Operand],
    ) -> OrRefusal<()> {
        let (width, size) = (first.access.cell.size(), values.len() as u32);
        let (halves, count) = (self.vector(first.access.cell).size() / 16, 16 / width);
        for part in self.parts(width) {
            let members: Vec<Operand> = values
                .iter()
                .map(|&value| self.get(value, RegisterPart::value(width, part)))
                .collect::<OrRefusal<_>>()?;
            let mixed = interleaved(&mut self.builder, &members, count);
            for (half, number) in (0..halves).flat_map(|half| (0..size).map(move |number| (half, number))) {
                let (chunk, whole) =
                    (self.chunk(first, 0, (part * halves + half) * size + number)?, mixed[number as usize]);
                let ty = self.type_of(whole).resized(16);
                let stored = shuffle(&mut self.builder, ty, [whole; 2], (half * count..(half + 1) * count).map(Some));
                stores.effect(None, Op::Store(chunk, stored));
            }
        }
        Ok(())
    }
}

/// One member of each group, from chunks of `count` lanes. A group has as many members as there are chunks.
fn member(builder: &mut TreeBuilder<'_>, chunks: &[Operand], which: u32, count: u32) -> Operand {
    let size = chunks.len() as u32;
    if size % 2 == 1 {
        return gathered(builder, chunks, &|lane| ((lane * size + which) / count, (lane * size + which) % count));
    }
    let pick = |lane: u32| Some(((2 * lane + which % 2) / count, (2 * lane + which % 2) % count));
    let halved: Vec<Operand> = chunks.chunks(2).map(|pair| within_halves(builder, [pair[0], pair[1]], &pick)).collect();
    member(builder, &halved, which / 2, count)
}

/// The reverse: the chunks, from all the members.
fn interleaved(builder: &mut TreeBuilder<'_>, members: &[Operand], count: u32) -> Vec<Operand> {
    let size = members.len() as u32;
    if size % 2 == 1 {
        let chunk = |number: u32| {
            gathered(builder, members, &|lane| ((number * count + lane) % size, (number * count + lane) / size))
        };
        return (0..size).map(chunk).collect();
    }
    let [even, odd] = [0, 1]
        .map(|first| interleaved(builder, &members[first..].iter().copied().step_by(2).collect::<Vec<_>>(), count));
    let pairs = even.into_iter().zip(odd).flat_map(|(even, odd)| [0, count / 2].map(|first| ([even, odd], first)));
    pairs.map(|(pair, first)| within_halves(builder, pair, &|lane| Some((lane % 2, first + lane / 2)))).collect()
}

/// Takes lanes from any number of sources, one source after the other. `pick` gives a source and a lane in it.
fn gathered(builder: &mut TreeBuilder<'_>, sources: &[Operand], pick: &dyn Fn(u32) -> (u32, u32)) -> Operand {
    (1..).zip(&sources[1..]).fold(sources[0], |so_far, (number, &source)| {
        within_halves(builder, [so_far, source], &|lane| match pick(lane) {
            (from, own) if from == number => Some((1, own)),
            (from, own) => (from < number).then_some((0, if number == 1 { own } else { lane })),
        })
    })
}
