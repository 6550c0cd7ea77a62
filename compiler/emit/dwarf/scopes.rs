//! The entries within a function: its scopes and inlined calls, each with the instructions that belong to it.
//!
//! An instruction belongs to the scope that its statement is written in. If it is from an inlined call, it also belongs
//! to the scope that the call is written in, and so on outward.

use std::ops::Range;

use gimli::write::{AttributeValue, UnitEntryId};

use super::entries::EntryBuilder;
use crate::source::Span;
use crate::tac::Function;
use crate::tac::debug::{FunctionDebug, Scope};
use crate::tac::frame_state::{CallId, InlinedCall};
use crate::x86::code::MachineCode;

/// A run of instructions.
struct CodeRun {
    bytes: Range<u32>,
    /// For the function and each call within it: where in it the run stands, and the call that is made there.
    path: Vec<(Option<FilePosition>, Option<CallId>)>,
}

/// A file, known by its address, and an offset in it.
type FilePosition = (usize, usize);

/// The function or an inlined call, and how many calls deep it is.
#[derive(Clone, Copy)]
struct SourceFrame<'a> {
    function: &'a Function,
    call: Option<CallId>,
    depth: usize,
}

impl<'a> EntryBuilder<'a> {
    pub fn function_contents(
        &mut self,
        entry: UnitEntryId,
        function: &'a Function,
        debug: &FunctionDebug,
        code: &MachineCode,
    ) {
        let ends = code.places.iter().skip(1).map(|&(offset, _)| offset).chain([code.code_size]);
        let run = |(&(start, span), end)| CodeRun { bytes: start..end, path: self.path(function, span) };
        let mut runs: Vec<CodeRun> =
            code.places.iter().zip(ends).map(run).filter(|run| !run.bytes.is_empty()).collect();
        // Now each scope's share is one slice, and so is each call's.
        runs.sort_by(|one, other| one.path.cmp(&other.path));
        self.frame_contents(entry, debug, SourceFrame { function, call: None, depth: 0 }, &runs);
    }

    fn path(&self, function: &Function, span: Span) -> Vec<(Option<FilePosition>, Option<CallId>)> {
        let calls = function.frame_states.iter().flat_map(|states| states.calls_around(span));
        let mut path = vec![(self.position(span), None)];
        path.extend(calls.map(|(id, call)| (self.position(call.span), Some(id))));
        path.reverse();
        path
    }

    fn position(&self, span: Span) -> Option<FilePosition> {
        let span = self.unit.sources.written(span);
        self.unit.sources.file(span).map(|file| (std::ptr::from_ref(file).addr(), file.range(span).start))
    }

    fn frame_contents(&mut self, entry: UnitEntryId, debug: &FunctionDebug, frame: SourceFrame<'a>, runs: &[CodeRun]) {
        for parameter in &debug.parameters {
            self.variable(entry, gimli::DW_TAG_formal_parameter, parameter, frame.call);
        }
        if frame.function.variadic && frame.call.is_none() {
            self.add(entry, gimli::DW_TAG_unspecified_parameters);
        }
        self.scope_contents(entry, &debug.body, frame, runs);
    }

    fn scope_contents(&mut self, entry: UnitEntryId, scope: &Scope, frame: SourceFrame<'a>, mut runs: &[CodeRun]) {
        for variable in &scope.variables {
            self.variable(entry, gimli::DW_TAG_variable, variable, frame.call);
        }
        let mut inner: Vec<_> = scope.inner.iter().map(|inner| (self.position(inner.open), inner)).collect();
        inner.sort_by_key(|&(open, _)| open);
        for (open, inner) in inner {
            let close = self.position(inner.close);
            let (before, rest) = runs.split_at(runs.partition_point(|run| run.path[frame.depth].0 < open));
            let (within, after) = rest.split_at(rest.partition_point(|run| run.path[frame.depth].0 <= close));
            self.inlined_calls(entry, frame, before);
            if !within.is_empty() {
                let block = self.entry_with_code(entry, gimli::DW_TAG_lexical_block, frame, within);
                self.scope_contents(block, inner, frame, within);
            }
            runs = after;
        }
        self.inlined_calls(entry, frame, runs);
    }

    fn inlined_calls(&mut self, parent: UnitEntryId, frame: SourceFrame<'a>, runs: &[CodeRun]) {
        let Some(states) = &frame.function.frame_states else { return };
        for runs in runs.chunk_by(|one, other| one.path[frame.depth] == other.path[frame.depth]) {
            let (_, Some(id)) = runs[0].path[frame.depth] else { continue };
            let call = &states.calls[id];
            let entry = self.entry_with_code(parent, gimli::DW_TAG_inlined_subroutine, frame, runs);
            let origin = self.abstract_function(call);
            self.set(entry, gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(origin));
            self.set_file_and_line(entry, [gimli::DW_AT_call_file, gimli::DW_AT_call_line], call.span);
            if let Some(debug) = &call.debug {
                self.frame_contents(
                    entry,
                    debug,
                    SourceFrame { call: Some(id), depth: frame.depth + 1, ..frame },
                    runs,
                );
            }
        }
    }

    /// What all the inlined calls of a function share.
    fn abstract_function(&mut self, call: &InlinedCall) -> UnitEntryId {
        if let Some(&known) = self.inlined.get(&call.definition) {
            return known;
        }
        let entry = self.add(self.root(), gimli::DW_TAG_subprogram);
        self.set_name(entry, &call.name);
        self.set_place(entry, call.definition);
        self.set_type(entry, call.debug.as_ref().and_then(|debug| debug.result));
        self.set(entry, gimli::DW_AT_inline, AttributeValue::Inline(gimli::DW_INL_inlined));
        self.inlined.insert(call.definition, entry);
        entry
    }

    fn entry_with_code(
        &mut self,
        parent: UnitEntryId,
        tag: gimli::DwTag,
        frame: SourceFrame,
        runs: &[CodeRun],
    ) -> UnitEntryId {
        let mut ranges: Vec<_> = runs.iter().map(|run| run.bytes.clone()).collect();
        ranges.sort_by_key(|range| range.start);
        let joined = ranges.chunk_by(|one, next| one.end == next.start).map(|run| run[0].start..run[run.len() - 1].end);
        let entry = self.add(parent, tag);
        self.set_ranges(entry, joined.map(|range| (frame.function.symbol, range)));
        entry
    }
}
