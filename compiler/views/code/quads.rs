//! The view `quads`. A quadruple is an operator, two arguments and a result:
//!
//! ```text
//!      op   arg1  arg2  result
//! (0)  *    i     8     t1          t1 = i * 8
//! (1)  []=  x     t1    a           a[t1] = x
//! (2)  if<  i     n     (0)         if i < n goto L1
//! ```

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::operation::Operation;
use crate::tac::words::Spelled;
use crate::tac::{Argument, Block, Name, Op, Operand, Statement, Symbol, Terminator, Test};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::Subject;
use crate::views::table::Table;

/// A cell of a table of quadruples or triples.
#[derive(Clone)]
pub enum QuadField {
    Empty,
    Value(Operand),
    Function(Symbol),
    /// It is shown as the position of the block's first row.
    Target(Block),
    Text(String),
}

/// A row, by the kinds that triples must tell apart.
pub enum Quad {
    Copy {
        dest: Name,
        source: Operand,
    },
    Operation {
        op: String,
        arguments: [QuadField; 2],
        dest: Option<Name>,
    },
    /// With no index, it is through a pointer.
    Store {
        base: Operand,
        index: Option<Operand>,
        value: Operand,
    },
    Goto(Block),
    Branch {
        jump: &'static str,
        test: Test,
        target: Block,
    },
    /// `if x goto L`, with no relation.
    BareBranch {
        jump: &'static str,
        value: Operand,
        target: Block,
    },
    Case {
        value: Operand,
        range: String,
        target: Block,
    },
}

#[derive(Serialize)]
pub struct Quads {
    quads: Vec<QuadRow>,
}

#[derive(Serialize)]
struct QuadRow {
    op: String,
    arg1: String,
    arg2: String,
    result: String,
}

impl Quads {
    pub fn of(subject: &Subject) -> Quads {
        let of_block = |block| block_quads(subject, block).into_iter().map(Quad::fields).collect();
        let rows = spell_rows(subject, of_block).into_iter();
        Quads { quads: rows.map(|[op, arg1, arg2, result]| QuadRow { op, arg1, arg2, result }).collect() }
    }
}

impl Sheet for Quads {
    fn parts(&self) -> Vec<Part> {
        let mut table = Table::new(["", "op", "arg1", "arg2", "result"]);
        for (at, QuadRow { op, arg1, arg2, result }) in self.quads.iter().enumerate() {
            table.row([&position(at), op, arg1, arg2, result]);
        }
        vec![Part::table(table)]
    }
}

impl From<&str> for QuadField {
    fn from(text: &str) -> QuadField {
        QuadField::Text(text.to_owned())
    }
}

impl Quad {
    fn operation(op: &str, arguments: impl IntoIterator<Item = QuadField>, dest: Option<Name>) -> Quad {
        let mut arguments = arguments.into_iter();
        let arguments = std::array::from_fn(|_| arguments.next().unwrap_or(QuadField::Empty));
        Quad::Operation { op: op.to_owned(), arguments, dest }
    }

    fn branch(jump: &'static str, test: Test, target: Block) -> Quad {
        if test.is_bare() {
            Quad::BareBranch { jump, value: test.left, target }
        } else {
            Quad::Branch { jump, test, target }
        }
    }

    fn fields(self) -> [QuadField; 4] {
        use QuadField::{Empty, Target, Text, Value};
        match self {
            Quad::Copy { dest, source } => ["=".into(), Value(source), Empty, Value(dest.into())],
            Quad::Operation { op, arguments: [first, second], dest } => {
                [Text(op), first, second, dest.map_or(Empty, |dest| Value(dest.into()))]
            }
            Quad::Store { base, index: Some(index), value } => ["[]=".into(), Value(value), Value(index), Value(base)],
            Quad::Store { base, index: None, value } => ["*=".into(), Value(value), Empty, Value(base)],
            Quad::BareBranch { jump, value, target } => [jump.into(), Value(value), Empty, Target(target)],
            Quad::Goto(target) => ["goto".into(), Empty, Empty, Target(target)],
            Quad::Branch { jump, test, target } => {
                [Text(format!("{jump}{}", test.relation.word())), Value(test.left), Value(test.right), Target(target)]
            }
            Quad::Case { value, range, target } => ["case".into(), Value(value), Text(range), Target(target)],
        }
    }
}

pub fn position(row: usize) -> String {
    format!("({row})")
}

/// The rows of all blocks as text.
pub fn spell_rows<const N: usize>(
    subject: &Subject,
    mut rows_of: impl FnMut(Block) -> Vec<[QuadField; N]>,
) -> Vec<[String; N]> {
    let (mut rows, mut starts) = (Vec::new(), SecondaryMap::<Block, usize>::new());
    for block in subject.function.blocks.keys() {
        starts[block] = rows.len();
        rows.extend(rows_of(block));
    }
    let spell = |field| match field {
        QuadField::Empty => String::new(),
        QuadField::Value(operand) => subject.printer.operand(operand),
        QuadField::Function(symbol) => subject.program.symbols[symbol].name.to_string(),
        QuadField::Target(block) => {
            subject.function.blocks[block].outside_label().map_or_else(|| position(starts[block]), str::to_owned)
        }
        QuadField::Text(text) => text,
    };
    rows.into_iter().map(|row| row.map(spell)).collect()
}

pub fn block_quads(subject: &Subject, block: Block) -> Vec<Quad> {
    let body = &subject.function.blocks[block];
    body.statements
        .iter()
        .flat_map(|statement| statement_quads(subject, statement))
        .chain(jump_quads(&body.terminator, block.following()))
        .collect()
}

/// A row has one result, so each after the first gets a row of its own.
fn statement_quads(subject: &Subject, Statement { results, op, .. }: &Statement) -> Vec<Quad> {
    let word = |at: usize| if at == 1 { "second_result".to_owned() } else { format!("result {}", at + 1) };
    let others = (1..results.len()).map(|at| Quad::operation(&word(at), [], Some(results[at])));
    operation_quads(subject, op, results.first().copied()).into_iter().chain(others).collect()
}

/// What has more than two operands passes them by `param` rows, as a call does.
fn operation_quads(subject: &Subject, op: &Op, dest: Option<Name>) -> Vec<Quad> {
    let Operation { operator: word, operands, is_call } = Operation::of(subject, op, op);
    let param = |operand| Quad::operation("param", [QuadField::Value(operand)], None);
    let count = |count: usize| QuadField::Text(count.to_string());
    match (op, dest) {
        (&Op::Copy(source), Some(dest)) => vec![Quad::Copy { dest, source }],
        (&Op::Store(access, value), _) => {
            vec![Quad::Store { base: access.base, index: (operands.len() > 2).then_some(access.index), value }]
        }
        (Op::Call(call), dest) if is_call => {
            let callee = call.direct_callee().map_or(QuadField::Value(call.callee), QuadField::Function);
            let arguments = [callee, count(call.params as usize + call.arguments.len())];
            let params = call.arguments.iter().copied().map(Argument::operand).map(param);
            params.chain([Quad::operation(&word, arguments, dest)]).collect()
        }
        (_, dest) if operands.len() > 2 => {
            let last = Quad::operation(&word, [count(operands.len())], dest);
            operands.into_iter().map(param).chain([last]).collect()
        }
        (_, dest) => vec![Quad::operation(&word, operands.into_iter().map(QuadField::Value), dest)],
    }
}

fn jump_quads(terminator: &Terminator, next: Block) -> Vec<Quad> {
    match *terminator {
        Terminator::Exit(_) => Vec::new(),
        Terminator::FallThrough(target) if target == next => Vec::new(),
        Terminator::FallThrough(target) | Terminator::Goto(target) => vec![Quad::Goto(target)],
        Terminator::Branch { test, yes, no, .. } if no == next => vec![Quad::branch("if", test, yes)],
        Terminator::Branch { test, yes, no, .. } if yes == next => {
            vec![Quad::branch("ifFalse", test, no)]
        }
        Terminator::Branch { test, yes, no, .. } => {
            vec![Quad::branch("if", test, yes), Quad::Goto(no)]
        }
        Terminator::Switch(ref switch) => {
            let cases = switch.cases.iter().map(|case| {
                let range =
                    if case.low == case.high { case.low.to_string() } else { format!("{}..{}", case.low, case.high) };
                Quad::Case { value: switch.value, range, target: case.target }
            });
            cases.chain([Quad::Goto(switch.default)]).collect()
        }
        Terminator::Return(ref results) => {
            vec![Quad::operation("return", results.iter().copied().map(QuadField::Value), None)]
        }
        Terminator::Unreachable => vec![Quad::operation("unreachable", [], None)],
    }
}
