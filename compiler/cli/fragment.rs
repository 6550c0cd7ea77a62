//! The options that say what a fragment leaves unsaid.

use clap::Args;
use clap::builder::TypedValueParser;

use super::settings::listed;
use crate::reader::{ArrayOrder, CellSize, FragmentOptions, PointsToOption, Setting};

#[derive(Args)]
pub struct FragmentArguments {
    /// The names that are live on exit [default: all but the temporaries]
    #[arg(long, value_name = "a,b", value_delimiter = ',', help_heading = "Fragments")]
    pub live_out: Option<Vec<String>>,
    /// The names are local variables: dead after a return, and reached only if their address is taken
    #[arg(long, help_heading = "Fragments")]
    pub locals: bool,
    /// The pointer p can reach only these names and arrays
    #[arg(long, value_name = "p=b,d", help_heading = "Fragments")]
    pub points_to: Vec<PointsToOption>,
    /// The bytes in an integer cell
    #[arg(long, value_name = "BYTES", default_value = "8", value_parser = cell_size(), help_heading = "Fragments")]
    pub cell_size: CellSize,
    /// Lay declared arrays out by columns, as Fortran does
    #[arg(long, help_heading = "Fragments")]
    pub column_major: bool,
    /// The index of a declared array's first element
    #[arg(long, value_name = "N", default_value = "0", allow_negative_numbers = true, help_heading = "Fragments")]
    pub index_from: i64,
    /// The number of the first statement, if it has none written
    #[arg(long, value_name = "N", help_heading = "Fragments")]
    pub number_from: Option<u32>,
    /// Translate each test of a condition into two jumps, as the scheme for backpatching does
    #[arg(long, help_heading = "Fragments")]
    pub both_jumps: bool,
    /// Values on entry: x=1, x=0.5, a[8]=3 or p=&x
    #[arg(long, value_name = "a=1,b=2", value_delimiter = ',', help_heading = "Fragments")]
    pub set: Vec<Setting>,
}

impl FragmentArguments {
    pub fn options(&self) -> FragmentOptions {
        FragmentOptions {
            live_out: self.live_out.as_deref().map(listed),
            points_to: self.points_to.clone(),
            cell_size: self.cell_size,
            settings: self.set.clone(),
            has_locals: self.locals,
            array_order: if self.column_major { ArrayOrder::ColumnMajor } else { ArrayOrder::RowMajor },
            first_index: self.index_from,
            first_number: self.number_from,
            has_both_jumps: self.both_jumps,
            ..FragmentOptions::default()
        }
    }
}

fn cell_size() -> impl TypedValueParser<Value = CellSize> {
    clap::builder::PossibleValuesParser::new(["4", "8"])
        .map(|size| if size == "4" { CellSize::Four } else { CellSize::Eight })
}
