//! The extensions of x86-64 that a processor may or may not have, and sets of them.

use std::arch::x86_64::__cpuid_count;

/// Where the instruction `cpuid` tells of a feature.
#[derive(Clone, Copy)]
pub struct CpuidBit {
    pub leaf: u32,
    /// 1 for `ebx`, 2 for `ecx`, 3 for `edx`.
    pub register: u8,
    pub bit: u8,
}

struct FeatureRow {
    name: &'static str,
    /// Empty where tacc has no intrinsics for the feature, and so must not promise it.
    macro_name: &'static str,
    implies: &'static [Feature],
    cpuid: CpuidBit,
}

const EXTENDED: u32 = 0x8000_0001;

macro_rules! features {
    ($($id:ident $name:literal $macro_name:literal [$($implied:ident),*] ($leaf:expr, $register:literal, $bit:literal);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($id),* }

        const FEATURES: &[Feature] = &[$(Feature::$id),*];

        static ROWS: &[FeatureRow] = &[$(FeatureRow {
            name: $name,
            macro_name: $macro_name,
            implies: &[$(Feature::$implied),*],
            cpuid: CpuidBit { leaf: $leaf, register: $register, bit: $bit },
        }),*];
    };
}

features! {
    Cmov       "cmov"       ""           []                      (1, 3, 15);
    Mmx        "mmx"        "__MMX__"    []                      (1, 3, 23);
    Fxsr       "fxsr"       ""           []                      (1, 3, 24);
    Sse        "sse"        "__SSE__"    []                      (1, 3, 25);
    Sse2       "sse2"       "__SSE2__"   [Sse]                   (1, 3, 26);
    Sse3       "sse3"       "__SSE3__"   [Sse2]                  (1, 2, 0);
    Ssse3      "ssse3"      "__SSSE3__"  [Sse3]                  (1, 2, 9);
    Sse41      "sse4.1"     "__SSE4_1__" [Ssse3]                 (1, 2, 19);
    Sse42      "sse4.2"     "__SSE4_2__" [Sse41, Popcnt, Crc32]  (1, 2, 20);
    Popcnt     "popcnt"     "__POPCNT__" []                      (1, 2, 23);
    Crc32      "crc32"      "__CRC32__"  []                      (1, 2, 20);
    Avx        "avx"        "__AVX__"    [Sse42]                 (1, 2, 28);
    Avx2       "avx2"       "__AVX2__"   [Avx]                   (7, 1, 5);
    Fma        "fma"        "__FMA__"    [Avx]                   (1, 2, 12);
    F16c       "f16c"       "__F16C__"   [Avx]                   (1, 2, 29);
    Bmi        "bmi"        "__BMI__"    []                      (7, 1, 3);
    Bmi2       "bmi2"       "__BMI2__"   []                      (7, 1, 8);
    Lzcnt      "lzcnt"      "__LZCNT__"  []                      (EXTENDED, 2, 5);
    Aes        "aes"        "__AES__"    [Sse2]                  (1, 2, 25);
    Pclmul     "pclmul"     "__PCLMUL__" [Sse2]                  (1, 2, 1);
    Sha        "sha"        "__SHA__"    [Sse2]                  (7, 1, 29);
    Abm        "abm"        ""           [Lzcnt, Popcnt]         (EXTENDED, 2, 5);
    Adx        "adx"        ""           []                      (7, 1, 19);
    Clflushopt "clflushopt" ""           []                      (7, 1, 23);
    Cx16       "cx16"       ""           []                      (1, 2, 13);
    Fsgsbase   "fsgsbase"   ""           []                      (7, 1, 0);
    Gfni       "gfni"       ""           [Sse2]                  (7, 2, 8);
    Movbe      "movbe"      ""           []                      (1, 2, 22);
    Prfchw     "prfchw"     ""           []                      (EXTENDED, 2, 8);
    Rdrnd      "rdrnd"      "__RDRND__"  []                      (1, 2, 30);
    Rdseed     "rdseed"     "__RDSEED__" []                      (7, 1, 18);
    Sahf       "sahf"       ""           []                      (EXTENDED, 2, 0);
    Sse4a      "sse4a"      ""           [Sse3]                  (EXTENDED, 2, 6);
    Fma4       "fma4"       ""           [Avx, Sse4a]            (EXTENDED, 2, 16);
    Xop        "xop"        ""           [Fma4]                  (EXTENDED, 2, 11);
    Vaes       "vaes"       ""           [Avx]                   (7, 2, 9);
    Vpclmulqdq "vpclmulqdq" ""           [Avx]                   (7, 2, 10);
    Xsave      "xsave"      ""           []                      (1, 2, 26);
    Avx512f    "avx512f"    ""           [Avx2]                  (7, 1, 16);
    Avx512bw   "avx512bw"   ""           [Avx512f]               (7, 1, 30);
    Avx512cd   "avx512cd"   ""           [Avx512f]               (7, 1, 28);
    Avx512dq   "avx512dq"   ""           [Avx512f]               (7, 1, 17);
    Avx512vl   "avx512vl"   ""           [Avx512f]               (7, 1, 31);
    Avx512ifma "avx512ifma" ""           [Avx512f]               (7, 1, 21);
    Avx512vbmi "avx512vbmi" ""           [Avx512bw]              (7, 2, 1);
    Avx512vbmi2 "avx512vbmi2" ""         [Avx512f]               (7, 2, 6);
    Avx512vnni "avx512vnni" ""           [Avx512f]               (7, 2, 11);
    Avx512bitalg "avx512bitalg" ""       [Avx512f]               (7, 2, 12);
    Avx512vpopcntdq "avx512vpopcntdq" "" [Avx512f]               (7, 2, 14);
}

impl Feature {
    fn row(self) -> &'static FeatureRow {
        &ROWS[self as usize]
    }

    /// As it stands after `-m`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn named(name: &str) -> Option<Feature> {
        FEATURES.iter().copied().find(|feature| feature.name() == name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        FEATURES.iter().map(|feature| feature.name())
    }

    pub fn cpuid(self) -> CpuidBit {
        self.row().cpuid
    }

    /// The bits that `xgetbv` must show for the feature to be usable: the system has to save the wider registers.
    pub fn saved_state(self) -> u32 {
        match Features::BASELINE.with(self) {
            all if all.has(Feature::Avx512f) => 0xe6,
            all if all.has(Feature::Avx) => 0x06,
            _ => 0,
        }
    }
}

/// A set that holds whatever its members imply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u64);

impl Default for Features {
    fn default() -> Features {
        Features::BASELINE
    }
}

impl Features {
    /// What every x86-64 processor has.
    pub const BASELINE: Features = Features((2 << Feature::Sse2 as u32) - 1);

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    pub fn with(self, feature: Feature) -> Features {
        feature.row().implies.iter().fold(Features(self.0 | 1 << feature as u32), |set, &implied| set.with(implied))
    }

    /// Without the feature, and without those that need it.
    pub fn without(self, removed: Feature) -> Features {
        let kept = self.iter().filter(|&feature| !Features(0).with(feature).has(removed));
        kept.fold(Features::BASELINE, Features::with)
    }

    pub fn includes(self, other: Features) -> bool {
        other.0 & !self.0 == 0
    }

    fn iter(self) -> impl Iterator<Item = Feature> {
        FEATURES.iter().copied().filter(move |&feature| self.has(feature))
    }

    /// The fewest features that, added to `base`, give all of these.
    pub fn beyond(self, base: Features) -> impl Iterator<Item = Feature> {
        let is_implied = move |feature| self.iter().any(|other| other != feature && base.with(other).has(feature));
        self.iter().filter(move |&feature| !base.has(feature) && !is_implied(feature))
    }

    /// The predefined macros that tell a program of them.
    pub fn macros(self) -> impl Iterator<Item = &'static str> {
        self.iter().map(|feature| feature.row().macro_name).filter(|name| !name.is_empty())
    }

    /// Those of the processor on which tacc is running.
    pub fn of_this_machine() -> Features {
        let is_present = |&feature: &Feature| {
            let CpuidBit { leaf, register, bit } = feature.cpuid();
            let (highest, found) = (__cpuid_count(leaf & 0x8000_0000, 0).eax, __cpuid_count(leaf, 0));
            let is_saved = match feature.saved_state() {
                0 => true,
                0x06 => is_x86_feature_detected!("avx"),
                _ => is_x86_feature_detected!("avx512f"),
            };
            leaf <= highest
                && is_saved
                && [found.eax, found.ebx, found.ecx, found.edx][usize::from(register)] >> bit & 1 == 1
        };
        FEATURES.iter().copied().filter(is_present).fold(Features::BASELINE, Features::with)
    }
}
