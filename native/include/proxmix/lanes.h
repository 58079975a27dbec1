// The lane type: a SIMD vector on a processor, one double in a CUDA thread. Kernels use only what both offer.
#pragma once

#include "proxmix/standard.h"

#if !defined(PROXMIX_SCALAR_LANES) && defined(__SSE2__)
#include <immintrin.h>
#endif

#ifdef __CUDACC__
#define PROXMIX_INLINE __device__ __forceinline__
#define PROXMIX_LAMBDA
#define PROXMIX_UNROLL
#else
#define PROXMIX_INLINE inline __attribute__((always_inline))
#define PROXMIX_LAMBDA __attribute__((always_inline))
#define PROXMIX_UNROLL _Pragma("GCC unroll 4")
#endif

// Each target has its own namespace, so that the linker never swaps one's code for another's.
namespace proxmix::PROXMIX_TARGET {

#ifdef PROXMIX_SCALAR_LANES
constexpr int width = 1;
using Real = double;
using Bits = uint64_t;
#else
#if defined(__AVX512F__)
#define PROXMIX_AVX512
constexpr int width = 8;
#elif defined(__AVX2__)
#define PROXMIX_AVX2
constexpr int width = 4;
#else
constexpr int width = 2;
#endif
typedef double Real __attribute__((vector_size(8 * width), may_alias));
typedef uint64_t Bits __attribute__((vector_size(8 * width)));
#endif

PROXMIX_INLINE Real broadcast(double value) { return value - Real{}; }

PROXMIX_INLINE Bits bitsOf(Real x) {
  Bits bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

PROXMIX_INLINE Real realOf(Bits bits) {
  Real x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

template <class Condition>
PROXMIX_INLINE Real choose(Condition condition, Real whereTrue, Real elsewhere) {
  return condition ? whereTrue : elsewhere;
}

// As x86 defines them: the second operand, if either is NaN.
PROXMIX_INLINE Real lesser(Real a, Real b) {
#ifdef PROXMIX_AVX512
  return _mm512_maskz_min_pd(0xff, a, b);
#else
  return a < b ? a : b;
#endif
}

PROXMIX_INLINE Real greater(Real a, Real b) {
#ifdef PROXMIX_AVX512
  return _mm512_maskz_max_pd(0xff, a, b);
#else
  return a > b ? a : b;
#endif
}

// x 2^n in one instruction, where there is one.
#ifdef PROXMIX_AVX512
PROXMIX_INLINE bool hasScaling() { return true; }
PROXMIX_INLINE Real scaled(Real x, Real n) { return _mm512_maskz_scalef_pd(0xff, x, n); }
#else
PROXMIX_INLINE bool hasScaling() { return false; }
PROXMIX_INLINE Real scaled(Real x, Real) { return x; }
#endif

// Applies a scalar function lane by lane, for operations too rare to deserve a vector form.
template <class Function>
PROXMIX_INLINE Real eachLane(Real x, Function function) {
  double lanes[width];
  memcpy(lanes, &x, sizeof x);
  for (int i = 0; i < width; i++) lanes[i] = function(lanes[i]);
  memcpy(&x, lanes, sizeof x);
  return x;
}

// In CUDA this is a vote of the warp, in which all its threads must take part.
PROXMIX_INLINE bool anyBitSet(Bits bits) {
#if defined(PROXMIX_SCALAR_LANES)
  return __any_sync(0xffffffff, bits != 0);
#elif defined(PROXMIX_AVX512)
  return _mm512_test_epi64_mask(__m512i(bits), __m512i(bits)) != 0;
#elif defined(PROXMIX_AVX2)
  return !_mm256_testz_si256(__m256i(bits), __m256i(bits));
#else
  return (bits[0] | bits[1]) != 0;
#endif
}

// The 64-bit product of the low 32 bits of each lane with a factor.
PROXMIX_INLINE Bits widenedProduct(Bits a, uint32_t factor) {
#if defined(PROXMIX_AVX512)
  return Bits(_mm512_maskz_mul_epu32(0xff, __m512i(a), _mm512_set1_epi64(factor)));
#elif defined(PROXMIX_AVX2)
  return Bits(_mm256_mul_epu32(__m256i(a), _mm256_set1_epi64x(factor)));
#else
  return (a & 0xffffffffu) * uint64_t{factor};
#endif
}

PROXMIX_INLINE Real squareRoot(Real x) {
#if defined(PROXMIX_AVX512)
  return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(PROXMIX_AVX2)
  return _mm256_sqrt_pd(x);
#else
  return eachLane(x, [](double lane) { return sqrt(lane); });
#endif
}

PROXMIX_INLINE Real roundDown(Real x) {
#if defined(PROXMIX_AVX512)
  return _mm512_maskz_roundscale_pd(0xff, x, _MM_FROUND_FLOOR);
#elif defined(PROXMIX_AVX2)
  return _mm256_floor_pd(x);
#else
  return eachLane(x, [](double lane) { return floor(lane); });
#endif
}

}  // namespace proxmix::PROXMIX_TARGET
