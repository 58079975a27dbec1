// Tests each offered instruction set against the C library and published known answers. CI runs it under sanitizers.
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>

#include "session.h"

using namespace proxmix;

namespace {

int passed = 0, failed = 0;

void expect(bool holds, const Kernels& kernels, const std::string& what) {
  (holds ? passed : failed)++;
  if (!holds) std::printf("FAILED on %s: %s\n", kernels.name, what.c_str());
}

constexpr int r(int index) { return index * tileLanes; }

Instruction op(Op code, int d = 0, int a = 0, int b = 0, int c = 0) { return {code, d, a, b, c, 0, 0, 0}; }

Inputs everySlot() { return {{}, {}, {}, true, 0, 0, 0}; }

std::vector<int32_t> noRows(int slots) { return std::vector<int32_t>((slots + tileLanes - 1) / tileLanes + 1); }

bool close(double actual, double expected, double tolerance) {
  if (std::isnan(expected)) return std::isnan(actual);
  return actual == expected || std::abs(actual - expected) <= tolerance * std::abs(expected);
}

void testFunction(const Kernels& kernels, Op code, const std::string& name, double tolerance,
                  const std::function<double(double)>& exact) {
  std::vector<double> points{0, 1, -1, 1e-300, 1e300, -1e300, 709.7, 710, -707, -1000, HUGE_VAL, -HUGE_VAL, NAN};
  for (double x = -40; x < 40; x += 0.0371) points.push_back(x);
  for (double x = 1e-12; x < 1e12; x *= 1.37) points.push_back(x);
  const int slots = int(points.size());
  Session session(kernels, 2, slots, 0, noRows(slots), {});
  std::copy(points.begin(), points.end(), session.column(0).begin());
  const int program = session.load({{op(Op::Load, r(0), 0), op(Op::Constant, r(1), 0), op(code, r(0), r(0), r(1)),
                                     op(Op::Store, 0, r(0), 1), op(Op::End)},
                                    {-3.0},
                                    2,
                                    2,
                                    0,
                                    {}});
  session.run(program, everySlot());
  for (int i = 0; i < slots; i++) {
    if (!close(session.column(1)[i], exact(points[i]), tolerance)) {
      return expect(false, kernels, name + " at " + std::to_string(points[i]));
    }
  }
  expect(true, kernels, name);
}

// The all-zero known answer of the Random123 distribution.
void testPhilox(const Kernels& kernels) {
  Session session(kernels, 1, 1, 0, noRows(1), {});
  Program program{{op(Op::Constant, r(0), 0), op(Op::Uniforms, r(1), r(2), r(3), r(4))}, {0.0}, 5, 4, 0, {}};
  for (int i = 0; i < 4; i++) program.code.push_back(op(Op::Store, 0, r(i + 1), i));
  program.code.push_back(op(Op::End));
  session.run(session.load(program), everySlot());
  const uint32_t words[] = {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8};
  for (int i = 0; i < 4; i++) expect(session.column(i)[0] == (words[i] + 0.5) * 0x1p-32, kernels, "Philox word");
}

// Tile t has t + 1 rows, whose field holds the slot's number; the one term is 2 everywhere.
void testRowsAndSums(const Kernels& kernels, int slots, int threads) {
  std::vector<int32_t> firstRow{0};
  Doubles rows;
  for (int tile = 0; tile * tileLanes < slots; tile++) {
    firstRow.push_back(firstRow.back() + tile + 1);
    for (int i = 0; i < (tile + 1) * tileLanes; i++) rows.push_back(tile * tileLanes + i % tileLanes);
  }
  Session session(kernels, threads, slots, 1, firstRow, rows);
  session.setTerms(Doubles((firstRow.size() - 1) * tileLanes, 2.0));
  const int program = session.load({{op(Op::Combine, r(0), 0), op(Op::FirstRow, 0, 0, 5), op(Op::Field, r(1), 0),
                                     op(Op::Add, r(0), r(0), r(1)), op(Op::NextRow, 0, 0, 2), op(Op::Sum, 0, r(0), 0),
                                     op(Op::Sum, 0, r(0), 1), op(Op::Sum, 0, r(0), 2), op(Op::End)},
                                    {},
                                    2,
                                    0,
                                    0,
                                    {1, 1, 1}});
  for (const int stride : {1, 3}) {
    Inputs inputs{{}, {0.25}, {}, stride == 1, 0, 0, 0};
    double expected = 0;
    for (int slot = 0; slot < slots; slot += stride) {
      inputs.chosen.push_back(slot);
      expected += 0.5 + slot * (slot / tileLanes + 1);
    }
    expect(session.run(program, inputs) == Doubles{expected, 2 * expected, 4 * expected}, kernels,
           "sums over " + std::to_string(slots) + " slots");
  }
}

void testPoolAndProducts(const Kernels& kernels) {
  Session session(kernels, 3, 45, 0, noRows(45), {});
  const int number = session.load({{op(Op::Slot, r(0)), op(Op::Store, 0, r(0), 0), op(Op::End)}, {}, 1, 1, 0, {}});
  const int pool = session.load({{op(Op::Pool, r(0), 0, 5), op(Op::Store, 0, r(0), 1), op(Op::End)}, {}, 1, 2, 0, {}});
  session.run(number, everySlot());
  session.run(pool, everySlot());
  expect(session.column(1)[31] == 160 && session.column(1)[44] == 210, kernels, "pooling across tiles");
  // The coded candidate has the levels 0, 1, 2 and 0, and begins 1, 2, 2.
  session.setCandidates(session.column(0), {0, 0x3ff0000000000000, 0x4000000000000000, 0, 0b11101001}, tileLanes);
  expect(session.products(Doubles(tileLanes, 1.0)) == Doubles{496, 494, 5}, kernels, "products");
}

}  // namespace

int main() {
  for (int set = 0; const Kernels* kernels = offeredKernels(set); set++) {
    testFunction(*kernels, Op::Exp, "exp", 1e-15, [](double x) { return std::exp(x); });
    testFunction(*kernels, Op::Expm1, "expm1", 2e-15, [](double x) { return std::expm1(x); });
    testFunction(*kernels, Op::Log, "log", 1e-15, [](double x) { return std::log(x); });
    testFunction(*kernels, Op::Power, "power", 3e-14, [](double x) { return std::pow(x, -3.0); });
    testFunction(*kernels, Op::Floor, "floor", 0, [](double x) { return std::floor(x); });
    testFunction(*kernels, Op::Max, "max", 0, [](double x) { return std::isnan(x) ? x : std::fmax(x, -3.0); });
    testPhilox(*kernels);
    for (const int slots : {1, 31, 32, 33, 257, 4999}) testRowsAndSums(*kernels, slots, 1 + slots % 4);
    testPoolAndProducts(*kernels);
  }
  std::printf("kernels: %d passed, %d failed\n", passed, failed);
  return failed != 0;
}
