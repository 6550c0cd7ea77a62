//! Whole programs: the version line, symbols, and functions with their declarations.

use cranelift_entity::EntitySet;

use super::{Printer, comma_separated, data, quoted, symbol_word, wrapped};
use crate::machine::Features;
use crate::tac::words::{Spelled, VERSION};
use crate::tac::{
    Cleanups, Form, Function, Hook, Name, Operand, Parameter, Program, Slot, Symbol, SymbolInfo, Symbols, Type,
};

/// A typed program, or a fragment as a fragment.
pub fn program(program: &Program) -> String {
    let symbols = &program.symbols;
    if let Some(fragment) = program.functions.iter().find(|function| function.is_fragment()) {
        return function(fragment, symbols);
    }
    let name = |symbol: Symbol| symbol_word(&symbols[symbol].name);
    let hook = |kind: &str, hook: &Hook| match hook.priority {
        Some(priority) => format!("{kind} {} priority {priority}\n", name(hook.function)),
        None => format!("{kind} {}\n", name(hook.function)),
    };
    let externals = undefined_symbols(program).into_iter().map(|symbol| heading(&symbols[symbol], &["extern"]) + "\n");
    let data = program.data.iter().map(|data| data::definition(data, symbols));
    let functions = program.functions.iter().map(|each| function(each, symbols));
    let aliases = (program.aliases.iter())
        .map(|&(alias, target)| format!("{} = {}\n", heading(&symbols[alias], &["alias"]), name(target)));
    let constructors = program.constructors.iter().map(|each| hook("constructor", each));
    let destructors = program.destructors.iter().map(|each| hook("destructor", each));

    let assembly = program.assembly.iter().map(|(text, _)| format!("asm {}\n", quoted(text.as_bytes())));

    let mut paragraphs = vec![format!("tac {VERSION}\n"), assembly.collect(), externals.collect(), data.collect()];
    paragraphs.extend(functions);
    paragraphs.push(aliases.chain(constructors).chain(destructors).collect());
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}

/// The symbols that the program mentions and has no body for.
fn undefined_symbols(program: &Program) -> Vec<Symbol> {
    let mut mentioned = EntitySet::new();
    for function in &program.functions {
        function.for_each_operand(|operand| {
            if let Operand::Symbol(symbol, _) = operand {
                mentioned.insert(symbol);
            }
        });
    }
    mentioned.extend(program.data.iter().flat_map(|data| &data.addresses).map(|address| address.symbol));
    mentioned.extend(program.constructors.iter().chain(&program.destructors).map(|hook| hook.function));
    for function in &program.functions {
        mentioned.remove(function.symbol);
    }
    mentioned.iter().filter(|&symbol| !program.symbols[symbol].defined).collect()
}

/// A symbol's qualities, with `more` among them, then its kind and name.
pub(super) fn heading(symbol: &SymbolInfo, more: &[&str]) -> String {
    let section = symbol.section.as_ref().map(|section| format!("section {}", quoted(section.as_bytes())));
    let objection = symbol.objection.as_ref().map(|objection| {
        format!("{} {}", if objection.is_error { "error" } else { "warning" }, quoted(objection.message.as_bytes()))
    });
    let qualities = [
        symbol.linkage.word(),
        symbol.visibility.word(),
        word_if(symbol.retained, "retained"),
        word_if(symbol.is_cold, "cold"),
        word_if(symbol.linker_keeps, "linker_keeps"),
        symbol.effects.word(),
        word_if(symbol.no_builtin, "no_builtin"),
        word_if(symbol.indirect, "indirect"),
        symbol.thread_model.word(),
        section.as_deref().unwrap_or_default(),
        objection.as_deref().unwrap_or_default(),
    ];
    let name = symbol_word(&symbol.name);
    let words = [&qualities, more, &[symbol.kind.word(), &name]].concat();
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn word_if(holds: bool, word: &str) -> &str {
    if holds { word } else { "" }
}

/// One function of a typed program, or a whole fragment.
pub fn function(function: &Function, symbols: &Symbols) -> String {
    let printer = Printer::new(function, symbols);
    let lines = printer.lines();
    if printer.is_fragment() {
        let has_labels = lines.iter().any(|line| line.label.is_some());
        return lines
            .iter()
            .map(|line| if has_labels { format!("{line}\n") } else { format!("{}\n", line.text) })
            .collect();
    }
    let declarations = printer.declarations();
    let gap = if declarations.is_empty() { "" } else { "\n" };
    let body: String = lines.iter().map(|line| format!("{line}\n")).collect();
    format!("{} {{\n{declarations}{gap}{body}}}\n", printer.signature())
}

impl Printer<'_> {
    /// `function name(i32 n) -> i32`
    pub fn signature(&self) -> String {
        let function = self.function;
        let parameters = function.parameters.iter().map(|&parameter| match parameter {
            Parameter::Value { name, restrict } => {
                let restrict = if restrict { "restrict " } else { "" };
                format!("{restrict}{} {}", function.names.ty(name).word(), function.names[name])
            }
            Parameter::Bytes(slot) => self.slot(slot),
        });
        let parameters = comma_separated(parameters.chain(function.variadic.then(|| "...".to_owned())));
        let results = comma_separated(function.results.iter().map(|ty| ty.word().to_owned()));
        let arrow = if results.is_empty() { "" } else { " -> " };
        let align = function.entry.align.map(|align| format!("align {align}"));
        let features = function.features.beyond(Features::BASELINE).map(|feature| feature.name().to_owned());
        let target = format!("target({})", comma_separated(features));
        let qualities = [
            word_if(function.features != Features::BASELINE, &target),
            function.inlining.word(),
            align.as_deref().unwrap_or_default(),
            word_if(function.entry.realigns_stack, "realign_stack"),
            function.entry.stack_protection.word(),
            word_if(function.form == Form::Ssa, "ssa"),
        ];
        let heading = heading(&self.symbols[function.symbol], &qualities);
        format!("{heading}({parameters}){arrow}{results}")
    }

    fn slot(&self, slot: Slot) -> String {
        let slot = &self.function.slots[slot];
        format!("slot {}{}", slot.spelling, data::extent(slot.size, slot.align))
    }

    /// A line for each slot, and for the names of each type.
    fn declarations(&self) -> String {
        let function = self.function;
        let slots = self.mentioned_slots();
        let slots = slots.iter().filter(|&slot| !function.parameters.contains(&Parameter::Bytes(slot)));
        let mut text: String = slots.map(|slot| format!("    {}\n", self.slot(slot))).collect();
        if let Some(Cleanups { head, personality }) = function.entry.cleanups {
            let [head, personality] =
                [Operand::Slot(head, 0), Operand::Symbol(personality, 0)].map(|own| self.operand(own));
            text += &format!("    cleanups {head}, {personality}\n");
        }
        let mut names = self.mentioned_names();
        names.retain(|&name| function.parameter_names().all(|parameter| parameter != name));
        for &(ty, word) in Type::WORDS {
            let of_type = names.iter().filter(|&&name| function.names.ty(name) == ty);
            let list = wrapped(of_type.map(|&name| function.names[name].to_string()), "        ");
            if !list.is_empty() {
                text += &format!("    {word} {list}\n");
            }
        }
        text
    }

    /// The slots that are parameters or are used. Passes leave the others behind, and they are not printed.
    pub(super) fn mentioned_slots(&self) -> EntitySet<Slot> {
        let mut slots = EntitySet::new();
        let mut note = |operand| {
            if let Operand::Slot(slot, _) = operand {
                slots.insert(slot);
            }
        };
        self.function.for_each_operand(&mut note);
        for parameter in &self.function.parameters {
            if let Parameter::Bytes(slot) = *parameter {
                note(Operand::Slot(slot, 0));
            }
        }
        slots
    }

    /// The names that the function still has a use for, in the order of their making.
    pub fn mentioned_names(&self) -> Vec<Name> {
        let mut names = EntitySet::with_capacity(self.function.names.len());
        names.extend(self.function.parameter_names());
        names.extend(self.function.assigned_names());
        self.function.for_each_operand(|operand| names.extend(operand.as_name()));
        names.iter().collect()
    }
}
