//! What the command line says about a fragment, in place of the declarations and inputs that it lacks.

use std::str::FromStr;

#[derive(Clone, Debug, Default)]
pub struct FragmentOptions {
    /// Without it, all names but the temporaries are live on exit.
    pub live_out: Option<Vec<String>>,
    pub points_to: Vec<PointsToOption>,
    pub cell_size: CellSize,
    pub settings: Vec<Setting>,
    /// Whether the names are one procedure's local variables.
    pub has_locals: bool,
    pub array_order: ArrayOrder,
    /// The index of a declared array's first element.
    pub first_index: i64,
    /// The number of the first statement, if it has none written.
    pub first_number: Option<u32>,
    /// Whether each test of a translated condition jumps on both outcomes.
    pub has_both_jumps: bool,
    /// Whether to keep the working of backpatching.
    pub keeps_jump_lists: bool,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ArrayOrder {
    #[default]
    RowMajor,
    ColumnMajor,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CellSize {
    Four,
    #[default]
    Eight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Study,
    /// The fragment is linked with the [`HARNESS`](super::HARNESS), which needs a table of its names.
    Run,
}

/// `p=b,d`: the pointer can reach these names and arrays only.
#[derive(Clone, Debug)]
pub struct PointsToOption {
    pub pointer: String,
    pub targets: Vec<String>,
}

/// `x=1`, `x=0.5`, `a[8]=3`, `m[1][2]=3`, `p=&x` or `p=a`: a value on entry.
#[derive(Clone, Debug)]
pub struct Setting {
    pub(super) name: String,
    pub(super) indexes: Vec<i64>,
    pub(super) value: InitialValue,
}

#[derive(Clone, Debug)]
pub(super) enum InitialValue {
    Integer(i64),
    Real(f64),
    /// Of a name, or of an array's first cell.
    Address(String),
}

impl FromStr for PointsToOption {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<PointsToOption, Self::Err> {
        let (pointer, targets) = text.split_once('=').ok_or("write a pointer and its targets, as in p=b,d")?;
        let targets = targets.split(',').map(|target| target.trim().trim_start_matches('&').to_owned()).collect();
        Ok(PointsToOption { pointer: pointer.trim().to_owned(), targets })
    }
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Setting, Self::Err> {
        const FORMS: &str = "write x=1, x=0.5, a[8]=3 or p=&x";
        let (place, value) = text.split_once('=').map(|(place, value)| (place.trim(), value.trim())).ok_or(FORMS)?;
        let (name, indexes) = match place.strip_suffix(']').and_then(|place| place.split_once('[')) {
            Some((name, indexes)) => {
                (name, indexes.split("][").map(str::parse).collect::<Result<_, _>>().map_err(|_| FORMS)?)
            }
            None => (place, Vec::new()),
        };
        let value = match value.trim_start_matches('&') {
            "true" | "false" => InitialValue::Integer((value == "true").into()),
            name if name.starts_with(|first: char| first.is_alphabetic() || first == '_') && indexes.is_empty() => {
                InitialValue::Address(name.to_owned())
            }
            _ if value.contains(['.', 'e', 'E']) => InitialValue::Real(value.parse().map_err(|_| FORMS)?),
            _ => InitialValue::Integer(value.parse().map_err(|_| FORMS)?),
        };
        Ok(Setting { name: name.to_owned(), indexes, value })
    }
}
