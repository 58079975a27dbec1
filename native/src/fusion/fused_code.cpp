#include "fusion/fused_code.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "fusion/trace.h"
#include "fusion/x86.h"
#include "pages.h"

namespace proxmix {
namespace {

using Registers = std::vector<uint8_t>;  // one flag each

void include(Registers& live, const Registers& more) {
  uint8_t* const flags = live.data();
  const uint8_t* const others = more.data();
  for (size_t r = 0, count = more.size(); r < count; r++) flags[r] |= others[r];
}

bool isJump(Op op) { return op >= Op::SkipIfNone && op <= Op::NextRow; }

bool isFusable(Op op) {
  return op == Op::Field || op == Op::Constant ||
         (op >= Op::Move && op <= Op::Select && (op < Op::Sin || op > Op::Erfc));
}

int sourceCount(Op op) {
  switch (op) {
    case Op::MultiplyAdd:
    case Op::MultiplySubtract:
    case Op::NegatedMultiplyAdd:
    case Op::Select: return 3;
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Min:
    case Op::Max:
    case Op::ExpOfProduct:
    case Op::Power:
    case Op::Less:
    case Op::LessOrEqual:
    case Op::Equal: return 2;
    case Op::Store:
    case Op::Sum:
    case Op::Emit:
    case Op::SkipIfNone:
    case Op::RepeatIfAny: return 1;
    default: return op >= Op::Move && op <= Op::Erfc;
  }
}

// From the registers that are needed after an instruction to those needed before it.
void stepBack(const Instruction& now, Registers& live) {
  if (now.op == Op::Uniforms || now.op == Op::Normals) {
    for (const int32_t written : {now.d, now.a, now.b, now.c}) live[written / tileLanes] = false;
    for (const int32_t read : {now.e, now.f, now.g}) live[read / tileLanes] = true;
    return;
  }
  if (now.op >= Op::Move && now.op <= Op::Field) live[now.d / tileLanes] = false;
  const int32_t sources[] = {now.a, now.b, now.c};
  for (int i = 0; i < sourceCount(now.op); i++) live[sources[i] / tileLanes] = true;
}

// For each jump target, the registers that are needed there; empty for other instructions.
std::vector<Registers> liveAtTargets(const std::vector<Instruction>& code, int registerCount) {
  std::vector<Registers> atTarget(code.size());
  for (const Instruction& now : code) {
    if (isJump(now.op)) atTarget[now.b].resize(registerCount);
  }
  for (bool changed = true; changed;) {
    changed = false;
    Registers live(registerCount);
    for (size_t at = code.size(); at-- > 0;) {
      if (isJump(code[at].op)) include(live, atTarget[code[at].b]);
      stepBack(code[at], live);
      if (atTarget[at].empty() || atTarget[at] == live) continue;
      atTarget[at] = live;
      changed = true;
    }
  }
  return atTarget;
}

// Instructions [first, end), and which of them write a value that is needed afterwards.
struct Stretch {
  size_t first, end;
  std::vector<bool> stored;
};

std::vector<Stretch> findStretches(const std::vector<Instruction>& code, int registerCount) {
  const std::vector<Registers> atTarget = liveAtTargets(code, registerCount);
  std::vector<Stretch> stretches;
  Registers live(registerCount), unstored;
  bool open = false;
  for (size_t at = code.size(); at-- > 0;) {
    const Instruction& now = code[at];
    if (isJump(now.op)) include(live, atTarget[now.b]);
    if (isFusable(now.op)) {
      if (!open) {
        stretches.push_back({at, at + 1, {}});
        unstored = live;
      }
      stretches.back().first = at;
      stretches.back().stored.push_back(unstored[now.d / tileLanes]);
      unstored[now.d / tileLanes] = false;
    }
    open = isFusable(now.op) && atTarget[at].empty();
    stepBack(now, live);
  }
  for (Stretch& stretch : stretches) std::reverse(stretch.stored.begin(), stretch.stored.end());
  return stretches;
}

}  // namespace

FusedCode::FusedCode(std::vector<Instruction>& code, const double* constants, int& registerCount, int width) {
  if (width < 4 || registerCount == 0 || std::getenv("PROXMIX_INTERPRET")) return;
  const std::vector<Stretch> stretches = findStretches(code, registerCount);
  fusion::Assembler assembler(width, registerCount);
  std::vector<size_t> entries;
  for (const Stretch& stretch : stretches) {
    entries.push_back(assembler.add(fusion::trace(&code[stretch.first], stretch.stored, constants, width == 8)));
  }
  const std::vector<uint8_t> image = assembler.link(entries);

  // The pages are never writable and executable at once.
  const size_t size = image.size();
  void* const pages = mapPages(size);
  if (!pages) return;
  memory_.reset(pages, [size](void* mapped) { unmapPages(mapped, size); });
  std::memcpy(pages, image.data(), size);
  if (!makeExecutable(pages, size)) return;

  registerCount = assembler.registerCount();
  for (size_t i = 0; i < stretches.size(); i++) {
    blocks_.push_back(reinterpret_cast<FusedBlock>(static_cast<uint8_t*>(pages) + entries[i]));
    code[stretches[i].first] = {Op::Fused, 0, int32_t(i), int32_t(stretches[i].end), 0, 0, 0, 0};
  }
}

}  // namespace proxmix
