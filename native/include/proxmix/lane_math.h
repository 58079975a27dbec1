// Elementary functions on lanes, accurate to a few units in the last place. NaN always propagates.
// The includer provides the lane types first: lanes.h, or the recording ones of trace.h.
#pragma once

#include "proxmix/standard.h"

namespace proxmix::PROXMIX_TARGET {

constexpr double ln2High = 0.6931471803691238, ln2Low = 1.9082149292705877e-10;
constexpr double rounder = 0x1.8p52;  // adding it leaves the nearest integer in the low bits
constexpr uint64_t bitsOfTwoTo52 = 0x4330000000000000;

PROXMIX_INLINE Real absolute(Real x) { return realOf(bitsOf(x) & 0x7fffffffffffffff); }

PROXMIX_INLINE Real minimum(Real a, Real b) { return choose(a != a, a, lesser(a, b)); }

PROXMIX_INLINE Real maximum(Real a, Real b) { return choose(a != a, a, greater(a, b)); }

// Conversions for whole numbers in [0, 2^52).
PROXMIX_INLINE Real realOfWhole(Bits whole) { return realOf(whole | bitsOfTwoTo52) - 0x1p52; }

PROXMIX_INLINE Bits wholeOf(Real x) { return bitsOf(x + 0x1p52) ^ bitsOfTwoTo52; }

// (exp(r) - 1) / r for |r| <= ln(2) / 2, by its Taylor series.
PROXMIX_INLINE Real exponentialRatio(Real r) {
  Real sum = r * (1.0 / 479001600) + 1.0 / 39916800;
  sum = sum * r + 1.0 / 3628800;
  sum = sum * r + 1.0 / 362880;
  sum = sum * r + 1.0 / 40320;
  sum = sum * r + 1.0 / 5040;
  sum = sum * r + 1.0 / 720;
  sum = sum * r + 1.0 / 120;
  sum = sum * r + 1.0 / 24;
  sum = sum * r + 1.0 / 6;
  sum = sum * r + 0.5;
  return sum * r + 1.0;
}

// exp(x) = 2^n exp(r), where x = n ln(2) + r.
PROXMIX_INLINE Real exponential(Real x) {
  x = greater(broadcast(-800), lesser(broadcast(800), x));
  const Real n = (x * 1.4426950408889634 + rounder) - rounder;
  const Real r = (x - n * ln2High) - n * ln2Low;
  const Real reduced = exponentialRatio(r) * r + 1.0;
  if (hasScaling()) return scaled(reduced, n);
  // Two factors, because 2^n itself can be out of range.
  const Real half = n * 0.5 + rounder, rest = (n - (half - rounder)) + rounder;
  return reduced * realOf((bitsOf(half) + 1023) << 52) * realOf((bitsOf(rest) + 1023) << 52);
}

PROXMIX_INLINE Real exponentialMinusOne(Real x) {
  return choose(absolute(x) < 0.34, x * exponentialRatio(x), exponential(x) - 1.0);
}

// log(x) = n ln(2) + 2 atanh((m - 1) / (m + 1)), with x = 2^n m and m in [1/sqrt(2), sqrt(2)). Subnormals count as 0.
PROXMIX_INLINE Real logarithm(Real x) {
  constexpr uint64_t rootHalf = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
  const Bits shifted = bitsOf(x) + (one - rootHalf);
  const Real n = realOfWhole(shifted >> 52) - 1023.0;
  const Real m = realOf((shifted & 0x000fffffffffffff) + rootHalf);
  const Real s = (m - 1.0) / (m + 1.0), z = s * s;
  Real sum = z * (2.0 / 19) + 2.0 / 17;
  sum = sum * z + 2.0 / 15;
  sum = sum * z + 2.0 / 13;
  sum = sum * z + 2.0 / 11;
  sum = sum * z + 2.0 / 9;
  sum = sum * z + 2.0 / 7;
  sum = sum * z + 2.0 / 5;
  sum = sum * z + 2.0 / 3;
  sum = sum * z + 2.0;
  Real result = n * 0.6931471805599453 + sum * s;
  result = choose(x < HUGE_VAL, result, x);
  result = choose(x < 0x1p-1022, broadcast(-HUGE_VAL), result);
  return choose(x < 0.0, broadcast(NAN), result);
}

// A negative base needs a whole exponent.
PROXMIX_INLINE Real power(Real base, Real exponent) {
  const Real size = exponential(exponent * logarithm(absolute(base)));
  const Real parity = exponent - 2.0 * roundDown(0.5 * exponent);
  const Real ofNegative = choose(parity == 0.0, size, choose(parity == 1.0, -size, broadcast(NAN)));
  return choose(exponent == 0.0, broadcast(1), choose(base < 0.0, ofNegative, size));
}

// The operations that are pure arithmetic on up to three registers a, b and c.
#define PROXMIX_ARITHMETIC(DEFINE)                                \
  DEFINE(Move, a)                                                 \
  DEFINE(Add, a + b)                                              \
  DEFINE(Subtract, a - b)                                         \
  DEFINE(Multiply, (a * b))                                       \
  DEFINE(Divide, a / b)                                           \
  DEFINE(Negate, -a)                                              \
  DEFINE(MultiplyAdd, (a * b) + c)                                \
  DEFINE(MultiplySubtract, (a * b) - c)                           \
  DEFINE(NegatedMultiplyAdd, c - (a * b))                         \
  DEFINE(Abs, absolute(a))                                        \
  DEFINE(Min, minimum(a, b))                                      \
  DEFINE(Max, maximum(a, b))                                      \
  DEFINE(Floor, roundDown(a))                                     \
  DEFINE(Sqrt, squareRoot(a))                                     \
  DEFINE(Exp, exponential(a))                                     \
  DEFINE(ExpOfProduct, exponential((a * b)))                      \
  DEFINE(Expm1, exponentialMinusOne(a))                           \
  DEFINE(Log, logarithm(a))                                       \
  DEFINE(Power, power(a, b))                                      \
  DEFINE(Less, choose(a < b, broadcast(1), broadcast(0)))         \
  DEFINE(LessOrEqual, choose(a <= b, broadcast(1), broadcast(0))) \
  DEFINE(Equal, choose(a == b, broadcast(1), broadcast(0)))       \
  DEFINE(Select, choose(a != 0.0, b, c))

}  // namespace proxmix::PROXMIX_TARGET
