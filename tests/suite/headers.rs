//! The system's headers compile, each by itself and without a warning, and the layouts in them are gcc's.

use crate::support::{Sandbox, assert_contains};

const ISO: &str = "assert ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdbool \
    stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype";
const POSIX_AND_GNU: &str = "aio alloca arpa/inet byteswap cpio dirent dlfcn elf endian err error execinfo fcntl fnmatch \
    ftw getopt glob grp iconv ifaddrs langinfo libgen link malloc monetary mqueue net/if netdb netinet/in netinet/ip \
    netinet/tcp nl_types poll pthread pwd regex sched search semaphore spawn strings sys/epoll sys/file sys/ioctl \
    sys/ipc sys/mman sys/msg sys/param sys/queue sys/random sys/resource sys/select sys/sem sys/shm sys/socket sys/stat \
    sys/statvfs sys/syscall sys/time sys/times sys/types sys/uio sys/un sys/utsname sys/wait syslog tar termios \
    ucontext unistd utime utmpx wordexp";

fn include_lines(headers: &str) -> impl Iterator<Item = String> {
    headers.split(' ').map(|header| format!("#include <{header}.h>\n"))
}

#[test]
fn each_header_compiles_alone() {
    let sandbox = Sandbox::with(&[]);
    for (index, line) in include_lines(ISO).chain(include_lines(POSIX_AND_GNU)).enumerate() {
        sandbox.write(&format!("{index}.c"), line + "int nonempty;\n");
    }
    for options in ["", "-D_GNU_SOURCE", "-D_GNU_SOURCE -O2 -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64"] {
        assert_eq!(sandbox.sh(&format!("tacc -c -Wall -Wextra -pedantic {options} *.c")).ends(0), "");
    }
}

#[test]
fn iso_headers_compile_under_every_standard() {
    let sandbox = Sandbox::with(&[("all.c", &include_lines(ISO).collect::<String>())]);
    for standard in ["c89", "gnu89", "c99", "c11", "c17", "c2x"] {
        assert_eq!(sandbox.sh(&format!("tacc -c -std={standard} -pedantic-errors all.c")).ends(0), "");
    }
}

#[test]
fn layouts_and_calls_are_those_of_gcc() {
    let program = r#"
        #define SHOW(type) printf("%s %zu %zu\n", #type, sizeof(type), _Alignof(type));
        int main(void) {
            SHOW(struct epoll_event) SHOW(struct stat) SHOW(max_align_t) SHOW(register_t) SHOW(pthread_mutex_t)
            SHOW(ucontext_t) SHOW(struct ip) SHOW(fenv_t) SHOW(La_x86_64_regs) SHOW(__pthread_unwind_buf_t)
            struct sockaddr_in address = {.sin_port = htons(258)};
            printf("%d %d %d %c\n", address.sin_port, connect(-1, &address, 0), atoi("12"), toupper('q'));
        }"#;
    let includes: String = include_lines(ISO).chain(include_lines(POSIX_AND_GNU)).collect();
    let sandbox = Sandbox::with(&[("all.c", &(includes.replace("#include <stdnoreturn.h>", "") + program))]);
    let output = |compiler: &str| sandbox.sh(&format!("{compiler} -D_GNU_SOURCE -Werror all.c && ./a.out")).ok();
    assert_eq!(output("tacc"), output("gcc"));
    assert_eq!(output("tacc -O2"), output("gcc"));
}

#[test]
fn headers_are_found_in_order_and_read_once() {
    let sandbox = Sandbox::with(&[
        (
            "src/main.c",
            "#include \"a.h\"\n#include <a.h>\n#define NAME <once.h>\n#include NAME\n#include \"../one/once.h\"\n",
        ),
        ("src/a.h", "beside\n#include_next <b.h>\n"),
        ("quoted/b.h", "quoted\n"),
        ("one/a.h", "first\n#include_next <a.h>\n"),
        (
            "one/once.h",
            "#pragma once\nonce\n#include <guarded.h>\n#include <guarded.h>\n#undef G\n#include <guarded.h>\n",
        ),
        ("two/a.h", "second __INCLUDE_LEVEL__\n"),
        ("two/guarded.h", "#ifndef G\n#define G\nguarded\n#endif\n"),
    ]);
    assert_eq!(
        sandbox.sh("tacc -E -P -iquote quoted -Ione -Itwo src/main.c").ok(),
        "beside\nquoted\nfirst\nsecond 2\nonce\nguarded\nguarded\n"
    );
}

#[test]
fn preprocessed_text_keeps_tokens_apart_and_lines_in_place() {
    let text = "#include <stdio.h>\n#define MINUS -\n#define ID(x) x\n#pragma pack(1)\nstruct s { char c; int i; };\n\
        int main(void) {\n  printf(\"%d %zu\\n\", -MINUS 1 ID(+)+ID(1), sizeof(struct s));\n\n  MORE\n}\n";
    let sandbox = Sandbox::with(&[("a.c", text)]);
    assert_eq!(sandbox.sh("tacc -E -DMORE= a.c > b.c && tacc run b.c").ok(), "2 5\n");
    assert_contains(&sandbox.sh("tacc -E a.c > b.c && tacc -c b.c").ends(1), "a.c:9:");
}

#[test]
fn a_missing_c_library_says_what_to_install() {
    let sandbox = Sandbox::with(&[("a.c", "#include <stdio.h>\n")]);
    assert_contains(&sandbox.sh("tacc -c -nostdinc a.c").ends(1), "libc6-dev");
}
