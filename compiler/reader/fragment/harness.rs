//! What a fragment needs in order to run under `runtime/fragment.c`: a table of its names with their values on entry,
//! and a check before each statement that could go wrong.

use cranelift_entity::EntitySet;

use super::{CellSize, FragmentOptions, FragmentReader, RealArrays, Value};
use crate::analysis::reach::Roots;
use crate::reader::cursor::Parsed;
use crate::source::{Diagnostic, Sources, Span};
use crate::tac::{
    Argument, Call, Cell, Data, DataAddress, Expr, Linkage, Name, Op, Operand, Program, Statement, Symbol, SymbolInfo,
    SymbolKind, Tag, Terminator, Type,
};

/// The C program that runs a fragment and prints its results.
pub const HARNESS: &str = include_str!("../../../runtime/fragment.c");

/// The flags of the harness's `struct name`.
const IS_REAL: i64 = 1;
const IS_ARRAY: i64 = 2;
const IS_LIVE_OUT: i64 = 4;

/// The kinds of the harness's `struct setting`.
#[derive(Clone, Copy)]
enum Sets {
    Value = 1,
    Address,
    Cell,
}

impl FragmentReader<'_, '_> {
    pub(super) fn describe_names(
        &mut self,
        options: &FragmentOptions,
        roots: &Roots,
        points_to: &[(Name, Vec<Name>)],
        reals: &RealArrays,
    ) -> Parsed<()> {
        let mut arrays = roots.arrays.clone();
        arrays.extend(roots.pointers.iter());
        let mut settings = Vec::new();
        for (pointer, targets) in points_to {
            arrays.remove(*pointer);
            settings.push((Sets::Address, *pointer, 0, targets[0].as_u32().into()));
        }
        for setting in &options.settings {
            let name = self.named(&setting.name, "--set")?;
            let is_real =
                if setting.index.is_some() { reals.contains(name) } else { self.function.names.ty(name) == Type::F64 };
            let (sets, bits) = match &setting.value {
                Value::Address(target) => (Sets::Address, self.named(target, "--set")?.as_u32().into()),
                Value::Integer(value) if is_real => (Sets::Value, (*value as f64).to_bits() as i64),
                Value::Integer(value) => (Sets::Value, *value),
                Value::Real(value) => (Sets::Value, value.to_bits() as i64),
            };
            match setting.index {
                Some(_) if !arrays.contains(name) => {
                    return Err(Diagnostic::error(
                        Span::default(),
                        format!("--set gives '{}' a cell, but it is not an array", setting.name),
                    ));
                }
                Some(index) => settings.push((Sets::Cell, name, index, bits)),
                None => {
                    arrays.remove(name);
                    settings.push((sets, name, 0, bits));
                }
            }
        }
        let cell_size = if options.cell_size == CellSize::Four { 4 } else { 8 };
        let names = self.name_table(&arrays, reals);
        let settings =
            settings.into_iter().flat_map(|(sets, name, index, bits)| [sets as i64, name.as_u32().into(), index, bits]);
        add_table(&mut self.program, "__tacc_names", names);
        add_table(&mut self.program, "__tacc_settings", settings.map(Operand::i64).collect());
        add_table(&mut self.program, "__tacc_cell_size", vec![Operand::i64(cell_size)]);
        Ok(())
    }

    /// For each name in order: its spelling, its home or null, its flags, and a word for the harness's use.
    fn name_table(&mut self, arrays: &EntitySet<Name>, reals: &RealArrays) -> Vec<Operand> {
        let mut live_out = EntitySet::new();
        live_out.extend(self.function.fragment.iter().flat_map(|fragment| &fragment.live_out).copied());
        let mut table = Vec::new();
        for name in self.function.names.keys() {
            let is_real =
                if arrays.contains(name) { reals.contains(name) } else { self.function.names.ty(name) == Type::F64 };
            let flags = [(is_real, IS_REAL), (arrays.contains(name), IS_ARRAY), (live_out.contains(name), IS_LIVE_OUT)];
            table.extend([
                add_string(&mut self.program, &self.function.names[name].to_string()),
                self.homes.get(&name).map_or(Operand::i64(0), |&home| Operand::Symbol(home, 0)),
                Operand::i64(flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).sum()),
                Operand::i64(0),
            ]);
        }
        table
    }
}

/// Makes a fragment call the harness before each cell access, division and `return`. This comes after the optimizer,
/// which would take the calls for ones that may change any name.
pub fn add_checks(program: &mut Program, sources: &Sources) {
    let [check_cell, check_division, return_integer, return_real] =
        ["__tacc_check_cell", "__tacc_check_division", "__tacc_return_integer", "__tacc_return_real"].map(|name| {
            program.symbols.push(SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::External, Span::default()))
        });
    let mut functions = std::mem::take(&mut program.functions);
    for function in &mut functions {
        for block in function.blocks.values_mut() {
            for statement in std::mem::take(&mut block.statements) {
                let span = statement.span;
                let mut place =
                    || add_string(program, &sources.locate(span).map_or("tacc".to_owned(), |place| place.to_string()));
                match statement.op {
                    // A profiling build's counters are no cells of the fragment.
                    Op::Load(access) | Op::Store(access, _) if access.tag != Tag::ANY => {
                        let facts = [
                            access.cell.size().into(),
                            (access.cell == Cell::F64).into(),
                            statement.dest.is_none().into(),
                        ];
                        let arguments = [place(), access.base, access.index].into_iter().chain(facts.map(Operand::i64));
                        block.statements.push(call(check_cell, arguments, span));
                    }
                    Op::Compute(expr @ Expr::Binary(_, left, right, _)) if expr.may_trap(left.ty(&function.names)) => {
                        block.statements.push(call(check_division, [place(), left, right], span));
                    }
                    _ => {}
                }
                block.statements.push(statement);
            }
            if let Terminator::Return(results) = &block.terminator
                && let [result] = results[..]
            {
                let callee = if result.ty(&function.names).is_float() { return_real } else { return_integer };
                block.statements.push(call(callee, [result], block.span));
            }
        }
    }
    program.functions = functions;
}

fn call(callee: Symbol, arguments: impl IntoIterator<Item = Operand>, span: Span) -> Statement {
    let arguments = arguments.into_iter().map(Argument::Value).collect();
    let call = Call { callee: Operand::Symbol(callee, 0), arguments, variadic: false, params: 0, tail: false };
    Statement::effect(Op::Call(Box::new(call)), span)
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

fn add_string(program: &mut Program, text: &str) -> Operand {
    let name = format!(".L.text.{}", program.symbols.len());
    Operand::Symbol(add_data(program, &name, Linkage::Internal, text.into(), Vec::new()), 0)
}

/// An array of constants and addresses, eight bytes each, with a zero after the last.
fn add_table(program: &mut Program, name: &str, words: Vec<Operand>) {
    let bytes = words.iter().flat_map(|word| word.as_int().unwrap_or(0).to_le_bytes()).collect();
    let addresses = (0..).step_by(8).zip(words).filter_map(|(offset, word)| match word {
        Operand::Symbol(symbol, _) => Some(DataAddress { offset, symbol, addend: 0 }),
        _ => None,
    });
    add_data(program, name, Linkage::External, bytes, addresses.collect());
}
