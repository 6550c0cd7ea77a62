//! What a debugger is told about the source's variables and types. Lowering fills it in under `-g`.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Name, Slot, Symbol, Text};
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct ProgramDebug {
    pub types: PrimaryMap<TypeId, TypeInfo>,
    pub globals: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct FunctionDebug {
    /// The name in the source, which an `asm` label may have made differ from the symbol.
    pub name: Text,
    pub result: Option<TypeId>,
    /// False for a K&R definition, whose arguments arrive promoted.
    pub prototyped: bool,
    pub parameters: Vec<Variable>,
    pub body: Scope,
    /// The names that hold the lengths of its variable-length arrays.
    pub lengths: Vec<Name>,
}

impl FunctionDebug {
    /// The parameters, and then the variables of each scope before those of the scopes within it.
    pub fn variables(&self) -> Vec<&Variable> {
        let (mut variables, mut scopes): (Vec<_>, _) = (self.parameters.iter().collect(), vec![&self.body]);
        while let Some(scope) = scopes.pop() {
            variables.extend(&scope.variables);
            scopes.extend(&scope.inner);
        }
        variables
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// Where the scope opens and closes: code from between the two belongs to it.
    pub open: Span,
    pub close: Span,
    pub variables: Vec<Variable>,
    pub inner: Vec<Scope>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Text,
    pub ty: TypeId,
    pub place: VariablePlace,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VariablePlace {
    Name(Name),
    Slot(Slot),
    /// At the address that the name holds, as a variable-length array is.
    Behind(Name),
    Symbol(Symbol),
    /// No code mentions it.
    Nowhere,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

/// Where a type is optional, none means `void`.
#[derive(Clone, Debug)]
pub enum TypeInfo {
    Base {
        name: Text,
        size: u64,
        encoding: BaseEncoding,
    },
    Pointer(Option<TypeId>),
    Const(Option<TypeId>),
    Volatile(Option<TypeId>),
    Typedef(Text, Option<TypeId>),
    Array {
        element: TypeId,
        length: Length,
    },
    Vector {
        lane: TypeId,
        count: u32,
    },
    /// An incomplete record has no size.
    Record {
        kind: RecordKind,
        tag: Option<Text>,
        size: Option<u64>,
        members: Vec<Member>,
    },
    Enumeration {
        tag: Option<Text>,
        base: TypeId,
        values: Vec<(Text, i64)>,
    },
    Function {
        result: Option<TypeId>,
        parameters: Vec<TypeId>,
        variadic: bool,
        prototyped: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Unknown,
    Fixed(u64),
    /// Held in a name of the function that declares the variable.
    Variable(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaseEncoding {
    Boolean,
    Signed,
    Unsigned,
    SignedCharacter,
    UnsignedCharacter,
    Float,
    Complex,
    ComplexInteger,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Option<Text>,
    pub ty: TypeId,
    pub bit_offset: u64,
    /// The width of a bit-field.
    pub bits: Option<u32>,
}
