#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace proxmix {

// Shares tasks between the caller and some workers. An iteration can last under 100 microseconds, so idle workers
// spin for a moment before they sleep, and the caller never waits for a worker that has not claimed a task.
class ThreadPool {
 public:
  using Task = std::function<void(int task, int thread)>;

  explicit ThreadPool(int threads);
  ~ThreadPool();

  // Runs tasks 0 to count - 1, which must not throw. The caller is thread 0.
  void run(int count, const Task& task);

 private:
  void work(int thread);
  void drain(int thread);
  void stop();

  const Task* task_ = nullptr;
  int count_ = 0;
  std::atomic<int> unclaimed_{0}, unfinished_{0};
  std::atomic<bool> stopping_{false};
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<std::thread> workers_;
};

}  // namespace proxmix
