//! For a view: the dependences in each loop of a function, with their direction vectors.

use super::LiftedLoop;
use super::dependence::{DependenceDirection, kind};
use super::survey::{Reference, Survey};
use super::workshop::Workshop;
use crate::analysis::polynomial::Monomial;
use crate::opt::context::with_context;
use crate::opt::nest::Nest;
use crate::opt::remark::Remark;
use crate::source::Span;
use crate::tac::{Function, Output, Program, Type};

pub struct StudiedLoop {
    /// That of its test.
    pub span: Span,
    /// Those between references that no loop further in holds both of. Or why the loop cannot be analysed.
    pub dependences: Result<Vec<Dependence>, Remark>,
}

pub struct Dependence {
    pub from: Span,
    pub to: Span,
    pub kind: &'static str,
    /// For each loop around both that has been analysed, from the outermost: `<`, `=`, `>`, or `*` for any.
    pub direction: Vec<&'static str>,
    /// They go through different pointers, so it exists only if the arrays overlap.
    pub needs_overlap: bool,
}

/// The function must be in SSA form, with its loops rotated.
pub fn study(program: &Program, function: &Function, output: Output) -> Vec<StudiedLoop> {
    with_context(program, output, |context| {
        let function = &mut function.clone();
        let nest = Nest::of(function, context);
        let shop = Workshop::new(function, &nest, context);
        let (mut studied, mut roots) = (Vec::new(), Vec::new());
        for (id, found) in nest.loops.iter().rev() {
            if roots.iter().any(|&root| nest.loops.contains(root, found.header)) {
                continue;
            }
            match LiftedLoop::lift(&shop, id) {
                Ok(candidate) => {
                    let survey = with_rows_assumed(Survey::of(&candidate));
                    let of_level = |level: usize| StudiedLoop {
                        span: survey.levels[level].span,
                        dependences: Ok(dependences(&survey, level)),
                    };
                    studied.extend((0..survey.levels.len()).map(of_level));
                    roots.push(id);
                }
                Err(obstacle) => studied.push(StudiedLoop { span: shop.span_of(id), dependences: Err(obstacle) }),
            }
        }
        studied
    })
}

/// The books take it that no subscript runs beyond its row. The passes have that tested at run time.
fn with_rows_assumed(mut survey: Survey<'_>) -> Survey<'_> {
    let (mut margins, references) = (Vec::new(), &survey.references);
    for (one, other) in references.iter().flat_map(|one| references.iter().map(move |other| (one, other))) {
        if !needs_overlap(&survey, one, other) {
            survey.assume_rows(one, other, &mut margins);
        }
    }
    survey.known.facts.extend(margins);
    survey
}

fn needs_overlap(survey: &Survey<'_>, one: &Reference, other: &Reference) -> bool {
    let is_pointer = |(monomial, factor): &&(Monomial, i64)| {
        let unknown = monomial[0];
        factor.unsigned_abs() == 1
            && survey.describe(unknown.operand) == (Type::I64, None)
            && survey.home(unknown).is_none()
    };
    (one.address.clone() - &other.address).variable_terms().iter().filter(is_pointer).count() >= 2
}

fn dependences(survey: &Survey<'_>, level: usize) -> Vec<Dependence> {
    let (mut found, depth) = (Vec::new(), survey.levels[level].depth + 1);
    for (first, from) in survey.within(level).enumerate() {
        for (second, to) in survey.within(level).enumerate() {
            if from.levels.get(depth).is_some_and(|inner| to.levels.get(depth) == Some(inner)) {
                continue;
            }
            let needs_overlap = needs_overlap(survey, from, to);
            let dependence =
                |direction| Dependence { from: from.span, to: to.span, kind: kind(from, to), direction, needs_overlap };
            if needs_overlap {
                found.extend(survey.may_conflict(from, to).then(|| dependence(vec!["*"; depth])));
                continue;
            }
            // The first reference must run first: in an earlier iteration, or earlier in the same one.
            for carrier in 0..depth + usize::from(first < second) {
                let mut prefix = vec![DependenceDirection::Same; carrier];
                prefix.extend((carrier < depth).then_some(DependenceDirection::Earlier));
                found.extend(refined(survey, [from, to], prefix, depth).into_iter().map(dependence));
            }
        }
    }
    found
}

/// The direction vectors of `depth` entries that start with `prefix`, and with which the pair may depend.
fn refined(
    survey: &Survey<'_>,
    pair: [&Reference; 2],
    prefix: Vec<DependenceDirection>,
    depth: usize,
) -> Vec<Vec<&'static str>> {
    if !survey.may_depend(pair[0], pair[1], &prefix) {
        return Vec::new();
    }
    if prefix.len() == depth {
        let sign = |direction: &DependenceDirection| match direction {
            DependenceDirection::Earlier | DependenceDirection::Within(_) => "<",
            DependenceDirection::Same => "=",
            DependenceDirection::Later => ">",
        };
        return vec![prefix.iter().map(sign).collect()];
    }
    let choices = [DependenceDirection::Earlier, DependenceDirection::Same, DependenceDirection::Later];
    let choices = choices.map(|direction| refined(survey, pair, [&prefix[..], &[direction]].concat(), depth));
    let mut starred = choices.clone();
    starred.iter_mut().flatten().for_each(|vector| vector[prefix.len()] = "*");
    if starred[0] == starred[1] && starred[1] == starred[2] { starred[0].clone() } else { choices.concat() }
}
