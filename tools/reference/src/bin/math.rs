//! Answers questions about fields, polynomials and hashes with `twenty-first`, on one thread.
//!
//! Each line of standard input is a `Question` in JSON, and each line of standard output its `Answer`. Words are
//! decimal strings, and an element of the extension field is three words.

use std::ops::{Mul, MulAssign};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use triton_vm::arithmetic_domain::ArithmeticDomain;
use triton_vm::table::ram::bezout_coefficient_polynomials_coefficients;
use twenty_first::math::traits::FiniteField;
use twenty_first::prelude::*;

type Words = Vec<BFieldElement>;

#[derive(Deserialize)]
struct Question {
    field: String,
    operation: String,
    lists: Vec<Vec<String>>,
    numbers: Vec<usize>,
}

#[derive(Serialize)]
struct Answer {
    lists: Vec<Vec<String>>,
    /// Without reading the question and writing the answer.
    seconds: f64,
}

trait Element:
    FiniteField
    + MulAssign<BFieldElement>
    + Mul<BFieldElement, Output = Self>
    + From<BFieldElement>
    + 'static
{
    fn from_words(words: &[BFieldElement]) -> Vec<Self>;
    fn to_words(elements: &[Self]) -> Words;
}

impl Element for BFieldElement {
    fn from_words(words: &[BFieldElement]) -> Vec<Self> {
        words.to_vec()
    }

    fn to_words(elements: &[Self]) -> Words {
        elements.to_vec()
    }
}

impl Element for XFieldElement {
    fn from_words(words: &[BFieldElement]) -> Vec<Self> {
        words
            .chunks(3)
            .map(|c| Self::new([c[0], c[1], c[2]]))
            .collect()
    }

    fn to_words(elements: &[Self]) -> Words {
        elements
            .iter()
            .flat_map(|element| element.coefficients)
            .collect()
    }
}

fn algebra<F: Element>(operation: &str, words: &[Words], numbers: &[usize]) -> Vec<Words> {
    let list = |index: usize| F::from_words(&words[index]);
    let poly = |index: usize| Polynomial::new(list(index));
    let domain = |index: usize| {
        let offset = BFieldElement::new(numbers[index + 1] as u64);
        ArithmeticDomain::of_length(numbers[index])
            .unwrap()
            .with_offset(offset)
    };
    let each = |apply: fn(F, F) -> F| {
        vec![
            list(0)
                .into_iter()
                .zip(list(1))
                .map(|(a, b)| apply(a, b))
                .collect(),
        ]
    };
    let of = |polynomials: Vec<Polynomial<F>>| {
        polynomials
            .into_iter()
            .map(|f| f.into_coefficients())
            .collect()
    };
    let points = || list(0).into_iter().zip(list(1)).collect::<Vec<_>>();

    let results: Vec<Vec<F>> = match operation {
        "mul" => each(|a, b| a * b),
        "div" => each(|a, b| a / b),
        "inverseMany" => vec![F::batch_inversion(list(0))],
        "add" => of(vec![poly(0) + poly(1)]),
        "subtract" => of(vec![poly(0) - poly(1)]),
        "multiply" => of(vec![poly(0).multiply(&poly(1))]),
        "square" => of(vec![poly(0).fast_square()]),
        "pow" => of(vec![poly(0).fast_pow(numbers[0] as u32)]),
        "scalarMultiply" => of(vec![poly(0).scalar_mul::<F, F>(list(1)[0])]),
        "scale" => of(vec![poly(0).scale::<F, F>(list(1)[0])]),
        "shift" => of(vec![poly(0).shift_coefficients(numbers[0])]),
        "truncate" => of(vec![poly(0).truncate(numbers[0])]),
        "modXToThe" => of(vec![poly(0).mod_x_to_the_n(numbers[0])]),
        "derivative" => of(vec![poly(0).formal_derivative()]),
        "divide" => of(<[_; 2]>::from(poly(0).divide(&poly(1))).to_vec()),
        "extendedGcd" => {
            let (f, g) = (poly(0).multiply(&poly(2)), poly(1).multiply(&poly(2)));
            of(<[_; 3]>::from(Polynomial::xgcd(f, g)).to_vec())
        }
        "zerofier" => of(vec![Polynomial::zerofier(&list(0))]),
        // Faster than `interpolate` even on one thread.
        "interpolate" => of(vec![Polynomial::par_interpolate(&list(0), &list(1))]),
        "evaluateMany" => vec![poly(0).batch_evaluate(&list(1))],
        "evaluateOnCoset" => vec![domain(0).evaluate(&poly(0))],
        "interpolateOnCoset" => of(vec![domain(0).interpolate(&list(0))]),
        "extend" => vec![domain(0).low_degree_extension(&list(0), domain(2))],
        "areCollinear" => vec![vec![F::from(u64::from(
            Polynomial::are_colinear(&points()),
        ))]],
        "collinearY" => vec![vec![Polynomial::get_colinear_y(
            points()[0],
            points()[1],
            list(2)[0],
        )]],
        _ => panic!("unknown operation {operation}"),
    };
    results
        .iter()
        .map(|elements| F::to_words(elements))
        .collect()
}

fn on_words(operation: &str, words: &[Words], numbers: &[usize]) -> Vec<Words> {
    let digests = || {
        words[0]
            .chunks(5)
            .map(|c| Digest::new(c.try_into().unwrap()))
            .collect::<Vec<_>>()
    };
    match operation {
        "bezout" => <[_; 2]>::from(bezout_coefficient_polynomials_coefficients(&words[0])).to_vec(),
        "hashVarlen" => vec![Tip5::hash_varlen(&words[0]).values().to_vec()],
        "hashPair" => vec![
            Tip5::hash_pair(digests()[0], digests()[1])
                .values()
                .to_vec(),
        ],
        "sponge" => {
            let mut sponge = Tip5::init();
            sponge.pad_and_absorb_all(&words[0]);
            let squeezed = sponge.squeeze().to_vec();
            let scalars = XFieldElement::to_words(&sponge.sample_scalars(numbers[0]));
            let indices = sponge.sample_indices(1 << 20, numbers[0]);
            vec![
                squeezed,
                scalars,
                indices.into_iter().map(BFieldElement::from).collect(),
            ]
        }
        "merkle" => {
            let tree = MerkleTree::sequential_new(&digests()).unwrap();
            let structure = tree.authentication_structure(numbers).unwrap();
            vec![
                tree.root().values().to_vec(),
                structure.iter().flat_map(|node| node.values()).collect(),
            ]
        }
        _ => algebra::<BFieldElement>(operation, words, numbers),
    }
}

fn answer(question: &Question) -> Answer {
    let parse = |list: &Vec<String>| {
        list.iter()
            .map(|word| BFieldElement::new(word.parse().unwrap()))
            .collect()
    };
    let words: Vec<Words> = question.lists.iter().map(parse).collect();
    let start = Instant::now();
    let results = match question.field.as_str() {
        "extension" => algebra::<XFieldElement>(&question.operation, &words, &question.numbers),
        _ => on_words(&question.operation, &words, &question.numbers),
    };
    let seconds = start.elapsed().as_secs_f64();
    let print = |list: &Words| list.iter().map(|word| word.value().to_string()).collect();
    Answer {
        lists: results.iter().map(print).collect(),
        seconds,
    }
}

fn main() {
    // SAFETY: no other thread exists yet.
    unsafe { std::env::set_var("RAYON_NUM_THREADS", "1") };
    for line in std::io::stdin().lines() {
        let question = serde_json::from_str(&line.unwrap()).unwrap();
        println!("{}", serde_json::to_string(&answer(&question)).unwrap());
    }
}
