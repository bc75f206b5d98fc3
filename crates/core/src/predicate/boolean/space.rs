//! Turns formulas into binary decision diagrams (BDDs), within a budget.

use std::cell::OnceCell;
use std::cmp::Reverse;

use biodivine_lib_bdd::{
    Bdd, BddNode, BddPartialValuation, BddVariable, BddVariableSet, op_function,
};
use foldhash::{HashMap, HashSet};

use crate::Meter;
use crate::predicate::allowance::Allowance;
use crate::predicate::refusal::{MAX_VARIABLES, Refusal};
use crate::predicate::step::Step;

/// How many more nodes the result of an operation may have than its operands together.
const MAX_GROWTH: usize = 1 << 16;
/// What the library's tables take during an operation, for each pair of nodes that it visits.
/// The operator is called twice or more for each.
const TABLE_BYTES: usize = 48;

pub(super) type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// The order of variables, on which the size of a BDD depends.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// Highest number first, as in a character's code. The same for any spelling of the predicates.
    ByName,
    /// Variables that the longest predicates name one after another stay together.
    ByUse,
}

/// The variables that a set of predicates share, and the work that may still be spent on them.
pub(super) struct Space<'a> {
    names: Vec<&'a str>,
    variable_of: HashMap<&'a str, BddVariable>,
    variables: BddVariableSet,
    pub(super) allowance: Allowance<'a>,
}

/// Literals stay apart, because a conjunction of them is built in one go.
enum Operand {
    Literal(BddVariable, bool),
    Function(Bdd),
}

impl<'a> Space<'a> {
    pub(super) fn new(
        formulas: &[Vec<Step<'a>>],
        order: Order,
        allowance: Allowance<'a>,
    ) -> Result<Self, Refusal> {
        let names: HashSet<&str> = formulas.iter().flat_map(|steps| mentions(steps)).collect();
        if names.len() > MAX_VARIABLES {
            return Err(Refusal::Variables);
        }
        let names = match order {
            Order::ByName => order_by_name(names),
            Order::ByUse => order_by_use(formulas),
        };
        let variables = BddVariableSet::new_anonymous(names.len() as u16);
        let variable_of = names.iter().copied().zip(variables.variables()).collect();
        Ok(Self { names, variable_of, variables, allowance })
    }

    /// The names of the variables, in order.
    pub(super) fn names(&self) -> &[&'a str] {
        &self.names
    }

    pub(super) fn constant(&self, value: bool) -> Bdd {
        if value { self.variables.mk_true() } else { self.variables.mk_false() }
    }

    pub(super) fn evaluate(&self, steps: &[Step<'_>]) -> Result<Bdd, Refusal> {
        let (mut stack, operands) = (Vec::new(), Meter::new(self.allowance.meter.budget()));
        for &step in steps {
            let result = match step {
                Step::Variable(name) => Operand::Literal(self.variable_of[name], true),
                Step::Constant(value) => Operand::Function(self.constant(value)),
                Step::Range(..) => unreachable!("formulas over bits have no ranges"),
                Step::Not => match stack.pop().expect("the parser put an operand first") {
                    Operand::Literal(variable, value) => Operand::Literal(variable, !value),
                    Operand::Function(function) => {
                        self.allowance.spend(function.size())?;
                        Operand::Function(function.into_not())
                    }
                },
                Step::And(count) => {
                    Operand::Function(self.conjunction(stack.drain(stack.len() - count..))?)
                }
                Step::Or(count) => {
                    let terms = stack.drain(stack.len() - count..).map(|term| self.function(term));
                    Operand::Function(self.join(terms.collect(), op_function::or)?)
                }
            };
            if let Operand::Function(function) = &result {
                operands.hold(function.size() * size_of::<BddNode>())?;
            }
            stack.push(result);
        }
        let function = self.function(stack.pop().expect("a formula has a value"));
        self.allowance
            .meter
            .hold(2 * (size_of::<Bdd>() + function.size() * size_of::<BddNode>()))?;
        Ok(function)
    }

    pub(super) fn apply(&self, left: &Bdd, op: Operator, right: &Bdd) -> Result<Bdd, Refusal> {
        // The library limits the result but not the work, which can be far greater. Once the budget
        // is gone, answering "false" to everything ends the operation at once.
        let (tables, refusal) = (Meter::new(self.allowance.meter.budget()), OnceCell::new());
        tables.hold(left.size().max(right.size()) * TABLE_BYTES)?;
        let metered = |l, r| {
            let charged = self.allowance.spend(1).and_then(|()| Ok(tables.hold(TABLE_BYTES / 2)?));
            charged.err().into_iter().for_each(|why| _ = refusal.set(why));
            if refusal.get().is_none() { op(l, r) } else { Some(false) }
        };
        let max_nodes = left.size() + right.size() + MAX_GROWTH;
        let result = Bdd::binary_op_with_limit(max_nodes, left, right, metered);
        refusal.into_inner().map_or(Ok(()), Err)?;
        self.allowance.spend(left.size().max(right.size()))?;
        result.ok_or(Refusal::Intricate)
    }

    /// The reduced BDD for nodes that follow the two terminals, children first and root last.
    pub(super) fn reduce(&self, nodes: impl Iterator<Item = BddNode>) -> Result<Bdd, Refusal> {
        let mut all = self.constant(true).to_nodes();
        all.extend(nodes);
        let unreduced = Bdd::from_nodes(&all).expect("the nodes respect the order of variables");
        self.apply(&unreduced, op_function::and, &self.constant(true))
    }

    fn function(&self, operand: Operand) -> Bdd {
        match operand {
            Operand::Literal(variable, value) => self.variables.mk_literal(variable, value),
            Operand::Function(function) => function,
        }
    }

    fn conjunction(&self, operands: impl Iterator<Item = Operand>) -> Result<Bdd, Refusal> {
        let mut literals = BddPartialValuation::empty();
        let mut factors = Vec::new();
        for operand in operands {
            match operand {
                Operand::Literal(variable, value) if literals[variable] != Some(!value) => {
                    literals.set_value(variable, value);
                }
                Operand::Literal(..) => return Ok(self.constant(false)),
                Operand::Function(function) => factors.push(function),
            }
        }
        factors.push(self.variables.mk_conjunctive_clause(&literals));
        self.join(factors, op_function::and)
    }

    /// Joins in pairs, since one by one would copy the growing result each time.
    fn join(&self, mut operands: Vec<Bdd>, op: Operator) -> Result<Bdd, Refusal> {
        while operands.len() > 1 {
            let odd_one = if operands.len() % 2 == 1 { operands.pop() } else { None };
            let pairs = operands.chunks(2).map(|pair| self.apply(&pair[0], op, &pair[1]));
            operands = pairs.chain(odd_one.map(Ok)).collect::<Result<_, _>>()?;
        }
        Ok(operands.pop().expect("an operator has operands"))
    }
}

fn mentions<'a>(steps: &[Step<'a>]) -> impl Iterator<Item = &'a str> {
    steps.iter().filter_map(|step| if let Step::Variable(name) = step { Some(*name) } else { None })
}

fn order_by_name(names: HashSet<&str>) -> Vec<&str> {
    let mut names = Vec::from_iter(names);
    names.sort_unstable_by_key(|&name| {
        let number = &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        (Reverse((number.len(), number)), name)
    });
    names
}

/// Puts each new variable right after the one that its predicate named last.
fn order_by_use<'a>(formulas: &[Vec<Step<'a>>]) -> Vec<&'a str> {
    let mut longest_first: Vec<_> = formulas.iter().collect();
    longest_first.sort_by_key(|steps| Reverse(steps.len()));
    let (mut order, mut placed) = (Vec::new(), HashSet::default());
    for steps in longest_first {
        let mut previous = None;
        for name in mentions(steps) {
            if placed.insert(name) {
                let after = order.iter().position(|&other| Some(other) == previous);
                order.insert(after.map_or(order.len(), |index| index + 1), name);
            }
            previous = Some(name);
        }
    }
    order
}
