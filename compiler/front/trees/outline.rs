//! The syntax tree as plain labelled nodes, for views that know nothing of C.

use super::ast::*;
use crate::front::language::operator::Fixity;
use crate::front::language::types::Qualifiers;
use crate::front::shared::Token;
use crate::front::shared::context::Context;
use crate::source::Span;

/// A chain longer than this is shown flat, so that no view need recurse as deeply as the parser may.
const DEEPEST: usize = 400;

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub label: String,
    pub span: Span,
    /// On the root of a function's definition, the function's name.
    pub function: Option<String>,
    pub children: Vec<TreeNode>,
}

fn node(label: impl Into<String>, span: Span, children: impl IntoIterator<Item = TreeNode>) -> TreeNode {
    TreeNode { label: label.into(), span, function: None, children: children.into_iter().collect() }
}

fn leaf(label: impl Into<String>, span: Span) -> TreeNode {
    node(label, span, [])
}

impl TreeNode {
    /// Makes all the nodes below `DEEPEST` children of their ancestor at that depth.
    fn flatten(&mut self, depth: usize) {
        if depth < DEEPEST {
            return self.children.iter_mut().for_each(|child| child.flatten(depth + 1));
        }
        let mut pending: Vec<TreeNode> = self.children.drain(..).rev().collect();
        while let Some(mut next) = pending.pop() {
            pending.extend(next.children.drain(..).rev());
            self.children.push(next);
        }
    }
}

/// The tree of an external declaration, unless it comes from a system header.
pub fn outline(declaration: Declaration, cx: &Context) -> Option<TreeNode> {
    let mut tree =
        Outliner { cx }.declaration(declaration).filter(|tree| !cx.sources.is_system(cx.sources.written(tree.span)))?;
    tree.flatten(0);
    Some(tree)
}

struct Outliner<'c, 'a> {
    cx: &'c Context<'a>,
}

impl Outliner<'_, '_> {
    fn name(&self, name: Identifier) -> TreeNode {
        leaf(self.cx.text(name.word), name.span)
    }

    fn tokens(&self, tokens: &[Token]) -> String {
        tokens.iter().map(|token| self.cx.text(token.word())).collect::<Vec<_>>().join(" ")
    }

    fn declaration(&self, declaration: Declaration) -> Option<TreeNode> {
        Some(match declaration {
            Declaration::Names(specifiers, declarators) => {
                let declarators = declarators.iter().map(|declarator| self.init_declarator(declarator));
                node("declaration", specifiers.span, std::iter::once(self.specifiers(specifiers)).chain(declarators))
            }
            Declaration::Function(definition) => {
                let name = self.cx.text(definition.declarator.name?.word);
                let head = [self.specifiers(definition.specifiers), self.declarator(&definition.declarator)];
                let parameters = definition.old_parameters.iter().filter_map(|&parameter| self.declaration(parameter));
                let children = head.into_iter().chain(parameters).chain([self.block(&definition.body)]);
                TreeNode {
                    function: Some(name.to_owned()),
                    ..node(format!("function {name}"), definition.declarator.span, children)
                }
            }
            Declaration::StaticAssert(condition, _) => {
                node("_Static_assert", condition.span, [self.expression(condition)])
            }
            Declaration::Assembly(assembly) => leaf("asm", assembly.span),
            Declaration::Extension(inner) => self.declaration(*inner)?,
            Declaration::Empty | Declaration::Skipped(_) => return None,
        })
    }

    fn specifiers(&self, specifiers: &Specifiers) -> TreeNode {
        let (ty, children) = self.type_specifier(specifiers.ty);
        let words = [
            specifiers.storage.map(StorageClass::spelling),
            specifiers.is_thread_local.then_some("_Thread_local"),
            specifiers.is_constexpr.then_some("constexpr"),
            specifiers.is_inline.then_some("inline"),
            specifiers.is_noreturn.then_some("_Noreturn"),
            specifiers.is_complex.then_some("_Complex"),
        ];
        let qualified = format!("{} {ty}", specifiers.qualifiers);
        let words: Vec<&str> = words.into_iter().flatten().chain(qualified.split_whitespace()).collect();
        node(words.join(" "), specifiers.span, children)
    }

    /// The words that name the type, and the nodes of what stands within it.
    fn type_specifier(&self, specifier: Option<TypeSpecifier>) -> (String, Vec<TreeNode>) {
        let tagged = |keyword: &str, tag: Option<Identifier>| {
            format!("{keyword} {}", tag.map_or("", |tag| self.cx.text(tag.word)))
        };
        match specifier {
            None | Some(TypeSpecifier::Invalid(_)) => ("int".into(), Vec::new()),
            Some(TypeSpecifier::Void) => ("void".into(), Vec::new()),
            Some(TypeSpecifier::Integer(kind)) => (kind.spelling().into(), Vec::new()),
            Some(TypeSpecifier::Float(kind)) => (kind.spelling().into(), Vec::new()),
            Some(TypeSpecifier::BitPrecise { width, is_signed }) => {
                (if is_signed { "_BitInt" } else { "unsigned _BitInt" }.into(), vec![self.expression(width)])
            }
            Some(TypeSpecifier::Named(name)) => (self.cx.text(name.word).into(), Vec::new()),
            Some(TypeSpecifier::Inferred) => ("__auto_type".into(), Vec::new()),
            Some(TypeSpecifier::Typeof(operand)) => ("typeof".into(), vec![self.operand(operand)]),
            Some(TypeSpecifier::TypeofUnqualified(operand)) => ("typeof_unqual".into(), vec![self.operand(operand)]),
            Some(TypeSpecifier::Record(record)) => {
                let members = record.members.unwrap_or_default().iter().filter_map(|&member| self.declaration(member));
                (tagged(record.kind.spelling(), record.tag), members.collect())
            }
            Some(TypeSpecifier::Enum(enumeration)) => {
                let enumerators = enumeration.enumerators.unwrap_or_default().iter();
                let enumerators = enumerators.map(|&Enumerator { name, value }| {
                    node(self.cx.text(name.word), name.span, value.map(|value| self.expression(value)))
                });
                let underlying = enumeration.underlying.map(|own| self.specifiers(own));
                (tagged("enum", enumeration.tag), underlying.into_iter().chain(enumerators).collect())
            }
        }
    }

    fn init_declarator(&self, declarator: &InitDeclarator) -> TreeNode {
        let named = self.declarator(&declarator.declarator);
        match (declarator.initializer, declarator.width) {
            (Some(initializer), _) => node("=", named.span, [named, self.initializer(initializer)]),
            (_, Some(width)) => node(":", named.span, [named, self.expression(width)]),
            _ => named,
        }
    }

    /// The name, and under it the derivations as they are read aloud: `*a[3]` is `a`, "array", "pointer".
    fn declarator(&self, declarator: &Declarator) -> TreeNode {
        let span = declarator.span;
        let derivations = declarator.derivations.iter().rev().map(|derivation| match *derivation {
            Derivation::Pointer(Qualifiers::NONE) => leaf("pointer", span),
            Derivation::Pointer(qualifiers) => leaf(format!("{qualifiers} pointer"), span),
            Derivation::Array(ArrayDerivation { length: ArrayLength::Given(length), span, .. }) => {
                node("array", span, [self.expression(length)])
            }
            Derivation::Array(array) => leaf("array", array.span),
            Derivation::Function(Parameters::Names(names)) => {
                node("parameters", span, names.iter().map(|&name| self.name(name)))
            }
            Derivation::Function(Parameters::Prototype { parameters, is_variadic }) => {
                let parameters = parameters.iter().map(|parameter| self.type_name("parameter", parameter));
                node("parameters", span, parameters.chain(is_variadic.then(|| leaf("...", span))))
            }
        });
        node(declarator.name.map_or("unnamed", |name| self.cx.text(name.word)), span, derivations)
    }

    fn type_name(&self, label: &str, TypeName { specifiers, declarator }: &TypeName) -> TreeNode {
        if declarator.name.is_none() && declarator.derivations.is_empty() {
            return self.specifiers(specifiers);
        }
        node(label, specifiers.span, [self.specifiers(specifiers), self.declarator(declarator)])
    }

    fn initializer(&self, initializer: Initializer) -> TreeNode {
        let list = match initializer {
            Initializer::Expression(value) => return self.expression(&value),
            Initializer::List(list) => list,
        };
        let items = list.items().map(|Designated { designators, initializer: value }| match designators {
            [] => self.initializer(value),
            _ => node("=", value.span(), self.designators(designators).chain([self.initializer(value)])),
        });
        node("{}", list.span, items)
    }

    fn designators(&self, designators: &[Designator]) -> impl Iterator<Item = TreeNode> {
        designators.iter().map(|designator| match *designator {
            Designator::Member(name) => leaf(format!(".{}", self.cx.text(name.word)), name.span),
            Designator::Index(range) => self.range("[]", range),
        })
    }

    fn range(&self, label: &str, range: ValueRange) -> TreeNode {
        node(label, range.low.span, std::iter::once(range.low).chain(range.high).map(|end| self.expression(end)))
    }

    fn block(&self, block: &Block) -> TreeNode {
        node("block", block.open.to(block.close), block.statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement(&self, statement: &Statement) -> TreeNode {
        let span = statement.span;
        let optional = |part: Option<&Expression>| part.map_or_else(|| leaf(";", span), |part| self.expression(part));
        match statement.kind {
            StatementKind::Empty => leaf(";", span),
            StatementKind::Expression(expression) => self.expression(expression),
            StatementKind::Declaration(declaration) => self.declaration(declaration).unwrap_or_else(|| leaf(";", span)),
            StatementKind::Block(block) => self.block(block),
            StatementKind::Labelled(labels, inner) => {
                let labels = labels.iter().map(|label| match *label {
                    Label::Named(name, _) => leaf(format!("{}:", self.cx.text(name.word)), name.span),
                    Label::Case(range) => self.range("case", range),
                    Label::Default(span) => leaf("default", span),
                });
                node("labelled", span, labels.chain([self.statement(inner)]))
            }
            StatementKind::If(condition, then, otherwise) => {
                let branches = std::iter::once(then).chain(otherwise).map(|branch| self.statement(branch));
                node("if", span, std::iter::once(self.expression(condition)).chain(branches))
            }
            StatementKind::Switch(value, body) => node("switch", span, [self.expression(value), self.statement(body)]),
            StatementKind::While(condition, body) => {
                node("while", span, [self.expression(condition), self.statement(body)])
            }
            StatementKind::DoWhile(body, condition) => {
                node("do while", span, [self.statement(body), self.expression(condition)])
            }
            StatementKind::For(parts) => {
                let head = [self.statement(&parts.start), optional(parts.condition), optional(parts.step)];
                node("for", span, head.into_iter().chain([self.statement(parts.body)]))
            }
            StatementKind::Goto(label) => node("goto", span, [self.name(label)]),
            StatementKind::ComputedGoto(address) => node("goto *", span, [self.expression(address)]),
            StatementKind::Continue => leaf("continue", span),
            StatementKind::Break => leaf("break", span),
            StatementKind::Return(value) => node("return", span, value.map(|value| self.expression(value))),
            StatementKind::LocalLabels(names) => node("__label__", span, names.iter().map(|&name| self.name(name))),
            StatementKind::Assembly(_) => leaf("asm", span),
        }
    }

    fn operand(&self, operand: Operand) -> TreeNode {
        match operand {
            Operand::Expression(expression) => self.expression(expression),
            Operand::Type(ty) => self.type_name("type", ty),
        }
    }

    fn association(&self, Association { ty, result }: &Association) -> TreeNode {
        let key = ty.map_or_else(|| leaf("default", result.span), |ty| self.type_name("type", ty));
        node(":", result.span, [key, self.expression(result)])
    }

    fn expression(&self, expression: &Expression) -> TreeNode {
        use ExpressionKind as Kind;
        let span = expression.span;
        let of = |label: &str, operands: &[&Expression]| {
            node(label, span, operands.iter().map(|operand| self.expression(operand)))
        };
        let ty = |ty| self.type_name("type", ty);
        match expression.kind {
            Kind::Name(name) => self.name(name),
            Kind::Number(token) | Kind::Character(token) | Kind::Keyword(token) => leaf(self.tokens(&[token]), span),
            Kind::String(tokens) => leaf(self.tokens(tokens), span),
            Kind::Unary(operator @ Unary::Step(_, Fixity::Postfix), operand) => {
                of(&format!("postfix {}", operator.spelling()), &[operand])
            }
            Kind::Unary(operator, operand) => of(operator.spelling(), &[operand]),
            Kind::Binary(operator, _, left, right) => of(operator.spelling(), &[left, right]),
            Kind::Assign(operator, _, target, value) => {
                of(&format!("{}=", operator.map_or("", |operator| operator.spelling())), &[target, value])
            }
            Kind::Conditional(condition, Some(yes), no) => of("?:", &[condition, yes, no]),
            Kind::Conditional(condition, None, no) => of("?:", &[condition, no]),
            Kind::Comma(first, second) => of(",", &[first, second]),
            Kind::Index(array, index) => of("[]", &[array, index]),
            Kind::Call(callee, arguments) => of("call", &std::iter::once(callee).chain(arguments).collect::<Vec<_>>()),
            Kind::Member(record, name) => node(".", span, [self.expression(record), self.name(name)]),
            Kind::Arrow(pointer, name) => node("->", span, [self.expression(pointer), self.name(name)]),
            Kind::Cast(to, operand) => node("cast", span, [ty(to), self.expression(operand)]),
            Kind::CompoundLiteral(own, list) => {
                node("compound literal", span, [ty(own), self.initializer(Initializer::List(list))])
            }
            Kind::Sizeof(operand) => node("sizeof", span, [self.operand(operand)]),
            Kind::Alignof(operand) => node("_Alignof", span, [self.operand(operand)]),
            Kind::Generic(control, associations) => {
                let associations = associations.iter().map(|association| self.association(association));
                node("_Generic", span, std::iter::once(self.expression(control)).chain(associations))
            }
            Kind::Block(block) => self.block(block),
            Kind::LabelAddress(label) => node("&&", span, [self.name(label)]),
            Kind::ConvertVector(vector, own) => node("convert_vector", span, [self.expression(vector), ty(own)]),
            Kind::VaArg(list, own) => node("va_arg", span, [self.expression(list), ty(own)]),
            Kind::Offsetof(record, path) => {
                node("offsetof", span, std::iter::once(ty(record)).chain(self.designators(path)))
            }
            Kind::TypesCompatible(first, second) => node("__builtin_types_compatible_p", span, [ty(first), ty(second)]),
            Kind::Invalid(_) => leaf("error", span),
        }
    }
}
