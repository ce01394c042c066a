//! Circuits as postfix text. `src/air/constraints.ts` describes the tokens, and reads them.

use std::collections::HashMap;

use triton_constraint_circuit::{BinOp, CircuitExpression, ConstraintCircuit, InputIndicator};

/// Numbers each distinct operation as it is first written, so that a later use is one token.
#[derive(Default)]
pub struct Postfix {
    operations: HashMap<(&'static str, String, String), usize>,
    tokens: Vec<String>,
}

impl Postfix {
    /// One line for each circuit.
    pub fn lines<I: InputIndicator>(&mut self, circuits: &[ConstraintCircuit<I>]) -> String {
        let mut text = String::new();
        for circuit in circuits {
            self.write(circuit);
            text += &format!("\n{}", self.tokens.join(" "));
            self.tokens.clear();
        }
        text
    }

    /// Appends the circuit, and returns the single token that stands for it from now on.
    fn write<I: InputIndicator>(&mut self, circuit: &ConstraintCircuit<I>) -> String {
        let token = match &circuit.expression {
            CircuitExpression::BConst(value) => value.value().to_string(),
            CircuitExpression::XConst(_) => panic!("the format has no extension constants"),
            CircuitExpression::Challenge(index) => format!("c{index}"),
            CircuitExpression::Input(input) => {
                let letter = match (input.is_main_table_column(), input.is_current_row()) {
                    (true, true) => 'm',
                    (true, false) => 'M',
                    (false, true) => 'a',
                    (false, false) => 'A',
                };
                format!("{letter}{}", input.column())
            }
            CircuitExpression::BinOp(operator, left, right) => {
                let (left, right) = (left.borrow(), right.borrow());
                return match (operator, negated(&left), negated(&right)) {
                    (BinOp::Mul, _, _) => self.operation("*", &left, &right),
                    (BinOp::Add, _, Some(right)) => self.operation("-", &left, &right),
                    (BinOp::Add, Some(left), None) => self.operation("-", &right, &left),
                    (BinOp::Add, None, None) => self.operation("+", &left, &right),
                };
            }
        };
        self.tokens.push(token.clone());
        token
    }

    fn operation<I: InputIndicator>(
        &mut self,
        operator: &'static str,
        left: &ConstraintCircuit<I>,
        right: &ConstraintCircuit<I>,
    ) -> String {
        let start = self.tokens.len();
        let key = (operator, self.write(left), self.write(right));
        let fresh = self.operations.len();
        let number = *self.operations.entry(key).or_insert(fresh);
        let reference = format!("@{number}");
        if number == fresh {
            self.tokens.push(operator.to_owned());
        } else {
            self.tokens.truncate(start);
            self.tokens.push(reference.clone());
        }
        reference
    }
}

/// `x`, if the circuit is `−1 · x`: the crate's circuits have no subtraction.
pub fn negated<I: InputIndicator>(circuit: &ConstraintCircuit<I>) -> Option<ConstraintCircuit<I>> {
    match &circuit.expression {
        CircuitExpression::BinOp(BinOp::Mul, left, right) if left.borrow().is_neg_one() => Some(right.borrow().clone()),
        CircuitExpression::BinOp(BinOp::Mul, left, right) if right.borrow().is_neg_one() => Some(left.borrow().clone()),
        _ => None,
    }
}
