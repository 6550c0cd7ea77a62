//! A C file behaves the same however an editor has saved it.

use crate::support::{Sandbox, assert_contains};

const PROGRAM: &str = "#include <stdio.h> // café\n#define TWO \\\n\t2\n\u{C}\nint main(void) {\n\
    \tprintf(\"%d %d %x li\\\nne\\n\", TWO, __LINE__, L\"é\"[0]); /* “é” */ MISTAKE\n}";

fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |character| match character {
        '“' => 0x93,
        '”' => 0x94,
        other => other as u8,
    };
    text.chars().map(byte).collect()
}

#[test]
fn output_and_places_are_those_of_the_clean_file() {
    let marked = format!("\u{FEFF}{}", PROGRAM.replace('\n', "\r\n"));
    let forms = [
        PROGRAM.into(),
        PROGRAM.replace('\n', "\r").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        windows_1252(PROGRAM),
    ];
    let sandbox = Sandbox::with(&[]);
    for form in forms {
        sandbox.write("my próg.c", form);
        assert_eq!(sandbox.sh("tacc run -DMISTAKE= 'my próg.c'").ok(), "2 7 e9 line\n");
        assert_contains(
            &sandbox.sh("tacc -c 'my próg.c' -DMISTAKE='y;'").ends(1),
            "my próg.c:7:43: error: 'y' is undeclared",
        );
    }
}

#[test]
fn a_narrow_string_keeps_the_bytes_of_an_eight_bit_file() {
    let sandbox = Sandbox::with(&[]);
    let program = "#include <stdio.h>\n#define TEXT(x) #x\nint main(void) { printf(\"“é” %s\", TEXT(\"ÿ\")); }";
    sandbox.write("a.c", windows_1252(program));
    for command in ["tacc run a.c", "tacc -E a.c > b.c && tacc run b.c"] {
        assert_eq!(sandbox.sh(&format!("{command} | od -An -tx1")).ok(), " 93 e9 94 20 22 ff 22\n");
    }
}
