//! Groups of arguments that commands share, each with the code that acts on it.

mod beyond;
mod conversion;
mod dash;
mod input;
mod operands;
mod output;
mod patterns;
mod reading;
mod resources;
mod states;

pub use beyond::{Beyond, Spilling};
pub use conversion::Conversion;
pub use dash::{is_dash, job_input, job_output, name_of};
pub use input::{Input, InputPair};
pub use operands::{OneOperand, TwoOperands};
pub use output::{JobOutputs, Output, Writing};
pub use patterns::make_way_for_patterns;
pub use reading::{Reading, Section};
pub use resources::Resources;
pub use states::find_states;
