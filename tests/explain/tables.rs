//! `--weights-file`, with tables as people save them.

use crate::run::{Explain, utf16, weights};

fn explain(table: impl AsRef<[u8]>) -> Explain {
    Explain::with(&["--weights-file", "-"]).stdin(table.as_ref())
}

/// The same weights in each form.
const FORMS: [&str; 33] = [
    "a,0.5, \né,0.25, \nsun,1250, \n",
    "symbol,weight\na,0.5\né,0.25\nsun,1250",
    "\"symbol\",\"weight\"\n\"a\",\"0.5\"\n\"é\",\"0.25\"\n\"sun\",\"1,250\"\n",
    "Letters, 2024\n\nSymbol, Probability\n a , 50%\n,\n'é', 1/4\n# rare\nsun, 1.25e3\n\n\n",
    "Exercise 3,,\n,,\n,Char,Count\n,a,0.5\n,é,0.25\n,sun,1250\n",
    ",freq,word,remark\n0,0.5,a,common\n1,0.25,é,\n2,1250,sun,\n",
    "a\t0.5\né\t0.25\nsun\t1250\n",
    "0,5\ta\n0,25\té\n1 250\tsun\n",
    "sep=;\nSymbol;Gewicht\na;0,5\né;0,25\nsun;1.250\n",
    "Letter frequencies\nx  P(x)\na  0.5\né  25 %\nsun 1250\n",
    "```\n| Symbol | Weight |\n|:--|--:|\n| a | 0.5 |\n| é | 0.25 |\n| sun | 1250 |\n```\n",
    "Table 2\nSymbol,a,é,sun\nFrequency,0.5,0.25,1250\n",
    "a é sun\n1/2 1/4 1250\n",
    "a=0.5, é=0.25,\nsun=1250\n",
    "Weather\na: 0.5\né: 0.25\nsun: 1250\n",
    r#"{"a":0.5,"\u00e9":0.25,"sun":1250}"#,
    "{\n  \"sun\": 1.25E+3,\n  \"a\": \"1/2\",\n  \"é\": 0.25\n}\n",
    "// Weather\n{\"a\": 0.5, \"é\": 0.25, \"sun\": 1250}\n",
    "{'a': 0.5, 'é': 0.25, 'sun': 1250}\n",
    "- a: 0.5\n- é: 0.25\n- sun: 1250\n",
    "Weather\n• a -> 0.5\n• é -> 0.25\n• 'sun' -> 1250\n",
    "1. a = 0.5\n2. é = 0.25\n3. sun = 1250\n",
    "a – 1 / 2\né – 1 / 4\nsun – 1250\n",
    "a (0.5), é (0.25) and sun (1250).\n",
    ",0\na,0.5\né,0.25\nsun,1250\n",
    "a         0.50\né         0.25\nsun    1250.00\nName: count, dtype: float64\n",
    "[{\"id\": 1, \"word\": \"a\", \"n\": 0.5},\n{\"n\": 0.25, \"word\": \"é\", \"id\": 2},\n{\"word\": \"sun\", \"n\": 1250}]",
    r#"[["a", 0.5], ["é", 0.25], ["sun", 1250]]"#,
    r#"[{"a": 0.5}, {"é": 0.25}, {"sun": 1250}]"#,
    "Source Symbol  Code Length  Relative Frequency\na 2 0.5\né 2 0.25\nsun 1 1250\n",
    "Letter Number of occurrences Code length\na 0.5 2\né 0.25 2\nsun 1250 1\n",
    "source symbol relative frequency (%) code length\na 0.5 2\né 0.25 2\nsun 1250 1\n",
    "Source symbol a é sun\nRelative frequency 0.5 0.25 1250\n",
];

#[test]
fn every_form_gives_the_same_result_with_any_line_ends() {
    let expected = Explain::with(&["--weights", "a=0.5,é=0.25,sun=1250"]).json();
    for form in FORMS {
        for line_end in ["\n", "\r\n", "\r"] {
            let table = form.replace('\n', line_end);
            assert_eq!(explain(&table).json(), expected, "{table:?}");
        }
    }
}

#[test]
fn every_encoding_gives_the_same_result() {
    let table = "é;1\n€;2\n";
    let marked = format!("\u{feff}{table}");
    for text in [table, &marked] {
        for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            assert_eq!(weights(&explain(bytes).json()), "é=1 €=2");
        }
    }
    assert_eq!(weights(&explain(b"\xe9;1\n\x80;2\n").json_with_note("Windows-1252")), "é=1 €=2");
}

#[test]
fn uniq_puts_the_count_first_whatever_follows() {
    for (table, expected) in [
        ("     12 6\n      3 1\n", "1=3 6=12"),
        ("  12 6\n   3 1\n", "1=3 6=12"),
        ("      1 \n      2  \n      3 \"\n12345678 a,5\n", "=1  =2 \"=3 a,5=12345678"),
        ("Word counts\n      3 the\n      4 a\n", "a=4 the=3"),
        ("Word counts\n3 the\n4 a\n", "a=4 the=3"),
        ("roll count\n   1    20\n   2    30\n", "1=20 2=30"),
        ("3 the\n4 a cat\n", "a cat=4 the=3"),
    ] {
        assert_eq!(weights(&explain(table).json()), expected, "{table:?}");
    }
}

#[test]
fn symbols_may_be_numbers_or_punctuation_or_absent() {
    for (table, expected) in [
        ("1,5\n2,9\n", "1=5 2=9"),
        ("count,symbol\n5,1\n9,2\n", "1=5 2=9"),
        ("x 1 2 3\np 5 9 7\n", "1=5 2=9 3=7"),
        ("\",\",1\n;,2\n\"\"\"\",3\n#,4\n ,5\n\"\n\",6\n", "\n=6  =5 \"=3 #=4 ,=1 ;=2"),
        ("space,1\n\\n,2\nC:\\new,3\n", "\n=2  =1 C:\\new=3"),
        ("weight\n5\n9\n", "s1=5 s2=9"),
        ("5,9\n", "s1=5 s2=9"),
        ("[5, 9]", "s1=5 s2=9"),
    ] {
        assert_eq!(weights(&explain(table).json()), expected, "{table:?}");
    }
}

#[test]
fn what_is_left_out_gets_a_note() {
    for (table, note) in [
        ("a,1\nb,2\nTotal,3\n", "line 3 holds the total"),
        ("Total,3\na,1\nb,2\n", "line 1 holds the total"),
        ("a: 1\nb: 2\nSum: 3\n", "Sum holds the total"),
        (r#"{"total": 3, "a": 1, "b": 2}"#, "line 1 holds the total"),
        ("Table 1\na 1\nb 2\n", "line 1 is taken as a title or a header"),
        ("Table 1\n- a 1\n- b 2\n", "line 1 is taken as a title or a header"),
        ("symbol,2024\na,1\nb,2\n", "line 1 is taken as a title or a header"),
        ("# run 7\na 1\nb 2\n", "line 1 is taken as a comment"),
        ("a,1\n// page,2\nb,2\n", "line 2 is taken as a comment"),
        ("Zeichen;Anzahl\na;1\nb;2\n", "line 1 is taken as a title or a header"),
        ("Exercise 3\n\na 1\nb 2\n", "line 1 is taken as a title or a header"),
        ("symbol,count,share\na,1,33%\nb,2,67%\n", "from the column \"count\""),
    ] {
        assert_eq!(weights(&explain(table).json_with_note(note)), "a=1 b=2", "{table:?}");
    }
    assert_eq!(weights(&explain("a,1\nb,2\ntotal,7\n").json()), "a=1 b=2 total=7");
}

#[test]
fn what_is_kept_but_may_be_meant_otherwise_gets_a_note() {
    for (table, note, expected) in [
        ("table 1\nchair 4\n", "line 1 gives \"table\" a weight", "chair=4 table=1"),
        ("word,2024\nsun,4\n", "line 1 gives \"word\" a weight", "sun=4 word=2024"),
        ("Homework 3\na 1\nb 2\n", "line 1 gives \"Homework\" a weight", "Homework=3 a=1 b=2"),
        ("a,50%\nb,30\n", "\"50%\" counts as 0.5, but \"30\" has no %", "a=0.5 b=30.0"),
    ] {
        assert_eq!(weights(&explain(table).json_with_note(note)), expected, "{table:?}");
    }
    assert_eq!(weights(&explain("space 3\na 1\nb 2\n").json()), " =3 a=1 b=2");
}

#[test]
fn marks_that_belong_to_a_symbol_stay() {
    for (table, expected) in [
        ("\"Come\t3\nover\t2\nhere\"\t1\n", "\"Come=3 here\"=1 over=2"),
        ("3\t\"Come\n1\there\"\n", "\"Come=3 here\"=1"),
        ("\",3\na,2\n", "\"=3 a=2"),
        ("symbol,n,remark\na,1,\"rare,\nbut seen\"\nb,2,\n", "a=1 b=2"),
        ("- 1\n* 2\n-> 3\n", "*=2 -=1 ->=3"),
        ("#rust 2\n#huff 1\n", "#huff=1 #rust=2"),
        ("row char count\n1 / 5\n2 a 7\n", "/=5 a=7"),
    ] {
        assert_eq!(weights(&explain(table).json()), expected, "{table:?}");
    }
}

#[test]
fn mistakes_and_ambiguities_name_their_line() {
    for (table, cause) in [
        ("a,1\r\n\r\n\r\nb,x\r\nc,2\r\n", "line 4: the weight of b is \"x\""),
        ("a,1\r\rb,-2\r", "line 3: the weight of b is \"-2\", which is negative"),
        ("a,many\nb,4\nc,5\n", "line 1: the weight of a is \"many\""),
        ("sun,4O\nrain,4\nfog,5\n", "line 1: the weight of sun is \"4O\""),
        ("word,count\nsun,\nrain,4\n", "line 2: the symbol sun has no value"),
        ("symbol,a,b,c\ncount,1,,3\n", "line 2: the symbol b has no value"),
        ("a,1\n,2\nc,3\n", "line 2: the symbol is missing"),
        ("a,1\nb\nc,2\n", "line 2: expected a symbol and a weight"),
        ("a,1\nb,2\na,3\n", "line 3: the symbol a is listed twice"),
        ("a;5\nb;1.234\n", "line 2: the weight of b is \"1.234\", which may be in thousands"),
        ("a,5\nb,\"1,234\"\n", "line 2: the weight of b is \"1,234\", which may be in thousands"),
        ("a;0,5\nb;0.5\n", "line 2: the weight of b is \"0.5\", which uses points or commas differently"),
        ("symbol,p\na,0,4\nb,0,6\n", "line 2: \"4\" is in a column that the table does not have"),
        ("a,0,4\nb,0,6\n", "line 1: it is unclear which columns"),
        ("3 6\n2 5\n", "line 1: it is unclear which columns"),
        ("a 0,4\nb 0,6\n", "line 1: the comma in \"a 0,4\""),
        ("{\"a\": 1,\n \"a\": 2}", "line 2: the symbol a is listed twice"),
        ("{\"a\": 1,\n \"b\": null}", "line 2: the weight of b is \"null\""),
        ("Title\n{\"a\": 1,\n \"b\": }", "not valid JSON: expected value at line 3"),
        ("{\"a\": [1]}", "line 1: JSON must be like"),
        ("[{\"a\": 1},\n 2]", "line 2: JSON must be like"),
        ("[{\"key\": \"a\", \"n\": 1},\n {\"key\": \"b\"}]", "line 2: the symbol b has no value"),
    ] {
        explain(table).fails(1, &format!("huff: stdin: {cause}"));
    }
    explain(b"\xc3\xa9,1\n\xe9,2\n").fails(1, "line 2: this is not valid UTF-8");
}

#[test]
fn what_is_no_table_is_refused() {
    explain("").fails(1, "has no weights");
    explain("symbol,count\n").fails(1, "has no weights");
    explain(b"PK\x03\x04").fails(1, "save the sheet as CSV");
    explain(b"\x7fELF\x02\x01\0\0\0\0").fails(1, "is not text");
    explain("a,1\n".repeat(70_000)).fails(1, "is over 256 KiB");
}

#[test]
fn a_damaged_table_is_read_or_refused_but_never_crashes() {
    let mut state = 1_u32;
    let mut random_below = |bound: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as usize % bound
    };
    let intruders: Vec<char> = "\n\r\t ,;:=|\"'\\{}[]#%/.0e語".chars().collect();
    for form in FORMS.iter().cycle().take(300) {
        let mut table: Vec<char> = form.chars().collect();
        for _ in 0..3 {
            let place = random_below(table.len());
            table[place] = intruders[random_below(intruders.len())];
        }
        let table = String::from_iter(table);
        let output = explain(&table).output();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{table:?}: {output:?}");
    }
}
