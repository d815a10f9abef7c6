//! Families of formulas whose real proofs grow from megabytes to gigabytes.

use std::collections::VecDeque;

use resolint_plugin_api::Formula;

/// Says that dominoes cover a board of this side without two opposite corners.
pub fn mutilated_chessboard(side: usize) -> Formula {
    let is_square = |square: usize| (1..side * side - 1).contains(&square);
    let (mut dominoes_on, mut variables) = (vec![Vec::new(); side * side], 0);
    for square in (0..side * side).filter(|&square| is_square(square)) {
        let right = Some(square + 1).filter(|right| right % side > 0);
        for other in right.into_iter().chain([square + side]).filter(|&other| is_square(other)) {
            variables += 1;
            [square, other].into_iter().for_each(|covered| dominoes_on[covered].push(variables));
        }
    }
    let mut clauses = Vec::new();
    for dominoes in dominoes_on.into_iter().filter(|dominoes| !dominoes.is_empty()) {
        clauses.push(dominoes.clone());
        for (position, one) in dominoes.iter().enumerate() {
            clauses.extend(dominoes[position + 1..].iter().map(|other: &i32| vec![-one, -other]));
        }
    }
    Formula::from_dimacs(clauses)
}

/// Says that `a * b` differs from `b * a`, for numbers with these many bits.
pub fn multiplier_miter(a_bits: usize, b_bits: usize) -> Formula {
    let (middle, inputs) = (a_bits as i32, (a_bits + b_bits) as i32);
    let mut circuit = Circuit { clauses: Vec::new(), variables: inputs };
    let (a, b) = (Vec::from_iter(1..=middle), Vec::from_iter(middle + 1..=inputs));
    let (one, other) = (circuit.product(&a, &b), circuit.product(&b, &a));
    let differences = one.into_iter().zip(other).map(|(one, other)| circuit.xor(one, other)).collect();
    circuit.clauses.push(differences);
    Formula::from_dimacs(circuit.clauses)
}

struct Circuit {
    clauses: Vec<Vec<i32>>,
    variables: i32,
}

impl Circuit {
    fn and(&mut self, a: i32, b: i32) -> i32 {
        self.variables += 1;
        let x = self.variables;
        self.clauses.extend([vec![-x, a], vec![-x, b], vec![x, -a, -b]]);
        x
    }

    fn xor(&mut self, a: i32, b: i32) -> i32 {
        self.variables += 1;
        let x = self.variables;
        self.clauses.extend([[-x, a, b], [-x, -a, -b], [x, -a, b], [x, a, -b]].map(Vec::from));
        x
    }

    /// Adds up each column of partial products with full and half adders.
    fn product(&mut self, a: &[i32], b: &[i32]) -> Vec<i32> {
        let mut columns = vec![VecDeque::new(); a.len() + b.len() + 1];
        for (i, &a) in a.iter().enumerate() {
            b.iter().enumerate().for_each(|(j, &b)| columns[i + j].push_back(self.and(a, b)));
        }
        let mut product = Vec::new();
        for position in 0..a.len() + b.len() {
            let mut column = std::mem::take(&mut columns[position]);
            let mut sum = column.pop_front().expect("each column has a product or a carry");
            while let Some(second) = column.pop_front() {
                let (mut next, mut carry) = (self.xor(sum, second), self.and(sum, second));
                if let Some(third) = column.pop_front() {
                    let other_carry = self.and(next, third);
                    (carry, next) = (-self.and(-carry, -other_carry), self.xor(next, third));
                }
                columns[position + 1].push_back(carry);
                sum = next;
            }
            product.push(sum);
        }
        product
    }
}
