//! The classic tables of three-address code: quadruples, triples and indirect triples.

use rustc_hash::FxHashMap;
use serde_json::json;

use super::Subject;
use super::sheet::{Sheet, table};
use crate::analysis::definitions::use_counts;
use crate::analysis::{FlowGraph, Liveness};
use crate::tac::words::Word;
use crate::tac::{Argument, Block, Expr, Name, Op, Operand, Terminator, UnaryOp};

#[derive(Clone)]
enum Field {
    Empty,
    Value(Operand),
    Target(Block),
    Word(String),
}

struct Quad {
    op: String,
    fields: [Field; 2],
    result: Field,
    /// Whether `result` is assigned, and not an array or a target.
    assigns: Option<Name>,
}

/// The operator of an operation, and its operands.
pub fn operator(op: &Op) -> (String, Vec<Operand>) {
    let mut operands = Vec::new();
    op.for_each_operand(|operand| operands.push(operand));
    let word = match op {
        Op::Copy(_) => "=",
        Op::Compute(Expr::Unary(UnaryOp::Negate, _)) => "minus",
        Op::Compute(Expr::Unary(UnaryOp::Not, _)) => "~",
        Op::Compute(Expr::Unary(op, _)) => return (format!("{op:?}").to_lowercase(), operands),
        Op::Compute(Expr::Binary(op, ..)) => op.word(),
        Op::Compute(Expr::Compare(test)) => test.relation.word(),
        Op::Compute(Expr::Select(..)) => "?:",
        Op::Load(_) => "=[]",
        Op::Store(..) => "[]=",
        Op::CopyBytes { .. } => "copy_bytes",
        Op::ZeroBytes { .. } => "zero_bytes",
        Op::Call(_) => "call",
        Op::SecondResult => "second_result",
        Op::Param(_) => "param",
        Op::VaStart(_) => "va_start",
        Op::Alloca(_) => "alloca",
        Op::SaveStack => "save_stack",
        Op::RestoreStack(_) => "restore_stack",
        Op::Phi(_) => "φ",
    };
    (word.to_owned(), operands)
}

fn quad(op: &str, fields: impl IntoIterator<Item = Field>, result: Field) -> Quad {
    let mut fields = fields.into_iter();
    Quad { op: op.to_owned(), fields: [(); 2].map(|()| fields.next().unwrap_or(Field::Empty)), result, assigns: None }
}

/// The rows of one block. What has more than two operands passes them by `param` rows, as a call does.
fn block_quads(subject: &Subject, block: Block) -> Vec<Quad> {
    let (body, mut quads) = (&subject.function.blocks[block], Vec::new());
    let param = |operand: Operand| quad("param", [Field::Value(operand)], Field::Empty);
    for statement in &body.statements {
        let (op, operands) = operator(&statement.op);
        let result = statement.dest.map_or(Field::Empty, |dest| Field::Value(dest.into()));
        let mut row = match &statement.op {
            Op::Store(access, value) => quad(&op, [*value, access.index].map(Field::Value), Field::Value(access.base)),
            Op::Call(call) => {
                quads.extend(call.arguments.iter().copied().map(Argument::operand).map(param));
                quad(
                    &op,
                    [Field::Value(call.callee), Field::Word((call.params as usize + call.arguments.len()).to_string())],
                    result,
                )
            }
            _ if operands.len() > 2 => {
                quads.extend(operands.iter().copied().map(param));
                quad(&op, [Field::Word(operands.len().to_string())], result)
            }
            _ => quad(&op, operands.into_iter().map(Field::Value), result),
        };
        row.assigns = statement.dest;
        quads.push(row);
    }
    match &body.terminator {
        Terminator::FallThrough(_) | Terminator::Exit => {}
        Terminator::Goto(target) => quads.push(quad("goto", [], Field::Target(*target))),
        &Terminator::Branch { test, yes, no, .. } => {
            let (word, target) = if no.as_u32() == block.as_u32() + 1 { ("if", yes) } else { ("ifFalse", no) };
            quads.push(quad(
                &format!("{word}{}", test.relation.word()),
                [test.left, test.right].map(Field::Value),
                Field::Target(target),
            ));
        }
        Terminator::Switch(switch) => {
            for case in &switch.cases {
                let values =
                    if case.low == case.high { case.low.to_string() } else { format!("{}..{}", case.low, case.high) };
                quads.push(quad("case", [Field::Value(switch.value), Field::Word(values)], Field::Target(case.target)));
            }
            quads.push(quad("goto", [], Field::Target(switch.default)));
        }
        Terminator::Return(results) => {
            quads.push(quad("return", results.iter().copied().map(Field::Value), Field::Empty))
        }
        Terminator::Unreachable => quads.push(quad("unreachable", [], Field::Empty)),
    }
    quads
}

/// Rows that count from 0, given block by block. A target becomes the position of its block's first row.
fn numbered(subject: &Subject, keys: &[&str], blocks: Vec<Vec<Vec<Field>>>, key: &str) -> Sheet {
    let starts: Vec<usize> =
        blocks.iter().scan(0, |next, rows| Some(std::mem::replace(next, *next + rows.len()))).collect();
    let printer = subject.printer();
    let text = |field: Field| match field {
        Field::Empty => String::new(),
        Field::Value(operand) => printer.operand(operand),
        Field::Target(block) => format!("({})", starts[block.as_u32() as usize]),
        Field::Word(word) => word,
    };
    let rows: Vec<Vec<String>> = blocks.into_iter().flatten().map(|row| row.into_iter().map(text).collect()).collect();
    let object = |row: &Vec<String>| {
        keys.iter().zip(row).map(|(&key, cell)| (key.to_owned(), json!(cell))).collect::<serde_json::Map<_, _>>()
    };
    let json = json!({ key: rows.iter().map(object).collect::<Vec<_>>() });
    let lines = rows.into_iter().enumerate().map(|(at, row)| [format!("({at})")].into_iter().chain(row).collect());
    Sheet::new(table(&[&[""], keys].concat(), lines), json)
}

pub fn statements(subject: &Subject) -> Sheet {
    let lines =
        subject.lines.iter().map(|line| json!({ "number": line.number, "label": line.label, "text": line.text }));
    Sheet::new(String::new(), json!({ "statements": lines.collect::<Vec<_>>() }))
}

pub fn quads(subject: &Subject) -> Sheet {
    let row = |Quad { op, fields: [first, second], result, .. }| vec![Field::Word(op), first, second, result];
    let blocks = subject.function.blocks.keys().map(|block| block_quads(subject, block).into_iter().map(row).collect());
    numbered(subject, &["op", "arg1", "arg2", "result"], blocks.collect(), "quads")
}

/// A temporary that is used only in its own block has no name here: it is the position of the triple that computes it.
pub fn triples(subject: &Subject) -> Sheet {
    let function = subject.function;
    let (uses, mut blocks, mut count) = (use_counts(function), Vec::new(), 0);
    let liveness = Liveness::of(function, &FlowGraph::of(function));
    for block in function.blocks.keys() {
        let (mut rows, mut positions) = (Vec::<Vec<Field>>::new(), FxHashMap::<Name, Field>::default());
        for Quad { op, fields, result, assigns } in block_quads(subject, block) {
            let resolve = |field: Field| {
                if let Field::Value(Operand::Name(name)) = field {
                    positions.get(&name).cloned().unwrap_or(field)
                } else {
                    field
                }
            };
            let ([first, second], own) = (fields.map(resolve), Field::Word(format!("({})", count + rows.len())));
            let word = |word: &str| Field::Word(word.to_owned());
            match (assigns, result) {
                (Some(dest), result) if op == "=" => {
                    positions.remove(&dest);
                    rows.push(vec![word("="), result, first]);
                }
                (Some(dest), _)
                    if function.names.is_temporary(dest) && !liveness.crosses_blocks(dest) && uses[dest] > 0 =>
                {
                    rows.push(vec![word(&op), first, second]);
                    positions.insert(dest, own);
                }
                (Some(dest), result) => {
                    positions.remove(&dest);
                    rows.extend([vec![word(&op), first, second], vec![word("="), result, own]]);
                }
                (None, array) if op == "[]=" => {
                    rows.extend([vec![word(&op), resolve(array), second], vec![word("="), own, first]])
                }
                (None, target @ Field::Target(_)) if op == "goto" => rows.push(vec![word(&op), target, Field::Empty]),
                (None, target @ Field::Target(_)) => {
                    let (jump, test) = ["ifFalse", "if"]
                        .into_iter()
                        .find_map(|jump| Some((jump, op.strip_prefix(jump)?)))
                        .unwrap_or(("if", &op));
                    rows.extend([vec![word(test), first, second], vec![word(jump), own, target]]);
                }
                (None, _) => rows.push(vec![word(&op), first, second]),
            }
        }
        count += rows.len();
        blocks.push(rows);
    }
    numbered(subject, &["op", "arg1", "arg2"], blocks, "triples")
}

/// The order list stands apart, so that code can be moved without renumbering the triples.
pub fn indirect_triples(subject: &Subject) -> Sheet {
    let Sheet { text, mut json, .. } = triples(subject);
    let order: Vec<usize> = (0..json["triples"].as_array().map_or(0, Vec::len)).collect();
    let list = table(&["order", "triple"], order.iter().map(|at| vec![(at + 1).to_string(), format!("({at})")]));
    json["order"] = order.into();
    Sheet::new(format!("{list}\n{text}"), json)
}
