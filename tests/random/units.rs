//! Random programs of several files, which share globals, call each other directly and through callbacks, and have
//! statics of the same names. Their statements are the idioms that the optimizer looks for, and near misses of them.
//!
//! All arithmetic that may overflow is unsigned. A function calls only earlier ones, and a call is a statement of its own.

use fastrand::Rng;

const GLOBALS: usize = 6;
const NARROW_TYPES: [&str; 6] = ["int8_t", "uint8_t", "int16_t", "uint16_t", "int32_t", "uint32_t"];
const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

const HEADER: &str = "#include <stdint.h>\n#include <stdio.h>\n#include <string.h>\n\
    typedef uint64_t u64;\ntypedef u64 callback(u64, u64);\ntypedef u64 function(u64, u64, callback *);\n\
    struct node { struct node *left, *right; int key; };\n\
    extern unsigned char bytes[64];\nextern struct node nodes[8];\nextern callback *hook;\n\
    static u64 own;\n\
    static u64 helper(u64 a, u64 b) { own += a; return own * 3 ^ b; }\n\
    inline u64 shared(u64 a, u64 b) { return a * 5 + (b >> 3); }\n";

/// The text of each file. The first has `main`.
pub fn program(seed: u64) -> Vec<String> {
    let mut generator = Generator { rng: Rng::with_seed(seed), functions: 0, leaves: 0, depth: 0, may_call: false };
    let mut files = vec![String::new(); generator.rng.usize(2..5)];
    let mut declarations = HEADER.to_owned();
    let mut define = |generator: &mut Generator, declaration: String, definition: String| {
        declarations += &declaration;
        let at = generator.rng.usize(..files.len());
        files[at] += &definition;
    };
    let shared =
        "unsigned char bytes[64];\nstruct node nodes[8];\ncallback *hook = helper;\nextern u64 shared(u64, u64);\n";
    define(&mut generator, String::new(), shared.to_owned());
    for at in 0..GLOBALS {
        let (ty, value) = (generator.pick(&["u64", "int32_t", "uint8_t"]), generator.constant());
        define(&mut generator, format!("extern {ty} g{at};\n"), format!("{ty} g{at} = {value};\n"));
    }
    for at in 0..generator.rng.usize(1..4) {
        let is_pure = generator.rng.bool();
        let body = if is_pure { format!("return {};", generator.value(3)) } else { generator.body() };
        let definition = format!("u64 leaf{at}(u64 a, u64 b) {{\nu64 c = a ^ 9, d = b;\n{body}\n}}\n");
        define(&mut generator, format!("callback leaf{at};\n"), definition);
        generator.leaves += 1;
    }
    generator.may_call = true;
    for at in 0..generator.rng.usize(2..6) {
        let (attribute, body) = (generator.pick(&["", "", "", "", "noinline", "cold"]), generator.body());
        let head = format!("__attribute__(({attribute})) u64 f{at}(u64 a, u64 b, callback *back)");
        define(&mut generator, format!("function f{at};\n"), format!("{head} {{\nu64 c = a ^ 9, d = b;\n{body}\n}}\n"));
        generator.functions += 1;
    }
    files[0] += &generator.main();
    files.into_iter().map(|file| declarations.clone() + &file).collect()
}

struct Generator {
    rng: Rng,
    /// How many of each kind have been defined.
    functions: usize,
    leaves: usize,
    depth: usize,
    may_call: bool,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn several(
        &mut self,
        counts: std::ops::Range<usize>,
        mut one: impl FnMut(&mut Generator, usize) -> String,
    ) -> String {
        (0..self.rng.usize(counts)).map(|at| one(self, at)).collect()
    }

    fn main(&mut self) -> String {
        let calls = self.several(3..8, |this, _| format!("sum = sum * 31 + c;\n{}\n", this.call("c")));
        let globals: String = (0..GLOBALS).map(|at| format!("sum = sum * 31 + g{at};\n")).collect();
        format!(
            "int main(void) {{\nu64 sum = 0;\ncallback *back = helper;\n\
             for (int i = 0; i < 63; i++) bytes[i] = i * i * 37 + 11;\n\
             for (int i = 0; i < 8; i++) nodes[i] = (struct node){{nodes + i * 3 % 8, nodes + (i + 5) % 8, i * 9 - 30}};\n\
             for (volatile int round = -40; round < 140; round++) {{\n\
             u64 a = round, b = round & 1 ? sum : sum % 7, c = 0, d = sum >> 58;\n{calls}{globals}}}\n\
             for (int i = 0; i < 64; i++) sum = sum * 31 + bytes[i];\nprintf(\"%lx\\n\", sum + own);\n}}\n"
        )
    }

    fn body(&mut self) -> String {
        let early = if self.rng.bool() {
            format!("if ({}) return {};\n", self.condition(), self.value(1))
        } else {
            String::new()
        };
        early + &self.statements(2..7) + "return a + b * 3 + c * 5 + d * 7;"
    }

    fn statements(&mut self, counts: std::ops::Range<usize>) -> String {
        self.depth += 1;
        let text = self.several(counts, |this, _| this.statement() + "\n");
        self.depth -= 1;
        text
    }

    fn statement(&mut self) -> String {
        let (x, value, may_nest) = (self.variable(), self.value(2), self.depth < 3);
        match self.rng.u8(..18) {
            0..=2 if may_nest => format!(
                "if ({}) {{\n{}}} else {{\n{}}}",
                self.condition(),
                self.statements(1..3),
                self.statements(0..2)
            ),
            3 if may_nest => self.counted_loop(),
            4 if self.may_call && self.depth < 3 => self.call(x),
            5 if self.may_call => format!(
                "{x} = {}({}, {});",
                self.pick(&["back", "back", "hook", "shared"]),
                self.variable(),
                self.variable()
            ),
            6 => format!("g{} {} {value};", self.rng.usize(..GLOBALS - 1), self.pick(&["=", "^="])),
            7 => self.table(x),
            8 => self.state_machine(x),
            9 => self.stores(),
            10 => {
                let (side, other) =
                    (self.pick(&["left", "right"]), self.pick(&["n->right", "n->left", "nodes[1].left"]));
                let walk = format!("if ({}) n = n->{side}; else n = {other};", self.condition());
                format!("{{ struct node *n = nodes + {x} % 8; {walk} {x} += n->key; }}")
            }
            11 => {
                format!("if ({}) bytes[{x} % 60] = {value}; else bytes[{}] = c;", self.condition(), self.rng.u8(..60))
            }
            12 => {
                let (op, other) = (self.pick(&["+", "-", "*"]), self.value(1));
                format!(
                    "{{ unsigned __int128 w = ((unsigned __int128)a << 64 | b) {op} (unsigned __int128){value} * {other}; c = w; d = w >> 64; }}"
                )
            }
            13 => {
                let (ty, op) = (self.pick(&["int", "long", "unsigned", "u64"]), self.pick(&["add", "sub", "mul"]));
                format!("{{ {ty} r; if (__builtin_{op}_overflow(({ty}){x}, ({ty}){value}, &r)) d ^= 5; c += r; }}")
            }
            14 => {
                let (entries, change) =
                    (self.several(5..9, |this, _| this.constant() + ", "), self.pick(&["", "", "t[1] = b;"]));
                format!("{{ {} t[8] = {{{entries}}}; {change} {x} += t[{value} % 8]; }}", self.pick(&NARROW_TYPES))
            }
            _ => format!("{x} {} {value};", self.pick(&["=", "+=", "^="])),
        }
    }

    fn call(&mut self, result: &str) -> String {
        let leaf = format!("leaf{}", self.rng.usize(..self.leaves));
        let [one, other] = [(); 2].map(|()| if self.rng.u8(..3) == 0 { self.constant() } else { self.value(1) });
        match self.rng.u8(..6) {
            0 => format!("hook = {leaf};"),
            1 => format!("{result} = {leaf}(c, 1); d ^= {result}; {result} = {leaf}(c, 1);"),
            _ if self.functions == 0 => format!("{result} = {leaf}({one}, {other});"),
            _ => {
                let back = [&leaf, "back", "helper"][self.rng.usize(..3)];
                format!("{result} = f{}({one}, {other}, {back});", self.rng.usize(..self.functions))
            }
        }
    }

    /// The counter may start near the end of its type, and so wrap.
    fn counted_loop(&mut self) -> String {
        let (ty, start) =
            (self.pick(&["uint8_t", "int8_t", "uint16_t", "uint32_t", "u64"]), self.pick(&["0", "9", "125", "-3"]));
        let (step, count, i) = (self.pick(&["1", "-1", "2"]), self.rng.u8(1..6), format!("i{}", self.depth));
        let (ty_of_use, body) = (self.pick(&NARROW_TYPES), self.statements(1..3));
        format!(
            "for ({ty} {i} = {start}; {i} != ({ty})({start} + {count} * {step}); {i} += {step}) {{\n\
             c += ({ty_of_use}){i} / 4 + ({i} > 127);\n{body}}}"
        )
    }

    fn table(&mut self, x: &str) -> String {
        let (mut label, scale) = (self.rng.i32(-5..60), self.pick(&["0", "0", "1", "b"]));
        let choices = [self.constant(), self.constant(), self.constant()];
        let cases = self.several(3..9, |this, _| {
            label += this.rng.i32(1..4);
            let action = format!("{x} = {} + {scale}; break;", choices[this.rng.usize(..3)]);
            format!("case {label}: {}\n", if this.rng.u8(..3) == 0 { ";" } else { &action })
        });
        format!(
            "switch (({}){}) {{\n{cases}default: {}}}",
            self.pick(&["int8_t", "int", "long"]),
            self.value(0),
            self.pick(&[";", "d = 4;", "c = 1;"])
        )
    }

    fn state_machine(&mut self, x: &str) -> String {
        let cases = self.several(2..6, |this, state| {
            let next = [this.rng.u8(..5).to_string(), "state".to_owned(), "bytes[at] % 5".to_owned()];
            let [one, other] = [(); 2].map(|()| &next[this.rng.usize(..5).saturating_sub(2)]);
            format!(
                "case {state}: {x} += {state}; if (bytes[at] > {}) state = {one}; else state = {other}; break;\n",
                this.rng.u8(..)
            )
        });
        format!(
            "for (int at = b % 50, state = {}; at < 60 && state != 4; at++) switch (state) {{\n{cases}}}",
            self.pick(&["0", "a % 4"])
        )
    }

    /// The offsets of the bytes of a word, in one order or the other, now and then with one out of place.
    fn offsets(&mut self) -> Vec<usize> {
        let mut offsets: Vec<usize> = (0..[2, 3, 4, 4, 8][self.rng.usize(..5)]).collect();
        if self.rng.bool() {
            offsets.reverse();
        }
        if self.rng.u8(..5) == 0 {
            offsets[1] = self.rng.usize(..8);
        }
        offsets
    }

    fn stores(&mut self) -> String {
        let (value, first) = (if self.rng.u8(..4) == 0 { self.constant() } else { self.value(1) }, self.rng.usize(..2));
        let store = |(at, offset): (usize, usize)| format!("p[{offset}] = v >> {};", (at + first) % 8 * 8);
        let stores: Vec<String> = self.offsets().into_iter().enumerate().map(store).collect();
        let between = self.pick(&[" ", " ", " ", " d += bytes[3]; "]);
        format!("{{ unsigned char *p = bytes + a % 50; u64 v = {value}; {} }}", stores.join(between))
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["a", "b", "c", "d"])
    }

    fn constant(&mut self) -> String {
        match self.rng.u8(..5) {
            0 => format!("{}ul", self.rng.u64(..) >> self.rng.u8(..64)),
            1 => format!("(u64){}", self.pick(&["-1", "127", "128", "255", "-128", "0x7fffffff", "0x80000000"])),
            _ => format!("(u64){}", self.rng.i8(-4..20)),
        }
    }

    fn condition(&mut self) -> String {
        let (ty, x) = (self.pick(&["int8_t", "int", "int", "unsigned", "long", "u64"]), self.variable());
        match self.rng.u8(..8) {
            0 => {
                let base = self.rng.i32(-10..100);
                let tests = self.several(2..6, |this, _| format!("({ty}){x} == {} || ", base + this.rng.i32(0..70)));
                format!("({tests}0)")
            }
            1 => format!("({x} >> ({} & 63) & 1)", self.variable()),
            2 => format!("!memcmp(bytes + {x} % 4, bytes + {} % 4, {})", self.variable(), self.rng.u8(..19)),
            3 => format!("({} && {})", self.condition(), self.condition()),
            _ => format!("(({ty}){x} {} ({ty}){})", self.pick(&RELATIONS), self.value(0)),
        }
    }

    /// A `u64` with no effects.
    fn value(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.u8(..8) {
                0..=2 => self.constant(),
                3 => format!("(u64)g{}", self.rng.usize(..GLOBALS)),
                _ => self.variable().to_owned(),
            };
        };
        let (left, right, ty) =
            (self.value(depth), self.value(depth), self.pick(&["int8_t", "uint8_t", "int", "int", "unsigned", "long"]));
        match self.rng.u8(..12) {
            0 | 1 => {
                format!("(u64)(({ty}){left} {} {})", self.pick(&["/", "%", ">>"]), self.pick(&["2", "4", "7", "16"]))
            }
            2 => format!("(u64)(({ty}){left} {} ({ty})({right} % 99 + 1))", self.pick(&["/", "%"])),
            3 => format!("(u64)({ty})(({left} & {}) + {})", self.pick(&["7", "127", "0xffff"]), self.constant()),
            4 => format!("({} ? {left} : {right})", self.condition()),
            5 => {
                let (x, is_loaded, join) = (self.variable(), self.rng.bool(), self.pick(&[" | ", " + "]));
                let byte = |offset| {
                    if is_loaded {
                        format!("bytes[{x} % 50 + {offset}]")
                    } else {
                        format!("({x} >> {offset} * 8 & 255)")
                    }
                };
                let parts = self
                    .offsets()
                    .into_iter()
                    .enumerate()
                    .map(|(at, offset)| format!("((u64){} << {at} * 8)", byte(offset)));
                format!("({})", parts.collect::<Vec<_>>().join(join))
            }
            6 => format!("({left} {} ({right} < {}))", self.pick(&["+", "-"]), self.variable()),
            7 => "(strlen((char *)bytes + 40) & 15)".to_owned(),
            _ => format!("({left} {} {right})", self.pick(&["+", "-", "*", "&", "|", "^"])),
        }
    }
}
