use proptest::prelude::*;
use toml::Value;

use super::*;
use crate::control::Pole;
use crate::testing::{assert_explained, mutated, seeded};

fn matrix(text: &str) -> Vec<Vec<f64>> {
    Matrix::try_from(Value::from(text)).unwrap().rows
}

#[test]
fn matrices_as_they_are_printed() {
    let forms = [
        "A =\n\n   1.0e+02 *\n\n         0    0.0100   -0.2500\n   15.0000   -0.0200    0.0400\n",
        "A = 2×3\n 0 1 -25\n 1500 -2 4",
        "  Columns 1 through 2\n\n 0 1\n 1500 -2\n\n  Column 3\n\n -25\n 4",
        "[[ 0.0e+00  1.0e+00\n  -2.5e+01]\n [ 1.5e+03 -2.0e+00  4.0e+00]]",
        "np.array([[   0.,    1.,  -25.],\n       [1500.,   -2.,    4.]], dtype=float32)",
        "[0, 2^0, -100 / 4; 3/0.002 -(1 + 1) sqrt(16)]",
        "2 * [0 .5 -12.5; 750 -1 1 + 1];",
        "[0 1500; 1 -2; -25 4]'",
        ">> sys\n  A = \n      x1  x2  x3\n  x1   0   1 -25\n  x2 1500 -2  4\n \nContinuous-time state-space model.\nModel Properties",
        "sys.a =\n   angle speed current\n 0  0 1 -25\n 1 1500 -2 4",
    ];
    for text in forms {
        assert_eq!(matrix(text), [[0.0, 1.0, -25.0], [1500.0, -2.0, 4.0]], "{text}");
    }
    assert!(Matrix::try_from(Value::from("1.0e+05 *\n 0 0.0000\n -2.5 1")).unwrap().lost_an_entry);
    for text in ["[1 k/m]", "[1/0]", "[1,,2]", "[2 s]", "1e300 * [1e300]", "[1 2] * 3", "array([1, 2]).T"] {
        assert!(Matrix::try_from(Value::from(text)).is_err(), "{text}");
    }
}

#[test]
fn poles_as_they_are_printed() {
    let poles = |text: &str| Poles::try_from(Value::from(text)).unwrap().0;
    let forms = [
        "p =\n  1.0e+02 *\n  -0.4000 + 0.2500i\n  -0.4000 - 0.2500i\n  -0.0625 + 0.0000i",
        " -40.0000 +25.0000i -40.0000 -25.0000i  -6.2500 + 0.0000i",
        "[-40.  +25.j -40.  -25.j  -6.25 +0.j]",
        "array([-40.+25.j, -40.-25.j, -6.25 +0.j])",
        "[(-40+25j), (-40-25j), -25/4]",
        "[-80/2±50/2i -6.25]",
        "[-40 + i*25, -40 - j25, -6.25]",
        "[-40+5*sqrt(25)*j, -40-5*(2+3)*1i, (2.5i)^2]",
        "[5*(-8+5i), (-80-50j)/2, -6.25]",
        "[25im - 40, -(40 + 25 j), -6.25]",
    ];
    for text in forms {
        assert_eq!(poles(text), [Pole::new(-40.0, 25.0), Pole::new(-40.0, -25.0), (-6.25).into()], "{text}");
    }
    assert_eq!(poles("[0.5 +0.25i -0.25i]"), [0.5.into(), Pole::new(0.0, 0.25), Pole::new(0.0, -0.25)]);
}

#[test]
fn transfer_functions_as_people_write_them() {
    let read = |text| transfer_function(text).map(|typed| (typed.numerator, typed.denominator, typed.plane));
    for text in [
        "2s/(s+1)(s+2)",
        "H(s) = 2*s/(s**2 + 3*s + 2)",
        "2 s / [s² + 3s + 2]",
        "2·s (s+1)^-1 /(s + 2)",
        "    2 s\n-----------\ns^2 + 3 s + 2",
        ">> H\nH =\n \n    2 s\n-----------\n(s+1) (s+2)\n \nContinuous-time zero/pole/gain model.\nModel Properties",
        "Transfer function 'H' from input 'u1' to output ...\n\n   2 s\n y1:  -----\n s^2 + 3 s + 2\n\nContinuous-time model.",
        "<TransferFunction>: sys[0]\nInputs (1): ['u[0]']\nOutputs (1): ['y[0]']\n\n 2 s\n-------\ns^2 + 3 s + 2\n",
    ] {
        assert_eq!(read(text).unwrap(), (vec![2.0, 0.0], vec![1.0, 3.0, 2.0], Plane::S), "{text}");
    }
    for text in ["z/(z - 0.5)^2", "z^-1/(1 - z^-1 + 0.25 z^-2)", "z⁻¹/(1 − 0.5z^{-1})^2", "z^(-1)/(1 - 5e-1/z)^2"]
    {
        assert_eq!(read(text).unwrap(), (vec![1.0, 0.0], vec![1.0, -1.0, 0.25], Plane::Z), "{text}");
    }
    let delayed = transfer_function("H =\n  0.5\n z^(-2) * -----\n z - 0.5\n\nSample time: 0.1 seconds").unwrap();
    assert_eq!((delayed.denominator, delayed.sample_time), (vec![1.0, -0.5, 0.0, 0.0], Some(0.1)));
    assert_eq!(read("-s^2/s(s + 1)").unwrap().0, [-1.0, 0.0]);
    let refusals = [
        ("1/2 s", "unclear"),
        ("1/(z-0.5) z^-1", "unclear"),
        ("1/(s+z)", "both"),
        ("exp(-2s)/(s+1)", "delay"),
        ("  1\nexp(-2*s) * -----\n s + 1", "delay"),
        ("1\n---\nz - 0.5\nInput delays (listed by channel): 2", "delay"),
        ("K/(s+1)", "unknown"),
        ("0,2/(s+1)", "out of place"),
        ("s^1e9", "degree"),
    ];
    for (text, cause) in refusals {
        assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
    }
    assert!(read(&"(".repeat(100_000)).is_err());
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn typed_mathematics_never_panics(bytes in prop_oneof![
        mutated("H = 0.2 z^-2 (z⁻¹ + 1e-3)/(20 z + sqrt(pi))^2".as_bytes()),
        mutated(b"A =\n 1.0e+03 *\n Columns 1 through 2\n 0 1/2\n -2.5 +3.0i\n Column 3\n 1\n 2'"),
        mutated(b"array([[-4.+3.j, 1e3],\n [(1 - 2j), 2]], dtype=f)"),
    ]) {
        let text = String::from_utf8_lossy(&bytes);
        assert_explained(transfer_function(&text));
        assert_explained(Matrix::try_from(Value::from(&*text)));
        assert_explained(Poles::try_from(Value::from(&*text)));
    }
}

#[test]
fn dots_continue_a_line_but_stand_for_no_values() {
    let vector = |text: &str| Matrix::try_from(toml::Value::from(text)).and_then(|matrix| matrix.vector());
    assert_eq!(vector("[1 2 3 ... the first half\n4 5 ...\n6]").unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    for elided in
        ["[1 2 3 ... 7 8 9]", "array([1, 2, 3, ..., 7, 8, 9])", "[1, 2, 3, ...,\n7, 8, 9]", "[[1]\n ...\n [9]]"]
    {
        assert!(vector(elided).unwrap_err().to_string().contains("left out"), "{elided}");
    }
    // Short lines are the rows of a matrix, which NumPy would not have broken there.
    assert!(vector("[0 1\n 1 2\n 2 3]").is_err());
}

#[test]
fn a_printed_sample_time_is_read_or_refused() {
    let period = |line: &str| transfer_function(&format!("0.1/(z - 0.9)\n{line}")).map(|typed| typed.sample_time);
    for line in
        ["Sample Time: 0.5 (seconds)", "Sampling time: 0.5 s", "Sample time: 500 milliseconds", "dt: 0.5", "Ts = 0.5;"]
    {
        assert_eq!(period(line).unwrap(), Some(0.5), "{line}");
    }
    for line in ["Sample time: unspecified", "dt = True", "Sample time: -1"] {
        assert_eq!(period(line).unwrap(), None, "{line}");
    }
    for line in ["Sample time: 2 weeks", "Sample time: 0,5 seconds", "dt = 1 to 2"] {
        assert!(period(line).is_err(), "{line}");
    }
}
