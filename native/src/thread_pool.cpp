#include "thread_pool.h"

#include <chrono>

namespace proxmix {

ThreadPool::ThreadPool(int threads) {
  try {
    for (int thread = 1; thread < threads; thread++) workers_.emplace_back([this, thread] { work(thread); });
  } catch (...) {
    stop();
    throw;
  }
}

ThreadPool::~ThreadPool() { stop(); }

void ThreadPool::stop() {
  {
    std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int count, const Task& task) {
  task_ = &task;
  count_ = count;
  unfinished_ = count;
  {
    std::lock_guard lock(mutex_);
    unclaimed_ = count;
  }
  if (count > 1) wake_.notify_all();
  drain(0);
  while (unfinished_ > 0) std::this_thread::yield();
}

// A claimed task keeps the job alive, so task_ and count_ are read only after the claim.
void ThreadPool::drain(int thread) {
  for (int left = unclaimed_; left > 0;) {
    if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
    (*task_)(count_ - left, thread);
    unfinished_--;
    left = unclaimed_;
  }
}

void ThreadPool::work(int thread) {
  const auto needed = [this] { return unclaimed_ > 0 || stopping_; };
  while (!stopping_) {
    drain(thread);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
    while (!needed() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    if (needed()) continue;
    std::unique_lock lock(mutex_);
    wake_.wait(lock, needed);
  }
}

}  // namespace proxmix
