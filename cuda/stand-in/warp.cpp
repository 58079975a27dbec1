// Runs the 32 threads of a warp as fibres, which meet at each vote.
#include <memory>
#include <mutex>
#include <vector>

#include "stand_in.h"

// Saves the registers that a call must keep and the stack pointer, and goes on from another stack (System V, x86-64).
extern "C" __attribute__((visibility("hidden"))) void standInSwitch(void** save, void* resume);
asm(R"(
  .pushsection .text
standInSwitch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
  .popsection
)");

namespace stand_in {
namespace {

constexpr int savedRegisters = 6;

struct Warp {
  // The odd length keeps the stacks from sharing sets of the cache.
  alignas(16) void* stacks[warpLanes][8192 + 72];
  void* paused[warpLanes];
  void* scheduler;
  const std::function<void()>* work;
  int lane, finished;
  bool gathering, outcome;
};

thread_local Warp* running;
std::mutex mutex;
std::vector<std::unique_ptr<Warp>> idle;

void start() {
  (*running->work)();
  running->finished++;
  standInSwitch(&running->paused[running->lane], running->scheduler);
}

std::unique_ptr<Warp> take() {
  std::lock_guard lock(mutex);
  if (idle.empty()) return std::unique_ptr<Warp>(new Warp);
  std::unique_ptr<Warp> warp = std::move(idle.back());
  idle.pop_back();
  return warp;
}

}  // namespace

bool vote(bool value) {
  Warp& warp = *running;
  warp.gathering |= value;
  standInSwitch(&warp.paused[warp.lane], warp.scheduler);
  return warp.outcome;
}

bool runWarp(const std::function<void(int lane)>& enter, const std::function<void()>& work) {
  std::unique_ptr<Warp> warp = take();
  running = warp.get();
  warp->work = &work;
  warp->finished = 0;
  for (int lane = 0; lane < warpLanes; lane++) {
    void** const top = std::end(warp->stacks[lane]) - 2;
    *top = reinterpret_cast<void*>(start);
    warp->paused[lane] = top - savedRegisters;
  }
  while (warp->finished == 0) {
    warp->gathering = false;
    for (warp->lane = 0; warp->lane < warpLanes; warp->lane++) {
      enter(warp->lane);
      standInSwitch(&warp->scheduler, warp->paused[warp->lane]);
    }
    warp->outcome = warp->gathering;
  }
  const bool together = warp->finished == warpLanes;
  std::lock_guard lock(mutex);
  idle.push_back(std::move(warp));
  return together;
}

}  // namespace stand_in
