//! Hardening: checks that distributions ask for, against overflows of the stack. They are no optimization, and are
//! added after the last pass, when it is known which buffers are left.
//!
//! A *canary* is a secret word that lies between a function's buffers and its return address:
//!
//! ```text
//! canary[0] = secret
//! ...
//! if canary[0] != secret goto L1
//! return
//! L1: call __stack_chk_fail()
//! ```

use serde::{Deserialize, Serialize};

use crate::source::Span;
use crate::tac::{
    Access, BasicBlock, BinaryOp, Block, Call, Cell, Expr, Function, Likelihood, Linkage, Name, Op, Operand, Program,
    Relation, SlotInfo, StackProtection, Statement, Symbol, SymbolInfo, SymbolKind, Symbols, Terminator, Test, Type,
};

/// Where glibc keeps the secret, from the thread pointer.
const SECRET_OFFSET: i64 = 40;
const FAILURE_HANDLER: &str = "__stack_chk_fail";
const PAGE_SIZE: i64 = 4096;
/// The smallest slot that plain `-fstack-protector` takes for a buffer.
const SMALLEST_BUFFER: u64 = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hardening {
    pub protector: Protector,
    /// `-fstack-clash-protection`. The back end does the same for the fixed part of a frame.
    pub probes_stack: bool,
    /// `-fno-optimize-sibling-calls`
    pub keeps_callers: bool,
}

/// Which functions get a canary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Protector {
    #[default]
    None,
    /// Those with the attribute `stack_protect`.
    Explicit,
    /// Also those with a buffer or `alloca`.
    Buffers,
    /// Also those with any variable in memory.
    Strong,
    All,
}

pub fn harden(program: &mut Program, hardening: Hardening) {
    for function in program.functions.iter_mut().filter(|function| !function.is_fragment()) {
        let gets_canary = wants_canary(function, hardening.protector);
        if gets_canary {
            add_canary(function, failure_handler(&mut program.symbols));
        }
        if gets_canary || hardening.keeps_callers {
            for statement in function.blocks.values_mut().flat_map(|block| &mut block.statements) {
                if let Op::Call(call) = &mut statement.op {
                    call.tail = false;
                }
            }
        }
        if hardening.probes_stack {
            probe_allocas(function);
        }
    }
}

fn wants_canary(function: &Function, protector: Protector) -> bool {
    let smallest = match (protector, function.entry.stack_protection) {
        (Protector::None, _) | (_, StackProtection::Refused) | (Protector::Explicit, StackProtection::Unstated) => {
            return false;
        }
        (Protector::All, _) | (_, StackProtection::Wanted) => return true,
        (Protector::Buffers, _) => SMALLEST_BUFFER,
        _ => 0,
    };
    let mut has_buffer = function.statements().any(is_alloca);
    function.for_each_operand(|operand| {
        has_buffer |= matches!(operand, Operand::Slot(slot, _) if function.slots[slot].size >= smallest)
    });
    has_buffer
}

fn is_alloca(statement: &Statement) -> bool {
    matches!(statement.op, Op::Alloca(_))
}

fn failure_handler(symbols: &mut Symbols) -> Symbol {
    // Once added it is the last symbol, and so found at once.
    let known = symbols.iter().rfind(|(_, info)| &*info.name == FAILURE_HANDLER).map(|(symbol, _)| symbol);
    known.unwrap_or_else(|| {
        symbols.push(SymbolInfo::new(FAILURE_HANDLER.into(), SymbolKind::Function, Linkage::External, Span::default()))
    })
}

fn volatile_word(base: Operand, offset: i64) -> Access {
    Access { volatile: true, ..Access::untyped(base, offset, Cell::I64) }
}

/// The statements that read the secret, and the name that then holds it.
fn read_secret(function: &mut Function, span: Span) -> (Vec<Statement>, Name) {
    let [thread, secret] = [(); 2].map(|()| function.names.temporary(Type::I64));
    let load = Op::Load(volatile_word(thread.into(), SECRET_OFFSET));
    (vec![Statement::assign(thread, Op::ThreadPointer, span), Statement::assign(secret, load, span)], secret)
}

fn add_canary(function: &mut Function, handler: Symbol) {
    let spelling = function.names.variable_spelling(&"canary".into());
    let slot = function.slots.push(SlotInfo { spelling, size: 8, align: 8 });
    let (canary, start) = (volatile_word(Operand::Slot(slot, 0), 0), function.span);
    function.entry.canary = Some(slot);

    // A jump back to the first block must not set the canary anew.
    let body = function.blocks.push(function.blocks[Block::FIRST].clone());
    for block in function.blocks.values_mut() {
        if let Terminator::FallThrough(target) = block.terminator {
            block.terminator = Terminator::Goto(target);
        }
        block.rename_blocks(|target| if target == Block::FIRST { body } else { target });
    }
    let (mut statements, secret) = read_secret(function, start);
    statements.push(Statement::effect(Op::Store(canary, secret.into()), start));
    function.blocks[Block::FIRST] = BasicBlock::new(statements, Terminator::Goto(body), start);

    let call =
        Call { callee: Operand::Symbol(handler, 0), arguments: Vec::new(), variadic: false, params: 0, tail: false };
    let report = vec![Statement::effect(Op::Call(Box::new(call)), start)];
    let failure = function.blocks.push(BasicBlock::new(report, Terminator::Unreachable, start));
    for block in function.blocks.keys() {
        let BasicBlock { terminator: Terminator::Return(_), span, .. } = function.blocks[block] else { continue };
        let (mut statements, secret) = read_secret(function, span);
        let found = function.names.temporary(Type::I64);
        statements.push(Statement::assign(found, Op::Load(canary), span));
        let (test, exit) = (Test::new(Relation::NotEqual, found.into(), secret.into()), function.blocks.next_key());
        let check = Terminator::Branch { test, yes: failure, no: exit, likelihood: Likelihood::Unlikely };
        function.blocks[block].statements.extend(statements);
        let returning = std::mem::replace(&mut function.blocks[block].terminator, check);
        function.blocks.push(BasicBlock::new(Vec::new(), returning, span));
    }
}

/// Takes the room of each `alloca` a page at a time, and touches each page:
///
/// ```text
/// p = alloca(n)           rest = n
///                     L1: if rest u<= 4096 goto L2
///                         t = alloca(4096);  u = *t;  rest = rest - 4096;  goto L1
///                     L2: p = alloca(rest);  u = *p
/// ```
fn probe_allocas(function: &mut Function) {
    for block in function.blocks.keys() {
        while let Some(position) = function.blocks[block].statements.iter().rposition(is_alloca) {
            let mut after = function.blocks[block].statements.split_off(position);
            let (Some(room), Op::Alloca(size), span) = (after[0].dest(), after[0].op.clone(), after[0].span) else {
                continue;
            };
            let [rest, page, touched] = [(); 3].map(|()| function.names.temporary(Type::I64));
            let touch = |address: Name| Statement::assign(touched, Op::Load(volatile_word(address.into(), 0)), span);
            after.splice(..1, [Statement::assign(room, Op::Alloca(rest.into()), span), touch(room)]);

            let (header, page_size) = (function.blocks.next_key(), Operand::i64(PAGE_SIZE));
            let (step, last) = (header.following(), header.following().following());
            let before = &mut function.blocks[block];
            before.statements.push(Statement::copy(rest, size, span));
            let closing = match std::mem::replace(&mut before.terminator, Terminator::Goto(header)) {
                Terminator::FallThrough(target) => Terminator::Goto(target),
                other => other,
            };
            let closing_span = before.span;
            let is_small = Test::new(Relation::BelowEqual, rest.into(), page_size);
            let subtract = Statement::compute(rest, Expr::binary(BinaryOp::Sub, rest.into(), page_size), span);
            let take_page = vec![Statement::assign(page, Op::Alloca(page_size), span), touch(page), subtract];
            function.blocks.push(BasicBlock::new(Vec::new(), Terminator::branch(is_small, last, step), span));
            function.blocks.push(BasicBlock::new(take_page, Terminator::Goto(header), span));
            function.blocks.push(BasicBlock::new(after, closing, closing_span));
        }
    }
}
