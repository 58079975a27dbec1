// Counter-based random numbers: Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011).
#pragma once

#include "proxmix/instruction.h"
#include "proxmix/lanes.h"

#include "proxmix/lane_math.h"

namespace proxmix::PROXMIX_TARGET {

// Each word sits in the low half of a 64-bit lane; the high half is ignored.
PROXMIX_INLINE void philox(Bits (&words)[4], uint64_t seed) {
  uint32_t key0 = uint32_t(seed), key1 = uint32_t(seed >> 32);
  for (int round = 0; round < 10; round++) {
    const Bits first = widenedProduct(words[0], 0xD2511F53), second = widenedProduct(words[2], 0xCD9E8D57);
    words[0] = (second >> 32) ^ words[1] ^ uint64_t { key0 };
    words[1] = second;
    words[2] = (first >> 32) ^ words[3] ^ uint64_t { key1 };
    words[3] = first;
    key0 += 0x9E3779B9;
    key1 += 0xBB67AE85;
  }
}

// Four uniforms in (0, 1). The counter is (draw, iteration, subject, 256 * chain + purpose), and the key is the seed.
PROXMIX_INLINE void uniforms(const Launch& launch, Real draw, Real subject, Real chain, Real (&out)[4]) {
  Bits words[4] = {wholeOf(draw), Bits{} + uint64_t(uint32_t(launch.iteration)), wholeOf(subject),
                   (wholeOf(chain) << 8) + uint64_t(launch.purpose)};
  philox(words, launch.seed);
  for (int i = 0; i < 4; i++) out[i] = (realOfWhole(words[i] & 0xffffffffu) + 0.5) * 0x1p-32;
}

// The sine and cosine of an angle in [-pi, pi]: Taylor series at a quarter of it, doubled twice.
PROXMIX_INLINE void sineAndCosine(Real angle, Real& sine, Real& cosine) {
  const Real x = 0.25 * angle, z = x * x;
  sine = cosine = broadcast(1);
  for (int k = 16; k > 0; k -= 2) {
    sine = 1.0 - sine * (z * (1.0 / (k * (k + 1))));
    cosine = 1.0 - cosine * (z * (1.0 / (k * (k - 1))));
  }
  sine *= x;
  for (int doubling = 0; doubling < 2; doubling++) {
    const Real doubled = 2.0 * sine * cosine;
    cosine = (cosine - sine) * (cosine + sine);
    sine = doubled;
  }
}

// Turns two pairs of uniforms into standard normals (Box and Muller 1958).
PROXMIX_INLINE void toNormals(Real (&values)[4]) {
  for (int i = 0; i < 4; i += 2) {
    const Real radius = squareRoot(-2.0 * logarithm(values[i]));
    Real sine, cosine;
    sineAndCosine(6.283185307179586 * (values[i + 1] - 0.5), sine, cosine);
    values[i] = radius * cosine;
    values[i + 1] = radius * sine;
  }
}

}  // namespace proxmix::PROXMIX_TARGET
