//! The table of instructions. To add one, add a row; selection, the allocator, the encoder and the verifier read it.
//!
//! A group of rows starts with their [`InstructionForm`]: results, inputs and other properties. Each row then has a
//! name, iced-x86's codes for its legacy encoding, and those for its VEX encoding. Where there are two codes, the
//! second is the wide one: for 64 bits in a general register, or for 32 bytes in a vector register.

use iced_x86::Code::{self, *};

use super::Feature::{
    Aes, Avx, Avx2, Bmi, Bmi2, Crc32, F16c, Fma, Lzcnt, Pclmul, Popcnt, Sha, Sse2, Sse3, Sse41, Sse42, Ssse3,
};
use super::form::*;

pub struct Row {
    pub name: &'static str,
    pub form: InstructionForm,
    pub legacy: [Code; 2],
    pub vex: [Code; 2],
}

const fn narrow_and_wide(codes: &[Code]) -> [Code; 2] {
    match *codes {
        [] => [INVALID; 2],
        [narrow, .., wide] => [narrow, wide],
        [only] => [only; 2],
    }
}

macro_rules! table {
    ($($form:expr => { $($name:ident $legacy:tt $vex:tt;)* })*) => {
        /// The name of a row.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode { $($($name,)*)* }

        pub const OPCODES: &[Opcode] = &[$($(Opcode::$name,)*)*];

        pub static ROWS: &[Row] = &[$($(Row {
            name: stringify!($name),
            form: $form,
            legacy: narrow_and_wide(&$legacy),
            vex: narrow_and_wide(&$vex),
        },)*)*];
    };
}

table! {
    // General registers
    tied(&[R], &[R, RM]).commutative().sets_flags() => {
        Imul [Imul_r32_rm32, Imul_r64_rm64] [];
    }
    tied(&[R, OF], &[R, RM]).commutative().sets_flags() => {
        AddOverflow [Add_r32_rm32, Add_r64_rm64] [];
        ImulOverflow [Imul_r32_rm32, Imul_r64_rm64] [];
    }
    tied(&[R, OF], &[R, RM]).sets_flags() => {
        SubOverflow [Sub_r32_rm32, Sub_r64_rm64] [];
    }
    form(&[], &[R, R]).sets_flags() => {
        Bt [Bt_rm32_r32, Bt_rm64_r64] [];
    }
    tied(&[R], &[R]) => {
        Bswap [Bswap_r32, Bswap_r64] [];
    }
    form(&[R], &[RM]).sets_flags() => {
        Bsr [Bsr_r32_rm32, Bsr_r64_rm64] [];
    }
    form(&[R], &[RM]).needs(Bmi, Bmi).sets_flags() => {
        Tzcnt [Tzcnt_r32_rm32, Tzcnt_r64_rm64] [];
    }
    form(&[R], &[RM]).needs(Lzcnt, Lzcnt).sets_flags() => {
        Lzcnt [Lzcnt_r32_rm32, Lzcnt_r64_rm64] [];
    }
    form(&[R], &[RM]).needs(Popcnt, Popcnt).sets_flags() => {
        Popcnt [Popcnt_r32_rm32, Popcnt_r64_rm64] [];
    }
    form(&[R], &[R, RM]).needs(Bmi, Bmi).sets_flags() => {
        Andn [] [VEX_Andn_r32_r32_rm32, VEX_Andn_r64_r64_rm64];
    }
    form(&[R], &[RM]).needs(Bmi, Bmi).sets_flags() => {
        Blsi [] [VEX_Blsi_r32_rm32, VEX_Blsi_r64_rm64];
        Blsmsk [] [VEX_Blsmsk_r32_rm32, VEX_Blsmsk_r64_rm64];
        Blsr [] [VEX_Blsr_r32_rm32, VEX_Blsr_r64_rm64];
    }
    form(&[R], &[RM, R]).needs(Bmi, Bmi).sets_flags() => {
        Bextr [] [VEX_Bextr_r32_rm32_r32, VEX_Bextr_r64_rm64_r64];
    }
    form(&[R], &[RM, R]).needs(Bmi2, Bmi2).sets_flags() => {
        Bzhi [] [VEX_Bzhi_r32_rm32_r32, VEX_Bzhi_r64_rm64_r64];
    }
    form(&[R], &[RM, R]).needs(Bmi2, Bmi2) => {
        Shlx [] [VEX_Shlx_r32_rm32_r32, VEX_Shlx_r64_rm64_r64];
        Shrx [] [VEX_Shrx_r32_rm32_r32, VEX_Shrx_r64_rm64_r64];
        Sarx [] [VEX_Sarx_r32_rm32_r32, VEX_Sarx_r64_rm64_r64];
    }
    form(&[R], &[R, RM]).needs(Bmi2, Bmi2) => {
        Pdep [] [VEX_Pdep_r32_r32_rm32, VEX_Pdep_r64_r64_rm64];
        Pext [] [VEX_Pext_r32_r32_rm32, VEX_Pext_r64_r64_rm64];
    }
    form(&[R], &[RM]).needs(Bmi2, Bmi2).with_immediate() => {
        Rorx [] [VEX_Rorx_r32_rm32_imm8, VEX_Rorx_r64_rm64_imm8];
    }
    tied(&[D], &[D, BM]).needs(Crc32, Crc32) => {
        Crc32b [Crc32_r32_rm8] [];
    }
    tied(&[D], &[D, WM]).needs(Crc32, Crc32) => {
        Crc32w [Crc32_r32_rm16] [];
    }
    tied(&[R], &[R, RM]).needs(Crc32, Crc32) => {
        Crc32c [Crc32_r32_rm32, Crc32_r64_rm64] [];
    }

    // One float or double
    tied(&[SS], &[SS, SSM]).commutative() => {
        Addss [Addss_xmm_xmmm32] [VEX_Vaddss_xmm_xmm_xmmm32];
        Mulss [Mulss_xmm_xmmm32] [VEX_Vmulss_xmm_xmm_xmmm32];
    }
    tied(&[SS], &[SS, SSM]) => {
        Subss [Subss_xmm_xmmm32] [VEX_Vsubss_xmm_xmm_xmmm32];
        Divss [Divss_xmm_xmmm32] [VEX_Vdivss_xmm_xmm_xmmm32];
        Minss [Minss_xmm_xmmm32] [VEX_Vminss_xmm_xmm_xmmm32];
        Maxss [Maxss_xmm_xmmm32] [VEX_Vmaxss_xmm_xmm_xmmm32];
    }
    tied(&[SS], &[SS, SSM]).with_immediate() => {
        Cmpss [Cmpss_xmm_xmmm32_imm8] [VEX_Vcmpss_xmm_xmm_xmmm32_imm8];
    }
    merging(&[SS], &[SSM]) => {
        Sqrtss [Sqrtss_xmm_xmmm32] [VEX_Vsqrtss_xmm_xmm_xmmm32];
        Rcpss [Rcpss_xmm_xmmm32] [VEX_Vrcpss_xmm_xmm_xmmm32];
        Rsqrtss [Rsqrtss_xmm_xmmm32] [VEX_Vrsqrtss_xmm_xmm_xmmm32];
    }
    merging(&[SS], &[SSM]).needs(Sse41, Sse41).with_immediate() => {
        Roundss [Roundss_xmm_xmmm32_imm8] [VEX_Vroundss_xmm_xmm_xmmm32_imm8];
    }
    merging(&[SS], &[RM]) => {
        Cvtsi2ss [Cvtsi2ss_xmm_rm32, Cvtsi2ss_xmm_rm64] [VEX_Vcvtsi2ss_xmm_xmm_rm32, VEX_Vcvtsi2ss_xmm_xmm_rm64];
    }
    merging(&[SS], &[SDM]) => {
        Cvtsd2ss [Cvtsd2ss_xmm_xmmm64] [VEX_Vcvtsd2ss_xmm_xmm_xmmm64];
    }
    form(&[R], &[SSM]) => {
        Cvtss2si [Cvtss2si_r32_xmmm32, Cvtss2si_r64_xmmm32] [VEX_Vcvtss2si_r32_xmmm32, VEX_Vcvtss2si_r64_xmmm32];
        Cvttss2si [Cvttss2si_r32_xmmm32, Cvttss2si_r64_xmmm32] [VEX_Vcvttss2si_r32_xmmm32, VEX_Vcvttss2si_r64_xmmm32];
    }
    form(&[], &[SS, SSM]).sets_flags() => {
        Comiss [Comiss_xmm_xmmm32] [VEX_Vcomiss_xmm_xmmm32];
        Ucomiss [Ucomiss_xmm_xmmm32] [VEX_Vucomiss_xmm_xmmm32];
    }
    accumulating(&[SS], &[SS, SS, SSM]).needs(Fma, Fma) => {
        Vfmadd231ss [] [VEX_Vfmadd231ss_xmm_xmm_xmmm32];
        Vfmsub231ss [] [VEX_Vfmsub231ss_xmm_xmm_xmmm32];
        Vfnmadd231ss [] [VEX_Vfnmadd231ss_xmm_xmm_xmmm32];
        Vfnmsub231ss [] [VEX_Vfnmsub231ss_xmm_xmm_xmmm32];
    }
    tied(&[SD], &[SD, SDM]).commutative() => {
        Addsd [Addsd_xmm_xmmm64] [VEX_Vaddsd_xmm_xmm_xmmm64];
        Mulsd [Mulsd_xmm_xmmm64] [VEX_Vmulsd_xmm_xmm_xmmm64];
    }
    tied(&[SD], &[SD, SDM]) => {
        Subsd [Subsd_xmm_xmmm64] [VEX_Vsubsd_xmm_xmm_xmmm64];
        Divsd [Divsd_xmm_xmmm64] [VEX_Vdivsd_xmm_xmm_xmmm64];
        Minsd [Minsd_xmm_xmmm64] [VEX_Vminsd_xmm_xmm_xmmm64];
        Maxsd [Maxsd_xmm_xmmm64] [VEX_Vmaxsd_xmm_xmm_xmmm64];
    }
    tied(&[SD], &[SD, SDM]).with_immediate() => {
        Cmpsd [Cmpsd_xmm_xmmm64_imm8] [VEX_Vcmpsd_xmm_xmm_xmmm64_imm8];
    }
    merging(&[SD], &[SDM]) => {
        Sqrtsd [Sqrtsd_xmm_xmmm64] [VEX_Vsqrtsd_xmm_xmm_xmmm64];
    }
    merging(&[SD], &[SDM]).needs(Sse41, Sse41).with_immediate() => {
        Roundsd [Roundsd_xmm_xmmm64_imm8] [VEX_Vroundsd_xmm_xmm_xmmm64_imm8];
    }
    merging(&[SD], &[RM]) => {
        Cvtsi2sd [Cvtsi2sd_xmm_rm32, Cvtsi2sd_xmm_rm64] [VEX_Vcvtsi2sd_xmm_xmm_rm32, VEX_Vcvtsi2sd_xmm_xmm_rm64];
    }
    merging(&[SD], &[SSM]) => {
        Cvtss2sd [Cvtss2sd_xmm_xmmm32] [VEX_Vcvtss2sd_xmm_xmm_xmmm32];
    }
    form(&[R], &[SDM]) => {
        Cvtsd2si [Cvtsd2si_r32_xmmm64, Cvtsd2si_r64_xmmm64] [VEX_Vcvtsd2si_r32_xmmm64, VEX_Vcvtsd2si_r64_xmmm64];
        Cvttsd2si [Cvttsd2si_r32_xmmm64, Cvttsd2si_r64_xmmm64] [VEX_Vcvttsd2si_r32_xmmm64, VEX_Vcvttsd2si_r64_xmmm64];
    }
    form(&[], &[SD, SDM]).sets_flags() => {
        Comisd [Comisd_xmm_xmmm64] [VEX_Vcomisd_xmm_xmmm64];
        Ucomisd [Ucomisd_xmm_xmmm64] [VEX_Vucomisd_xmm_xmmm64];
    }
    accumulating(&[SD], &[SD, SD, SDM]).needs(Fma, Fma) => {
        Vfmadd231sd [] [VEX_Vfmadd231sd_xmm_xmm_xmmm64];
        Vfmsub231sd [] [VEX_Vfmsub231sd_xmm_xmm_xmmm64];
        Vfnmadd231sd [] [VEX_Vfnmadd231sd_xmm_xmm_xmmm64];
        Vfnmsub231sd [] [VEX_Vfnmsub231sd_xmm_xmm_xmmm64];
    }

    // Moves
    form(&[V], &[VM]) => {
        Movaps [Movaps_xmm_xmmm128] [VEX_Vmovaps_xmm_xmmm128, VEX_Vmovaps_ymm_ymmm256];
    }
    form(&[V], &[ADDRESS]).loads() => {
        Movups [Movups_xmm_xmmm128] [VEX_Vmovups_xmm_xmmm128, VEX_Vmovups_ymm_ymmm256];
    }
    form(&[X], &[ADDRESS]).loads() => {
        LoadSingle [Movss_xmm_xmmm32] [VEX_Vmovss_xmm_m32];
        LoadDouble [Movsd_xmm_xmmm64] [VEX_Vmovsd_xmm_m64];
    }
    form(&[], &[ADDRESS, V]).barrier() => {
        StoreVector [Movups_xmmm128_xmm] [VEX_Vmovups_xmmm128_xmm, VEX_Vmovups_ymmm256_ymm];
        Movntps [Movntps_m128_xmm] [VEX_Vmovntps_m128_xmm, VEX_Vmovntps_m256_ymm];
    }
    form(&[], &[ADDRESS, X]).barrier() => {
        StoreSingle [Movss_xmmm32_xmm] [VEX_Vmovss_m32_xmm];
        StoreDouble [Movsd_xmmm64_xmm] [VEX_Vmovsd_m64_xmm];
    }
    form(&[X], &[RM]) => {
        Movd [Movd_xmm_rm32, Movq_xmm_rm64] [VEX_Vmovd_xmm_rm32, VEX_Vmovq_xmm_rm64];
    }
    form(&[R], &[X]) => {
        MovdOut [Movd_rm32_xmm, Movq_rm64_xmm] [VEX_Vmovd_rm32_xmm, VEX_Vmovq_rm64_xmm];
    }
    form(&[X], &[XM]) => {
        Movq [Movq_xmm_xmmm64] [VEX_Vmovq_xmm_xmmm64];
    }
    tied(&[X], &[X, X]) => {
        Movss [Movss_xmm_xmmm32] [VEX_Vmovss_xmm_xmm_xmm];
        Movsd [Movsd_xmm_xmmm64] [VEX_Vmovsd_xmm_xmm_xmm];
    }
    form(&[D], &[V]).needs(Sse2, Avx) => {
        Movmskps [Movmskps_r32_xmm] [VEX_Vmovmskps_r32_xmm, VEX_Vmovmskps_r32_ymm];
        Movmskpd [Movmskpd_r32_xmm] [VEX_Vmovmskpd_r32_xmm, VEX_Vmovmskpd_r32_ymm];
    }
    form(&[D], &[V]).needs(Sse2, Avx2) => {
        Pmovmskb [Pmovmskb_r32_xmm] [VEX_Vpmovmskb_r32_xmm, VEX_Vpmovmskb_r32_ymm];
    }
    form(&[D], &[X]).with_immediate() => {
        Pextrw [Pextrw_r32_xmm_imm8] [VEX_Vpextrw_r32_xmm_imm8];
    }
    form(&[D], &[X]).needs(Sse41, Sse41).with_immediate() => {
        Pextrb [Pextrb_r32m8_xmm_imm8] [VEX_Vpextrb_r32m8_xmm_imm8];
        Pextrd [Pextrd_rm32_xmm_imm8] [VEX_Vpextrd_rm32_xmm_imm8];
    }
    form(&[Q], &[X]).needs(Sse41, Sse41).with_immediate() => {
        Pextrq [Pextrq_rm64_xmm_imm8] [VEX_Vpextrq_rm64_xmm_imm8];
    }
    tied(&[X], &[X, DM]).with_immediate() => {
        Pinsrw [Pinsrw_xmm_r32m16_imm8] [VEX_Vpinsrw_xmm_xmm_r32m16_imm8];
    }
    tied(&[X], &[X, DM]).needs(Sse41, Sse41).with_immediate() => {
        Pinsrb [Pinsrb_xmm_r32m8_imm8] [VEX_Vpinsrb_xmm_xmm_r32m8_imm8];
        Pinsrd [Pinsrd_xmm_rm32_imm8] [VEX_Vpinsrd_xmm_xmm_rm32_imm8];
    }
    tied(&[X], &[X, QM]).needs(Sse41, Sse41).with_immediate() => {
        Pinsrq [Pinsrq_xmm_rm64_imm8] [VEX_Vpinsrq_xmm_xmm_rm64_imm8];
    }
    tied(&[X], &[X, X]).needs(Sse41, Sse41).with_immediate() => {
        Insertps [Insertps_xmm_xmmm32_imm8] [VEX_Vinsertps_xmm_xmm_xmmm32_imm8];
    }

    // Floating lanes
    tied(&[V], &[V, VM]).needs(Sse2, Avx).commutative() => {
        Addps [Addps_xmm_xmmm128] [VEX_Vaddps_xmm_xmm_xmmm128, VEX_Vaddps_ymm_ymm_ymmm256];
        Addpd [Addpd_xmm_xmmm128] [VEX_Vaddpd_xmm_xmm_xmmm128, VEX_Vaddpd_ymm_ymm_ymmm256];
        Mulps [Mulps_xmm_xmmm128] [VEX_Vmulps_xmm_xmm_xmmm128, VEX_Vmulps_ymm_ymm_ymmm256];
        Mulpd [Mulpd_xmm_xmmm128] [VEX_Vmulpd_xmm_xmm_xmmm128, VEX_Vmulpd_ymm_ymm_ymmm256];
        Andps [Andps_xmm_xmmm128] [VEX_Vandps_xmm_xmm_xmmm128, VEX_Vandps_ymm_ymm_ymmm256];
        Orps [Orps_xmm_xmmm128] [VEX_Vorps_xmm_xmm_xmmm128, VEX_Vorps_ymm_ymm_ymmm256];
        Xorps [Xorps_xmm_xmmm128] [VEX_Vxorps_xmm_xmm_xmmm128, VEX_Vxorps_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse2, Avx) => {
        Subps [Subps_xmm_xmmm128] [VEX_Vsubps_xmm_xmm_xmmm128, VEX_Vsubps_ymm_ymm_ymmm256];
        Subpd [Subpd_xmm_xmmm128] [VEX_Vsubpd_xmm_xmm_xmmm128, VEX_Vsubpd_ymm_ymm_ymmm256];
        Divps [Divps_xmm_xmmm128] [VEX_Vdivps_xmm_xmm_xmmm128, VEX_Vdivps_ymm_ymm_ymmm256];
        Divpd [Divpd_xmm_xmmm128] [VEX_Vdivpd_xmm_xmm_xmmm128, VEX_Vdivpd_ymm_ymm_ymmm256];
        Minps [Minps_xmm_xmmm128] [VEX_Vminps_xmm_xmm_xmmm128, VEX_Vminps_ymm_ymm_ymmm256];
        Minpd [Minpd_xmm_xmmm128] [VEX_Vminpd_xmm_xmm_xmmm128, VEX_Vminpd_ymm_ymm_ymmm256];
        Maxps [Maxps_xmm_xmmm128] [VEX_Vmaxps_xmm_xmm_xmmm128, VEX_Vmaxps_ymm_ymm_ymmm256];
        Maxpd [Maxpd_xmm_xmmm128] [VEX_Vmaxpd_xmm_xmm_xmmm128, VEX_Vmaxpd_ymm_ymm_ymmm256];
        Andnps [Andnps_xmm_xmmm128] [VEX_Vandnps_xmm_xmm_xmmm128, VEX_Vandnps_ymm_ymm_ymmm256];
    }
    form(&[V], &[VM]).needs(Sse2, Avx) => {
        Sqrtps [Sqrtps_xmm_xmmm128] [VEX_Vsqrtps_xmm_xmmm128, VEX_Vsqrtps_ymm_ymmm256];
        Sqrtpd [Sqrtpd_xmm_xmmm128] [VEX_Vsqrtpd_xmm_xmmm128, VEX_Vsqrtpd_ymm_ymmm256];
        Rcpps [Rcpps_xmm_xmmm128] [VEX_Vrcpps_xmm_xmmm128, VEX_Vrcpps_ymm_ymmm256];
        Rsqrtps [Rsqrtps_xmm_xmmm128] [VEX_Vrsqrtps_xmm_xmmm128, VEX_Vrsqrtps_ymm_ymmm256];
        Cvtdq2ps [Cvtdq2ps_xmm_xmmm128] [VEX_Vcvtdq2ps_xmm_xmmm128, VEX_Vcvtdq2ps_ymm_ymmm256];
        Cvtps2dq [Cvtps2dq_xmm_xmmm128] [VEX_Vcvtps2dq_xmm_xmmm128, VEX_Vcvtps2dq_ymm_ymmm256];
        Cvttps2dq [Cvttps2dq_xmm_xmmm128] [VEX_Vcvttps2dq_xmm_xmmm128, VEX_Vcvttps2dq_ymm_ymmm256];
    }
    form(&[V], &[XM]).needs(Sse2, Avx) => {
        Cvtdq2pd [Cvtdq2pd_xmm_xmmm64] [VEX_Vcvtdq2pd_xmm_xmmm64, VEX_Vcvtdq2pd_ymm_xmmm128];
        Cvtps2pd [Cvtps2pd_xmm_xmmm64] [VEX_Vcvtps2pd_xmm_xmmm64, VEX_Vcvtps2pd_ymm_xmmm128];
    }
    form(&[X], &[VM]).needs(Sse2, Avx) => {
        Cvtpd2dq [Cvtpd2dq_xmm_xmmm128] [VEX_Vcvtpd2dq_xmm_xmmm128, VEX_Vcvtpd2dq_xmm_ymmm256];
        Cvttpd2dq [Cvttpd2dq_xmm_xmmm128] [VEX_Vcvttpd2dq_xmm_xmmm128, VEX_Vcvttpd2dq_xmm_ymmm256];
        Cvtpd2ps [Cvtpd2ps_xmm_xmmm128] [VEX_Vcvtpd2ps_xmm_xmmm128, VEX_Vcvtpd2ps_xmm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse2, Avx).with_immediate() => {
        Cmpps [Cmpps_xmm_xmmm128_imm8] [VEX_Vcmpps_xmm_xmm_xmmm128_imm8, VEX_Vcmpps_ymm_ymm_ymmm256_imm8];
        Cmppd [Cmppd_xmm_xmmm128_imm8] [VEX_Vcmppd_xmm_xmm_xmmm128_imm8, VEX_Vcmppd_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Sse3, Avx) => {
        Addsubps [Addsubps_xmm_xmmm128] [VEX_Vaddsubps_xmm_xmm_xmmm128, VEX_Vaddsubps_ymm_ymm_ymmm256];
        Addsubpd [Addsubpd_xmm_xmmm128] [VEX_Vaddsubpd_xmm_xmm_xmmm128, VEX_Vaddsubpd_ymm_ymm_ymmm256];
        Haddps [Haddps_xmm_xmmm128] [VEX_Vhaddps_xmm_xmm_xmmm128, VEX_Vhaddps_ymm_ymm_ymmm256];
        Haddpd [Haddpd_xmm_xmmm128] [VEX_Vhaddpd_xmm_xmm_xmmm128, VEX_Vhaddpd_ymm_ymm_ymmm256];
        Hsubps [Hsubps_xmm_xmmm128] [VEX_Vhsubps_xmm_xmm_xmmm128, VEX_Vhsubps_ymm_ymm_ymmm256];
        Hsubpd [Hsubpd_xmm_xmmm128] [VEX_Vhsubpd_xmm_xmm_xmmm128, VEX_Vhsubpd_ymm_ymm_ymmm256];
    }
    form(&[V], &[VM]).needs(Sse41, Avx).with_immediate() => {
        Roundps [Roundps_xmm_xmmm128_imm8] [VEX_Vroundps_xmm_xmmm128_imm8, VEX_Vroundps_ymm_ymmm256_imm8];
        Roundpd [Roundpd_xmm_xmmm128_imm8] [VEX_Vroundpd_xmm_xmmm128_imm8, VEX_Vroundpd_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx).with_immediate() => {
        Dpps [Dpps_xmm_xmmm128_imm8] [VEX_Vdpps_xmm_xmm_xmmm128_imm8, VEX_Vdpps_ymm_ymm_ymmm256_imm8];
    }
    tied(&[X], &[X, XM]).needs(Sse41, Sse41).with_immediate() => {
        Dppd [Dppd_xmm_xmmm128_imm8] [VEX_Vdppd_xmm_xmm_xmmm128_imm8];
    }
    accumulating(&[V], &[V, V, VM]).needs(Fma, Fma) => {
        Vfmadd231ps [] [VEX_Vfmadd231ps_xmm_xmm_xmmm128, VEX_Vfmadd231ps_ymm_ymm_ymmm256];
        Vfmadd231pd [] [VEX_Vfmadd231pd_xmm_xmm_xmmm128, VEX_Vfmadd231pd_ymm_ymm_ymmm256];
        Vfmsub231ps [] [VEX_Vfmsub231ps_xmm_xmm_xmmm128, VEX_Vfmsub231ps_ymm_ymm_ymmm256];
        Vfmsub231pd [] [VEX_Vfmsub231pd_xmm_xmm_xmmm128, VEX_Vfmsub231pd_ymm_ymm_ymmm256];
        Vfnmadd231ps [] [VEX_Vfnmadd231ps_xmm_xmm_xmmm128, VEX_Vfnmadd231ps_ymm_ymm_ymmm256];
        Vfnmadd231pd [] [VEX_Vfnmadd231pd_xmm_xmm_xmmm128, VEX_Vfnmadd231pd_ymm_ymm_ymmm256];
        Vfnmsub231ps [] [VEX_Vfnmsub231ps_xmm_xmm_xmmm128, VEX_Vfnmsub231ps_ymm_ymm_ymmm256];
        Vfnmsub231pd [] [VEX_Vfnmsub231pd_xmm_xmm_xmmm128, VEX_Vfnmsub231pd_ymm_ymm_ymmm256];
        Vfmaddsub231ps [] [VEX_Vfmaddsub231ps_xmm_xmm_xmmm128, VEX_Vfmaddsub231ps_ymm_ymm_ymmm256];
        Vfmaddsub231pd [] [VEX_Vfmaddsub231pd_xmm_xmm_xmmm128, VEX_Vfmaddsub231pd_ymm_ymm_ymmm256];
        Vfmsubadd231ps [] [VEX_Vfmsubadd231ps_xmm_xmm_xmmm128, VEX_Vfmsubadd231ps_ymm_ymm_ymmm256];
        Vfmsubadd231pd [] [VEX_Vfmsubadd231pd_xmm_xmm_xmmm128, VEX_Vfmsubadd231pd_ymm_ymm_ymmm256];
    }
    form(&[V], &[XM]).needs(F16c, F16c) => {
        Vcvtph2ps [] [VEX_Vcvtph2ps_xmm_xmmm64, VEX_Vcvtph2ps_ymm_xmmm128];
    }
    form(&[X], &[V]).needs(F16c, F16c).with_immediate() => {
        Vcvtps2ph [] [VEX_Vcvtps2ph_xmmm64_xmm_imm8, VEX_Vcvtps2ph_xmmm128_ymm_imm8];
    }

    // Integer lanes
    tied(&[V], &[V, VM]).needs(Sse2, Avx2).commutative() => {
        Paddb [Paddb_xmm_xmmm128] [VEX_Vpaddb_xmm_xmm_xmmm128, VEX_Vpaddb_ymm_ymm_ymmm256];
        Paddw [Paddw_xmm_xmmm128] [VEX_Vpaddw_xmm_xmm_xmmm128, VEX_Vpaddw_ymm_ymm_ymmm256];
        Paddd [Paddd_xmm_xmmm128] [VEX_Vpaddd_xmm_xmm_xmmm128, VEX_Vpaddd_ymm_ymm_ymmm256];
        Paddq [Paddq_xmm_xmmm128] [VEX_Vpaddq_xmm_xmm_xmmm128, VEX_Vpaddq_ymm_ymm_ymmm256];
        Paddsb [Paddsb_xmm_xmmm128] [VEX_Vpaddsb_xmm_xmm_xmmm128, VEX_Vpaddsb_ymm_ymm_ymmm256];
        Paddsw [Paddsw_xmm_xmmm128] [VEX_Vpaddsw_xmm_xmm_xmmm128, VEX_Vpaddsw_ymm_ymm_ymmm256];
        Paddusb [Paddusb_xmm_xmmm128] [VEX_Vpaddusb_xmm_xmm_xmmm128, VEX_Vpaddusb_ymm_ymm_ymmm256];
        Paddusw [Paddusw_xmm_xmmm128] [VEX_Vpaddusw_xmm_xmm_xmmm128, VEX_Vpaddusw_ymm_ymm_ymmm256];
        Pmullw [Pmullw_xmm_xmmm128] [VEX_Vpmullw_xmm_xmm_xmmm128, VEX_Vpmullw_ymm_ymm_ymmm256];
        Pmulhw [Pmulhw_xmm_xmmm128] [VEX_Vpmulhw_xmm_xmm_xmmm128, VEX_Vpmulhw_ymm_ymm_ymmm256];
        Pmulhuw [Pmulhuw_xmm_xmmm128] [VEX_Vpmulhuw_xmm_xmm_xmmm128, VEX_Vpmulhuw_ymm_ymm_ymmm256];
        Pmuludq [Pmuludq_xmm_xmmm128] [VEX_Vpmuludq_xmm_xmm_xmmm128, VEX_Vpmuludq_ymm_ymm_ymmm256];
        Pmaddwd [Pmaddwd_xmm_xmmm128] [VEX_Vpmaddwd_xmm_xmm_xmmm128, VEX_Vpmaddwd_ymm_ymm_ymmm256];
        Pavgb [Pavgb_xmm_xmmm128] [VEX_Vpavgb_xmm_xmm_xmmm128, VEX_Vpavgb_ymm_ymm_ymmm256];
        Pavgw [Pavgw_xmm_xmmm128] [VEX_Vpavgw_xmm_xmm_xmmm128, VEX_Vpavgw_ymm_ymm_ymmm256];
        Pminub [Pminub_xmm_xmmm128] [VEX_Vpminub_xmm_xmm_xmmm128, VEX_Vpminub_ymm_ymm_ymmm256];
        Pmaxub [Pmaxub_xmm_xmmm128] [VEX_Vpmaxub_xmm_xmm_xmmm128, VEX_Vpmaxub_ymm_ymm_ymmm256];
        Pminsw [Pminsw_xmm_xmmm128] [VEX_Vpminsw_xmm_xmm_xmmm128, VEX_Vpminsw_ymm_ymm_ymmm256];
        Pmaxsw [Pmaxsw_xmm_xmmm128] [VEX_Vpmaxsw_xmm_xmm_xmmm128, VEX_Vpmaxsw_ymm_ymm_ymmm256];
        Psadbw [Psadbw_xmm_xmmm128] [VEX_Vpsadbw_xmm_xmm_xmmm128, VEX_Vpsadbw_ymm_ymm_ymmm256];
        Pand [Pand_xmm_xmmm128] [VEX_Vpand_xmm_xmm_xmmm128, VEX_Vpand_ymm_ymm_ymmm256];
        Por [Por_xmm_xmmm128] [VEX_Vpor_xmm_xmm_xmmm128, VEX_Vpor_ymm_ymm_ymmm256];
        Pxor [Pxor_xmm_xmmm128] [VEX_Vpxor_xmm_xmm_xmmm128, VEX_Vpxor_ymm_ymm_ymmm256];
        Pcmpeqb [Pcmpeqb_xmm_xmmm128] [VEX_Vpcmpeqb_xmm_xmm_xmmm128, VEX_Vpcmpeqb_ymm_ymm_ymmm256];
        Pcmpeqw [Pcmpeqw_xmm_xmmm128] [VEX_Vpcmpeqw_xmm_xmm_xmmm128, VEX_Vpcmpeqw_ymm_ymm_ymmm256];
        Pcmpeqd [Pcmpeqd_xmm_xmmm128] [VEX_Vpcmpeqd_xmm_xmm_xmmm128, VEX_Vpcmpeqd_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse2, Avx2) => {
        Psubb [Psubb_xmm_xmmm128] [VEX_Vpsubb_xmm_xmm_xmmm128, VEX_Vpsubb_ymm_ymm_ymmm256];
        Psubw [Psubw_xmm_xmmm128] [VEX_Vpsubw_xmm_xmm_xmmm128, VEX_Vpsubw_ymm_ymm_ymmm256];
        Psubd [Psubd_xmm_xmmm128] [VEX_Vpsubd_xmm_xmm_xmmm128, VEX_Vpsubd_ymm_ymm_ymmm256];
        Psubq [Psubq_xmm_xmmm128] [VEX_Vpsubq_xmm_xmm_xmmm128, VEX_Vpsubq_ymm_ymm_ymmm256];
        Psubsb [Psubsb_xmm_xmmm128] [VEX_Vpsubsb_xmm_xmm_xmmm128, VEX_Vpsubsb_ymm_ymm_ymmm256];
        Psubsw [Psubsw_xmm_xmmm128] [VEX_Vpsubsw_xmm_xmm_xmmm128, VEX_Vpsubsw_ymm_ymm_ymmm256];
        Psubusb [Psubusb_xmm_xmmm128] [VEX_Vpsubusb_xmm_xmm_xmmm128, VEX_Vpsubusb_ymm_ymm_ymmm256];
        Psubusw [Psubusw_xmm_xmmm128] [VEX_Vpsubusw_xmm_xmm_xmmm128, VEX_Vpsubusw_ymm_ymm_ymmm256];
        Pandn [Pandn_xmm_xmmm128] [VEX_Vpandn_xmm_xmm_xmmm128, VEX_Vpandn_ymm_ymm_ymmm256];
        Pcmpgtb [Pcmpgtb_xmm_xmmm128] [VEX_Vpcmpgtb_xmm_xmm_xmmm128, VEX_Vpcmpgtb_ymm_ymm_ymmm256];
        Pcmpgtw [Pcmpgtw_xmm_xmmm128] [VEX_Vpcmpgtw_xmm_xmm_xmmm128, VEX_Vpcmpgtw_ymm_ymm_ymmm256];
        Pcmpgtd [Pcmpgtd_xmm_xmmm128] [VEX_Vpcmpgtd_xmm_xmm_xmmm128, VEX_Vpcmpgtd_ymm_ymm_ymmm256];
        Packsswb [Packsswb_xmm_xmmm128] [VEX_Vpacksswb_xmm_xmm_xmmm128, VEX_Vpacksswb_ymm_ymm_ymmm256];
        Packssdw [Packssdw_xmm_xmmm128] [VEX_Vpackssdw_xmm_xmm_xmmm128, VEX_Vpackssdw_ymm_ymm_ymmm256];
        Packuswb [Packuswb_xmm_xmmm128] [VEX_Vpackuswb_xmm_xmm_xmmm128, VEX_Vpackuswb_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Ssse3, Avx2) => {
        Phaddw [Phaddw_xmm_xmmm128] [VEX_Vphaddw_xmm_xmm_xmmm128, VEX_Vphaddw_ymm_ymm_ymmm256];
        Phaddd [Phaddd_xmm_xmmm128] [VEX_Vphaddd_xmm_xmm_xmmm128, VEX_Vphaddd_ymm_ymm_ymmm256];
        Phaddsw [Phaddsw_xmm_xmmm128] [VEX_Vphaddsw_xmm_xmm_xmmm128, VEX_Vphaddsw_ymm_ymm_ymmm256];
        Phsubw [Phsubw_xmm_xmmm128] [VEX_Vphsubw_xmm_xmm_xmmm128, VEX_Vphsubw_ymm_ymm_ymmm256];
        Phsubd [Phsubd_xmm_xmmm128] [VEX_Vphsubd_xmm_xmm_xmmm128, VEX_Vphsubd_ymm_ymm_ymmm256];
        Phsubsw [Phsubsw_xmm_xmmm128] [VEX_Vphsubsw_xmm_xmm_xmmm128, VEX_Vphsubsw_ymm_ymm_ymmm256];
        Pmaddubsw [Pmaddubsw_xmm_xmmm128] [VEX_Vpmaddubsw_xmm_xmm_xmmm128, VEX_Vpmaddubsw_ymm_ymm_ymmm256];
        Pmulhrsw [Pmulhrsw_xmm_xmmm128] [VEX_Vpmulhrsw_xmm_xmm_xmmm128, VEX_Vpmulhrsw_ymm_ymm_ymmm256];
        Psignb [Psignb_xmm_xmmm128] [VEX_Vpsignb_xmm_xmm_xmmm128, VEX_Vpsignb_ymm_ymm_ymmm256];
        Psignw [Psignw_xmm_xmmm128] [VEX_Vpsignw_xmm_xmm_xmmm128, VEX_Vpsignw_ymm_ymm_ymmm256];
        Psignd [Psignd_xmm_xmmm128] [VEX_Vpsignd_xmm_xmm_xmmm128, VEX_Vpsignd_ymm_ymm_ymmm256];
    }
    form(&[V], &[VM]).needs(Ssse3, Avx2) => {
        Pabsb [Pabsb_xmm_xmmm128] [VEX_Vpabsb_xmm_xmmm128, VEX_Vpabsb_ymm_ymmm256];
        Pabsw [Pabsw_xmm_xmmm128] [VEX_Vpabsw_xmm_xmmm128, VEX_Vpabsw_ymm_ymmm256];
        Pabsd [Pabsd_xmm_xmmm128] [VEX_Vpabsd_xmm_xmmm128, VEX_Vpabsd_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx2).commutative() => {
        Pmulld [Pmulld_xmm_xmmm128] [VEX_Vpmulld_xmm_xmm_xmmm128, VEX_Vpmulld_ymm_ymm_ymmm256];
        Pmuldq [Pmuldq_xmm_xmmm128] [VEX_Vpmuldq_xmm_xmm_xmmm128, VEX_Vpmuldq_ymm_ymm_ymmm256];
        Pminsb [Pminsb_xmm_xmmm128] [VEX_Vpminsb_xmm_xmm_xmmm128, VEX_Vpminsb_ymm_ymm_ymmm256];
        Pmaxsb [Pmaxsb_xmm_xmmm128] [VEX_Vpmaxsb_xmm_xmm_xmmm128, VEX_Vpmaxsb_ymm_ymm_ymmm256];
        Pminuw [Pminuw_xmm_xmmm128] [VEX_Vpminuw_xmm_xmm_xmmm128, VEX_Vpminuw_ymm_ymm_ymmm256];
        Pmaxuw [Pmaxuw_xmm_xmmm128] [VEX_Vpmaxuw_xmm_xmm_xmmm128, VEX_Vpmaxuw_ymm_ymm_ymmm256];
        Pminsd [Pminsd_xmm_xmmm128] [VEX_Vpminsd_xmm_xmm_xmmm128, VEX_Vpminsd_ymm_ymm_ymmm256];
        Pmaxsd [Pmaxsd_xmm_xmmm128] [VEX_Vpmaxsd_xmm_xmm_xmmm128, VEX_Vpmaxsd_ymm_ymm_ymmm256];
        Pminud [Pminud_xmm_xmmm128] [VEX_Vpminud_xmm_xmm_xmmm128, VEX_Vpminud_ymm_ymm_ymmm256];
        Pmaxud [Pmaxud_xmm_xmmm128] [VEX_Vpmaxud_xmm_xmm_xmmm128, VEX_Vpmaxud_ymm_ymm_ymmm256];
        Pcmpeqq [Pcmpeqq_xmm_xmmm128] [VEX_Vpcmpeqq_xmm_xmm_xmmm128, VEX_Vpcmpeqq_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx2) => {
        Packusdw [Packusdw_xmm_xmmm128] [VEX_Vpackusdw_xmm_xmm_xmmm128, VEX_Vpackusdw_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx2).with_immediate() => {
        Mpsadbw [Mpsadbw_xmm_xmmm128_imm8] [VEX_Vmpsadbw_xmm_xmm_xmmm128_imm8, VEX_Vmpsadbw_ymm_ymm_ymmm256_imm8];
    }
    form(&[X], &[XM]).needs(Sse41, Sse41) => {
        Phminposuw [Phminposuw_xmm_xmmm128] [VEX_Vphminposuw_xmm_xmmm128];
    }
    tied(&[V], &[V, VM]).needs(Sse42, Avx2) => {
        Pcmpgtq [Pcmpgtq_xmm_xmmm128] [VEX_Vpcmpgtq_xmm_xmm_xmmm128, VEX_Vpcmpgtq_ymm_ymm_ymmm256];
    }
    form(&[V], &[XM]).needs(Sse41, Avx2) => {
        Pmovsxbw [Pmovsxbw_xmm_xmmm64] [VEX_Vpmovsxbw_xmm_xmmm64, VEX_Vpmovsxbw_ymm_xmmm128];
        Pmovsxbd [Pmovsxbd_xmm_xmmm32] [VEX_Vpmovsxbd_xmm_xmmm32, VEX_Vpmovsxbd_ymm_xmmm64];
        Pmovsxbq [Pmovsxbq_xmm_xmmm16] [VEX_Vpmovsxbq_xmm_xmmm16, VEX_Vpmovsxbq_ymm_xmmm32];
        Pmovsxwd [Pmovsxwd_xmm_xmmm64] [VEX_Vpmovsxwd_xmm_xmmm64, VEX_Vpmovsxwd_ymm_xmmm128];
        Pmovsxwq [Pmovsxwq_xmm_xmmm32] [VEX_Vpmovsxwq_xmm_xmmm32, VEX_Vpmovsxwq_ymm_xmmm64];
        Pmovsxdq [Pmovsxdq_xmm_xmmm64] [VEX_Vpmovsxdq_xmm_xmmm64, VEX_Vpmovsxdq_ymm_xmmm128];
        Pmovzxbw [Pmovzxbw_xmm_xmmm64] [VEX_Vpmovzxbw_xmm_xmmm64, VEX_Vpmovzxbw_ymm_xmmm128];
        Pmovzxbd [Pmovzxbd_xmm_xmmm32] [VEX_Vpmovzxbd_xmm_xmmm32, VEX_Vpmovzxbd_ymm_xmmm64];
        Pmovzxbq [Pmovzxbq_xmm_xmmm16] [VEX_Vpmovzxbq_xmm_xmmm16, VEX_Vpmovzxbq_ymm_xmmm32];
        Pmovzxwd [Pmovzxwd_xmm_xmmm64] [VEX_Vpmovzxwd_xmm_xmmm64, VEX_Vpmovzxwd_ymm_xmmm128];
        Pmovzxwq [Pmovzxwq_xmm_xmmm32] [VEX_Vpmovzxwq_xmm_xmmm32, VEX_Vpmovzxwq_ymm_xmmm64];
        Pmovzxdq [Pmovzxdq_xmm_xmmm64] [VEX_Vpmovzxdq_xmm_xmmm64, VEX_Vpmovzxdq_ymm_xmmm128];
    }
    tied(&[V], &[V, XM]).needs(Sse2, Avx2) => {
        Psllw [Psllw_xmm_xmmm128] [VEX_Vpsllw_xmm_xmm_xmmm128, VEX_Vpsllw_ymm_ymm_xmmm128];
        Pslld [Pslld_xmm_xmmm128] [VEX_Vpslld_xmm_xmm_xmmm128, VEX_Vpslld_ymm_ymm_xmmm128];
        Psllq [Psllq_xmm_xmmm128] [VEX_Vpsllq_xmm_xmm_xmmm128, VEX_Vpsllq_ymm_ymm_xmmm128];
        Psrlw [Psrlw_xmm_xmmm128] [VEX_Vpsrlw_xmm_xmm_xmmm128, VEX_Vpsrlw_ymm_ymm_xmmm128];
        Psrld [Psrld_xmm_xmmm128] [VEX_Vpsrld_xmm_xmm_xmmm128, VEX_Vpsrld_ymm_ymm_xmmm128];
        Psrlq [Psrlq_xmm_xmmm128] [VEX_Vpsrlq_xmm_xmm_xmmm128, VEX_Vpsrlq_ymm_ymm_xmmm128];
        Psraw [Psraw_xmm_xmmm128] [VEX_Vpsraw_xmm_xmm_xmmm128, VEX_Vpsraw_ymm_ymm_xmmm128];
        Psrad [Psrad_xmm_xmmm128] [VEX_Vpsrad_xmm_xmm_xmmm128, VEX_Vpsrad_ymm_ymm_xmmm128];
    }
    tied(&[V], &[V]).needs(Sse2, Avx2).with_immediate() => {
        PsllwBy [Psllw_xmm_imm8] [VEX_Vpsllw_xmm_xmm_imm8, VEX_Vpsllw_ymm_ymm_imm8];
        PslldBy [Pslld_xmm_imm8] [VEX_Vpslld_xmm_xmm_imm8, VEX_Vpslld_ymm_ymm_imm8];
        PsllqBy [Psllq_xmm_imm8] [VEX_Vpsllq_xmm_xmm_imm8, VEX_Vpsllq_ymm_ymm_imm8];
        PsrlwBy [Psrlw_xmm_imm8] [VEX_Vpsrlw_xmm_xmm_imm8, VEX_Vpsrlw_ymm_ymm_imm8];
        PsrldBy [Psrld_xmm_imm8] [VEX_Vpsrld_xmm_xmm_imm8, VEX_Vpsrld_ymm_ymm_imm8];
        PsrlqBy [Psrlq_xmm_imm8] [VEX_Vpsrlq_xmm_xmm_imm8, VEX_Vpsrlq_ymm_ymm_imm8];
        PsrawBy [Psraw_xmm_imm8] [VEX_Vpsraw_xmm_xmm_imm8, VEX_Vpsraw_ymm_ymm_imm8];
        PsradBy [Psrad_xmm_imm8] [VEX_Vpsrad_xmm_xmm_imm8, VEX_Vpsrad_ymm_ymm_imm8];
        Pslldq [Pslldq_xmm_imm8] [VEX_Vpslldq_xmm_xmm_imm8, VEX_Vpslldq_ymm_ymm_imm8];
        Psrldq [Psrldq_xmm_imm8] [VEX_Vpsrldq_xmm_xmm_imm8, VEX_Vpsrldq_ymm_ymm_imm8];
    }
    tied(&[V], &[V, VM]).needs(Avx2, Avx2) => {
        Vpsllvd [] [VEX_Vpsllvd_xmm_xmm_xmmm128, VEX_Vpsllvd_ymm_ymm_ymmm256];
        Vpsllvq [] [VEX_Vpsllvq_xmm_xmm_xmmm128, VEX_Vpsllvq_ymm_ymm_ymmm256];
        Vpsrlvd [] [VEX_Vpsrlvd_xmm_xmm_xmmm128, VEX_Vpsrlvd_ymm_ymm_ymmm256];
        Vpsrlvq [] [VEX_Vpsrlvq_xmm_xmm_xmmm128, VEX_Vpsrlvq_ymm_ymm_ymmm256];
        Vpsravd [] [VEX_Vpsravd_xmm_xmm_xmmm128, VEX_Vpsravd_ymm_ymm_ymmm256];
    }
    form(&[ZF, CF, ABOVE], &[V, VM]).needs(Sse41, Avx).sets_flags() => {
        Ptest [Ptest_xmm_xmmm128] [VEX_Vptest_xmm_xmmm128, VEX_Vptest_ymm_ymmm256];
    }
    form(&[ZF, CF, ABOVE], &[V, VM]).needs(Avx, Avx).sets_flags() => {
        Vtestps [] [VEX_Vtestps_xmm_xmmm128, VEX_Vtestps_ymm_ymmm256];
        Vtestpd [] [VEX_Vtestpd_xmm_xmmm128, VEX_Vtestpd_ymm_ymmm256];
    }

    // Shuffles
    tied(&[V], &[V, VM]).needs(Sse2, Avx) => {
        Unpcklps [Unpcklps_xmm_xmmm128] [VEX_Vunpcklps_xmm_xmm_xmmm128, VEX_Vunpcklps_ymm_ymm_ymmm256];
        Unpcklpd [Unpcklpd_xmm_xmmm128] [VEX_Vunpcklpd_xmm_xmm_xmmm128, VEX_Vunpcklpd_ymm_ymm_ymmm256];
        Unpckhps [Unpckhps_xmm_xmmm128] [VEX_Vunpckhps_xmm_xmm_xmmm128, VEX_Vunpckhps_ymm_ymm_ymmm256];
        Unpckhpd [Unpckhpd_xmm_xmmm128] [VEX_Vunpckhpd_xmm_xmm_xmmm128, VEX_Vunpckhpd_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Sse2, Avx).with_immediate() => {
        Shufps [Shufps_xmm_xmmm128_imm8] [VEX_Vshufps_xmm_xmm_xmmm128_imm8, VEX_Vshufps_ymm_ymm_ymmm256_imm8];
        Shufpd [Shufpd_xmm_xmmm128_imm8] [VEX_Vshufpd_xmm_xmm_xmmm128_imm8, VEX_Vshufpd_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Sse2, Avx2) => {
        Punpcklbw [Punpcklbw_xmm_xmmm128] [VEX_Vpunpcklbw_xmm_xmm_xmmm128, VEX_Vpunpcklbw_ymm_ymm_ymmm256];
        Punpcklwd [Punpcklwd_xmm_xmmm128] [VEX_Vpunpcklwd_xmm_xmm_xmmm128, VEX_Vpunpcklwd_ymm_ymm_ymmm256];
        Punpckldq [Punpckldq_xmm_xmmm128] [VEX_Vpunpckldq_xmm_xmm_xmmm128, VEX_Vpunpckldq_ymm_ymm_ymmm256];
        Punpcklqdq [Punpcklqdq_xmm_xmmm128] [VEX_Vpunpcklqdq_xmm_xmm_xmmm128, VEX_Vpunpcklqdq_ymm_ymm_ymmm256];
        Punpckhbw [Punpckhbw_xmm_xmmm128] [VEX_Vpunpckhbw_xmm_xmm_xmmm128, VEX_Vpunpckhbw_ymm_ymm_ymmm256];
        Punpckhwd [Punpckhwd_xmm_xmmm128] [VEX_Vpunpckhwd_xmm_xmm_xmmm128, VEX_Vpunpckhwd_ymm_ymm_ymmm256];
        Punpckhdq [Punpckhdq_xmm_xmmm128] [VEX_Vpunpckhdq_xmm_xmm_xmmm128, VEX_Vpunpckhdq_ymm_ymm_ymmm256];
        Punpckhqdq [Punpckhqdq_xmm_xmmm128] [VEX_Vpunpckhqdq_xmm_xmm_xmmm128, VEX_Vpunpckhqdq_ymm_ymm_ymmm256];
    }
    form(&[V], &[VM]).needs(Sse2, Avx2).with_immediate() => {
        Pshufd [Pshufd_xmm_xmmm128_imm8] [VEX_Vpshufd_xmm_xmmm128_imm8, VEX_Vpshufd_ymm_ymmm256_imm8];
        Pshuflw [Pshuflw_xmm_xmmm128_imm8] [VEX_Vpshuflw_xmm_xmmm128_imm8, VEX_Vpshuflw_ymm_ymmm256_imm8];
        Pshufhw [Pshufhw_xmm_xmmm128_imm8] [VEX_Vpshufhw_xmm_xmmm128_imm8, VEX_Vpshufhw_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Ssse3, Avx2) => {
        Pshufb [Pshufb_xmm_xmmm128] [VEX_Vpshufb_xmm_xmm_xmmm128, VEX_Vpshufb_ymm_ymm_ymmm256];
    }
    tied(&[V], &[V, VM]).needs(Ssse3, Avx2).with_immediate() => {
        Palignr [Palignr_xmm_xmmm128_imm8] [VEX_Vpalignr_xmm_xmm_xmmm128_imm8, VEX_Vpalignr_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx).with_immediate() => {
        Blendps [Blendps_xmm_xmmm128_imm8] [VEX_Vblendps_xmm_xmm_xmmm128_imm8, VEX_Vblendps_ymm_ymm_ymmm256_imm8];
        Blendpd [Blendpd_xmm_xmmm128_imm8] [VEX_Vblendpd_xmm_xmm_xmmm128_imm8, VEX_Vblendpd_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Sse41, Avx2).with_immediate() => {
        Pblendw [Pblendw_xmm_xmmm128_imm8] [VEX_Vpblendw_xmm_xmm_xmmm128_imm8, VEX_Vpblendw_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM]).needs(Avx2, Avx2).with_immediate() => {
        Vpblendd [] [VEX_Vpblendd_xmm_xmm_xmmm128_imm8, VEX_Vpblendd_ymm_ymm_ymmm256_imm8];
    }
    tied(&[V], &[V, VM, BLEND_MASK]).needs(Sse41, Avx) => {
        Blendvps [Blendvps_xmm_xmmm128] [VEX_Vblendvps_xmm_xmm_xmmm128_xmm, VEX_Vblendvps_ymm_ymm_ymmm256_ymm];
        Blendvpd [Blendvpd_xmm_xmmm128] [VEX_Vblendvpd_xmm_xmm_xmmm128_xmm, VEX_Vblendvpd_ymm_ymm_ymmm256_ymm];
    }
    tied(&[V], &[V, VM, BLEND_MASK]).needs(Sse41, Avx2) => {
        Pblendvb [Pblendvb_xmm_xmmm128] [VEX_Vpblendvb_xmm_xmm_xmmm128_xmm, VEX_Vpblendvb_ymm_ymm_ymmm256_ymm];
    }
    tied(&[V], &[V, VM]).needs(Avx, Avx) => {
        Vpermilps [] [VEX_Vpermilps_xmm_xmm_xmmm128, VEX_Vpermilps_ymm_ymm_ymmm256];
        Vpermilpd [] [VEX_Vpermilpd_xmm_xmm_xmmm128, VEX_Vpermilpd_ymm_ymm_ymmm256];
    }
    form(&[V], &[VM]).needs(Avx, Avx).with_immediate() => {
        VpermilpsBy [] [VEX_Vpermilps_xmm_xmmm128_imm8, VEX_Vpermilps_ymm_ymmm256_imm8];
        VpermilpdBy [] [VEX_Vpermilpd_xmm_xmmm128_imm8, VEX_Vpermilpd_ymm_ymmm256_imm8];
    }
    form(&[Y], &[Y, YM]).needs(Avx, Avx).with_immediate() => {
        Vperm2f128 [] [VEX_Vperm2f128_ymm_ymm_ymmm256_imm8];
    }
    form(&[Y], &[Y, XM]).needs(Avx, Avx).with_immediate() => {
        Vinsertf128 [] [VEX_Vinsertf128_ymm_ymm_xmmm128_imm8];
    }
    form(&[X], &[Y]).needs(Avx, Avx).with_immediate() => {
        Vextractf128 [] [VEX_Vextractf128_xmmm128_ymm_imm8];
    }
    form(&[Y], &[Y, YM]).needs(Avx2, Avx2) => {
        Vpermd [] [VEX_Vpermd_ymm_ymm_ymmm256];
    }
    form(&[Y], &[YM]).needs(Avx2, Avx2).with_immediate() => {
        Vpermq [] [VEX_Vpermq_ymm_ymmm256_imm8];
    }
    form(&[V], &[XM]).needs(Avx2, Avx2) => {
        Vpbroadcastb [] [VEX_Vpbroadcastb_xmm_xmmm8, VEX_Vpbroadcastb_ymm_xmmm8];
        Vpbroadcastw [] [VEX_Vpbroadcastw_xmm_xmmm16, VEX_Vpbroadcastw_ymm_xmmm16];
        Vpbroadcastd [] [VEX_Vpbroadcastd_xmm_xmmm32, VEX_Vpbroadcastd_ymm_xmmm32];
        Vpbroadcastq [] [VEX_Vpbroadcastq_xmm_xmmm64, VEX_Vpbroadcastq_ymm_xmmm64];
    }

    // Strings
    strings(&[ECX, ABOVE, CF, OF, SF, ZF], &[X, XM]) => {
        Pcmpistri [Pcmpistri_xmm_xmmm128_imm8] [VEX_Vpcmpistri_xmm_xmmm128_imm8];
    }
    strings(&[X0, ABOVE, CF, OF, SF, ZF], &[X, XM]) => {
        Pcmpistrm [Pcmpistrm_xmm_xmmm128_imm8] [VEX_Vpcmpistrm_xmm_xmmm128_imm8];
    }
    strings(&[ECX, ABOVE, CF, OF, SF, ZF], &[X, EAX, XM, EDX]) => {
        Pcmpestri [Pcmpestri_xmm_xmmm128_imm8] [VEX_Vpcmpestri_xmm_xmmm128_imm8];
    }
    strings(&[X0, ABOVE, CF, OF, SF, ZF], &[X, EAX, XM, EDX]) => {
        Pcmpestrm [Pcmpestrm_xmm_xmmm128_imm8] [VEX_Vpcmpestrm_xmm_xmmm128_imm8];
    }

    // Cryptography
    tied(&[X], &[X, XM]).needs(Aes, Aes) => {
        Aesenc [Aesenc_xmm_xmmm128] [VEX_Vaesenc_xmm_xmm_xmmm128];
        Aesenclast [Aesenclast_xmm_xmmm128] [VEX_Vaesenclast_xmm_xmm_xmmm128];
        Aesdec [Aesdec_xmm_xmmm128] [VEX_Vaesdec_xmm_xmm_xmmm128];
        Aesdeclast [Aesdeclast_xmm_xmmm128] [VEX_Vaesdeclast_xmm_xmm_xmmm128];
    }
    form(&[X], &[XM]).needs(Aes, Aes) => {
        Aesimc [Aesimc_xmm_xmmm128] [VEX_Vaesimc_xmm_xmmm128];
    }
    form(&[X], &[XM]).needs(Aes, Aes).with_immediate() => {
        Aeskeygenassist [Aeskeygenassist_xmm_xmmm128_imm8] [VEX_Vaeskeygenassist_xmm_xmmm128_imm8];
    }
    tied(&[X], &[X, XM]).needs(Pclmul, Pclmul).with_immediate() => {
        Pclmulqdq [Pclmulqdq_xmm_xmmm128_imm8] [VEX_Vpclmulqdq_xmm_xmm_xmmm128_imm8];
    }
    tied(&[X], &[X, X]).needs(Sha, Sha) => {
        Sha1nexte [Sha1nexte_xmm_xmmm128] [];
        Sha1msg1 [Sha1msg1_xmm_xmmm128] [];
        Sha1msg2 [Sha1msg2_xmm_xmmm128] [];
        Sha256msg1 [Sha256msg1_xmm_xmmm128] [];
        Sha256msg2 [Sha256msg2_xmm_xmmm128] [];
    }
    tied(&[X], &[X, X]).needs(Sha, Sha).with_immediate() => {
        Sha1rnds4 [Sha1rnds4_xmm_xmmm128_imm8] [];
    }
    tied(&[X], &[X, X, X0]).needs(Sha, Sha) => {
        Sha256rnds2 [Sha256rnds2_xmm_xmmm128] [];
    }

    // Memory
    form(&[V], &[V, ADDRESS]).needs(Avx, Avx).loads() => {
        Vmaskmovps [] [VEX_Vmaskmovps_xmm_xmm_m128, VEX_Vmaskmovps_ymm_ymm_m256];
        Vmaskmovpd [] [VEX_Vmaskmovpd_xmm_xmm_m128, VEX_Vmaskmovpd_ymm_ymm_m256];
    }
    form(&[], &[ADDRESS, V, V]).needs(Avx, Avx).barrier() => {
        VmaskmovpsStore [] [VEX_Vmaskmovps_m128_xmm_xmm, VEX_Vmaskmovps_m256_ymm_ymm];
        VmaskmovpdStore [] [VEX_Vmaskmovpd_m128_xmm_xmm, VEX_Vmaskmovpd_m256_ymm_ymm];
    }
    gather(&[V0], &[V0, ADDRESS, V1, V2]) => {
        Vpgatherdd [] [VEX_Vpgatherdd_xmm_vm32x_xmm, VEX_Vpgatherdd_ymm_vm32y_ymm];
        Vpgatherqq [] [VEX_Vpgatherqq_xmm_vm64x_xmm, VEX_Vpgatherqq_ymm_vm64y_ymm];
    }
    gather(&[V0], &[V0, ADDRESS, X1, V2]) => {
        Vpgatherdq [] [VEX_Vpgatherdq_xmm_vm32x_xmm, VEX_Vpgatherdq_ymm_vm32x_ymm];
    }
    gather(&[X0], &[X0, ADDRESS, V1, X2]) => {
        Vpgatherqd [] [VEX_Vpgatherqd_xmm_vm64x_xmm, VEX_Vpgatherqd_xmm_vm64y_xmm];
    }
    form(&[], &[ADDRESS, R]).barrier() => {
        Movnti [Movnti_m32_r32, Movnti_m64_r64] [];
    }
    form(&[], &[ADDRESS]).hint() => {
        Prefetcht0 [Prefetcht0_m8] [];
        Prefetcht1 [Prefetcht1_m8] [];
        Prefetcht2 [Prefetcht2_m8] [];
        Prefetchnta [Prefetchnta_m8] [];
    }
    form(&[], &[ADDRESS]).barrier() => {
        Clflush [Clflush_m8] [];
        Ldmxcsr [Ldmxcsr_m32] [VEX_Vldmxcsr_m32];
        Stmxcsr [Stmxcsr_m32] [VEX_Vstmxcsr_m32];
    }

    // The processor
    form(&[], &[]).barrier() => {
        Mfence [Mfence] [];
        Lfence [Lfence] [];
        Sfence [Sfence] [];
        Pause [Pause] [];
    }
    form(&[EAX, EBX, ECX, EDX], &[EAX, ECX]).barrier() => {
        Cpuid [Cpuid] [];
    }
    form(&[EAX, EDX], &[ECX]).barrier() => {
        Xgetbv [Xgetbv] [];
    }
    form(&[EAX, EDX], &[]).barrier() => {
        Rdtsc [Rdtsc] [];
    }
    form(&[EAX, EDX, ECX], &[]).barrier() => {
        Rdtscp [Rdtscp] [];
    }
}
