// Lets a processor with AVX2 run the code for AVX-512, on SIMDe's portable form of its
// instructions.
#pragma once

#include <immintrin.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define TENSORSTATS_AVX512

// SIMDe 0.7 has these only as a way of rounding.
#undef _mm512_floor_ps
#undef _mm512_floor_pd
#define _mm512_floor_ps(x) simde_mm512_roundscale_ps(x, SIMDE_MM_FROUND_TO_NEG_INF)
#define _mm512_floor_pd(x) simde_mm512_roundscale_pd(x, SIMDE_MM_FROUND_TO_NEG_INF)
