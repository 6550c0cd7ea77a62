//! The attribute `cleanup`: a function that is called with a variable's address whenever its scope is left.
//!
//! Under `-fexceptions` an unwinder may leave the scope too. So the function then also keeps a list of the cleanups
//! that are due, for the personality routine in `runtime/support.c`:
//!
//! ```text
//! void *entry[3] = {head, function, &variable};
//! head = entry;
//! ...
//! head = entry[0], function(&variable);
//! ```

use crate::front::language::types::{Length, Qualifiers};
use crate::front::shared::Identifier;
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{ExitAction, Expression, InitializerItem, Local, Statement};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn add_cleanup(&mut self, local: &'a Local<'a>, function: Identifier) -> Result<()> {
        let callee = self.name_expression(function)?;
        local.mentions.update(|count| count + 1);
        let address = self.address_of(Expression::local(local, local.span), local.span)?;
        let mut call = self.call_with(callee, &[address], function.span)?;
        if self.cx.options.exceptions {
            if call.ty.size() > 8 {
                let message = format!("under -fexceptions, a cleanup cannot return {}", call.ty);
                return Err(self.cx.error(function.span, message));
            }
            let removal = self.add_to_list(self.decayed(callee), address, local.span)?;
            call = self.sequence(removal, call);
        }
        self.add_guard(ExitAction::Call(self.node(call)), local.name, local.span);
        Ok(())
    }

    /// Gives the expression that takes the entry off the list again.
    fn add_to_list(&mut self, function: Expression<'a>, address: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        let pointer = self.types.pointer(self.types.void);
        // The optimizer cannot see who reads the list.
        let word = self.types.qualified(pointer, Qualifiers::VOLATILE);
        let head = self.body.cleanup_list.unwrap_or_else(|| self.hidden_local(word, span));
        self.body.cleanup_list = Some(head);
        let (head, entry) =
            (Expression::local(head, span), self.hidden_local(self.types.array(word, Length::Fixed(3)), span));
        let parts = [(0, head), (8, function), (16, address)];
        let items = parts.map(|(offset, value)| InitializerItem {
            offset,
            ..InitializerItem::whole(word, self.convert(value, pointer))
        });
        self.statements.push(Statement::Declare(entry, Some(self.node(items))));

        let entry = self.decayed(Expression::local(entry, span));
        let (first, outer) = (self.convert(entry, pointer), self.dereference(entry, span)?);
        let [addition, removal] = [first, outer].map(|value| self.assign(head, value, span));
        self.statements.push(Statement::Expression(self.node(addition)));
        Ok(removal)
    }
}
