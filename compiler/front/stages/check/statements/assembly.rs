//! `asm` statements.
//!
//! Three kinds of operand become code around the template, so that the back end knows only registers, memory and
//! constants. A flag output is set by an instruction after it. An operand on the x87's stack is pushed before it and
//! popped after it. A jump to a label of C goes to a stub, which puts the label's number in one more output.

use std::fmt::Write;

use crate::front::language::attributes::Attribute;
use crate::front::language::types::{FloatKind, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::ast;
use crate::front::trees::typed::{Assembly, Expression, ExpressionKind, GlobalKind, Local, Statement};
use crate::machine::constraint::{
    Constraint, MODIFIERS, TemplatePart, escaped, is_reserved, register_name, register_named, template_parts,
};

const MOST_OPERANDS: usize = 30;
const CONDITIONS: &str = "a ae b be c e g ge l le o p s z";

/// An `asm` statement as it is being rewritten.
struct AssemblyDraft<'a> {
    operands: Vec<(&'a str, Expression<'a>)>,
    /// The names of the operands as they were written, and then of the labels.
    names: Vec<Option<&'a str>>,
    /// The code that goes before the template, and after it.
    before: String,
    after: String,
    /// The numbers of the operands on the x87's stack, from its top down: before the template, and after it.
    stack: [Vec<usize>; 2],
}

impl<'a> Checker<'a> {
    pub fn outer_assembly(&mut self, assembly: &ast::Assembly) -> Result<()> {
        if !assembly.is_basic {
            return Err(self.cx.error(assembly.span, "outside a function, 'asm' can have no operands"));
        }
        self.outer_assembly.push((self.string_text(assembly.template)?, assembly.span));
        Ok(())
    }

    /// A static function or variable must stay if a template names it, since no pass can see that use.
    pub fn keep_what_templates_name(&self) {
        let templates = self.templates.iter().chain(self.outer_assembly.iter().map(|(text, _)| text));
        for word in templates.flat_map(|text| text.split(|next: char| !next.is_alphanumeric() && next != '_')) {
            if let Some(global) = self.linked[self.cx.words.intern(word)].filter(|own| own.kind == GlobalKind::Internal)
            {
                let mut attributes = *global.attributes.get();
                attributes.set(Attribute::Used);
                global.attributes.set(self.node(attributes));
            }
        }
    }

    pub(super) fn assembly(&mut self, written: &ast::Assembly) -> Result<Statement<'a>> {
        let (span, all) = (written.span, || written.outputs.iter().chain(written.inputs));
        if all().count() > MOST_OPERANDS {
            return Err(self.cx.error(span, format!("'asm' can have at most {MOST_OPERANDS} operands")));
        }
        let names = all().map(|operand| operand.name).chain(written.labels.iter().copied().map(Some));
        let names = names.map(|name| name.map(|name| self.cx.text(name.word))).collect();
        let mut draft = AssemblyDraft {
            operands: Vec::new(),
            names,
            before: String::new(),
            after: String::new(),
            stack: Default::default(),
        };
        for (number, operand) in all().enumerate() {
            self.assembly_operand(operand, number < written.outputs.len(), &mut draft)?;
        }
        let labels = self.cx.arena.alloc_slice_fill_iter(written.labels.iter().map(|&name| self.jump_target(name)));
        let is_volatile = written.is_volatile || written.outputs.is_empty();
        let (mut clobbers, mut clobbers_memory, mut popped) = (0, written.is_basic, 0);
        for tokens in written.clobbers {
            match self.string_text(tokens)?.trim_start_matches('%') {
                "memory" => clobbers_memory = true,
                name if let Some(number) = register_named(name) => clobbers |= 1 << number,
                name if name == "st" || name.starts_with("st(") => popped += 1,
                // Nothing is kept in these from one statement to the next.
                "cc" | "flags" | "fpsr" | "dirflag" => {}
                name if name.strip_prefix("mm").is_some_and(|number| number.parse::<u8>().is_ok()) => {}
                name => return Err(self.cx.error(tokens[0].span, format!("there is no register '{name}'"))),
            }
        }
        self.move_x87_operands(&mut draft, popped)?;
        let text = self.string_text(written.template)?;
        self.templates.push(text);
        let body = if written.is_basic { escaped(text) } else { self.numbered_template(text, written, &draft)? };
        let mut template = format!("{}{body}{}", draft.before, draft.after);
        if !labels.is_empty() {
            let choice = draft.operands.len();
            write!(template, "\n\tmovl $0, %{choice}").ok();
            for number in 1..=labels.len() {
                let after = &draft.after;
                write!(template, "\n\tjmp .Lend%=\n.Lgoto{number}_%=:{after}\n\tmovl ${number}, %{choice}").ok();
            }
            template += "\n.Lend%=:";
            draft.operands.push(("=r", Expression::local(self.hidden_local(self.types.int, span), span)));
        }
        let (template, operands) =
            (self.cx.arena.alloc_str(&template), self.cx.arena.alloc_slice_copy(&draft.operands));
        let assembly = Assembly { template, operands, clobbers, clobbers_memory, is_volatile, labels, span };
        Ok(self.assembly_statement(assembly))
    }

    fn assembly_statement(&self, assembly: Assembly<'a>) -> Statement<'a> {
        self.needs_assembler.update(|earlier| earlier || !assembly.template.trim().is_empty());
        Statement::Assembly(self.node(assembly))
    }

    /// A register variable with no initializer starts with what its register holds. Garbage collectors count on that.
    pub fn register_reading(&self, local: &'a Local<'a>, register: u8) -> Option<Statement<'a>> {
        let (name, span, variable) = (register_name(register, 8), local.span, Expression::local(local, local.span));
        if is_only_for_memory(variable.ty) || !variable.ty.is_scalar() {
            return None;
        }
        let (template, constraint) = match is_reserved(register) {
            true => (format!("movq %%{name}, %q0"), "=r".to_owned()),
            false => (String::new(), format!("={{{name}}}")),
        };
        let [template, constraint] = [template, constraint].map(|text| &*self.cx.arena.alloc_str(&text));
        let (operands, labels) = (self.node([(constraint, variable)]), &[]);
        let reading =
            Assembly { template, operands, clobbers: 0, clobbers_memory: false, is_volatile: true, labels, span };
        Some(self.assembly_statement(reading))
    }

    fn assembly_operand(
        &mut self,
        written: &ast::AssemblyOperand,
        is_output: bool,
        draft: &mut AssemblyDraft<'a>,
    ) -> Result<()> {
        let (mut text, at) = (self.string_text(written.constraint)?, written.constraint[0].span);
        let (number, mut value) = (draft.operands.len(), self.expression(written.value)?);
        let fail = |message: &str| Err(self.cx.error(at, message));
        if let Some(condition) = text.strip_prefix("=@cc") {
            if !CONDITIONS.split(' ').any(|known| known == condition.trim_start_matches('n')) || !value.ty.is_integer()
            {
                return fail("a flag output needs a condition, such as 'z' or 'nc', and an integer");
            }
            write!(draft.after, "\n\tset{condition} %b{number}\n\tmovzbl %b{number}, %k{number}").ok();
            text = "=q";
        }
        if let Some(name) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            let named = draft.names.iter().position(|&own| own == Some(name)).unwrap_or(usize::MAX);
            text = self.cx.arena.alloc_str(&named.to_string());
        }
        let unknown = |letter| self.cx.error(at, format!("tacc does not support the constraint '{letter}'"));
        let constraint = Constraint::parse(text).map_err(unknown)?;
        let output = |own: usize| draft.operands.get(own).filter(|(text, _)| text.starts_with('='));
        if constraint.is_written != is_output {
            return fail("the constraint of an output starts with '=' or '+', and that of an input does not");
        }
        if constraint.tied_to.is_some_and(|own| is_output || output(own).is_none()) {
            return fail("only an input can share a place, and only with an output that has '='");
        }
        if let Some(own) = constraint.tied_to {
            let parsed = |&(text, _): &(&str, _)| Constraint::parse(text).unwrap_or_default();
            if output(own).map(parsed).is_some_and(|output| output.needs_memory()) {
                return fail("an input can share only a register, and this output is in memory");
            }
            if draft.operands.iter().map(parsed).any(|other| other.tied_to == Some(own)) {
                return fail("another input shares the place of this output already");
            }
            if constraint.x87.is_some() {
                return fail("an input that shares a place cannot also ask for one on the x87's stack");
            }
        }
        let fits_register = value.ty.is_array() || value.ty.is_function() || !is_only_for_memory(value.ty);
        let in_memory = constraint.needs_memory() || (constraint.allows_memory && !fits_register);
        if is_output && !in_memory {
            self.require_assignable(&value, "asm")?;
        }
        if in_memory {
            text = if is_output { "=m" } else { "m" };
            value = self.in_memory(value)?;
        } else if !is_output {
            value = self.read(value)?;
        }
        if let ExpressionKind::Local(local) = value.kind
            && let Some(register) =
                local.named_register.filter(|&own| constraint.registers != 0 && !in_memory && !is_reserved(own))
        {
            let marks: String = text.chars().filter(|mark| "=+&".contains(*mark)).collect();
            text = self.cx.arena.alloc_str(&format!("{marks}{{{}}}", register_name(register, 8)));
        }
        let is_on_x87 = |text| Constraint::parse(text).is_ok_and(|own| own.x87.is_some());
        let uses_x87 = is_on_x87(text) || constraint.tied_to.and_then(output).is_some_and(|(own, _)| is_on_x87(own));
        if !in_memory
            && if uses_x87 { value.ty.float().is_none_or(FloatKind::is_soft) } else { is_only_for_memory(value.ty) }
        {
            return Err(self.cx.error(value.span, format!("{} does not fit the constraint \"{text}\"", value.ty)));
        }
        draft.operands.push((text, value));
        Ok(())
    }

    /// The address of `value`, which is first stored if it is no object.
    fn in_memory(&mut self, mut value: Expression<'a>) -> Result<Expression<'a>> {
        let is_object = value.is_lvalue();
        let object = if is_object { value } else { self.remember(&mut value) };
        if object.bit_field().is_some() {
            return Err(self.cx.error(value.span, "a bit-field has no address"));
        }
        object.whole_object().named_local().inspect(|local| local.is_address_taken.set(true));
        let address =
            Expression::new(ExpressionKind::AddressOf(self.node(object)), self.types.pointer(object.ty), value.span);
        Ok(if is_object { address } else { self.sequence(value, address) })
    }

    /// The template pops the inputs that share a place with an output, and the `popped` that the clobbers name.
    fn move_x87_operands(&mut self, draft: &mut AssemblyDraft<'a>, mut popped: usize) -> Result<()> {
        let constraints: Vec<_> =
            draft.operands.iter().map(|(text, _)| Constraint::parse(text).unwrap_or_default()).collect();
        let depth = |number: usize| constraints[constraints[number].tied_to.unwrap_or(number)].x87;
        let mut numbers: Vec<usize> = (0..constraints.len()).filter(|&number| depth(number).is_some()).collect();
        numbers.sort_by_key(|&number| depth(number));
        for number in numbers {
            let (constraint, (text, value)) = (&constraints[number], &mut draft.operands[number]);
            let suffix = ["s", "l", "t"][value.ty.size().ilog2() as usize - 2];
            if constraint.is_read {
                draft.before.insert_str(0, &format!("fld{suffix} %{number}\n\t"));
                draft.stack[0].push(number);
                popped += usize::from(constraint.is_written || constraint.tied_to.is_some());
            }
            if constraint.is_written {
                write!(draft.after, "\n\tfstp{suffix} %{number}").ok();
                draft.stack[1].push(number);
            }
            (*text, *value) = (if constraint.is_written { "=m" } else { "m" }, self.in_memory(*value)?);
        }
        draft.after += &"\n\tfstp %%st".repeat(draft.stack[0].len().saturating_sub(popped));
        Ok(())
    }

    /// The template with a number for each name, and with the labels and the x87's registers filled in.
    fn numbered_template(&self, text: &str, written: &ast::Assembly, draft: &AssemblyDraft) -> Result<String> {
        let at = written.template[0].span;
        let malformed = |part| self.cx.error(at, format!("'{part}' is no operand; a '%' of the assembler's is '%%'"));
        let count = draft.operands.len();
        // Each `+` counts as one more input before the labels.
        let is_doubled =
            |output: &&ast::AssemblyOperand| self.string_text(output.constraint).is_ok_and(|text| text.contains('+'));
        let doubled = written.outputs.iter().filter(is_doubled).count();
        let rewritten = |part: TemplatePart| match part {
            TemplatePart::Text(text) => Ok(escaped(text)),
            TemplatePart::Unique => Ok("%=".to_owned()),
            TemplatePart::Operand(modifier, name) => {
                let number =
                    name.parse::<usize>().ok().map(|own| if own < count { own } else { (own - doubled).max(count) });
                let number = number.or_else(|| draft.names.iter().position(|&own| own == Some(name)));
                let depth = draft.stack.iter().find_map(|stack| stack.iter().position(|&own| Some(own) == number));
                match (number.filter(|&number| number < draft.names.len()), modifier, depth) {
                    (None, ..) => Err(self.cx.error(at, format!("this 'asm' has no operand '{name}'"))),
                    (Some(label), ..) if label >= count => Ok(format!(".Lgoto{}_%=", label - count + 1)),
                    (.., Some(depth)) => Ok(format!("%%st({depth})")),
                    (_, Some(letter), _) if !MODIFIERS.contains(letter) => {
                        Err(self.cx.error(at, format!("tacc does not support the modifier '%{letter}'")))
                    }
                    (Some(number), ..) => Ok(format!("%{}{number}", modifier.map_or(String::new(), String::from))),
                }
            }
        };
        template_parts(text).map_err(malformed)?.into_iter().map(rewritten).collect()
    }
}

/// Whether no general or vector register can hold a value of this type.
fn is_only_for_memory(ty: Type) -> bool {
    if ty.is_vector() { ty.size() > 32 } else { !matches!(ty.size(), 1 | 2 | 4 | 8) || ty.is_void() }
}
