//! The lists of `--weights` and `--codes`, as people type them.

use serde_json::json;

use crate::run::{Explain, codes};

#[test]
fn spacing_and_punctuation_are_forgiven() {
    let plain = Explain::with(&["--weights", "a=45,b=13,c=7"]).json();
    for list in [
        "a=45, b=13, c=7",
        "  a = 45 ,b =13 , c= 7 ,  ",
        "a=45 b=13 c=7",
        "a=45;b=13; c=7;",
        "c=7,a=045,b=+13,d=0",
        "\u{feff}a=45\r\nb=13\r\nc=7\r\n",
        "a=45,\u{a0}b=13,\tc=7",
        "'a': 45, \"b\": 13, c:7",
        "{'a': 45, ‘b’: 13, “c”: 7}",
        "'a=45,b=13,c=7'",
    ] {
        assert_eq!(Explain::with(&["--weights", list]).json(), plain, "{list:?}");
    }
    assert_eq!(codes(&Explain::with(&["--codes", " a = 11, b=0 c:10,"]).json()), "a=11 b=0 c=10");
}

#[test]
fn a_list_may_be_pasted_from_a_sentence() {
    for (pasted, plain) in [
        ("A: 0.2, B: 0.8.", "A=0.2,B=0.8"),
        ("1/2, 1/4 and 1/4", "1/2,1/4,1/4"),
        ("1 / 2, 1 / 4, and 1 / 4.", "1/2,1/4,1/4"),
        ("a = 1 / 2 and b = 1 / 2", "a=1/2,b=1/2"),
        ("A (13), B (11)", "A=13,B=11"),
        ("a -> 5, b => 3, c→1", "a=5,b=3,c=1"),
        ("a->b=5, and=3, f(x)=1", "'a->b'=5;'and'=3;'f(x)'=1"),
    ] {
        assert_eq!(Explain::with(&["--weights", pasted]).json(), Explain::with(&["--weights", plain]).json());
    }
    assert_eq!(codes(&Explain::with(&["--codes", "a -> 0, b -> 10 and c -> 11."]).json()), "a=0 b=10 c=11");
}

#[test]
fn any_byte_can_be_a_symbol() {
    let spellings: [(u8, &[&str]); 12] = [
        (b',', &[r"\,", "','", r"\x2c", ","]),
        (b'=', &[r"\=", "'='", r"\x3D", "="]),
        (b' ', &["space", "SPACE", r"\ ", "' '", "\" \"", "0x20"]),
        (b'\\', &[r"\\", r"'\\'"]),
        (b'\'', &["'", r"\'", "\"'\""]),
        (b'"', &["\"", "'\"'"]),
        (b'\n', &[r"\n", r"'\n'"]),
        (b'-', &["-"]),
        (b';', &[";"]),
        (b'7', &["7"]),
        (0, &[r"\0", r"\x00"]),
        (0xff, &[r"\xff"]),
    ];
    for (byte, names) in spellings {
        for list in names.iter().flat_map(|name| [format!("{name}=2,z=0"), format!("z=0,{name}=2")]) {
            let report = Explain::with(&["--weights", &list]).json();
            assert_eq!(report["symbols"], json!([{ "byte": byte, "count": 2, "code": "0" }]), "{list}");
        }
    }
}

#[test]
fn punctuation_as_a_symbol_is_not_taken_for_part_of_a_word_or_a_number() {
    for (list, expected) in
        [("'=1,'='=2", "'=0 ==1"), ("a=1,4=2", "4=1 a=0"), ("a=1 %=2", "%=1 a=0"), ("{=1,}=2", "{=0 }=1")]
    {
        assert_eq!(codes(&Explain::with(&["--weights", list]).json()), expected, "{list}");
    }
}

#[test]
fn words_and_any_character_can_be_symbols() {
    for (name, symbol) in [
        ("é", "é"),
        ("語", "語"),
        (r"\u{1f642}", "🙂"),
        ("P(a)", "P(a)"),
        ("don't", "don't"),
        ("'light rain'", "light rain"),
        (r#""a=b, \"c\"""#, r#"a=b, "c""#),
        (r"a\,b\tc", "a,b\tc"),
    ] {
        let report = Explain::with(&["--weights", &format!("z=0, {name}=2")]).json();
        assert_eq!(report["symbols"], json!([{ "symbol": symbol, "count": 2, "code": "0" }]), "{name}");
    }
}

#[test]
fn mistakes_in_weights_are_named() {
    for (list, cause) in [
        (" ", "the list is empty"),
        ("a=1,b", "expected SYMBOL=VALUE at \"b\""),
        ("a=1, =2", "write a space as `space`"),
        ("a=,b=1", "a has no value"),
        ("a=1,b=2,a=3", "a is listed twice"),
        (r"a=1,\x61=3", "a is listed twice"),
        (r"\xzz=1", "has an unknown escape"),
        ("a=1,,b=2", "expected SYMBOL=VALUE at \",\""),
        ("light rain=1", "several words \"in quotes\""),
        (&format!("{}=1", "x".repeat(257)), "has 257 characters, and the limit is 256"),
        ("a=many", "the weight of a is \"many\""),
        ("a=-1", "is negative"),
        ("a=1/0", "divides by zero"),
        ("a=1e-30,b=1", "too far apart"),
        ("a=45 000", "\"000\" stands alone"),
        ("a=0,4,b=0,6", "\"0,4\" may be one number or several"),
        ("0,4 0,6", "\"0,4\" may be one number or several"),
        ("0,4,0,6", "may be one number or several"),
        ("45,000,13,000", "may be one number or several"),
        ("5,,9", "s2 has no value"),
        ("a=45,000,b=13,000", "without commas"),
        ("a=99999999999999999999999", "too large"),
        ("a=1,b=18446744073709551615", "too large"),
    ] {
        Explain::with(&["--weights", list]).fails(2, cause);
    }
}

#[test]
fn mistakes_in_codes_are_named() {
    Explain::with(&["--codes", "a=0,b=12"]).fails(2, "in the code of b, '2' is not a bit");
    Explain::with(&["--codes", "a=0,b="]).fails(2, "b has no value");
    Explain::with(&["--codes", "a=0,a=1"]).fails(2, "a is listed twice");
    Explain::with(&["--codes", &format!("a={}", "0".repeat(256))])
        .fails(2, "has 256 bits, and the limit is 255");
}
