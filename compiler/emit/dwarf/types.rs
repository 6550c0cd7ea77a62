//! Entries for the source's types. Each is made when a variable first needs it.

use cranelift_entity::EntitySet;
use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAte, DwTag};

use super::entries::EntryBuilder;
use crate::tac::debug::{BaseEncoding, Length, Member, ProgramDebug, RecordKind, TypeId, TypeInfo, VariablePlace};

impl<'a> EntryBuilder<'a> {
    fn info(&self, ty: TypeId) -> &'a TypeInfo {
        &self.unit.program.debug.as_ref().expect("a program with described variables has types").types[ty]
    }

    /// Gives `entry` its type, unless that is `void`.
    pub fn set_type(&mut self, entry: UnitEntryId, ty: Option<TypeId>) {
        let Some(ty) = ty else { return };
        let described = self.types.get(&ty).copied().unwrap_or_else(|| self.describe_type(ty));
        self.set(entry, gimli::DW_AT_type, AttributeValue::UnitRef(described));
    }

    fn describe_type(&mut self, ty: TypeId) -> UnitEntryId {
        let info = self.info(ty);
        let entry = self.add(self.root(), tag(info));
        // Known before its parts are, since a struct may point to itself.
        if !self.variably_modified.contains(ty) {
            self.types.insert(ty, entry);
        }
        if let TypeInfo::Base { name, .. }
        | TypeInfo::Typedef(name, _)
        | TypeInfo::Record { tag: Some(name), .. }
        | TypeInfo::Enumeration { tag: Some(name), .. } = info
        {
            self.set_name(entry, name);
        }
        self.describe_parts(entry, info);
        entry
    }

    fn describe_parts(&mut self, entry: UnitEntryId, info: &TypeInfo) {
        match info {
            TypeInfo::Base { size, encoding, .. } => {
                self.set_size(entry, *size);
                self.set(entry, gimli::DW_AT_encoding, AttributeValue::Encoding(base_encoding(*encoding)));
            }
            TypeInfo::Pointer(target) => {
                self.set_size(entry, 8);
                self.set_type(entry, *target);
            }
            TypeInfo::Const(inner) | TypeInfo::Volatile(inner) | TypeInfo::Typedef(_, inner) => {
                self.set_type(entry, *inner)
            }
            TypeInfo::Array { element, length } => {
                self.set_type(entry, Some(*element));
                let subrange = self.add(entry, gimli::DW_TAG_subrange_type);
                if let Some(count) = self.count(*length) {
                    self.set(subrange, gimli::DW_AT_count, count);
                }
            }
            TypeInfo::Vector { lane, count } => {
                self.set(entry, gimli::DW_AT_GNU_vector, AttributeValue::FlagPresent);
                self.set_type(entry, Some(*lane));
                let subrange = self.add(entry, gimli::DW_TAG_subrange_type);
                self.set(subrange, gimli::DW_AT_count, AttributeValue::Udata((*count).into()));
            }
            TypeInfo::Record { size: None, .. } => {
                self.set(entry, gimli::DW_AT_declaration, AttributeValue::FlagPresent)
            }
            TypeInfo::Record { size: Some(size), members, .. } => {
                self.set_size(entry, *size);
                members.iter().for_each(|member| self.member(entry, member));
            }
            TypeInfo::Enumeration { base, values, .. } => {
                self.set_type(entry, Some(*base));
                if let TypeInfo::Base { size, .. } = self.info(*base) {
                    self.set_size(entry, *size);
                }
                for (name, value) in values {
                    let enumerator = self.add(entry, gimli::DW_TAG_enumerator);
                    self.set_name(enumerator, name);
                    self.set(enumerator, gimli::DW_AT_const_value, AttributeValue::Sdata(*value));
                }
            }
            TypeInfo::Function { result, parameters, variadic, prototyped } => {
                self.set_prototyped(entry, *prototyped);
                self.set_type(entry, *result);
                for &ty in parameters {
                    let parameter = self.add(entry, gimli::DW_TAG_formal_parameter);
                    self.set_type(parameter, Some(ty));
                }
                if *variadic {
                    self.add(entry, gimli::DW_TAG_unspecified_parameters);
                }
            }
        }
    }

    fn set_size(&mut self, entry: UnitEntryId, size: u64) {
        self.set(entry, gimli::DW_AT_byte_size, AttributeValue::Udata(size));
    }

    fn count(&self, length: Length) -> Option<AttributeValue> {
        match length {
            Length::Unknown => None,
            Length::Fixed(count) => Some(AttributeValue::Udata(count)),
            Length::Variable(name) => {
                let mut count = self.fixed_address(VariablePlace::Name(name))?;
                count.op_deref_size(self.function?.0.names.ty(name).size() as u8);
                Some(AttributeValue::Exprloc(count))
            }
        }
    }

    fn member(&mut self, record: UnitEntryId, member: &Member) {
        let entry = self.add(record, gimli::DW_TAG_member);
        if let Some(name) = &member.name {
            self.set_name(entry, name);
        }
        self.set_type(entry, Some(member.ty));
        match member.bits {
            Some(bits) => {
                self.set(entry, gimli::DW_AT_bit_size, AttributeValue::Udata(bits.into()));
                self.set(entry, gimli::DW_AT_data_bit_offset, AttributeValue::Udata(member.bit_offset));
            }
            None => self.set(entry, gimli::DW_AT_data_member_location, AttributeValue::Udata(member.bit_offset / 8)),
        }
    }
}

/// The types whose descriptions depend on the frame of the function that uses them. One pass finds them all, since
/// each type but a record is numbered after its parts.
pub fn variably_modified_types(program: &ProgramDebug) -> EntitySet<TypeId> {
    let mut found = EntitySet::new();
    for (ty, info) in &program.types {
        let is_variably_modified = match *info {
            TypeInfo::Array { length: Length::Variable(_), .. } => true,
            TypeInfo::Array { element, .. } => found.contains(element),
            TypeInfo::Pointer(inner)
            | TypeInfo::Const(inner)
            | TypeInfo::Volatile(inner)
            | TypeInfo::Typedef(_, inner) => inner.is_some_and(|inner| found.contains(inner)),
            _ => false,
        };
        found.extend(is_variably_modified.then_some(ty));
    }
    found
}

fn tag(info: &TypeInfo) -> DwTag {
    match info {
        TypeInfo::Base { .. } => gimli::DW_TAG_base_type,
        TypeInfo::Pointer(_) => gimli::DW_TAG_pointer_type,
        TypeInfo::Const(_) => gimli::DW_TAG_const_type,
        TypeInfo::Volatile(_) => gimli::DW_TAG_volatile_type,
        TypeInfo::Typedef(..) => gimli::DW_TAG_typedef,
        TypeInfo::Array { .. } | TypeInfo::Vector { .. } => gimli::DW_TAG_array_type,
        TypeInfo::Record { kind: RecordKind::Struct, .. } => gimli::DW_TAG_structure_type,
        TypeInfo::Record { kind: RecordKind::Union, .. } => gimli::DW_TAG_union_type,
        TypeInfo::Enumeration { .. } => gimli::DW_TAG_enumeration_type,
        TypeInfo::Function { .. } => gimli::DW_TAG_subroutine_type,
    }
}

fn base_encoding(encoding: BaseEncoding) -> DwAte {
    match encoding {
        BaseEncoding::Boolean => gimli::DW_ATE_boolean,
        BaseEncoding::Signed => gimli::DW_ATE_signed,
        BaseEncoding::Unsigned => gimli::DW_ATE_unsigned,
        BaseEncoding::SignedCharacter => gimli::DW_ATE_signed_char,
        BaseEncoding::UnsignedCharacter => gimli::DW_ATE_unsigned_char,
        BaseEncoding::Float => gimli::DW_ATE_float,
        BaseEncoding::Complex => gimli::DW_ATE_complex_float,
        // DWARF has none, and gdb reads this one so.
        BaseEncoding::ComplexInteger => gimli::DW_ATE_lo_user,
    }
}
