#include "fusion/x86.h"

#include <algorithm>
#include <climits>
#include <cstring>
#include <utility>

namespace proxmix::fusion {

void Assembler::emit(std::initializer_list<int> bytes) {
  for (const int byte : bytes) code_.push_back(uint8_t(byte));
}

void Assembler::emit32(int32_t value) { emit({value, value >> 8, value >> 16, value >> 24}); }

// One full-width instruction on packed doubles (Intel's manual, volume 2, sections 2.3 and 2.7).
void Assembler::encode(Opcode opcode, int reg, int second, Place last, int mask) {
  const bool inRegister = last.base == Place::vector;
  const int rm = inRegister ? last.number : last.base;
  const int extensions = (~reg & 8) << 4 | (~rm & 16) << 2 | (~rm & 8) << 2;
  if (width_ == 8) {
    emit({0x62, extensions | (~reg & 16) | opcode.map, 0x85 | (~second & 15) << 3, 0x40 | (~second & 16) >> 1 | mask});
  } else {
    emit({0xc4, extensions | opcode.map, (opcode.map == 2 ? 0x85 : 0x05) | (~second & 15) << 3});
  }
  const int unit = width_ == 8 ? 64 : 1;  // of a one-byte displacement
  const bool isShort = last.number / unit < 128;
  emit({opcode.code, (inRegister ? 0xc0 : isShort ? 0x40 : 0x80) | (reg & 7) << 3 | (rm & 7)});
  if (!inRegister) isShort ? emit({last.number / unit}) : emit32(last.number);
}

Place Assembler::constant(uint64_t bits) {
  return {Place::constants, constants_.emplace(bits, int(constants_.size())).first->second * width_ * 8};
}

// Allocates registers for one trace, evicting the value whose next use is furthest away (Belady 1966).
class Assembler::Block {
 public:
  // Interleaves `copies` vectors, so that one's latency hides behind another's work.
  Block(Assembler& out, const std::vector<Step>& trace, int copies)
      : out_(out),
        values_(out.values_),
        held_(out.width_ == 8 ? 32 : 15, -1),
        homeOf_(size_t(out.firstSpill_) * tileLanes / out.width_, -1) {
    std::vector<bool> needed(trace.size());
    for (size_t i = trace.size(); i-- > 0;) {
      needed[i] = needed[i] || trace[i].kind == Kind::Store;
      for (const int operand : trace[i].operands) {
        if (needed[i] && operand >= 0) needed[operand] = true;
      }
    }
    std::vector<int> first(trace.size());
    values_.clear();
    values_.reserve(trace.size() * copies);
    for (size_t i = 0; i < trace.size(); i++) {
      first[i] = int(values_.size());
      for (int copy = 0; needed[i] && copy < (trace[i].kind == Kind::Constant ? 1 : copies); copy++) {
        Step step = trace[i];
        for (int& operand : step.operands) {
          if (operand < 0) continue;
          operand = first[operand] + (trace[operand].kind == Kind::Constant ? 0 : copy);
        }
        if (step.kind == Kind::Register || step.kind == Kind::Field || step.kind == Kind::Store)
          step.detail += copy * out.width_;
        values_.push_back({step, INT_MAX, {}, {}, -1});
      }
    }
    for (int user = int(values_.size()); user-- > 0;) {
      for (int i = 3; i >= 0; i--) {
        const int operand = values_[user].step.operands[i];
        if (operand >= 0) values_[user].laterUses[i] = std::exchange(values_[operand].nextUse, user);
      }
    }
  }

  void assemble() {
    for (now_ = 0; now_ < int(values_.size()); now_++) {
      const Step step = values_[now_].step;
      pinned_ = 0;
      for (int i = 0; i < 4; i++) {
        const int operand = step.operands[i];
        if (operand < 0) continue;
        values_[operand].nextUse = values_[now_].laterUses[i];
        if (values_[operand].reg >= 0) pinned_ |= 1u << values_[operand].reg;
      }
      assemble(step);
      for (const int operand : step.operands) {
        if (operand >= 0 && nextUse(operand) == INT_MAX) release(operand);
      }
    }
  }

 private:
  static constexpr Opcode load{1, 0x28}, store{1, 0x29};
  static constexpr int comparisonRegister = 15;  // AVX2 has no mask registers
  static constexpr int soon = 12;

  void assemble(const Step& step) {
    const int a = step.operands[0], b = step.operands[1], detail = int(step.detail);
    switch (step.kind) {
      case Kind::Register:
        homeOf_[detail / out_.width_] = now_;
        values_[now_].home = {Place::registers, detail * 8};
        return;
      case Kind::Field: values_[now_].home = {Place::fields, detail * 8}; return;
      case Kind::Constant: values_[now_].home = out_.constant(step.detail); return;
      case Kind::Add: return binary({1, 0x58}, a, b, true);
      case Kind::Subtract: return binary({1, 0x5c}, a, b, false);
      case Kind::Multiply: return binary({1, 0x59}, a, b, true);
      case Kind::Divide: return binary({1, 0x5e}, a, b, false);
      case Kind::Lesser: return binary({1, 0x5d}, a, b, false);
      case Kind::Greater: return binary({1, 0x5f}, a, b, false);
      case Kind::Scale: return binary({2, 0x2c}, a, b, false);
      case Kind::And: return binary({1, 0x54}, a, b, true);
      case Kind::Or: return binary({1, 0x56}, a, b, true);
      case Kind::Xor: return binary({1, 0x57}, a, b, true);
      case Kind::AddBits: return binary({1, 0xd4}, a, b, true);
      case Kind::Root: return unary({1, 0x51}, a);
      case Kind::Floor: unary({3, 0x09}, a); return out_.emit({9});
      case Kind::ShiftLeft: return shift(6, a, detail);
      case Kind::ShiftRight: return shift(2, a, detail);
      case Kind::MultiplyAdd: return fused(0xa8, a, b, step.operands[2]);
      case Kind::MultiplySubtract: return fused(0xaa, a, b, step.operands[2]);
      case Kind::NegatedMultiplyAdd: return fused(0xac, a, b, step.operands[2]);
      case Kind::Choose: return choose(step);
      case Kind::Store: return save(a, detail);
    }
  }

  void binary(Opcode opcode, int a, int b, bool commutes) {
    if (commutes && values_[a].reg < 0) std::swap(a, b);
    const int first = inRegister(a);
    const Place last = anywhere(b);
    out_.encode(opcode, result({a, b}), first, last);
  }

  void unary(Opcode opcode, int a) {
    const Place last = anywhere(a);
    out_.encode(opcode, result({a}), 0, last);
  }

  void shift(int extension, int a, int count) {
    const int source = inRegister(a);
    out_.encode({1, 0x73}, extension, result({a}), {Place::vector, source});
    out_.emit({count});
  }

  // `code` is the form that overwrites a factor; 0x10 more overwrites the addend.
  void fused(int code, int a, int b, int c) {
    if (!endsInRegister(a) && (endsInRegister(b) || values_[a].reg < 0)) std::swap(a, b);
    if (!endsInRegister(a) && (endsInRegister(c) || nextUse(c) == INT_MAX)) {
      const int addend = inRegister(c), first = inRegister(a);
      const Place last = anywhere(b);
      out_.encode({2, code + 0x10}, addend, first, last);
      result({c});
      return;
    }
    const int second = inRegister(b);
    const Place last = anywhere(c), factor = anywhere(a);
    const int target = result({a});
    if (factor.base != Place::vector || factor.number != target) out_.encode(load, target, 0, factor);
    out_.encode({2, code}, target, second, last);
  }

  void choose(const Step& step) {
    const int* in = step.operands;
    const int left = inRegister(in[0]), elsewhere = inRegister(in[3]);
    const Place right = anywhere(in[1]), whereTrue = anywhere(in[2]);
    out_.encode({1, 0xc2}, out_.width_ == 8 ? 1 : comparisonRegister, left, right);
    out_.emit({int(step.detail)});
    const int target = result({in[0], in[1], in[2], in[3]});
    if (out_.width_ == 8) return out_.encode({2, 0x65}, target, elsewhere, whereTrue, 1);
    out_.encode({3, 0x4b}, target, elsewhere, whereTrue);
    out_.emit({comparisonRegister << 4});
  }

  void save(int value, int offset) {
    const int source = inRegister(value);
    // What the register held on entry may still be needed.
    if (const int old = homeOf_[offset / out_.width_]; old >= 0 && nextUse(old) != INT_MAX) {
      inRegister(old);
      values_[old].home = {};
    }
    const Place place{Place::registers, offset * 8};
    out_.encode(store, source, 0, place);
    if (values_[value].home.base == Place::none) values_[value].home = place;
  }

  int nextUse(int value) const { return values_[value].nextUse; }

  bool endsInRegister(int value) const { return values_[value].reg >= 0 && nextUse(value) == INT_MAX; }

  int inRegister(int value) {
    if (values_[value].reg < 0) out_.encode(load, bind(value, vacate()), 0, values_[value].home);
    pinned_ |= 1u << values_[value].reg;
    return values_[value].reg;
  }

  Place anywhere(int value) {
    if (values_[value].reg < 0 && nextUse(value) - now_ > soon) return values_[value].home;
    return {Place::vector, inRegister(value)};
  }

  // The register for this step's value: that of an operand which ends here, if there is one.
  int result(std::initializer_list<int> operands) {
    for (const int operand : operands) {
      if (!endsInRegister(operand)) continue;
      const int reg = values_[operand].reg;
      values_[operand].reg = -1;
      return bind(now_, reg);
    }
    return bind(now_, vacate());
  }

  int bind(int value, int reg) {
    held_[reg] = value;
    taken_ |= 1u << reg;
    return values_[value].reg = reg;
  }

  int vacate() {
    const uint32_t unpinned = ~pinned_ & ~0u >> (32 - held_.size());
    if (unpinned & ~taken_) return __builtin_ctz(unpinned & ~taken_);
    int best = -1;
    for (int reg = 0, furthest = -1; reg < int(held_.size()); reg++) {
      if (!(unpinned >> reg & 1) || nextUse(held_[reg]) <= furthest) continue;
      furthest = nextUse(held_[reg]);
      best = reg;
    }
    Value& evicted = values_[held_[best]];
    if (evicted.home.base == Place::none) {
      if (freeSpills_.empty()) freeSpills_.push_back(spills_++ * out_.width_ * 8);
      out_.spillCount_ = std::max(out_.spillCount_, spills_);
      evicted.home = {Place::spills, freeSpills_.back()};
      freeSpills_.pop_back();
      out_.encode(store, best, 0, evicted.home);
    }
    evicted.reg = -1;
    return best;
  }

  void release(int value) {
    Value& v = values_[value];
    if (v.reg >= 0) taken_ &= ~(1u << v.reg);
    if (v.home.base == Place::spills) freeSpills_.push_back(v.home.number);
    v.reg = -1;
    v.home = {};
  }

  Assembler& out_;
  std::vector<Value>& values_;
  std::vector<int> held_, homeOf_, freeSpills_;
  int now_ = 0, spills_ = 0;
  uint32_t pinned_ = 0, taken_ = 0;
};

size_t Assembler::add(const std::vector<Step>& trace) {
  const int copies = width_ / 2, stride = copies * width_ * 8;
  code_.resize((code_.size() + 15) / 16 * 16, 0xcc);
  const size_t entry = code_.size();
  emit({0xf3, 0x0f, 0x1e, 0xfa, 0x48, 0x8d, 0x15});  // endbr64; lea rdx, [constants]
  constantReferences_.push_back(code_.size());
  emit32(0);
  emit({0x48, 0x8d, 0x8f});  // lea rcx, [rdi + spills]
  emit32(firstSpill_ * tileLanes * 8);
  emit({0xb8});  // mov eax, rounds
  emit32(tileLanes / (copies * width_));
  const size_t top = code_.size();
  Block(*this, trace, copies).assemble();
  for (const int pointer : {0xc7, 0xc6}) {  // add rdi and rsi, stride
    emit({0x48, 0x81, pointer});
    emit32(stride);
  }
  emit({0xff, 0xc8, 0x0f, 0x85});  // dec eax; jnz top
  emit32(int32_t(top) - int32_t(code_.size() + 4));
  emit({0xc3});
  return entry;
}

std::vector<uint8_t> Assembler::link(std::vector<size_t>& entries) {
  std::vector<uint8_t> image((constants_.size() * width_ * 8 / 64 + 1) * 64);
  for (const auto& [bits, index] : constants_) {
    for (int lane = 0; lane < width_; lane++) std::memcpy(&image[(index * width_ + lane) * 8], &bits, 8);
  }
  for (const size_t at : constantReferences_) {
    const int32_t distance = -int32_t(image.size() + at + 4);
    std::memcpy(&code_[at], &distance, 4);
  }
  for (size_t& entry : entries) entry += image.size();
  image.insert(image.end(), code_.begin(), code_.end());
  return image;
}

}  // namespace proxmix::fusion
