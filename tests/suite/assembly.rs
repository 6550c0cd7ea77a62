//! Inline assembly and assembly files, which go through GNU as.

use crate::support::{Sandbox, assert_contains, for_each_case};

#[test]
fn statements_do_what_they_do_under_gcc() {
    for_each_case("tests/assembly", |case, sandbox| {
        let (expected, file) = (case.output_under_gcc(sandbox), case.file_name());
        let tacc = |line: &str| sandbox.sh_in(case.folder(), &format!("tacc {line}")).ok();
        for way in ["-O0 -g", "-O1 --registers 3", "-O2 -g", "-O2 -fPIC"] {
            assert_eq!(tacc(&format!("run --verify {way} {file}")), expected, "{way}");
        }
        let text = tacc(&format!("show tac -O2 {file}"));
        sandbox.write("printed.tac", &text);
        assert_eq!(tacc("show tac $OUT/printed.tac"), text);
        assert_eq!(tacc("run --verify $OUT/printed.tac"), expected);
    });
}

/// The source has no text for the assembler in these, but tacc adds some.
#[test]
fn an_empty_template_may_make_code() {
    let bodies = [
        r#"register long top asm("rsp"); long here = (long)&here; return __builtin_labs(here - top) > 4096;"#,
        r#"long double x = 2, y = 0; asm("" : "=t"(y) : "0"(x)); return y != 2;"#,
        r#"volatile int n = 77; n += n; asm goto("" :::: away); return 0; away: return 1;"#,
    ];
    for body in bodies {
        Sandbox::with(&[("a.c", &format!("int main(void) {{ {body} }}"))]).sh("tacc a.c && ./a.out").ok();
    }
}

#[test]
fn faults_are_reported_at_their_places() {
    let sandbox = Sandbox::with(&[]);
    let faults = [
        (r#"asm("nop\n\tmovq %%nowhere, %0" : "=r"(n))"#, "the assembler says: bad register name"),
        (r#"asm("int %0" :: "i"(n))"#, "operand 0 is not what the constraint \"i\" asks for"),
        (r#"asm("nop" : "=a"(n) :: "rax")"#, "no register is left for operand 0"),
        (r#"asm("nop" ::: "rbp")"#, "rbp cannot be used here"),
    ];
    for (statement, message) in faults {
        sandbox.write("f.c", format!("long f(long n) {{\n    {statement};\n    return n;\n}}\n"));
        assert_contains(&sandbox.sh("tacc -c f.c").ends(1), &format!("f.c:2:5: error: {message}"));
    }
    sandbox.write("g.s", "nop\nfrobnicate\n");
    assert_contains(&sandbox.sh("tacc -c g.s").ends(1), "g.s:2: no such instruction");
}

#[test]
fn only_a_template_with_text_needs_the_assembler() {
    let barrier = "int f(int x) { asm volatile(\"\" : \"+r\"(x) :: \"memory\"); return x; }\n";
    let sandbox = Sandbox::with(&[("barrier.c", barrier), ("pause.c", "void f(void) { asm(\"pause\"); }\n")]);
    let without_as = |file: &str| sandbox.sh(&format!("PATH=/nowhere $(which tacc) -c {file}"));
    without_as("barrier.c").ok();
    assert_contains(&without_as("pause.c").ends(1), "pause.c:1:16: error: cannot run the assembler 'as'");
    assert_contains(&sandbox.sh("tacc -v -c pause.c").ends(0), "goes through the assembler");
}

#[test]
fn assembly_files_are_preprocessed_and_linked() {
    let with_macros = r#"
#include "step.h"
# A comment that isn't a directive, and 'doesn't close its quote.
#define FUNCTION(name) .globl name; .type name, @function; name##:
#ifdef __ASSEMBLER__
.macro twice register
    add \register, \register
.endm
FUNCTION(stepped)
    mov $STEP, %eax   // C's comments go.
    jmp 1f
1:  twice %eax
    add %edi, %eax
    ret
#endif
.section .note.GNU-stack,"",@progbits
"#;
    let plain = ".globl seven\nseven: mov $SEVEN, %eax\nret\n.section .note.GNU-stack,\"\",@progbits\n";
    let main = "int stepped(int), seven(void);\nint main(void) { return stepped(seven()); }\n";
    let sandbox =
        Sandbox::with(&[("a.S", with_macros), ("step.h", "#define STEP 10\n"), ("b.s", plain), ("m.c", main)]);
    sandbox.sh("tacc -g -MD -c a.S && tacc -Wa,--defsym,SEVEN=7 a.o b.s m.c && ./a.out").ends(27);
    assert_contains(&sandbox.sh("cat a.d").ok(), "step.h");
}

#[test]
fn assembly_can_call_a_function_by_microsofts_convention() {
    let callee = "#include <stdio.h>\nlong __attribute__((ms_abi)) mix(long a, int b, char *c, short d) {\n\
                  asm(\"xorps %%xmm6, %%xmm6\" ::: \"xmm6\"); return printf(\"%ld %d %s %d\\n\", a, b, c, d); }\n";
    let caller = "long __attribute__((ms_abi)) mix(long, int, char *, short);\n\
                  int main(void) { int count; asm volatile(\"movd %0, %%xmm6\" :: \"r\"(77));\n\
                  long length = mix(1, -2, \"three\", 4); asm volatile(\"movd %%xmm6, %0\" : \"=r\"(count));\n\
                  return length != 13 || count != 77; }\n";
    let sandbox = Sandbox::with(&[("callee.c", callee), ("caller.c", caller)]);
    assert_eq!(sandbox.sh("tacc -O2 -c callee.c && gcc caller.c callee.o && ./a.out").ok(), "1 -2 three 4\n");
    assert_contains(&sandbox.sh("tacc -c caller.c").ends(1), "caller.c:3:15: error: tacc lets only assembly call");
    for (text, reason) in [
        ("void (__attribute__((ms_abi)) *pointer)(int);", "not in a type"),
        ("typedef void __attribute__((ms_abi)) type(int);", "not in a type"),
        ("struct s { __attribute__((ms_abi)) void (*member)(int); };", "not in a type"),
        ("__attribute__((ms_abi)) void f(double x) {}", "up to four integers"),
    ] {
        sandbox.write("other.c", text);
        assert_contains(&sandbox.sh("tacc -c other.c").ends(1), reason);
    }
}
