//! The law of a hidden variable must fit its sort.

use crate::support::linting::{codes, lint};

#[test]
fn a_law_that_does_not_fit_is_an_error() {
    for declaration in [
        "Stream<Bv<8>> ~ uniform(0, 256)",
        "Stream<Bv<8>> ~ uniform(1, 1000)",
        "Stream<Bv<8>> ~ uniform(256, 300)",
        "Stream<Bv<8>> ~ uniform(0#8, (256))",
        "Stream<Bv<8>> ~ uniform(0, 255 + 1)",
        "Stream<Bv<8>> ~ uniform(0, -1)",
        "Stream<Bv<8>> ~ uniform(0, - 1)",
        "Stream<Bv<8>> ~ uniform(-1, 255)",
        "Stream<Bv<8>> ~ uniform(-5, 5)",
        "Stream<Bv<8>> ~ uniform(-200, -1)",
        "Stream<Bv<8>> ~ uniform(9, 3)",
        "Stream<Bv<8>> ~ uniform(0, 9#16)",
        "Bv<1> ~ uniform(0, 2)",
        "Bv<64> ~ uniform(0, 18446744073709551616)",
        "Int ~ uniform(2, 1)",
        "Int ~ uniform(0, 0.5)",
        "Int ~ bernoulli(0.5)",
        "Rat ~ uniform(1, 1)",
        "Bool ~ bernoulli(-0.5)",
        "Stream<Bool> ~ bernoulli(2)",
        "Array<Int> ~ uniform(0, 1)",
    ] {
        assert_eq!(codes(&lint(&format!("hidden h: {declaration}"), &[])), ["sort-mismatch"], "{declaration}");
    }
}

#[test]
fn a_law_that_fits_is_none() {
    for declaration in [
        "Stream<Bv<8>> ~ uniform(0, 255)",
        "Stream<Bv<8>> ~ uniform(0, -1#8)",
        "Stream<Bv<8>> ~ uniform(-128, -1)",
        "Bv<1> ~ uniform(1, 1)",
        "Bv<64> ~ uniform(0, 18446744073709551615)",
        "Int ~ uniform(-300, 300)",
        "Rat ~ uniform(-1, 0.5)",
        "Stream<Bool> ~ bernoulli(1)",
    ] {
        assert_eq!(codes(&lint(&format!("hidden h: {declaration}"), &[])), [""; 0], "{declaration}");
    }
}
