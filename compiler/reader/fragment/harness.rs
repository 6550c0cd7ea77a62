//! What a fragment needs in order to run under `runtime/fragment.c`: tables of its names and their values on entry.

use cranelift_entity::EntitySet;

use super::FragmentDraft;
use super::options::{FragmentOptions, InitialValue, Setting};
use super::reach::Roots;
use super::translate::ElementStride;
use super::types::Elements;
use crate::reader::cursor::Parsed;
use crate::source::{Diagnostic, Span};
use crate::tac::{Cell, Data, DataAddress, Linkage, Name, Operand, Program, Symbol, SymbolInfo, SymbolKind, Type};

/// The C program that runs a fragment and prints its results.
pub const HARNESS: &str = include_str!("../../../runtime/fragment.c");

/// The flags of the harness's `struct name`.
const IS_REAL: i64 = 1;
const IS_ARRAY: i64 = 2;
const IS_LIVE_OUT: i64 = 4;

/// The kinds of the harness's `struct setting`.
#[derive(Clone, Copy)]
enum SettingKind {
    Value = 1,
    Address,
    Cell,
}

/// The harness's `struct setting`.
struct HarnessEntry {
    sets: SettingKind,
    name: Name,
    index: i64,
    bits: i64,
}

impl FragmentDraft<'_> {
    pub(super) fn describe_names(
        &mut self,
        options: &FragmentOptions,
        roots: &Roots,
        points_to: &[(Name, Vec<Name>)],
        elements: &Elements,
    ) -> Parsed<()> {
        // A name that is used as an address gets an array of its own, unless it is given a value.
        let mut arrays = roots.arrays.clone();
        arrays.extend(roots.pointers.iter());
        let mut entries = Vec::new();
        for &(name, ref targets) in points_to {
            arrays.remove(name);
            entries.push(HarnessEntry { sets: SettingKind::Address, name, index: 0, bits: targets[0].as_u32().into() });
        }
        for setting in &options.settings {
            entries.push(self.entry(setting, &mut arrays, elements)?);
        }
        let names = self.name_table(&arrays, elements);
        let words = |HarnessEntry { sets, name, index, bits }| {
            [sets as i64, name.as_u32().into(), index, bits].map(Operand::i64)
        };
        add_table(&mut self.program, "__tacc_names", Linkage::External, names);
        add_table(
            &mut self.program,
            "__tacc_settings",
            Linkage::External,
            entries.into_iter().flat_map(words).collect(),
        );
        Ok(())
    }

    fn entry(&self, setting: &Setting, arrays: &mut EntitySet<Name>, elements: &Elements) -> Parsed<HarnessEntry> {
        let name = self.named(&setting.name, "--set")?;
        let is_cell = !setting.indexes.is_empty();
        let is_real =
            if is_cell { elements.cell(name) == Cell::F64 } else { self.function.names.ty(name) == Type::F64 };
        let (sets, bits) = match &setting.value {
            InitialValue::Address(target) => (SettingKind::Address, self.named(target, "--set")?.as_u32().into()),
            InitialValue::Integer(value) if is_real => (SettingKind::Value, (*value as f64).to_bits() as i64),
            InitialValue::Integer(value) => (SettingKind::Value, *value),
            InitialValue::Real(value) => (SettingKind::Value, value.to_bits() as i64),
        };
        if !is_cell {
            arrays.remove(name);
            return Ok(HarnessEntry { sets, name, index: 0, bits });
        }
        let index = self.offset(name, &setting.indexes).filter(|_| arrays.contains(name)).ok_or_else(|| {
            Diagnostic::error(Span::default(), format!("--set gives '{}' a cell that it does not have", setting.name))
        })?;
        Ok(HarnessEntry { sets: SettingKind::Cell, name, index, bits })
    }

    /// The dimensions of a declared array.
    fn strides(&self, name: Name) -> &[ElementStride<'_>] {
        self.findings.declared.get(&name).map_or(&[], |declared| &declared.strides)
    }

    /// In bytes, as the one index of an array that is not declared is already.
    fn offset(&self, array: Name, indexes: &[i64]) -> Option<i64> {
        let add = |sum: i64, (stride, &index): (&ElementStride, &i64)| {
            let position =
                index.checked_sub(stride.low).filter(|at| (0..stride.length.unwrap_or(i64::MAX)).contains(at))?;
            sum.checked_add(position.checked_mul(stride.bytes.as_integer()?)?)
        };
        match (self.strides(array), indexes) {
            ([], &[offset]) => Some(offset),
            (strides, _) if strides.len() == indexes.len() => strides.iter().zip(indexes).try_fold(0, add),
            _ => None,
        }
    }

    /// The harness's `struct dimension`s, or null unless the array is declared and all its strides are constants.
    fn shape(&mut self, array: Name) -> Operand {
        let words = |stride: &ElementStride| {
            Some([stride.bytes.as_integer()?, stride.length.unwrap_or(0), stride.low].map(Operand::i64))
        };
        match self.strides(array).iter().map(words).collect::<Option<Vec<_>>>() {
            Some(dimensions) if !dimensions.is_empty() => {
                let name = format!(".L.shape.{}", array.as_u32());
                Operand::Symbol(add_table(&mut self.program, &name, Linkage::Internal, dimensions.concat()), 0)
            }
            _ => Operand::i64(0),
        }
    }

    /// The harness's `struct name` for each name, in order.
    fn name_table(&mut self, arrays: &EntitySet<Name>, elements: &Elements) -> Vec<Operand> {
        let mut live_out = EntitySet::new();
        live_out.extend(self.function.fragment.iter().flat_map(|fragment| &fragment.live_out).copied());
        let mut table = Vec::new();
        for name in self.function.names.keys() {
            let cell = if arrays.contains(name) { elements.cell(name) } else { self.function.names.ty(name).cell() };
            let flags = [
                (cell == Cell::F64, IS_REAL),
                (arrays.contains(name), IS_ARRAY),
                (live_out.contains(name), IS_LIVE_OUT),
            ];
            table.extend([
                Operand::Symbol(add_string(&mut self.program, &self.function.names[name].to_string()), 0),
                self.homes.get(&name).map_or(Operand::i64(0), |&home| Operand::Symbol(home, 0)),
                Operand::i64(flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).sum()),
                Operand::i64(cell.size().into()),
                self.shape(name),
                Operand::i64(0),
                Operand::i64(0),
            ]);
        }
        table
    }
}

fn add_data(
    program: &mut Program,
    name: &str,
    linkage: Linkage,
    bytes: Vec<u8>,
    addresses: Vec<DataAddress>,
) -> Symbol {
    let info = SymbolInfo::new(name.into(), SymbolKind::Object, linkage, Span::default());
    let symbol = program.symbols.push(SymbolInfo { defined: true, ..info });
    program.data.push(Data { symbol, size: bytes.len() as u64 + 8, align: 8, read_only: false, bytes, addresses });
    symbol
}

pub(super) fn add_string(program: &mut Program, text: &str) -> Symbol {
    let name = format!(".L.text.{}", program.symbols.len());
    add_data(program, &name, Linkage::Internal, text.into(), Vec::new())
}

/// An array of constants and addresses, eight bytes each, with a zero after the last.
fn add_table(program: &mut Program, name: &str, linkage: Linkage, words: Vec<Operand>) -> Symbol {
    let bytes = words.iter().flat_map(|word| word.as_int().unwrap_or(0).to_le_bytes()).collect();
    let addresses = (0..).step_by(8).zip(words).filter_map(|(offset, word)| match word {
        Operand::Symbol(symbol, _) => Some(DataAddress { offset, symbol, addend: 0 }),
        _ => None,
    });
    add_data(program, name, linkage, bytes, addresses.collect())
}
